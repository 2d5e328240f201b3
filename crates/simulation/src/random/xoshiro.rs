//! Blackman and Vigna's xoshiro256++, one generator a lane. `rand_xoshiro` has the same algorithm
//! for one generator at a time, and the tests hold this to it.

use std::array::from_fn;

use crate::lanes::LANES;

type Words = [u64; LANES];

pub(crate) struct XoshiroLanes([Words; 4]);

impl XoshiroLanes {
    pub(super) fn new(states: [[u64; 4]; LANES]) -> Self {
        Self(from_fn(|word| from_fn(|lane| states[lane][word])))
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, outputs: &mut [Words]) {
        let [mut a, mut b, mut c, mut d] = self.0;
        for output in outputs {
            for i in 0..LANES {
                output[i] = a[i].wrapping_add(d[i]).rotate_left(23).wrapping_add(a[i]);
                let shifted = b[i] << 17;
                c[i] ^= a[i];
                d[i] ^= b[i];
                b[i] ^= c[i];
                a[i] ^= d[i];
                c[i] ^= shifted;
                d[i] = d[i].rotate_left(45);
            }
        }
        self.0 = [a, b, c, d];
    }
}
