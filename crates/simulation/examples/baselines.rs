//! The benchmark's models as one would write each by hand, which fuzzyq is measured against.
//!
//! Usage: `baselines PROGRAM SERVERS CUSTOMERS`. A service has mean 1. Each program prints its
//! answers, which the benchmark holds to fuzzyq's.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::error::Error;

use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, LogNormal};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

const USAGE: &str =
    "usage: baselines recursion|calendar|quantile|finite-room|call-centre SERVERS CUSTOMERS";

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [program, servers, customers] = &arguments[..] else {
        return Err(USAGE.into());
    };
    let (servers, customers): (usize, u64) = (servers.parse()?, customers.parse()?);
    if servers == 0 || customers == 0 {
        return Err("SERVERS and CUSTOMERS must be at least 1".into());
    }
    let gap_at = |load: f64| 1.0 / (load * servers as f64);
    let rng = Rng::seed_from_u64(1);
    let answers = match program.as_str() {
        "recursion" if servers == 1 => lindley(gap_at(0.9), customers, rng),
        "recursion" => free_times(gap_at(0.9), servers, customers, rng),
        "calendar" => calendar(gap_at(0.9), servers, customers, rng),
        "quantile" => quantile(gap_at(0.9), servers, customers, rng),
        "finite-room" => finite_room(gap_at(0.9), servers, customers, rng),
        "call-centre" => call_centre(gap_at(0.95), servers, customers, rng)?,
        _ => return Err(USAGE.into()),
    };
    for (measure, value) in answers {
        println!("{measure} {value}");
    }
    Ok(())
}

type Answers = Vec<(&'static str, f64)>;

#[inline]
fn exponential(rng: &mut Rng) -> f64 {
    rng.sample(Exp1)
}

fn by_littles_law(sojourn: f64, mean_gap: f64) -> Answers {
    vec![("L", sojourn / mean_gap), ("W", sojourn)]
}

/// M/M/1.
fn lindley(mean_gap: f64, customers: u64, mut rng: Rng) -> Answers {
    let (mut sojourn, mut total) = (0.0_f64, 0.0);
    for _ in 0..customers {
        sojourn = (sojourn - mean_gap * exponential(&mut rng)).max(0.0) + exponential(&mut rng);
        total += sojourn;
    }
    by_littles_law(total / customers as f64, mean_gap)
}

/// When each server is next free. Times are never negative, so their bits sort as they do.
struct Servers(BinaryHeap<Reverse<u64>>);

impl Servers {
    fn new(count: usize) -> Self {
        Self(vec![Reverse(0); count].into())
    }

    #[inline]
    fn first_free(&self, now: f64) -> f64 {
        self.0.peek().map_or(now, |t| f64::from_bits(t.0).max(now))
    }

    #[inline]
    fn hold_until(&mut self, done: f64) {
        if let Some(mut first) = self.0.peek_mut() {
            first.0 = done.to_bits();
        }
    }
}

/// M/M/c.
fn free_times(mean_gap: f64, servers: usize, customers: u64, mut rng: Rng) -> Answers {
    let (mut servers, mut now, mut total) = (Servers::new(servers), 0.0, 0.0);
    for _ in 0..customers {
        now += mean_gap * exponential(&mut rng);
        let done = servers.first_free(now) + exponential(&mut rng);
        servers.hold_until(done);
        total += done - now;
    }
    by_littles_law(total / customers as f64, mean_gap)
}

/// M/M/c, keeping every wait to select a quantile.
fn quantile(mean_gap: f64, servers: usize, customers: u64, mut rng: Rng) -> Answers {
    let (mut servers, mut now) = (Servers::new(servers), 0.0);
    let mut waits = Vec::with_capacity(customers as usize);
    for _ in 0..customers {
        now += mean_gap * exponential(&mut rng);
        let start = servers.first_free(now);
        servers.hold_until(start + exponential(&mut rng));
        waits.push(start - now);
    }
    let rank = (0.95 * customers as f64) as usize;
    let (_, wait, _) = waits.select_nth_unstable_by(rank, f64::total_cmp);
    vec![("wait_quantile(0.95)", *wait)]
}

/// M/E₃/c, with room for seven to wait.
fn finite_room(mean_gap: f64, servers: usize, customers: u64, mut rng: Rng) -> Answers {
    let (mut servers, mut now) = (Servers::new(servers), 0.0);
    // The line is full while the seventh last to be admitted has yet to start.
    let mut starts = VecDeque::from([0.0; 7]);
    let (mut admitted, mut total) = (0.0, 0.0);
    for _ in 0..customers {
        now += mean_gap * exponential(&mut rng);
        if starts[0] > now {
            continue;
        }
        let start = servers.first_free(now);
        let phases: f64 = (0..3).map(|_| exponential(&mut rng)).sum();
        let done = start + phases / 3.0;
        servers.hold_until(done);
        starts.pop_front();
        starts.push_back(start);
        (admitted, total) = (admitted + 1.0, total + (done - now));
    }
    vec![
        ("L", total / now),
        ("W", total / admitted),
        ("p_block", 1.0 - admitted / customers as f64),
    ]
}

/// Lognormal service with a cv of 1.2, and exponential patience of mean 2.
fn call_centre(
    mean_gap: f64,
    servers: usize,
    customers: u64,
    mut rng: Rng,
) -> Result<Answers, Box<dyn Error>> {
    let service = LogNormal::from_mean_cv(1.0, 1.2)?;
    let (mut servers, mut now) = (Servers::new(servers), 0.0);
    let (mut in_time, mut abandoned, mut waits) = (0_u64, 0_u64, 0.0);
    for _ in 0..customers {
        now += mean_gap * exponential(&mut rng);
        let start = servers.first_free(now);
        let (offered, patience) = (start - now, 2.0 * exponential(&mut rng));
        if offered > patience {
            (abandoned, waits) = (abandoned + 1, waits + patience);
        } else {
            servers.hold_until(start + rng.sample(service));
            (in_time, waits) = (in_time + u64::from(offered <= 0.1), waits + offered);
        }
    }
    Ok(vec![
        ("service_level(0.1)", in_time as f64 / customers as f64),
        ("p_abandon", abandoned as f64 / customers as f64),
        ("Wq", waits / customers as f64),
    ])
}

/// M/M/c by events. Their times are never negative, so their bits sort as they do.
fn calendar(mean_gap: f64, servers: usize, customers: u64, mut rng: Rng) -> Answers {
    let mut draw = || exponential(&mut rng);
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
    by_littles_law(total / customers as f64, mean_gap)
}
