//! A day of equal periods, in each of which the rates and the servers stay the same.

use fuzzyq_queue::{Input, Part, Servers};
use serde::{Deserialize, Serialize};

use crate::Role;

/// How a model changes over a day.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Day<T> {
    /// The length of a period.
    pub period: f64,
    /// How many there are.
    pub periods: usize,
    /// The customers at the first station when the day starts, all of its first class.
    pub present: u32,
    /// Whether each day carries on from the last. If not, it runs until all have gone.
    pub repeats: bool,
    /// The rates and means that change.
    pub schedules: Vec<Schedule<T>>,
    /// For each station whose servers change, their number in each period.
    pub staff: Vec<Option<Vec<Servers>>>,
    /// The groups whose servers change. Their stations' sums are in `staff`.
    pub group_staff: Vec<GroupStaff>,
    /// How many customers a day counts for in the length of a run.
    pub customers: u64,
}

/// The servers of one group, period by period.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct GroupStaff {
    /// The station.
    pub station: usize,
    /// The group, among the station's.
    pub group: usize,
    /// One number for each period.
    pub servers: Vec<u32>,
}

/// One number of a station, period by period.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Schedule<T> {
    /// The station.
    pub station: usize,
    /// An arrival, a service or a patience.
    pub input: Input,
    /// One for each period.
    pub values: Vec<T>,
}

impl<T> Day<T> {
    pub(crate) fn map<U>(&self, convert: &mut impl FnMut(Role, &T) -> U) -> Day<U> {
        let schedule = |schedule: &Schedule<T>| {
            let role = Role::Station(schedule.station, schedule.input);
            Schedule {
                station: schedule.station,
                input: schedule.input,
                values: schedule
                    .values
                    .iter()
                    .map(|value| convert(role, value))
                    .collect(),
            }
        };
        Day {
            period: self.period,
            periods: self.periods,
            present: self.present,
            repeats: self.repeats,
            schedules: self.schedules.iter().map(schedule).collect(),
            staff: self.staff.clone(),
            group_staff: self.group_staff.clone(),
            customers: self.customers,
        }
    }

    /// Whether only arrivals and servers change.
    pub fn keeps_durations(&self) -> bool {
        (self.schedules.iter()).all(|schedule| matches!(schedule.input.part, Part::Arrival(_)))
    }

    /// The days that so many customers stand for.
    pub fn days_for(&self, customers: u64) -> u64 {
        customers.div_ceil(self.customers)
    }
}
