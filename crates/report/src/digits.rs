//! Numbers with as many digits as are justified.

use fuzzyq::results::{Answer, Cut, Method, TracePoint};
use fuzzyq_text::round_significant;

/// Formulas are good to about eight digits; six are enough to read.
pub(crate) const EXACT_DIGITS: usize = 6;
/// The digits of a single run of a sampler, which says nothing of its own error.
const SAMPLED_DIGITS: usize = 4;
/// The most digits of an estimate, however small its half-width: all that a formula has.
const MOST_DIGITS: i32 = 8;
/// The powers of ten that are written without an exponent.
const POSITIONAL: std::ops::Range<i32> = -4..6;

/// `value` to `digits` significant digits, without trailing zeros.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".into();
    }
    if !value.is_finite() {
        return value.to_string();
    }
    let rounded = round_significant(value, digits);
    if POSITIONAL.contains(&exponent(rounded)) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A value from a formula.
pub(crate) fn exact(value: f64) -> String {
    significant(value, EXACT_DIGITS)
}

/// As [`exact`], but with all the digits that a formula has if fewer would stop short of some decimal `places`.
pub(crate) fn exact_to_at_least(value: f64, places: i32) -> String {
    let digits = places.saturating_add(exponent(value) + 1);
    significant(
        value,
        digits.clamp(EXACT_DIGITS as i32, MOST_DIGITS) as usize,
    )
}

/// `value` with exactly so many decimal places, as someone printed it.
pub(crate) fn to_places(value: f64, places: i32) -> String {
    /// A float holds no more digits than this after its first.
    const MOST: i32 = 16;

    let after_first = places.saturating_add(exponent(value)).clamp(0, MOST);
    match (0..=MOST).contains(&places) {
        true => format!("{value:.*}", places as usize),
        false => format!("{value:.*e}", after_first as usize),
    }
}

/// `value` down to the second digit of its half-width.
pub(crate) fn rounded(value: f64, half_width: Option<f64>) -> String {
    let Some(half_width) = half_width.filter(|&h| h > 0.0 && value.is_finite()) else {
        return exact(value);
    };
    if half_width.is_infinite() || value == 0.0 {
        return significant(value, 2);
    }
    if let Some(decimals) = decimals(value, half_width) {
        // Here trailing zeros are measured digits, so they stay.
        return format!("{value:.decimals$}");
    }
    significant(
        value,
        justified(value, half_width).clamp(1, MOST_DIGITS) as usize,
    )
}

/// How many digits of `value` reach down to the second digit of its half-width.
fn justified(value: f64, half_width: f64) -> i32 {
    exponent(value) - exponent(half_width) + 2
}

/// The decimal places of an estimate that can be written plainly, without an exponent.
fn decimals(value: f64, half_width: f64) -> Option<usize> {
    let is_plain = POSITIONAL.contains(&exponent(value))
        && (1..=MOST_DIGITS).contains(&justified(value, half_width))
        && exponent(half_width) < 1
        && half_width.is_finite();
    is_plain.then(|| (1 - exponent(half_width)) as usize)
}

/// `0.9753 ± 0.0031`, or the value alone when it has no error to state.
pub(crate) fn estimate(value: f64, half_width: Option<f64>) -> String {
    let centre = rounded(value, half_width);
    let Some(half_width) = half_width.filter(|&h| h > 0.0 && value.is_finite()) else {
        return centre;
    };
    match decimals(value, half_width) {
        Some(decimals) => format!("{centre} ± {half_width:.decimals$}"),
        None => format!("{centre} ± {}", significant(half_width, 2)),
    }
}

/// A sampler's estimate, as precise as the scatter of its repeats allows.
pub(crate) fn sampled(value: f64, point: Option<&TracePoint>) -> String {
    let scatter = point.map(|point| (point.high - point.low) / 2.0);
    let digits = match scatter.filter(|&scatter| scatter > 0.0 && scatter.is_finite()) {
        Some(scatter) => (justified(value, scatter).max(2) as usize).min(EXACT_DIGITS),
        None => SAMPLED_DIGITS,
    };
    significant(value, digits)
}

/// An answer's value, as precise as its method allows.
pub(crate) fn value(answer: &Answer) -> String {
    match (answer.method, answer.half_width) {
        (Method::Sampling, None) => sampled(answer.value, answer.trace.last()),
        _ => estimate(answer.value, answer.half_width),
    }
}

/// A cut as `0.225 to 2.4`.
pub(crate) fn cut(cut: &Cut) -> String {
    span(
        rounded(cut.lower, cut.lower_half_width),
        rounded(cut.upper, cut.upper_half_width),
    )
}

/// A range to `digits` significant digits.
pub(crate) fn range(lower: f64, upper: f64, digits: usize) -> String {
    span(significant(lower, digits), significant(upper, digits))
}

