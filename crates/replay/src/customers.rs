//! The customers of each day: what the log shows of them, and draws for the rest.

use std::collections::BTreeMap;

use fuzzyq_fit::{Entry, History, LoggedClass, Record};
use fuzzyq_simulation::{LoggedCustomer, LoggedDay};
use fuzzyq_study::Grid;
use jiff::civil::Date;
use jiff::{SignedDuration, ToSpan};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Error;
use crate::classes::{listed, shown};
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
    /// One for each of the plan's classes, or one for everyone.
    classes: Vec<ClassDraws>,
    /// The time after a row's own in which its customers came.
    spread: f64,
    services_drawn: u64,
}

struct ClassDraws {
    /// `None` if the log does not tell classes apart.
    name: Option<String>,
    /// Its own, or none if they are too few to stand for it.
    services: Vec<f64>,
    /// In each period: the class's in the log, or else the whole log's, or else the plan's.
    mean_services: Vec<f64>,
    mean_patiences: Vec<f64>,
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
        .map(|record| u64::from(record.entry.arrivals()))
        .sum();
    if total > MOST_CUSTOMERS {
        return Err(Error::input(format!(
            "the log's {total} arrivals pass a replay's limit of {MOST_CUSTOMERS}; leave some out with --skip-dates"
        )));
    }
    let (grid, mut draws) = (plan.grid, Draws::new(history, plan, seed, notes)?);
    let (mut days, mut outside) = (BTreeMap::<Option<Date>, Vec<LoggedCustomer>>::new(), 0);
    for record in &history.records {
        for _ in 0..record.entry.arrivals() {
            // The small hours belong to a plan that began the evening before.
            let after_start = draws.delay() + f64::from(record.second) - grid.start as f64;
            let days_on = (after_start / Grid::DAY as f64).floor();
            let arrival = after_start - days_on * Grid::DAY as f64;
            let period = period_of(arrival, grid);
            let customer = draws.customer(record, arrival, period.min(grid.periods - 1));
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

fn logged_service(record: &Record) -> Option<f64> {
    match record.entry {
        Entry::Customer { service, .. } => service,
        Entry::Interval { .. } => None,
    }
}

impl ClassDraws {
    fn new(
        history: &History,
        plan: &Plan,
        class: usize,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let logged = history.classes.get(class);
        let (service, patience) = logged.map_or((None, None), |class| {
            (class.mean_service, class.mean_patience)
        });
        let whose = logged.map_or(String::new(), |class| {
            format!(" for `{}`", shown(&class.name))
        });
        let mut means = |name: &str, logged: Option<f64>, planned: Option<Vec<f64>>| {
            let all_day = logged.map(|mean| vec![mean; plan.grid.periods]);
            all_day.or_else(|| {
                let means = planned?;
                notes.push(format!(
                    "The log does not show {name}, so it has the plan's mean of {}{whose}.",
                    in_words(&means)
                ));
                Some(means)
            })
        };
        let mean_services = means(
            "service",
            service.or(history.mean_service),
            plan.means(class, |c| Some(c.service)),
        )
        .ok_or_else(|| {
            Error::input("the log has no service times; give --service or --mean-service")
        })?;
        let mean_patiences = means(
            "patience",
            patience.or(history.mean_patience),
            plan.means(class, |c| c.patience),
        );
        let records = history
            .records
            .iter()
            .filter(|record| service.is_some() && usize::from(record.class) == class);
        Ok(Self {
            name: logged.map(|class| class.name.clone()),
            services: records.filter_map(logged_service).collect(),
            mean_services,
            mean_patiences: mean_patiences
                .unwrap_or_else(|| vec![f64::INFINITY; plan.grid.periods]),
        })
    }

    /// Its mean patience in words, unless it never gives up.
    fn patience(&self) -> Option<String> {
        let gives_up = self.mean_patiences.iter().any(|mean| mean.is_finite());
        let whose =
            (self.name.as_ref()).map_or(String::new(), |name| format!(" for `{}`", shown(name)));
        gives_up.then(|| in_words(&self.mean_patiences) + &whose)
    }
}

/// Names the classes for which the whole log's service or patience stands in.
fn notes_of_pooling(history: &History) -> impl Iterator<Item = String> {
    let note = |what: &str, lacks: &dyn Fn(&LoggedClass) -> bool| {
        let few = Vec::from_iter(
            history
                .classes
                .iter()
                .filter(|class| lacks(class))
                .map(|class| &class.name),
        );
        (!few.is_empty()).then(|| {
            format!("The log shows too little of the {what} of {}, so any that is drawn is the whole log's.", listed(few))
        })
    };
    let has_services = history.records.iter().any(|record| match record.entry {
        Entry::Customer { service, .. } => service.is_some(),
        Entry::Interval { mean_service, .. } => mean_service.is_some(),
    });
    let has_patience = history.mean_patience.is_some_and(f64::is_finite);
    let notes = [
        note("service", &|class| {
            has_services && class.mean_service.is_none()
        }),
        note("patience", &|class| {
            has_patience && class.mean_patience.is_none()
        }),
    ];
    notes.into_iter().flatten()
}

impl Draws {
    fn new(
        history: &History,
        plan: &Plan,
        seed: u64,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        notes.extend(notes_of_pooling(history));
        let classes = (0..history.classes.len().max(1))
            .map(|class| ClassDraws::new(history, plan, class, notes))
            .collect::<Result<_, _>>()?;
        let seconds = history.records.iter().map(|record| record.second.into());
        let step = common_step(seconds.chain([Grid::DAY])) as u32;
        let is_rounded = step >= 60 && history.records.len() >= TELLING_ARRIVALS;
        Ok(Self {
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            services: history.records.iter().filter_map(logged_service).collect(),
            classes,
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

    fn customer(&mut self, record: &Record, arrival: f64, period: usize) -> LoggedCustomer {
        let class = usize::from(record.class);
        let means = &self.classes[class];
        let (usual_service, mean_patience) =
            (means.mean_services[period], means.mean_patiences[period]);
        let (service, patience) = match record.entry {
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
                    service.unwrap_or_else(|| self.service(class, usual_service)),
                    patience,
                )
            }
            Entry::Interval { mean_service, .. } => (
                self.service(class, mean_service.unwrap_or(usual_service)),
                self.exponential(mean_patience),
            ),
        };
        LoggedCustomer {
            arrival,
            class: record.class,
            service,
            patience,
        }
    }

    fn present(&mut self) -> LoggedCustomer {
        LoggedCustomer {
            arrival: 0.0,
            class: 0,
            service: self.service(0, self.classes[0].mean_services[0]),
            patience: self.exponential(self.classes[0].mean_patiences[0]),
        }
    }

    /// One of the class's service times, or else of the log's, or else an exponential time with this mean.
    fn service(&mut self, class: usize, mean: f64) -> f64 {
        self.services_drawn += 1;
        let services = match &self.classes[class].services[..] {
            [] => &self.services,
            of_class => of_class,
        };
        match services.len() as u32 {
            0 => self.exponential(mean),
            known => services[self.rng.random_range(0..known) as usize],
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
            } else if self.classes.len() > 1 {
                "from the log's others of each class"
            } else {
                "from the log's others"
            };
            drawn.push(format!(
                "{} of {total} service times, {how}",
                self.services_drawn
            ));
        }
        let means = Vec::from_iter(self.classes.iter().filter_map(ClassDraws::patience));
        if !means.is_empty() {
            let mean = means.join(", ");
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
