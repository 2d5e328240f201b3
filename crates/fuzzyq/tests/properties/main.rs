//! Laws that every answer must obey, tried on random queues, networks and days.
//!
//! Each test takes a few seeds from 0 upwards. For a hundred times as many, or for others:
//!
//!     FUZZYQ_TIMES=100 FUZZYQ_FIRST_SEED=0 cargo test --release -p fuzzyq --test properties

mod agreement;
#[path = "../common/mod.rs"]
mod common;
mod cuts;
mod parts;
mod random;
mod random_groups;
mod staffing;

/// A simulated number may be out by this many half-widths, which is seven standard errors. With 32
/// replications, chance does that once in twenty million comparisons.
const HALF_WIDTHS: f64 = 3.5;

/// What one seed showed.
enum Trial {
    Held,
    /// The scenario was refused, or had nothing to compare.
    Skipped,
    Failed(String),
}

/// Tries a property on so many seeds, of which at least a fifth must have something to test.
fn for_seeds(count: u64, property: impl Fn(u64) -> Trial + Sync) {
    let setting = |name, default| std::env::var(name).map_or(default, |n| n.parse().unwrap());
    let (first, count) = (
        setting("FUZZYQ_FIRST_SEED", 0),
        count * setting("FUZZYQ_TIMES", 1),
    );
    let trials = (first..first + count).map(|seed| (seed, property(seed)));
    let (mut held, mut failures) = (0, 0);
    for (seed, trial) in trials {
        match trial {
            Trial::Held => held += 1,
            Trial::Skipped => {}
            Trial::Failed(why) => {
                failures += 1;
                println!("seed {seed}: {why}\n");
            }
        }
    }
    println!("{held} held and {failures} failed, of {count}");
    assert_eq!(failures, 0);
    assert!(5 * held >= count, "only {held} of {count} were tested");
}

/// Whether a simulation has itself said that its half-widths are not to be believed.
fn is_distrusted(results: &fuzzyq::results::Results) -> bool {
    let doubts = ["to trust", "inconclusive", "can be missed"];
    (results.warnings.iter()).any(|warning| doubts.iter().any(|d| warning.message.contains(d)))
}
