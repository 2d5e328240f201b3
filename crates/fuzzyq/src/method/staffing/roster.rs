//! The cheapest shifts that meet a target as the day unfolds, or that cover given numbers of servers.

use fuzzyq_roster::{Failure, Found, Obstacle, Uncovered, cheapest};
use fuzzyq_study::{Rostering, Staffing, Study, brief};

use super::day_judge::{self, DayJudge};
use super::judge::deciding_end;
use crate::Error;
use crate::family::{Family, Quantity, Staff};
use crate::method::Findings;
use crate::results::{
    self, Answer, Method, Roster, RosterPeriod, RosterShift, TargetBand, rounded,
};
use crate::workers::Workers;

pub(super) fn run(
    study: &Study,
    rostering: &Rostering,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<Option<Staff>, Error> {
    let (catalogue, grid) = (&rostering.catalogue, rostering.grid);
    let goal = study.staffing.as_ref();
    if goal.is_some_and(|goal| !goal.sets_servers) {
        findings.warn("The scenario's own `servers` play no part in the roster. Any other measures are for those servers; leave them out to have the roster's.");
    }
    let conditions = goal.map(|goal| day_judge::conditions(goal, family));
    let mut judge = (goal.zip(conditions.as_ref())).map(|(goal, conditions)| {
        DayJudge::new(study, (goal, rostering), conditions, family, workers)
    });
    let outcome = match (&mut judge, &rostering.given) {
        (Some(judge), _) => {
            let (level, side) = deciding_end(judge.goal);
            let demand = family.demand(
                &[Quantity::Margin(&judge.goal.target)],
                level,
                side.opposite(),
            );
            let mut demand = demand.ok_or_else(|| Error::input("there is no day to staff"))?;
            demand.is_for_the_day = rostering.is_for_the_day;
            cheapest(catalogue, &demand, judge)?
        }
        (None, given) => {
            let fewest = given.clone().unwrap_or_default();
            match catalogue.cover(&fewest) {
                Ok(own) => Ok(Found {
                    people: own.people,
                    cost: own.cost,
                    bound: own.bound,
                    likely_bound: own.bound,
                    fewest,
                }),
                Err(reason) => Err(Failure {
                    is_proven: reason != Uncovered::Unknown,
                    obstacle: Obstacle::Uncovered(reason, fewest),
                }),
            }
        }
    };
    let mut roster = Roster {
        case: results::Case::new(),
        target: goal.map(Staffing::written_target).unwrap_or_default(),
        credibility: goal.map(|goal| goal.credibility),
        over_day: rostering.is_for_the_day,
        cost: f64::INFINITY,
        lower_bound: 0.0,
        likely_bound: None,
        hours: 0.0,
        shifts: Vec::new(),
        periods: Vec::new(),
        measures: Vec::new(),
    };
    let found = match outcome {
        Ok(found) => found,
        Err(failure) => {
            findings.warn(why_none(failure, judge.as_mut(), rostering)?);
            findings
                .answers
                .push(Answer::new(Method::Staffing, "cost", f64::INFINITY));
            findings.rosters.push(roster);
            return Ok(None);
        }
    };

    let (servers, on_duty) = (
        catalogue.servers(&found.people),
        catalogue.on_duty(&found.people),
    );
    let mut bands = match &mut judge {
        Some(judge) => judge.bands(&servers)?,
        None => vec![Vec::new(); grid.periods + 1],
    };
    roster.measures = bands.pop().unwrap_or_default();
    (roster.cost, roster.lower_bound) = (rounded(found.cost), rounded(found.bound));
    roster.likely_bound = (found.likely_bound > found.bound).then(|| rounded(found.likely_bound));
    roster.hours = rounded(grid.hours() * on_duty.iter().copied().map(f64::from).sum::<f64>());
    for (period, measures) in bands.into_iter().enumerate() {
        roster.periods.push(RosterPeriod {
            period: grid.label(period),
            scheduled: on_duty[period],
            servers: servers[period],
            needed: found.fewest[period],
            measures,
        });
    }
    let worked = rostering
        .labels
        .iter()
        .zip(&catalogue.shifts)
        .zip(&found.people)
        .filter(|own| *own.1 > 0);
    roster
        .shifts
        .extend(worked.map(|((label, shift), &people)| RosterShift {
            name: label.name.clone(),
            start: grid.label(label.start),
            end: grid.label(label.end),
            periods: shift.periods.clone(),
            people,
            cost: rounded(shift.cost * f64::from(people)),
        }));
    if let Some(judge) = judge {
        let unserved = family
            .left_unserved(&servers)
            .filter(|_| family.ignore_waits(&judge.goal.target));
        findings.warn_of_all(unserved.map(|period| {
            let when = rostering.grid.in_words(period);
            format!("Nobody serves at {when}, though customers come. A target that says nothing of the waits allows that; add one on them.")
        }));
        findings.warn_of_all(
            judge
                .warnings()
                .into_iter()
                .chain(too_close_to_call(&roster)),
        );
    }
    findings.answers.extend(answers(&roster));
    findings.rosters.push(roster);
    Ok(Some(Staff::Periods(servers)))
}

fn answers(roster: &Roster) -> Vec<Answer> {
    let mut answers = vec![Answer::new(Method::Staffing, "cost", roster.cost)];
    for (index, name) in ["servers", "scheduled"].into_iter().enumerate() {
        answers.extend(roster.periods.iter().map(|own| Answer {
            period: Some(own.period.clone()),
            ..Answer::new(
                Method::Staffing,
                name,
                [own.servers, own.scheduled][index].into(),
            )
        }));
    }
    answers
}

fn too_close_to_call(roster: &Roster) -> Option<String> {
    let is_close = |band: &TargetBand| {
        band.half_width
            .is_some_and(|noise| (band.deciding - band.bound).abs() < noise)
    };
    let close = roster
        .periods
        .iter()
        .filter(|own| own.measures.iter().any(is_close));
    let when = match (roster.over_day, close.count()) {
        (true, _) if roster.measures.iter().any(is_close) => "Over the day".to_owned(),
        (true, _) | (false, 0) => return None,
        (false, count) => format!("In {count} of {} periods", roster.periods.len()),
    };
    Some(format!(
        "{when} the target is met by less than the simulation's noise, and may just be missed; raise `days` under [simulation]."
    ))
}

fn why_none(
    failure: Failure,
    judge: Option<&mut DayJudge>,
    rostering: &Rostering,
) -> Result<String, Error> {
    let hint_on_starts = match rostering.grid.days_before(0) {
        Some(_) => {
            ". A start such as \"08:00\" is for the first day only; write \"08:00+1\" for the second, and so on"
        }
        None => "",
    };
    let at = |period: Option<usize>| match period {
        Some(period) => format!("at {}", rostering.grid.in_words(period)),
        None => "over the day".to_owned(),
    };
    let reason = match (failure.obstacle, judge) {
        (Obstacle::Uncovered(Uncovered::NoShift(period), fewest), _) => format!(
            "{} the fewest servers that will do are {}, and no shift works then{}",
            at(Some(period)),
            fewest[period],
            hint_on_starts
        ),
        (Obstacle::Uncovered(Uncovered::TooFew(period), fewest), _) => format!(
            "{} the fewest servers that will do are {}, and with the periods before it staffed, the shifts' `most` leaves too few people",
            at(Some(period)),
            fewest[period]
        ),
        (Obstacle::OutOfReach(period, servers), Some(judge)) => {
            let place = period.unwrap_or(rostering.grid.periods);
            let bands = judge.bands(&servers)?.swap_remove(place);
            let failing = bands
                .iter()
                .zip(&judge.conditions[place])
                .find(|(band, own)| own.margin(band.deciding) < 0.0);
            let value = failing.map_or("the target fails".to_owned(), |(band, own)| {
                format!("`{}` fails, at {}", own.text, brief(band.deciding))
            });
            let most = rostering.catalogue.most_servers();
            let is_worked =
                |own| (rostering.catalogue.shifts.iter()).any(|shift| shift.periods.contains(&own));
            let is_limited = |own: usize| is_worked(own) && most[own] == servers[own];
            match period {
                Some(own) if !is_worked(own) => format!(
                    "no shift works {}, and so {value}{}",
                    at(period),
                    hint_on_starts
                ),
                Some(own) if is_limited(own) => format!(
                    "{} the shifts' `most` allows {} servers, and with them {value}",
                    at(period),
                    most[own]
                ),
                _ if (0..most.len()).any(is_limited) => format!(
                    "{} {value}, even with ample servers or all that the shifts' `most` allows",
                    at(period)
                ),
                _ => format!(
                    "{} {value}, even with ample servers wherever a shift works",
                    at(period)
                ),
            }
        }
        (Obstacle::NotFound(period), _) => format!(
            "the target still failed {} when the search could add nobody more",
            at(period)
        ),
        _ => "the search of the shifts reached its limit of work".to_owned(),
    };
    Ok(match failure.is_proven {
        true => format!("No roster can do it: {reason}."),
        false => format!("No roster was found, which does not prove that there is none: {reason}."),
    })
}
