//! Quantiles in fixed memory, from a histogram whose bins are under 1% wide.
//!
//! Each bin keeps its least and greatest value and is read as even between them. So a smooth
//! distribution is met to about five digits, and a lone atom exactly.

/// A bin is a run of floats that share an exponent and the top seven bits of the mantissa.
const SHIFT: u32 = 52 - 7;
/// Sixty-four doublings above an instant; whatever is longer shares the last bin.
const BINS: usize = 64 << 7;

#[derive(Clone, Copy)]
struct Bin {
    count: f64,
    least: f64,
    greatest: f64,
}

#[derive(Clone)]
pub(super) struct Quantiles {
    instant: f64,
    /// The first holds the zeros.
    bins: Vec<Bin>,
}

impl Quantiles {
    pub(super) fn new(instant: f64) -> Self {
        Self {
            instant,
            bins: vec![
                Bin {
                    count: 0.0,
                    least: f64::INFINITY,
                    greatest: 0.0
                };
                BINS
            ],
        }
    }

    #[inline]
    pub(super) fn add(&mut self, value: f64) {
        let index =
            (value.to_bits() >> SHIFT).saturating_sub(self.instant.to_bits() >> SHIFT) as usize;
        let (bin, value) = (
            &mut self.bins[index.min(BINS - 1)],
            if index == 0 { 0.0 } else { value },
        );
        *bin = Bin {
            count: bin.count + 1.0,
            least: bin.least.min(value),
            greatest: bin.greatest.max(value),
        };
    }

    /// NaN when there are no values.
    pub(super) fn quantile(&self, q: f64) -> f64 {
        let mut rank = q * self.bins.iter().map(|bin| bin.count).sum::<f64>();
        for bin in self.bins.iter().filter(|bin| bin.count > 0.0) {
            if rank <= bin.count {
                return bin.least * (1.0 - rank / bin.count) + bin.greatest * (rank / bin.count);
            }
            rank -= bin.count;
        }
        f64::NAN
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zeros_atoms_and_a_smooth_tail_are_each_met() {
        let mut quantiles = Quantiles::new(1e-9);
        let tail = (0..200_000).map(|i| 3.0 - (1.0 - f64::from(i) / 2e5).ln());
        [0.0, 1.7]
            .repeat(100_000)
            .into_iter()
            .chain(tail)
            .for_each(|value| quantiles.add(value));
        assert_eq!(quantiles.quantile(0.2), 0.0);
        assert!((quantiles.quantile(0.4) - 1.7).abs() < 1e-15);
        assert!((quantiles.quantile(0.95) / (3.0 + 10f64.ln()) - 1.0).abs() < 1e-4);
    }
}
