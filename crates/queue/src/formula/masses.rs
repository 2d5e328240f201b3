//! A one-peaked distribution on the whole numbers, from the ratios of neighbouring masses.
//!
//! Working outwards from the peak, nothing overflows at any size, every term is positive, and the
//! cost grows with the spread of the distribution and not with its position.

use super::SolveError;

/// Masses this far below the peak's are zero to an `f64`.
const NEGLIGIBLE: f64 = 1e-300;
pub(super) const MOST_STATES: u64 = 4_000_000;
pub(super) const TOO_MANY_STATES: SolveError = SolveError::TooLarge("4,000,000 states");

#[derive(Clone)]
pub(super) struct Masses {
    first: u64,
    masses: Vec<f64>,
}

impl Masses {
    /// The distribution on `0..=top` where mass(n+1) / mass(n) is `ratio(n)`, which must not rise.
    pub(super) fn new(top: u64, ratio: impl Fn(f64) -> f64) -> Result<Self, SolveError> {
        let (mut peak, mut high) = (0, top);
        while peak < high {
            let middle = peak.midpoint(high);
            if ratio(middle as f64) > 1.0 {
                peak = middle + 1;
            } else {
                high = middle;
            }
        }

        let mut masses = Vec::with_capacity(256);
        descend(
            &mut masses,
            (0..peak).rev().map(|n| ratio(n as f64).recip()),
        );
        let first = peak - masses.len() as u64;
        masses.reverse();
        masses.push(1.0);
        descend(&mut masses, (peak..top).map(|n| ratio(n as f64)));
        if masses.len() as u64 > MOST_STATES {
            return Err(TOO_MANY_STATES);
        }
        Ok(Self { first, masses }.weighted(|_| 1.0))
    }

    /// The distribution whose masses are in proportion to these times `weight`.
    pub(super) fn weighted(mut self, weight: impl Fn(f64) -> f64) -> Self {
        let scale = self.mean_of(&weight).recip();
        for (n, mass) in (self.first..).zip(&mut self.masses) {
            *mass *= weight(n as f64) * scale;
        }
        self
    }

    /// The greatest number with any mass.
    pub(super) fn last(&self) -> u64 {
        self.first + self.masses.len() as u64 - 1
    }

    pub(super) fn at(&self, n: u64) -> f64 {
        let index = n.checked_sub(self.first);
        index
            .and_then(|i| self.masses.get(i as usize))
            .copied()
            .unwrap_or(0.0)
    }

    pub(super) fn mean_of(&self, function: impl Fn(f64) -> f64) -> f64 {
        let states = (self.first as i64..).map(|n| n as f64);
        states
            .zip(&self.masses)
            .map(|(n, mass)| mass * function(n))
            .sum()
    }

    pub(super) fn share(&self, event: impl Fn(f64) -> bool) -> f64 {
        self.mean_of(|n| f64::from(event(n)))
    }
}

fn descend(masses: &mut Vec<f64>, ratios: impl Iterator<Item = f64>) {
    let products = ratios.scan(1.0, |mass, ratio| {
        *mass *= ratio;
        (*mass > NEGLIGIBLE).then_some(*mass)
    });
    masses.extend(products.take(MOST_STATES as usize));
}
