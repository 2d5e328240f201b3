//! The cheapest shifts that meet a target as the day unfolds, or that cover given numbers of servers.

use fuzzyq_roster::{Found, Obstacle, Uncovered, cheapest};
use fuzzyq_study::{PoolName, Rostering, brief};

use super::judge::{Judge, RunLength};
use super::outcome::{Decision, Failure, Outcome};
use super::specialists;
use super::worst_cases::{self, WorstCases};
use crate::Error;
use crate::method::findings::Findings;
use crate::results::{
    self, Roster, RosterPeriod, RosterShift, RosterStation, Specialists, TargetBand, rounded,
};

/// Covers the servers that are given.
pub(super) fn cover(rostering: &Rostering, findings: &mut Findings) -> Outcome {
    let (mut roster, needs) = (
        blank(rostering),
        rostering.given.clone().unwrap_or_default(),
    );
    let outcome = match rostering.catalogue.cover(&needs) {
        Ok(cover) => {
            let found = Found {
                people: cover.people,
                cost: cover.cost,
                bound: cover.bound,
                likely_bound: cover.bound,
                fewest: needs,
                is_cut_short: false,
            };
            Ok(fill(&mut roster, rostering, &found))
        }
        Err(reason) => Err(Failure {
            reason: why_uncovered(reason, &needs, rostering),
            is_proven: reason != Uncovered::Unknown,
        }),
    };
    findings.rosters.push(roster);
    outcome
}

/// Meets the judge's goal.
pub(super) fn decide(
    judge: &Judge,
    rostering: &Rostering,
    findings: &mut Findings,
) -> Result<Outcome, Error> {
    let (goal, family) = (judge.goal, judge.family);
    if !goal.sets_servers {
        findings.warn("The scenario's own `servers` play no part in the roster. Any other measures are for those servers; leave them out to have the roster's.");
    }
    let conditions = worst_cases::conditions(judge);
    let mut cases = WorstCases::new(judge, rostering, &conditions);
    let (level, side) = goal.deciding_end();
    let mut demand = (family.demand(goal, level, side.opposite()))
        .ok_or_else(|| Error::input("there is no day to staff"))?;
    demand.is_for_the_day = rostering.is_for_the_day;
    let mut roster = Roster {
        target: goal.written_target(),
        credibility: goal.stated_credibility(),
        ..blank(rostering)
    };
    let catalogue = &rostering.catalogue;
    let pools = specialists::pools(catalogue, &demand);
    let alone = (pools.as_ref())
        .map(|pools| specialists::cheapest_in(pools, catalogue, &demand, &mut cases))
        .transpose()?;
    let mut outcome = cheapest(catalogue, &demand, &mut cases)?;
    if let Some((alone, pools)) = alone.zip(pools) {
        let total = |outcome: &Result<Found, _>| match outcome {
            Ok(found) => Ok::<_, Error>(
                found.cost
                    + judge
                        .cost(&catalogue.servers(&found.people), RunLength::Full)?
                        .0,
            ),
            Err(_) => Ok(f64::INFINITY),
        };
        let (mut cost, mixed) = (total(&alone)?, total(&outcome)?);
        if (outcome.as_ref())
            .is_ok_and(|found| specialists::are_all(&pools, catalogue, &found.people))
        {
            cost = cost.min(mixed);
        }
        roster.specialists = cost.min(mixed).is_finite().then(|| Specialists {
            cost: rounded(cost),
            saving: rounded((cost - mixed).max(0.0)),
            proven: false,
        });
        if cost < mixed {
            // What was ruled out among specialists says nothing of the other rosters.
            outcome = alone.map(|found| Found {
                likely_bound: 0.0,
                ..found
            });
        }
    }
    let found = match outcome {
        Ok(found) => found,
        Err(failure) => {
            findings.rosters.push(roster);
            return Ok(Err(Failure {
                reason: why_none(failure.obstacle, &mut cases, rostering)?,
                is_proven: failure.is_proven,
            }));
        }
    };

    let mut decision = fill(&mut roster, rostering, &found);
    if !goal.target.is_empty() {
        let mut bands = cases.bands(&decision.servers)?;
        roster.measures = bands.pop().unwrap_or_default();
        (roster.periods.iter_mut().zip(bands)).for_each(|(period, bands)| period.measures = bands);
    }
    let deserted = deserted(rostering, &demand.loads, &decision.servers);
    findings.warn_of_all(ignored_waits(judge, rostering, &decision.servers));
    findings.warn_of_all(deserted);
    findings.warn_of_all(without_a_group(judge, rostering, &decision.servers));
    findings.warn_of_all(cases.warnings());
    findings.warn_of_all(too_close_to_call(&roster));
    if demand.is_priced {
        let (congestion, warnings) = judge.cost(&decision.servers, RunLength::Full)?;
        (roster.cost, roster.congestion_cost) =
            (rounded(found.cost + congestion), Some(congestion));
        decision.cost = Some(roster.cost);
        findings.warn_of_all(warnings);
        findings.warn(not_proven_cheapest(&found));
    }
    findings.rosters.push(roster);
    Ok(Ok(decision))
}

