//! The search for the least number that is enough, given that all above it are too.

use std::ops::RangeInclusive;

/// Strides that double from a guess bracket the number, so a good guess costs few tries. Halving then
/// finds it.
pub(crate) struct Bisection {
    /// All below this fail.
    pub(crate) low: u32,
    /// This is enough, or is past the last that may be tried.
    high: u32,
    /// The number to try now.
    pub(crate) next: u32,
    stride: u32,
    has_failed: bool,
    has_sufficed: bool,
}

impl Bisection {
    /// A search from `low` up to `high`, which is never tried.
    pub(crate) fn new(guess: u32, low: u32, high: u32) -> Self {
        let low = low.min(high);
        let next = guess.min(high.saturating_sub(1)).max(low);
        Self {
            low,
            high,
            next,
            // A quarter of the standard deviation of the number in service.
            stride: (next.isqrt() / 4).max(1),
            has_failed: false,
            has_sufficed: false,
        }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.low < self.high
    }

    /// Takes the verdict on [`Self::next`], and moves on.
    pub(crate) fn learn(&mut self, is_enough: bool) {
        match is_enough {
            true => (self.high, self.has_sufficed) = (self.next, true),
            false => (self.low, self.has_failed) = (self.next + 1, true),
        }
        let next = match (self.has_failed, self.has_sufficed) {
            (true, true) => self.low.midpoint(self.high),
            (true, false) => self.next.saturating_add(self.stride),
            (false, _) => self.next.saturating_sub(self.stride),
        };
        self.next = next.min(self.high.saturating_sub(1)).max(self.low);
        self.stride = self.stride.saturating_mul(2);
    }
}

/// The least number of a range that is `enough`, if any is.
///
/// # Errors
/// Those of `enough`.
pub fn bisect<E>(
    guess: u32,
    range: RangeInclusive<u32>,
    enough: impl Fn(u32) -> Result<bool, E>,
) -> Result<Option<u32>, E> {
    let mut search = Bisection::new(guess, *range.start(), range.end() + 1);
    while search.is_open() {
        search.learn(enough(search.next)?);
    }
    Ok(search.has_sufficed.then_some(search.high))
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn bisection_finds_the_least_from_any_guess() {
        for least in 1..=41 {
            for guess in [0, 1, 7, least - 1, least, 40, 99] {
                let tries = Cell::new(0);
                let enough = |n| {
                    tries.set(tries.get() + 1);
                    Ok::<_, ()>(n >= least)
                };
                assert_eq!(
                    bisect(guess, 1..=40, enough),
                    Ok((least <= 40).then_some(least))
                );
                assert!(tries.get() <= if guess == least { 2 } else { 12 });
            }
        }
    }
}
