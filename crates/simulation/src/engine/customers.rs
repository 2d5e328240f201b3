//! The customers present. Places are reused, so memory follows the crowd and not the run.

use std::ops::{Index, IndexMut};

use super::calendar::Ticket;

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

#[derive(Default)]
pub(super) struct Customers {
    /// Each with a stamp that changes when its customer stops waiting.
    places: Vec<(Customer, u32)>,
    vacant: Vec<u32>,
}

impl Customers {
    pub(super) fn len(&self) -> usize {
        self.places.len() - self.vacant.len()
    }

    #[inline]
    pub(super) fn add(&mut self, customer: Customer) -> u32 {
        if let Some(index) = self.vacant.pop() {
            self[index] = customer;
            return index;
        }
        self.places.push((customer, 0));
        self.places.len() as u32 - 1
    }

    #[inline]
    pub(super) fn remove(&mut self, index: u32) -> Customer {
        let customer = self[index];
        self[index].followed = false;
        self.vacant.push(index);
        customer
    }

    pub(super) fn ticket(&self, index: u32) -> Ticket {
        Ticket {
            index,
            stamp: self.places[index as usize].1,
        }
    }

    /// Cancels the customer's place in line, patience and retrials.
    pub(super) fn stop_waiting(&mut self, index: u32) {
        let stamp = &mut self.places[index as usize].1;
        *stamp = stamp.wrapping_add(1);
    }

    pub(super) fn still_waits(&self, ticket: Ticket) -> bool {
        self.ticket(ticket.index) == ticket
    }

    /// Every place, vacant or not.
    pub(super) fn places(&mut self) -> impl Iterator<Item = &mut Customer> {
        self.places.iter_mut().map(|(customer, _)| customer)
    }
}

impl Index<u32> for Customers {
    type Output = Customer;

    fn index(&self, index: u32) -> &Customer {
        &self.places[index as usize].0
    }
}

impl IndexMut<u32> for Customers {
    fn index_mut(&mut self, index: u32) -> &mut Customer {
        &mut self.places[index as usize].0
    }
}
