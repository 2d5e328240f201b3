//! Quantiles in fixed memory, from a histogram whose bins are under 1% wide.
//!
//! Each bin keeps its least and greatest value and is read as even between them. So a smooth
//! distribution is met to about five digits, and a lone atom exactly.

/// A bin is a run of floats that share an exponent and the top seven bits of the mantissa.
const SHIFT: u32 = 52 - 7;
/// Sixty-four doublings above an instant; whatever is longer shares the last bin.
const BINS: usize = 64 << 7;
/// Bins are made this many at a time, as values reach them.
const PAGE: usize = 32;

#[derive(Clone, Copy)]
struct Bin {
    count: f64,
    least: f64,
    greatest: f64,
}

const EMPTY: Bin = Bin {
    count: 0.0,
    least: f64::INFINITY,
    greatest: 0.0,
};

/// The histograms of `N` replications, side by side.
#[derive(Clone)]
pub(crate) struct Quantiles<const N: usize = 1> {
    instant: f64,
    /// How many values each replication has been given, those to be ignored included.
    added: f64,
    /// The first bin holds the zeros. One more page, after the last, takes what is to be ignored.
    pages: Vec<Option<Box<[[Bin; N]; PAGE]>>>,
}

impl<const N: usize> Quantiles<N> {
    /// Values up to `instant` count as zero.
    pub(crate) fn new(instant: f64) -> Self {
        Self {
            instant,
            added: 0.0,
            pages: vec![None; BINS / PAGE + 1],
        }
    }

    /// Adds a value for each replication, or NaN for none.
    #[inline(always)]
    pub(crate) fn add_each(&mut self, values: [f64; N]) {
        self.added += 1.0;
        let first = self.instant.to_bits() >> SHIFT;
        let [longest, ignored] =
            [BINS - 1, BINS].map(|i| f64::from_bits((first + i as u64) << SHIFT));
        let mut indices = [0; N];
        for (index, value) in indices.iter_mut().zip(values) {
            let raised = if value < self.instant {
                self.instant
            } else {
                value
            };
            let within = if raised > longest { longest } else { raised };
            let known = if within < ignored { within } else { ignored };
            *index = ((known.to_bits() >> SHIFT) - first) as usize;
        }
        let pages = &mut self.pages[..=BINS / PAGE];
        for lane in 0..N {
            let (index, value) = (indices[lane], values[lane]);
            let bin = &mut pages[index / PAGE].get_or_insert_with(Self::page)[index % PAGE][lane];
            bin.count += 1.0;
            bin.least = if bin.least < value { bin.least } else { value };
            bin.greatest = if bin.greatest > value {
                bin.greatest
            } else {
                value
            };
        }
    }

    #[cold]
    fn page() -> Box<[[Bin; N]; PAGE]> {
        Box::new([[EMPTY; N]; PAGE])
    }

    /// NaN when that replication has no values.
    pub(crate) fn quantile_of(&self, lane: usize, q: f64) -> f64 {
        let pages = self.pages[..BINS / PAGE].iter().flatten();
        let ignored = self.pages[BINS / PAGE]
            .as_ref()
            .map_or(0.0, |page| page[0][lane].count);
        // The quantiles that people ask for are near the top.
        let mut above = (1.0 - q) * (self.added - ignored);
        for bin in pages
            .flat_map(|page| page.iter())
            .rev()
            .map(|bins| &bins[lane])
        {
            if above < bin.count {
                let share = above / bin.count;
                let value = bin.greatest * (1.0 - share) + bin.least * share;
                return if bin.least <= self.instant {
                    0.0
                } else {
                    value
                };
            }
            above -= bin.count;
        }
        f64::NAN
    }
}

impl Quantiles {
    #[inline]
    pub(crate) fn add(&mut self, value: f64) {
        self.add_each([value]);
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
