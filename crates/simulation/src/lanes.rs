//! Numbers worked on side by side.
//!
//! These are plain arrays, which the compiler vectorises inside [`vectorised`]. Every instruction
//! set runs the same additions and multiplications, never fused, and so gives the same bits.

use std::array::from_fn;
use std::ops::{Add, AddAssign, BitAnd, Mul, Sub};
use std::sync::LazyLock;

/// The replications in a run of the kernel, which leave none of its lanes idle.
pub const LANES: usize = 2 * WIDTH;
/// The replications worked on at once: one register's worth, so that a recursion's state fits in
/// the registers there are.
pub(crate) const WIDTH: usize = 4;

pub(crate) static ARCH: LazyLock<pulp::Arch> =
    LazyLock::new(|| match std::env::var("FUZZYQ_SIMD") {
        Ok(setting) if setting == "off" => pulp::Arch::Scalar,
        _ => pulp::Arch::new(),
    });

/// Runs `work` with the best instructions of this processor. Only code inlined into it gains, so
/// it and all that it calls must be `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    ARCH.dispatch(
        #[inline(always)]
        || {
            // This aligns the stack, so that no spilled register straddles two cache lines.
            std::hint::black_box(&mut { Lanes::ZERO });
            work()
        },
    )
}

/// Ends a turn of a loop over [`Lanes`] whose turns are independent. It emits no instruction, but
/// stops the compiler from vectorising across the turns, which transposes the lanes at great cost.
/// Put before a turn's stores, it also stops them from becoming masked stores, which are slow on AMD.
#[inline(always)]
pub(crate) fn end_turn() {
    std::hint::black_box(());
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(32))]
pub(crate) struct Lanes(pub(crate) [f64; WIDTH]);

impl Lanes {
    pub(crate) const ZERO: Self = Self::splat(0.0);
    pub(crate) const ONE: Self = Self::splat(1.0);
    pub(crate) const INFINITY: Self = Self::splat(f64::INFINITY);

    #[inline(always)]
    pub(crate) const fn splat(value: f64) -> Self {
        Self([value; WIDTH])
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

    /// Adding four at a time shortens the chain of additions that wait for each other.
    #[inline(always)]
    pub(crate) fn sum(all: &[Self]) -> Self {
        let (mut total, (fours, rest)) = (Self::ZERO, all.as_chunks());
        for &[a, b, c, d] in fours {
            total += (a + b) + (c + d);
        }
        for &one in rest {
            total += one;
        }
        total
    }

    /// False where either is NaN.
    #[inline(always)]
    pub(crate) fn at_most(self, other: Self) -> Mask {
        Mask(self.zip(other, |a, b| f64::from_bits(if a <= b { !0 } else { 0 })))
    }
}

/// A yes or no for each lane, as all ones or all zeros.
#[derive(Clone, Copy)]
pub(crate) struct Mask(Lanes);

impl Mask {
    pub(crate) const ALL: Self = Self(Lanes::splat(f64::from_bits(!0)));

    #[inline(always)]
    pub(crate) fn select(self, yes: Lanes, no: Lanes) -> Lanes {
        let is_set = |i: usize| self.0.0[i].is_sign_negative();
        let pick = |i| if is_set(i) { yes.0[i] } else { no.0[i] };
        Lanes(from_fn(pick))
    }

    #[inline(always)]
    pub(crate) fn any(self) -> bool {
        let [a, b, c, d] = self.0.0.map(f64::to_bits);
        ((a | b) | (c | d)) >> 63 != 0
    }

    /// `value`, or else zero.
    #[inline(always)]
    pub(crate) fn keep(self, value: Lanes) -> Lanes {
        let both = |a: f64, b: f64| f64::from_bits(a.to_bits() & b.to_bits());
        self.0.zip(value, both)
    }
}

impl BitAnd for Mask {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.keep(other.0))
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