/// The record of a search that has found nothing.
fn blank(rostering: &Rostering) -> Roster {
    Roster {
        case: results::Case::new(),
        target: Vec::new(),
        credibility: None,
        over_day: rostering.is_for_the_day,
        cost: f64::INFINITY,
        congestion_cost: None,
        lower_bound: 0.0,
        likely_bound: None,
        specialists: None,
        hours: 0.0,
        shifts: Vec::new(),
        periods: Vec::new(),
        measures: Vec::new(),
    }
}

/// Writes the people who were found into the record, and gives the servers that they make.
fn fill(roster: &mut Roster, rostering: &Rostering, found: &Found) -> Decision {
    let (catalogue, grid) = (&rostering.catalogue, rostering.grid);
    let (servers, on_duty) = (
        catalogue.servers(&found.people),
        catalogue.on_duty(&found.people),
    );
    (roster.cost, roster.lower_bound) = (rounded(found.cost), rounded(found.bound));
    roster.likely_bound = (found.likely_bound > found.bound).then(|| rounded(found.likely_bound));
    roster.hours = rounded(grid.hours() * on_duty.iter().copied().map(f64::from).sum::<f64>());
    let pools = rostering.pools();
    for period in 0..grid.periods {
        let slots = || (period..catalogue.slots()).step_by(grid.periods);
        let total = |counts: &[u32]| slots().map(|slot| counts[slot]).sum();
        let station = |(name, slot): (&PoolName, usize)| RosterStation {
            station: name.station.clone().unwrap_or_default(),
            group: name.group.clone(),
            scheduled: on_duty[slot],
            servers: servers[slot],
            needed: found.fewest[slot],
        };
        roster.periods.push(RosterPeriod {
            period: grid.label(period),
            scheduled: total(&on_duty),
            servers: total(&servers),
            needed: total(&found.fewest),
            measures: Vec::new(),
            stations: pools.iter().zip(slots()).map(station).collect(),
        });
    }
    let shifts = (rostering.labels.iter().zip(&catalogue.shifts)).zip(&found.people);
    for ((label, shift), &people) in shifts.filter(|(_, people)| **people > 0) {
        roster.shifts.push(RosterShift {
            name: label.name.clone(),
            station: rostering
                .stations
                .get(shift.slots[0] / grid.periods)
                .cloned(),
            group: rostering.groups[shift.slots[0] / grid.periods].clone(),
            start: grid.label(label.start),
            end: grid.label(label.end),
            periods: shift.slots.iter().map(|slot| slot % grid.periods).collect(),
            people,
            cost: rounded(shift.cost * f64::from(people)),
        });
    }
    Decision {
        servers,
        scheduled: on_duty,
        cost: Some(roster.cost),
    }
}

