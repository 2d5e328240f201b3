//! How much work a step may do. Each is about what a user will wait for that step, and a step that
//! reaches its budget says so in the results.

/// An exact answer is worth this much, however short its simulation would be.
pub const LEAST_TO_SOLVE: f64 = 0.03;
/// `[exact]`, when another method will answer if it gives up.
pub const EXACT_ON_REQUEST: f64 = 30.0;
/// The exact descents that share a solver.
pub const EXACT_DESCENT: f64 = 10.0;
/// The pilot runs of simulated descents.
pub const SIMULATED_DESCENT: f64 = 15.0;
/// The same in points of the main run, if that is more.
pub const SIMULATED_DESCENT_POINTS: f64 = 200.0;

/// Solving one choice of a day's servers. Choices are compared, so exact values are worth a wait.
pub const SOLVING_A_DAY: f64 = 5.0;
/// The same as a multiple of simulating it, if that is more.
pub const SOLVING_A_DAY_TIMES: f64 = 5.0;
/// One run of a decision on servers that is too close to call.
pub const CLOSE_DECISION: f64 = 0.8;
/// A descent whose end is only reported beside a roster.
pub const REPORTED_DESCENT: f64 = 1.5;
/// The same as a share of what finding the roster took, if that is more.
pub const REPORTED_DESCENT_SHARE: f64 = 0.3;
/// Ruling out cheaper servers for a network.
pub const ALLOCATION_PROOF: f64 = 5.0;
/// Improving a roster, or ruling out cheaper ones.
pub const ROSTER_PROOF: f64 = 1.5;
/// The same in judgements of a roster, if that is more.
pub const ROSTER_PROOF_JUDGEMENTS: f64 = 8.0;

/// Weighing a roster's people against its congestion, as a multiple of that.
pub const PRICED_ROSTER_TIMES: f64 = 10.0;

/// One search for a cheaper mix of groups, as a multiple of [`ROSTER_PROOF`].
pub const MIX_TIMES: f64 = 5.0;
/// Ruling out cheaper mixes of groups in a steady state.
pub const MIX_PROOF: f64 = 10.0;

/// One unit of work made of quick cases. Handing out a smaller one would take longer than doing it.
pub const BUNDLE: f64 = 0.02;
