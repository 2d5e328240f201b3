//! Zadeh's extension principle: a function of fuzzy numbers is a fuzzy number, whose cut is the
//! function's range over the box of the inputs' cuts.

use crate::objective::{Objective, Stopped, erased};
use crate::path::{ANCHORS, Path};
use crate::quadrature::{TOLERANCE, integrate_within};
use crate::search::least;
use crate::tracking::Tracker;
use crate::witness::Witnesses;
use crate::{Axis, FuzzyNumber, InputStructure, Interval, Level, Side, Trend, breakpoints, jumps};

const SIDES: [Side; 2] = [Side::Lower, Side::Upper];
/// The relative error allowed in an integral along a [`Path`]. It is looser than elsewhere, since
/// the integrand has a kink wherever an input changes its bound.
const TOLERANCE_ALONG_A_PATH: f64 = 1e-7;
/// A value refutes a trend when it is beyond the end of its cut by this share of itself, plus the
/// two errors below.
const REFUTES: f64 = 1e-6;
/// A solver's error, as a share of the greatest value seen.
const SOLVER_ERROR: f64 = 1e-9;
/// A probability so small that a solver may leave it out.
const NEGLIGIBLE_PROBABILITY: f64 = 1e-12;

/// A function applied to fuzzy inputs. The function may give an infinity, but never NaN; its
/// first error ends the computation and is returned.
///
/// ```
/// use fuzzyq_fuzzy::{Extension, FuzzyNumber};
///
/// let x = [FuzzyNumber::from_corners(&[0.0, 0.5, 1.0]).unwrap()];
/// let mut parabola = Extension::new(&x, |x: &[f64]| Ok::<_, ()>(x[0] * (1.0 - x[0])));
/// // The peak lies inside every cut; the corners alone would give 0.
/// assert_eq!(parabola.summary(&[0.0])?.cuts[0].upper, 0.25);
/// # Ok::<(), ()>(())
/// ```
pub struct Extension<'a, F> {
    inputs: &'a [FuzzyNumber],
    trends: Vec<Trend>,
    function: F,
    axes: Vec<Axis>,
    point: Vec<f64>,
    /// How the lower and the upper end are searched for.
    searches: [Search<'a>; 2],
    /// The most extreme values seen, kept only while a summary is made.
    witnesses: Option<Witnesses>,
}

enum Search<'a> {
    /// Each cut from scratch, by a lattice and a simplex.
    Full,
    /// By tracking, once a cut needs a search.
    ToTrack,
    /// From the valleys of the few cuts that were surveyed.
    Tracked(Tracker),
    /// By coordinate descent, from where the neighbouring cuts had their ends.
    Descending(Box<Path<'a>>),
}

