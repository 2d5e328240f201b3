//! The transitions of a chain, with its states as numbers and its rates as clocks.

use std::hash::Hash;

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use crate::point::{Clock, Point};

/// Numbers things in the order in which they are met.
pub(crate) type Numbering<T> = IndexSet<T, FixedState>;

/// Lists of lists, in one allocation.
#[derive(Debug, Clone)]
pub(crate) struct Lists<T> {
    /// Where each list starts, and then where the one being written does.
    pub(crate) starts: Vec<usize>,
    pub(crate) items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self {
            starts: vec![0],
            items: Vec::new(),
        }
    }
}

impl<T> Lists<T> {
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Ends the list being written.
    pub(crate) fn close(&mut self) {
        self.starts.push(self.items.len());
    }

    #[inline]
    pub(crate) fn span(&self, list: usize) -> std::ops::Range<usize> {
        self.starts[list]..self.starts[list + 1]
    }

    #[inline]
    pub(crate) fn get(&self, list: usize) -> &[T] {
        &self.items[self.span(list)]
    }
}

/// A rate, and the state that it leads to or is summed over.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    pub(crate) state: u32,
    pub(crate) clock: u32,
    pub(crate) weight: f64,
}

impl Edge {
    /// An edge whose clock is the number of `timing` among `timings`.
    pub(crate) fn timed<T: Hash + Eq>(
        state: usize,
        weight: f64,
        timing: T,
        timings: &mut Numbering<T>,
    ) -> Self {
        Self {
            state: state as u32,
            clock: timings.insert_full(timing).0 as u32,
            weight,
        }
    }

    #[inline]
    pub(crate) fn rate(&self, rates: &[f64]) -> f64 {
        self.weight * rates[self.clock as usize]
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Graph {
    /// The edges out of each state, but for those back to itself.
    pub(crate) edges: Lists<Edge>,
    pub(crate) is_vanishing: Vec<bool>,
    clocks: Numbering<Clock>,
}

impl Graph {
    pub(crate) fn len(&self) -> usize {
        self.edges.len()
    }

    pub(crate) fn edge(&mut self, state: usize, weight: f64, clock: Clock) -> Edge {
        Edge::timed(state, weight, clock, &mut self.clocks)
    }

    /// Adds an edge out of the state being written.
    pub(crate) fn link(&mut self, to: usize, weight: f64, clock: Clock) {
        if to != self.len() {
            let edge = self.edge(to, weight, clock);
            self.edges.items.push(edge);
        }
    }

    /// Adds an edge out of the state being written, at the rate of another.
    pub(crate) fn link_like(&mut self, to: usize, other: Edge) {
        if to != self.len() {
            let state = to as u32;
            self.edges.items.push(Edge { state, ..other });
        }
    }

    /// Ends the state being written.
    pub(crate) fn close(&mut self, is_vanishing: bool) {
        self.edges.close();
        self.is_vanishing.push(is_vanishing);
    }

    pub(crate) fn clock(&self, edge: &Edge) -> Clock {
        self.clocks[edge.clock as usize]
    }

    /// The rate of each clock, for [`Edge::rate`].
    pub(crate) fn rates(&self, point: &Point) -> Vec<f64> {
        self.clocks.iter().map(|&clock| point.rate(clock)).collect()
    }
}
