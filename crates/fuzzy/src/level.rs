//! The levels at which fuzzy numbers are cut.

use crate::FuzzyNumber;

/// Which cut to take. The two kinds differ only where a membership function has a flat step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Level {
    /// The values whose membership is at least α; at α = 0, the support.
    At(f64),
    /// The values whose membership exceeds α (the strong cut); at α = 1, the core.
    Above(f64),
}

impl Level {
    /// The height of the cut.
    pub fn alpha(self) -> f64 {
        let (Self::At(alpha) | Self::Above(alpha)) = self;
        alpha
    }

    pub(crate) fn admits(self, grade: f64) -> bool {
        match self {
            Self::At(alpha) if alpha > 0.0 => grade >= alpha.min(1.0),
            _ => grade > self.alpha().max(0.0) || grade == 1.0,
        }
    }
}

/// `count` levels from 0 to 1.
pub fn evenly_spaced(count: usize) -> Vec<f64> {
    (0..count).map(|i| i as f64 / (count - 1) as f64).collect()
}

/// The levels, from 0 to 1, between which the ends of every input's cut move in straight lines.
pub fn breakpoints(inputs: &[FuzzyNumber]) -> Vec<f64> {
    let grades = inputs.iter().flat_map(|x| x.points()).map(|&(_, g)| g);
    let mut levels: Vec<f64> = grades.chain([0.0, 1.0]).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    levels
}

/// The possibility of an event: the highest α whose cut still `reaches` it, to within
/// 2^-`halvings`. `None` when not even the support does.
///
/// # Errors
/// Whatever `reaches` returns.
pub fn highest_level<E>(
    halvings: u32,
    mut reaches: impl FnMut(Level) -> Result<bool, E>,
) -> Result<Option<f64>, E> {
    if reaches(Level::At(1.0))? {
        return Ok(Some(1.0));
    }
    if !reaches(Level::At(0.0))? {
        return Ok(None);
    }
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..halvings {
        let middle = f64::midpoint(low, high);
        if reaches(Level::At(middle))? {
            low = middle;
        } else {
            high = middle;
        }
    }
    Ok(Some(low))
}
