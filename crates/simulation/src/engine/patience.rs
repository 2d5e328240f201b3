//! Customers who give up. Patience ends for good when service first starts.

use super::calendar::{Action, Ticket};
use super::station::Station;

impl Station<'_> {
    #[inline]
    pub(super) fn run_out_of_patience(&mut self, customer: Ticket, after: f64) {
        self.calendar
            .plan(self.now + after, Action::Abandon, customer);
    }

    #[inline]
    pub(super) fn abandon(&mut self, customer: Ticket) {
        if self.customers.still_waits(customer) {
            let class = self.customers[customer.index].class;
            self.customers.stop_waiting(customer.index);
            self.line.close_up(class, &self.customers);
            self.tally.stop_waiting(class, self.now);
            self.leave(customer.index);
        }
    }
}
