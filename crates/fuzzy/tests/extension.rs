//! The extension principle against closed forms and laws.

use fuzzyq_fuzzy::{
    Extension, FuzzyNumber, Index, Interval, Level, Trend, evenly_spaced, zero_level,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn corners(corners: &[f64]) -> FuzzyNumber {
    FuzzyNumber::from_corners(corners).unwrap()
}

fn range(inputs: &[FuzzyNumber], function: impl Fn(&[f64]) -> f64) -> Interval {
    let mut extension = Extension::new(inputs, |x: &[f64]| Ok::<_, ()>(function(x)));
    extension.summary(&[0.0]).unwrap().cuts[0]
}

fn expected_value(inputs: &[FuzzyNumber], function: impl Fn(&[f64]) -> f64) -> f64 {
    let mut extension = Extension::new(inputs, |x: &[f64]| Ok::<_, ()>(function(x)));
    extension.summary(&[0.0]).unwrap().expected_value
}

#[test]
fn interior_extremes_are_found() {
    type Case = (&'static str, usize, fn(&[f64]) -> f64, f64);
    let table: [Case; 6] = [
        ("many valleys", 1, |x| (9.0 * x[0]).sin() + 2.0, 1.0),
        ("a kink", 1, |x| (x[0] - 0.123).abs() + 1.0, 1.0),
        ("beside a bound", 1, |x| (x[0] - 1.99).powi(2) + 1.0, 1.0),
        (
            "Rosenbrock",
            2,
            |x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (0.9 - x[0]).powi(2),
            0.0,
        ),
        (
            "a kinked valley",
            2,
            |x| (x[0] - 0.7 * x[1]).abs() + 0.1 * x[1],
            -0.17,
        ),
        (
            "ten inputs",
            10,
            |x| x.iter().map(|x| (x - 0.3).powi(2)).sum(),
            0.0,
        ),
    ];
    for (name, count, function, least) in table {
        let found = range(&vec![corners(&[-1.7, 2.0]); count], function).lower;
        assert!((found - least).abs() < 1e-8, "{name}: {found}");
    }
}

#[test]
fn a_discrete_input_is_taken_only_at_its_values() {
    let x = FuzzyNumber::discrete(&[0.0, 1.0, 3.0], &[0.2, 1.0, 0.6]).unwrap();
    let distance = |x: &[f64]| (x[0] - 2.5).abs();
    assert_eq!(range(std::slice::from_ref(&x), distance).lower, 0.5);
    // Liu's weights for 0.5, 1.5 and 2.5 are 0.3, 0.6 and 0.1.
    assert!((expected_value(&[x], distance) - 1.3).abs() < 1e-12);
}

#[test]
fn a_ratio_of_triangles_has_its_closed_form() {
    let inputs = [corners(&[1.0, 2.0, 3.0]), corners(&[3.0, 4.0, 5.0])];
    let expected = 3.0 * (5.0f64 / 3.0).ln() - 1.0;
    assert!((expected_value(&inputs, |x| x[0] / x[1]) - expected).abs() < 1e-10);
}

#[test]
fn a_zero_is_found_quickly_where_it_is_smooth_and_surely_where_it_jumps() {
    type Case = (fn(f64) -> f64, Option<f64>, usize);
    let table: [Case; 6] = [
        (|a| (3.0 * a).exp() - 2.0, Some(2f64.ln() / 3.0), 16),
        (|a| 1.0 - 0.2 / a, Some(0.2), 18),
        (|a| if a <= 0.3 { -1e-3 } else { 5.0 }, Some(0.3), 160),
        (
            |a| if a <= 0.3 { f64::NEG_INFINITY } else { 5.0 },
            Some(0.3),
            45,
        ),
        (|a| a - 2.0, Some(1.0), 1),
        (|a| a, None, 2),
    ];
    for (function, expected, most_calls) in table {
        let mut calls = 0;
        let found = zero_level(1e-11, |level| {
            calls += 1;
            Ok::<_, ()>(function(level.alpha()))
        });
        let gap = found.unwrap().unwrap_or(-1.0) - expected.unwrap_or(-1.0);
        assert!(
            gap.abs() <= 1e-11 && calls <= most_calls,
            "{found:?} in {calls}"
        );
    }
}

/// The cuts and the expected value, and the evaluations that they took.
fn extended(
    inputs: &[FuzzyNumber],
    trends: &[Trend],
    is_tracked: bool,
    function: impl Fn(&[f64]) -> f64,
) -> (Vec<f64>, usize) {
    let mut calls = 0;
    let extension = Extension::with_trends(inputs, trends.to_vec(), |x: &[f64]| {
        calls += 1;
        Ok::<_, ()>(function(x))
    });
    let mut extension = if is_tracked {
        extension.tracking()
    } else {
        extension
    };
    let summary = extension.summary(&evenly_spaced(11)).unwrap();
    let ends = summary.cuts.iter().flat_map(|cut| [cut.lower, cut.upper]);
    let numbers = ends.chain([summary.expected_value]).collect();
    (numbers, calls)
}

fn positive_triangle() -> impl Strategy<Value = FuzzyNumber> {
    (0.2..1.5f64, 0.0..1.0f64, 0.1..1.5f64).prop_map(|(a, b, c)| corners(&[a, a + b, a + b + c]))
}

fn trapezoid() -> impl Strategy<Value = FuzzyNumber> {
    prop::array::uniform4(-10.0..10.0f64).prop_map(|mut values| {
        values.sort_by(f64::total_cmp);
        corners(&values)
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(32) })]

    #[test]
    fn the_expected_value_is_linear(x in trapezoid(), y in trapezoid()) {
        let sum = 2.0 * x.rank(Index::Robust) - y.rank(Index::Robust);
        prop_assert!((expected_value(&[x, y], |v| 2.0 * v[0] - v[1]) - sum).abs() < 1e-9);
    }

    #[test]
    fn a_cut_holds_the_values_of_enough_membership(x in trapezoid(), alpha in 0.01..1.0f64, value in -10.0..10.0f64) {
        let cut = x.cut(Level::At(alpha));
        prop_assert_eq!((cut.lower..=cut.upper).contains(&value), x.membership(value) >= alpha);
    }

    #[test]
    fn tracking_gives_what_searching_every_cut_gives(inputs in prop::array::uniform3(positive_triangle())) {
        use Trend::{Rising, Unknown};
        type Case = (fn(&[f64]) -> f64, [Trend; 3]);
        let table: [Case; 5] = [
            // A peak that moves with another input, a ridge, and a bowl.
            (|x| x[0] * (-x[0] / x[1]).exp(), [Unknown, Rising, Rising]),
            (|x| (x[0] / x[1]).powi(3) * (-3.0 * x[0] / x[1]).exp(), [Unknown, Unknown, Rising]),
            (|x| x[0] / x[1] + x[1] / x[2] + x[2] + 1.0 / x[0], [Unknown; 3]),
            // Several valleys, and a kink.
            (|x| 2.0 + (5.0 * x[0]).sin() / x[0].max(1.0) + 0.1 * x[1], [Unknown, Rising, Rising]),
            (|x| 1.0 + (x[0] - 0.9 * x[1]).abs() + 0.1 * x[1], [Unknown, Unknown, Rising]),
        ];
        for (case, (function, trends)) in table.into_iter().enumerate() {
            let [(full, cost), (tracked, cheaper)] = [false, true].map(|t| extended(&inputs, &trends, t, function));
            for (expected, found) in full.into_iter().zip(tracked) {
                prop_assert!((found / expected - 1.0).abs() < 1e-7, "{case}: {found} for {expected}");
            }
            prop_assert!(case > 2 || 2 * cheaper < cost, "{case}: {cheaper} against {cost}");
        }
    }

    #[test]
    fn credibility_is_self_dual(x in trapezoid(), value in -10.0..10.0f64) {
        let total = x.credibility(f64::MIN, value) + x.credibility(value, f64::MAX);
        prop_assert!((total - 1.0).abs() < 1e-9);
    }
}
