//! Customers who give up. Patience ends for good when service first starts.

use super::calendar::Action;
use super::station::Station;

impl<const EXTRAS: bool> Station<'_, EXTRAS> {
    #[inline(always)]
    pub(super) fn run_out_of_patience(&mut self, customer: u32, after: f64) {
        let alarm = *self.customers[customer]
            .patience
            .get_or_insert_with(|| self.calendar.add(customer));
        self.calendar.set(alarm, self.now + after, Action::Abandon);
    }

    #[inline(always)]
    pub(super) fn abandon(&mut self, customer: u32) {
        let place = &mut self.customers[customer];
        place.stamp = place.stamp.wrapping_add(1);
        if let Some(retrial) = place.retrial {
            self.calendar.cancel(retrial);
        }
        let class = self.leave(customer);
        self.line.close_up(class, &self.customers);
        self.tally.change_waiting(class, -1.0, self.now);
    }
}
