//! Long work off the calling thread, which lets go of the GIL and only wakes to look for Ctrl-C or
//! to talk to an executor.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use fuzzyq::work::Executor;
use fuzzyq::{Error, ErrorKind};
use pyo3::prelude::*;

use crate::Raised;

/// How often the calling thread looks for Ctrl-C: too soon for a person to notice the delay.
const SIGNAL_CHECKS: Duration = Duration::from_millis(50);

type Units = Vec<Vec<u8>>;

/// How the work learns that it is cancelled, and sends units to the calling thread's executor.
pub(crate) struct Link<'a> {
    pub(crate) cancelled: &'a AtomicBool,
    requests: Sender<(Units, Sender<Units>)>,
}

impl Executor for Link<'_> {
    fn execute(&self, units: Units) -> Result<Units, Error> {
        let (reply, outputs) = mpsc::channel();
        let answered = self
            .requests
            .send((units, reply))
            .ok()
            .and_then(|()| outputs.recv().ok());
        answered.ok_or_else(|| Error::new(ErrorKind::Cancelled, "the executor stopped"))
    }
}

/// Does `work`, passing the units it hands out to the Python function `execute`.
///
/// Each call has a pool of its own, since the threads of a shared one would be missing from a
/// process that Python forks.
pub(crate) fn in_background<T: Send>(
    py: Python,
    execute: Option<&Bound<PyAny>>,
    work: impl FnOnce(&Link) -> Result<T, Raised> + Send,
) -> Result<T, Raised> {
    let pool = rayon::ThreadPoolBuilder::new()
        .build()
        .map_err(Raised::other)?;
    let (cancelled, (requests, inbox)) = (&AtomicBool::new(false), mpsc::channel());
    std::thread::scope(|scope| {
        let worker = scope.spawn(move || {
            pool.install(|| {
                work(&Link {
                    cancelled,
                    requests,
                })
            })
        });
        let inbox = Mutex::new(inbox);
        let next = || {
            inbox
                .lock()
                .map_or(Err(RecvTimeoutError::Disconnected), |inbox| {
                    inbox.recv_timeout(SIGNAL_CHECKS)
                })
        };
        let attend = || -> PyResult<()> {
            loop {
                py.check_signals()?;
                match (py.detach(next), execute) {
                    (Err(RecvTimeoutError::Disconnected), _) => return Ok(()),
                    (Ok((units, reply)), Some(execute)) => {
                        _ = reply.send(execute.call1((units,))?.extract()?)
                    }
                    _ => {}
                }
            }
        };
        let attended = attend();
        cancelled.store(true, Ordering::Relaxed);
        drop(inbox);
        let outcome = py
            .detach(|| worker.join())
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        attended?;
        outcome
    })
}
