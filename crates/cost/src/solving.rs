//! The steps of the exact solvers.

/// Placing one number of a model at a point.
pub const PLACING_A_NUMBER: f64 = 2e-8;
/// A formula's work on each number of the model and on each measure.
pub const FORMULA_TERM: f64 = 3e-7;

/// One operation of the recurrences for M/D/c and M/G/1/K.
pub const RECURRENCE_OPERATION: f64 = 1e-9;

/// The operations of Crommelin's solution of M/D/c, which grow in step with the servers.
pub fn crommelin_operations(servers: f64) -> f64 {
    3e4 * (servers + 1.0)
}

/// The operations for M/G/1/K: the recurrence over the `room`, and the law of the arrivals during a
/// service, which is a mixture over so many `nodes`.
pub fn finite_room_operations(room: f64, nodes: f64) -> f64 {
    room * room + 8.0 * nodes * (room + 40.0)
}

/// One operation of a Markov chain's solve: a multiplication and an addition.
pub const CHAIN_OPERATION: f64 = 1e-9;
/// Listing one state of a chain, with its transitions.
pub const LISTING_A_STATE: f64 = 2.5e-6;
/// The operations that each state adds to a chain's solve, besides those of elimination.
pub const OPERATIONS_A_STATE: f64 = 25.0;

/// The operations of weighing one step of uniformisation by its Poisson probability.
pub const OPERATIONS_A_POISSON_WEIGHT: f64 = 10.0;

/// The operations in one step of uniformisation through a day: two for each state, and the setting
/// up of the step and of each row of states with servers on overtime.
pub fn day_step_operations(states: usize, overtime_rows: usize) -> f64 {
    (2 * states + 20 * overtime_rows + 60) as f64
}

/// One operation of the convolution of a closed network.
pub const CONVOLUTION_OPERATION: f64 = 2e-9;
/// The operations that each station adds for each point of the lattice, besides its convolutions.
pub const OPERATIONS_A_LATTICE_POINT: f64 = 20.0;
/// A convolution of no more operations than this takes next to no time.
pub const QUICK_CONVOLUTION_OPERATIONS: f64 = 1e5;
/// The longest convolution that is made only to report a closed network's flows.
pub const CONVOLUTION_FOR_FLOWS: f64 = 3.0;

/// In a day with unlimited servers, adding what one period's arrivals leave to another period.
pub const PAIR_OF_PERIODS: f64 = 1e-9;
/// In such a day, the tails of a service time at one lag.
pub const SERVICE_TAILS: f64 = 3e-7;
