//! Sparse Gaussian elimination in the manner of Grassmann, Taksar and Heyman (1985): each pivot is
//! the sum of the rates out of its state. Nothing is ever subtracted, so every probability keeps its
//! relative accuracy, however small it is.

use fuzzyq_cost::solving::OPERATIONS_A_STATE;
use fuzzyq_queue::SolveError;

use crate::budget::Budget;
use crate::graph::{Edge, Graph};
use crate::pattern::Pattern;

/// Unscaled probabilities are kept below this.
const LARGE: f64 = 1e120;

pub(crate) struct Elimination {
    pattern: Pattern,
    /// The rates into each state's `earlier` states, when their turns came.
    inflows: Vec<f64>,
    /// The chances of going on to each of its `later` states.
    chances: Vec<f64>,
    /// The rate of leaving for a later state.
    pivots: Vec<f64>,
    /// All zero between uses.
    row: Vec<f64>,
}

impl Elimination {
    /// `by_level` lists the states from the far end of the line, and any absorbing ones last.
    pub(crate) fn new(
        graph: &Graph,
        by_level: Vec<u32>,
        budget: &Budget,
    ) -> Result<Self, SolveError> {
        let pattern = Pattern::best(graph, by_level, budget.operations_left())
            .ok_or_else(|| budget.too_slow(graph.len()))?;
        Ok(Self {
            inflows: vec![0.0; pattern.earlier.items.len()],
            chances: vec![0.0; pattern.later.items.len()],
            pivots: vec![0.0; graph.len()],
            row: vec![0.0; graph.len()],
            pattern,
        })
    }

    /// Roughly how many numbers it holds.
    pub(crate) fn size(&self) -> usize {
        self.inflows.len() + self.chances.len()
    }

    /// Eliminates every state, given the `rate` of each edge out of each state.
    pub(crate) fn factor(
        &mut self,
        graph: &Graph,
        rate: impl Fn(usize, &Edge) -> f64,
        budget: &mut Budget,
    ) -> Result<(), SolveError> {
        let Pattern {
            order,
            place,
            earlier,
            later,
            operations,
        } = &self.pattern;
        budget.spend(
            operations + OPERATIONS_A_STATE * order.len() as f64,
            order.len(),
        )?;
        let row = &mut self.row[..];
        for (rank, &state) in order.iter().enumerate() {
            for edge in graph.edges.get(state as usize) {
                row[place[edge.state as usize] as usize] += rate(state as usize, edge);
            }
            for (&other, inflow) in earlier
                .get(rank)
                .iter()
                .zip(&mut self.inflows[earlier.span(rank)])
            {
                let through = std::mem::take(&mut row[other as usize]);
                *inflow = through;
                let span = later.span(other as usize);
                for (&far, chance) in later.items[span.clone()].iter().zip(&self.chances[span]) {
                    row[far as usize] += through * chance;
                }
            }
            row[rank] = 0.0;

            let (onward, chances) = (later.get(rank), &mut self.chances[later.span(rank)]);
            let mut pivot = 0.0;
            for (&far, chance) in onward.iter().zip(&mut *chances) {
                *chance = std::mem::take(&mut row[far as usize]);
                pivot += *chance;
            }
            // With no way on that a float can hold, this state outweighs all the later ones.
            self.pivots[rank] = pivot.max(f64::MIN_POSITIVE);
            let scale = self.pivots[rank].recip();
            chances.iter_mut().for_each(|chance| *chance *= scale);
        }
        Ok(())
    }

    /// The stationary distribution, times some number that leaves none of it above 1e120.
    pub(crate) fn stationary(&self) -> Vec<f64> {
        let mut mass = vec![0.0; self.pivots.len()];
        // Those from `end` on have been scaled down to nothing, and those before `start` are untouched.
        let (mut start, mut end) = (mass.len() - 1, mass.len());
        mass[start] = 1.0;
        for rank in (0..mass.len()).rev() {
            let (inflow, pivot) = (mass[rank], self.pivots[rank]);
            if inflow > LARGE * pivot {
                let scale = pivot / inflow;
                mass[start..end].iter_mut().for_each(|m| *m *= scale);
                mass[rank] = 1.0;
                end = mass[..end]
                    .iter()
                    .rposition(|&m| m > 0.0)
                    .map_or(end, |at| at + 1);
            } else {
                mass[rank] = inflow / pivot;
            }
            self.pass_back(rank, &mut mass);
            start = (self.pattern.earlier.get(rank).first())
                .map_or(start, |&first| start.min(first as usize));
        }
        self.by_state(&mass)
    }

    /// The mean time spent in each state before absorption, from the distribution `initial`.
    pub(crate) fn occupancy(&self, initial: &[f64]) -> Vec<f64> {
        let later = &self.pattern.later;
        let mut time: Vec<f64> = self
            .pattern
            .order
            .iter()
            .map(|&s| initial[s as usize])
            .collect();
        for rank in 0..time.len() {
            for (&far, chance) in later.get(rank).iter().zip(&self.chances[later.span(rank)]) {
                time[far as usize] += time[rank] * chance;
            }
        }
        for rank in (0..time.len()).rev() {
            let is_absorbing = later.get(rank).is_empty();
            time[rank] = if is_absorbing {
                0.0
            } else {
                time[rank] / self.pivots[rank]
            };
            self.pass_back(rank, &mut time);
        }
        self.by_state(&time)
    }

    /// Adds what flows from one state to those eliminated before it.
    #[inline]
    fn pass_back(&self, rank: usize, mass: &mut [f64]) {
        let (earlier, from) = (&self.pattern.earlier, mass[rank]);
        for (&other, inflow) in earlier
            .get(rank)
            .iter()
            .zip(&self.inflows[earlier.span(rank)])
        {
            mass[other as usize] += from * inflow;
        }
    }

    fn by_state(&self, by_place: &[f64]) -> Vec<f64> {
        (self.pattern.place.iter())
            .map(|&place| by_place[place as usize])
            .collect()
    }
}
