//! Zadeh's extension principle: a function of fuzzy numbers is a fuzzy number, whose cut is the
//! function's range over the box of the inputs' cuts.

use crate::objective::erased;
use crate::quadrature::integrate;
use crate::search::{Axis, least};
use crate::tracking::Tracker;
use crate::{FuzzyNumber, Interval, Level, breakpoints};

/// What is known of how a function moves as one input grows and the others stay.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trend {
    /// It never falls.
    Rising,
    /// It never rises.
    Falling,
    /// It does not turn round, but its direction may depend on the other inputs.
    Monotone,
    /// Nothing is known, so the whole cut is searched.
    Unknown,
}

impl Trend {
    /// The trend of the function's negative.
    #[must_use]
    pub fn reversed(self) -> Self {
        match self {
            Self::Rising => Self::Falling,
            Self::Falling => Self::Rising,
            other => other,
        }
    }

    /// The trend of a function that rises with two others, which have these trends.
    #[must_use]
    pub fn with(self, other: Self) -> Self {
        if self == other && self != Self::Monotone {
            self
        } else {
            Self::Unknown
        }
    }

    /// The trend of this function of another, whose own trend is `inner`.
    #[must_use]
    pub fn of(self, inner: Self) -> Self {
        match inner {
            Self::Rising => self,
            Self::Falling => self.reversed(),
            Self::Monotone if self != Self::Unknown => Self::Monotone,
            Self::Monotone | Self::Unknown => Self::Unknown,
        }
    }
}

/// An end of a cut.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The least value.
    Lower,
    /// The greatest value.
    Upper,
}

impl Side {
    /// The other end.
    #[must_use]
    pub fn opposite(self) -> Self {
        match self {
            Self::Lower => Self::Upper,
            Self::Upper => Self::Lower,
        }
    }

    /// The factor that turns the search for this end into a search for a least value.
    pub fn sign(self) -> f64 {
        match self {
            Self::Lower => 1.0,
            Self::Upper => -1.0,
        }
    }
}

/// A function applied to fuzzy inputs. The function may give an infinity, but never NaN; its
/// first error ends the computation and is returned.
///
/// ```
/// use fuzzyq_fuzzy::{Extension, FuzzyNumber};
///
/// let x = [FuzzyNumber::from_corners(&[0.0, 0.5, 1.0]).unwrap()];
/// let mut parabola = Extension::new(&x, |x: &[f64]| Ok::<_, ()>(x[0] * (1.0 - x[0])));
/// // The peak lies inside every cut; the corners alone would give 0.
/// assert_eq!(parabola.cuts(&[0.0])?[0].upper, 0.25);
/// # Ok::<(), ()>(())
/// ```
pub struct Extension<'a, F> {
    inputs: &'a [FuzzyNumber],
    trends: Vec<Trend>,
    function: F,
    axes: Vec<Axis>,
    point: Vec<f64>,
    /// How the lower and the upper end are searched for.
    searches: [Search; 2],
}

enum Search {
    /// Each cut on its own.
    Full,
    /// By tracking, once a cut needs a search.
    ToTrack,
    Tracked(Tracker),
}

impl<'a, E, F: FnMut(&[f64]) -> Result<f64, E>> Extension<'a, F> {
    /// Extends a function of which nothing is known.
    pub fn new(inputs: &'a [FuzzyNumber], function: F) -> Self {
        Self::with_trends(inputs, vec![Trend::Unknown; inputs.len()], function)
    }

    /// Extends a function with one known trend for each input, which spares the search.
    pub fn with_trends(inputs: &'a [FuzzyNumber], trends: Vec<Trend>, function: F) -> Self {
        Self {
            inputs,
            trends,
            function,
            axes: Vec::new(),
            point: Vec::new(),
            searches: [Search::Full, Search::Full],
        }
    }

    /// Surveys a few cuts in full, and follows their extremes through the rest. That is far cheaper
    /// where many cuts are wanted, but could miss an extreme that only a few of them have.
    #[must_use]
    pub fn tracking(mut self) -> Self {
        let mut axes = self.inputs.iter().zip(&self.trends);
        // The extremes over a discrete input leap from value to value.
        if !axes.any(|(input, &trend)| input.is_discrete() && trend == Trend::Unknown) {
            self.searches = [Search::ToTrack, Search::ToTrack];
        }
        self
    }

