//! The two plain ways to simulate M/M/c, which the benchmark measures fuzzyq against.
//!
//! Usage: `baselines recursion|calendar SERVERS CUSTOMERS`. It prints L and W at ρ = 0.9.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [method, servers, customers] = &arguments[..] else {
        return Err("usage: baselines recursion|calendar SERVERS CUSTOMERS".into());
    };
    let (servers, customers): (usize, u64) = (servers.parse()?, customers.parse()?);
    let mean_gap = 1.0 / (0.9 * servers as f64);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let draw = || rng.sample::<f64, _>(Exp1);
    let sojourns = match (method.as_str(), servers) {
        ("recursion", 1) => lindley(mean_gap, customers, draw),
        ("recursion", _) => free_times(mean_gap, servers, customers, draw),
        _ => calendar(mean_gap, servers, customers, draw),
    };
    let sojourn = sojourns / customers as f64;
    println!("{} {sojourn}", sojourn / mean_gap);
    Ok(())
}

fn lindley(mean_gap: f64, customers: u64, mut draw: impl FnMut() -> f64) -> f64 {
    let (mut sojourn, mut total) = (0.0_f64, 0.0);
    for _ in 0..customers {
        sojourn = (sojourn - mean_gap * draw()).max(0.0) + draw();
        total += sojourn;
    }
    total
}

// Times are never negative, so in both heaps their bits sort as they do.

fn free_times(mean_gap: f64, servers: usize, customers: u64, mut draw: impl FnMut() -> f64) -> f64 {
    let mut free = BinaryHeap::from(vec![Reverse(0_u64); servers]);
    let (mut now, mut total) = (0.0, 0.0);
    for _ in 0..customers {
        now += mean_gap * draw();
        if let Some(mut first) = free.peek_mut() {
            let done = f64::from_bits(first.0).max(now) + draw();
            first.0 = done.to_bits();
            total += done - now;
        }
    }
    total
}

fn calendar(mean_gap: f64, servers: usize, customers: u64, mut draw: impl FnMut() -> f64) -> f64 {
    const DEPARTURE: u8 = 0;
    const ARRIVAL: u8 = 1;
    let mut events = BinaryHeap::from([Reverse((0_u64, ARRIVAL))]);
    let (mut line, mut idle) = (VecDeque::new(), servers);
    let (mut served, mut total) = (0, 0.0);
    while served < customers
        && let Some(Reverse((time, event))) = events.pop()
    {
        let now = f64::from_bits(time);
        if event == ARRIVAL {
            events.push(Reverse(((now + mean_gap * draw()).to_bits(), ARRIVAL)));
            line.push_back(now);
        } else {
            idle += 1;
        }
        if idle > 0
            && let Some(arrived) = line.pop_front()
        {
            let done = now + draw();
            events.push(Reverse((done.to_bits(), DEPARTURE)));
            (idle, served, total) = (idle - 1, served + 1, total + done - arrived);
        }
    }
    total
}
