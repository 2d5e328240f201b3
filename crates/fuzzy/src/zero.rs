//! Where in its inputs' supports a function is zero.

use std::collections::BTreeMap;

use crate::{Extension, FuzzyNumber, Level, Side, Trend};

/// The share of an input's support over which the function's own scale is judged.
const NEARBY: f64 = 1e-6;
/// A value this small beside its change over the `NEARBY` step is a zero that the search has all
/// but hit.
const NEGLIGIBLE: f64 = 1e-3;

/// A point at which `function` crosses or touches zero, if the search finds one. `moves` says for
/// each input whether the function depends on it.
///
/// # Errors
/// The function's.
pub fn find_zero<E>(
    inputs: &[FuzzyNumber],
    moves: &[bool],
    mut function: impl FnMut(&[f64]) -> Result<f64, E>,
) -> Result<Option<Vec<f64>>, E> {
    let trend = |&moves: &bool| if moves { Trend::Unknown } else { Trend::Rising };
    let trends: Vec<Trend> = moves.iter().map(trend).collect();
    // For each choice of the discrete inputs, a point of negative value and one of positive.
    let mut signs: BTreeMap<Vec<u64>, [Option<Vec<f64>>; 2]> = BTreeMap::new();
    let mut noted = |point: &[f64]| {
        let value = function(point)?;
        let discrete = inputs
            .iter()
            .zip(point)
            .filter(|(input, _)| input.is_discrete());
        let seen = signs.entry(discrete.map(|(_, x)| x.to_bits()).collect());
        seen.or_default()[usize::from(value > 0.0)].get_or_insert_with(|| point.to_vec());
        Ok(value)
    };
    for side in [Side::Lower, Side::Upper] {
        Extension::with_trends(inputs, trends.clone(), &mut noted).end(Level::At(0.0), side)?;
    }
    let size = |point: &[f64]| noted(point).map(f64::abs);
    let (least, point) =
        Extension::with_trends(inputs, trends, size).locate(Level::At(0.0), Side::Lower)?;
    let crossing = signs.into_values().find_map(|[low, high]| low.zip(high));
    if let Some((low, high)) = crossing.filter(|_| least > 0.0) {
        return between(low, high, function).map(Some);
    }

    let mut change: f64 = 0.0;
    for (i, input) in inputs.iter().enumerate() {
        let support = input.support();
        // On a bound the search is exact, so a zero there needs no allowance.
        if moves[i] && !input.is_discrete() && ![support.lower, support.upper].contains(&point[i]) {
            let step = NEARBY * (support.upper - support.lower);
            for x in [point[i] - step, point[i] + step] {
                let mut beside = point.clone();
                beside[i] = x.clamp(support.lower, support.upper);
                let rise = function(&beside)?.abs() - least;
                change = change.max(if rise.is_finite() { rise } else { 0.0 });
            }
        }
    }
    Ok((least <= NEGLIGIBLE * change).then_some(point))
}

/// A zero of the function between `low`, where it is at most zero, and `high`, where it is
/// positive, by bisection.
fn between<E>(
    mut low: Vec<f64>,
    mut high: Vec<f64>,
    mut function: impl FnMut(&[f64]) -> Result<f64, E>,
) -> Result<Vec<f64>, E> {
    /// Well over a float's 53 bits, so that no digit of the zero is in doubt.
    const HALVINGS: usize = 100;

    for _ in 0..HALVINGS {
        let middle: Vec<f64> = low.iter().zip(&high).map(|(a, b)| a.midpoint(*b)).collect();
        if function(&middle)? > 0.0 {
            high = middle;
        } else {
            low = middle;
        }
    }
    // An input whose last bracket holds 0 is reported as exactly 0.
    let tidy = |(x, other): (f64, f64)| if x * other <= 0.0 { 0.0 } else { x };
    Ok(low.into_iter().zip(high).map(tidy).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crossings_and_touches_are_found_and_small_values_are_not() {
        type Case = (&'static str, fn(&[f64]) -> f64, bool);
        let table: [Case; 8] = [
            ("[0, 1]", |x| x[0] - 0.3137, true),
            ("[0, 1]", |x| (x[0] - 0.3137).powi(2), true),
            ("[0, 1]", |x| x[0] * x[1] - 0.7, true),
            ("[0, 1]", |x| 2.0 - x[0] - x[1], true),
            // Everywhere but in a narrow trench, the least size is that of the other input.
            ("[0, 1]", |x| (40.0 * x[0] - 12.3).min(0.01 + x[1]), true),
            ("[0, 1]", |x| (x[0] - 0.3137).powi(2) + 1e-9, false),
            ("[0, 90]", |x| (-x[0]).exp(), false),
            ("[1e-12, 1]", |x| x[0] + x[1], false),
        ];
        for (support, function, has_zero) in table {
            let inputs = [support.parse().unwrap(), support.parse().unwrap()];
            let found = find_zero(&inputs, &[true; 2], |x| Ok::<_, ()>(function(x))).unwrap();
            assert_eq!(found.is_some(), has_zero, "{found:?}");
            assert!(found.is_none_or(|point| function(&point).abs() < 1e-8));
        }
    }

    #[test]
    fn a_discrete_input_can_step_over_zero() {
        let inputs = [FuzzyNumber::discrete(&[-1.0, 2.0], &[1.0, 0.5]).unwrap()];
        assert_eq!(find_zero(&inputs, &[true], |x| Ok::<_, ()>(x[0])), Ok(None));
    }
}
