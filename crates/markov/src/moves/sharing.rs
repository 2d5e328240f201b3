//! Shared servers start every service on arrival, and divide themselves evenly among all present.

use crate::form::Form;
use crate::state::State;

/// The servers' worth of service that so many of the customers in service get. Unless servers are
/// shared, there are never more customers in service than servers.
pub(crate) fn servers_for(customers: u32, form: &Form, state: &State) -> f64 {
    let (in_service, servers) = (f64::from(state.busy.len()), form.servers.count());
    if form.serves_all_at_once() && in_service > servers {
        f64::from(customers) * servers / in_service
    } else {
        customers.into()
    }
}
