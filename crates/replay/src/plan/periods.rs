//! A plan's periods: when they are, and the queue and the servers of each.

use fuzzyq::results::Results;
use fuzzyq_queue::{Queue, Servers};
use fuzzyq_study::{Grid, Study};
use fuzzyq_text::ClockTime;

use super::staff::Staff;
use super::{groups, seeks_servers};
use crate::Error;

pub(super) struct Periods {
    pub(super) grid: Grid,
    /// Whether one day runs into the next.
    pub(super) repeats: bool,
    /// The likeliest queue in each, in the scenario's unit. Servers on shifts need none.
    pub(super) queues: Option<Vec<Queue<f64>>>,
    pub(super) servers: PlannedServers,
}

pub(super) enum PlannedServers {
    Roster(Staff),
    ByPeriod(Vec<u32>),
    /// In each period, those of each named group.
    ByGroup(Vec<Vec<u32>>),
}

impl Periods {
    /// Those of a `[day]` whose queue carries over from each to the next.
    pub(super) fn of_day(study: &Study, grid: Grid, results: &Results) -> Result<Self, Error> {
        let model = study.system.likeliest_model();
        let queues = model.map(|model| model.station_by_period(0));
        let servers = match rostered(results, grid.periods)? {
            _ if !groups::names(study).is_empty() => {
                let given = queues.iter().flatten().map(groups::given).collect();
                of_groups(study, &[], results, grid, given)?
            }
            Some(roster) => roster,
            None => PlannedServers::ByPeriod(
                (queues.iter().flatten().map(given_servers)).collect::<Result<_, _>>()?,
            ),
        };
        // Without a queue there is no model of the day, but the shifts still pass midnight or not.
        let repeats = (study.system.day())
            .map_or(results.scenario["day"]["repeat"] == true, |day| day.repeats);
        Self {
            grid,
            repeats,
            queues,
            servers,
        }
        .checked()
    }

    /// Steady queues, each with a clock time as its case's `period`. A period that has none is closed.
    pub(super) fn of_steady_cases(studies: &[Study], results: &Results) -> Result<Self, Error> {
        let time = |study: &Study| {
            let time = ClockTime::parse(study.case.get("period")?.as_str()?)?;
            Some(u64::from(time.seconds()))
        };
        let times: Option<Vec<u64>> = studies.iter().map(time).collect();
        let queue = |study: &Study| study.system.likeliest_model()?.as_queue().cloned();
        let cases: Option<Vec<Queue<f64>>> = studies.iter().map(queue).collect();
        let (Some(times @ [start, _, ..]), Some(cases)) = (times.as_deref(), cases) else {
            return Err(Error::input(
                "this is no plan for a day; replay a scenario with a [day], or with a sweep whose \
                 column `period` has two or more clock times, as `fuzzyq fit` writes",
            ));
        };
        let refusal = |case: usize, why: &str| {
            Error::input(format!("the period {} {why}", studies[case].case["period"]))
        };
        let offsets = Vec::from_iter(
            times
                .iter()
                .map(|time| (time + Grid::DAY - start) % Grid::DAY),
        );
        if let Some(at) = offsets.windows(2).position(|pair| pair[0] >= pair[1]) {
            return Err(refusal(
                at + 1,
                "is repeated or out of order; list each once, from the first to the last",
            ));
        }

        let period = common_step(offsets.iter().copied());
        let (mut servers, mut queues) = (Vec::new(), Vec::new());
        let (mut by_group, mut steady) = (Vec::new(), Vec::new());
        for (case, (study, queue)) in studies.iter().zip(&cases).enumerate() {
            if written_target(study) != written_target(&studies[0]) {
                return Err(refusal(
                    case,
                    "has a target of its own, and a replay judges all by one",
                ));
            }
            let (system, first) = (&study.system, &studies[0].system);
            if lasting_features(queue) != lasting_features(&cases[0])
                || (&system.classes, &system.groups) != (&first.classes, &first.groups)
            {
                return Err(refusal(
                    case,
                    "has features of its own, and a replay's queue keeps them all day; \
                    only its arrivals, service, patience, servers and capacity may change",
                ));
            }
            let index = (offsets[case] / period) as usize;
            servers.resize(index, 0);
            queues.resize(index, cases[case.saturating_sub(1)].clone());
            queues.push(queue.clone());
            if !groups::names(study).is_empty() {
                by_group.resize(index, vec![0; queue.groups().len()]);
                by_group.push(groups::given(queue));
                steady.push((index, study));
                continue;
            }
            let mut staffed = results.staffing.iter();
            servers.push(
                match staffed.find(|found| found.case.get("period") == study.case.get("period")) {
                    Some(found) => (found.servers).ok_or_else(|| {
                        refusal(case, "has no number of servers; `fuzzyq run` says why")
                    })?,
                    None => given_servers(queue)?,
                },
            );
        }
        let periods = queues.len();
        let grid = Grid {
            start: *start,
            period,
            periods,
        };
        Self {
            grid,
            repeats: periods as u64 * period == Grid::DAY,
            queues: Some(queues),
            servers: match by_group.is_empty() {
                true => rostered(results, periods)?.unwrap_or(PlannedServers::ByPeriod(servers)),
                false => of_groups(&studies[0], &steady, results, grid, by_group)?,
            },
        }
        .checked()
    }

