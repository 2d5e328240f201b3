//! Writes the synthetic call log of a small help desk to standard output.
//!
//! `cargo run -p fuzzyq-fit --example synthetic_log -- [WEEKS] > data/synthetic-calls.csv`

use std::error::Error;
use std::io::{self, BufWriter, Write};

use jiff::ToSpan;
use jiff::civil::{Date, date};
use rand::SeedableRng;
use rand_distr::{Distribution, Exp, LogNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

const SEED: u64 = 1;
const FIRST_MONDAY: Date = date(2025, 3, 3);
const OPENING_HOUR: usize = 8;
/// Calls an hour on an average day, and agents on duty, hour by hour.
const HOURS: [(f64, usize); 10] = [
    (14.0, 2),
    (32.0, 3),
    (44.0, 4),
    (38.0, 4),
    (22.0, 3),
    (26.0, 3),
    (35.0, 4),
    (30.0, 3),
    (20.0, 3),
    (10.0, 2),
];
const MEAN_SERVICE: f64 = 240.0;
const SERVICE_CV: f64 = 0.9;
const MEAN_PATIENCE: f64 = 180.0;
/// How much the load and the service time vary from day to day.
const LOAD_CV: f64 = 0.2;
const PACE_CV: f64 = 0.05;

fn main() -> Result<(), Box<dyn Error>> {
    let weeks = std::env::args()
        .nth(1)
        .map_or(Ok(4), |text| text.parse::<usize>())?;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(SEED);
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(
        out,
        "# SYNTHETIC DATA: a simulated help desk. Durations are in seconds."
    )?;
    writeln!(out, "date,time,wait,service,outcome")?;
    let dates = FIRST_MONDAY.series(1.day()).take(7 * weeks);
    for date in dates.filter(|date| date.weekday().to_monday_one_offset() <= 5) {
        write_day(date, &mut rng, &mut out)?;
    }
    Ok(out.flush()?)
}

/// First come, first served: each caller takes the agent on duty who is free soonest, unless
/// that is longer than they will wait.
fn write_day(
    date: Date,
    rng: &mut Xoshiro256PlusPlus,
    out: &mut impl Write,
) -> Result<(), Box<dyn Error>> {
    let load = LogNormal::from_mean_cv(1.0, LOAD_CV)?.sample(rng);
    let pace = LogNormal::from_mean_cv(1.0, PACE_CV)?.sample(rng);
    let services = LogNormal::from_mean_cv(MEAN_SERVICE * pace, SERVICE_CV)?;
    let patiences = Exp::new(1.0 / MEAN_PATIENCE)?;
    let mut free_at = Vec::new();
    for (hour, (calls, agents)) in (OPENING_HOUR..).zip(HOURS) {
        let gaps = Exp::new(load * calls / 3600.0)?;
        let start = 3600.0 * hour as f64;
        free_at.resize(agents, start);
        let mut now = start + gaps.sample(rng);
        while now < start + 3600.0 {
            let time = format!(
                "{hour:02}:{:02}:{:02}",
                now as u32 / 60 % 60,
                now as u32 % 60
            );
            let agent = free_at
                .iter_mut()
                .min_by(|a, b| a.total_cmp(b))
                .ok_or("no agent")?;
            let (wait, patience) = ((*agent - now).max(0.0), patiences.sample(rng));
            if patience < wait {
                writeln!(out, "{date},{time},{patience:.0},,abandoned")?;
            } else {
                let service = services.sample(rng);
                *agent = now + wait + service;
                writeln!(out, "{date},{time},{wait:.0},{service:.0},served")?;
            }
            now += gaps.sample(rng);
        }
    }
    Ok(())
}
