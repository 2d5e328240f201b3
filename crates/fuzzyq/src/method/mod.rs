//! The methods. Each turns the values of a [`Family`](crate::family::Family)'s crisp members into a
//! fuzzy answer. None reads a model: what it must know of one, it asks the family.

mod answers;
mod cuts;
mod domain;
mod dsw;
mod exact;
mod findings;
mod investigate;
mod ranking;
mod routing;
mod sampling;
mod sensitivity;
mod simulation;
mod staffing;

pub(crate) use findings::Findings;
#[cfg(test)]
pub(crate) use investigate::checked;
pub(crate) use investigate::{CaseBundle, investigate};
pub(crate) use sampling::{Repeat, simulated_points_and_customers};
pub(crate) use staffing::{EXACT_ROWS, SIMULATED_ROWS, cover_steady_periods};
