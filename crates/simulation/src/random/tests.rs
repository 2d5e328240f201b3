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

/// One shape for each method of drawing, and the limits of each.
fn shapes() -> Vec<Shape> {
    let erlangs = [1, 3, 12, 13].map(|phases| Shape::Erlang { phases });
    let by_cv = [
        [0.001, 0.5, 1.0, 1.25, 5.0].map(Shape::gamma).as_slice(),
        &[0.001, 1.2, 20.0].map(Shape::lognormal),
        &[0.001, 0.5, 2.0, 20.0].map(Shape::weibull),
        &[1.0, 2.0, 20.0].map(Shape::hyperexponential),
        &[Shape::uniform(0.5)],
    ]
    .concat();
    let others = by_cv.into_iter().map(Result::unwrap).chain(erlangs);
    others.chain([Shape::Exponential]).collect()
}

fn cdf(shape: Shape, x: f64) -> f64 {
    let decay = |x: f64| -(-x).exp_m1();
    let gamma = |shape| laws::Gamma::new(shape, shape).unwrap().cdf(x);
    match shape {
        Shape::Exponential => decay(x),
        Shape::Deterministic => f64::from(x >= 1.0),
        Shape::Erlang { phases } => gamma(f64::from(phases)),
        // This near zero the series' first term is exact, and `statrs` rounds to nothing.
        Shape::Gamma { shape } if x < 1e-12 => (shape * x).powf(shape) / libm::tgamma(1.0 + shape),
        Shape::Gamma { shape } => gamma(shape),
        Shape::Lognormal { sigma } => laws::Normal::standard().cdf(x.ln() / sigma + 0.5 * sigma),
        Shape::Weibull { shape, scale } => decay((x / scale).powf(shape)),
        Shape::Hyperexponential { rare } => {
            let branch = |p: f64| p * decay(2.0 * p * x);
            branch(rare) + branch(1.0 - rare)
        }
        Shape::Uniform { reach } => 0.5 + 0.5 * (x - 1.0) / reach,
    }
}

#[test]
fn the_elementary_functions_are_accurate_into_both_tails() {
    let mut rng = ID.rng(Purpose::Arrival, 0);
    for shift in (0..100_000).map(|i| i % 64) {
        let small = rng.next_u64() >> shift;
        for bits in [small, !small] {
            let u = 1.0 - (bits >> 12) as f64 / (1u64 << 52) as f64;
            assert_eq!(elementary::uniform(f64::from_bits(bits)), u);
            for x in [u, u.recip()] {
                assert!((elementary::minus_ln(x) + x.ln()).abs() <= 1e-13 * x.ln().abs());
            }
            for x in [u, -u, 100.0 * u, -199.0 * u] {
                assert!((elementary::exp(x) / x.exp() - 1.0).abs() < 1e-13, "{x}");
            }
            let (x, y) = elementary::on_circle(f64::from_bits(bits));
            let (sine, cosine) = ((u - 0.5) * std::f64::consts::PI).sin_cos();
            assert!((x.abs() - cosine).hypot(y - sine) < 1e-14, "{bits}");
        }
    }
    assert_eq!([-201.0, -1e3, -1e5].map(elementary::exp), [0.0; 3]);
}

#[test]
fn every_shape_follows_its_distribution() {
    for shape in shapes() {
        let mut draws = draws(ID, Purpose::Service, shape);
        draws.sort_by(f64::total_cmp);
        let gaps = (0..COUNT)
            .step_by(20)
            .map(|i| (cdf(shape, draws[i]) - i as f64 / COUNT as f64).abs());
        let kolmogorov = gaps.fold(0.0, f64::max) * (COUNT as f64).sqrt();
        assert!(kolmogorov < 2.7, "{shape:?}: {kolmogorov}");
    }
}

