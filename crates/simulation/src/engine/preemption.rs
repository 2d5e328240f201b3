//! Preemptive-resume priority. The service interrupted is the latest begun of the lowest class.

use fuzzyq_queue::{Discipline, Queue};

use super::customers::Ticket;
use super::station::{Server, Station};

/// For each class, its spells of serving in the order begun. Ended spells are cleared out lazily.
/// It is empty under any other discipline.
pub(super) struct Interruptible(Vec<Vec<Ticket>>);

impl Interruptible {
    pub(super) fn new(queue: &Queue<f64>) -> Self {
        let preemptive = queue.discipline == Discipline::Preemptive;
        Self(vec![
            Vec::new();
            if preemptive { queue.classes.len() } else { 0 }
        ])
    }

    #[inline(always)]
    pub(super) fn add(&mut self, class: u16, index: u32, servers: &[Server]) {
        if let Some(spells) = self.0.get_mut(usize::from(class)) {
            if spells.len() > 2 * servers.len() + 16 {
                spells.retain(|spell| servers[spell.index as usize].stamp == spell.stamp);
            }
            spells.push(Ticket {
                index,
                stamp: servers[index as usize].stamp,
            });
        }
    }

    /// The latest spell, ended or not, of the lowest class below `class`.
    fn take_below(&mut self, class: usize) -> Option<Ticket> {
        self.0
            .get_mut(class + 1..)?
            .iter_mut()
            .rev()
            .find_map(Vec::pop)
    }
}

impl<const EXTRAS: bool> Station<'_, EXTRAS> {
    /// Gives the head of the line the server of a lower class, if any has one.
    #[inline(always)]
    pub(super) fn preempt(&mut self) {
        if !self.interruptible.0.is_empty() {
            self.interrupt_lower_classes();
        }
    }

    fn interrupt_lower_classes(&mut self) {
        while let Some(spell) = self
            .line
            .first_rank()
            .and_then(|class| self.interruptible.take_below(class))
        {
            if self.servers[spell.index as usize].stamp == spell.stamp {
                let index = self.pause(spell.index);
                let place = &self.customers[index];
                self.line.rejoin(
                    place.customer.class,
                    Ticket {
                        index,
                        stamp: place.stamp,
                    },
                );
                self.release(spell.index);
            }
        }
    }
}
