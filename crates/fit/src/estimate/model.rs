//! What a fit finds. Times are in seconds and rates are per second.

use jiff::civil::Date;

use super::cuts::Cuts;

#[derive(Debug)]
pub(crate) struct FittedModel {
    /// Minutes in a period.
    pub(crate) by: usize,
    pub(crate) days: usize,
    /// In order. A file without dates has none.
    pub(crate) dates: Vec<Date>,
    /// Never empty.
    pub(crate) periods: Vec<Period>,
    pub(crate) service_mean: Cuts,
    pub(crate) service_source: ServiceSource,
    pub(crate) service_cv: Option<f64>,
    pub(crate) patience_mean: Option<Cuts>,
    /// The largest first. Empty without `--class`.
    pub(crate) classes: Vec<FittedClass>,
}

#[derive(Debug)]
pub(crate) struct FittedClass {
    pub(crate) name: String,
    /// As the file has it.
    pub(crate) value: String,
    /// Over the days and periods of the whole log's.
    pub(crate) model: FittedModel,
    /// Whether the whole log's estimate stands in for its own.
    pub(crate) pools_service: bool,
    pub(crate) pools_patience: bool,
}

impl FittedModel {
    /// Those counted.
    pub(crate) fn arrivals(&self) -> u64 {
        self.periods
            .iter()
            .map(|period| period.arrivals as u64)
            .sum()
    }

    pub(crate) fn busiest(&self) -> &Period {
        let rate = |period: &Period| period.arrival_rate.typical();
        let busiest = self
            .periods
            .iter()
            .max_by(|a, b| rate(a).total_cmp(&rate(b)));
        busiest.expect("a model has a period")
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ServiceSource {
    Measured,
    Given,
    Placeholder,
}

#[derive(Debug, Clone)]
pub(crate) struct Period {
    pub(crate) label: String,
    /// Its number, from 0 at midnight.
    pub(crate) index: usize,
    /// The days on which it was observed.
    pub(crate) days: usize,
    /// Counted in it, over those days.
    pub(crate) arrivals: f64,
    pub(crate) arrival_rate: Cuts,
    pub(crate) service_mean: Cuts,
}
