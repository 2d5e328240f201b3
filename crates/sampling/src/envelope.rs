//! The expected value of a cloud of graded values.
//!
//! Liu and Liu sort the values and weight each by the rise it brings to the running maximum of the
//! grades, from each end (equation 4.3 of Fathi-Vajargah and Ghasemalipour). A value has weight
//! only if it is more extreme than every value of a higher grade, so only those are kept.

/// The least and the greatest values seen at or above each grade.
#[derive(Debug, Clone, Default)]
pub(crate) struct Envelope {
    lower: Staircase,
    /// Holds the values negated.
    upper: Staircase,
}

impl Envelope {
    #[inline]
    pub(crate) fn add(&mut self, value: f64, grade: f64) {
        self.lower.add(value, grade);
        self.upper.add(-value, grade);
    }

    /// Drops the points that carry no weight.
    pub(crate) fn prune(&mut self) {
        self.lower.prune();
        self.upper.prune();
    }

    /// The envelope of the points of both. Pruning at every merge would take quadratic time.
    pub(crate) fn merge(mut self, other: Self) -> Self {
        self.lower.steps.extend(other.lower.steps);
        self.upper.steps.extend(other.upper.steps);
        self
    }

    /// ½∫(lower + upper) dα, up to the largest grade seen.
    pub(crate) fn expected_value(mut self) -> f64 {
        self.prune();
        0.5 * (self.lower.area() - self.upper.area())
    }
}

/// Grades are put in so many bands: enough to reject most points, in a table that stays in cache.
const BANDS: usize = 256;

#[derive(Debug, Clone)]
struct Staircase {
    /// `(grade, value)`; once pruned, both fall.
    steps: Vec<(f64, f64)>,
    /// For each band of grades, the least value seen in a higher band. Most points are above
    /// it, and so are never stored or sorted.
    threshold: [f64; BANDS + 1],
}

impl Default for Staircase {
    fn default() -> Self {
        Self {
            steps: Vec::new(),
            threshold: [f64::INFINITY; BANDS + 1],
        }
    }
}

impl Staircase {
    #[inline]
    fn add(&mut self, value: f64, grade: f64) {
        let band = ((grade * BANDS as f64) as usize).min(BANDS);
        if value <= self.threshold[band] && grade > 0.0 {
            self.steps.push((grade, value));
            for threshold in self.threshold[..band]
                .iter_mut()
                .rev()
                .take_while(|threshold| value < **threshold)
            {
                *threshold = value;
            }
        }
    }

    fn prune(&mut self) {
        // The stable sort is quick on the sorted runs that merging leaves.
        self.steps
            .sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.total_cmp(&b.1)));
        self.steps.dedup_by(|next, kept| next.1 >= kept.1);
    }

    fn area(&self) -> f64 {
        let floors = self.steps.iter().skip(1).map(|step| step.0).chain([0.0]);
        self.steps
            .iter()
            .zip(floors)
            .map(|(&(grade, value), floor)| value * (grade - floor))
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// Equations 4.2 and 4.3, to the letter.
    fn as_printed(mut points: Vec<(f64, f64)>) -> f64 {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let top = |points: &[(f64, f64)]| points.iter().map(|p| p.1).fold(0.0, f64::max);
        let weight = |i: usize| {
            (top(&points[i..]) - top(&points[i + 1..]) + top(&points[..=i]) - top(&points[..i]))
                / 2.0
        };
        (0..points.len()).map(|i| points[i].0 * weight(i)).sum()
    }

    #[test]
    fn merged_envelopes_give_the_printed_weights() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for count in [1, 2, 50, 1000] {
            // Few distinct values and grades, so that ties are common.
            let mut coarse = || f64::from(rng.random_range(0..600)) / 600.0;
            let points: Vec<_> = (0..count).map(|_| (coarse() - 0.3, coarse())).collect();
            let envelope = |points: &[(f64, f64)]| {
                let mut envelope = Envelope::default();
                points
                    .iter()
                    .for_each(|&(value, grade)| envelope.add(value, grade));
                envelope.prune();
                envelope
            };
            let merged = points
                .chunks(300)
                .map(envelope)
                .reduce(Envelope::merge)
                .unwrap();
            assert!((merged.expected_value() - as_printed(points)).abs() < 1e-12);
        }
    }
}