    /// One end of the cut at `level`.
    ///
    /// # Errors
    /// The function's.
    pub fn end(&mut self, level: Level, side: Side) -> Result<f64, E> {
        if !self.trends.contains(&Trend::Unknown) {
            return self.search(level, side, |_, _| {});
        }
        let (inputs, trends, function) = (self.inputs, &self.trends, &mut self.function);
        let axes_at = |level| {
            let axis = |(input, &trend)| Axis::new(input, level, trend, side);
            inputs.iter().zip(trends).map(axis).collect::<Vec<_>>()
        };
        let mut signed = |point: &[f64]| Ok(side.sign() * function(point)?);
        let search = &mut self.searches[side as usize];
        if let Search::ToTrack = search {
            let tracker = erased(&mut signed, |signed| {
                Tracker::new(&|alpha| axes_at(Level::At(alpha)), signed)
            })?;
            *search = tracker.map_or(Search::Full, Search::Tracked);
        }
        match search {
            Search::Tracked(tracker) => {
                let least = erased(signed, |signed| {
                    tracker.least(level.alpha(), &axes_at(level), signed)
                })?;
                Ok(side.sign() * least)
            }
            Search::Full | Search::ToTrack => self.search(level, side, |_, _| {}),
        }
    }

    /// One end of the cut at `level`, and the inputs that give it.
    ///
    /// # Errors
    /// The function's.
    pub fn locate(&mut self, level: Level, side: Side) -> Result<(f64, Vec<f64>), E> {
        let (mut best, mut place) = (f64::INFINITY, Vec::new());
        let end = self.search(level, side, |point, signed| {
            if signed < best || place.is_empty() {
                (best, place) = (signed, point.to_vec());
            }
        })?;
        Ok((end, place))
    }

    /// Shows `visit` each point tried, with a value that is less where it is more extreme.
    fn search(
        &mut self,
        level: Level,
        side: Side,
        mut visit: impl FnMut(&[f64], f64),
    ) -> Result<f64, E> {
        let axes = self.inputs.iter().zip(&self.trends);
        self.axes.clear();
        self.axes
            .extend(axes.map(|(input, &trend)| Axis::new(input, level, trend, side)));
        let signed = |point: &[f64]| {
            let signed = side.sign() * (self.function)(point)?;
            visit(point, signed);
            Ok(signed)
        };
        Ok(side.sign() * erased(signed, |signed| least(&self.axes, &mut self.point, signed))?)
    }

    /// The cuts at rising `levels`. Each contains the next.
    ///
    /// # Errors
    /// The function's.
    pub fn cuts(&mut self, levels: &[f64]) -> Result<Vec<Interval>, E> {
        let (mut lower, mut upper) = (f64::INFINITY, f64::NEG_INFINITY);
        let mut cuts = Vec::with_capacity(levels.len());
        for &alpha in levels.iter().rev() {
            lower = lower.min(self.end(Level::At(alpha), Side::Lower)?);
            upper = upper.max(self.end(Level::At(alpha), Side::Upper)?);
            cuts.push(Interval { lower, upper });
        }
        cuts.reverse();
        Ok(cuts)
    }

    /// The credibility expected value ½∫(lower + upper) dα, infinite when the integral diverges.
    /// It is NaN, having no meaning, when both ends diverge in opposite directions.
    ///
    /// # Errors
    /// The function's.
    pub fn expected_value(&mut self) -> Result<f64, E> {
        if self.inputs.iter().all(FuzzyNumber::is_crisp) {
            return self.end(Level::At(1.0), Side::Lower);
        }
        let [lower, upper] = self.integrals()?;
        Ok(0.5 * (lower + upper))
    }

    /// The integrals over α of the lower and of the upper end.
    ///
    /// # Errors
    /// The function's.
    pub fn integrals(&mut self) -> Result<[f64; 2], E> {
        let pieces = breakpoints(self.inputs);
        Ok([
            integrate(&pieces, |level| self.end(level, Side::Lower))?,
            integrate(&pieces, |level| self.end(level, Side::Upper))?,
        ])
    }
}
