//! One staffing, and what the event engine makes of a log's days under it.

use fuzzyq_simulation::{LoggedDay, Trace, TracedPeriod};

use crate::customers::Day;
use crate::plan::{Plan, Staff};

#[derive(Debug)]
pub(crate) struct Trial {
    pub(crate) staff: Staff,
    /// What happened on each day in each period.
    pub(crate) days: Vec<Vec<TracedPeriod>>,
}

impl Trial {
    /// A day starts afresh, unless the plan repeats and the log has the day before.
    ///
    /// # Errors
    /// Why the plan's queue cannot be run with this staff.
    pub(crate) fn run(plan: &Plan, staff: Staff, days: &[Day], seed: u64) -> Result<Self, String> {
        let trace = Trace {
            queues: &plan.staffed(&staff)?,
            period: plan.grid.period as f64,
            repeats: plan.repeats,
            seed,
        };
        let mut traced = Vec::new();
        for run in days.chunk_by(|a, b| plan.repeats && a.number + 1 == b.number) {
            let logged: Vec<&LoggedDay> = run.iter().map(|day| &day.logged).collect();
            let served = trace.serve(&logged, traced.len() as u32);
            traced.extend(served.map_err(|error| error.to_string())?);
        }
        Ok(Self {
            staff,
            days: traced,
        })
    }

    /// One period, on every day.
    pub(crate) fn period(&self, period: usize) -> impl Iterator<Item = &TracedPeriod> {
        self.days.iter().map(move |day| &day[period])
    }
}
