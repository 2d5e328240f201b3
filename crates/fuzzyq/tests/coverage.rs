//! How often the 95% intervals hold the exact value, over many seeds.
//!
//! The quick test pools the cases. The slow one holds each to 93% to 97%, and gives the table of
//! docs/methods.md:
//!
//!     cargo test --release -p fuzzyq --test coverage -- --ignored --nocapture

use fuzzyq::Scenario;
use rayon::prelude::*;

/// A measure, its queue, the customers of each replication, and the seeds of the slow test.
type Case = (&'static str, &'static str, u64, u32);

#[rustfmt::skip]
const CRISP: [Case; 12] = [
    ("W", "arrival.rate = 0.5, service.rate = 1", 5_000, 2000),
    ("W", "arrival.rate = 0.9, service.rate = 1", 20_000, 2000),
    ("W", "arrival.rate = 9, service.rate = 1, servers = 10", 20_000, 2000),
    ("Wq", "arrival.rate = 2, service.rate = 1, servers = 6", 5_000, 2000),
    ("p_abandon", "arrival.rate = 19, service.rate = 1, servers = 20, patience.mean = 2", 5_000, 2000),
    ("L", "arrival.rate = 0.5, service.rate = 1, retrial.rate = 1", 2_000, 2000),
    ("L", "arrival.rate = 0.9, service.rate = 1, vacation.rate = 1", 8_000, 2000),
    ("p_more_than(9)", "arrival.rate = 0.5, service.rate = 1", 5_000, 2000),
    ("wait_quantile(0.9)", "arrival.rate = 0.7, service.rate = 1", 5_000, 2000),
    ("wait_quantile(0.999)", "arrival.rate = 0.7, service.rate = 1", 20_000, 2000),
    ("Wq", "arrival.rate = 0.7, service = { mean = 1, dist = 'lognormal', cv = 2 }", 30_000, 2000),
    ("Wq", "arrival.rate = 0.7, service = { mean = 1, dist = 'lognormal', cv = 3 }", 100_000, 2000),
];

#[rustfmt::skip]
const FUZZY: [Case; 4] = [
    ("W", "arrival.rate = [0.5, 0.7, 0.9], service.rate = 1", 20_000, 1000),
    ("p(2)", "arrival.rate = [0.5, 1, 1.5], service.rate = 1, capacity = 5", 3_000, 1000),
    ("p(3)", "arrival.rate = [0.2, 0.5, 0.9], service.rate = 1", 10_000, 1000),
    ("p(60)", "arrival.rate = [20, 150], service.rate = 1, servers = 50", 100_000, 400),
];

/// The shares of seeds whose intervals hold the expected value, and the two ends of the widest cut.
/// No run may have a warning to excuse it.
fn coverage((measure, queue, customers, seeds): Case) -> Vec<f64> {
    let agreements = |seed| -> Vec<bool> {
        let text = format!(
            "seed = {seed}\nmeasures = ['{measure}']\nqueue = {{ {queue} }}\nexact = {{}}\nsimulation.customers = {customers}"
        );
        let results = fuzzyq::run(&Scenario::from_toml("coverage", &text).unwrap()).unwrap();
        assert_eq!(results.warnings, [], "{text}");
        let comparisons = results.comparisons();
        comparisons.iter().take(3).map(|c| c.agrees()).collect()
    };
    let runs: Vec<_> = (0..seeds).into_par_iter().map(agreements).collect();
    let share = |i: usize| runs.iter().filter(|run| run[i]).count() as f64 / f64::from(seeds);
    let shares: Vec<f64> = (0..runs[0].len()).map(share).collect();
    println!("{measure} of {queue}: {shares:?}");
    shares
}

/// Cases with one seed share their draws, so the 720 runs count as 240 independent ones at the
/// least. At a true 95%, a false alarm then has a chance below 1 in 1,000 in all.
#[test]
fn intervals_cover_as_they_claim() {
    let shares =
        CRISP.map(|(measure, queue, customers, _)| coverage((measure, queue, customers, 60))[0]);
    let pooled = shares.iter().sum::<f64>() / shares.len() as f64;
    assert!((0.9..0.995).contains(&pooled), "{shares:?}");
    assert!(shares.iter().all(|&share| share >= 0.8), "{shares:?}");
}

/// With 2,000 seeds a share has a standard error of 0.5%, so at a true 95% each bound raises a
/// false alarm about once in 20,000 runs.
#[test]
#[ignore = "slow"]
fn crisp_intervals_cover_93_to_97_percent() {
    let shares = CRISP.map(|case| coverage(case)[0]);
    assert!(
        shares.iter().all(|share| (0.93..=0.97).contains(share)),
        "{shares:?}"
    );
}

/// These half-widths also hold bounds on the errors of integrating and of placing an extreme, so
/// they may cover more than 95%.
#[test]
#[ignore = "slow"]
fn fuzzy_intervals_do_not_fall_short() {
    let shares = FUZZY.map(coverage).concat();
    assert!(shares.iter().all(|&share| share >= 0.93), "{shares:?}");
}