#[test]
fn every_shape_has_its_moments_and_its_far_tails() {
    const ROWS: usize = 4096 * BLOCK;
    let count = (ROWS * WIDTH) as f64;
    for shape in shapes() {
        let mut stream = StreamLanes::new(ID, Purpose::Service, shape);
        let mut draws = Vec::new();
        for _ in 0..ROWS / BLOCK {
            draws.extend_from_slice(stream.take(BLOCK).as_flattened());
        }
        // Beyond this, a sample's moments are too skewed to be judged by their variance.
        for k in (1..=2).filter(|&k| shape.moment(4 * k) < 1e12) {
            let found = draws.iter().map(|x| x.powi(k as i32)).sum::<f64>() / count;
            let error = ((shape.moment(2 * k) - shape.moment(k).powi(2)) / count).sqrt();
            let miss = (found - shape.moment(k)) / error;
            assert!(miss.abs() < 5.5, "{shape:?}, moment {k}: {miss}");
        }
        // The chance beyond the hundredth draw from an end is a sum of a hundred exponentials.
        let tails = [99, draws.len() - 100].map(|rank| {
            let below = cdf(shape, *draws.select_nth_unstable_by(rank, f64::total_cmp).1);
            (draws[rank], below.min(1.0 - below) * count)
        });
        for (draw, expected) in tails.into_iter().filter(|tail| tail.0 > 0.0) {
            assert!((58.0..158.0).contains(&expected), "{shape:?} at {draw}");
        }
    }
}

#[test]
fn the_two_normals_of_a_pair_are_independent() {
    let draws = draws(ID, Purpose::Service, Shape::Lognormal { sigma: 1.0 });
    let normals: Vec<f64> = draws.iter().map(|x| x.ln() + 0.5).collect();
    let centred: [fn(f64) -> f64; 2] = [|x| x, |x| (x * x - 1.0) / 2f64.sqrt()];
    for of in centred {
        let pairs = normals.iter().zip(&normals[BLOCK / 2..]);
        let sum: f64 = pairs.map(|(&x, &y)| of(x) * of(y)).sum();
        assert!(sum.abs() / (COUNT as f64).sqrt() < 5.0);
    }
}

#[test]
fn each_lane_equals_its_replications_stream() {
    for shape in shapes().into_iter().chain([Shape::Deterministic]) {
        let mut lanes = StreamLanes::new(ID, Purpose::Arrival, shape);
        let mut streams = ID
            .lanes()
            .map(|id| Stream::new(id, Purpose::Arrival, 0, shape));
        for count in [77, BLOCK - 77, BLOCK, 5] {
            for row in lanes.take(count) {
                assert_eq!(*row, streams.each_mut().map(Stream::draw), "{shape:?}");
            }
        }
    }
}

/// The draws are the same on every processor, and with `FUZZYQ_SIMD=off`.
#[test]
fn seeded_draws_never_change() {
    let digest = |shape| {
        let bits = draws(ID, Purpose::Service, shape).into_iter();
        bits.fold(0_u64, |all, draw| all.rotate_left(7) ^ draw.to_bits())
    };
    let table = [
        (Shape::Exponential, 0x01c3_bc66_8b4b_5e11),
        (Shape::Erlang { phases: 3 }, 0xe329_d18e_1511_a9a3),
        (Shape::gamma(0.5).unwrap(), 0xfb13_612a_f1e3_051d),
        (Shape::gamma(2.0).unwrap(), 0x6207_d15f_c84e_1e87),
        (Shape::lognormal(1.2).unwrap(), 0xda6d_5814_ed8e_df5c),
        (Shape::weibull(2.0).unwrap(), 0x80fe_2849_6cf6_330e),
        (Shape::hyperexponential(2.0).unwrap(), 0xa2a3_ee25_995b_65fb),
        (Shape::uniform(0.5).unwrap(), 0x2f66_940a_680d_0afb),
    ];
    assert_eq!(table.map(|row| digest(row.0)), table.map(|row| row.1));
}

#[test]
fn neighbouring_streams_are_uncorrelated() {
    let lanes = (0..WIDTH as u32).map(|replication| StreamId { replication, ..ID });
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
