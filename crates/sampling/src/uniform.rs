//! The scheme of Liu and Liu (2002): uniform points of the support, each graded by the least of
//! its memberships.

use fuzzyq_fuzzy::{FuzzyNumber, Interval};
use rand::{Rng, RngExt};

use crate::cloud::Cloud;

pub(crate) fn draw<E>(
    inputs: &[FuzzyNumber],
    count: u64,
    rng: &mut impl Rng,
    cloud: &mut Cloud<impl FnMut(&[f64], &mut [f64]) -> Result<(), E>>,
) -> Result<(), E> {
    let supports: Vec<Interval> = inputs.iter().map(FuzzyNumber::support).collect();
    let mut point = vec![0.0; inputs.len()];
    for _ in 0..count {
        let mut grade: f64 = 1.0;
        for ((x, input), support) in point.iter_mut().zip(inputs).zip(&supports) {
            *x = if input.is_discrete() {
                input.points()[rng.random_range(0..input.points().len())].0
            } else {
                support.lower + (support.upper - support.lower) * rng.random::<f64>()
            };
            grade = grade.min(input.membership(*x));
        }
        cloud.add(&point, grade)?;
    }
    Ok(())
}
