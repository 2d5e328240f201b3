//! The totals of each group of servers that a measure is of.

use fuzzyq_queue::Measure;

use super::{Level, Tally};
use crate::totals::Totals;

#[derive(Clone)]
pub(super) struct GroupTally {
    /// Both count places.
    pub(super) serving: Level,
    pub(super) on_duty: Level,
    /// By class.
    pub(super) completed: Vec<u64>,
}

impl GroupTally {
    /// One for each group up to the last that is measured.
    pub(super) fn for_measures(measures: &[Measure], classes: usize) -> Vec<Self> {
        let count = measures
            .iter()
            .filter_map(|measure| measure.group)
            .max()
            .map_or(0, |last| last + 1);
        let blank = Self {
            serving: Level::default(),
            on_duty: Level::default(),
            completed: vec![0; classes],
        };
        vec![blank; count.into()]
    }

    pub(super) fn levels(&mut self) -> [&mut Level; 2] {
        [&mut self.serving, &mut self.on_duty]
    }

    /// Adds what `period` has seen by `now`.
    pub(super) fn post(&mut self, period: &Self, now: f64) {
        self.serving.offset += period.serving.area(now);
        self.on_duty.offset += period.on_duty.area(now);
        (self.completed.iter_mut().zip(&period.completed)).for_each(|(sum, more)| *sum += more);
    }

    pub(super) fn totals(&self, measure: Measure, elapsed: f64, now: f64) -> Totals {
        let covered =
            (self.completed.iter().enumerate()).filter(|&(class, _)| measure.covers(class));
        Totals {
            elapsed,
            completed: covered.map(|(_, &count)| count as f64).sum(),
            serving: self.serving.area(now),
            // With nobody on duty, none of the time is used.
            on_duty: self.on_duty.area(now).max(f64::MIN_POSITIVE),
            ..Totals::NONE
        }
    }
}

impl<const STATES: bool> Tally<STATES> {
    pub(in crate::engine) fn change_group_serving(&mut self, group: u16, by: i64, now: f64) {
        if let Some(tally) = self.groups.get_mut(usize::from(group)) {
            tally.serving.change(by, now);
        }
    }

    pub(in crate::engine) fn change_group_on_duty(&mut self, group: u16, by: i64, now: f64) {
        if let Some(tally) = self.groups.get_mut(usize::from(group)) {
            tally.on_duty.change(by, now);
        }
    }

    /// Each group's time spent serving and its time on duty, since the period was opened.
    pub(in crate::engine) fn times_of_groups(&self, now: f64) -> Vec<[f64; 2]> {
        let times = |group: &GroupTally| [group.serving.area(now), group.on_duty.area(now)];
        self.groups.iter().map(times).collect()
    }

    pub(in crate::engine) fn complete_in_group(&mut self, group: u16, class: u16) {
        if let Some(tally) = self.groups.get_mut(usize::from(group)) {
            tally.completed[usize::from(class)] += 1;
        }
    }
}
