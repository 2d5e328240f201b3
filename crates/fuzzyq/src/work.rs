//! Units of work, for running a scenario on other machines.
//!
//! A unit is some cases of a sweep, a block of replications, or one repeat of a sampler. It carries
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

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use fuzzyq_simulation::{Replication, Run, SimulationError};
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::method::{self, Findings, Repeat};
use crate::runner::on_threads;
use crate::study::Study;
use crate::{Error, ErrorKind, VERSION};

/// Something that gets units of work done.
pub trait Executor: Sync {
    /// Gives what [`perform`] returns for each unit, in the same order. A run may call this many
    /// times.
    ///
    /// # Errors
    /// When the work could not be done.
    fn execute(&self, units: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, Error>;
}

/// Does one unit of work, on one thread. The bytes are opaque, and good for this version alone.
///
/// # Errors
/// When the unit comes from another version of fuzzyq, or its scenario proves to be wrong.
pub fn perform(unit: &[u8]) -> Result<Vec<u8>, Error> {
    let workers = Workers::local(&NEVER_CANCELLED);
    on_threads(Some(1), || match decode(unit)? {
        Unit::Cases(cases) => encode(&cases.perform(workers)?),
        Unit::Replications(run) => encode(&run.perform(workers)?),
        Unit::Repeat(repeat) => encode(&repeat.perform(workers)?),
    })
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Unit {
    Cases(Cases),
    Replications(Run),
    Repeat(Box<Repeat>),
}

/// A kind of unit.
pub(crate) trait Job: Send + Sync {
    type Output: Serialize + DeserializeOwned + Send;

    fn perform(&self, workers: Workers) -> Result<Self::Output, Error>;

    fn into_unit(self) -> Unit;
}

/// Consecutive cases of a sweep.
#[derive(Serialize, Deserialize)]
pub(crate) struct Cases(pub(crate) Vec<Study>);

impl Job for Cases {
    type Output = Findings;

    fn perform(&self, workers: Workers) -> Result<Findings, Error> {
        self.0
            .iter()
            .map(|study| method::investigate(study, workers).map_err(|e| e.in_case(&study.case)))
            .collect()
    }

    fn into_unit(self) -> Unit {
        Unit::Cases(self)
    }
}

impl Job for Run {
    type Output = Vec<Vec<Replication>>;

    fn perform(&self, workers: Workers) -> Result<Self::Output, Error> {
        self.simulate(workers.cancelled)
            .map_err(|error| match error {
                SimulationError::Cancelled => Error::cancelled(),
                error => Error::input(error),
            })
    }

    fn into_unit(self) -> Unit {
        Unit::Replications(self)
    }
}

pub(crate) static NEVER_CANCELLED: AtomicBool = AtomicBool::new(false);

/// Whoever does a run's units.
#[derive(Clone, Copy)]
pub(crate) struct Workers<'a> {
    pub(crate) executor: Option<&'a dyn Executor>,
    pub(crate) progress: Option<&'a Progress<'a>>,
    pub(crate) cancelled: &'a AtomicBool,
}

impl<'a> Workers<'a> {
    fn local(cancelled: &'a AtomicBool) -> Self {
        Self {
            executor: None,
            progress: None,
            cancelled,
        }
    }

    pub(crate) fn check_cancelled(self) -> Result<(), Error> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Error::cancelled())
        } else {
            Ok(())
        }
    }

    /// The outputs of the jobs, in order. A job's own jobs stay where it runs.
    pub(crate) fn map<J: Job>(self, jobs: Vec<J>) -> Result<Vec<J::Output>, Error> {
        let count = jobs.len();
        let advance = |done, known| {
            self.progress
                .iter()
                .for_each(|progress| progress.advance(done, known))
        };
        advance(0, count);
        let Some(executor) = self.executor.filter(|_| count > 0) else {
            let perform = |job: J| {
                self.check_cancelled()?;
                job.perform(Self::local(self.cancelled))
                    .inspect(|_| advance(1, 0))
            };
            return jobs.into_par_iter().with_max_len(1).map(perform).collect();
        };
        let units = jobs
            .into_iter()
            .map(|job| encode(&job.into_unit()))
            .collect::<Result<_, _>>()?;
        let outputs = executor.execute(units)?;
        if outputs.len() != count {
            return Err(failure(format!(
                "the executor gave {} results for {count} units",
                outputs.len()
            )));
        }
        advance(count, 0);
        outputs.par_iter().map(|output| decode(output)).collect()
    }
}

pub(crate) struct Progress<'a> {
    report: &'a (dyn Fn(u64, u64) + Sync),
    done: AtomicU64,
    known: AtomicU64,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(report: &'a (dyn Fn(u64, u64) + Sync)) -> Self {
        Self {
            report,
            done: AtomicU64::new(0),
            known: AtomicU64::new(0),
        }
    }

    fn advance(&self, done: usize, known: usize) {
        let add =
            |total: &AtomicU64, more| total.fetch_add(more as u64, Ordering::Relaxed) + more as u64;
        (self.report)(add(&self.done, done), add(&self.known, known));
    }
}

fn failure(message: String) -> Error {
    Error::new(ErrorKind::Other, message)
}

/// The version on a line of its own, which every version can read, and then CBOR.
fn encode(value: &impl Serialize) -> Result<Vec<u8>, Error> {
    let mut bytes = format!("{VERSION}\n").into_bytes();
    ciborium::into_writer(value, &mut bytes)
        .map_err(|error| failure(format!("cannot encode a unit of work: {error}")))?;
    Ok(bytes)
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
    let Some(body) = bytes.strip_prefix(format!("{VERSION}\n").as_bytes()) else {
        let theirs = bytes
            .split(|&byte| byte == b'\n')
            .next()
            .unwrap_or_default();
        let message = format!(
            "work from fuzzyq {:.40} is refused by version {VERSION}",
            String::from_utf8_lossy(theirs)
        );
        return Err(
            failure(message).help("install the same version on the client and on every worker")
        );
    };
    ciborium::from_reader(body)
        .map_err(|error| failure(format!("a unit of work is damaged: {error}")))
}
