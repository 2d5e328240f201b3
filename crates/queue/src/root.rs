//! Roots to full precision, by Brent's method.

use roots::{Convergency, find_root_brent};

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

/// Where `function` crosses zero between `low` and `high`. If rounding hides the crossing, it is
/// at the end where the function is nearer zero.
pub(crate) fn root(low: f64, high: f64, function: impl Fn(f64) -> f64) -> f64 {
    find_root_brent(low, high, &function, &mut LastDigit).unwrap_or_else(|_| {
        if function(low).abs() < function(high).abs() {
            low
        } else {
            high
        }
    })
}
