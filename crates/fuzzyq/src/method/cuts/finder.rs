//! What the extension principle gives of some quantities, however their crisp values are found.

use fuzzyq_convergence::Estimate;
use fuzzyq_fuzzy::{Level, Side, zero_level};

use crate::Error;
use crate::family::Quantity;
use crate::family::replications::Series;
use crate::results::Answer;

/// Finds cuts. It knows the measures of the quantities that it was made for, and no others.
pub(crate) trait CutFinder<'a> {
    /// Some ends of cuts, from as few evaluations as they can share.
    fn ends(&mut self, ends: &[End<'a>]) -> Result<Vec<Located>, Error>;

    /// One end of one cut.
    fn end(&mut self, quantity: Quantity<'a>, level: Level, side: Side) -> Result<Located, Error> {
        Ok(self.ends(&[(quantity, level, side)])?.swap_remove(0))
    }

    /// The possibility that a quantity is negative, for the lower side, or is not, for the upper.
    fn possibility(&mut self, quantity: Quantity<'a>, side: Side) -> Result<f64, Error>;

    /// For each quantity its cuts and expected value, unless it was never observed.
    fn answers(&mut self, levels: usize) -> Result<Vec<Option<Answer>>, Error>;

    /// For each quantity, ∫(upper - lower) dα.
    fn widths(&mut self) -> Result<Vec<Width>, Error>;

    /// The reasons to distrust the values found so far.
    fn doubts(&self) -> Vec<String>;

    /// The quantities whose search for extremes reached its limit of work.
    fn unfinished(&self) -> Vec<Quantity<'a>>;

    /// Roughly what its work has cost, by a count of operations.
    fn seconds_spent(&self) -> f64;

    /// Its doubts and its unfinished searches, in words.
    fn warnings(&self) -> Vec<String> {
        let unfinished =
            (!self.unfinished().is_empty()).then(|| may_be_too_narrow("some measures"));
        self.doubts().into_iter().chain(unfinished).collect()
    }
}

pub(crate) fn may_be_too_narrow(measures: &str) -> String {
    format!(
        "The search for the extremes of {measures} reached its limit of work, so those cuts may be too narrow. Fewer fuzzy inputs would help, such as one parameter that scales every rate."
    )
}

/// The highest level at which one `end` of the cuts is on its own side of zero, or else 0.
pub(crate) fn level_of_sign_change(
    side: Side,
    tolerance: f64,
    mut end: impl FnMut(Level) -> Result<f64, Error>,
) -> Result<f64, Error> {
    // What was never observed counts as negative.
    let rising = |level| Ok(side.sign() * end(level)?.max(f64::NEG_INFINITY));
    zero_level(tolerance, rising).map(|level| level.unwrap_or(0.0))
}

/// The area under a membership function.
pub(crate) enum Width {
    Exact(f64),
    /// With a bound on its bias.
    Simulated(Series, f64),
}

/// One end of one cut of a quantity.
pub(crate) type End<'a> = (Quantity<'a>, Level, Side);

/// The value at an end, and the inputs that give it.
pub(crate) type Located = (Estimate, Vec<f64>);

/// Whether values that the trends say must rise do not, beyond all noise and rounding.
pub(crate) fn clearly_falls(values: impl IntoIterator<Item = Estimate>) -> bool {
    /// The half-widths by which each may be out, which is five standard errors.
    const NOISE: f64 = 2.5;
    /// What a solver may leave out: a share of a value, and a least probability.
    const LEFT_OUT: (f64, f64) = (1e-6, 1e-12);

    let mut floor = f64::NEG_INFINITY;
    values.into_iter().any(|Estimate { value, half_width }| {
        let slack = NOISE * half_width + LEFT_OUT.0 * value.abs().min(f64::MAX) + LEFT_OUT.1;
        floor = floor.max(value - slack);
        value + slack < floor
    })
}

/// An integral that diverges both ways has no value, and is reported like any other that diverges.
pub(crate) fn divergent_as_infinite(integral: f64) -> f64 {
    if integral.is_nan() {
        f64::INFINITY
    } else {
        integral
    }
}
