//! The length of a duration that is known to have lasted some time already.

use fuzzyq_queue::Shape;
use libm::{exp, log, log1p, pow};

use crate::random::{Purpose, Stream, StreamId};

/// Tells the streams of splitting from those of every class in a plain run.
const SPLITTING: usize = 1 << 15;
/// Plain draws are tried this many times first, since most clocks are young.
const PLAIN_TRIES: usize = 3;

pub(super) fn stream(id: StreamId, purpose: Purpose, shape: Shape) -> Stream {
    Stream::new(id, purpose, SPLITTING, shape)
}

/// The draws that belong to no one duration.
pub(super) struct Chance {
    exponentials: Stream,
    uniforms: Stream,
}

impl Chance {
    pub(super) fn new(id: StreamId) -> Self {
        Self {
            exponentials: stream(id, Purpose::Batch, Shape::Exponential),
            uniforms: stream(id, Purpose::Orbit, Shape::Uniform { reach: 1.0 }),
        }
    }

    #[inline(always)]
    pub(super) fn exponential(&mut self) -> f64 {
        self.exponentials.draw()
    }

    #[inline(always)]
    pub(super) fn uniform(&mut self) -> f64 {
        0.5 * self.uniforms.draw()
    }

    pub(super) fn pick(&mut self, count: u32) -> usize {
        ((self.uniform() * f64::from(count)) as u32).min(count - 1) as usize
    }
}

/// A draw from `lengths`, which are of this shape, given that it is at least `age`.
#[inline]
pub(super) fn beyond(age: f64, shape: Shape, lengths: &mut Stream, chance: &mut Chance) -> f64 {
    for _ in 0..PLAIN_TRIES {
        let length = lengths.draw();
        if length >= age {
            return length;
        }
    }
    from_tail(age, shape, chance).unwrap_or_else(|| {
        loop {
            let length = lengths.draw();
            if length >= age {
                break length;
            }
        }
    })
}

/// A length beyond an age by the shape's own method, unless the age is so young that plain draws are quicker.
fn from_tail(age: f64, shape: Shape, chance: &mut Chance) -> Option<f64> {
    match shape {
        Shape::Deterministic => Some(age.max(1.0)),
        Shape::Exponential => Some(age + chance.exponential()),
        Shape::Uniform { reach } => {
            let least = age.max(1.0 - reach);
            Some(least + chance.uniform() * (1.0 + reach - least).max(0.0))
        }
        Shape::Weibull { shape, scale } => {
            let hazard = pow(age / scale, shape) + chance.exponential();
            Some(scale * pow(hazard, shape.recip()))
        }
        Shape::Hyperexponential { rare } => {
            let odds_of_short = (1.0 - rare) / rare * exp(-2.0 * (1.0 - 2.0 * rare) * age);
            let is_long = chance.uniform() * (1.0 + odds_of_short) < 1.0;
            Some(age + 0.5 * chance.exponential() / if is_long { rare } else { 1.0 - rare })
        }
        Shape::Lognormal { sigma } => {
            let least = log(age) / sigma + 0.5 * sigma;
            (least > 0.5).then(|| exp(sigma * (normal_tail(least, chance) - 0.5 * sigma)))
        }
        Shape::Erlang { phases } => gamma_tail(age, f64::from(phases), chance),
        Shape::Gamma { shape } => gamma_tail(age, shape, chance),
    }
}

/// Marsaglia's method (1964).
fn normal_tail(least: f64, chance: &mut Chance) -> f64 {
    loop {
        let proposal = (least * least + 2.0 * chance.exponential()).sqrt();
        if chance.uniform() * proposal < least {
            return proposal;
        }
    }
}

/// By rejection from an exponential tail. A shape above 1 has a concave log-density, which lies
/// under its tangent at the age; a lesser one falls faster than the exponential.
fn gamma_tail(age: f64, shape: f64, chance: &mut Chance) -> Option<f64> {
    let (least, power) = (shape * age, shape - 1.0);
    if least < power.max(0.0) + 0.25 * shape.max(1.0).sqrt() {
        return None;
    }
    loop {
        let growth = chance.exponential() / (least - power.max(0.0));
        if chance.exponential() >= power.max(0.0) * growth - power * log1p(growth) {
            return Some(age * (1.0 + growth));
        }
    }
}

#[cfg(test)]
mod tests {
    use fuzzyq_convergence::RunningMean;

    use super::*;

    /// Each of the 36 comparisons allows 4.5 standard errors: a false alarm in 4,000 seeds.
    #[test]
    fn tails_match_the_plain_draws_that_reach_them() {
        let id = StreamId {
            seed: 1,
            study: 0,
            replication: 0,
        };
        let shapes = [
            Ok(Shape::Exponential),
            Ok(Shape::Erlang { phases: 4 }),
            Shape::gamma(0.3),
            Shape::gamma(2.0),
            Shape::lognormal(1.5),
            Shape::weibull(0.5),
            Shape::weibull(2.0),
            Shape::hyperexponential(2.0),
            Shape::uniform(0.5),
        ];
        for shape in shapes.map(Result::unwrap) {
            let (mut lengths, mut chance) = (stream(id, Purpose::Service, shape), Chance::new(id));
            for age in [0.6, 1.0 + 1.5 * shape.variability().sqrt()] {
                let plain = std::iter::repeat_with(|| lengths.draw()).filter(|&x| x >= age);
                let plain: Vec<f64> = plain.take(40_000).collect();
                let aged = (0..40_000).map(|_| beyond(age, shape, &mut lengths, &mut chance));
                let aged: Vec<f64> = aged.collect();
                for power in [0.25, 1.0] {
                    let [a, b]: [RunningMean; 2] = [&plain, &aged]
                        .map(|draws| draws.iter().map(|x| (x - age).powf(power)).collect());
                    let noise = a.standard_error().hypot(b.standard_error());
                    assert!((a.mean() - b.mean()).abs() < 4.5 * noise, "{shape:?} {age}");
                }
            }
        }
    }
}
