//! Queues whose rates are only roughly known.

pub mod results;
