//! An overloaded class has an endless line, so a server that turns to it always finds a customer.
//! Its arrivals change nothing, and are left out.

use crate::form::{ClassId, Form, POOLED};

/// The class that the endless line supplies. Without priorities, several supply it in turn.
pub(super) fn class(form: &Form) -> Option<ClassId> {
    let mut overloaded = (0..).zip(&form.classes).filter(|(_, c)| c.is_overloaded);
    let (first, _) = overloaded.next()?;
    let is_mixed = !form.ranks_classes() && overloaded.next().is_some();
    Some(if is_mixed { POOLED } else { first })
}