/// The warning for each station to which customers come, and at which nobody ever serves.
fn deserted(rostering: &Rostering, loads: &[f64], servers: &[u32]) -> Vec<String> {
    let periods = rostering.grid.periods;
    let pools = loads.chunks(periods).zip(servers.chunks(periods));
    let is_deserted = |(loads, servers): (&[f64], &[u32])| {
        loads.iter().any(|&load| load > 0.0) && servers.iter().all(|&count| count == 0)
    };
    let warning = |pool: usize| {
        let station = rostering.stations.get(pool);
        let place = station.map_or(String::new(), |name| format!(" at {name}"));
        format!(
            "This roster has nobody on duty{place} all day, so none who come are served. To rule that out, add a target on `p_abandon` or `service_level`."
        )
    };
    let deserted = pools
        .enumerate()
        .filter(|&(index, pool)| rostering.groups[index].is_none() && is_deserted(pool));
    deserted.map(|(pool, _)| warning(pool)).collect()
}

/// The warning for a class that comes while none of its groups is on duty.
fn without_a_group(judge: &Judge, rostering: &Rostering, servers: &[u32]) -> Option<String> {
    let staffed = judge.goal.sizes_groups().then(|| judge.staffed(servers))?;
    let (station, class, period) = staffed.left_without_a_group()?;
    let class = judge.study.system.classes[station].get(class);
    let whom = class.map_or("the customers".to_owned(), |name| format!("class {name}"));
    Some(format!(
        "Nobody can serve {whom} at {}, though they come. The target allows that; add one on their waits in each period.",
        rostering.grid.in_words(period)
    ))
}

/// The warning for a goal that says nothing of the waits at some station.
fn ignored_waits(judge: &Judge, rostering: &Rostering, servers: &[u32]) -> Option<String> {
    let (goal, family) = (judge.goal, judge.family);
    let mut groups = goal
        .stations
        .iter()
        .filter(|staffed| staffed.group.is_some());
    if groups.any(|staffed| family.ignores_waits(goal, staffed.station)) {
        return Some("No target or cost speaks of the waits for some groups, so they may leave customers unserved for long. Add a target on the waits.".to_owned());
    }
    if rostering.stations.is_empty() {
        let period = family
            .left_unserved(servers)
            .filter(|_| family.ignores_waits(goal, 0))?;
        let when = rostering.grid.in_words(period);
        return Some(format!(
            "Nobody serves at {when}, though customers come. A target that says nothing of the waits allows that; add one on them."
        ));
    }
    let ignored = (goal.stations.iter().zip(&rostering.stations))
        .filter(|(staffed, _)| family.ignores_waits(goal, staffed.station));
    let names = Vec::from_iter(ignored.map(|(_, name)| name.as_str())).join(", ");
    (!names.is_empty()).then(|| format!("No target or cost speaks of the waits at {names}, so each period there only gets about the servers that would be busy if nobody waited."))
}

fn not_proven_cheapest(found: &Found) -> String {
    let ending = match found.is_cut_short {
        true => "reached its limit of work",
        false => "ended where no change of one server lowered it",
    };
    format!(
        "This roster is not proven cheapest. The search for the least cost of people and congestion together {ending}, and its lower bound counts the people alone."
    )
}

fn too_close_to_call(roster: &Roster) -> Option<String> {
    let is_close = |band: &TargetBand| {
        band.half_width
            .is_some_and(|noise| (band.deciding - band.bound).abs() < noise)
    };
    let close = (roster.periods.iter()).filter(|period| period.measures.iter().any(is_close));
    let when = match (roster.over_day, close.count()) {
        (true, _) if roster.measures.iter().any(is_close) => "Over the day".to_owned(),
        (true, _) | (false, 0) => return None,
        (false, count) => format!("In {count} of {} periods", roster.periods.len()),
    };
    Some(format!(
        "{when} the target is met by less than the simulation's noise, and may just be missed; raise `days` under [simulation]."
    ))
}

