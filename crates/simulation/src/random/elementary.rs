//! The logarithm, the exponential and the circle, to 13 digits or more.
//!
//! They have no branch and no table, and so vectorise. They use only the operations that IEEE 754
//! rounds exactly, and so give the same bits on every processor, which the system's own do not.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2, LOG2_E};

const MANTISSA: u64 = (1 << 52) - 1;
const ONE: u64 = 1f64.to_bits();
/// Placing a small whole number in this number's mantissa adds it, which converts it to a float.
const TWO_52: f64 = (1u64 << 52) as f64;

/// The number in (0, 1] that the top 52 of these random bits give.
#[inline(always)]
pub(super) fn uniform(bits: f64) -> f64 {
    2.0 - f64::from_bits(ONE | bits.to_bits() >> 12)
}

/// Replaces each number x by -ln(`of`(x)).
#[inline(always)]
pub(super) fn minus_ln_each(numbers: &mut [f64], of: impl Fn(f64) -> f64) {
    // Two short passes keep more numbers in flight than one long one.
    let mut wholes = [0.0; 128];
    for numbers in numbers.chunks_mut(wholes.len()) {
        for (number, whole) in numbers.iter_mut().zip(&mut wholes) {
            (*whole, *number) = reduce(of(*number));
        }
        for (number, whole) in numbers.iter_mut().zip(&wholes) {
            *number = whole - twice_atanh(*number);
        }
    }
}

/// -ln x, for x > 0. At zero it is 709.
#[inline(always)]
pub(super) fn minus_ln(x: f64) -> f64 {
    let (whole, s) = reduce(x);
    whole - twice_atanh(s)
}

/// With x = 2^e × m and m between 1/√2 and √2, gives -e ln 2, and the s for which ln m = 2 atanh s.
#[inline(always)]
fn reduce(x: f64) -> (f64, f64) {
    let moved = x.to_bits().wrapping_add(ONE - FRAC_1_SQRT_2.to_bits());
    let minus_exponent = (TWO_52 + 1023.0) - f64::from_bits(TWO_52.to_bits() | moved >> 52);
    let m = f64::from_bits((moved & MANTISSA) + FRAC_1_SQRT_2.to_bits());
    (minus_exponent * LN_2, (m - 1.0) / (m + 1.0))
}

/// 2(s + s³/3 + s⁵/5 + ...), in pairs of terms that do not wait for each other.
#[inline(always)]
fn twice_atanh(s: f64) -> f64 {
    let z = s * s;
    let z2 = z * z;
    let low = (2.0 + z * (2.0 / 3.0)) + z2 * (2.0 / 5.0 + z * (2.0 / 7.0));
    let high = (2.0 / 9.0 + z * (2.0 / 11.0)) + z2 * (2.0 / 13.0 + z * (2.0 / 15.0));
    s * (low + z2 * z2 * high)
}

/// 1/n!, the terms of Taylor's series.
const TAYLOR: [f64; 16] = {
    let (mut terms, mut n) = ([1.0; 16], 1);
    while n < terms.len() {
        terms[n] = terms[n - 1] / n as f64;
        n += 1;
    }
    terms
};

/// e^x, for x < 700. Below e^-200 it is zero, which keeps slow subnormal numbers out of later sums.
#[inline(always)]
pub(super) fn exp(x: f64) -> f64 {
    // Adding this rounds to a whole number, and leaves that number's exponent in the low bits.
    const ROUNDER: f64 = 1.5 * TWO_52 + 1023.0;
    let rounded = x * LOG2_E + ROUNDER;
    let r = x - (rounded - ROUNDER) * LN_2;
    let pair = |n: usize| TAYLOR[n] + r * TAYLOR[n + 1];
    let r2 = r * r;
    let r4 = r2 * r2;
    let high = (pair(4) + r2 * pair(6)) + r4 * (pair(8) + r2 * pair(10));
    let series = (pair(0) + r2 * pair(2)) + r4 * high;
    let power_of_two = f64::from_bits(rounded.to_bits() << 52);
    series * if x < -200.0 { 0.0 } else { power_of_two }
}

/// The point of the unit circle that these random bits give, evenly over the circle.
#[inline(always)]
pub(super) fn on_circle(bits: f64) -> (f64, f64) {
    // Half of an angle in the right half of the circle, where the series is short.
    let half = (uniform(bits) - 0.5) * FRAC_PI_2;
    let z = half * half;
    let z2 = z * z;
    let pair = |n: usize| TAYLOR[n] - z * TAYLOR[n + 2];
    let sine = half * ((pair(1) + z2 * pair(5)) + z2 * z2 * (pair(9) + z2 * pair(13)));
    let square = sine * sine;
    // The one bit below those of the angle picks the side.
    let side = bits.to_bits() >> 11 << 63;
    (
        f64::from_bits((1.0 - 2.0 * square).to_bits() ^ side),
        2.0 * sine * (1.0 - square).sqrt(),
    )
}
