//! A whole crisp system: stations, the routes between them, and a day over which they change. This
//! crate knows no fuzziness.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod analysis;
mod by_station;
mod closed;
mod day;
mod first_come;
mod model;
mod network;
mod periods;
mod role;
mod topology;
mod traffic;
mod unlimited;

pub use analysis::{ClassAtStation, StructuralAnalysis};
pub use by_station::ByStation;
pub use closed::ClosedNetwork;
pub use day::{Day, GroupStaff, Schedule};
pub use first_come::AsFirstCome;
pub use model::{Model, ModelShape};
pub use network::{Network, Node, Route, WHOLE};
pub use role::Role;
pub use unlimited::UnlimitedDay;
