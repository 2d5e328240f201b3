//! What a roster comes to, in sentences.

use fuzzyq::results::{Results, Roster, RosterShift};

use crate::{digits, staffing, target};

/// When a shift is off duty: `12:00 to 13:00`.
pub(crate) fn breaks(roster: &Roster, shift: &RosterShift) -> String {
    let count = roster.periods.len().max(1);
    let clock = |period: usize| Some(&roster.periods.get(period % count)?.period);
    let gaps = shift
        .periods
        .windows(2)
        .filter(|pair| (pair[0] + 1) % count != pair[1]);
    let spans =
        gaps.filter_map(|pair| Some(format!("{} to {}", clock(pair[0] + 1)?, clock(pair[1])?)));
    spans.collect::<Vec<_>>().join(", ")
}

/// Which of a measure's values is held to the target: `at credibility 90%`.
pub(crate) fn at_its_credibility(roster: &Roster) -> String {
    match roster.credibility {
        Some(level) => format!("at credibility {}", digits::percent(level)),
        None => "at the inputs that decide".to_owned(),
    }
}

/// What a roster is for.
pub(crate) fn aim(results: &Results, roster: &Roster) -> String {
    if roster.target.is_empty() {
        let is_planned = !(results.staffing.is_empty() && results.allocations.is_empty());
        return match roster.congestion_cost {
            Some(_) => "for the least cost of people and congestion",
            None if is_planned => "to cover the servers that the periods need",
            None => "to cover the given servers",
        }
        .into();
    }
    let when = if roster.over_day {
        "over the day"
    } else {
        "in every period"
    };
    format!(
        "{}, {when}",
        target::aim(results, &roster.target, roster.credibility)
    )
}

/// Empty without a roster.
pub(crate) fn sentences(results: &Results) -> Vec<String> {
    match &results.rosters[..] {
        [] => Vec::new(),
        [only] => decision(results, only),
        all => {
            let found = all.iter().filter(|roster| roster.cost.is_finite()).count();
            vec![format!(
                "A roster was found in {found} of {} cases.",
                all.len()
            )]
        }
    }
}

fn decision(results: &Results, roster: &Roster) -> Vec<String> {
    let aim = aim(results, roster);
    let Some(peak) = roster
        .periods
        .iter()
        .rev()
        .max_by_key(|period| period.servers)
    else {
        return vec![format!("No roster was found {aim}. The warning says why.")];
    };
    let hours = digits::exact(roster.hours);
    let opening = match roster.shifts.iter().map(|shift| shift.people).sum() {
        0 => format!("Schedule {hours} agent-hours {aim}."),
        1 => format!("Roster 1 person for {hours} hours {aim}."),
        people => format!("Roster {people} people for {hours} hours in all {aim}."),
    };
    let gap = verdict(roster);
    let peak = format!(
        "The peak is {}, from {}.",
        staffing::servers(peak.servers),
        peak.period
    );
    let bound = roster.likely_bound.unwrap_or(roster.lower_bound);
    let is_weak =
        roster.over_day && roster.congestion_cost.is_none() && 0.0 < bound && bound < roster.cost;
    let weakness = is_weak.then(|| {
        "With a target over the day that bound is weak, and says little of this roster.".into()
    });
    let has_shrinkage = roster
        .periods
        .iter()
        .any(|period| period.scheduled != period.servers);
    let shrinkage = has_shrinkage
        .then(|| "Hours and cost are for everyone scheduled, so they count shrinkage.".into());
    let is_mix = staffing::has_groups(roster) && !roster.target.is_empty();
    let grounds = is_mix.then(|| match roster.likely_bound {
        Some(_) => "It was confirmed on fresh draws.".to_owned(),
        None => "It was confirmed on fresh draws. No lower bound above 0 is known for a day with groups.".to_owned(),
    });
    let saving = roster.specialists.as_ref().map(staffing::saving);
    [
        Some(opening),
        Some(gap),
        weakness,
        grounds,
        saving,
        shrinkage,
        Some(peak),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The cost, and what is known of any cheaper roster.
fn verdict(roster: &Roster) -> String {
    let cost = digits::exact(roster.cost);
    if let Some(congestion) = roster.congestion_cost {
        let congestion = digits::exact(congestion);
        return format!(
            "The expected cost is {cost}, of which waits and losses make {congestion}. It is not proven the least."
        );
    }
    let under = |bound: f64| {
        let gap = digits::significant(100.0 * (1.0 - bound / roster.cost), 2);
        format!("costs under {}, a gap of {gap}%", digits::exact(bound))
    };
    let proven = match roster.lower_bound {
        bound if bound >= roster.cost => {
            return format!("The cost is {cost}, and no roster costs less.");
        }
        // Where nothing is proven, the bound is only that of the server who must close the day.
        // A bound below half the cost says too little to stand beside the likely one.
        bound if bound == 0.0 || (roster.likely_bound.is_some() && bound < 0.5 * roster.cost) => {
            String::new()
        }
        bound => format!(", but no roster {}", under(bound)),
    };
    let Some(likely) = roster.likely_bound else {
        return format!("The cost is {cost}. It is not proven the least{proven}.");
    };
    let is_simulated = roster.measures.iter().any(|band| band.half_width.is_some());
    let premise = match is_simulated {
        true => "On the days simulated, and unless a server more can do harm",
        false => "Unless a server more can do harm, which is not ruled out here",
    };
    let claim = if likely >= roster.cost {
        "is cheaper".to_owned()
    } else {
        under(likely)
    };
    format!("The cost is {cost}. It is not proven the least{proven}. {premise}, none {claim}.")
}
