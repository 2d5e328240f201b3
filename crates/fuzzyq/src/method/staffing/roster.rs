//! The cheapest shifts that meet a target as the day unfolds, or that cover given numbers of servers.

use fuzzyq_fuzzy::{Level, Side};
use fuzzyq_roster::{Failure, Found, Judge, Uncovered, cheapest};

use super::judge::{deciding_end, deciding_side, together};
use crate::Error;
use crate::family::{Family, Quantity, Staff};
use crate::method::Findings;
use crate::method::analysis::{End, Ends};
use crate::results::{
    self, Answer, Method, Range, Roster, RosterPeriod, RosterShift, TargetBand, rounded,
};
use crate::study::{Condition, Rostering, Staffing, Study, brief};
use crate::workers::Workers;

struct DayJudge<'a> {
    goal: &'a Staffing,
    family: &'a Family,
    /// The conditions of each period, and then those of the whole day.
    conditions: Vec<Vec<Condition>>,
    /// Which of those decide.
    deciding: std::ops::Range<usize>,
    ends: Ends<'a>,
    seconds: f64,
}

impl<'a> DayJudge<'a> {
    fn new(
        study: &'a Study,
        goal: &'a Staffing,
        rostering: &Rostering,
        family: &'a Family,
        workers: Workers<'a>,
    ) -> Self {
        let periods = rostering.menu.periods;
        let mut conditions = vec![Vec::new(); periods];
        for condition in &goal.target {
            for question in family.by_period(&condition.question) {
                conditions[question.period.map_or(0, usize::from)].push(Condition {
                    question,
                    ..condition.clone()
                });
            }
        }
        conditions.push(goal.target.clone());
        Self {
            goal,
            family,
            conditions,
            deciding: if rostering.is_for_the_day {
                periods..periods + 1
            } else {
                0..periods
            },
            ends: Ends::new(study.decision_effort(), study.seed, workers),
            seconds: 0.0,
        }
    }

    /// The margins that decide, each with the number of its period among them.
    fn quantities(goal: &Staffing, conditions: &'a [Vec<Condition>]) -> Vec<(usize, Quantity<'a>)> {
        let of = |(place, own): (usize, &'a Vec<Condition>)| {
            together(goal, own).map(move |part| (place, Quantity::Margin(part)))
        };
        conditions.iter().enumerate().flat_map(of).collect()
    }

    /// For each period and then the whole day, how it fares against each condition.
    fn bands(&mut self, servers: &[u32]) -> Result<Vec<Vec<TargetBand>>, Error> {
        let mut ends: Vec<End> = Vec::new();
        for condition in self.conditions.iter().flatten() {
            let deciding = (
                deciding_end(self.goal).0,
                deciding_side(self.goal, condition),
            );
            let own = [
                (Level::At(0.0), Side::Lower),
                (Level::At(0.0), Side::Upper),
                deciding,
            ];
            ends.extend(
                own.map(|(level, side)| (Quantity::from(&condition.question), level, side)),
            );
        }
        let staffed = self.family.with_servers(Staff::Periods(servers.to_vec()));
        let cores: Vec<End> = ends.iter().step_by(3).copied().collect();
        let likeliest = self
            .ends
            .find(&staffed.only(|input| input.likeliest())?, &cores)?;
        let found = self.ends.find(&staffed, &ends)?;
        let mut values = found.as_chunks::<3>().0.iter().zip(likeliest);
        let mut band = |condition: &Condition| {
            let ([lower, upper, deciding], likeliest) = values.next()?;
            let values = [lower.value, likeliest.value, upper.value];
            (!(values.iter().sum::<f64>() + deciding.value).is_nan()).then(|| TargetBand {
                measure: condition.question.label.clone(),
                bound: condition.bound,
                deciding: rounded(deciding.value),
                half_width: self.ends.simulates.then(|| rounded(deciding.half_width)),
                range: Range::new(values),
            })
        };
        Ok((self
            .conditions
            .iter()
            .map(|own| own.iter().filter_map(&mut band).collect()))
        .collect())
    }
}

impl Judge for DayJudge<'_> {
    type Error = Error;

    fn margins(&mut self, servers: &[u32]) -> Result<Vec<f64>, Error> {
        let (staffed, (level, side)) = (
            self.family.with_servers(Staff::Periods(servers.to_vec())),
            deciding_end(self.goal),
        );
        let quantities = DayJudge::quantities(self.goal, &self.conditions[self.deciding.clone()]);
        let ends: Vec<End> = quantities.iter().map(|own| (own.1, level, side)).collect();
        let simulated = self.ends.simulates;
        let found = self.ends.find(&staffed, &ends)?;
        if self.seconds == 0.0 || simulated != self.ends.simulates {
            let quantities: Vec<Quantity> = ends.iter().map(|end| end.0).collect();
            self.seconds = 2e-5 * servers.len() as f64 + self.ends.seconds(&staffed, &quantities);
        }
        let mut margins = vec![f64::INFINITY; self.deciding.len()];
        for ((place, _), estimate) in quantities.iter().zip(found) {
            // A period in which a simulation saw nobody has too few customers to staff for.
            margins[*place] = margins[*place].min(estimate.value);
        }
        Ok(margins)
    }

    fn seconds(&self) -> f64 {
        self.seconds
    }
}

