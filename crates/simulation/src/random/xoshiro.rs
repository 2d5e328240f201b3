//! Blackman and Vigna's xoshiro256++, one generator a lane. Compilers do not vectorise its
//! rotations unaided, so it is written out for AVX2. Other processors use `rand_xoshiro` lane by
//! lane, and the tests hold the two to the same bits.

#[cfg(target_arch = "x86_64")]
use pulp::{cast, u64x4, x86::V3};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::variates::{Block, Generators};
use crate::lanes::WIDTH;

pub(super) enum XoshiroLanes {
    #[cfg(target_arch = "x86_64")]
    Avx2(V3, [u64x4; 4]),
    OneByOne([Xoshiro256PlusPlus; WIDTH]),
}

impl XoshiroLanes {
    pub(super) fn new(states: [[u64; 4]; WIDTH]) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let pulp::Arch::V3(simd) = *crate::lanes::ARCH {
            let words = std::array::from_fn(|word| cast(states.map(|state| state[word])));
            return Self::Avx2(simd, words);
        }
        Self::OneByOne(states.map(super::generator))
    }
}

impl Generators<WIDTH> for XoshiroLanes {
    #[inline(never)]
    fn fill(&mut self, block: &mut Block<WIDTH>) {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd, words) => simd.vectorize(
                #[inline(always)]
                || *words = advance(*simd, *words, block),
            ),
            Self::OneByOne(generators) => generators.fill(block),
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn advance(simd: V3, mut words: [u64x4; 4], outputs: &mut Block<WIDTH>) -> [u64x4; 4] {
    let [a, b, c, d] = &mut words;
    for output in outputs {
        let sum = simd.wrapping_add_u64x4(*a, *d);
        let rotated = simd.or_u64x4(
            simd.shl_const_u64x4::<23>(sum),
            simd.shr_const_u64x4::<41>(sum),
        );
        *output = cast(simd.wrapping_add_u64x4(rotated, *a));
        let shifted = simd.shl_const_u64x4::<17>(*b);
        *c = simd.xor_u64x4(*c, *a);
        *d = simd.xor_u64x4(*d, *b);
        *b = simd.xor_u64x4(*b, *c);
        *a = simd.xor_u64x4(*a, *d);
        *c = simd.xor_u64x4(*c, shifted);
        *d = simd.or_u64x4(
            simd.shl_const_u64x4::<45>(*d),
            simd.shr_const_u64x4::<19>(*d),
        );
    }
    words
}
