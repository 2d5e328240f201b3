//! Both schemes against closed forms and the quadrature of the extension principle.

use std::sync::atomic::{AtomicU64, Ordering};

use fuzzyq_fuzzy::{Extension, FuzzyNumber};
use fuzzyq_sampling::{Sampler, Scheme};

fn numbers(written: &[&str]) -> Vec<FuzzyNumber> {
    written.iter().map(|text| text.parse().unwrap()).collect()
}

fn sample(scheme: Scheme, repeat: u32, inputs: &[FuzzyNumber], f: fn(&[f64]) -> f64) -> f64 {
    let sampler = Sampler {
        scheme,
        iterations: 30_000,
        seed: 1,
        repeat,
    };
    let function = |x: &[f64], out: &mut [f64]| {
        out[0] = f(x);
        Ok::<_, ()>(())
    };
    sampler.expected_values(inputs, 1, function).unwrap()[0]
}

#[test]
fn stratified_reaches_the_market_example_where_uniform_falls_short() {
    let inputs = numbers(&["(1/2/3)", "(3/4/5)"]);
    let exact = (3.0 * (5.0f64 / 3.0).ln() - 1.0).powi(10);
    let error =
        |scheme, repeat| sample(scheme, repeat, &inputs, |x| x[0] / x[1]).powi(10) / exact - 1.0;
    assert!((0..20).all(|repeat| error(Scheme::Stratified, repeat).abs() < 1e-4));
    let bias = (0..20)
        .map(|repeat| error(Scheme::Uniform, repeat))
        .sum::<f64>()
        / 20.0;
    assert!((-0.08..-0.03).contains(&bias), "{bias}");
}

#[test]
fn stratified_finds_extremes_inside_the_box() {
    let mut inputs = numbers(&["[0, 1, 2, 3]", "(0/1/3)"]);
    inputs.push(FuzzyNumber::discrete(&[1.0, 2.0, 4.0], &[0.3, 1.0, 0.6]).unwrap());
    let hill = |x: &[f64]| 9.0 - (x[0] - 1.4).powi(2) - (x[1] - 1.7).powi(2) + (x[2] - 2.2).abs();
    let exact = Extension::new(&inputs, |x: &[f64]| Ok::<_, ()>(hill(x))).summary(&[0.0]);
    let error = sample(Scheme::Stratified, 0, &inputs, hill) / exact.unwrap().expected_value - 1.0;
    assert!(error.abs() < 1e-3, "{error}");
}

#[test]
fn no_scheme_spends_more_than_its_iterations() {
    let inputs = numbers(&["(1/2/3)"; 3]);
    for (_, scheme) in Scheme::NAMES {
        for iterations in [1, 7, 100, 70_001] {
            let calls = AtomicU64::new(0);
            let count = |_: &[f64], _: &mut [f64]| {
                calls.fetch_add(1, Ordering::Relaxed);
                Ok::<_, ()>(())
            };
            let sampler = Sampler {
                scheme,
                iterations,
                seed: 1,
                repeat: 0,
            };
            sampler.expected_values(&inputs, 1, count).unwrap();
            assert!((iterations / 2..=iterations).contains(&calls.into_inner()));
        }
    }
}
