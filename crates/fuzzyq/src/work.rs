//! Units of work, for running a scenario on other machines.
//!
//! A unit is some cases of a sweep, a block of replications, a pilot for splitting, or one repeat of a sampler. It carries
//! its own random streams, and results merge in the units' order, so they are the same bytes
//! wherever the units ran. A unit may be run twice without harm.
//!
//! ```
//! use fuzzyq::{Error, Runner, Scenario, work};
//!
//! struct OneByOne;
//!
//! impl work::Executor for OneByOne {
//!     fn execute(&self, units: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, Error> {
//!         units.iter().map(|unit| work::perform(unit)).collect()
//!     }
//! }
//!
//! let scenario = Scenario::from_toml("desk", "
//!     queue = { arrival = { rate = 1 }, service = { rate = 2 } }
//!     simulation = { customers = 1000 }
//! ")?;
//! assert_eq!(Runner::new().executor(&OneByOne).run(&scenario)?, fuzzyq::run(&scenario)?);
//! # Ok::<(), Error>(())
//! ```

use fuzzyq_simulation::Run;

use crate::Error;
use crate::family::replications::{Splitting, SplittingPilot};
use crate::method::{CaseBundle, Repeat};
pub use crate::workers::Executor;
use crate::workers::{on_threads, perform_if};

/// Does one unit of work, on one thread. The bytes are opaque, and good for this version alone.
///
/// # Errors
/// When the unit comes from another version of fuzzyq, or its scenario proves to be wrong.
pub fn perform(unit: &[u8]) -> Result<Vec<u8>, Error> {
    on_threads(Some(1), || {
        let kinds = [
            perform_if::<CaseBundle>,
            perform_if::<Run>,
            perform_if::<SplittingPilot>,
            perform_if::<Splitting>,
            perform_if::<Repeat>,
        ];
        let output = kinds.iter().find_map(|kind| kind(unit).transpose());
        output.unwrap_or_else(|| Err(Error::other("a unit of work is damaged")))
    })
}
