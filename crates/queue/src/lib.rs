//! The crisp queue, its measures and its formulas. This crate knows no fuzziness.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

#[cfg(feature = "arbitrary")]
pub mod arbitrary;
mod conflict;
mod duration;
mod evident;
mod formula;
mod measure;
mod memory;
mod model;
mod response;
mod root;
mod shape;
mod stability;

pub use conflict::Conflict;
pub use duration::{Duration, Scale};
pub use formula::FormulaError;
pub use measure::{Kind, Measure};
pub use model::{Batch, Breakdown, Class, Discipline, Input, MOST_CLASSES, Part, Queue, Servers};
pub use response::Response;
pub use shape::{Shape, ShapeError};
pub use stability::Stability;
