//! From a scenario to its results.

use std::mem::take;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fuzzyq_cost::budget;
use fuzzyq_study::Study;

use crate::method::{self, CaseBundle, Findings};
use crate::plan::Plan;
use crate::results::{FORMAT, Results, Warning};
use crate::scenario::Scenario;
use crate::workers::{Executor, NEVER_CANCELLED, Progress, Workers, in_parallel, on_threads};
use crate::{Error, VERSION, forecast};

/// Runs a scenario on every core.
///
/// # Errors
/// When the scenario is wrong. An overloaded queue is a result, not an error.
pub fn run(scenario: &Scenario) -> Result<Results, Error> {
    Runner::new().run(scenario)
}

/// A way of running scenarios. No setting here changes the results.
///
/// ```
/// let scenario = fuzzyq::Scenario::from_toml("desk", "
///     queue = { arrival = { rate = 1 }, service = { rate = 2 } }
///     simulation = { customers = 1000 }
/// ")?;
/// let report = |done: u64, known: u64| eprintln!("{done} of {known} units");
/// let results = fuzzyq::Runner::new().threads(1).on_progress(&report).run(&scenario)?;
/// assert_eq!(results, fuzzyq::run(&scenario)?);
/// # Ok::<(), fuzzyq::Error>(())
/// ```
#[derive(Default, Clone, Copy)]
#[must_use]
pub struct Runner<'a> {
    threads: Option<usize>,
    report: Option<&'a (dyn Fn(u64, u64) + Sync)>,
    time_left: Option<&'a (dyn Fn(Duration) + Sync)>,
    cancelled: Option<&'a AtomicBool>,
    executor: Option<&'a dyn Executor>,
}

impl<'a> Runner<'a> {
    /// Runs here, on every core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this many threads.
    pub fn threads(self, count: usize) -> Self {
        Self {
            threads: Some(count),
            ..self
        }
    }

    /// Calls `report` with the units of work done and the units known so far. More may follow.
    pub fn on_progress(self, report: &'a (dyn Fn(u64, u64) + Sync)) -> Self {
        Self {
            report: Some(report),
            ..self
        }
    }

    /// Calls `report` with an estimate of the time left, at the start and whenever it is revised.
    pub fn on_time_left(self, report: &'a (dyn Fn(Duration) + Sync)) -> Self {
        Self {
            time_left: Some(report),
            ..self
        }
    }

    /// Stops soon after `flag` is set, with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Self {
            cancelled: Some(flag),
            ..self
        }
    }

    /// Hands the units of work to `executor`.
    pub fn executor(self, executor: &'a dyn Executor) -> Self {
        Self {
            executor: Some(executor),
            ..self
        }
    }

    /// Runs a scenario.
    ///
    /// # Errors
    /// When the scenario is wrong, the run is cancelled, or the executor fails.
    pub fn run(&self, scenario: &Scenario) -> Result<Results, Error> {
        on_threads(self.threads, || self.run_here(scenario))
    }

    fn run_here(&self, scenario: &Scenario) -> Result<Results, Error> {
        let mut plan = scenario.plan()?;
        let needs_forecast = self.time_left.is_some() || plan.studies.len() > 1;
        let seconds = if needs_forecast {
            forecast::seconds(&plan.studies)?
        } else {
            0.0
        };
        let progress = Progress::start(self.report, self.time_left, seconds);
        let workers = Workers {
            executor: self.executor,
            progress: Some(&progress),
            cancelled: self.cancelled.unwrap_or(&NEVER_CANCELLED),
        };

        let seed = plan.studies[0].seed;

        let mut findings = match plan.studies.as_slice() {
            [only] => method::investigate(only, workers)?,
            _ => workers
                .map(bundle(take(&mut plan.studies), seconds))?
                .into_iter()
                .collect::<Findings>(),
        };
        let covers = in_parallel(take(&mut plan.covers), |cover| {
            workers.check_cancelled()?;
            Ok(method::cover_steady_periods(
                cover.rostering(&findings.servers).as_ref(),
                &cover.case,
            ))
        })?;
        findings = std::iter::once(findings).chain(covers).collect();
        Ok(document(scenario, plan, seed, findings))
    }
}

impl Scenario {
    /// Its results without any answer, for a replay of servers that it gives. It is no part of the stable API.
    ///
    /// # Errors
    /// The first thing wrong with the scenario.
    #[doc(hidden)]
    pub fn outline(&self) -> Result<Results, Error> {
        let plan = self.plan()?;
        let seed = plan.studies[0].seed;
        Ok(document(self, plan, seed, Findings::default()))
    }
}

fn document(scenario: &Scenario, plan: Plan, seed: u64, findings: Findings) -> Results {
    let of_reading = plan.warnings.into_iter().map(|message| Warning {
        case: Default::default(),
        message,
    });
    Results {
        format: FORMAT,
        version: VERSION.to_owned(),
        name: scenario.name().to_owned(),
        title: plan.title,
        seed,
        time_unit: plan.time_unit,
        model: plan.model,
        grades: plan.grades,
        scenario: plan.resolved,
        answers: findings.answers,
        staffing: findings.staffing,
        networks: findings.networks,
        routings: findings.routings,
        allocations: findings.allocations,
        days: findings.days,
        rosters: findings.rosters,
        references: plan.references,
        warnings: of_reading.chain(findings.warnings).collect(),
    }
}

/// Quick cases go in bundles, since each would take longer to hand out than to do.
fn bundle(studies: Vec<Study>, seconds: f64) -> Vec<CaseBundle> {
    let size = ((budget::BUNDLE * studies.len() as f64 / seconds) as usize)
        .clamp(1, studies.len().div_ceil(256));
    let mut studies = studies.into_iter();
    let next =
        || Some(studies.by_ref().take(size).collect::<Vec<_>>()).filter(|cases| !cases.is_empty());
    std::iter::from_fn(next).map(CaseBundle).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::Family;

    #[test]
    fn once_a_trend_is_refuted_a_search_gives_the_answers_and_a_warning_says_so() {
        let text =
            "measures = ['W']\nqueue = { arrival.rate = [1, 2, 3], service.rate = [4, 5, 6] }";
        let study = &Scenario::from_toml("test", text)
            .unwrap()
            .plan()
            .unwrap()
            .studies[0];
        let family = Family::new(&study.system).unwrap();
        family.refute();
        let searched = family.if_refuted().unwrap();
        assert_eq!(searched.searched_inputs((&study.questions[0]).into()), 2);

        let findings = method::checked(study, &family, Workers::here()).unwrap();
        let widest = findings.answers[0].cuts[0];
        assert_eq!([widest.lower, widest.upper], [0.2, 1.0]);
        assert!(findings.warnings[0].message.contains("taken as proven"));
    }
}
