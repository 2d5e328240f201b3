//! The most that a scenario may ask for. Each is far above real use, and is checked before any work.

/// Servers, lines, places, members of a source, phases, and the `n` of a measure.
pub const COUNT: u32 = 1_000_000;
/// Customers who arrive together.
pub const BATCH: u32 = 10_000;
/// Chances under `balking`.
pub const BALKING_STEPS: usize = 1000;
/// Classes of customer.
pub const CLASSES: usize = fuzzyq_queue::MOST_CLASSES;
/// Groups of servers, at one station.
pub const GROUPS: usize = fuzzyq_queue::MOST_GROUPS;
/// The customers whom one server holds at once.
pub const CONCURRENCY: u32 = 100;
/// Fuzzy numbers, named or written in place.
pub const FUZZY_INPUTS: usize = 500;
/// Lines of `[parameters]`.
pub const PARAMETERS: usize = 500;
/// Lines of `[formulas]`.
pub const FORMULAS: usize = 200;
/// The distinct operations and values of a formula, with those of the formulas that it uses.
pub const FORMULA_STEPS: usize = 2000;
/// Measures, conditions of a target, and references.
pub const MEASURES: usize = 10_000;
/// The order of a moment.
pub const MOMENT: u32 = 10;
/// Cuts of one answer.
pub const LEVELS: u32 = 1001;
/// Evaluations by a sampler.
pub const ITERATIONS: u64 = 100_000_000;
/// Numbers of evaluations at which a sampler reports.
pub const ITERATION_COUNTS: usize = 100;
/// Replications, and repeats.
pub const REPLICATIONS: u32 = 10_000;
/// Customers in one replication.
pub const CUSTOMERS: u64 = 1_000_000_000_000;
/// Cases of a sweep.
pub const CASES: usize = 100_000;
/// Cases × measures × levels.
pub const CUTS: usize = 20_000_000;
/// The size of a scenario or of its table.
pub const FILE_BYTES: u64 = 32 << 20;
/// Rates, means and times lie between this and its reciprocal, or are zero.
pub const MAGNITUDE: f64 = 1e15;
/// The parts of a dotted key.
pub const KEY_DEPTH: usize = 8;
/// Threads of one run.
pub const THREADS: usize = 1024;
/// Stations of a network.
pub const STATIONS: usize = 1000;
/// Periods of a day: a week of five minutes each.
pub const PERIODS: usize = 2016;
/// Measures × periods.
pub const MEASURES_OF_A_DAY: usize = 20_000;
/// Simulated days.
pub const DAYS: u64 = 1_000_000_000;
/// Kinds of shift.
pub const SHIFTS: usize = 100;
/// The starts of all the shifts together.
pub const SHIFT_STARTS: usize = 2000;
