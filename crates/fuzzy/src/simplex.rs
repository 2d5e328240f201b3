//! Nelder and Mead's simplex descent (1965). It needs no derivatives, so kinks and infinite
//! values do not mislead it.

use crate::objective::{Candidate, Stopped};

/// A descent ends when its values agree to this share of their size.
const AGREEMENT: f64 = 1e-12;
/// Vertices this close have merged, whatever their values.
const MERGED: f64 = 1e-11;
/// Values that agree count only if their vertices are this close, since two far vertices can agree
/// by symmetry, with the minimum between them.
const CLOSE: f64 = 1e-4;
/// Caps on the work, for a function whose values never come to agree.
const RESTARTS: usize = 20;
const MOVES_PER_DIMENSION: usize = 400;

/// The value and the place of a local minimum near `start`, searching with first steps of length `step`.
pub(crate) fn descend(
    start: Vec<f64>,
    step: f64,
    mut function: impl FnMut(&[f64]) -> Result<f64, Stopped>,
) -> Result<Candidate, Stopped> {
    let mut evaluate = |point: Vec<f64>| Ok((function(&point)?, point));
    let mut best = evaluate(start)?;
    // A simplex can flatten and stall short of the minimum; a fresh one shows whether it did.
    for _ in 0..RESTARTS {
        let before = best.0;
        best = collapse(best, step, &mut evaluate)?;
        if best.1.len() == 1 || agree(before, best.0) {
            break;
        }
    }
    Ok(best)
}

pub(crate) fn agree(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= AGREEMENT * a.abs().min(b.abs())
}

/// The point `share` of the way from `from` to `to`.
fn toward(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter()
        .zip(to)
        .map(|(a, b)| a + share * (b - a))
        .collect()
}

fn collapse(
    start: Candidate,
    step: f64,
    evaluate: &mut impl FnMut(Vec<f64>) -> Result<Candidate, Stopped>,
) -> Result<Candidate, Stopped> {
    let n = start.1.len();
    let mut simplex = vec![start];
    for i in 0..n {
        let mut point = simplex[0].1.clone();
        point[i] += step;
        simplex.push(evaluate(point)?);
    }
    let by_value = |a: &Candidate, b: &Candidate| a.0.total_cmp(&b.0);
    simplex.sort_by(by_value);

    for _ in 0..MOVES_PER_DIMENSION * n {
        let (best, worst) = (&simplex[0], &simplex[n]);
        let span = best.1.iter().zip(&worst.1).map(|(a, b)| (a - b).abs());
        let span = span.fold(0.0, f64::max);
        if span < MERGED || (agree(best.0, worst.0) && span < CLOSE) {
            break;
        }
        let mean = |i: usize| simplex[..n].iter().map(|v| v.1[i]).sum::<f64>() / n as f64;
        let centre: Vec<f64> = (0..n).map(mean).collect();

        let reflected = evaluate(toward(&centre, &worst.1, -1.0))?;
        if reflected.0 < best.0 {
            let expanded = evaluate(toward(&centre, &worst.1, -2.0))?;
            simplex[n] = std::cmp::min_by(reflected, expanded, by_value);
        } else if reflected.0 < simplex[n - 1].0 {
            simplex[n] = reflected;
        } else {
            let nearer = if reflected.0 < worst.0 {
                &reflected
            } else {
                worst
            };
            let contracted = evaluate(toward(&centre, &nearer.1, 0.5))?;
            if contracted.0 < nearer.0 {
                simplex[n] = contracted;
            } else {
                for i in 1..=n {
                    simplex[i] = evaluate(toward(&simplex[0].1, &simplex[i].1, 0.5))?;
                }
            }
        }
        simplex.sort_by(by_value);
    }
    Ok(simplex.swap_remove(0))
}
