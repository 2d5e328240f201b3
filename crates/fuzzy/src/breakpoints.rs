//! The levels at which the cuts of fuzzy numbers bend or jump.

use crate::{FuzzyNumber, Level};

/// The levels, from 0 to 1, between which the ends of every input's cut move in straight lines.
pub fn breakpoints(inputs: &[FuzzyNumber]) -> Vec<f64> {
    let grades = inputs.iter().flat_map(|x| x.points()).map(|&(_, g)| g);
    let mut levels: Vec<f64> = grades.chain([0.0, 1.0]).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    levels
}

/// The levels, with 0 and 1, at which the cut of some input jumps.
pub fn jumps(inputs: &[FuzzyNumber]) -> Vec<f64> {
    let jumps_at = |alpha| {
        inputs
            .iter()
            .any(|x| x.cut(Level::At(alpha)) != x.cut(Level::Above(alpha)))
    };
    let mut levels = breakpoints(inputs);
    levels.retain(|&alpha| alpha == 0.0 || alpha == 1.0 || jumps_at(alpha));
    levels
}
