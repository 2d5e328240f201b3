//! Rows that share an id: noticing them, and making one visit of them.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use jiff::civil::Date;

use super::arrival::Arrival;
use super::measure::Visit;
use crate::cell::is_missing;
use crate::columns::Outcome;

/// With fixed keys, so that a file gives the same sums each time.
type Hashing = BuildHasherDefault<DefaultHasher>;

/// Two of ten million ids share a hash with a chance of three in a million.
fn hash(id: &str) -> u64 {
    Hashing::default().hash_one(id)
}

/// Each id's visit, and its earliest time.
#[derive(Debug, Default)]
pub(super) struct Visits(HashMap<u64, Merged, Hashing>);

#[derive(Debug)]
struct Merged {
    arrival: Arrival,
    visit: Visit,
    /// The time of the row that gave the service.
    served: Arrival,
    /// That of the earliest row with a class, and that row's time.
    class: Option<(Arrival, u16)>,
}

impl Visits {
    /// Tells whether the id is new. A row without one stands alone.
    pub(super) fn add(
        &mut self,
        id: &str,
        line: u64,
        arrival: Arrival,
        visit: Visit,
        class: Option<u16>,
    ) -> bool {
        let class = class.map(|class| (arrival, class));
        let key = if is_missing(id) { line } else { hash(id) };
        let merged = match self.0.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert(Merged {
                    arrival,
                    visit,
                    served: arrival,
                    class,
                });
                return true;
            }
        };
        let known = &mut merged.visit;
        let is_earlier =
            arrival < merged.served || (arrival == merged.served && visit.service > known.service);
        if visit.service.is_some() && (known.service.is_none() || is_earlier) {
            (known.service, merged.served) = (visit.service, arrival);
        }
        if visit.wait > known.wait {
            known.wait = visit.wait;
        }
        // A call that rings at several desks is missed at all but one.
        known.outcome = match (known.outcome, visit.outcome) {
            (Outcome::GaveUp, _) | (_, Outcome::GaveUp) => Outcome::GaveUp,
            (a, b) => a.min(b),
        };
        merged.class = merged
            .class
            .into_iter()
            .chain(class)
            .min_by_key(|&(time, _)| time);
        merged.arrival = merged.arrival.min(arrival);
        false
    }

    pub(super) fn into_all(self) -> impl Iterator<Item = (Arrival, Visit, Option<u16>)> {
        self.0.into_values().map(|merged| {
            (
                merged.arrival,
                merged.visit,
                merged.class.map(|(_, class)| class),
            )
        })
    }
}

/// How often ids come again, from those whose hash begins with enough zeros to keep them few
/// (Wegman's adaptive sampling).
#[derive(Debug, Default)]
pub(super) struct Repeats {
    zeros: u32,
    /// Each id's rows, those on the day of the row before, and its last day.
    ids: HashMap<u64, (u64, u64, Option<Date>), Hashing>,
}

impl Repeats {
    const MOST_IDS: usize = 2048;

    pub(super) fn add(&mut self, id: &str, date: Option<Date>) {
        let key = hash(id);
        if key.leading_zeros() < self.zeros || is_missing(id) {
            return;
        }
        let (rows, same_day, last) = self.ids.entry(key).or_insert((0, 0, date));
        *same_day += u64::from(*rows > 0 && *last == date);
        (*rows, *last) = (*rows + 1, date);
        if self.ids.len() > Self::MOST_IDS {
            self.zeros += 1;
            self.ids.retain(|key, _| key.leading_zeros() >= self.zeros);
        }
    }

    /// The share of rows whose id came before, and the share whose id came before that day.
    pub(super) fn shares(&self) -> (f64, f64) {
        let rows = self.ids.values().map(|id| id.0).sum::<u64>().max(1) as f64;
        let again = self.ids.values().map(|id| id.0 - 1).sum::<u64>() as f64;
        (
            again / rows,
            self.ids.values().map(|id| id.1).sum::<u64>() as f64 / rows,
        )
    }
}
