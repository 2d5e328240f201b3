//! Formulas and chains agree with the simulation, overload and blocking included.

use crate::common::try_run;
use crate::random::{Models, Random};
use crate::{HALF_WIDTHS, Trial, for_seeds, is_distrusted};

fn methods_agree(random: Random) -> Trial {
    let scenario = random.scenario("levels = 2\nexact = {}\nsimulation.customers = 10000");
    let results = match try_run(&scenario) {
        Ok(results) if !is_distrusted(&results) => results,
        _ => return Trial::Skipped,
    };
    let comparisons = results.comparisons();
    let mut misses =
        (comparisons.iter()).filter(|c| c.difference().abs() > HALF_WIDTHS * c.half_width + 1e-9);
    match misses.next() {
        Some(miss) => Trial::Failed(format!("{miss:?} in\n{scenario}")),
        None if comparisons.is_empty() => Trial::Skipped,
        None => Trial::Held,
    }
}

#[test]
fn on_queues() {
    for_seeds(30, |seed| {
        methods_agree(Random::new(seed, Models::Solvable, 0).queue())
    });
}

#[test]
fn on_groups() {
    for_seeds(20, |seed| {
        methods_agree(Random::new(seed, Models::Solvable, 0).groups(0))
    });
}

#[test]
fn on_networks() {
    for_seeds(30, |seed| {
        methods_agree(Random::new(seed, Models::Solvable, 0).network())
    });
}

#[test]
fn on_days() {
    for_seeds(20, |seed| {
        methods_agree(Random::new(seed, Models::Solvable, 0).day(6))
    });
}