/// Words such as `at 08:00`, or `at 08:00 at doctor`.
fn at_slot(slot: usize, rostering: &Rostering) -> String {
    let (grid, pool) = (rostering.grid, slot / rostering.grid.periods);
    let place = (rostering.stations.get(pool)).map_or(String::new(), |name| format!(" at {name}"));
    let group =
        (rostering.groups[pool].as_ref()).map_or(String::new(), |name| format!(" in group {name}"));
    format!("at {}{place}{group}", grid.in_words(slot % grid.periods))
}

/// What to add to the news that no shift works in a period.
fn hint_on_starts(rostering: &Rostering) -> &'static str {
    match rostering.grid.days_before(0) {
        Some(_) => {
            ". A start such as \"08:00\" is for the first day only; write \"08:00+1\" for the second, and so on"
        }
        None => "",
    }
}

fn why_uncovered(reason: Uncovered, needs: &[u32], rostering: &Rostering) -> String {
    let (slot, cause) = match reason {
        Uncovered::NoShift(slot) => (
            slot,
            format!("no shift works then{}", hint_on_starts(rostering)),
        ),
        Uncovered::TooFew(slot) => (
            slot,
            "with the periods before it staffed, the shifts' `most` leaves too few people"
                .to_owned(),
        ),
        Uncovered::Unknown => {
            return "the search of the shifts reached its limit of work".to_owned();
        }
    };
    format!(
        "{} the fewest servers that will do are {}, and {cause}",
        at_slot(slot, rostering),
        needs[slot]
    )
}

fn why_none(
    obstacle: Obstacle,
    cases: &mut WorstCases,
    rostering: &Rostering,
) -> Result<String, Error> {
    let (catalogue, grid) = (&rostering.catalogue, rostering.grid);
    let when = |period: Option<usize>| {
        period.map_or("over the day".to_owned(), |period| {
            format!("at {}", grid.in_words(period))
        })
    };
    let (period, servers) = match obstacle {
        Obstacle::OutOfReach(period, servers) => (period, servers),
        Obstacle::Uncovered(reason, needs) => return Ok(why_uncovered(reason, &needs, rostering)),
        Obstacle::NotFound(_) if rostering.groups.iter().any(Option::is_some) => {
            return Ok("no mix that the search tried within the shifts' `most` and its limit of work met it".to_owned());
        }
        Obstacle::NotFound(period) => {
            return Ok(format!(
                "the target still failed {} when the search could add nobody more",
                when(period)
            ));
        }
    };
    let place = period.unwrap_or(grid.periods);
    let bands = cases.bands(&servers)?.swap_remove(place);
    let failing = (bands.iter().zip(&cases.conditions[place]))
        .find(|(band, condition)| condition.margin(band.deciding) < 0.0);
    let fails = failing.map_or("the target fails".to_owned(), |(band, condition)| {
        format!("`{}` fails, at {}", condition.text, brief(band.deciding))
    });

    let most = catalogue.most_servers();
    let is_worked =
        |slot: &usize| (catalogue.shifts.iter()).any(|shift| shift.slots.contains(slot));
    let is_limited = |slot: &usize| is_worked(slot) && most[*slot] == servers[*slot];
    let slots = || {
        period
            .into_iter()
            .flat_map(|period| (period..most.len()).step_by(grid.periods))
    };
    Ok(if let Some(slot) = slots().find(|slot| !is_worked(slot)) {
        format!(
            "no shift works {}, and so {fails}{}",
            at_slot(slot, rostering),
            hint_on_starts(rostering)
        )
    } else if let Some(slot) = slots().find(is_limited) {
        format!(
            "{} the shifts' `most` allows {} servers, and with them {fails}",
            at_slot(slot, rostering),
            most[slot]
        )
    } else if (0..most.len()).any(|slot| is_limited(&slot)) {
        format!(
            "{} {fails}, even with ample servers or all that the shifts' `most` allows",
            when(period)
        )
    } else {
        format!(
            "{} {fails}, even with ample servers wherever a shift works",
            when(period)
        )
    })
}
