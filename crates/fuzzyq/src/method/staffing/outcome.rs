//! What any search for servers ends with, and the rows and the warning that tell of it.

use fuzzyq_study::{Grid, PoolName, Rostering};

use crate::method::findings::Findings;
use crate::results::{Answer, Method, rounded};

pub(super) type Outcome = Result<Decision, Failure>;

/// Each list has all the periods of the first station that is staffed, then all those of the next.
pub(super) struct Decision {
    pub(super) servers: Vec<u32>,
    /// The people for them, after shrinkage.
    pub(super) scheduled: Vec<u32>,
    pub(super) cost: Option<f64>,
}

/// Why no servers were found.
pub(super) struct Failure {
    pub(super) reason: String,
    /// Whether it is proven that there are none.
    pub(super) is_proven: bool,
}

/// Whose servers are sought.
pub(super) enum Sought<'a> {
    Queue,
    /// Or groups, with their names.
    Stations(Vec<PoolName>),
    Roster(&'a Rostering),
}

/// The people to schedule for so many servers.
pub(super) fn scheduled(servers: u32, shrinkage: f64) -> u32 {
    // 21 / (1 - 0.3) is 30.000000000000004 in floating point.
    rounded(f64::from(servers) / (1.0 - shrinkage)).ceil() as u32
}

impl Sought<'_> {
    pub(super) fn report(&self, outcome: &Outcome, findings: &mut Findings) {
        match outcome {
            Ok(decision) => findings.answers.extend(self.rows(decision)),
            Err(failure) => self.report_failure(failure, findings),
        }
    }

    /// The totals and the cost, and then each station's or group's own servers.
    fn rows(&self, decision: &Decision) -> Vec<Answer> {
        let (names, grid): (Vec<PoolName>, Option<Grid>) = match self {
            Self::Queue => (Vec::new(), None),
            Self::Stations(names) => (names.clone(), None),
            Self::Roster(rostering) => (rostering.pools(), Some(rostering.grid)),
        };
        let periods = grid.map_or(1, |grid| grid.periods);
        let rows_of = |station: Option<usize>| {
            let (mut rows, name) = (Vec::new(), station.map(|station| &names[station]));
            for (noun, counts) in [
                ("servers", &decision.servers),
                ("scheduled", &decision.scheduled),
            ] {
                let measure = name.map_or(noun.to_owned(), |name| format!("{name}.{noun}"));
                let counts = station.map_or(&counts[..], |s| &counts[s * periods..][..periods]);
                for period in 0..periods {
                    let total = counts[period..]
                        .iter()
                        .step_by(periods)
                        .copied()
                        .map(f64::from);
                    rows.push(Answer {
                        station: name.and_then(|name| name.station.clone()),
                        group: name.and_then(|name| name.group.clone()),
                        period: grid.map(|grid| grid.label(period)),
                        ..Answer::new(Method::Staffing, &measure, total.sum())
                    });
                }
            }
            rows
        };
        let mut rows = rows_of(None);
        if let Some(cost) = decision.cost {
            // As for any measure of a day, the whole comes before the periods.
            let place = if grid.is_some() { 0 } else { rows.len() };
            rows.insert(place, Answer::new(Method::Staffing, "cost", cost));
        }
        rows.extend((0..names.len()).flat_map(|station| rows_of(Some(station))));
        rows
    }

    fn report_failure(&self, Failure { reason, is_proven }: &Failure, findings: &mut Findings) {
        let (what, aim, rows): (_, _, &[&str]) = match self {
            Self::Queue => ("number of servers", "target", &["servers", "scheduled"]),
            Self::Stations(_) => (
                "choice of servers",
                "target",
                &["servers", "scheduled", "cost"],
            ),
            Self::Roster(rostering) if rostering.given.is_some() => ("roster", "need", &["cost"]),
            Self::Roster(_) => ("roster", "target", &["cost"]),
        };
        findings.warn(match is_proven {
            true => format!("The {aim} cannot be met: {reason}."),
            false => format!("No {what} was shown to meet the {aim}, which does not prove that none can: {reason}."),
        });
        let endless = |name: &&str| Answer::new(Method::Staffing, name, f64::INFINITY);
        findings.answers.extend(rows.iter().map(endless));
    }
}
