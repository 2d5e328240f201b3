//! Roots to full precision, by Brent's method.

use roots::{Convergency, SearchError, find_root_brent};

use crate::SolveError;

struct LastDigit;

impl Convergency<f64> for LastDigit {
    fn is_root_found(&mut self, y: f64) -> bool {
        y == 0.0
    }

    fn is_converged(&mut self, a: f64, b: f64) -> bool {
        (a - b).abs() <= 1e-14 * a.abs()
    }

    fn is_iteration_limit_reached(&mut self, iteration: usize) -> bool {
        iteration > 2000
    }
}

/// A function this near zero at an end has its root there, though rounding may hide the crossing.
const ROUNDING: f64 = 1e-12;

/// Where `function`, whose values are of the order of 1, crosses zero between `low` and `high`.
pub(crate) fn root(low: f64, high: f64, function: impl Fn(f64) -> f64) -> Result<f64, SolveError> {
    let found = match find_root_brent(low, high, &function, &mut LastDigit) {
        Ok(x) => Some(x).filter(|&x| !function(x).is_nan()),
        Err(SearchError::NoBracketing) => [low, high]
            .into_iter()
            .find(|&end| function(end).abs() <= ROUNDING),
        Err(_) => None,
    };
    found.ok_or(SolveError::NoRoot)
}

/// The `q` quantile of a time that has this `mean`, and outlasts t with probability `tail(t)`.
///
/// # Errors
/// When the search does not converge.
pub fn time_with_tail(q: f64, mean: f64, tail: impl Fn(f64) -> f64) -> Result<f64, SolveError> {
    if mean == 0.0 || tail(0.0) <= 1.0 - q {
        return Ok(0.0);
    }
    // Markov's inequality bounds the quantile.
    root(0.0, mean / (1.0 - q), |t| tail(t) - (1.0 - q))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_root_is_returned() {
        let found = root(0.0, 2.0, |x| x * x - 2.0).unwrap();
        assert!((found - 2f64.sqrt()).abs() < 1e-14);
        assert_eq!(root(0.0, 1.0, |x| x - 1.0 - 1e-15), Ok(1.0));
        assert_eq!(root(0.0, 1.0, |x| x + 1.0), Err(SolveError::NoRoot));
        assert_eq!(root(0.0, 1.0, |_| f64::NAN), Err(SolveError::NoRoot));
    }
}
