//! How often the 95% intervals hold the exact value, over many seeds. These are slow:
//!
//!     cargo test --release -p fuzzyq --test coverage -- --ignored --nocapture
//!
//! With 2,000 seeds a share has a standard error of 0.5%, so at a true 95% each bound raises a false
//! alarm about once in 20,000 runs.

use fuzzyq::Scenario;
use rayon::prelude::*;

/// The shares of seeds whose intervals hold the expected value, and the two ends of the widest cut.
fn coverage(measure: &str, queue: &str, customers: u64, seeds: u32) -> Vec<f64> {
    let agreements = |seed| -> Vec<bool> {
        let text = format!(
            "seed = {seed}\nmeasures = ['{measure}']\nqueue = {{ {queue} }}\nexact = {{}}\nsimulation.customers = {customers}"
        );
        let results = fuzzyq::run(&Scenario::from_toml("coverage", &text).unwrap()).unwrap();
        results
            .comparisons()
            .iter()
            .take(3)
            .map(|c| c.agrees())
            .collect()
    };
    let runs: Vec<_> = (0..seeds).into_par_iter().map(agreements).collect();
    let share = |i: usize| runs.iter().filter(|run| run[i]).count() as f64 / f64::from(seeds);
    let shares: Vec<f64> = (0..runs[0].len()).map(share).collect();
    println!("{measure} of {queue}: {shares:?}");
    shares
}

#[test]
#[ignore = "slow"]
fn crisp_intervals_cover_93_to_97_percent() {
    for (measure, queue, customers) in [
        ("W", "arrival.rate = 0.5, service.rate = 1", 20_000),
        ("W", "arrival.rate = 0.9, service.rate = 1", 20_000),
        (
            "W",
            "arrival.rate = 9, service.rate = 1, servers = 10",
            20_000,
        ),
        (
            "Wq",
            "arrival.rate = 2, service.rate = 1, servers = 6",
            20_000,
        ),
        (
            "L",
            "arrival.rate = 0.5, service.rate = 1, retrial.rate = 1",
            4_000,
        ),
        (
            "L",
            "arrival.rate = 0.9, service.rate = 1, vacation.rate = 1",
            8_000,
        ),
    ] {
        let share = coverage(measure, queue, customers, 2000)[0];
        assert!((0.93..=0.97).contains(&share), "{queue}: {share}");
    }
}

/// These half-widths also hold bounds on the errors of integrating and of placing an extreme, so
/// they may cover more than 95%.
#[test]
#[ignore = "slow"]
fn fuzzy_intervals_do_not_fall_short() {
    let smooth = coverage(
        "W",
        "arrival.rate = [0.5, 0.7, 0.9], service.rate = 1",
        20_000,
        2000,
    );
    assert!(smooth.iter().all(|&share| share >= 0.93), "{smooth:?}");
    // With 400 seeds, 90% is 4.6 standard errors below 95%.
    let peaked = coverage(
        "p(2)",
        "arrival.rate = [0.5, 1, 1.5], service.rate = 1, capacity = 5",
        3_000,
        400,
    );
    assert!(peaked.iter().all(|&share| share >= 0.9), "{peaked:?}");
}
