//! Numbers worked on side by side.
//!
//! These are plain arrays, which the compiler vectorises inside [`vectorised`]. Every instruction
//! set runs the same additions and multiplications, never fused, and so gives the same bits.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Mul, Sub};
use std::sync::LazyLock;

/// The replications that the kernel runs at once.
pub const LANES: usize = 8;

pub(crate) static ARCH: LazyLock<pulp::Arch> =
    LazyLock::new(|| match std::env::var("FUZZYQ_SIMD") {
        Ok(setting) if setting == "off" => pulp::Arch::Scalar,
        _ => pulp::Arch::new(),
    });

/// Runs `work` with the best instructions of this processor. Only code inlined into it gains, so
/// it and all that it calls must be `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    ARCH.dispatch(work)
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

impl Lanes {
    pub(crate) const ZERO: Self = Self::splat(0.0);

    #[inline(always)]
    pub(crate) const fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub(crate) fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self(from_fn(|i| combine(self.0[i], other.0[i])))
    }

    // A comparison is one instruction, where `f64::min` also checks for NaN.
    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f64::$method)
            }
        }
    )*};
}
lanewise!(Add add, Sub sub, Mul mul);

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}
