//! The integral over α of one end of a cut, by adaptive Clenshaw-Curtis quadrature.
//!
//! The rule's nodes include both ends of a panel, so a kink cannot hide beside one, as it can
//! from a Gauss rule. Cuts nest, so the integrand is monotone and can only blow up towards α = 0.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::Level;

/// The relative error allowed in an integral: a tenth of the 1e-8 that the manual promises.
pub(crate) const TOLERANCE: f64 = 1e-9;
/// Caps the work on an integrand whose noise no splitting would bring within the tolerance.
const MOST_SPLITS: usize = 500;
/// A panel is fitted by a Chebyshev series of this degree.
const DEGREE: usize = 16;
/// Panels whose areas shrink more slowly than this are taken not to shrink, so that their sum
/// diverges. For 1/α the ratio is 1 only in the limit, and rounding blurs it; the price of the
/// margin is that α^-p counts as divergent from p = 0.9986.
const DIVERGENT_RATIO: f64 = 0.999;

/// `COSINES[k][j]` is the Chebyshev polynomial `k` at node `j`.
static COSINES: LazyLock<[[f64; DEGREE + 1]; DEGREE + 1]> = LazyLock::new(|| {
    std::array::from_fn(|k| std::array::from_fn(|j| (PI * (k * j) as f64 / DEGREE as f64).cos()))
});

/// The integral from 0 to 1 of a monotone function that may jump at the `pieces`' ends.
///
/// # Errors
/// The function's.
pub fn integrate<E>(
    pieces: &[f64],
    function: impl FnMut(Level) -> Result<f64, E>,
) -> Result<f64, E> {
    integrate_within(TOLERANCE, pieces, function)
}

/// As [`integrate`], until the estimated error is the share `tolerance` of the integral.
pub(crate) fn integrate_within<E>(
    tolerance: f64,
    pieces: &[f64],
    mut function: impl FnMut(Level) -> Result<f64, E>,
) -> Result<f64, E> {
    let edge = function(Level::At(0.0))?;
    if edge.is_finite() {
        return adaptive(tolerance, pieces, &mut function);
    }
    let rest = adaptive(tolerance, &pieces[1..], &mut function)?;
    Ok(rest + improper(tolerance, pieces[1], edge, &mut function)?)
}

struct Panel {
    from: f64,
    to: f64,
    area: f64,
    error: f64,
}

impl Panel {
    fn new<E>(
        tolerance: f64,
        from: f64,
        to: f64,
        function: &mut impl FnMut(Level) -> Result<f64, E>,
    ) -> Result<Self, E> {
        let mut value_at = |node: usize| match node {
            0 => Ok(function(Level::At(to))? / 2.0),
            DEGREE => Ok(function(Level::Above(from))? / 2.0),
            _ => function(Level::At(
                from + (to - from) / 2.0 * (1.0 + COSINES[1][node]),
            )),
        };
        // Every other node is a rule of half the degree, which is enough for most narrow panels.
        let mut values = [0.0; DEGREE + 1];
        let mut with_nodes_from = |first: usize, degree| {
            for node in (first..=DEGREE).step_by(2) {
                values[node] = value_at(node)?;
                if values[node].is_infinite() {
                    let (area, error) = (values[node], 0.0);
                    return Ok(Self {
                        from,
                        to,
                        area,
                        error,
                    });
                }
            }
            Ok(Self::fitted(from, to, &values, degree))
        };
        let coarse = with_nodes_from(0, DEGREE / 2)?;
        if coarse.error <= 0.5 * tolerance * coarse.area.abs() {
            return Ok(coarse);
        }
        with_nodes_from(1, DEGREE)
    }

    /// Fits a Chebyshev series to the values at the nodes. Those that its degree skips are zero.
    fn fitted(from: f64, to: f64, values: &[f64; DEGREE + 1], degree: usize) -> Self {
        let half = (to - from) / 2.0;
        let coefficient = |k: usize| {
            let sum: f64 = values.iter().zip(&COSINES[k]).map(|(v, c)| v * c).sum();
            sum * if k.is_multiple_of(degree) { 1.0 } else { 2.0 } / degree as f64
        };
        let term = |k: usize| coefficient(k) * 2.0 / (1.0 - (k * k) as f64);
        let last_terms = (degree - degree / 8..=degree).map(|k| coefficient(k).abs());
        Self {
            from,
            to,
            area: half * (0..=degree).step_by(2).map(term).sum::<f64>(),
            error: half * last_terms.sum::<f64>(),
        }
    }
}

