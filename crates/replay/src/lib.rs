//! Past days run through a plan: a trace-driven simulation of one queue.
//!
//! `plan` takes the queue and the servers of each period from results, `classes` matches the log's
//! to the plan's, and `customers` takes arrivals from a log and draws what it cannot show. A `trial` has the event engine serve them,
//! `target` judges what happened, and `erlang_c` staffs the rival that gets the same customers.
//! `output` tells of both.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod classes;
mod customers;
mod erlang_c;
mod error;
mod fitted;
mod output;
mod plan;
mod target;
mod trial;

pub use error::Error;
use fuzzyq_fit::{LogFile, LogOptions};
use fuzzyq_study::Grid;
use jiff::civil::Date;
pub use plan::PlanSource;

use plan::Plan;
use target::Criterion;
use trial::Trial;

/// How to read a log, and how to judge its replay.
#[derive(Debug, Clone)]
pub struct Options {
    /// The conditions to judge by. With none, they are the plan's.
    pub target: Vec<String>,
    /// For what the log cannot show, such as the patience of those who were served.
    pub seed: u64,
    /// How to read the log.
    pub log: LogOptions,
}

impl Options {
    /// The seed of a user who gives none.
    pub const DEFAULT_SEED: u64 = 1;
}

/// How a plan, and Erlang C beside it, fared on the days of a log.
#[derive(Debug)]
pub struct Replay {
    seed: u64,
    grid: Grid,
    target: Vec<Criterion>,
    /// The plan's names, if the log tells its classes apart.
    classes: Vec<String>,
    /// The names of the plan's groups of servers.
    groups: Vec<String>,
    days: Vec<ReplayedDay>,
    plan: Trial,
    erlang_c: Option<Trial>,
    /// Whether the days are those behind the plan.
    provenance: String,
    notes: Vec<String>,
}

#[derive(Debug)]
struct ReplayedDay {
    date: Option<Date>,
    /// `None` if the plan does not tell.
    was_fitted: Option<bool>,
}

/// Runs a log through the plan in `source`. Cancelling the log stops the replay too.
///
/// # Errors
///
/// If the plan is not the servers of one queue over one day, its target is not one that a replay measures,
/// its classes are not the log's, or the log cannot be read or has nobody in the plan's hours.
pub fn replay(source: &PlanSource, log: &LogFile, options: &Options) -> Result<Replay, Error> {
    let mut plan_notes = Vec::new();
    let plan =
        Plan::read(&source.results, &mut plan_notes).map_err(|error| error.about(&source.name))?;
    classes::check_flag(&plan, &options.log).map_err(|error| error.about(&source.name))?;
    let mut history = fuzzyq_fit::history(log, &options.log)?;
    let mut notes = std::mem::take(&mut history.notes);
    classes::align(&mut history, &plan, &mut notes).map_err(|error| error.about(&source.name))?;
    let target = target::choose(&options.target, &plan, &mut notes)?;
    let days = customers::by_day(&history, &plan, options.seed, &mut notes)?;
    log.check_cancelled()?;
    notes.append(&mut plan_notes);
    let trial = |staff| Trial::run(&plan, staff, &days, options.seed);
    let planned = trial(plan.staff.clone()).map_err(|why| Error::input(why).about(&source.name))?;
    log.check_cancelled()?;
    let rival = erlang_c::staff(&plan, &target, &history, &days).and_then(trial);
    let rival = rival.map_err(|why| notes.push(erlang_c::note_of_absence(&why)));
    let fitted = fitted::Dates::of(source);
    let dates: Vec<_> = days.iter().map(|day| day.date).collect();
    let replayed = |&date: &Option<Date>| ReplayedDay {
        date,
        was_fitted: fitted.contains(date),
    };
    Ok(Replay {
        seed: options.seed,
        grid: plan.grid,
        target,
        classes: history
            .classes
            .into_iter()
            .map(|class| class.name)
            .collect(),
        groups: plan.groups.clone(),
        days: dates.iter().map(replayed).collect(),
        plan: planned,
        erlang_c: rival.ok(),
        provenance: fitted.sentence(&dates),
        notes,
    })
}

impl Replay {
    /// What was guessed, drawn or left out, one sentence or two each.
    pub fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }

    /// The verdict and its tables for the terminal, ending in a line end.
    pub fn summary(&self) -> String {
        output::summary(self)
    }

    /// Every figure as one line of JSON, without a line end.
    pub fn json(&self) -> String {
        output::json(self).to_string()
    }

    /// The name and contents of `replay.json` and `replay.csv`, and where there are classes or groups,
    /// of `classes.csv` and `groups.csv`.
    pub fn files(&self) -> Vec<(String, String)> {
        let mut files = vec![
            ("replay.json".into(), self.json() + "\n"),
            ("replay.csv".into(), output::csv(self)),
        ];
        if !self.classes.is_empty() {
            files.push(("classes.csv".into(), output::classes_csv(self)));
        }
        if !self.groups.is_empty() {
            files.push(("groups.csv".into(), output::groups_csv(self)));
        }
        files
    }
}
