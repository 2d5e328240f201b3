//! The customers of each day: what the log shows of them, and draws for the rest.

use std::collections::BTreeMap;

use fuzzyq_fit::{Entry, History, Record};
use jiff::civil::Date;
use jiff::{SignedDuration, ToSpan};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Error;
use crate::plan::{DAY, Grid, Plan, common_step};

/// With their fates, about 1 GB.
const MOST_CUSTOMERS: u64 = 10_000_000;
/// So many arrivals all on whole minutes are no accident: their times were rounded.
const TELLING_ARRIVALS: usize = 30;
/// Work of this many times what the servers could do is a misread column, and slow to replay.
const ABSURD_OVERLOAD: f64 = 1000.0;

/// Times are in seconds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Customer {
    /// After the plan's start.
    pub(crate) arrival: f64,
    pub(crate) service: f64,
    pub(crate) patience: f64,
}

impl Customer {
    pub(crate) fn period(&self, grid: Grid) -> usize {
        (self.arrival / f64::from(grid.period)) as usize
    }
}

#[derive(Debug)]
pub(crate) struct Day {
    /// That on which the plan starts.
    pub(crate) date: Option<Date>,
    /// One more than the day before's.
    pub(crate) number: i64,
    /// In order of arrival, and never empty.
    pub(crate) customers: Vec<Customer>,
    /// Those whom the plan has waiting at the start.
    pub(crate) present: Vec<Customer>,
}

struct Draws {
    rng: Xoshiro256PlusPlus,
    /// Those of the log's customers.
    services: Vec<f64>,
    mean_service: f64,
    mean_patience: f64,
    /// The time after a row's own in which its customers came.
    spread: f64,
    services_drawn: u64,
}

/// The days on which anybody came within the plan's hours, in order.
pub(crate) fn by_day(
    history: &History,
    plan: &Plan,
    seed: u64,
    notes: &mut Vec<String>,
) -> Result<Vec<Day>, Error> {
    let total: u64 = history
        .records
        .iter()
        .map(|record| u64::from(arrivals(record)))
        .sum();
    if total > MOST_CUSTOMERS {
        return Err(Error::input(format!(
            "the log's {total} arrivals pass a replay's limit of {MOST_CUSTOMERS}; leave some out with --skip-dates"
        )));
    }
    let (grid, mut draws) = (plan.grid, Draws::new(history, plan, seed, notes)?);
    let (mut days, mut outside) = (BTreeMap::<Option<Date>, Vec<Customer>>::new(), 0);
    for record in &history.records {
        for _ in 0..arrivals(record) {
            let mut customer = draws.customer(record.entry);
            // The small hours belong to a plan that began the evening before.
            let after_start = customer.arrival + f64::from(record.second) - f64::from(grid.start);
            let days_on = (after_start / f64::from(DAY)).floor();
            customer.arrival = after_start - days_on * f64::from(DAY);
            if customer.period(grid) < grid.periods {
                let date = record
                    .date
                    .map(|date| date.saturating_add((days_on as i64).days()));
                days.entry(date).or_default().push(customer);
            } else {
                outside += 1;
            }
        }
    }
    let hours = format!(
        "the plan's hours, {} to {}",
        grid.label(0),
        grid.label(grid.periods)
    );
    if days.is_empty() {
        return Err(Error::input(format!(
            "nobody in the log came within {hours}; check --time and --time-zone"
        )));
    }
    if (plan.present as u64).saturating_mul(days.len() as u64) > MOST_CUSTOMERS {
        return Err(Error::input(format!(
            "over these days, the plan's `present` passes a replay's limit of {MOST_CUSTOMERS} customers"
        )));
    }
    if outside > 0 {
        notes.push(format!(
            "LEFT OUT {outside} of {total} arrivals: they came outside {hours}."
        ));
    }
    notes.push(draws.note(total));
    let day = |(date, mut customers): (Option<Date>, Vec<Customer>)| {
        customers.sort_by(|a, b| a.arrival.total_cmp(&b.arrival));
        let since = date.map_or(SignedDuration::ZERO, |date| date.duration_since(Date::ZERO));
        Day {
            date,
            number: since.as_hours() / 24,
            customers,
            present: (0..plan.present).map(|_| draws.present()).collect(),
        }
    };
    let days: Vec<Day> = days.into_iter().map(day).collect();
    check_load(&days, plan)?;
    Ok(days)
}