/// Halves the panel with the largest error until the sum of the errors is small.
fn adaptive<E>(
    tolerance: f64,
    pieces: &[f64],
    function: &mut impl FnMut(Level) -> Result<f64, E>,
) -> Result<f64, E> {
    let panels = pieces
        .array_windows()
        .map(|&[a, b]| Panel::new(tolerance, a, b, function));
    let mut panels = panels.collect::<Result<Vec<_>, _>>()?;
    for _ in 0..MOST_SPLITS {
        let size: f64 = panels.iter().map(|panel| panel.area.abs()).sum();
        if panels.iter().map(|panel| panel.error).sum::<f64>() <= tolerance * size {
            break;
        }
        let worst = (0..panels.len()).max_by(|&a, &b| panels[a].error.total_cmp(&panels[b].error));
        let Panel { from, to, .. } = panels.swap_remove(worst.unwrap_or(0));
        let middle = f64::midpoint(from, to);
        panels.extend([
            Panel::new(tolerance, from, middle, function)?,
            Panel::new(tolerance, middle, to, function)?,
        ]);
    }
    Ok(panels.iter().map(|panel| panel.area).sum())
}

/// The integral from 0 to `to` of a function that is infinite at 0, summed over panels that halve
/// towards 0. For α^-p their areas have the ratio 2^(p-1), which is below 1 just when it converges.
fn improper<E>(
    tolerance: f64,
    mut to: f64,
    infinity: f64,
    function: &mut impl FnMut(Level) -> Result<f64, E>,
) -> Result<f64, E> {
    /// Nearer to 0 than this, rounding in the inputs' cuts would swamp the function.
    const HALVINGS: usize = 26;
    let mut sums = vec![0.0];
    for i in 0..HALVINGS {
        let area = Panel::new(tolerance, to / 2.0, to, function)?.area;
        if area.is_infinite() {
            return Ok(area);
        }
        // Kinks lie in the wide panels; in the narrow ones, splitting would only chase rounding.
        let area = if i < HALVINGS / 2 {
            adaptive(tolerance, &[to / 2.0, to], function)?
        } else {
            area
        };
        sums.push(sums[i] + area);
        to /= 2.0;
    }
    let area = |i: usize| sums[i] - sums[i - 1];
    if area(HALVINGS) / area(HALVINGS - 1) > DIVERGENT_RATIO {
        return Ok(infinity);
    }
    // Each pass of Aitken's Δ² removes one geometric term from what is left of the sum.
    let aitken = |&[a, b, c]: &[f64; 3]| match (c - b) / (b - a) {
        ratio if ratio.abs() < DIVERGENT_RATIO => c + (c - b) * ratio / (1.0 - ratio),
        _ => c,
    };
    for _ in 0..2 {
        sums = sums.array_windows().map(aitken).collect();
    }
    Ok(sums[sums.len() - 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn integral(function: impl Fn(f64) -> f64) -> f64 {
        integrate(&[0.0, 1.0], |level| Ok::<_, ()>(function(level.alpha()))).unwrap()
    }

    #[test]
    fn hard_integrands_meet_their_closed_forms() {
        type Case = (fn(f64) -> f64, f64);
        let table: [Case; 7] = [
            (|a| a.exp(), 1f64.exp() - 1.0),
            (|a| 1.0 / (a + 1e-6), (1e6f64 + 1.0).ln()),
            (|a| a.max(0.001), 0.5 + 0.5e-6),
            (|a| if a < 0.3 { 2.0 } else { 1.0 }, 1.3),
            (|a| a.powf(-0.5) + 3.0, 5.0),
            (|a| a.powf(-0.9), 10.0),
            (|a| -a.ln(), 1.0),
        ];
        for (function, expected) in table {
            let found = integral(function);
            assert!(
                (found / expected - 1.0).abs() < 1e-8,
                "{found} for {expected}"
            );
        }
    }

    #[test]
    fn divergence_is_infinite() {
        assert_eq!(integral(|a| 1.0 / a + 1000.0), f64::INFINITY);
        assert_eq!(integral(|a| -1.0 / (a * a)), f64::NEG_INFINITY);
        assert_eq!(integral(|a| 1.0 / (a - 0.2).max(0.0)), f64::INFINITY);
    }
}
