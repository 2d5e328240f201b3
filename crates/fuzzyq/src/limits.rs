//! The most that a scenario may ask for. Each is far above real use, and is checked before any work.

/// Servers, lines, places, members of a source, phases, and the `n` of a measure.
pub(crate) const COUNT: u32 = 1_000_000;
pub(crate) const BATCH: u32 = 10_000;
pub(crate) const BALKING_STEPS: usize = 1000;
pub(crate) const CLASSES: usize = fuzzyq_queue::MOST_CLASSES;
pub(crate) const FUZZY_INPUTS: usize = 500;
pub(crate) const PARAMETERS: usize = 500;
pub(crate) const FORMULAS: usize = 200;
/// The distinct operations and values of a formula, with those of the formulas that it uses.
pub(crate) const FORMULA_STEPS: usize = 2000;
pub(crate) const MEASURES: usize = 10_000;
pub(crate) const MOMENT: u32 = 10;
pub(crate) const LEVELS: u32 = 1001;
pub(crate) const ITERATIONS: u64 = 100_000_000;
pub(crate) const ITERATION_COUNTS: usize = 100;
/// Replications, and repeats.
pub(crate) const REPLICATIONS: u32 = 10_000;
pub(crate) const CUSTOMERS: u64 = 1_000_000_000_000;
pub(crate) const CASES: usize = 100_000;
/// Cases × measures × levels.
pub(crate) const CUTS: usize = 20_000_000;
pub(crate) const FILE_BYTES: u64 = 32 << 20;
/// Rates, means and times lie between this and its reciprocal, or are zero.
pub(crate) const MAGNITUDE: f64 = 1e15;
/// The parts of a dotted key.
pub(crate) const KEY_DEPTH: usize = 8;
pub(crate) const THREADS: usize = 1024;
pub(crate) const STATIONS: usize = 1000;
pub(crate) const PERIODS: usize = 2016;
/// Measures × periods.
pub(crate) const MEASURES_OF_A_DAY: usize = 20_000;
pub(crate) const DAYS: u64 = 1_000_000_000;
/// Kinds of shift, and their starts in all.
pub(crate) const SHIFTS: usize = 100;
pub(crate) const SHIFT_STARTS: usize = 2000;
