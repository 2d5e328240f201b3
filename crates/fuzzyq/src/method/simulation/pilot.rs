//! Short runs with draws of their own, by which searches compare points.

use std::collections::HashMap;
use std::rc::Rc;

use crate::Error;
use crate::family::replications::Series;
use crate::family::{Quantity, Replications};

/// Why a search stopped short. Run again, it retraces its steps for nothing, and goes further.
pub(super) enum Halt {
    /// It has asked for points that are yet to be simulated.
    Pending,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Gathers the outputs of steps that all get their turn, even after one has halted.
pub(super) fn all_of<T>(steps: impl Iterator<Item = Result<T, Halt>>) -> Result<Vec<T>, Halt> {
    let outputs: Vec<_> = steps.collect();
    outputs.into_iter().collect()
}

pub(super) struct Pilot<'a> {
    replications: Replications<'a>,
    /// Each quantity's series at the points where it has been asked for.
    known: Vec<(Quantity<'a>, HashMap<usize, Rc<Series>>)>,
}

impl<'a> Pilot<'a> {
    pub(super) fn new(replications: Replications<'a>) -> Self {
        Self {
            replications,
            known: Vec::new(),
        }
    }

    pub(super) fn fill(&mut self) -> Result<(), Error> {
        self.replications.fill()
    }

    pub(super) fn series(
        &mut self,
        quantity: Quantity<'a>,
        point: &[f64],
    ) -> Result<Rc<Series>, Halt> {
        let point = self.replications.add(point)?;
        if !self.replications.is_ready(point) {
            return Err(Halt::Pending);
        }
        let index = self.known.iter().position(|known| known.0 == quantity);
        let index = index.unwrap_or_else(|| {
            self.known.push((quantity, HashMap::new()));
            self.known.len() - 1
        });
        let series = self.known[index].1.entry(point);
        Ok(Rc::clone(series.or_insert_with(|| {
            Rc::new(self.replications.latest(point, quantity))
        })))
    }
}
