//! The crisp queue, its measures and its formulas. This crate knows no fuzziness.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

#[cfg(feature = "arbitrary")]
pub mod arbitrary;
mod balking;
mod conflict;
mod direction;
mod duration;
mod evaluator;
mod feature;
mod formula;
mod group;
mod group_stability;
mod inputs;
mod measure;
mod model;
mod relaxation;
mod response;
mod root;
mod servers;
mod shape;
mod stability;
mod structural;
mod unseen;

pub use conflict::Conflict;
pub use direction::Response;
pub use duration::{Duration, Scale, VANISHING_RATE};
pub use evaluator::{Evaluator, SolveError};
pub use feature::{Feature, Features};
pub use formula::{ClosedForm, Recurrence};
pub use group::{Choose, Group, MOST_GROUPS, Skill};
pub use inputs::{Input, Part};
pub use measure::{Average, Dimension, Kind, Measure, Traits};
pub use model::{
    BalkingStep, Batch, Breakdown, Class, Discipline, MOST_CLASSES, Queue, Redial, Servers,
};
pub use root::time_with_tail;
pub use shape::{Shape, ShapeError};
pub use stability::{SURELY_STABLE, Stability};
