//! The levels at which fuzzy numbers are cut, and searches for the level at which something
//! happens.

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

/// The highest α at which a `rising` function is still negative, to within `tolerance`; `None` when
/// it never is. The first levels tried are 1, 0, ½ and a quarter. Then comes the Illinois method,
/// with bisection wherever a jump or an infinity stalls it.
///
/// # Errors
/// Whatever `rising` returns.
pub fn zero_level<E>(
    tolerance: f64,
    mut rising: impl FnMut(Level) -> Result<f64, E>,
) -> Result<Option<f64>, E> {
    let mut probe = |alpha| Ok((alpha, rising(Level::At(alpha))?));
    let high = probe(1.0)?;
    if high.1 < 0.0 {
        return Ok(Some(1.0));
    }
    let mut ends = [probe(0.0)?, high];
    if ends[0].1 >= 0.0 {
        return Ok(None);
    }
    let secant = |[(low, below), (high, above)]: [(f64, f64); 2], weights: [f64; 2]| {
        let share = weights[0] * below / (weights[0] * below - weights[1] * above);
        (above - below)
            .is_finite()
            .then_some(low + share * (high - low))
    };
    let (mut weights, mut last_moved) = ([1.0; 2], None);
    // The bracket's last three widths. The secant may go on while it halves every three steps.
    let mut widths = [f64::INFINITY; 3];
    while ends[1].0 - ends[0].0 > tolerance {
        let (low, high) = (ends[0].0, ends[1].0);
        let guess = secant(ends, weights).filter(|_| high - low <= widths[0].min(0.5) / 2.0);
        widths = [widths[1], widths[2], high - low];
        // Just under half the tolerance, so that a guess moves an end and the clamp is never empty.
        let margin = 0.49 * tolerance;
        let next =
            probe(guess.map_or(low.midpoint(high), |x| x.clamp(low + margin, high - margin)))?;
        let moved = usize::from(next.1 >= 0.0);
        weights[1 - moved] *= if last_moved == Some(moved) { 0.5 } else { 1.0 };
        (ends[moved], weights[moved], last_moved) = (next, 1.0, guess.map(|_| moved));
    }
    Ok(secant(ends, [1.0; 2]).or(Some(ends[0].0)))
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
