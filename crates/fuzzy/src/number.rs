//! A quantity that is only roughly known.

use fuzzyq_text::round_decimals;
use serde::{Deserialize, Serialize};

use crate::{Interval, Level};

/// A fuzzy number: a polygon that rises to membership 1 and falls again, or a few graded values.
///
/// ```
/// use fuzzyq_fuzzy::{FuzzyNumber, Level};
///
/// let calls: FuzzyNumber = "(80/100/140)".parse()?;
/// assert_eq!(calls.cut(Level::At(0.5)).upper, 120.0);
/// assert_eq!(calls.credibility(0.0, 120.0), 0.75);
/// # Ok::<(), fuzzyq_fuzzy::FuzzyError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FuzzyNumber {
    /// `(value, grade)` by rising value. A polygon starts and ends at grade 0.
    points: Vec<(f64, f64)>,
    discrete: bool,
}

/// Why something is not a fuzzy number.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message says what its variant means")]
pub enum FuzzyError {
    #[error("{0} is not a finite number")]
    NotFinite(f64),
    #[error("the values are out of order: {1} comes after {0}; write them from least to greatest")]
    Unordered(f64, f64),
    #[error(
        "a list takes 2 values (an interval), 3 (a triangle), 4 (a trapezoid), 5 (a pentagon) or \
         6 (a hexagon), not {0}; papers differ on the grades of longer ones, so write any other \
         shape as {{ points = [[value, grade], ...] }}"
    )]
    Count(usize),
    #[error("the grade {0} is not between 0 and 1")]
    Grade(f64),
    #[error("no value has grade 1; give the most plausible value that grade")]
    NotNormal,
    #[error("the grades dip and rise again at {0}; they must rise to 1 and then fall")]
    NotConvex(f64),
    #[error("the value {0} is listed twice")]
    Repeated(f64),
    #[error("there are {values} values but {grades} grades")]
    Unpaired { values: usize, grades: usize },
    #[error("{0} points are past the limit of {MOST_POINTS}")]
    TooManyPoints(usize),
    #[error(
        "`{0}` does not say how vague it is; write `{1} ± 20%` or [least, likeliest, greatest]"
    )]
    Vague(String, String),
    #[error(
        "a comma in `{0}` could be a decimal comma or a separator; write decimals with a point, \
         and put a space after each separating comma"
    )]
    Comma(String),
    #[error("`{0}` is not a fuzzy number; write 4, [3, 4, 5], \"(3/4/5)\" or \"4 ± 20%\"")]
    Unreadable(String),
}

/// Every grade is a breakpoint at which integrals over α are split, so work grows with the points.
const MOST_POINTS: usize = 1000;

// The grades of the corners of each shape.
const TRAPEZOID: [f64; 4] = [0.0, 1.0, 1.0, 0.0];
const PENTAGON: [f64; 5] = [0.0, 0.5, 1.0, 0.5, 0.0];
const HEXAGON: [f64; 6] = [0.0, 0.5, 1.0, 1.0, 0.5, 0.0];

impl FuzzyNumber {
    /// A crisp number, interval, triangle, trapezoid, pentagon or hexagon, from its one to six
    /// corners. The last two have their shoulders at grade ½.
    ///
    /// # Errors
    /// When the corners are not finite, not in order, or too many.
    pub fn from_corners(corners: &[f64]) -> Result<Self, FuzzyError> {
        let graded = |corners: &[f64], grades: &[f64]| {
            Self::polygon(&Vec::from_iter(
                corners.iter().copied().zip(grades.iter().copied()),
            ))
        };
        match *corners {
            [x] => graded(&[x, x, x, x], &TRAPEZOID),
            [a, d] => graded(&[a, a, d, d], &TRAPEZOID),
            [a, b, d] => graded(&[a, b, b, d], &TRAPEZOID),
            [_, _, _, _] => graded(corners, &TRAPEZOID),
            [_, _, _, _, _] => graded(corners, &PENTAGON),
            [_, _, _, _, _, _] => graded(corners, &HEXAGON),
            _ => Err(FuzzyError::Count(corners.len())),
        }
    }

