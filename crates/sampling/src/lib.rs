//! The credibility expected value of a function of fuzzy numbers, by Monte Carlo sampling. This
//! crate knows no queues.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod cloud;
mod envelope;
mod stratified;
mod uniform;

use fuzzyq_fuzzy::FuzzyNumber;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use cloud::{CHUNK, Cloud};
use envelope::Envelope;

/// How the points are chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Scheme {
    /// Stratifies α, and evaluates on and in the box of each stratum's cuts.
    Stratified,
    /// Draws uniformly from the box of the supports, as Liu and Liu (2002) do. It is biased low,
    /// because the weights sum to the largest grade drawn and no cut's end is ever hit.
    Uniform,
}

impl Scheme {
    /// Each name a scenario may use, with its scheme.
    pub const NAMES: [(&str, Self); 2] =
        [("stratified", Self::Stratified), ("uniform", Self::Uniform)];
}

/// One run of a scheme. Its result depends on these fields alone, never on the threads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sampler {
    /// How the points are chosen.
    pub scheme: Scheme,
    /// The most function evaluations to spend; at least one.
    pub iterations: u64,
    /// The seed of the study.
    pub seed: u64,
    /// Which independent repeat of the study this is.
    pub repeat: u32,
}

impl Sampler {
    /// The expected value of each of a function's `outputs`.
    ///
    /// `function` is cloned for each chunk of work, so it may keep scratch space. It writes its
    /// outputs, never NaN, for a point of the inputs.
    ///
    /// ```
    /// use fuzzyq_sampling::{Sampler, Scheme};
    ///
    /// let sampler = Sampler { scheme: Scheme::Stratified, iterations: 10_000, seed: 1, repeat: 0 };
    /// let square = |x: &[f64], out: &mut [f64]| Ok::<_, ()>(out[0] = x[0] * x[0]);
    /// let value = sampler.expected_values(&["(0/1/2)".parse().unwrap()], 1, square)?[0];
    /// assert!((value - 4.0 / 3.0).abs() < 1e-4);
    /// # Ok::<(), ()>(())
    /// ```
    ///
    /// # Errors
    /// The function's.
    pub fn expected_values<E: Send>(
        &self,
        inputs: &[FuzzyNumber],
        outputs: usize,
        function: impl FnMut(&[f64], &mut [f64]) -> Result<(), E> + Clone + Sync,
    ) -> Result<Vec<f64>, E> {
        if outputs == 0 {
            return Ok(Vec::new());
        }
        let strata = stratified::Strata::new(inputs, self.iterations);
        let chunks = match self.scheme {
            Scheme::Stratified => strata.chunks(),
            Scheme::Uniform => self.iterations.div_ceil(CHUNK),
        };
        let run_chunk = |chunk: u64| {
            let mut cloud = Cloud::new(function.clone(), outputs);
            let rng = &mut self.stream(chunk);
            match self.scheme {
                Scheme::Stratified => strata.draw(chunk, rng, &mut cloud)?,
                Scheme::Uniform => {
                    let count = CHUNK.min(self.iterations - chunk * CHUNK);
                    uniform::draw(inputs, count, rng, &mut cloud)?;
                }
            }
            Ok(cloud.into_envelopes())
        };
        // Merging keeps the extremes of a set of points, so its order cannot matter. Every chunk is
        // run, so that an error is that of the earliest and not of the quickest.
        let merge = |left: Result<Vec<Envelope>, E>, right: Result<Vec<Envelope>, E>| {
            let pairs = left?.into_iter().zip(right?);
            Ok(pairs.map(|(a, b)| a.merge(b)).collect())
        };
        let merged = (0..chunks)
            .into_par_iter()
            .map(run_chunk)
            .reduce_with(merge);
        let envelopes: Vec<Envelope> = merged.transpose()?.unwrap_or_default();
        Ok(envelopes
            .into_iter()
            .map(Envelope::expected_value)
            .collect())
    }

    fn stream(&self, chunk: u64) -> Xoshiro256PlusPlus {
        let mixed = rand_xoshiro::SplitMix64::seed_from_u64(self.seed).next_u64();
        Xoshiro256PlusPlus::seed_from_u64(mixed ^ (u64::from(self.repeat) << 32 | chunk))
    }
}
