//! From random bits to each distribution, a block at a time, for one replication or several.
//!
//! A block takes the same number of words from each lane's generator, whatever they turn out to be.
//! So the lanes stay in step, and each gives the same numbers as it would alone.

use fuzzyq_queue::Shape;
use rand::Rng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::elementary::{exp, minus_ln, minus_ln_each, on_circle, uniform};

/// Draws are made this many at a time.
pub(crate) const BLOCK: usize = 128;

/// Up to here, a product of uniforms is faster than the gamma's method. It cannot underflow.
pub(crate) const MOST_MULTIPLIED_PHASES: u32 = 12;

/// A number for each of `N` lanes, `BLOCK` times.
pub(crate) type Block<const N: usize> = [[f64; N]; BLOCK];

/// A generator for each of `N` lanes.
pub(super) trait Generators<const N: usize> {
    /// Gives each number random bits.
    fn fill(&mut self, block: &mut Block<N>);
}

impl<const N: usize> Generators<N> for [Xoshiro256PlusPlus; N] {
    #[inline(always)]
    fn fill(&mut self, block: &mut Block<N>) {
        for (lane, kept) in self.iter_mut().enumerate() {
            // A copy can stay in registers.
            let mut rng = kept.clone();
            for row in block.iter_mut() {
                row[lane] = f64::from_bits(rng.next_u64());
            }
            *kept = rng;
        }
    }
}

/// Fills `block` with variates of mean 1. The `spares` replace those that a method rejects.
#[inline(always)]
pub(super) fn draw<const N: usize>(
    shape: Shape,
    generators: &mut impl Generators<N>,
    spares: &mut [Xoshiro256PlusPlus; N],
    block: &mut Block<N>,
) {
    if shape == Shape::Deterministic {
        return block.fill([1.0; N]);
    }
    generators.fill(block);
    let draws = block.as_flattened_mut();
    match shape {
        Shape::Deterministic | Shape::Exponential => into_exponentials(draws),
        Shape::Erlang { phases } if phases <= MOST_MULTIPLIED_PHASES => {
            map(draws, uniform);
            let mut more = [[0.0; N]; BLOCK];
            for _ in 1..phases {
                generators.fill(&mut more);
                combine(draws, &more, |all, bits| all * uniform(bits));
            }
            minus_ln_each(draws, |product| product);
            let mean_phase = f64::from(phases).recip();
            map(draws, |sum| sum * mean_phase);
        }
        Shape::Erlang { phases } => into_gammas(f64::from(phases), generators, spares, draws),
        Shape::Gamma { shape } => into_gammas(shape, generators, spares, draws),
        Shape::Lognormal { sigma } => {
            into_normals(draws);
            for draw in draws {
                *draw = exp(sigma * (*draw - 0.5 * sigma));
            }
        }
        Shape::Weibull { shape, scale } => {
            into_exponentials(draws);
            minus_ln_each(draws, |exponential| exponential);
            let power = shape.recip();
            for draw in draws {
                *draw = scale * exp(-power * *draw);
            }
        }
        Shape::Hyperexponential { rare } => {
            into_exponentials(draws);
            let (long, short) = (0.5 / rare, 0.5 / (1.0 - rare));
            let mut more = [[0.0; N]; BLOCK];
            generators.fill(&mut more);
            combine(draws, &more, |exponential, bits| {
                exponential * if uniform(bits) <= rare { long } else { short }
            });
        }
        Shape::Uniform { reach } => map(draws, |bits| 1.0 + reach * (2.0 * uniform(bits) - 1.0)),
    }
}

#[inline(always)]
fn map(draws: &mut [f64], change: impl Fn(f64) -> f64) {
    for draw in draws {
        *draw = change(*draw);
    }
}

#[inline(always)]
fn combine<const N: usize>(draws: &mut [f64], with: &Block<N>, change: impl Fn(f64, f64) -> f64) {
    for (draw, &other) in draws.iter_mut().zip(with.as_flattened()) {
        *draw = change(*draw, other);
    }
}

/// By inversion. That reaches 36, beyond which an exponential has probability 2e-16.
#[inline(always)]
fn into_exponentials(draws: &mut [f64]) {
    minus_ln_each(draws, uniform);
}

/// Box and Muller's method (1958), with radii from the first half and angles from the second.
#[inline(always)]
fn into_normals(draws: &mut [f64]) {
    let (first, second) = draws.split_at_mut(draws.len() / 2);
    into_exponentials(first);
    for (first, second) in first.iter_mut().zip(second) {
        let (radius, (x, y)) = ((2.0 * *first).sqrt(), on_circle(*second));
        (*first, *second) = (radius * x, radius * y);
    }
}

/// Marsaglia and Tsang's method (2000), which proposes d(1 + cx)³ for a normal x, and accepts
/// 95% or more. A shape under 1 is raised by 1, and the draw shrunk by a uniform to the power 1/shape.
#[inline(always)]
fn into_gammas<const N: usize>(
    shape: f64,
    generators: &mut impl Generators<N>,
    spares: &mut [Xoshiro256PlusPlus; N],
    draws: &mut [f64],
) {
    let d = if shape < 1.0 { shape + 1.0 } else { shape } - 1.0 / 3.0;
    let proposal = Proposal {
        d,
        c: (9.0 * d).sqrt().recip(),
    };
    into_normals(draws);
    let mut exponentials = [[0.0; N]; BLOCK];
    generators.fill(&mut exponentials);
    into_exponentials(exponentials.as_flattened_mut());
    for (draw, &exponential) in draws.iter_mut().zip(exponentials.as_flattened()) {
        *draw = proposal.judge(*draw, exponential);
    }
    // Listing the rejected first spares a mispredicted branch for each.
    let (mut rejected, mut count) = ([[0_u16; N]; BLOCK], 0);
    let rejected = rejected.as_flattened_mut();
    for (index, &draw) in draws.iter().enumerate() {
        rejected[count] = index as u16;
        count += usize::from(draw <= 0.0);
    }
    for index in rejected[..count].iter().map(|&index| usize::from(index)) {
        draws[index] = proposal.until_accepted(&mut spares[index % N]);
    }
    let (scale, power) = (d / shape, shape.recip());
    map(draws, |cube| cube * scale);
    if shape < 1.0 {
        generators.fill(&mut exponentials);
        into_exponentials(exponentials.as_flattened_mut());
        for (draw, &exponential) in draws.iter_mut().zip(exponentials.as_flattened()) {
            *draw *= exp(-power * exponential);
        }
    }
}

#[derive(Clone, Copy)]
struct Proposal {
    d: f64,
    c: f64,
}

impl Proposal {
    /// (1 + cx)³, which is positive only if it is accepted.
    #[inline(always)]
    fn judge(self, normal: f64, exponential: f64) -> f64 {
        let root = 1.0 + self.c * normal;
        let cube = root * root * root;
        let needed = self.d * (cube - 1.0 + minus_ln(cube)) - 0.5 * normal * normal;
        if exponential > needed { cube } else { 0.0 }
    }

    #[inline(always)]
    fn until_accepted(self, rng: &mut Xoshiro256PlusPlus) -> f64 {
        loop {
            let mut bits = || f64::from_bits(rng.next_u64());
            let normal = (2.0 * minus_ln(uniform(bits()))).sqrt() * on_circle(bits()).0;
            let cube = self.judge(normal, minus_ln(uniform(bits())));
            if cube > 0.0 {
                return cube;
            }
        }
    }
}
