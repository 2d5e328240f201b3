//! The customers present. Places are reused, so memory follows the crowd and not the run.

use std::ops::{Index, IndexMut, Range};

use super::calendar::EventSlot;

/// A customer's entry in a list. [`Customers::withdraw`] voids it without a search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::engine) struct Ticket {
    pub(in crate::engine) customer: u32,
    stamp: u32,
}

#[derive(Debug, Clone, Copy, Default)]
pub(in crate::engine) struct Customer {
    pub(in crate::engine) arrived: f64,
    /// The service owed when the present service period began.
    pub(in crate::engine) work: f64,
    /// When they give up waiting, if no event is scheduled for that; else infinite.
    pub(in crate::engine) deadline: f64,
    /// How long they waited; NaN until service first starts.
    pub(in crate::engine) wait: f64,
    pub(in crate::engine) station: u16,
    pub(in crate::engine) class: u16,
    /// Whether their stay is to be recorded.
    pub(in crate::engine) followed: bool,
    /// The period of a day in which they came.
    pub(in crate::engine) period: u16,
    pub(in crate::engine) journey: Journey,
}

/// A customer's way through a network, before the present visit.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::engine) struct Journey {
    pub(in crate::engine) entered: f64,
    pub(in crate::engine) waited: f64,
    pub(in crate::engine) period: u16,
    /// For a customer from a log, the period in which they came, counted on through the days.
    pub(in crate::engine) log_period: u32,
    /// Whether it is to be recorded.
    pub(in crate::engine) followed: bool,
    /// Whether this is its first visit.
    pub(in crate::engine) is_new: bool,
}

impl Customer {
    #[inline(always)]
    fn is_followed(&self) -> bool {
        self.followed | self.journey.followed
    }
}

/// What a customer may have a scheduled event for.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) enum Countdown {
    Patience,
    /// Their next [`Action::Retry`](super::Action::Retry).
    Retrial,
}

/// Where one customer after another is kept. Its slots are made when first needed.
#[derive(Clone, Default)]
struct Place {
    customer: Customer,
    stamp: u32,
    patience: Option<EventSlot>,
    retrial: Option<EventSlot>,
}

#[derive(Clone, Default)]
pub(in crate::engine) struct Customers {
    places: Vec<Place>,
    vacant: Vec<u32>,
    arrived: u64,
    /// The numbers of the arrivals to follow.
    measured: Range<u64>,
    /// How many of those are present.
    followed: u64,
}

impl Customers {
    /// Chooses the arrivals whose stays are recorded, by their numbers.
    pub(in crate::engine) fn follow(&mut self, measured: Range<u64>) {
        self.measured = measured;
    }

    /// Counts an arrival, admitted or not, and says whether to follow them.
    #[inline(always)]
    pub(in crate::engine) fn count_arrival(&mut self) -> bool {
        self.arrived += 1;
        self.measured.contains(&(self.arrived - 1))
    }

    /// Whether the next arrival would be followed.
    #[inline(always)]
    pub(in crate::engine) fn is_measuring(&self) -> bool {
        self.measured.contains(&self.arrived)
    }

    pub(in crate::engine) fn any_present(&self) -> bool {
        self.vacant.len() < self.places.len()
    }

    #[inline(always)]
    pub(in crate::engine) fn arrived(&self) -> u64 {
        self.arrived
    }

    #[inline(always)]
    pub(in crate::engine) fn add(&mut self, customer: Customer) -> u32 {
        self.followed += u64::from(customer.is_followed());
        let index = self.vacant.pop().unwrap_or_else(|| self.add_place());
        self[index] = customer;
        index
    }

    #[cold]
    fn add_place(&mut self) -> u32 {
        self.places.push(Place::default());
        self.places.len() as u32 - 1
    }

    #[inline(always)]
    pub(in crate::engine) fn remove(&mut self, index: u32) {
        self.followed -= u64::from(self[index].is_followed());
        (self[index].followed, self[index].journey.followed) = (false, false);
        self.vacant.push(index);
    }

    #[inline(always)]
    pub(in crate::engine) fn ticket(&self, customer: u32) -> Ticket {
        let stamp = self.places[customer as usize].stamp;
        Ticket { customer, stamp }
    }

    /// Voids a customer's tickets.
    #[inline(always)]
    pub(in crate::engine) fn withdraw(&mut self, customer: u32) {
        let stamp = &mut self.places[customer as usize].stamp;
        *stamp = stamp.wrapping_add(1);
    }

    #[inline(always)]
    pub(in crate::engine) fn is_valid(&self, ticket: Ticket) -> bool {
        self.ticket(ticket.customer) == ticket
    }

    #[inline(always)]
    pub(in crate::engine) fn any_followed(&self) -> bool {
        self.followed > 0
    }

    /// The followed customers who have not left.
    pub(in crate::engine) fn followed(&self) -> impl Iterator<Item = &Customer> {
        let customers = self.places.iter().map(|place| &place.customer);
        customers.filter(|customer| customer.is_followed())
    }

    #[inline(always)]
    pub(super) fn slot(&mut self, customer: u32, countdown: Countdown) -> &mut Option<EventSlot> {
        let place = &mut self.places[customer as usize];
        match countdown {
            Countdown::Patience => &mut place.patience,
            Countdown::Retrial => &mut place.retrial,
        }
    }

    /// The most that have been present at once.
    pub(super) fn places(&self) -> usize {
        self.places.len()
    }

    /// Counts time from `origin`.
    pub(super) fn rewind(&mut self, origin: f64) {
        for place in &mut self.places {
            place.customer.arrived -= origin;
            place.customer.deadline -= origin;
            place.customer.journey.entered -= origin;
        }
    }
}

impl Index<u32> for Customers {
    type Output = Customer;

    #[inline(always)]
    fn index(&self, index: u32) -> &Customer {
        &self.places[index as usize].customer
    }
}

impl IndexMut<u32> for Customers {
    #[inline(always)]
    fn index_mut(&mut self, index: u32) -> &mut Customer {
        &mut self.places[index as usize].customer
    }
}
