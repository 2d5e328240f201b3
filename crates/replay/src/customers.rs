//! The customers of each day: what the log shows of them, and draws for the rest.

use std::collections::BTreeMap;

use fuzzyq_fit::{Entry, History, Record};
use fuzzyq_simulation::{LoggedCustomer, LoggedDay};
use fuzzyq_study::Grid;
use jiff::civil::Date;
use jiff::{SignedDuration, ToSpan};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Error;
use crate::plan::{Plan, common_step};

/// With their stays, about 1 GB.
const MOST_CUSTOMERS: u64 = 10_000_000;
/// So many arrivals all on whole minutes are no accident: their times were rounded.
const TELLING_ARRIVALS: usize = 30;
/// Work of this many times what the servers could do is a misread column, and slow to replay.
const ABSURD_OVERLOAD: f64 = 1000.0;

/// The period in which falls a time from the plan's start. It may be past the last.
pub(crate) fn period_of(time: f64, grid: Grid) -> usize {
    (time / grid.period as f64) as usize
}

#[derive(Debug)]
pub(crate) struct Day {
    /// That on which the plan starts.
    pub(crate) date: Option<Date>,
    /// One more than the day before's.
    pub(crate) number: i64,
    /// It has at least one customer, besides those whom the plan has waiting at the start.
    pub(crate) logged: LoggedDay,
}

struct Draws {
    rng: Xoshiro256PlusPlus,
    /// Those of the log's customers.
    services: Vec<f64>,
    /// In each period: the log's, or else the plan's.
    mean_services: Vec<f64>,
    mean_patiences: Vec<f64>,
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
    let (mut days, mut outside) = (BTreeMap::<Option<Date>, Vec<LoggedCustomer>>::new(), 0);
    for record in &history.records {
        for _ in 0..arrivals(record) {
            // The small hours belong to a plan that began the evening before.
            let after_start = draws.delay() + f64::from(record.second) - grid.start as f64;
            let days_on = (after_start / Grid::DAY as f64).floor();
            let arrival = after_start - days_on * Grid::DAY as f64;
            let period = period_of(arrival, grid);
            let customer = draws.customer(record.entry, arrival, period.min(grid.periods - 1));
            if period < grid.periods {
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
    let day = |(date, mut customers): (Option<Date>, Vec<LoggedCustomer>)| {
        customers.sort_by(|a, b| a.arrival.total_cmp(&b.arrival));
        let since = date.map_or(SignedDuration::ZERO, |date| date.duration_since(Date::ZERO));
        Day {
            date,
            number: since.as_hours() / 24,
            logged: LoggedDay {
                customers,
                present: (0..plan.present).map(|_| draws.present()).collect(),
            },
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
        .flat_map(|day| &day.logged.customers)
        .map(|customer| customer.service)
        .sum();
    let servers: f64 = plan.staff.servers.iter().copied().map(f64::from).sum();
    let overload = work / (days.len() as f64 * servers * plan.grid.period as f64);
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
        let mut means = |name: &str, logged: Option<f64>, planned: Option<Vec<f64>>| {
            let all_day = logged.map(|mean| vec![mean; plan.grid.periods]);
            all_day.or_else(|| {
                let means = planned?;
                notes.push(format!(
                    "The log does not show {name}, so it has the plan's mean of {}.",
                    in_words(&means)
                ));
                Some(means)
            })
        };
        let mean_services = means(
            "service",
            history.mean_service,
            plan.means(|c| Some(c.service)),
        )
        .ok_or_else(|| {
            Error::input("the log has no service times; give --service or --mean-service")
        })?;
        let mean_patiences = means(
            "patience",
            history.mean_patience,
            plan.means(|c| c.patience),
        );
        let seconds = history.records.iter().map(|record| record.second.into());
        let step = common_step(seconds.chain([Grid::DAY])) as u32;
        let is_rounded = step >= 60 && history.records.len() >= TELLING_ARRIVALS;
        let service = |record: &Record| match record.entry {
            Entry::Customer { service, .. } => service,
            Entry::Interval { .. } => None,
        };
        Ok(Self {
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            services: history.records.iter().filter_map(service).collect(),
            mean_services,
            mean_patiences: mean_patiences
                .unwrap_or_else(|| vec![f64::INFINITY; plan.grid.periods]),
            spread: history
                .interval
                .or(is_rounded.then_some(step))
                .map_or(0.0, f64::from),
            services_drawn: 0,
        })
    }

    /// How long after a row's own time one of its customers came.
    fn delay(&mut self) -> f64 {
        self.spread * self.rng.random::<f64>()
    }

    fn customer(&mut self, entry: Entry, arrival: f64, period: usize) -> LoggedCustomer {
        let (usual_service, mean_patience) =
            (self.mean_services[period], self.mean_patiences[period]);
        let (service, patience) = match entry {
            Entry::Customer {
                service,
                wait,
                gave_up,
            } => {
                let patience = match wait {
                    Some(wait) if gave_up => wait,
                    // It outlasted the wait, and what is left of an exponential time is as long as new.
                    _ => wait.unwrap_or(0.0) + self.exponential(mean_patience),
                };
                (
                    service.unwrap_or_else(|| self.service(usual_service)),
                    patience,
                )
            }
            Entry::Interval { mean_service, .. } => (
                self.service(mean_service.unwrap_or(usual_service)),
                self.exponential(mean_patience),
            ),
        };
        LoggedCustomer {
            arrival,
            service,
            patience,
        }
    }

    fn present(&mut self) -> LoggedCustomer {
        LoggedCustomer {
            arrival: 0.0,
            service: self.service(self.mean_services[0]),
            patience: self.exponential(self.mean_patiences[0]),
        }
    }

    /// One of the log's service times, or if it has none, an exponential time with this mean.
    fn service(&mut self, mean: f64) -> f64 {
        self.services_drawn += 1;
        match self.services.len() as u32 {
            0 => self.exponential(mean),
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
        if self.mean_patiences.iter().any(|mean| mean.is_finite()) {
            let mean = in_words(&self.mean_patiences);
            drawn.push(format!(
                "patience beyond any wait in the log, exponential with a mean of {mean}"
            ));
        }
        if drawn.is_empty() {
            return "No customer was drawn: every arrival and service time is the log's own."
                .into();
        }
        format!("Drawn (see --seed): {}.", drawn.join("; "))
    }
}

/// The means of the periods, as `180 s` or `150 to 210 s, by period`.
fn in_words(means: &[f64]) -> String {
    let least = means.iter().copied().fold(f64::INFINITY, f64::min);
    match means.iter().copied().fold(0.0, f64::max) {
        most if most == least => format!("{most:.0} s"),
        most => format!("{least:.0} to {most:.0} s, by period"),
    }
}