/// A range to three digits, or to as many as keep inside it a value that is `written` beside it.
pub(crate) fn range_around(lower: f64, upper: f64, written: &str) -> String {
    let value = written
        .split(' ')
        .next()
        .and_then(|number| number.parse().ok());
    let holds = |&digits: &usize| {
        let [lower, upper] = [lower, upper].map(|end| round_significant(end, digits));
        value.is_some_and(|value| (lower..=upper).contains(&value))
    };
    let mut digits = (3..=MOST_DIGITS as usize).chain([2]);
    range(lower, upper, digits.find(holds).unwrap_or(3))
}

/// An answer's widest cut, to stand beside its value.
pub(crate) fn support_beside(answer: &Answer, cut: &Cut) -> String {
    range_around(cut.lower, cut.upper, &value(answer))
}

/// `lower to upper`, or one number when they read the same.
pub(crate) fn span(lower: String, upper: String) -> String {
    if lower == upper {
        lower
    } else {
        format!("{lower} to {upper}")
    }
}

/// A share to three digits, or as many more as keep it from being rounded up to certainty.
pub(crate) fn share(share: f64) -> String {
    significant(share, digits_short_of_one(share))
}

/// As [`share`], in per cent.
pub(crate) fn percent(share: f64) -> String {
    percent_to(digits_short_of_one(share), share)
}

/// A share in per cent, or as `9.13 in a billion` where that would need an exponent.
pub(crate) fn percent_to(digits: usize, share: f64) -> String {
    let (scale, unit) = match exponent(round_significant(share, digits)) {
        -6.. => (1e2, "%"),
        -10..=-7 => (1e9, " in a billion"),
        -13..=-11 => (1e12, " in a trillion"),
        _ => (1.0, ""),
    };
    format!("{}{unit}", significant(scale * share, digits))
}

fn digits_short_of_one(share: f64) -> usize {
    let tells = |&digits: &usize| significant(share, digits) != "1";
    (3..=EXACT_DIGITS).find(tells).unwrap_or(3)
}

/// A number or a range as written by this module, with `∞` for `inf`.
pub(crate) fn with_infinity_sign(written: &str) -> String {
    written.replace("inf", "∞")
}

/// The power of ten of the first digit. Read from the decimal form, because `log10` may round
/// differently from one platform to the next and output must not.
pub(crate) fn exponent(value: f64) -> i32 {
    let written = format!("{value:e}");
    let power = written.split_once('e').and_then(|(_, e)| e.parse().ok());
    power.unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_leaves_no_value_outside_its_range() {
        for (lower, upper, beside, written) in [
            (0.80612, 0.99511, "0.8255", "0.806 to 0.995"),
            (0.99961, 0.99999, "0.9996", "0.9996 to 1"),
            (0.8612, 0.9312, "0.86 ± 0.12", "0.86 to 0.93"),
            (2.0, f64::INFINITY, "inf", "2 to inf"),
        ] {
            assert_eq!(range_around(lower, upper, beside), written);
        }
    }

    #[test]
    fn exact_values_keep_six_digits() {
        for (value, written) in [
            (0.976_123_456, "0.976123"),
            (2.4, "2.4"),
            (-0.0, "0"),
            (9.134_159e-9, "9.13416e-9"),
            (999_999.9, "1e6"),
            (1e-300, "1e-300"),
            (f64::INFINITY, "inf"),
        ] {
            assert_eq!(exact(value), written);
        }
    }

    #[test]
    fn estimates_stop_at_the_half_width() {
        for (value, half_width, written) in [
            (0.975_312, 0.003_14, "0.9753 ± 0.0031"),
            (0.5, 0.01, "0.500 ± 0.010"),
            (12_345.6, 234.0, "12350 ± 230"),
            (1.2341e-7, 2.2e-9, "1.234e-7 ± 2.2e-9"),
            (0.259_964, 5e-5, "0.259964 ± 0.000050"),
            (0.5, 1e-300, "0.5 ± 1e-300"),
            (0.25, 0.0, "0.25"),
            (f64::INFINITY, 0.1, "inf"),
            (3.21, f64::INFINITY, "3.2 ± inf"),
        ] {
            assert_eq!(estimate(value, Some(half_width)), written);
        }
    }

    #[test]
    fn near_certainty_is_not_certainty() {
        assert_eq!(percent(0.99996), "99.996%");
        assert_eq!(percent(1.0), "100%");
        assert_eq!(share(0.91234), "0.912");
    }

    #[test]
    fn no_percentage_has_an_exponent() {
        for (share, written) in [
            (0.0, "0%"),
            (1e-6, "0.0001%"),
            (9.134e-7, "913 in a billion"),
            (9.134e-9, "9.13 in a billion"),
            (2e-12, "2 in a trillion"),
            (4.2e-18, "4.2e-18"),
        ] {
            assert_eq!(percent(share), written);
        }
    }
}
