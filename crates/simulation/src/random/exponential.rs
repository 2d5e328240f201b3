//! Exponential variates by inversion, with a logarithm that has no branch and no table, and so
//! vectorises.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

const MANTISSA: u64 = (1 << 52) - 1;
const ONE: u64 = 1f64.to_bits();
/// Placing a small whole number in this number's mantissa adds it, which converts it to a float.
const TWO_52: f64 = (1u64 << 52) as f64;

/// -ln(u) for the u in (0, 1] that the top 52 of `bits` give, to 13 digits. It reaches 36, beyond
/// which an exponential has probability 2e-16.
#[inline(always)]
pub(super) fn exponential(bits: u64) -> f64 {
    let uniform = 2.0 - f64::from_bits(ONE | bits >> 12);

    // uniform = 2^exponent × m, with m between 1/√2 and √2.
    let moved = uniform.to_bits() + (ONE - FRAC_1_SQRT_2.to_bits());
    let minus_exponent = (TWO_52 + 1023.0) - f64::from_bits(TWO_52.to_bits() | moved >> 52);
    let m = f64::from_bits((moved & MANTISSA) + FRAC_1_SQRT_2.to_bits());

    // ln m = 2 atanh(s) = 2(s + s³/3 + s⁵/5 + ...), in pairs that do not wait for each other.
    let s = (m - 1.0) / (m + 1.0);
    let z = s * s;
    let z2 = z * z;
    let low = (2.0 + z * (2.0 / 3.0)) + z2 * (2.0 / 5.0 + z * (2.0 / 7.0));
    let high = (2.0 / 9.0 + z * (2.0 / 11.0)) + z2 * (2.0 / 13.0 + z * (2.0 / 15.0));
    minus_exponent * LN_2 - s * (low + z2 * z2 * high)
}
