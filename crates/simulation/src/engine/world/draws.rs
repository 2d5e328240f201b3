//! All the chance in one replication. The parts of a station hold only [`Timer`]s into it.

use fuzzyq_queue::Duration;
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::random::{Purpose, Stream, StreamId};

/// A source of durations: a stream of mean 1, and its scale.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::engine) struct Timer {
    stream: usize,
    mean: f64,
}

impl Timer {
    #[inline(always)]
    pub(in crate::engine) fn mean(self) -> f64 {
        self.mean
    }
}

#[derive(Clone)]
pub(in crate::engine) struct Draws {
    id: StreamId,
    names: Vec<(Purpose, u16)>,
    streams: Vec<Stream>,
    picks: Xoshiro256PlusPlus,
}

impl Draws {
    pub(in crate::engine) fn new(id: StreamId) -> Self {
        Self {
            id,
            names: Vec::new(),
            streams: Vec::new(),
            picks: id.rng(Purpose::Orbit, 0),
        }
    }

    /// A timer on the stream of this purpose and class. Asking again carries on with that stream.
    pub(in crate::engine) fn timer(
        &mut self,
        purpose: Purpose,
        class: u16,
        duration: Duration<f64>,
    ) -> Timer {
        let known = self.names.iter().position(|&name| name == (purpose, class));
        let stream = known.unwrap_or_else(|| {
            self.names.push((purpose, class));
            self.streams
                .push(Stream::new(self.id, purpose, class.into(), duration.shape));
            self.streams.len() - 1
        });
        Timer {
            stream,
            mean: duration.mean(),
        }
    }

    #[inline(always)]
    pub(in crate::engine) fn draw(&mut self, timer: Timer) -> f64 {
        timer.mean * self.draw_unscaled(timer)
    }

    /// A duration as a multiple of its mean.
    #[inline(always)]
    pub(in crate::engine) fn draw_unscaled(&mut self, timer: Timer) -> f64 {
        self.streams[timer.stream].draw()
    }

    /// One of `0..count`, each as likely.
    #[inline(always)]
    pub(in crate::engine) fn pick(&mut self, count: usize) -> usize {
        self.picks.random_range(0..count as u32) as usize
    }
}
