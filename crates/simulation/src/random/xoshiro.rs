//! Blackman and Vigna's xoshiro256++ in AVX2, one generator a lane. Compilers do not vectorise its
//! rotations unaided. Other processors use `rand_xoshiro` lane by lane, and the tests hold the two
//! to the same bits.

use std::array::from_fn;

use pulp::x86::V3;
use pulp::{cast, u64x4};

use crate::lanes::{ARCH, LANES};

pub(crate) struct XoshiroLanes {
    simd: V3,
    /// The four words of state, for each four lanes.
    groups: [[u64x4; 4]; LANES / 4],
}

impl XoshiroLanes {
    /// `None` unless AVX2 is in use.
    pub(super) fn new(states: [[u64; 4]; LANES]) -> Option<Self> {
        let pulp::Arch::V3(simd) = *ARCH else {
            return None;
        };
        let word = |group: usize, word: usize| {
            cast(from_fn::<u64, 4, _>(|lane| states[4 * group + lane][word]))
        };
        Some(Self {
            simd,
            groups: from_fn(|group| from_fn(|i| word(group, i))),
        })
    }

    /// Gives each number random bits.
    #[inline(always)]
    pub(super) fn fill(&mut self, outputs: &mut [[f64; LANES]]) {
        let (simd, mut groups) = (self.simd, self.groups);
        for output in outputs {
            for ([a, b, c, d], output) in groups.iter_mut().zip(output.as_chunks_mut::<4>().0) {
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
        }
        self.groups = groups;
    }
}
