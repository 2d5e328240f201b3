//! The customers present. Places are reused, so memory follows the crowd and not the run.

use std::ops::{Index, IndexMut};

use super::calendar::Alarm;

/// A customer or a server, with the stamp it had when it was put in a list. Changing the stamp
/// withdraws it without a search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ticket {
    pub(super) index: u32,
    pub(super) stamp: u32,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Customer {
    pub(super) arrived: f64,
    /// The service still owed.
    pub(super) work: f64,
    /// How long they waited; NaN until service first starts.
    pub(super) wait: f64,
    pub(super) class: u16,
    /// Whether their stay is to be recorded.
    pub(super) followed: bool,
}

/// Where one customer after another is kept. Its alarms are made when first needed.
pub(super) struct Place {
    pub(super) customer: Customer,
    /// Changes when a customer gives up.
    pub(super) stamp: u32,
    pub(super) patience: Option<Alarm>,
    pub(super) retrial: Option<Alarm>,
}

#[derive(Default)]
pub(super) struct Customers {
    pub(super) places: Vec<Place>,
    vacant: Vec<u32>,
}

impl Customers {
    pub(super) fn len(&self) -> usize {
        self.places.len() - self.vacant.len()
    }

    #[inline(always)]
    pub(super) fn add(&mut self, customer: Customer) -> Ticket {
        let Some(index) = self.vacant.pop() else {
            self.places.push(Place {
                customer,
                stamp: 0,
                patience: None,
                retrial: None,
            });
            return Ticket {
                index: self.places.len() as u32 - 1,
                stamp: 0,
            };
        };
        self[index].customer = customer;
        Ticket {
            index,
            stamp: self[index].stamp,
        }
    }

    #[inline(always)]
    pub(super) fn vacate(&mut self, index: u32) {
        self[index].customer.followed = false;
        self.vacant.push(index);
    }

    pub(super) fn still_waits(&self, ticket: Ticket) -> bool {
        self[ticket.index].stamp == ticket.stamp
    }
}

impl Index<u32> for Customers {
    type Output = Place;

    fn index(&self, index: u32) -> &Place {
        &self.places[index as usize]
    }
}

impl IndexMut<u32> for Customers {
    fn index_mut(&mut self, index: u32) -> &mut Place {
        &mut self.places[index as usize]
    }
}
