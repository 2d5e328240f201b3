//! The limits of a chain, and a count of the work done.

use fuzzyq_cost::solving::{CHAIN_OPERATION, LISTING_A_STATE, OPERATIONS_A_STATE};
use fuzzyq_queue::SolveError;

/// The most states in a chain.
const MOST_STATES: f64 = 1e6;
/// The most operations in one solve, each a multiplication and an addition.
const MOST_OPERATIONS: f64 = 2e10;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    pub(crate) most_states: f64,
    most_operations: f64,
    /// How many solves this one stands for.
    solves: f64,
    operations: f64,
    pub(crate) states_listed: usize,
}

impl Budget {
    /// The limits, or less if no more than `seconds` can be spared for so many solves.
    pub(crate) fn new(seconds: f64, solves: f64) -> Self {
        let most_operations = (seconds / solves / CHAIN_OPERATION).min(MOST_OPERATIONS);
        let affordable = f64::min(
            seconds / LISTING_A_STATE,
            most_operations / OPERATIONS_A_STATE,
        );
        Self {
            most_states: affordable.min(MOST_STATES),
            most_operations,
            solves,
            operations: 0.0,
            states_listed: 0,
        }
    }

    pub(crate) fn operations_left(&self) -> f64 {
        self.most_operations - self.operations
    }

    pub(crate) fn seconds_spent(&self) -> f64 {
        self.solves * self.operations * CHAIN_OPERATION
            + self.states_listed as f64 * LISTING_A_STATE
    }

    pub(crate) fn spend(&mut self, operations: f64, states: usize) -> Result<(), SolveError> {
        self.operations += operations;
        if self.operations <= self.most_operations {
            Ok(())
        } else {
            Err(self.too_slow(states))
        }
    }

    pub(crate) fn too_slow(&self, states: usize) -> SolveError {
        if self.most_operations < MOST_OPERATIONS {
            return SolveError::OutOfTime;
        }
        SolveError::ChainTooSlow {
            states: states as f64,
            limit: MOST_OPERATIONS,
        }
    }

    pub(crate) fn too_large(&self, states: f64) -> SolveError {
        if self.most_states < MOST_STATES && states <= MOST_STATES {
            return SolveError::OutOfTime;
        }
        SolveError::ChainTooLarge {
            states,
            limit: MOST_STATES,
        }
    }
}

/// The seconds that an evaluator's solves may take, and have taken. By default there is no end to them.
pub(crate) struct Allowance {
    pub(crate) seconds: f64,
    pub(crate) spent: f64,
}

impl Default for Allowance {
    fn default() -> Self {
        Self {
            seconds: f64::INFINITY,
            spent: 0.0,
        }
    }
}

impl Allowance {
    /// The budget of the next solve.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.seconds - self.spent, 1.0)
    }

    pub(crate) fn charge(&mut self, budget: &Budget) {
        self.spent += budget.seconds_spent();
    }
}
