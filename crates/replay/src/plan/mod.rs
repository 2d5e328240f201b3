//! What a replay takes from results: the queue and the servers of each period, their cost and their target.

mod groups;
mod periods;
mod source;
mod staff;

use fuzzyq::results::Results;
use fuzzyq_queue::{Class, Discipline, Duration, Feature, Part, Queue, Scale, Servers};
use fuzzyq_scenario::{Cases, Document};
use fuzzyq_study::{Grid, Refusal, Study};
use fuzzyq_text::TimeUnit;

use crate::Error;
pub(crate) use periods::common_step;
use periods::{Periods, PlannedServers, written_target};
pub use source::PlanSource;
use staff::Hiring;
pub(crate) use staff::Staff;

pub(crate) struct Plan {
    pub(crate) time_unit: TimeUnit,
    pub(crate) grid: Grid,
    /// Whether one day runs into the next.
    pub(crate) repeats: bool,
    /// Empty if there is one kind of customer.
    pub(crate) classes: Vec<String>,
    /// Empty if all servers are alike, with chats or without.
    pub(crate) groups: Vec<String>,
    pub(crate) staff: Staff,
    pub(crate) hiring: Hiring,
    /// Empty if the servers were given.
    pub(crate) target: Vec<String>,
    /// The customers there at the start.
    pub(crate) present: usize,
    /// The likeliest queue in each period, in seconds. Servers on shifts need none.
    queues: Option<Vec<Queue<f64>>>,
    /// Whether a room with just a place for each server follows the servers, as in staffing a steady queue.
    keeps_loss_systems: bool,
}

impl Plan {
    pub(crate) fn read(results: &Results, notes: &mut Vec<String>) -> Result<Self, Error> {
        if !results.grades.is_empty() {
            return Err(Error::input(format!(
                "the numbers have parts ({}), and each part makes a plan; write one part as the numbers, and replay that",
                results.grades.join(", ")
            )));
        }
        let studies = studies(results)?;
        let first = &studies[0];
        studies.iter().try_for_each(check_arrivals)?;
        let time_unit = time_unit(results)?;
        let Periods {
            grid,
            repeats,
            queues,
            servers,
        } = match first.system.grid {
            Some(_) if studies.len() > 1 => {
                return Err(Error::input(
                    "the sweep makes several plans; replay one at a time",
                ));
            }
            Some(grid) => Periods::of_day(first, grid, results)?,
            None => Periods::of_steady_cases(&studies, results)?,
        };
        let hiring = Hiring::of(first, grid, time_unit.seconds());
        let staff = match servers {
            PlannedServers::Roster(staff) => Some(staff),
            PlannedServers::ByPeriod(servers) => hiring.staff(&servers),
            PlannedServers::ByGroup(groups) => hiring.staff_groups(groups),
        };
        let staff = (staff.filter(|staff| staff.servers.iter().any(|&servers| servers > 0)))
            .ok_or_else(|| Error::input("the plan has no servers in any period"))?;
        let in_seconds = |queue: &Queue<f64>| in_seconds(queue, time_unit.seconds());
        let plan = Self {
            time_unit,
            grid,
            repeats,
            classes: first.system.classes.concat(),
            groups: groups::names(first).to_vec(),
            staff,
            hiring,
            target: written_target(first),
            present: first.system.day().map_or(0, |day| day.present as usize),
            queues: queues.map(|queues| queues.iter().map(in_seconds).collect()),
            keeps_loss_systems: first.system.grid.is_none(),
        };
        notes.extend(plan.notes().chain(groups::note_of_cost(first)));
        Ok(plan)
    }

    /// What a replay makes of the features that a log cannot show.
    fn notes(&self) -> impl Iterator<Item = String> {
        let has = |feature| self.queues.iter().flatten().any(|queue| queue.has(feature));
        let drawn = [
            (Feature::Balking, "`balking`"),
            (Feature::Retrial, "`retrial`"),
            (Feature::Vacation, "`vacation`"),
            (Feature::Breakdown, "`breakdown`"),
        ];
        let drawn = drawn.into_iter().filter(|&(feature, _)| has(feature));
        let mut keys: Vec<&str> = drawn.map(|(_, key)| key).collect();
        let is_random =
            (self.queues.iter().flatten()).any(|queue| queue.discipline == Discipline::Random);
        keys.extend(is_random.then_some("`discipline`"));
        let of_draws = (!keys.is_empty()).then(|| {
            format!(
                "Drawn as the plan has it, at its likeliest (see --seed): {}.",
                keys.join(", ")
            )
        });
        let of_batches = has(Feature::Batches).then(|| {
            "The plan's `batch` is not used: each arrival in the log is one customer.".to_owned()
        });
        let groups = || self.queues.iter().flatten().flat_map(Queue::groups);
        let has_speeds = groups()
            .flat_map(|group| &group.skills)
            .any(|skill| skill.speed != 1.0);
        let has_slowdowns = groups()
            .flat_map(|group| &group.slowdowns)
            .any(|&by| by != 1.0);
        let of_features = [
            (
                has(Feature::Redial),
                "The plan's `redial` is not used: those who came back are already arrivals in the log, \
                 and nobody lost in the replay comes again.",
            ),
            (
                has_speeds,
                "Each service time in the log is taken as work at a speed of 1, whoever did it, and is \
                 divided by the likeliest `speed` of the group that does it here.",
            ),
            (
                has_slowdowns,
                "Each service time in the log is taken as that of a chat held alone, and is stretched as \
                 `concurrency` says. If the log's chats overlapped, that slows them twice.",
            ),
        ];
        let of_features = (of_features.into_iter())
            .filter(|&(applies, _)| applies)
            .map(|(_, note)| note.to_owned());
        of_batches.into_iter().chain(of_draws).chain(of_features)
    }

