//! The far part of a long line, summed without listing it.
//!
//! A chain that is cut off is wrong only near its ends, and that error dies out geometrically with
//! the distance from them, however near the load is to 1. So the middle level, the *anchor*, shows
//! the true ratio of one level to the next, and the true mix of phases. Where levels repeat, these
//! hold for all later ones: the matrix-geometric solution has come down to its greatest eigenvalue.
//! An orbit's levels never repeat; see `orbit`.

use fuzzyq_queue::SolveError;

use crate::budget::Budget;
use crate::elimination::Elimination;
use crate::law::{Law, Tail};
use crate::orbit;
use crate::point::{Clock, Point};
use crate::space::Space;

/// What the middle of a solved chain shows.
struct Middle {
    /// The share of the anchor's mass that each of its states has.
    mix: Vec<f64>,
    /// The mass of the next level over that of the anchor.
    ratio: f64,
}

/// The law with moments up to `order`, or nothing if the bound is too near for the masses to fall.
pub(crate) fn law<'a>(
    space: &'a Space,
    elimination: &mut Elimination,
    point: Point<'a>,
    dimension: usize,
    order: u32,
    budget: &mut Budget,
) -> Result<Option<Law<'a>>, SolveError> {
    let (graph, levels) = (&space.graph, &space.levels[dimension]);
    let (anchor, rates) = (space.bounds[dimension] / 2, graph.rates(&point));
    let at = |level: u32| {
        (0..levels.len())
            .filter(|&s| levels[s] == level)
            .collect::<Vec<_>>()
    };
    let (states, next) = (at(anchor), at(anchor + 1));
    let total = |mass: &[f64], states: &[usize]| states.iter().map(|&s| mass[s]).sum::<f64>();
    let middle = |mass: &[f64]| {
        let level_mass = total(mass, &states);
        let mix = states.iter().map(|&s| mass[s] / level_mass).collect();
        Middle {
            mix,
            ratio: total(mass, &next) / level_mass,
        }
    };

    elimination.factor(graph, |_, edge| edge.rate(&rates), budget)?;
    let mut mass = elimination.stationary();
    let at_anchor = total(&mass, &states);
    if at_anchor < 1e-280
        && mass
            .iter()
            .zip(levels)
            .all(|(&m, &level)| level < anchor || m < 1e-280)
    {
        // Nothing that a float can hold is left out.
        return Ok(Some(Law::new(space, point, mass, None)));
    }
    let mut middles = vec![middle(&mass)];
    if space.form.retrial.is_some() {
        for unlisted in orbit::sizes(anchor)
            .skip(1)
            .map(|size| size - f64::from(anchor))
        {
            let rate = |state: usize, edge: &_| match graph.clock(edge) {
                Clock::Retrial => edge.rate(&rates) * (1.0 + unlisted / f64::from(levels[state])),
                _ => edge.rate(&rates),
            };
            elimination.factor(graph, rate, budget)?;
            middles.push(middle(&elimination.stationary()));
        }
    }
    let ratios: Vec<f64> = middles.iter().map(|middle| middle.ratio).collect();
    let gap = 1.0 - ratios[ratios.len() - 1];
    if !(gap > 0.0 && ratios.iter().all(|ratio| ratio.is_normal())) {
        return Ok(None);
    }
    let (ln_scale, sums) = match ratios[..] {
        [ratio] => (
            0.0,
            (0..=order as i32)
                .map(|j| vec![(ratio / gap).powi(j) / gap])
                .collect(),
        ),
        _ => match orbit::sums(anchor, &ratios, order) {
            Some(sums) => sums,
            None => return Ok(None),
        },
    };

    let lumped = |sums: &Vec<f64>| -> Vec<(usize, f64)> {
        let share = |i: usize| {
            middles
                .iter()
                .zip(sums)
                .map(|(m, sum)| m.mix[i] * sum)
                .sum::<f64>()
        };
        (states.iter().enumerate())
            .map(|(i, &s)| (s, at_anchor * share(i).max(0.0)))
            .collect()
    };
    let scale = f64::exp(-ln_scale);
    (mass.iter_mut().zip(levels))
        .for_each(|(m, &level)| *m *= if level < anchor { scale } else { 0.0 });
    lumped(&sums[0]).into_iter().for_each(|(s, m)| mass[s] = m);
    let mut excess: Vec<_> = sums[1..].iter().map(lumped).collect();
    excess
        .iter_mut()
        .for_each(|states| states.retain(|&(s, _)| !graph.is_vanishing[s]));
    let tail = Tail {
        dimension,
        anchor,
        excess,
    };
    Ok(Some(Law::new(
        space,
        Point { gap, ..point },
        mass,
        Some(tail),
    )))
}
