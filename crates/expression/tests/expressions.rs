//! Expressions against arithmetic done by hand, and intervals and slopes against points.

use fuzzyq_expression::{Expression, Fault, Slope, parse};
use fuzzyq_fuzzy::{Interval, Trend};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Reads an expression of `x` and `y`, whose symbols are 0 and 1.
fn read(text: &str) -> Expression<usize> {
    let names = parse(text).unwrap();
    let symbol = |name: &str| ["x", "y"].iter().position(|&known| known == name);
    (names.substitute(|name| symbol(name.text).map(Expression::symbol).ok_or(()))).unwrap()
}

fn at(expression: &Expression<usize>, point: [f64; 2]) -> Result<f64, Fault> {
    expression.evaluate(&mut Vec::new(), |&i| point[i])
}

#[test]
fn precedence_is_that_of_print() {
    for (text, value) in [
        ("1 + 2 * 3", 7.0),
        ("8 / x / 2", 2.0),
        ("8 - x - 1", 5.0),
        ("-x^2", -4.0),
        ("x^-1", 0.5),
        ("2^3^x", 512.0),
        ("x * -y", -6.0),
        ("(1/2) * x", 1.0),
        ("2e1 − .5e+1 × x", 10.0),
        ("min(x, y, 1) + max(x, y)", 4.0),
        ("sqrt(x^2 * 4) + ln(exp(0))", 4.0),
        ("0.3 - 0.1 * y", 0.0),
    ] {
        assert_eq!(at(&read(text), [2.0, 3.0]), Ok(value), "{text}");
    }
}

#[test]
fn a_name_keeps_its_argument() {
    let expression = parse("2 * urgent.service_level(20 s) - μ").unwrap();
    let names: Vec<_> = expression.symbols().map(|name| name.text).collect();
    assert_eq!(names, ["urgent.service_level(20 s)", "μ"]);
}

#[test]
fn slips_are_named_and_never_misread() {
    for (text, words) in [
        ("2 x", "write `*`"),
        ("2 (x)", "write `*`"),
        ("x ** 2", "x^2"),
        ("x²", "x^2"),
        ("2 * (3/4/5)", "[parameters]"),
        ("3/4/5", "fuzzy number"),
        ("x +- 1", "[parameters]"),
        ("2 * [1, 2]", "[parameters]"),
        ("1,5 * x", "with a point"),
        ("sqrt(1,5)", "with a point"),
        ("min(x)", "two values"),
        ("(x", "`)`"),
        ("p(2", "`)`"),
        ("x +", "ends"),
        ("", "ends"),
        ("1.2.3", "number"),
        ("1e999", "finite"),
        (&"(".repeat(1000), "nested past the limit"),
        (&"-".repeat(1000), "nested past the limit"),
        (&"x+".repeat(2000), "limit of 2000 characters"),
    ] {
        let error = parse(text).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}

#[test]
fn faults_are_named_and_infinities_pass() {
    for (text, x, result) in [
        ("1 / (x - 2)", 2.0, Err(Fault::DivisionByZero)),
        ("x^-2", 0.0, Err(Fault::DivisionByZero)),
        ("sqrt(x)", -1.0, Err(Fault::RootOfNegative)),
        ("x^0.5", -1.0, Err(Fault::RootOfNegative)),
        ("ln(x)", 0.0, Err(Fault::LogarithmOfNonPositive)),
        ("exp(x)", 1e3, Err(Fault::Overflow)),
        ("x - x", f64::INFINITY, Err(Fault::Indeterminate)),
        ("min(x, 1)", f64::NAN, Err(Fault::Indeterminate)),
        ("1 - 5 * x", f64::INFINITY, Ok(f64::NEG_INFINITY)),
        ("0 * x + 1 / x", f64::INFINITY, Ok(0.0)),
    ] {
        assert_eq!(at(&read(text), [x, 0.0]), result, "{text}");
    }
}

#[test]
fn a_recurrence_grows_by_its_steps_and_does_not_double() {
    let mut blocked = Expression::number(1.0);
    for servers in 1..=100 {
        let step = read(&format!("y * x / ({servers} + y * x)"));
        let with_last =
            |&i: &usize| Ok::<_, ()>([blocked.clone(), Expression::symbol(1)][i].clone());
        blocked = step.substitute(with_last).unwrap();
    }
    let erlang_b = (1..=100).fold(1.0, |b, n| 90.0 * b / (f64::from(n) + 90.0 * b));
    assert_eq!(at(&blocked, [0.0, 90.0]), Ok(erlang_b));
    assert!(blocked.size() < 500);
}

fn texts() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["x", "y", "x", "2", "0.5", "3", "(-1)"]);
    leaf.prop_map(str::to_owned)
        .prop_recursive(4, 12, 2, |inner| {
            let forms = vec![
                "(A + B)",
                "(A - B)",
                "(A * B)",
                "(A * 1 / B)",
                "(A)^B",
                "min(A, B)",
                "max(A, B)",
                "exp(A)",
                "ln(A)",
                "sqrt(A)",
                "(-A)",
            ];
            (prop::sample::select(forms), inner.clone(), inner)
                .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
        })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(3000) })]

    #[test]
    fn proofs_on_a_box_hold_at_its_points(text in texts(), lows in [-2.0..2.0f64, -2.0..2.0f64], shares in [0.0..1.0f64, 0.0..1.0f64]) {
        let (expression, sides) = (read(&text), lows.map(|low| Interval::around([low, low + 1.0])));
        if !expression.unproven_guards(|&i| sides[i]).is_empty() {
            return Ok(());
        }
        let along_x = |&i: &usize| Slope { value: sides[i], derivative: Interval::point(f64::from(i == 0)) };
        let Ok(slope) = expression.evaluate(&mut Vec::new(), along_x);
        let y = sides[1].along(shares[1]);
        match [shares[0], 1.0].map(|share| at(&expression, [sides[0].along(share), y])) {
            [Ok(before), Ok(after)] => {
                let slack = 1e-12 * (1.0 + before.abs());
                prop_assert!(slope.value.lower - slack <= before && before <= slope.value.upper + slack);
                let holds = match slope.trend() {
                    None => (after - before).abs() <= slack,
                    Some(Trend::Rising) => after >= before - slack,
                    Some(Trend::Falling) => after <= before + slack,
                    Some(_) => true,
                };
                prop_assert!(holds, "{slope:?}: {before}, {after}");
            }
            results => prop_assert!(results.contains(&Err(Fault::Overflow)), "{results:?}"),
        }
    }

    #[test]
    fn any_text_is_read_or_refused(text in "[-+*/^(),. 0-9exmin²±µ]{0,12}") {
        if let Err(error) = parse(&text) {
            prop_assert!(text.get(error.span).is_some());
        }
    }
}
