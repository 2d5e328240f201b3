//! What a search of many inputs is told about them, since it cannot try a lattice over them all.

use crate::{Axis, Interval, Side};

/// The most steps of a lattice along one block, or half as many if every range is `NARROW`.
const MOST_STEPS: usize = 8;
/// A range shorter than this share of its upper end leaves the function little room to turn.
const NARROW: f64 = 0.4;

/// How the inputs of a function belong together.
#[derive(Debug, Clone, PartialEq)]
pub struct InputStructure {
    /// For each input, its end in a corner at which an extreme is likely. So is the opposite corner.
    pub corner: Vec<Side>,
    /// Each input is in one block. Those of a block move together until a start has been chosen.
    pub blocks: Vec<Vec<usize>>,
    /// The inputs that are then moved one by one, the most telling first. The effect of the later
    /// rings fades, so a search goes no further than the first of them that has none.
    pub rings: Vec<Vec<usize>>,
}

impl InputStructure {
    /// The point at [`Self::corner`] of the box, and the point opposite.
    pub fn corners(&self, axes: &[Axis]) -> [Vec<f64>; 2] {
        [false, true].map(|is_opposite| {
            let end = |(axis, &side): (&Axis, &Side)| {
                axis.span()
                    .end(if is_opposite { side.opposite() } else { side })
            };
            axes.iter().zip(&self.corner).map(end).collect()
        })
    }

    /// The points from which a search may start: the [`Self::corners`], the centre, and a lattice
    /// over the blocks if one fits into the `most` points.
    pub fn starts(&self, axes: &[Axis], most: usize) -> Vec<Vec<f64>> {
        let is_free = |block: &&Vec<usize>| block.iter().any(|&i| axes[i].is_free());
        let blocks: Vec<&Vec<usize>> = self.blocks.iter().filter(is_free).collect();
        let point = |share_of_block: &dyn Fn(usize) -> f64| {
            let mut point: Vec<f64> = axes.iter().map(|axis| axis.span().lower).collect();
            for (number, &block) in blocks.iter().enumerate() {
                for &i in block {
                    point[i] = axes[i].at(match self.corner[i] {
                        Side::Lower => share_of_block(number),
                        Side::Upper => 1.0 - share_of_block(number),
                    });
                }
            }
            point
        };
        let mut starts = Vec::from([0.0, 1.0, 0.5].map(|share| point(&|_| share)));
        let size = |steps: usize| (steps + 1).saturating_pow(blocks.len() as u32);
        let finer = std::iter::successors(Some(1), |steps| Some(2 * steps));
        let is_narrow = |span: Interval| span.upper - span.lower < NARROW * span.upper.abs();
        let are_narrow = axes
            .iter()
            .all(|axis| !axis.is_free() || is_narrow(axis.span()));
        let most_steps = MOST_STEPS / (1 + usize::from(are_narrow));
        let fits = |&steps: &usize| steps <= most_steps && size(steps) <= most;
        if let Some(steps) = finer.take_while(fits).last() {
            let stop = |index: usize, block| index / (steps + 1).pow(block as u32) % (steps + 1);
            let at = |index| point(&|block| stop(index, block) as f64 / steps as f64);
            starts.extend((0..size(steps)).map(at));
        }
        let mut distinct = Vec::new();
        for start in starts {
            if !distinct.contains(&start) {
                distinct.push(start);
            }
        }
        distinct
    }
}
