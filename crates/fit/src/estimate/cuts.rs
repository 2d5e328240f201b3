//! Fuzzy numbers made by stacking intervals: the cut at α is an interval at level 1 − α.

use std::array;

/// α from 0 to 1, in tenths.
const LEVELS: usize = 11;
/// A 100% interval has no ends, so the cut at 0 leaves this much in each tail.
const LEAST_TAIL: f64 = 0.005;

/// The lower and upper ends at α = 0, 0.1, ... 1.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cuts([(f64, f64); LEVELS]);

impl Cuts {
    pub(crate) fn crisp(value: f64) -> Self {
        Self([(value, value); LEVELS])
    }

    /// The central intervals of the distribution with this `quantile` function.
    pub(super) fn stacked(quantile: impl Fn(f64) -> f64) -> Self {
        let mut cuts = array::from_fn(|level| {
            let tail = (alpha(level) / 2.0).max(LEAST_TAIL);
            (quantile(tail), quantile(1.0 - tail))
        });
        // Rounding in the quantile functions must not break the nesting.
        for level in (0..LEVELS - 1).rev() {
            let ((lower, upper), inner) = (cuts[level], cuts[level + 1]);
            cuts[level] = (lower.min(inner.0), upper.max(inner.1));
        }
        Self(cuts)
    }

    pub(crate) fn map(&self, increasing: impl Fn(f64) -> f64) -> Self {
        Self(
            self.0
                .map(|(lower, upper)| (increasing(lower), increasing(upper))),
        )
    }

    /// The log of how far past the core a credibility of 0.9 plans.
    pub(super) fn log_margin(&self) -> f64 {
        (self.eight_in_ten().1 / self.typical()).ln().max(0.0)
    }

    /// With every end's log distance from the core multiplied by `share`.
    pub(crate) fn narrowed(&self, share: f64) -> Self {
        let core = self.typical();
        self.map(|end| core * (end / core).powf(share))
    }

    /// Alpha, lower end and upper end, from the support up.
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (f64, f64, f64)> {
        (0..LEVELS).map(|level| (alpha(level), self.0[level].0, self.0[level].1))
    }

    /// The middle of the core.
    pub(crate) fn typical(&self) -> f64 {
        let (lower, upper) = self.0[LEVELS - 1];
        lower.midpoint(upper)
    }

    /// The cut at 0.2, whose upper end is what a credibility of 0.9 plans for.
    pub(crate) fn eight_in_ten(&self) -> (f64, f64) {
        self.0[2]
    }
}

fn alpha(level: usize) -> f64 {
    level as f64 / (LEVELS - 1) as f64
}
