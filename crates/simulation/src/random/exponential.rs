//! Exponential variates by inversion, with a logarithm that has no branch and no table, and so
//! vectorises.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

const MANTISSA: u64 = (1 << 52) - 1;
const ONE: u64 = 1f64.to_bits();
/// Placing a small whole number in this number's mantissa adds it, which converts it to a float.
const TWO_52: f64 = (1u64 << 52) as f64;

/// Turns each number's random bits into -ln(u), to 13 digits, for the u in (0, 1] that the top 52
/// give. That reaches 36, beyond which an exponential has probability 2e-16.
#[inline(always)]
pub(super) fn into_exponentials(draws: &mut [f64]) {
    // Two short passes keep more numbers in flight than one long one.
    let mut wholes = [0.0; 128];
    for draws in draws.chunks_mut(wholes.len()) {
        for (draw, whole) in draws.iter_mut().zip(&mut wholes) {
            (*whole, *draw) = reduce(draw.to_bits());
        }
        for (draw, whole) in draws.iter_mut().zip(&wholes) {
            *draw = whole - twice_atanh(*draw);
        }
    }
}

/// With u = 2^e × m and m between 1/√2 and √2, gives -e ln 2, and the s for which ln m = 2 atanh s.
#[inline(always)]
fn reduce(bits: u64) -> (f64, f64) {
    let uniform = 2.0 - f64::from_bits(ONE | bits >> 12);
    let moved = uniform.to_bits() + (ONE - FRAC_1_SQRT_2.to_bits());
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