    fn checked(self) -> Result<Self, Error> {
        let length = self.grid.period * self.grid.periods as u64;
        if length > Grid::DAY || (self.repeats && length < Grid::DAY) {
            return Err(Error::input(format!(
                "the plan lasts {} h, and a log is replayed a day at a time; give it 24 h at most, \
                 and exactly that with repeat = true",
                length as f64 / 3600.0
            )));
        }
        Ok(self)
    }
}

/// The roster of a plan of so many periods, if one was sought.
fn rostered(results: &Results, periods: usize) -> Result<Option<PlannedServers>, Error> {
    match results.rosters.first() {
        Some(roster) if roster.periods.len() != periods => Err(groups::no_roster()),
        roster => Ok(roster.map(|roster| PlannedServers::Roster(Staff::of_roster(roster)))),
    }
}

/// The conditions that a study is staffed for, as they were written.
pub(super) fn written_target(study: &Study) -> Vec<String> {
    (study.staffing.as_ref()).map_or(Vec::new(), |staffing| staffing.written_target())
}

fn given_servers(queue: &Queue<f64>) -> Result<u32, Error> {
    match queue.servers() {
        Servers::Finite(servers) => Ok(servers),
        Servers::Infinite => Err(Error::input(
            "it has a server for everyone, and so no staff to count or to cost",
        )),
    }
}

/// Those of named groups, of which the plan gives `given[period][group]`.
fn of_groups(
    first: &Study,
    steady: &[(usize, &Study)],
    results: &Results,
    grid: Grid,
    given: Vec<Vec<u32>>,
) -> Result<PlannedServers, Error> {
    let mut studies = steady.iter().map(|&(_, study)| study).chain([first]);
    Ok(match studies.any(seeks_servers) {
        true => PlannedServers::Roster(groups::sought(first, steady, results, grid, given)?),
        false => PlannedServers::ByGroup(given),
    })
}

/// A queue without what may change from one period to the next.
fn lasting_features(queue: &Queue<f64>) -> Queue<f64> {
    let mut queue = queue.clone();
    for group in 0..queue.groups().len() {
        queue.change_group(group, |group| group.servers = 0);
    }
    queue.set_servers(Servers::Finite(0));
    queue.with(|queue| (queue.classes, queue.capacity) = (Vec::new(), None))
}

/// The longest step that all these numbers of seconds are multiples of; 0 if all are 0.
pub(crate) fn common_step(seconds: impl Iterator<Item = u64>) -> u64 {
    seconds.fold(0, |mut step, mut rest| {
        while rest > 0 {
            (step, rest) = (rest, step % rest);
        }
        step
    })
}
