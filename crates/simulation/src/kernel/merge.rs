//! Merging networks (Batcher, 1968). They make the same comparisons whatever the numbers, so every
//! lane is merged at once.

use crate::lanes::{Lanes, end_turn};

/// Puts each of these pairs of places in order, in turn.
macro_rules! order {
    ($all:ident: $(($low:literal, $high:literal))*) => {$(
        ($all[$low], $all[$high]) = ($all[$low].min($all[$high]), $all[$low].max($all[$high]));
    )*};
}

/// The lower and the upper half of two rising fours, by the odd-even merge.
#[inline(always)]
pub(super) fn merge_fours([a, b, c, d]: [Lanes; 4], [e, f, g, h]: [Lanes; 4]) -> [[Lanes; 4]; 2] {
    let mut all = [a, b, c, d, e, f, g, h];
    order!(all: (0, 4)(2, 6)(2, 4)(1, 5)(3, 7)(3, 5)(1, 2)(3, 4)(5, 6));
    let [a, b, c, d, e, f, g, h] = all;
    [[a, b, c, d], [e, f, g, h]]
}

/// Sorts `times`, of which the first `half` rise and so do the rest, by the bitonic merge. `half` is
/// a power of two from 8, and the rest are at most as many, in whole eights.
///
/// Each pass makes two or three of the network's stages, since storing costs as much as comparing.
#[inline(always)]
pub(super) fn merge_halves(times: &mut [Lanes], half: usize) {
    fold(times, half);
    let mut run = half / 2;
    while run > 8 {
        for part in times.chunks_mut(run) {
            quarter(part, run / 4);
        }
        run /= 4;
    }
    if run == 8 {
        for eight in times.as_chunks_mut::<8>().0 {
            let mut all = *eight;
            order!(all: (0, 4)(2, 6)(1, 5)(3, 7)(0, 2)(1, 3)(0, 1)(2, 3));
            order!(all: (4, 6)(5, 7)(4, 5)(6, 7));
            *eight = all;
            end_turn();
        }
    } else {
        for [a, b, c, d] in times.as_chunks_mut::<4>().0 {
            [*a, *b, *c, *d] = split([*a, *b, *c, *d]);
            end_turn();
        }
    }
}

/// Turns two rising runs into four bitonic ones, each below the next. What the second lacks of
/// `half` counts as infinity, here and in `quarter`.
#[inline(always)]
fn fold(times: &mut [Lanes], half: usize) {
    let [first, second, third, fourth] = quarters(times, half / 2);
    let mirrored = |part: &[Lanes]| half / 2 - part.len();
    let (to_third, to_fourth) = (mirrored(third), mirrored(fourth));
    let (third_whole, third_rest) = third.split_at_mut(fourth.len());
    let lower = first[to_third..].iter_mut().zip(&mut second[to_third..]);
    for ((a, b), c) in lower.zip(third_rest.iter_mut().rev()) {
        let mut all = [*a, *b, *c];
        order!(all: (1, 2)(0, 1));
        end_turn();
        [*a, *b, *c] = all;
    }
    let lower = first[to_fourth..].iter_mut().zip(&mut second[to_fourth..]);
    for ((a, b), (c, d)) in lower.zip(third_whole.iter_mut().zip(fourth).rev()) {
        let mut all = [*a, *b, *c, *d];
        order!(all: (0, 3)(1, 2)(0, 1)(2, 3));
        [*a, *b, *c, *d] = all;
        end_turn();
    }
}

/// Turns a bitonic run of `4 * length` into four, each below the next.
#[inline(always)]
fn quarter(run: &mut [Lanes], length: usize) {
    let [first, second, third, fourth] = quarters(run, length);
    let (whole, three) = (fourth.len(), third.len());
    for (((a, b), c), d) in first
        .iter_mut()
        .zip(&mut *second)
        .zip(&mut *third)
        .zip(fourth)
    {
        [*a, *b, *c, *d] = split([*a, *b, *c, *d]);
        end_turn();
    }
    for i in whole..three {
        let four = split([first[i], second[i], third[i], Lanes::INFINITY]);
        end_turn();
        [first[i], second[i], third[i], _] = four;
    }
    for (a, b) in first.iter_mut().zip(second).skip(three) {
        let ordered = (a.min(*b), a.max(*b));
        end_turn();
        (*a, *b) = ordered;
    }
}

#[inline(always)]
fn split(mut all: [Lanes; 4]) -> [Lanes; 4] {
    order!(all: (0, 2)(1, 3)(0, 1)(2, 3));
    all
}

/// Four parts of this `length`, or as much of each as there is.
#[inline(always)]
fn quarters(all: &mut [Lanes], length: usize) -> [&mut [Lanes]; 4] {
    let (first, rest) = all.split_at_mut(length.min(all.len()));
    let (second, rest) = rest.split_at_mut(length.min(rest.len()));
    let (third, fourth) = rest.split_at_mut(length.min(rest.len()));
    [first, second, third, fourth]
}
