//! The chance that every server is busy at a given time, from empty.

use fuzzyq_queue::SolveError;

use crate::budget::Budget;
use crate::point::Point;
use crate::space::Space;
use crate::uniformisation::{Walk, likely_steps, poisson_mean};

pub(crate) fn all_busy_at(
    space: &Space,
    point: &Point,
    time: f64,
    budget: &mut Budget,
) -> Result<f64, SolveError> {
    let mut initial = vec![0.0; space.graph.len()];
    initial[0] = 1.0;
    let mut walk = Walk::new(&space.graph, &space.graph.rates(point), initial);
    let full: Vec<_> = (0..space.graph.len())
        .filter(|&s| space.is_all_busy(space.census(None), s))
        .collect();
    let (mut busy, mut earlier) = (vec![0.0], walk.now.clone());
    let (fewest, most) = likely_steps(walk.rate * time);
    while busy.len() as f64 <= most {
        walk.step(budget)?;
        busy.push(full.iter().map(|&s| walk.now[s]).sum());
        if busy.len().is_power_of_two() && busy.len() >= 64 {
            // Nothing has moved in the latter half of the steps so far.
            let is_same = |(now, then): (&f64, &f64)| (now - then).abs() <= 1e-11 * now + 1e-200;
            if walk.now.iter().zip(&earlier).all(is_same) {
                break;
            }
            earlier.clone_from(&walk.now);
        }
    }
    let last = busy[busy.len() - 1];
    Ok(if fewest > busy.len() as f64 {
        last
    } else {
        poisson_mean(walk.rate * time, |steps| {
            busy.get(steps).copied().unwrap_or(last)
        })
    })
}
