//! The answer in sentences.

use fuzzyq::results::{Results, Staffing};
use fuzzyq_text::with_thousands;

use crate::cases;
use crate::parts::Part;
use crate::staffing::{is_day_plan, open_range, option, servers};
use crate::{day_plan, digits, inflation, network, roster, sensitivity, target, text};

/// The title, or failing that the name.
pub(crate) fn title(results: &Results) -> String {
    text::plain(results.title.as_deref().unwrap_or(&results.name))
}

/// What a manager asked: how many servers. Empty without `[staffing]`.
pub(crate) fn staffing(results: &Results) -> Vec<String> {
    let servers = match results.staffing.as_slice() {
        [] => network::allocation(results),
        [only] => decision(results, only),
        plan => plan_summary(plan, &target::common_aim(results)),
    };
    [servers, roster::sentences(results)].concat()
}

/// Where a network's bottleneck may be, and what `[sensitivity]` and `[dsw]` found.
pub(crate) fn about_the_ranges(results: &Results) -> Vec<String> {
    let cases = &cases::split(results);
    [
        network::bottlenecks(results),
        sensitivity::sentences(cases),
        inflation::sentences(cases, Part::of(results)),
    ]
    .concat()
}

fn decision(results: &Results, staffing: &Staffing) -> Vec<String> {
    let time_unit = results.time_unit.as_deref();
    let aim = target::aim(results, &staffing.target, staffing.credibility);
    let mut sentences = vec![match staffing.servers {
        Some(n) => format!("Staff {} {aim}.", servers(n)),
        None if staffing.doubt.is_some() => {
            format!("No number of servers was shown to be enough {aim}.")
        }
        None => format!("No number of servers is enough {aim}."),
    }];
    sentences.extend(staffing.doubt.map(|doubt| match doubt.most {
        Some(_) => format!(
            "This is not certain: the right number is {}.",
            open_range(doubt)
        ),
        None => format!(
            "The right number, if there is one, is {}.",
            open_range(doubt)
        ),
    }));
    if let Some(chosen) = option(staffing, staffing.servers) {
        if chosen.scheduled != chosen.servers {
            let people = with_thousands(chosen.scheduled.into());
            sentences.push(format!("After shrinkage, schedule {people} people."));
        }
        if let Some(cost) = chosen.cost {
            let (cost, per) = (digits::exact(cost), text::per(time_unit));
            let shrinkage = match chosen.scheduled == chosen.servers {
                true => "",
                false => ", for the servers at work; it does not count shrinkage",
            };
            sentences.push(format!("The expected cost is {cost} per {per}{shrinkage}."));
        }
    }
    let single_rate = staffing.single_rate_servers;
    if let Some(n) = single_rate.filter(|_| single_rate != staffing.servers) {
        let credibility = option(staffing, single_rate).and_then(|o| o.credibility);
        let outcome = credibility.map_or(String::new(), |level| {
            let level = digits::percent(level);
            format!(", where the target's credibility is {level}")
        });
        sentences.push(format!(
            "A calculator that takes only the most plausible rates would say {}{outcome}.",
            servers(n)
        ));
    }
    sentences
}

fn plan_summary(plan: &[Staffing], aim: &str) -> Vec<String> {
    let noun = if is_day_plan(plan) {
        "periods"
    } else {
        "cases"
    };
    let of_all = |n: usize| {
        let (n, all) = (with_thousands(n as u64), with_thousands(plan.len() as u64));
        format!("{n} of {all} {noun}")
    };
    let met = plan.iter().filter_map(|case| Some((case.servers?, case)));
    let fewest = met.clone().map(|(n, _)| n).min();
    let peak = met.clone().rev().max_by_key(|&(n, _)| n);
    let one_day = day_plan::summary(plan);
    let names_the_peak = one_day.is_some();
    let mut sentences = one_day.unwrap_or_else(|| Vec::from_iter(day_plan::comparison(plan)));
    if let (Some(fewest), Some((most, busiest))) = (fewest, peak) {
        if fewest == most {
            sentences.push(format!("Staff {} {aim}.", servers(most)));
        } else {
            sentences.push(format!("Staff {fewest} to {} {aim}.", servers(most)));
            if !names_the_peak {
                let when = match busiest.case.get("period") {
                    Some(period) if busiest.case.len() == 1 => cases::shown(Some(period)),
                    _ => cases::label(&busiest.case),
                };
                sentences.push(format!("The peak is at {when}."));
            }
        }
    }
    let count = |has_answer: bool, has_doubt: bool| {
        let state = |case: &Staffing| (case.servers.is_some(), case.doubt.is_some());
        let alike = plan.iter().filter(|c| state(c) == (has_answer, has_doubt));
        alike.count()
    };
    for (count, verdict) in [
        (count(false, false), "no number of servers is enough"),
        (
            count(false, true),
            "no number of servers was shown to be enough",
        ),
        (
            count(true, true),
            "the number is not certain, and the table gives its range",
        ),
    ] {
        sentences.extend((count > 0).then(|| format!("In {} {verdict}.", of_all(count))));
    }
    let shortfalls = met.filter_map(|(n, case)| n.checked_sub(case.single_rate_servers?));
    let shortfalls = shortfalls.filter(|&short| short > 0);
    if let Some(worst) = shortfalls.clone().max() {
        sentences.push(format!(
            "A calculator that takes only the most plausible rates would fall short in {}, by up \
             to {}.",
            of_all(shortfalls.count()),
            servers(worst)
        ));
    }
    sentences
}

/// Whether, and how possibly, the line grows without bound.
pub(crate) fn overload(results: &Results) -> Vec<String> {
    let cases = cases::split(results);
    let possibilities = cases.iter().filter_map(|case| case.overload());
    let Some(greatest) = possibilities.clone().reduce(f64::max) else {
        return Vec::new();
    };
    let level = digits::share(greatest);
    vec![if cases.len() > 1 {
        format!(
            "Overload, where the line grows without bound, is possible in {} of {} cases \
             (greatest possibility {level}).",
            with_thousands(possibilities.count() as u64),
            with_thousands(cases.len() as u64),
        )
    } else if greatest == 0.0 {
        "Overload has possibility 0: only at the very edge of the rates does the line grow \
         without bound."
            .into()
    } else {
        format!(
            "Overload has possibility {level}: at rates that plausible, the line grows without \
             bound."
        )
    }]
}
