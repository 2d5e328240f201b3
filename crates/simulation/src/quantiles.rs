//! Quantiles in fixed memory, from a histogram whose bins are under 1% wide.
//!
//! Each bin keeps its least and greatest value and is read as even between them. So a smooth
//! distribution is met to about five digits, and a lone atom exactly.

use crate::totals::Reading;

/// A bin is a run of floats that share an exponent and the top seven bits of the mantissa.
const SHIFT: u32 = 52 - 7;
/// Sixty-four doublings above an instant; whatever is longer shares the last bin.
const BINS: usize = 64 << 7;
/// Bins are made this many at a time, as values reach them.
const PAGE: usize = 32;

#[derive(Clone, Copy)]
struct Bin {
    count: u64,
    /// Minus the least value, and the greatest, so that one instruction widens both.
    reach: [f64; 2],
}

const EMPTY: Bin = Bin {
    count: 0,
    reach: [f64::NEG_INFINITY; 2],
};

/// The histograms of `N` replications, side by side.
#[derive(Clone)]
pub(crate) struct Quantiles<const N: usize = 1> {
    instant: f64,
    /// How many values each replication has been given, those to be ignored included.
    added: u64,
    /// The first bin holds the zeros. One more page, after the last, takes what is to be ignored.
    pages: Vec<Option<Box<[[Bin; N]; PAGE]>>>,
}

impl<const N: usize> Quantiles<N> {
    /// Values up to `instant` count as zero.
    pub(crate) fn new(instant: f64) -> Self {
        Self {
            instant,
            added: 0,
            pages: vec![None; BINS / PAGE + 1],
        }
    }

    /// Adds rows that have a value for each replication, or NaN for none.
    #[inline(always)]
    pub(crate) fn extend(&mut self, rows: impl IntoIterator<Item = [f64; N]>) {
        let (instant, first) = (self.instant, self.instant.to_bits() >> SHIFT);
        let edge = |bin: usize| f64::from_bits((first + bin as u64) << SHIFT);
        let (longest, ignored) = (edge(BINS - 1), edge(BINS));
        let pages = &mut self.pages[..=BINS / PAGE];
        let mut added = 0;
        for values in rows {
            added += 1;
            let indices: [usize; N] = std::array::from_fn(|lane| {
                let raised = if values[lane] < instant {
                    instant
                } else {
                    values[lane]
                };
                let within = if raised > longest { longest } else { raised };
                let known = if within < ignored { within } else { ignored };
                ((known.to_bits() >> SHIFT) - first) as usize
            });
            for (lane, &index) in indices.iter().enumerate() {
                let page = pages[index / PAGE].get_or_insert_with(Self::page);
                let (bin, new) = (&mut page[index % PAGE][lane], [-values[lane], values[lane]]);
                bin.count += 1;
                // A plain comparison would compile to a masked store, which is slow on AMD.
                bin.reach = std::array::from_fn(|i| bin.reach[i].max(new[i]));
            }
        }
        self.added += added;
    }

    #[cold]
    fn page() -> Box<[[Bin; N]; PAGE]> {
        Box::new([[EMPTY; N]; PAGE])
    }

    /// A quantile of one replication, if the histograms were kept.
    pub(crate) fn reading(kept: Option<&Self>, lane: usize, q: f64) -> Reading {
        kept.map_or(Reading::NONE, |times| {
            Reading::Value(times.quantile_of(lane, q))
        })
    }

    /// NaN when that replication has no values.
    fn quantile_of(&self, lane: usize, q: f64) -> f64 {
        let (pages, last) = self.pages.split_at(BINS / PAGE);
        let ignored = last[0].as_ref().map_or(0, |page| page[0][lane].count);
        // The quantiles that people ask for are near the top.
        let mut above = (1.0 - q) * (self.added - ignored) as f64;
        for bins in pages.iter().flatten().flat_map(|page| page.iter()).rev() {
            let Bin { count, reach } = bins[lane];
            if above < count as f64 {
                let (least, greatest, share) = (-reach[0], reach[1], above / count as f64);
                // Those who are never served have a bin to themselves, in which 0 × ∞ would be NaN.
                let value = match least.is_infinite() {
                    true => least,
                    false => greatest * (1.0 - share) + least * share,
                };
                return if least <= self.instant { 0.0 } else { value };
            }
            above -= count as f64;
        }
        f64::NAN
    }
}

impl Quantiles {
    #[inline]
    pub(crate) fn add(&mut self, value: f64) {
        self.extend([[value]]);
    }

    /// NaN when there are no values.
    pub(crate) fn quantile(&self, q: f64) -> f64 {
        self.quantile_of(0, q)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zeros_atoms_and_a_smooth_tail_are_each_met() {
        let mut quantiles = Quantiles::new(1e-9);
        let tail = (0..200_000).map(|i| 3.0 - (1.0 - f64::from(i) / 2e5).ln());
        [0.0, f64::NAN, 1.7]
            .repeat(100_000)
            .into_iter()
            .chain(tail)
            .for_each(|value| quantiles.add(value));
        assert_eq!(quantiles.quantile(0.2), 0.0);
        assert!((quantiles.quantile(0.4) - 1.7).abs() < 1e-15);
        assert!((quantiles.quantile(0.95) / (3.0 + 10f64.ln()) - 1.0).abs() < 1e-4);
    }
}
