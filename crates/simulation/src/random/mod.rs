//! Random durations of mean 1. Each purpose has its own stream, so that two queues run on one seed
//! meet the same customers however their events interleave.

mod exponential;
#[cfg(target_arch = "x86_64")]
mod xoshiro;

use fuzzyq_queue::Shape;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::{Distribution, Exp1, Gamma, StandardNormal};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use crate::lanes::{LANES, Lanes, vectorised};
use exponential::into_exponentials;

/// Draws are made this many at a time.
pub(crate) const BLOCK: usize = 128;

/// The replication that a stream belongs to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StreamId {
    pub(crate) seed: u64,
    pub(crate) study: u8,
    pub(crate) replication: u32,
}

/// What a stream is for. Those of a class come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Arrival,
    Service,
    Batch,
    Patience,
    Retrial,
    Orbit,
    Vacation,
    Uptime,
    Repair,
}

impl StreamId {
    fn state(self, purpose: Purpose, class: usize) -> [u64; 4] {
        let mix = |word| SplitMix64::seed_from_u64(word).next_u64();
        let name = u64::from(self.study) << 56 | (purpose as u64) << 48 | (class as u64) << 32;
        let mut words =
            SplitMix64::seed_from_u64(mix(mix(self.seed) ^ name ^ u64::from(self.replication)));
        std::array::from_fn(|_| words.next_u64())
    }

    pub(crate) fn rng(self, purpose: Purpose, class: usize) -> Xoshiro256PlusPlus {
        let words = self.state(purpose, class).map(u64::to_le_bytes);
        Xoshiro256PlusPlus::from_seed(std::array::from_fn(|i| words[i / 8][i % 8]))
    }
}

/// The draws of one purpose in one replication.
#[derive(Clone)]
pub(crate) struct Stream {
    shape: Shape,
    rng: Xoshiro256PlusPlus,
    block: [f64; BLOCK],
    used: usize,
}

impl Stream {
    pub(crate) fn new(id: StreamId, purpose: Purpose, class: usize, shape: Shape) -> Self {
        Self {
            shape,
            rng: id.rng(purpose, class),
            block: [1.0; BLOCK],
            used: BLOCK,
        }
    }

    #[inline(always)]
    pub(crate) fn draw(&mut self) -> f64 {
        if self.is_spent() {
            self.refill();
        }
        self.take()
    }

    #[inline(always)]
    pub(crate) fn is_spent(&self) -> bool {
        self.used >= BLOCK
    }

    /// The next draw of a block that is not spent.
    #[inline(always)]
    pub(crate) fn take(&mut self) -> f64 {
        self.used += 1;
        self.block[(self.used - 1) % BLOCK]
    }

    #[inline(never)]
    pub(crate) fn refill(&mut self) {
        let (rng, block) = (&mut self.rng, &mut self.block);
        let mut gamma = |shape: f64| {
            let gamma =
                Gamma::new(shape, shape.recip()).expect("a shape's parameters are positive");
            block.fill_with(|| gamma.sample(rng));
        };
        match self.shape {
            Shape::Deterministic => {}
            Shape::Erlang { phases } => gamma(f64::from(phases)),
            Shape::Gamma { shape } => gamma(shape),
            Shape::Exponential => {
                block.fill_with(|| f64::from_bits(rng.next_u64()));
                vectorised(
                    #[inline(always)]
                    || into_exponentials(block),
                );
            }
            Shape::Lognormal { sigma } => {
                block.fill_with(|| {
                    (sigma * (rng.sample::<f64, _>(StandardNormal) - 0.5 * sigma)).exp()
                });
            }
            Shape::Weibull { shape, scale } => {
                block.fill_with(|| scale * rng.sample::<f64, _>(Exp1).powf(shape.recip()));
            }
            Shape::Hyperexponential { rare } => block.fill_with(|| {
                let share = if rng.random_bool(rare) {
                    rare
                } else {
                    1.0 - rare
                };
                rng.sample::<f64, _>(Exp1) * 0.5 / share
            }),
            Shape::Uniform { reach } => {
                block.fill_with(|| 1.0 + reach * rng.random_range(-1.0..1.0))
            }
        }
        self.used = 0;
    }
}

/// The draws of one purpose in consecutive replications. Each lane equals that replication's
/// [`Stream`], bit for bit.
pub(crate) enum StreamLanes {
    #[cfg(target_arch = "x86_64")]
    Exponential(Box<xoshiro::XoshiroLanes>),
    OneByOne(Vec<Stream>),
}

impl StreamLanes {
    pub(crate) fn new(first: StreamId, purpose: Purpose, shape: Shape) -> Self {
        let ids: [StreamId; LANES] = std::array::from_fn(|lane| StreamId {
            replication: first.replication + lane as u32,
            ..first
        });
        #[cfg(target_arch = "x86_64")]
        if shape == Shape::Exponential
            && let Some(rng) = xoshiro::XoshiroLanes::new(ids.map(|id| id.state(purpose, 0)))
        {
            return Self::Exponential(Box::new(rng));
        }
        Self::OneByOne(ids.map(|id| Stream::new(id, purpose, 0, shape)).into())
    }

    /// Fills `draws`, and gives their sum.
    pub(crate) fn fill(&mut self, draws: &mut [[f64; LANES]]) -> Lanes {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Exponential(rng) => vectorised(
                #[inline(always)]
                || {
                    rng.fill(draws);
                    into_exponentials(draws.as_flattened_mut());
                },
            ),
            Self::OneByOne(streams) => {
                for (lane, stream) in streams.iter_mut().enumerate() {
                    draws.iter_mut().for_each(|draw| draw[lane] = stream.draw());
                }
            }
        }
        vectorised(
            #[inline(always)]
            || {
                draws
                    .iter()
                    .fold(Lanes::ZERO, |sum, &draw| sum + Lanes(draw))
            },
        )
    }
}

#[cfg(test)]
mod tests;
