//! Who does a run's units of work: the threads of this process, or an executor.

mod progress;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use fuzzyq_study::limits;
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, VERSION};
pub(crate) use progress::Progress;

/// Something that gets units of work done.
pub trait Executor: Sync {
    /// Gives what [`perform`](crate::work::perform) returns for each unit, in the same order. A run may call this many
    /// times.
    ///
    /// # Errors
    /// When the work could not be done.
    fn execute(&self, units: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, Error>;
}

/// A kind of unit.
pub(crate) trait Job: Serialize + DeserializeOwned + Send + Sync {
    /// Tells it from the other kinds when it is sent away.
    const KIND: &str;

    type Output: Serialize + DeserializeOwned + Send;

    /// Its share of the forecast. Jobs that cannot say share equally in what is left of that.
    fn seconds(&self) -> Option<f64> {
        None
    }

    fn perform(&self, workers: Workers) -> Result<Self::Output, Error>;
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
    /// The threads of this process, for work that is too brief to cancel.
    pub(crate) fn here() -> Self {
        Self::local(&NEVER_CANCELLED)
    }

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
        let shares: Vec<f64> = match self.progress {
            Some(progress) => progress.begin(jobs.iter().map(Job::seconds).collect()),
            None => vec![0.0; count],
        };
        let finish = |units, seconds| self.progress.iter().for_each(|p| p.finish(units, seconds));
        let Some(executor) = self.executor.filter(|_| count > 0) else {
            return in_parallel(jobs.into_iter().zip(shares).collect(), |(job, share)| {
                self.check_cancelled()?;
                job.perform(Self::local(self.cancelled))
                    .inspect(|_| finish(1, share))
            });
        };
        let units = jobs.iter().map(|job| encode::<J>(job));
        let outputs = executor.execute(units.collect::<Result<_, _>>()?)?;
        if outputs.len() != count {
            return Err(Error::other(format!(
                "the executor gave {} results for {count} units",
                outputs.len()
            )));
        }
        finish(count, shares.iter().sum());
        in_parallel(outputs, |output| {
            decode::<J, _>(&output)?
                .ok_or_else(|| Error::other("the executor mixed up its results"))
        })
    }
}

/// Maps `items` on every thread. The error is that of the first item to fail in their own order,
/// whichever failed first in time.
pub(crate) fn in_parallel<T: Send, U: Send>(
    items: Vec<T>,
    work: impl Fn(T) -> Result<U, Error> + Sync,
) -> Result<Vec<U>, Error> {
    fn lock<S>(slot: &Mutex<S>) -> MutexGuard<'_, S> {
        slot.lock().unwrap_or_else(PoisonError::into_inner)
    }
    let slots: Vec<_> = items
        .into_iter()
        .map(|item| Mutex::new((Some(item), None)))
        .collect();
    for_each_until_failure(slots.len(), &|index| {
        let (item, output) = &mut *lock(&slots[index]);
        *output = item.take().map(&work);
        matches!(output, Some(Ok(_)))
    });
    slots.iter().map_while(|slot| lock(slot).1.take()).collect()
}

/// Skips the indices after one that has failed. It is not generic, since rayon is slow to compile.
fn for_each_until_failure(count: usize, succeeds: &(dyn Fn(usize) -> bool + Sync)) {
    let first_failure = AtomicUsize::new(usize::MAX);
    (0..count)
        .into_par_iter()
        .with_max_len(1)
        .for_each(|index| {
            if index < first_failure.load(Ordering::Relaxed) && !succeeds(index) {
                first_failure.fetch_min(index, Ordering::Relaxed);
            }
        });
}

/// Does `work` on a pool of its own, or with no count, on the shared one.
pub(crate) fn on_threads<T: Send>(
    count: Option<usize>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    match count {
        None => work(),
        Some(count @ 1..=limits::THREADS) => {
            (rayon::ThreadPoolBuilder::new().num_threads(count).build())
                .map_err(|error| Error::other(format!("cannot start {count} threads: {error}")))?
                .install(work)
        }
        Some(count) => Err(Error::input(format!(
            "threads run from 1 to the limit of {}, not {count}",
            limits::THREADS
        ))),
    }
}

/// Does a unit that was sent here, if it is a `J`.
pub(crate) fn perform_if<J: Job>(unit: &[u8]) -> Result<Option<Vec<u8>>, Error> {
    let perform = |job: J| encode::<J>(&job.perform(Workers::here())?);
    decode::<J, J>(unit)?.map(perform).transpose()
}

/// The version and the kind, each on a line that every version can read, and then `MessagePack`. Its fields
/// are named, since parts of the results leave out those that they lack.
fn encode<J: Job>(value: &impl Serialize) -> Result<Vec<u8>, Error> {
    let mut bytes = format!("{VERSION}\n{}\n", J::KIND).into_bytes();
    rmp_serde::encode::write_named(&mut bytes, value)
        .map_err(|error| Error::other(format!("cannot encode a unit of work: {error}")))?;
    Ok(bytes)
}

/// `None` for the bytes of another kind of job.
fn decode<J: Job, T: DeserializeOwned>(bytes: &[u8]) -> Result<Option<T>, Error> {
    let mut lines = bytes.splitn(3, |&byte| byte == b'\n');
    let [version, kind, body] = [(); 3].map(|()| lines.next().unwrap_or_default());
    if version != VERSION.as_bytes() {
        let message = format!(
            "work from fuzzyq {:.40} is refused by version {VERSION}",
            String::from_utf8_lossy(version)
        );
        return Err(Error::other(message)
            .help("install the same version on the client and on every worker"));
    }
    (kind == J::KIND.as_bytes())
        .then(|| rmp_serde::from_slice(body))
        .transpose()
        .map_err(|error| Error::other(format!("a unit of work is damaged: {error}")))
}
