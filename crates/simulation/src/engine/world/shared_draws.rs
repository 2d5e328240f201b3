//! One generation of each stream for all the queues of a replication.
//!
//! The first queue to need a block of draws leaves a copy for the others. Only recent blocks are
//! kept, so memory does not grow with the run. Queues can use a stream at different speeds, as when
//! one has more retrials; one that falls far behind generates the same numbers for itself.

use std::cell::RefCell;
use std::rc::Rc;

use fuzzyq_queue::Shape;

use crate::random::{Purpose, Stream};

/// The blocks kept of each stream, at about a kilobyte each.
const KEPT: usize = 256;

/// What tells a replication's streams apart: the purpose, the class and station, and the shape.
pub(super) type Name = (Purpose, usize, Shape);

/// A handle to the recent blocks of every stream.
#[derive(Clone, Default)]
pub(in crate::engine) struct SharedDraws(Rc<RefCell<Vec<(Name, Recent)>>>);

impl SharedDraws {
    pub(super) fn recent(&self, name: Name) -> Recent {
        let mut streams = self.0.borrow_mut();
        if let Some((_, recent)) = streams.iter().find(|(known, _)| *known == name) {
            return recent.clone();
        }
        let recent = Recent::default();
        streams.push((name, recent.clone()));
        recent
    }
}

/// A handle to one stream as it stood after each recent refill, with the number of that block.
/// Block `n` is in slot `n % KEPT`.
#[derive(Clone, Default)]
pub(super) struct Recent(Rc<RefCell<Vec<(usize, Stream)>>>);

impl Recent {
    /// Refills a stream that has had `number` blocks, by copying the next if it is kept.
    pub(super) fn refill(&self, stream: &mut Stream, number: usize) {
        let mut slots = self.0.borrow_mut();
        match slots.get_mut(number % KEPT) {
            Some((kept, copy)) if *kept == number => stream.clone_from(copy),
            Some((kept, copy)) => {
                stream.refill();
                *kept = number;
                copy.clone_from(stream);
            }
            None => {
                stream.refill();
                slots.push((number, stream.clone()));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{BLOCK, StreamId};

    #[test]
    fn a_follower_copies_and_a_straggler_generates_the_same_draws_in_bounded_memory() {
        let stream = |seed| {
            let id = StreamId {
                seed,
                study: 0,
                replication: 0,
            };
            Stream::new(id, Purpose::Service, 0, Shape::Erlang { phases: 3 })
        };
        let recent = Recent::default();
        let read = |mut stream: Stream, blocks: usize| {
            let mut draws = Vec::new();
            for number in 0..blocks {
                recent.refill(&mut stream, number);
                draws.extend((0..BLOCK).map(|_| stream.take()));
            }
            draws
        };
        let leader = read(stream(1), KEPT);
        // With another seed, only copying can give the leader's draws.
        assert!(read(stream(2), KEPT) == leader);

        let far_ahead = read(stream(1), 3 * KEPT);
        assert!(read(stream(1), 3 * KEPT) == far_ahead);
        assert_eq!(recent.0.borrow().len(), KEPT);
    }
}