    /// Whether it has groups of servers, or chats.
    pub(crate) fn has_groups(&self) -> bool {
        (self.queues.iter().flatten()).any(|queue| !queue.groups().is_empty())
    }

    /// The likeliest mean of a class's duration in each period, in seconds, if it has that duration.
    pub(crate) fn means(
        &self,
        class: usize,
        of: impl Fn(&Class<f64>) -> Option<Duration<f64>>,
    ) -> Option<Vec<f64>> {
        let mean =
            |queue: &Queue<f64>| of(&queue.classes[class]).map_or(f64::INFINITY, |d| d.mean());
        let means: Vec<f64> = self.queues.as_ref()?.iter().map(mean).collect();
        means.iter().any(|mean| mean.is_finite()).then_some(means)
    }

    /// The queue in each period, with this staff.
    ///
    /// # Errors
    /// Why the plan's queue cannot have them.
    pub(crate) fn staffed(&self, staff: &Staff) -> Result<Vec<Queue<f64>>, &'static str> {
        let servers = &staff.servers;
        let staffed = |(period, &servers): (usize, &u32)| {
            let mut queue =
                (self.queues.as_ref()).map_or(Queue::new(Vec::new()), |all| all[period].clone());
            if self.keeps_loss_systems && queue.is_loss_system() {
                queue.capacity = Some(servers);
            }
            for (group, &servers) in staff.groups.get(period).into_iter().flatten().enumerate() {
                queue.change_group(group, |group| group.servers = servers);
            }
            queue.with_servers(Servers::Finite(servers))
        };
        let queues: Vec<Queue<f64>> = servers.iter().enumerate().map(staffed).collect();
        if queues[0].has(Feature::Sharing) && servers.iter().any(|&count| count != servers[0]) {
            return Err(
                "with `discipline = \"shared\"`, the servers cannot change from one period to the next",
            );
        }
        Ok(queues)
    }
}

/// The cases of the scenario that the results came from; at least one.
fn studies(results: &Results) -> Result<Vec<Study>, Error> {
    let read = || -> Result<Vec<Study>, Refusal> {
        let document = Document::from_json(&results.name, &results.scenario.to_string())?;
        let cases = Cases::new(&document, &|file| {
            Err(Refusal::new(format!("the results lack the rows of {file}")))
        })?;
        let mut studies = Vec::new();
        for case in 0..cases.count() {
            let mut reading = cases.read(case)?;
            // A plan's people are hired as its first study says.
            if reading.shifts.is_some() {
                reading.drafts[0].study.rostering = reading.shifts;
            }
            studies.extend(reading.drafts.into_iter().map(|draft| draft.study));
        }
        Ok(studies)
    };
    read().map_err(|refusal| fuzzyq::Error::new(fuzzyq::ErrorKind::Input, refusal.cause()).into())
}

fn time_unit(results: &Results) -> Result<TimeUnit, Error> {
    (results.time_unit.as_deref())
        .and_then(|unit| TimeUnit::named(unit.trim()))
        .ok_or_else(|| {
            Error::input("a plan needs a `time_unit`, to set it against the log's clock")
        })
}

fn seeks_servers(study: &Study) -> bool {
    study.staffing.is_some() || study.rostering.is_some()
}

/// Refuses a study whose customers cannot be those of a log. The engine has every other feature.
fn check_arrivals(study: &Study) -> Result<(), Error> {
    let Some(model) = &study.system.model else {
        return Ok(());
    };
    let queue = &model.stations[0];
    let (key, why) = if model.network().is_some() {
        ("station", "a log shows the service at one queue only")
    } else if queue.has(Feature::Population) {
        ("population", "a log's customers come whoever is present")
    } else if queue.lines > 1 {
        (
            "lines",
            "a log does not tell which line each customer joined",
        )
    } else {
        return Ok(());
    };
    Err(Error::input(format!(
        "a replay cannot honour `{key}`: {why}"
    )))
}

/// The same queue with its times in seconds, of which its unit has so many.
fn in_seconds(queue: &Queue<f64>, unit: f64) -> Queue<f64> {
    use Part::*;
    let mut scaled = queue.map(|input, &value| match input.part {
        Batch(_) | Balking(_) | RedialChance(_) | Speed(_) | Slowdown(_) => value,
        Arrival(_) | Service(_) | Patience(_) | Retrial | Vacation | Uptime | Repair
        | RedialAfter(_) => match input.scale {
            Scale::Mean => value * unit,
            Scale::Rate => value / unit,
        },
    });
    for group in 0..scaled.groups().len() {
        scaled.change_group(group, |group| {
            group
                .skills
                .iter_mut()
                .for_each(|skill| skill.after *= unit)
        });
    }
    scaled
}
