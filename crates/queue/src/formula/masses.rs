//! A distribution on the whole numbers, from the ratios of neighbouring masses.
//!
//! Working outwards from the peak, nothing overflows at any size, every term is positive, and the
//! cost grows with the spread of the distribution and not with its position.

use crate::SolveError;

/// Masses this far below the peak's are zero to an `f64`.
const NEGLIGIBLE: f64 = 1e-300;
pub(super) const MOST_STATES: u64 = 4_000_000;
pub(super) const TOO_MANY_STATES: SolveError = SolveError::TooLarge("4,000,000 states");

/// The part of a distribution that some measures need.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    /// The masses from this number to `last` keep their own relative accuracy, however small.
    pub(super) first: u64,
    pub(super) last: u64,
    /// Beyond them and the peak, a tail ends when it has fallen by this factor.
    pub(super) tail: f64,
}

#[derive(Clone)]
pub(super) struct Masses {
    first: u64,
    masses: Vec<f64>,
}

impl Masses {
    /// The distribution on `0..=top` where mass(n+1) / mass(n) is `birth(n) / death(n + 1)`, which
    /// must not rise.
    pub(super) fn new(
        top: u64,
        extent: Extent,
        birth: impl Fn(f64) -> f64,
        death: impl Fn(f64) -> f64,
    ) -> Result<Self, SolveError> {
        let ratio = |n| birth(n) / death(n + 1.0);
        let (mut peak, mut high) = (0, top.min(64));
        while high < top && ratio(high as f64) > 1.0 {
            (peak, high) = (high + 1, top.min(16 * high));
        }
        while peak < high {
            let middle = peak.midpoint(high);
            if ratio(middle as f64) > 1.0 {
                peak = middle + 1;
            } else {
                high = middle;
            }
        }

        let mut masses = Vec::with_capacity(256);
        let below = (0..peak as i64)
            .rev()
            .map(|n| death(n as f64 + 1.0) / birth(n as f64));
        descend(
            &mut masses,
            below,
            peak.saturating_sub(extent.first),
            extent.tail,
        );
        let first = peak - masses.len() as u64;
        masses.reverse();
        masses.push(1.0);
        let above = (peak..top).map(|n| ratio(n as i64 as f64));
        descend(
            &mut masses,
            above,
            extent.last.saturating_sub(peak),
            extent.tail,
        );
        if masses.len() as u64 > MOST_STATES {
            return Err(TOO_MANY_STATES);
        }
        Ok(Self { first, masses }.normalised())
    }

    /// The masses for a `ratio` that may rise as far as `falls_from`. A valley between two peaks may be too
    /// deep for an `f64`, so this works in logarithms, from zero.
    pub(super) fn with_peaks(
        top: u64,
        falls_from: u64,
        extent: Extent,
        ratio: impl Fn(f64) -> f64,
    ) -> Result<Self, SolveError> {
        let (mut logs, mut log) = (vec![0.0], 0.0);
        // The greatest logarithm, and the greatest in the tail.
        let (mut peak, mut tail_peak) = (0f64, f64::NEG_INFINITY);
        for n in 0..top {
            if n >= extent.last.max(falls_from) {
                tail_peak = tail_peak.max(log);
            }
            let step = ratio(n as f64).ln();
            log += step;
            let floor = (peak + NEGLIGIBLE.ln()).max(tail_peak + extent.tail.ln());
            if !log.is_finite() || (n >= falls_from && step < 0.0 && log < floor) {
                break;
            }
            if n >= MOST_STATES {
                return Err(TOO_MANY_STATES);
            }
            peak = peak.max(log);
            logs.push(log);
        }
        let masses = logs.iter().map(|log| (log - peak).exp()).collect();
        Ok(Self { first: 0, masses }.normalised())
    }

    fn normalised(mut self) -> Self {
        let scale = self.mean_of(|_| 1.0).recip();
        self.masses.iter_mut().for_each(|mass| *mass *= scale);
        self
    }

    /// The distribution whose masses are in proportion to these times `weight`.
    pub(super) fn weighted(mut self, weight: impl Fn(f64) -> f64) -> Self {
        let scale = self.mean_of(&weight).recip();
        for (n, mass) in (self.first as i64..).zip(&mut self.masses) {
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

    /// Four sums side by side do not wait for each other.
    #[inline]
    pub(super) fn mean_of(&self, function: impl Fn(f64) -> f64) -> f64 {
        let (mut n, mut sums) = (self.first as f64, [0.0; 4]);
        let (fours, rest) = self.masses.as_chunks::<4>();
        let mut add = |masses: &[f64]| {
            for ((sum, mass), step) in sums.iter_mut().zip(masses).zip([0.0, 1.0, 2.0, 3.0]) {
                *sum += mass * function(n + step);
            }
            n += 4.0;
        };
        fours.iter().for_each(|four| add(four));
        add(rest);
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }

    pub(super) fn share(&self, event: impl Fn(f64) -> bool) -> f64 {
        self.mean_of(|n| f64::from(event(n)))
    }
}

/// Lists the masses on one side of the peak: `needed` of them, and then their tail.
fn descend(masses: &mut Vec<f64>, ratios: impl Iterator<Item = f64>, needed: u64, tail: f64) {
    let (mut mass, mut floor) = (1.0, NEGLIGIBLE);
    for (listed, ratio) in (0..MOST_STATES).zip(ratios) {
        if listed == needed {
            floor = floor.max(tail * mass);
        }
        mass *= ratio;
        if mass <= floor || mass.is_nan() {
            break;
        }
        masses.push(mass);
    }
}