    /// What it is, if it is a pentagon or a hexagon, since papers give those other grades too.
    pub fn convention(&self) -> Option<&'static str> {
        let has = |grades: &[f64]| self.points.iter().map(|point| &point.1).eq(grades);
        match self.discrete || self.is_crisp() {
            false if has(&PENTAGON) => Some("a pentagon, with grades 0, ½, 1, ½, 0"),
            false if has(&HEXAGON) => Some("a hexagon, with grades 0, ½, 1, 1, ½, 0"),
            _ => None,
        }
    }

    /// The polygon through `(value, grade)` points. Ends above grade 0 drop straight down.
    ///
    /// # Errors
    /// Unless the values are in order and the grades rise to 1 and then fall.
    pub fn polygon(points: &[(f64, f64)]) -> Result<Self, FuzzyError> {
        check_points(points)?;
        let mut falling = false;
        for &[(before, grade_before), (value, grade)] in points.array_windows() {
            if value < before {
                return Err(FuzzyError::Unordered(before, value));
            }
            if falling && grade > grade_before {
                return Err(FuzzyError::NotConvex(before));
            }
            falling |= grade < grade_before;
        }
        let (first, last) = (points[0].0, points[points.len() - 1].0);
        let mut points = [&[(first, 0.0)], points, &[(last, 0.0)]].concat();
        points.dedup();
        Ok(Self {
            points,
            discrete: false,
        })
    }

    /// A number that takes only the given values, each with its grade.
    ///
    /// # Errors
    /// Unless the values are distinct and finite, and each has a grade, one of them 1.
    pub fn discrete(values: &[f64], grades: &[f64]) -> Result<Self, FuzzyError> {
        if values.len() != grades.len() {
            return Err(FuzzyError::Unpaired {
                values: values.len(),
                grades: grades.len(),
            });
        }
        let mut points: Vec<_> = values.iter().copied().zip(grades.iter().copied()).collect();
        check_points(&points)?;
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some([twice, _]) = points.array_windows().find(|[a, b]| a.0 == b.0) {
            return Err(FuzzyError::Repeated(twice.0));
        }
        points.retain(|&(_, grade)| grade > 0.0);
        Ok(Self {
            points,
            discrete: true,
        })
    }

    /// The `(value, grade)` points that define the number.
    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// Whether it takes only the values of its points.
    pub fn is_discrete(&self) -> bool {
        self.discrete
    }

    /// Whether only one value is possible.
    pub fn is_crisp(&self) -> bool {
        let support = self.support();
        support.lower == support.upper
    }

    /// The range of all possible values.
    pub fn support(&self) -> Interval {
        self.cut(Level::At(0.0))
    }

    /// The middle of the values whose membership is 1; of a discrete number, the middle one.
    pub fn likeliest(&self) -> f64 {
        if self.discrete {
            let core = self.values_in(Level::At(1.0));
            return core[core.len() / 2];
        }
        let core = self.cut(Level::At(1.0));
        f64::midpoint(core.lower, core.upper)
    }

    /// The least and greatest values at a level.
    pub fn cut(&self, level: Level) -> Interval {
        Interval {
            lower: self.first_admitted(self.points.iter(), level),
            upper: self.first_admitted(self.points.iter().rev(), level),
        }
    }

    /// The values of the points that lie in the cut at `level`.
    pub fn values_in(&self, level: Level) -> Vec<f64> {
        let admitted = self.points.iter().filter(|&&(_, g)| level.admits(g));
        admitted.map(|&(value, _)| value).collect()
    }

    /// The first value in the cut at `level`, on a `walk` along the points from one end.
    fn first_admitted<'a>(&self, walk: impl Iterator<Item = &'a (f64, f64)>, level: Level) -> f64 {
        let mut outside = None;
        for &(value, grade) in walk {
            if !level.admits(grade) {
                outside = Some((value, grade));
                continue;
            }
            return match outside {
                Some((start, start_grade)) if !self.discrete && level.alpha() < grade => {
                    let climbed = (level.alpha() - start_grade) / (grade - start_grade);
                    start + (value - start) * climbed.max(0.0)
                }
                _ => value,
            };
        }
        unreachable!("every level admits grade 1, which the constructors require")
    }

    /// The grade of `value`, from 0 to 1.
    #[inline]
    pub fn membership(&self, value: f64) -> f64 {
        // Counting is quicker than bisecting for the few points of a triangle or a trapezoid.
        let is_below = |point: &(f64, f64)| point.0 < value;
        let next = match self.points.len() {
            ..=4 => self.points.iter().filter(|point| is_below(point)).count(),
            _ => self.points.partition_point(is_below),
        };
        match self.points.get(next) {
            Some(&(x, _)) if x == value => {
                let here = self.points[next..].iter().take_while(|p| p.0 == value);
                here.map(|point| point.1).fold(0.0, f64::max)
            }
            Some(&(x1, g1)) if !self.discrete && next > 0 => {
                let (x0, g0) = self.points[next - 1];
                g0 + (g1 - g0) * (value - x0) / (x1 - x0)
            }
            _ => 0.0,
        }
    }

    /// The possibility of `lower..=upper`: the greatest membership inside.
    pub fn possibility(&self, lower: f64, upper: f64) -> f64 {
        if lower > upper {
            return 0.0;
        }
        let inside = self
            .points
            .iter()
            .filter(|p| (lower..=upper).contains(&p.0));
        let at_ends = self.membership(lower).max(self.membership(upper));
        inside.map(|point| point.1).fold(at_ends, f64::max)
    }

    /// The necessity of `lower..=upper`: one less the possibility of lying outside.
    pub fn necessity(&self, lower: f64, upper: f64) -> f64 {
        let below = self.possibility(f64::NEG_INFINITY, lower.next_down());
        let above = self.possibility(upper.next_up(), f64::INFINITY);
        // Stepping off each end by one float leaves a trace in the last digits.
        round_decimals(1.0 - below.max(above), 14)
    }

    /// The credibility of `lower..=upper`: the mean of its possibility and its necessity.
    pub fn credibility(&self, lower: f64, upper: f64) -> f64 {
        f64::midpoint(self.possibility(lower, upper), self.necessity(lower, upper))
    }

    /// The same number in other units. The factor must be positive.
    #[must_use]
    pub fn scaled(&self, factor: f64) -> Self {
        let points = self.points.iter().map(|&(x, g)| (x * factor, g)).collect();
        Self {
            points,
            discrete: self.discrete,
        }
    }
}