pub(super) fn run(
    study: &Study,
    rostering: &Rostering,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<Option<Staff>, Error> {
    let (menu, labels) = (&rostering.menu, &study.system.periods);
    let goal = study.staffing.as_ref();
    if goal.is_some_and(|goal| !goal.sets_servers) {
        findings.warn("The scenario's own `servers` play no part in the roster. Any other measures are for those servers; leave them out to have the roster's.");
    }
    let mut judge = goal.map(|goal| DayJudge::new(study, goal, rostering, family, workers));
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
            cheapest(menu, &demand, judge)?
        }
        (None, given) => {
            let fewest = given.clone().unwrap_or_default();
            match menu.cover(&fewest) {
                Ok(own) => Ok(Found {
                    people: own.people,
                    cost: own.cost,
                    bound: own.bound,
                    fewest,
                }),
                Err(reason) => Err(Failure::Uncovered(reason, fewest)),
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
        hours: 0.0,
        shifts: Vec::new(),
        periods: Vec::new(),
        measures: Vec::new(),
    };
    let found = match outcome {
        Ok(found) => found,
        Err(failure) => {
            findings.warn(why_none(failure, judge.as_mut(), rostering, labels)?);
            findings
                .answers
                .push(Answer::new(Method::Staffing, "cost", f64::INFINITY));
            findings.rosters.push(roster);
            return Ok(None);
        }
    };

    let (servers, on_duty) = (menu.servers(&found.people), menu.on_duty(&found.people));
    let mut bands = match &mut judge {
        Some(judge) => judge.bands(&servers)?,
        None => vec![Vec::new(); labels.len() + 1],
    };
    roster.measures = bands.pop().unwrap_or_default();
    (roster.cost, roster.lower_bound) = (rounded(found.cost), rounded(found.bound));
    roster.hours = rounded(rostering.hours * on_duty.iter().copied().map(f64::from).sum::<f64>());
    for (period, measures) in bands.into_iter().enumerate() {
        roster.periods.push(RosterPeriod {
            period: labels[period].clone(),
            scheduled: on_duty[period],
            servers: servers[period],
            needed: found.fewest[period],
            measures,
        });
    }
    let worked = rostering
        .labels
        .iter()
        .zip(&menu.shifts)
        .zip(&found.people)
        .filter(|own| *own.1 > 0);
    roster
        .shifts
        .extend(worked.map(|((label, shift), &people)| RosterShift {
            name: label.name.clone(),
            start: label.start.clone(),
            end: label.end.clone(),
            periods: shift.periods.clone(),
            people,
            cost: rounded(shift.cost * f64::from(people)),
        }));
    if let Some(judge) = judge {
        findings.warn_of_all(
            judge
                .ends
                .warnings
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
    labels: &[String],
) -> Result<String, Error> {
    let unproven = |reason: &str| {
        format!("No roster was found, which does not prove that there is none: {reason}.")
    };
    let at = |period: Option<usize>| {
        period.map_or("over the day".to_owned(), |period| {
            format!("at {}", labels[period])
        })
    };
    Ok(match (failure, judge) {
        (Failure::Uncovered(Uncovered::NoShift(period), fewest), _) => format!(
            "No roster can do it: {} the fewest servers that will do are {}, and no shift works then.",
            at(Some(period)),
            fewest[period]
        ),
        (Failure::Uncovered(Uncovered::TooFew(period), fewest), _) => format!(
            "No roster can do it: {} the fewest servers that will do are {}, and with the periods before it staffed, the shifts' `most` leaves too few people.",
            at(Some(period)),
            fewest[period]
        ),
        (Failure::OutOfReach(period, servers), Some(judge)) => {
            let place = period.unwrap_or(labels.len());
            let bands = judge.bands(&servers)?.swap_remove(place);
            let failing = bands
                .iter()
                .zip(&judge.conditions[place])
                .find(|(band, own)| own.margin(band.deciding) < 0.0);
            let value = failing.map_or("the target fails".to_owned(), |(band, own)| {
                format!("`{}` fails, at {}", own.text, brief(band.deciding))
            });
            let most = rostering.menu.most_servers();
            match period {
                Some(own) if most[own] == 0 => format!(
                    "No roster can do it: no shift works {}, and so {value}.",
                    at(period)
                ),
                Some(own) if most[own] == servers[own] => format!(
                    "No roster can do it: {} the shifts' `most` allows {} servers, and with them {value}.",
                    at(period),
                    most[own]
                ),
                _ => unproven(&format!(
                    "{} {value}, even with ample servers wherever a shift works",
                    at(period)
                )),
            }
        }
        (Failure::NotFound(period), _) => unproven(&format!(
            "the target still failed {} when the search could add nobody more",
            at(period)
        )),
        _ => unproven("the search of the shifts reached its limit of work"),
    })
}
