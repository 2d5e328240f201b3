//! One case of a scenario, checked and in plain data: a fuzzy system, and what to ask of it. The reader
//! makes a [`Study`], and the methods answer it.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod domain;
mod formula;
mod grid;
pub mod limits;
mod parameter;
mod question;
mod refusal;
mod roster;
mod spelling;
mod staffing;
mod study;
mod system;

pub use domain::Operand;
pub use formula::{Formula, Symbol, Undefined, brief};
pub use grid::Grid;
pub use parameter::Parameter;
pub use question::{Question, Subject};
pub use refusal::{Case, Place, Refusal};
pub use roster::{PoolName, Rostering, ShiftLabel};
pub use spelling::{choose, nearest, suggestion};
pub use staffing::{Condition, Costs, Relation, StaffedStation, Staffing};
pub use study::{Sampling, Simulation, Study};
pub use system::{System, Term};