fn arrivals(record: &Record) -> u32 {
    match record.entry {
        Entry::Customer { .. } => 1,
        Entry::Interval { arrivals, .. } => arrivals,
    }
}

fn check_load(days: &[Day], plan: &Plan) -> Result<(), Error> {
    let work: f64 = days
        .iter()
        .flat_map(|day| &day.customers)
        .map(|own| own.service)
        .sum();
    let servers: f64 = plan.staff.servers.iter().copied().map(f64::from).sum();
    let overload = work / (days.len() as f64 * servers * f64::from(plan.grid.period));
    if overload > ABSURD_OVERLOAD {
        return Err(Error::input(format!(
            "as read, the log holds {overload:.0} times the work that the plan's servers could do; \
             check --service, --count and --unit"
        )));
    }
    Ok(())
}

impl Draws {
    fn new(
        history: &History,
        plan: &Plan,
        seed: u64,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let mut from_plan = |duration: &str| {
            let mean = plan.mean(duration)?;
            notes.push(format!(
                "The log does not show {duration}, so it has the plan's mean of {mean:.0} s."
            ));
            Some(mean)
        };
        let mean_service =
            (history.mean_service.or_else(|| from_plan("service"))).ok_or_else(|| {
                Error::input("the log has no service times; give --service or --mean-service")
            })?;
        let mean_patience = history.mean_patience.or_else(|| from_plan("patience"));
        let step = common_step(
            history
                .records
                .iter()
                .map(|record| record.second)
                .chain([DAY]),
        );
        let is_rounded = step >= 60 && history.records.len() >= TELLING_ARRIVALS;
        let service = |record: &Record| match record.entry {
            Entry::Customer { service, .. } => service,
            Entry::Interval { .. } => None,
        };
        Ok(Self {
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            services: history.records.iter().filter_map(service).collect(),
            mean_service,
            mean_patience: mean_patience.unwrap_or(f64::INFINITY),
            spread: history
                .interval
                .or(is_rounded.then_some(step))
                .map_or(0.0, f64::from),
            services_drawn: 0,
        })
    }

    /// `arrival` is from the row's own time.
    fn customer(&mut self, entry: Entry) -> Customer {
        let arrival = self.spread * self.rng.random::<f64>();
        let (service, patience) = match entry {
            Entry::Customer {
                service,
                wait,
                gave_up,
            } => {
                let patience = match wait {
                    Some(wait) if gave_up => wait,
                    // It outlasted the wait, and what is left of an exponential time is as long as new.
                    _ => wait.unwrap_or(0.0) + self.exponential(self.mean_patience),
                };
                (service.unwrap_or_else(|| self.service(None)), patience)
            }
            Entry::Interval { mean_service, .. } => (
                self.service(mean_service),
                self.exponential(self.mean_patience),
            ),
        };
        Customer {
            arrival,
            service,
            patience,
        }
    }

    fn present(&mut self) -> Customer {
        Customer {
            arrival: 0.0,
            service: self.service(None),
            patience: self.exponential(self.mean_patience),
        }
    }

    fn service(&mut self, own_mean: Option<f64>) -> f64 {
        self.services_drawn += 1;
        match self.services.len() as u32 {
            0 => self.exponential(own_mean.unwrap_or(self.mean_service)),
            known => self.services[self.rng.random_range(0..known) as usize],
        }
    }

    fn exponential(&mut self, mean: f64) -> f64 {
        if mean.is_infinite() {
            return mean;
        }
        -mean * libm::log1p(-self.rng.random::<f64>())
    }

    fn note(&self, total: u64) -> String {
        let mut drawn = Vec::new();
        if self.spread > 0.0 {
            drawn.push(format!(
                "arrivals, at random within the {} min from each row's time",
                self.spread / 60.0
            ));
        }
        if self.services_drawn > 0 {
            let how = if self.services.is_empty() {
                "exponential"
            } else {
                "from the log's others"
            };
            drawn.push(format!(
                "{} of {total} service times, {how}",
                self.services_drawn
            ));
        }
        if self.mean_patience.is_finite() {
            let mean = self.mean_patience;
            drawn.push(format!(
                "patience beyond any wait in the log, exponential with a mean of {mean:.0} s"
            ));
        }
        if drawn.is_empty() {
            return "Nothing was drawn: every arrival and service time is the log's own.".into();
        }
        format!("Drawn (see --seed): {}.", drawn.join("; "))
    }
}
