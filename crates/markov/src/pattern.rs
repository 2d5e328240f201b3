//! The order in which states are eliminated, and the transitions that this fills in. Neither depends
//! on the rates.

use crate::graph::{Graph, Lists};

/// More would take over 1 GB.
const MOST_FILLED: usize = 80_000_000;
/// With no more operations an edge than this, no other order is tried.
const CHEAP: f64 = 16.0;

/// All but `order` speaks of states by their places in that order.
pub(crate) struct Pattern {
    pub(crate) order: Vec<u32>,
    pub(crate) place: Vec<u32>,
    /// For each state, the earlier ones that it reaches through still earlier ones, in order.
    pub(crate) earlier: Lists<u32>,
    /// The later ones that it reaches through earlier ones, in order.
    pub(crate) later: Lists<u32>,
    pub(crate) operations: f64,
}

impl Pattern {
    /// The cheaper of two orders, if it is within `most_operations`. Taking a line `by_level`, from
    /// its far end, is best when a level can be left in few ways; minimum degree is best for a grid.
    pub(crate) fn best(graph: &Graph, by_level: Vec<u32>, most_operations: f64) -> Option<Self> {
        let cheap = CHEAP * graph.edges.items.len() as f64;
        Self::new(graph, by_level.clone(), cheap.min(most_operations)).or_else(|| {
            let other = by_minimum_degree(graph).and_then(|o| Self::new(graph, o, most_operations));
            let to_beat = other.as_ref().map_or(most_operations, |p| p.operations);
            Self::new(graph, by_level, to_beat).or(other)
        })
    }

    fn new(graph: &Graph, order: Vec<u32>, most_operations: f64) -> Option<Self> {
        let mut place = vec![0; order.len()];
        (0..)
            .zip(&order)
            .for_each(|(i, &state)| place[state as usize] = i);
        let (mut earlier, mut later) = (Lists::<u32>::default(), Lists::<u32>::default());
        // Once a state leads to one that leads back, that one leads to all its later states as well,
        // and they need not be followed (Eisenstat and Liu's symmetric pruning).
        let mut followed: Vec<usize> = Vec::with_capacity(order.len());
        let (mut last_seen_by, mut reached) = (vec![u32::MAX; order.len()], Vec::new());
        let mut operations = 0.0;
        for (rank, &state) in (0..).zip(&order) {
            reached.clear();
            last_seen_by[rank as usize] = rank;
            let mut reach = |reached: &mut Vec<u32>, other: u32| {
                if std::mem::replace(&mut last_seen_by[other as usize], rank) != rank {
                    reached.push(other);
                }
            };
            for edge in graph.edges.get(state as usize) {
                reach(&mut reached, place[edge.state as usize]);
            }
            let mut next = 0;
            while let Some(&other) = reached.get(next) {
                next += 1;
                if other < rank {
                    let onward = &later.get(other as usize)[..followed[other as usize]];
                    onward.iter().for_each(|&far| reach(&mut reached, far));
                }
            }
            reached.sort_unstable();
            let (before, after) = reached.split_at(reached.partition_point(|&other| other < rank));
            for &other in before {
                let (onward, followed) = (later.get(other as usize), &mut followed[other as usize]);
                operations += onward.len() as f64;
                if *followed == onward.len() {
                    *followed = onward.binary_search(&rank).map_or(*followed, |at| at + 1);
                }
            }
            operations += 2.0 * reached.len() as f64;
            earlier.items.extend(before);
            earlier.close();
            later.items.extend(after);
            later.close();
            followed.push(after.len());
            if operations > most_operations || earlier.items.len() + later.items.len() > MOST_FILLED
            {
                return None;
            }
        }
        Some(Self {
            order,
            place,
            earlier,
            later,
            operations,
        })
    }
}

/// By approximate minimum degree, with the absorbing states last.
fn by_minimum_degree(graph: &Graph) -> Option<Vec<u32>> {
    let is_absorbing = |state: u32| graph.edges.get(state as usize).is_empty();
    let (mut starts, mut targets) = (vec![0], Vec::new());
    for state in 0..graph.len() {
        let mut linked: Vec<u32> = graph.edges.get(state).iter().map(|e| e.state).collect();
        linked.retain(|&target| !is_absorbing(target));
        linked.push(state as u32);
        linked.sort_unstable();
        linked.dedup();
        targets.extend(linked);
        starts.push(targets.len() as u32);
    }
    let control = amd::Control::default();
    let (order, ..) = amd::order(graph.len() as u32, &starts, &targets, &control).ok()?;
    let (absorbing, others): (Vec<_>, Vec<_>) = order.iter().partition(|&&s| is_absorbing(s));
    Some([others, absorbing].concat())
}