/// A fuzzy number, by some of its cuts.
#[derive(Debug, Clone, PartialEq)]
pub struct Summary {
    /// Each cut holds the next, and every value that was seen at a point of its box.
    pub cuts: Vec<Interval>,
    /// The credibility expected value ½∫(lower + upper) dα, which lies in the support. It is infinite
    /// when the integral diverges, and NaN when the two ends diverge in opposite directions.
    pub expected_value: f64,
    /// Whether some value showed a trend to be false. The cuts may then be too narrow.
    pub refutes_a_trend: bool,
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
            witnesses: None,
        }
    }

    /// Surveys a few cuts in full, and follows their extremes through the rest. That is far cheaper
    /// where many cuts are wanted, but could miss an extreme that only a few of them have.
    #[must_use]
    pub fn tracking(mut self) -> Self {
        let mut axes = self.inputs.iter().zip(&self.trends);
        // The extremes over a discrete input leap from value to value.
        let leaps = axes.any(|(input, &trend)| input.is_discrete() && trend == Trend::Unknown);
        if self.trends.contains(&Trend::Unknown) && !leaps {
            self.searches = [Search::ToTrack, Search::ToTrack];
        }
        self
    }

    /// Searches by moving one input at a time, for as long as it `has_time`. That suits a function
    /// that is costly or has many inputs, but finds only the valleys that its starts lead to.
    #[must_use]
    pub fn descending(mut self, layout: &InputStructure, has_time: &'a dyn Fn() -> bool) -> Self {
        self.searches =
            SIDES.map(|_| Search::Descending(Path::new(layout.clone(), has_time).into()));
        self
    }

    /// Whether a descent ran out of time, so that some end found may not be the most extreme.
    pub fn was_cut_short(&self) -> bool {
        (self.searches.iter())
            .any(|search| matches!(search, Search::Descending(path) if path.was_cut_short))
    }

    /// One end of the cut at `level`.
    ///
    /// # Errors
    /// The function's.
    pub fn end(&mut self, level: Level, side: Side) -> Result<f64, E> {
        self.seek(level, side, |search, axes, axes_at, point, signed| {
            if let Search::ToTrack = search {
                *search = Tracker::new(axes_at, signed)?.map_or(Search::Full, Search::Tracked);
            }
            match search {
                Search::Tracked(tracker) => tracker.least(level.alpha(), axes, signed),
                Search::Descending(path) => {
                    Ok(path.survey(level.alpha(), axes.to_vec(), signed)?.0)
                }
                Search::Full | Search::ToTrack => least(axes, point, signed),
            }
        })
    }

    /// One end of the cut at `level`, and the inputs that give it.
    ///
    /// # Errors
    /// The function's.
    pub fn locate(&mut self, level: Level, side: Side) -> Result<(f64, Vec<f64>), E> {
        let mut best = (f64::INFINITY, Vec::new());
        let end = self.seek(level, side, |search, axes, _, point, signed| {
            if let Search::Descending(path) = search {
                best = path.survey(level.alpha(), axes.to_vec(), signed)?;
                return Ok(best.0);
            }
            least(axes, point, &mut |point| {
                let value = signed(point)?;
                if value < best.0 || best.1.is_empty() {
                    best = (value, point.to_vec());
                }
                Ok(value)
            })
        })?;
        Ok((end, best.1))
    }

    /// Runs a search for the least of the signed function, and gives that end of the cut. The
    /// search gets the axes of the cut at `level`, a function for those at any α, and scratch
    /// space.
    #[inline]
    fn seek(
        &mut self,
        level: Level,
        side: Side,
        search: impl FnOnce(
            &mut Search<'a>,
            &[Axis],
            &dyn Fn(f64) -> Vec<Axis>,
            &mut Vec<f64>,
            Objective,
        ) -> Result<f64, Stopped>,
    ) -> Result<f64, E> {
        let (inputs, trends) = (self.inputs, &self.trends);
        let axes = |level| {
            (inputs.iter().zip(trends))
                .map(move |(input, &trend)| Axis::new(input, level, trend, side))
        };
        self.axes.clear();
        self.axes.extend(axes(level));
        let (function, witnesses) = (&mut self.function, &mut self.witnesses);
        let (cut_axes, is_searched) = (&self.axes, trends.contains(&Trend::Unknown));
        let signed = |point: &[f64]| {
            let value = function(point)?;
            if let Some(witnesses) = witnesses {
                let grades = inputs
                    .iter()
                    .zip(point)
                    .map(|(input, &x)| input.membership(x));
                let alpha = match is_searched {
                    true => grades.fold(1.0, f64::min),
                    false => level.alpha(),
                };
                witnesses.note(alpha, point, value);
            }
            Ok(side.sign() * value)
        };
        let (kind, point) = (&mut self.searches[side as usize], &mut self.point);
        let axes_at = |alpha| axes(Level::At(alpha)).collect();
        Ok(side.sign()
            * erased(signed, |signed| {
                search(kind, cut_axes, &axes_at, point, signed)
            })?)
    }

    /// The cuts at rising `levels`, and the expected value. Every value seen on the way is held
    /// against the cuts of its point.
    ///
    /// # Errors
    /// The function's.
    pub fn summary(&mut self, levels: &[f64]) -> Result<Summary, E> {
        if self.inputs.iter().all(FuzzyNumber::is_crisp) {
            let value = self.end(Level::At(1.0), Side::Lower)?;
            return Ok(Summary {
                cuts: vec![Interval::point(value); levels.len()],
                expected_value: value,
                refutes_a_trend: false,
            });
        }
        self.witnesses = Some(Witnesses::new(levels, self.inputs.len()));
        self.survey_anchors()?;
        let mut ends = Vec::with_capacity(levels.len());
        for &alpha in levels {
            let level = Level::At(alpha);
            ends.push([self.end(level, Side::Lower)?, self.end(level, Side::Upper)?]);
        }
        let [lower, upper] = self.integrals()?;
        let witnesses = self.witnesses.take().expect("they were set above");

        let mut refutes_a_trend = false;
        let slack = SOLVER_ERROR * witnesses.scale() + NEGLIGIBLE_PROBABILITY;
        let is_beyond =
            |value: f64, end: f64| end - value > REFUTES * value.abs().min(end.abs()) + slack;
        for side in SIDES {
            // The most extreme value in this cut or in those inside it, and its point if that is known.
            let mut extreme: (f64, &[f64]) = (f64::INFINITY, &[]);
            for (number, (&alpha, ends)) in levels.iter().zip(&mut ends).enumerate().rev() {
                let (end, witness) = (
                    side.sign() * ends[side as usize],
                    witnesses.of(number, side),
                );
                if witness.0 <= extreme.0 {
                    extreme = witness;
                }
                if is_beyond(extreme.0, end) && !extreme.1.is_empty() {
                    let claimed = self.as_claimed(extreme.1, Level::At(alpha), side)?;
                    refutes_a_trend |= is_beyond(extreme.0, claimed);
                    extreme.0 = extreme.0.min(claimed);
                }
                if end < extreme.0 {
                    extreme = (end, &[]);
                }
                ends[side as usize] = side.sign() * extreme.0;
            }
        }
        let cuts = Vec::from_iter(ends.into_iter().map(Interval::around));
        let expected_value = match (levels.first(), 0.5 * (lower + upper)) {
            (Some(0.0), value) if !value.is_nan() => value.max(cuts[0].lower).min(cuts[0].upper),
            (_, value) => value,
        };
        Ok(Summary {
            cuts,
            expected_value,
            refutes_a_trend,
        })
    }

    /// The signed value once the inputs with a trend have moved from `point` to their ends of a cut.
    /// If the trends are true, that value is no less extreme than the one at `point`.
    fn as_claimed(&mut self, point: &[f64], level: Level, side: Side) -> Result<f64, E> {
        let axis = |((input, &trend), &x)| match trend {
            Trend::Unknown => Axis::Fixed(x),
            _ => Axis::new(input, level, trend, side),
        };
        let axes = Vec::from_iter(self.inputs.iter().zip(&self.trends).zip(point).map(axis));
        let signed = |point: &[f64]| Ok(side.sign() * (self.function)(point)?);
        erased(signed, |signed| least(&axes, &mut self.point, signed))
    }

    fn is_descending(&self) -> bool {
        matches!(self.searches[0], Search::Descending(_))
    }

    /// A descent searches first the cuts that matter most, in case it runs out of time.
    fn survey_anchors(&mut self) -> Result<(), E> {
        if self.is_descending() {
            let leaps = jumps(self.inputs).into_iter();
            let leaps = leaps.flat_map(|alpha| [Level::At(alpha), Level::Above(alpha)]);
            for level in ANCHORS.map(Level::At).into_iter().chain(leaps) {
                self.end(level, Side::Lower)?;
                self.end(level, Side::Upper)?;
            }
        }
        Ok(())
    }

    /// The integrals over α of the lower and of the upper end.
    ///
    /// # Errors
    /// The function's.
    pub fn integrals(&mut self) -> Result<[f64; 2], E> {
        self.survey_anchors()?;
        let (pieces, is_descending) = (breakpoints(self.inputs), self.is_descending());
        let mut integral = |side| match is_descending {
            false => integrate_within(TOLERANCE, &pieces, |level| self.end(level, side)),
            true => integrate_within(TOLERANCE_ALONG_A_PATH, &pieces, |level| {
                self.seek(
                    level,
                    side,
                    |search, axes, axes_at, point, signed| match search {
                        Search::Descending(path) => {
                            path.follow(level.alpha(), axes, axes_at, signed)
                        }
                        _ => least(axes, point, signed),
                    },
                )
            }),
        };
        Ok([integral(Side::Lower)?, integral(Side::Upper)?])
    }
}
