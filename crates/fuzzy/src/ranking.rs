//! One crisp value to stand for a fuzzy number.

use serde::{Deserialize, Serialize};

use crate::{FuzzyNumber, Level, breakpoints};

/// A ranking index. With `[l, u]` the cut at α:
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Index {
    /// Yager's ½∫(l + u) dα, which is also the credibility expected value.
    Robust,
    /// The centre of the area under the membership function.
    Centroid,
    /// Chen and Hsieh's ∫α(l + u) dα.
    GradedMean,
}

impl Index {
    /// Each name a scenario may use, with its index.
    pub const NAMES: [(&str, Self); 4] = [
        ("robust", Self::Robust),
        ("yager", Self::Robust),
        ("centroid", Self::Centroid),
        ("graded_mean", Self::GradedMean),
    ];
}

impl FuzzyNumber {
    /// The number's value under a ranking index.
    pub fn rank(&self, index: Index) -> f64 {
        if self.is_crisp() {
            return self.support().lower;
        }
        match index {
            Index::Robust => self.integrate(|_, l, u| f64::midpoint(l, u)),
            Index::GradedMean => self.integrate(|alpha, l, u| alpha * (l + u)),
            Index::Centroid if self.is_discrete() => {
                let moment: f64 = self.points().iter().map(|(x, grade)| x * grade).sum();
                moment / self.points().iter().map(|(_, grade)| grade).sum::<f64>()
            }
            Index::Centroid => {
                self.integrate(|_, l, u| (u - l) * f64::midpoint(l, u))
                    / self.integrate(|_, l, u| u - l)
            }
        }
    }

    /// Simpson's rule between breakpoints, which is exact as each integrand is quadratic there.
    fn integrate(&self, integrand: impl Fn(f64, f64, f64) -> f64) -> f64 {
        let at = |level: Level| {
            let cut = self.cut(level);
            integrand(level.alpha(), cut.lower, cut.upper)
        };
        breakpoints(std::slice::from_ref(self))
            .array_windows()
            .map(|&[a, b]| {
                let middle = at(Level::At(f64::midpoint(a, b)));
                (b - a) * (at(Level::Above(a)) + 4.0 * middle + at(Level::At(b))) / 6.0
            })
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indices_match_their_closed_forms() {
        let triangle = FuzzyNumber::from_corners(&[1.0, 8.0, 22.0]).unwrap();
        let discrete = FuzzyNumber::discrete(&[1.0, 2.0, 4.0], &[0.3, 1.0, 0.6]).unwrap();
        for (number, index, expected) in [
            (&triangle, Index::Robust, (1.0 + 2.0 * 8.0 + 22.0) / 4.0),
            (&triangle, Index::Centroid, (1.0 + 8.0 + 22.0) / 3.0),
            (&triangle, Index::GradedMean, (1.0 + 4.0 * 8.0 + 22.0) / 6.0),
            (&discrete, Index::Robust, 0.15 + 0.55 * 2.0 + 0.3 * 4.0),
            (&discrete, Index::Centroid, (0.3 + 2.0 + 2.4) / 1.9),
        ] {
            assert!((number.rank(index) - expected).abs() < 1e-13, "{index:?}");
        }
    }
}
