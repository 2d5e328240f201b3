//! Queues whose rates are only roughly known: fuzzy answers by formula, by sampling and by
//! simulation.
//!
//! A [`Scenario`] describes a queue and what to ask of it, and [`run`] gives its
//! [`Results`](results::Results).
//!
//! ```
//! use fuzzyq::{Scenario, results::Method};
//!
//! let scenario = Scenario::from_toml("desk", r#"
//!     measures = ["L"]
//!
//!     [queue]
//!     arrival = { rate = [1, 2, 3] }   # about 2 an hour
//!     service = { rate = 4 }
//! "#)?;
//! let results = fuzzyq::run(&scenario)?;
//!
//! let present = results.answer(Method::Exact, "L").unwrap();
//! assert_eq!(present.cuts[0].upper, 3.0);
//! assert!((present.value - 1.19722).abs() < 1e-5);
//! # Ok::<(), fuzzyq::Error>(())
//! ```
//!
//! [`Runner`] sets the threads, and reports on or cancels a run. [`fuzzy`] serves models of your
//! own, and [`work`] spreads a run over other machines.

mod error;
mod family;
mod forecast;
pub mod fuzzy;
mod method;
mod plan;
pub mod results;
mod runner;
mod scenario;

pub mod work;
mod workers;

pub use error::{Error, ErrorKind};
pub use runner::{Runner, run};
pub use scenario::Scenario;

/// This version of fuzzyq.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
