//! All the chance in one replication. The parts of a station hold only [`Timer`]s into it.

use fuzzyq_queue::{Duration, Scale, Shape};
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::shared_draws::{Name, Recent, SharedDraws};
use crate::random::{Purpose, Stream, StreamId, owner};

/// Even between 0 and 1.
pub(in crate::engine) const UNIFORM: Duration<f64> = Duration {
    shape: Shape::Uniform { reach: 1.0 },
    scale: Scale::Mean,
    value: 0.5,
};

/// A source of durations: a stream of mean 1, and its scale.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct Timer {
    stream: usize,
    mean: f64,
}

impl Timer {
    #[inline(always)]
    pub(in crate::engine) fn mean(self) -> f64 {
        self.mean
    }

    /// The same stream at another scale.
    pub(in crate::engine) fn with_mean(self, mean: f64) -> Self {
        Self { mean, ..self }
    }
}

struct Reader {
    name: Name,
    stream: Stream,
    blocks_drawn: usize,
    recent: Option<Recent>,
}

impl Reader {
    #[cold]
    fn refill(&mut self) {
        match &self.recent {
            Some(recent) => recent.refill(&mut self.stream, self.blocks_drawn),
            None => self.stream.refill(),
        }
        self.blocks_drawn += 1;
    }
}

pub(in crate::engine) struct Draws {
    id: StreamId,
    readers: Vec<Reader>,
    picks: Xoshiro256PlusPlus,
    shared: Option<SharedDraws>,
}

impl Draws {
    /// All that are given the same `shared` must have the same `id`.
    pub(in crate::engine) fn new(id: StreamId, shared: Option<SharedDraws>) -> Self {
        Self {
            id,
            readers: Vec::new(),
            picks: id.rng(Purpose::Orbit, 0),
            shared,
        }
    }

    /// Gives every stream the draws of one of many parts of this replication. They must not be shared.
    pub(in crate::engine) fn begin_part(&mut self, number: u64) {
        let id = self.id.part(number);
        self.picks = id.rng(Purpose::Orbit, 0);
        for reader in &mut self.readers {
            let (purpose, owner, shape) = reader.name;
            reader.stream = Stream::new(id, purpose, owner, shape);
        }
    }

    pub(in crate::engine) fn of_station(&mut self, station: u16) -> Timers<'_> {
        Timers {
            draws: self,
            station,
        }
    }

    #[inline(always)]
    pub(in crate::engine) fn draw(&mut self, timer: Timer) -> f64 {
        timer.mean * self.draw_unscaled(timer)
    }

    /// A duration as a multiple of its mean.
    #[inline(always)]
    pub(in crate::engine) fn draw_unscaled(&mut self, timer: Timer) -> f64 {
        let reader = &mut self.readers[timer.stream];
        if reader.stream.is_spent() {
            reader.refill();
        }
        reader.stream.take()
    }

    /// One of `0..count`, each as likely.
    #[inline(always)]
    pub(in crate::engine) fn pick(&mut self, count: usize) -> usize {
        self.picks.random_range(0..count as u32) as usize
    }
}

/// Makes the timers of one station, whose streams are no other's.
pub(in crate::engine) struct Timers<'a> {
    draws: &'a mut Draws,
    station: u16,
}

impl Timers<'_> {
    /// A timer on the stream of this purpose and class. Asking again carries on with that stream.
    pub(in crate::engine) fn open(
        &mut self,
        purpose: Purpose,
        class: u16,
        duration: Duration<f64>,
    ) -> Timer {
        let Draws {
            id,
            readers,
            shared,
            ..
        } = &mut *self.draws;
        let owner = owner(self.station.into(), class.into());
        let name = (purpose, owner, duration.shape);
        let known = readers.iter().position(|reader| reader.name == name);
        let stream = known.unwrap_or_else(|| {
            readers.push(Reader {
                name,
                stream: Stream::new(*id, purpose, owner, duration.shape),
                blocks_drawn: 0,
                recent: shared.as_ref().map(|shared| shared.recent(name)),
            });
            readers.len() - 1
        });
        Timer {
            stream,
            mean: duration.mean(),
        }
    }
}
