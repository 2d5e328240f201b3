//! What follows from which station leads to which, whatever the rates and the shares.

use fuzzyq_queue::{Discipline, Feature, Queue};

use crate::Network;

impl<T> Network<T> {
    /// The stations that one leads to, some perhaps twice.
    pub fn successors(&self, station: usize) -> impl Iterator<Item = usize> {
        (self.nodes[station].routes.iter().flatten()).map(|route| route.to)
    }

    /// For each station, whether one or more steps lead to it from a `source`, by stations that are
    /// `passable`.
    fn reached(
        &self,
        source: impl Fn(usize) -> bool,
        passable: impl Fn(usize) -> bool,
    ) -> Vec<bool> {
        let mut is_reached = vec![false; self.nodes.len()];
        let mut open: Vec<usize> = (0..self.nodes.len()).filter(|&s| source(s)).collect();
        while let Some(station) = open.pop() {
            for next in self.successors(station).filter(|&next| passable(next)) {
                if !std::mem::replace(&mut is_reached[next], true) {
                    open.push(next);
                }
            }
        }
        is_reached
    }

    /// For each station, whether one or more steps lead to it from a `source`.
    pub fn downstream_of(&self, source: impl Fn(usize) -> bool) -> Vec<bool> {
        self.reached(source, |_| true)
    }

    /// For each station, whether it can hold up this one, directly or through others.
    pub(crate) fn blockers_of(&self, station: usize) -> Vec<bool> {
        self.reached(|s| s == station, |s| self.nodes[s].blocks)
    }

    /// Whether a station's servers may be held by customers who cannot move on.
    pub fn can_be_blocked(&self, station: usize) -> bool {
        (self.successors(station)).any(|next| next != station && self.nodes[next].blocks)
    }

    /// Whether any station can be.
    pub fn has_blocking(&self) -> bool {
        (0..self.nodes.len()).any(|station| self.can_be_blocked(station))
    }

    /// Whether the station is one of Baskett, Chandy, Muntz and Palacios (1975), and so passes on
    /// Poisson streams that tell nothing of its state.
    pub(crate) fn is_quasi_reversible(&self, station: usize, queue: &Queue<T>) -> bool {
        let node = &self.nodes[station];
        let is_insensitive = queue.has_infinite_servers() || queue.discipline == Discipline::Shared;
        let is_exponential = node.serves_alike && queue.classes[0].service.shape.is_memoryless();
        queue.has_only(&[Feature::Classes, Feature::Sharing])
            && (is_insensitive || is_exponential)
            && queue
                .classes
                .iter()
                .all(|c| c.arrival.shape.is_memoryless())
            && !self.can_be_blocked(station)
    }

    /// Whether the law of the whole network is a product over its stations.
    pub fn has_product_form(&self, stations: &[Queue<T>]) -> bool {
        (stations.iter().enumerate()).all(|(s, queue)| self.is_quasi_reversible(s, queue))
    }

    /// For each station of an open network, whether it behaves as it would alone with the same
    /// flows: all before it have product form, and so either has it, or nobody returns to it.
    pub(crate) fn stand_alone(&self, stations: &[Queue<T>]) -> Vec<bool> {
        let mut is_alone = self.downstream_of(|s| !self.is_quasi_reversible(s, &stations[s]));
        for (station, is_alone) in is_alone.iter_mut().enumerate() {
            *is_alone = !*is_alone && !self.can_be_blocked(station) && self.circulating() == 0;
        }
        for route in self.nodes.iter().flat_map(|node| &node.routes).flatten() {
            let class = &stations[route.to].classes[route.class];
            is_alone[route.to] &= class.arrival.shape.is_memoryless() && class.arrives_singly();
        }
        is_alone
    }

    /// The stations in order, if one class passes once through each.
    pub fn as_tandem(&self) -> Option<Vec<usize>> {
        let mut entries = (0..self.nodes.len()).filter(|&s| self.nodes[s].enters[0]);
        let first = entries.next().filter(|_| entries.next().is_none())?;
        let next = |&station: &usize| self.successors(station).next();
        let order: Vec<usize> = std::iter::successors(Some(first), next)
            .take(self.nodes.len() + 1)
            .collect();
        (self.population == [0] && self.has_sure_routes && order.len() == self.nodes.len())
            .then_some(order)
    }

    /// A circle of stations that can all be full at once, each waiting for the next. In a closed
    /// network that takes as many customers as they hold (Kundu and Akyildiz, 1989).
    pub fn deadlock(&self, stations: &[Queue<T>]) -> Option<Vec<usize>> {
        let room = |s: usize| match self.has_open_visitors(s) {
            true => 0,
            false => stations[s].capacity.map_or(0, u64::from),
        };
        let blocking = || (0..self.nodes.len()).filter(|&s| self.nodes[s].blocks);
        blocking().find_map(|start| {
            // Dijkstra's search, for the circle through `start` that the fewest customers fill.
            let mut before = vec![None; self.nodes.len()];
            let mut open = std::collections::BinaryHeap::from([(0_i64, start)]);
            while let Some((lacking, station)) = open.pop() {
                for next in self.successors(station) {
                    let lacking = lacking - room(next) as i64;
                    let is_in_reach = lacking.unsigned_abs() <= self.circulating();
                    if next != station
                        && self.nodes[next].blocks
                        && is_in_reach
                        && before[next].is_none()
                    {
                        before[next] = Some(station);
                        open.push((lacking, next));
                    }
                }
            }
            let back = |&station: &usize| before[station].filter(|_| station != start);
            let mut circle: Vec<usize> = std::iter::successors(before[start], back).collect();
            circle.reverse();
            before[start].map(|_| circle)
        })
    }
}
