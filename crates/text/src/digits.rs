//! Rounding numbers, and marking their thousands.

/// Rounds to so many significant digits, and at least one.
///
/// It goes through the decimal form, so it is correctly rounded and the same on every platform.
/// Order is kept, so nested cuts stay nested. A finite value stays finite.
pub fn round_significant(value: f64, digits: usize) -> f64 {
    let rounded = format!("{value:.*e}", digits.saturating_sub(1)).parse();
    rounded
        .ok()
        .filter(|x: &f64| x.is_finite())
        .unwrap_or(value)
}

/// Rounds to so many decimal places, with halves away from zero.
///
/// `places` is at most 22, the last power of ten that a float holds exactly.
pub fn round_decimals(value: f64, places: u8) -> f64 {
    let scale = 10u128.pow(places.min(22).into()) as f64;
    (value * scale).round() / scale
}

/// The decimal places of a number as it is written: 4 for `0.0650` or `6.50e-2`, and -2 for `1.2e3`.
pub fn decimal_places(written: &str) -> i32 {
    let (digits, power) = written.split_once(['e', 'E']).unwrap_or((written, "0"));
    let fraction = digits
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len());
    (fraction as i32).saturating_sub(power.parse().unwrap_or(0))
}

/// A count with commas between its thousands, as `15,931`.
pub fn with_thousands(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", with_thousands(thousands), count % 1000),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn significant_digits_count_from_the_first() {
        for (value, digits, rounded) in [
            (0.976_123_456, 6, 0.976_123),
            (-12_345.6, 2, -12_000.0),
            (9.96e-300, 2, 1e-299),
            (27.0, 0, 30.0),
            (f64::MAX, 1, f64::MAX),
            (f64::INFINITY, 3, f64::INFINITY),
        ] {
            assert_eq!(round_significant(value, digits), rounded);
        }
        assert!(round_significant(f64::NAN, 3).is_nan());
    }

    #[test]
    fn decimal_places_count_from_the_point() {
        for (value, places, rounded) in [
            (0.1 + 0.2, 12, 0.3),
            (-0.125, 2, -0.13),
            (2.5, 0, 3.0),
            (1.26e-21, 22, 1.3e-21),
        ] {
            assert_eq!(round_decimals(value, places), rounded);
        }
    }

    #[test]
    fn trailing_zeros_are_decimal_places() {
        for (written, places) in [("0.0650", 4), ("6.50e-2", 4), ("1.2E+3", -2), ("-7", 0)] {
            assert_eq!(decimal_places(written), places, "{written}");
        }
    }

    #[test]
    fn thousands_are_marked() {
        for (count, written) in [(0, "0"), (999, "999"), (1_020_003, "1,020,003")] {
            assert_eq!(with_thousands(count), written);
        }
    }
}
