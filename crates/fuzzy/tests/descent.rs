//! Descents over many inputs against closed forms, and the check of claimed trends.

use std::cell::Cell;

use fuzzyq_fuzzy::{Extension, FuzzyNumber, InputStructure, Side, Summary, Trend, evenly_spaced};

fn triangles(count: usize) -> Vec<FuzzyNumber> {
    vec![FuzzyNumber::from_corners(&[0.0, 1.0, 2.0]).unwrap(); count]
}

/// The summary at three levels, and whether it was cut short, after at `most` so many evaluations.
fn descended(count: usize, most: usize, function: impl Fn(&[f64]) -> f64) -> (Summary, bool) {
    let layout = InputStructure {
        corner: vec![Side::Upper; count],
        blocks: vec![(0..count).collect()],
        rings: vec![(0..count).collect()],
    };
    let (inputs, calls) = (triangles(count), Cell::new(0));
    let has_time = || calls.get() < most;
    let counted = |x: &[f64]| {
        calls.set(calls.get() + 1);
        Ok::<_, ()>(function(x))
    };
    let mut extension = Extension::new(&inputs, counted).descending(&layout, &has_time);
    let summary = extension.summary(&evenly_spaced(3)).unwrap();
    (summary, extension.was_cut_short())
}

/// The squared distance from a point whose coordinates run evenly from -1 to 3. Some are nearest
/// inside the box and some at each bound, and they change over as the cuts narrow.
fn distance(x: &[f64]) -> f64 {
    let centre = |i: usize| 4.0 * i as f64 / (x.len() - 1) as f64 - 1.0;
    (0..).zip(x).map(|(i, x)| (x - centre(i)).powi(2)).sum()
}

#[test]
fn five_hundred_inputs_each_find_their_own_place() {
    const COUNT: usize = 500;

    let (summary, was_cut_short) = descended(COUNT, usize::MAX, distance);
    assert!(!was_cut_short && !summary.refutes_a_trend);
    // The cut at α reaches r = 1 - α each way, and a coordinate is d from the core.
    let sum = |of: &dyn Fn(f64) -> f64| -> f64 {
        let offset = |i: usize| (4.0 * i as f64 / (COUNT - 1) as f64 - 2.0).abs();
        (0..COUNT).map(offset).map(of).sum()
    };
    let is_near = |found: f64, expected: f64| (found / expected - 1.0).abs() < 1e-6;
    for (cut, r) in summary.cuts.iter().zip([1.0, 0.5, 0.0]) {
        assert!(
            is_near(cut.lower, sum(&|d| (d - r).max(0.0).powi(2))),
            "{cut:?}"
        );
        assert!(is_near(cut.upper, sum(&|d| (d + r).powi(2))), "{cut:?}");
    }
    let expected = sum(&|d| ((d + 1.0).powi(3) - (d - 1.0).max(0.0).powi(3)) / 6.0);
    assert!(is_near(summary.expected_value, expected), "{summary:?}");
}

#[test]
fn slanting_valleys_and_kinks_are_followed_to_the_bottom() {
    let valley = |x: &[f64]| 1.0 + 30.0 * (x[0] - x[1]).powi(2) + (x[0] + x[1] - 1.3).powi(2);
    let kink = |x: &[f64]| 1.0 + (x[0] - 0.7 * x[1]).abs() + 0.1 * (x[1] - 0.9).powi(2);
    for (summary, was_cut_short) in [
        descended(2, usize::MAX, valley),
        descended(2, usize::MAX, kink),
    ] {
        assert!(
            (summary.cuts[0].lower - 1.0).abs() < 1e-6 && !was_cut_short,
            "{summary:?}"
        );
    }
}

#[test]
fn a_descent_that_runs_out_of_time_says_so_and_keeps_its_cuts_in_order() {
    let (summary, was_cut_short) = descended(100, 150, distance);
    assert!(was_cut_short);
    let [widest, middle, core] = summary.cuts[..] else {
        panic!("{summary:?}")
    };
    assert!(
        [
            widest.lower,
            middle.lower,
            core.lower,
            core.upper,
            middle.upper,
            widest.upper
        ]
        .is_sorted()
    );
    assert!((widest.lower..=widest.upper).contains(&summary.expected_value));
}

#[test]
fn a_false_trend_is_refuted_and_a_true_one_is_not() {
    type Case = (fn(&[f64]) -> f64, [Trend; 2], bool);
    let table: [Case; 5] = [
        (|x| x[0] + x[1], [Trend::Rising; 2], false),
        (|x| x[1] - 2.0 * x[0], [Trend::Rising; 2], true),
        (|x| x[0] * (2.5 - x[0]), [Trend::Rising; 2], true),
        (
            |x| x[0] + (9.0 * x[1]).sin(),
            [Trend::Rising, Trend::Unknown],
            false,
        ),
        (
            |x| x[0] + 0.1 * (9.0 * x[1]).sin(),
            [Trend::Falling, Trend::Unknown],
            true,
        ),
    ];
    for (case, (function, trends, is_false)) in table.into_iter().enumerate() {
        let inputs = triangles(2);
        let mut extension = Extension::with_trends(&inputs, trends.to_vec(), |x: &[f64]| {
            Ok::<_, ()>(function(x))
        });
        let summary = extension.summary(&evenly_spaced(3)).unwrap();
        assert_eq!(summary.refutes_a_trend, is_false, "{case}");
        let widest = summary.cuts[0];
        assert!((widest.lower..=widest.upper).contains(&summary.expected_value));
    }
}
