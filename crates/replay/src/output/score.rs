//! How days and periods fared against the target.

use fuzzyq_simulation::TracedPeriod;

use crate::Replay;
use crate::trial::Trial;

/// How some periods fared together.
pub(super) struct Score {
    pub(super) arrivals: usize,
    /// One for each condition, with times in seconds. Empty if nobody came, and NaN where nobody was let in.
    pub(super) values: Vec<f64>,
    /// `None` if nobody came.
    pub(super) met: Option<bool>,
}

/// How often the target was met, of the times when anybody came.
#[derive(Clone, Copy)]
pub(super) struct Count {
    pub(super) met: usize,
    pub(super) judged: usize,
}

impl Count {
    pub(super) fn of(scores: impl Iterator<Item = Score>) -> Self {
        let verdicts: Vec<bool> = scores.filter_map(|score| score.met).collect();
        Self {
            met: verdicts.iter().filter(|&&met| met).count(),
            judged: verdicts.len(),
        }
    }
}

impl Replay {
    /// The plan, and then any rival, each with its key in documents.
    pub(super) fn trials(&self) -> impl Iterator<Item = (&'static str, &Trial)> {
        let rival = self.erlang_c.iter().map(|trial| ("erlang_c", trial));
        [("plan", &self.plan)].into_iter().chain(rival)
    }

    pub(super) fn score<'a>(&self, periods: impl IntoIterator<Item = &'a TracedPeriod>) -> Score {
        let periods: Vec<&TracedPeriod> = periods.into_iter().collect();
        let arrivals = periods.iter().map(|period| period.arrivals(None)).sum();
        let (mut values, mut met) = (Vec::new(), true);
        for condition in self.target.iter().filter(|_| arrivals > 0) {
            let value = TracedPeriod::measure(&periods, condition.measure);
            met &= condition.holds(value);
            values.push(value);
        }
        Score {
            arrivals,
            values,
            met: (arrivals > 0).then_some(met),
        }
    }

    /// Each period on its own.
    pub(super) fn periods_met<'a>(
        &self,
        periods: impl IntoIterator<Item = &'a TracedPeriod>,
    ) -> Count {
        Count::of(periods.into_iter().map(|period| self.score([period])))
    }

    /// Each day as a whole.
    pub(super) fn days_met(&self, trial: &Trial) -> Count {
        Count::of(trial.days.iter().map(|day| self.score(day)))
    }
}
