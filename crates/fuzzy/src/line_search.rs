//! The least value along a line, by Brent's method (1973): parabolas where they fit, and golden
//! sections where they do not. Places are shares of the line, from 0 to 1.

use crate::objective::Stopped;

/// A minimum this near a bound differs from the bound's value by less than the accuracy of a cut.
pub(crate) const BESIDE_BOUND: f64 = 1e-4;
/// The search ends when the bracket's values agree to this share of their size, or it is this
/// short.
const TOLERANCE: f64 = 1e-11;
/// The smaller part of a golden section, (3 − √5) / 2.
const GOLDEN: f64 = 0.381_966_011_250_105;
/// Golden sections alone reach the tolerance in 53 steps; the rest is room for failed parabolas.
const MOST_STEPS: usize = 200;

/// A place, and the value there.
pub(crate) type Probe = (f64, f64);

/// A local minimum downhill of `start`, whose neighbours are first tried `step` away.
pub(crate) fn minimum(
    start: Probe,
    step: f64,
    mut function: impl FnMut(f64) -> Result<f64, Stopped>,
) -> Result<Probe, Stopped> {
    let mut probe = |at: f64| Ok((at, function(at)?));
    let (mut best, mut bracket) = (start, [None; 2]);
    for (side, bound) in [(0, 0.0), (1, 1.0)] {
        let mut stride = if side == 0 { -step } else { step };
        while bracket[side].is_none() && best.0 != bound {
            let next = probe((best.0 + stride).clamp(0.0, 1.0))?;
            if next.1 < best.1 {
                (bracket[1 - side], best) = (Some(best), next);
                stride *= 2.0;
            } else {
                bracket[side] = Some(next);
            }
        }
    }
    match bracket {
        [Some(low), Some(high)] => narrow([low, best, high], probe),
        [Some(other), None] | [None, Some(other)] => {
            let inward = BESIDE_BOUND.min(0.5 * (other.0 - best.0).abs());
            match probe((best.0 - inward).abs())? {
                inner if inner.1 >= best.1 => Ok(best),
                inner if best.0 == 0.0 => narrow([best, inner, other], probe),
                inner => narrow([other, inner, best], probe),
            }
        }
        [None, None] => Ok(best),
    }
}

/// Shrinks a bracket, whose middle is its lowest probe.
fn narrow(
    [mut low, mut best, mut high]: [Probe; 3],
    mut probe: impl FnMut(f64) -> Result<Probe, Stopped>,
) -> Result<Probe, Stopped> {
    let (mut second, mut third) = (low, high);
    // The last step and the one before. A parabola's step must be under half the one before last.
    let mut steps = [1.0f64; 2];
    for _ in 0..MOST_STEPS {
        let rise = low.1.max(high.1) - best.1;
        if best.1.is_infinite() || rise <= TOLERANCE * best.1.abs() || high.0 - low.0 <= TOLERANCE {
            break;
        }
        let far = if best.0 - low.0 > high.0 - best.0 {
            low
        } else {
            high
        };
        let (reach, fitted) = (far.0 - best.0, vertex([best, second, third]) - best.0);
        // The step at which the far side would rise by less than the tolerance, were it a parabola.
        let least = 0.5 * reach.abs() * (TOLERANCE * best.1.abs() / (far.1 - best.1)).sqrt();
        let least = least.max(0.25 * TOLERANCE).min(GOLDEN * reach.abs());
        let step = if fitted.abs() < least {
            least.copysign(reach)
        } else if fitted.abs() < 0.5 * steps[1].abs()
            && low.0 < best.0 + fitted
            && best.0 + fitted < high.0
        {
            fitted
        } else {
            GOLDEN * reach
        };
        let is_closing =
            step.abs() == least && steps[0].abs() <= 2.0 * least && steps[1].abs() <= 2.0 * least;
        let step = if is_closing { GOLDEN * reach } else { step };
        steps = [step, steps[0]];

        let mut next = probe(best.0 + step)?;
        if next.1 < best.1 {
            std::mem::swap(&mut next, &mut best);
        }
        *(if next.0 < best.0 { &mut low } else { &mut high }) = next;
        if next.1 <= second.1 {
            (second, third) = (next, second);
        } else if next.1 <= third.1 {
            third = next;
        }
    }
    Ok(best)
}

/// Where the parabola through three probes turns; NaN or infinite if they lie in a line.
pub(crate) fn vertex([(a, ya), (b, yb), (c, yc)]: [Probe; 3]) -> f64 {
    let (left, right) = ((yb - ya) / (b - a), (yc - yb) / (c - b));
    f64::midpoint(a, b) - left * (c - a) / (2.0 * (right - left))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn minima_are_found_from_anywhere_and_smooth_ones_quickly() {
        type Case = (fn(f64) -> f64, f64, usize);
        let table: [Case; 6] = [
            (|x| (x - 0.3).cosh(), 1.0, 25),
            (|x| 1.0 / (x + 0.1) + 4.0 * x, 3.6, 25),
            (|x| 2.0 - x, 1.0, 10),
            (|x| 1.0 + (x - 0.999).powi(2), 1.0, 25),
            (
                |x| 1.0 + (x - 0.618).abs() * if x < 0.618 { 1.0 } else { 30.0 },
                1.0,
                150,
            ),
            (|x| if x > 0.7 { f64::INFINITY } else { 2.0 - x }, 1.3, 150),
        ];
        for (case, (function, least, most_calls)) in table.into_iter().enumerate() {
            for start in [0.0, 0.31, 0.69] {
                let mut calls = 0;
                let counted = |x| {
                    calls += 1;
                    Ok(function(x))
                };
                let found = minimum((start, function(start)), 0.02, counted).unwrap().1;
                assert!(
                    (found - least).abs() < 1e-9 && calls <= most_calls,
                    "{case} from {start}: {found} in {calls}"
                );
            }
        }
    }
}
