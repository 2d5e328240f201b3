//! Each statistical bound here has a false-alarm rate under one in a million.

use statrs::distribution::{self as laws, ContinuousCDF};

use super::*;

const ID: StreamId = StreamId {
    seed: 1,
    study: 0,
    replication: 0,
};
const COUNT: usize = 200_000;

fn draws(id: StreamId, purpose: Purpose, shape: Shape) -> Vec<f64> {
    let mut stream = Stream::new(id, purpose, 0, shape);
    (0..COUNT).map(|_| stream.draw()).collect()
}

#[test]
fn the_logarithm_is_accurate_into_both_tails() {
    let mut rng = ID.rng(Purpose::Arrival, 0);
    for shift in (0..100_000).map(|i| i % 64) {
        let small = rng.next_u64() >> shift;
        for bits in [small, !small] {
            let expected = -(1.0 - (bits >> 12) as f64 / (1u64 << 52) as f64).ln();
            let mut draw = [f64::from_bits(bits)];
            into_exponentials(&mut draw);
            assert!((draw[0] - expected).abs() <= 1e-13 * expected, "{bits}");
        }
    }
}

#[test]
fn every_shape_follows_its_distribution() {
    let (sigma, tiny) = (5f64.ln().sqrt(), 0.5 * (1.0 - 0.6f64.sqrt()));
    let decay = |rate: f64, x: f64| -(-rate * x).exp_m1();
    let table: [(Shape, &dyn Fn(f64) -> f64); 7] = [
        (Shape::Exponential, &|x| decay(1.0, x)),
        (Shape::Erlang { phases: 3 }, &|x| {
            laws::Erlang::new(3, 3.0).unwrap().cdf(x)
        }),
        (Shape::gamma(1.25).unwrap(), &|x| {
            laws::Gamma::new(0.64, 0.64).unwrap().cdf(x)
        }),
        (Shape::lognormal(2.0).unwrap(), &|x| {
            laws::LogNormal::new(-0.5 * sigma * sigma, sigma)
                .unwrap()
                .cdf(x)
        }),
        (Shape::weibull(5f64.sqrt()).unwrap(), &|x| {
            decay(1.0, (2.0 * x).sqrt())
        }),
        (Shape::hyperexponential(2.0).unwrap(), &|x| {
            [tiny, 1.0 - tiny]
                .map(|p| p * decay(2.0 * p, x))
                .iter()
                .sum()
        }),
        (Shape::uniform(12f64.sqrt().recip()).unwrap(), &|x| x - 0.5),
    ];
    for (shape, cdf) in table {
        let mut uniforms: Vec<f64> = draws(ID, Purpose::Service, shape)
            .into_iter()
            .map(cdf)
            .collect();
        uniforms.sort_by(f64::total_cmp);
        let gaps = uniforms
            .iter()
            .enumerate()
            .map(|(i, u)| (u - i as f64 / COUNT as f64).abs());
        let kolmogorov = gaps.fold(0.0, f64::max) * (COUNT as f64).sqrt();
        assert!(kolmogorov < 2.7, "{shape:?}: {kolmogorov}");
        let in_tail = uniforms.iter().filter(|&&u| u > 0.999).count();
        assert!(
            (130..=275).contains(&in_tail),
            "{shape:?}: {in_tail} of an expected 200"
        );
    }
}

#[test]
fn each_lane_equals_its_replications_stream() {
    for shape in [Shape::Exponential, Shape::Erlang { phases: 2 }] {
        let mut lanes = StreamLanes::new(ID, Purpose::Arrival, shape);
        let mut block = [[0.0; LANES]; 200];
        block.chunks_mut(77).for_each(|part| _ = lanes.fill(part));
        for lane in 0..LANES {
            let mut stream = Stream::new(
                StreamId {
                    replication: lane as u32,
                    ..ID
                },
                Purpose::Arrival,
                0,
                shape,
            );
            assert!(block.iter().all(|draw| draw[lane] == stream.draw()));
        }
    }
}

#[test]
fn neighbouring_streams_are_uncorrelated() {
    let lanes = (0..LANES as u32).map(|replication| StreamId { replication, ..ID });
    let ids = lanes.chain([
        StreamId { seed: 0, ..ID },
        StreamId { seed: 2, ..ID },
        StreamId { study: 1, ..ID },
    ]);
    let mut streams: Vec<_> = ids
        .map(|id| draws(id, Purpose::Arrival, Shape::Exponential))
        .collect();
    streams.push(draws(ID, Purpose::Service, Shape::Exponential));
    for (i, first) in streams.iter().enumerate() {
        for (second, lag) in streams[..i]
            .iter()
            .flat_map(|s| [(s, 0), (s, 1)])
            .chain([(first, 1)])
        {
            let sum: f64 = first
                .iter()
                .zip(&second[lag..])
                .map(|(a, b)| (a - 1.0) * (b - 1.0))
                .sum();
            assert!(sum.abs() / (COUNT as f64).sqrt() < 5.8, "stream {i}");
        }
    }
}