fn check_points(points: &[(f64, f64)]) -> Result<(), FuzzyError> {
    if points.len() > MOST_POINTS {
        return Err(FuzzyError::TooManyPoints(points.len()));
    }
    for &(value, grade) in points {
        if !value.is_finite() {
            return Err(FuzzyError::NotFinite(value));
        }
        if !(0.0..=1.0).contains(&grade) {
            return Err(FuzzyError::Grade(grade));
        }
    }
    if points.iter().all(|&(_, grade)| grade < 1.0) {
        return Err(FuzzyError::NotNormal);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ends(number: &FuzzyNumber, level: Level) -> (f64, f64) {
        let cut = number.cut(level);
        (cut.lower, cut.upper)
    }

    #[test]
    fn cuts_follow_the_outline() {
        let pentagon = FuzzyNumber::from_corners(&[1.0, 2.0, 3.0, 5.0, 6.0]).unwrap();
        for (alpha, cut) in [(0.0, (1.0, 6.0)), (0.25, (1.5, 5.5)), (0.75, (2.5, 4.0))] {
            assert_eq!(ends(&pentagon, Level::At(alpha)), cut);
            assert_eq!(pentagon.membership(cut.0), alpha);
            assert_eq!(pentagon.membership(cut.1), alpha);
        }
    }

    #[test]
    fn a_flat_step_separates_the_two_kinds_of_cut() {
        let stepped = [(0.0, 0.5), (1.0, 0.5), (2.0, 1.0)];
        let stepped = FuzzyNumber::polygon(&stepped).unwrap();
        assert_eq!(ends(&stepped, Level::At(0.5)), (0.0, 2.0));
        assert_eq!(ends(&stepped, Level::Above(0.5)), (1.0, 2.0));
    }

    #[test]
    fn credibility_matches_the_closed_form_of_a_triangle() {
        let triangle = FuzzyNumber::from_corners(&[1.0, 2.0, 4.0]).unwrap();
        for (bound, credibility) in [(0.5, 0.0), (1.5, 0.25), (2.0, 0.5), (3.0, 0.75), (4.0, 1.0)] {
            assert_eq!(triangle.credibility(f64::NEG_INFINITY, bound), credibility);
        }
        let crisp = FuzzyNumber::from_corners(&[2.0]).unwrap();
        assert_eq!(crisp.necessity(2.0, 2.0), 1.0);
    }

    #[test]
    fn a_discrete_number_has_nothing_between_its_values() {
        let number = FuzzyNumber::discrete(&[3.0, 1.0, 2.0], &[0.6, 0.3, 1.0]).unwrap();
        assert_eq!(ends(&number, Level::At(0.5)), (2.0, 3.0));
        assert_eq!(number.possibility(2.1, 2.9), 0.0);
        assert_eq!(number.necessity(1.0, 2.0), 0.4);
    }

    #[test]
    fn bad_shapes_are_refused() {
        use FuzzyError::*;
        let corners = FuzzyNumber::from_corners;
        assert_eq!(corners(&[1.0, 3.0, 2.0]), Err(Unordered(3.0, 2.0)));
        assert_eq!(corners(&[]), Err(Count(0)));
        assert_eq!(corners(&[1.0; 7]), Err(Count(7)));
        assert!(matches!(corners(&[f64::NAN]), Err(NotFinite(_))));
        assert_eq!(FuzzyNumber::polygon(&[]), Err(NotNormal));
        let dip = [(1.0, 1.0), (2.0, 0.2), (3.0, 0.5)];
        assert_eq!(FuzzyNumber::polygon(&dip), Err(NotConvex(2.0)));
        assert_eq!(
            FuzzyNumber::discrete(&[1.0; 2], &[1.0; 2]),
            Err(Repeated(1.0))
        );
    }
}
