//! When customers come, in mean gaps between batches. Queues with the same batches share them.

use fuzzyq_queue::{Batch, Class, Shape};

use super::span::SPAN;
use crate::lanes::{Lanes, WIDTH};
use crate::random::{Purpose, Stream, StreamId, StreamLanes, geometric_scale};

pub(super) struct Arrivals {
    pub(super) batch: Batch<f64>,
    source: GapStreams,
    /// For each customer of the span, the time since the last customer of the span before.
    pub(super) times: [Lanes; SPAN],
    /// For each, how much longer the gap before them was than could be expected.
    pub(super) lateness: [Lanes; SPAN],
    /// The sums of the gaps and of the lateness, since measuring began.
    pub(super) elapsed: Lanes,
    pub(super) total_lateness: Lanes,
}

enum GapStreams {
    Single(Box<StreamLanes>),
    /// The gap is zero for all of a batch but its first. So the lanes take gaps out of step, each
    /// from its own stream.
    Batches(Vec<Batches>),
}

struct Batches {
    gaps: Stream,
    sizes: Stream,
    /// The customers of the present batch who have yet to come.
    left: u64,
    begun: bool,
}

impl Arrivals {
    pub(super) fn new(class: &Class<f64>, first: StreamId) -> Self {
        let shape = class.arrival.shape;
        let batches = |id| Batches {
            gaps: Stream::new(id, Purpose::Arrival, 0, shape),
            sizes: Stream::new(id, Purpose::Batch, 0, Shape::Exponential),
            left: 0,
            begun: false,
        };
        Self {
            batch: class.batch,
            source: if class.arrives_singly() {
                GapStreams::Single(Box::new(StreamLanes::new(first, Purpose::Arrival, shape)))
            } else {
                GapStreams::Batches(first.lanes().map(batches).into())
            },
            times: [Lanes::ZERO; SPAN],
            lateness: [Lanes::ZERO; SPAN],
            elapsed: Lanes::ZERO,
            total_lateness: Lanes::ZERO,
        }
    }

    /// Brings the next `count` customers.
    #[inline(always)]
    pub(super) fn advance(&mut self, count: usize) {
        let (times, lateness) = (&mut self.times[..count], &mut self.lateness[..count]);
        match &mut self.source {
            GapStreams::Single(stream) => {
                let gaps = stream.take(count);
                accumulate(gaps, times, lateness);
                self.total_lateness += times[count - 1] - Lanes::splat(count as f64);
            }
            GapStreams::Batches(lanes) => {
                for (lane, batches) in (0..WIDTH).zip(lanes) {
                    self.total_lateness.0[lane] += batches.fill(self.batch, lane, times, lateness);
                }
            }
        }
        self.elapsed += times[count - 1];
    }
}

/// Taking the gaps in pairs halves the chain of additions that wait for each other.
#[inline(always)]
fn accumulate(gaps: &[[f64; WIDTH]], times: &mut [Lanes], lateness: &mut [Lanes]) {
    let (mut now, (pairs, odd)) = (Lanes::ZERO, gaps.as_chunks());
    let outputs = (times.as_chunks_mut().0.iter_mut()).zip(lateness.as_chunks_mut().0);
    for ((times, lateness), &[first, second]) in outputs.zip(pairs) {
        let (first, second) = (Lanes(first), Lanes(second));
        *times = [now + first, now + (first + second)];
        *lateness = [first - Lanes::ONE, second - Lanes::ONE];
        now = times[1];
    }
    if let &[gap] = odd {
        let last = gaps.len() - 1;
        (times[last], lateness[last]) = (now + Lanes(gap), Lanes(gap) - Lanes::ONE);
    }
}

impl Batches {
    /// Fills one lane, and gives the sum of its lateness.
    #[inline(never)]
    fn fill(
        &mut self,
        batch: Batch<f64>,
        lane: usize,
        times: &mut [Lanes],
        lateness: &mut [Lanes],
    ) -> f64 {
        // A geometric batch has no memory: each customer is as likely as any to begin the next.
        let (scale, expected) = match batch {
            Batch::Fixed(_) => (0.0, 0.0),
            Batch::Geometric(mean) => (geometric_scale(mean), mean.recip()),
        };
        let (mut now, mut total) = (0.0, 0.0);
        for (time, late) in times.iter_mut().zip(lateness) {
            late.0[lane] = -expected;
            if self.left == 0 {
                let gap = self.gaps.draw();
                let (size, expected) = match batch {
                    Batch::Fixed(size) => (u64::from(size), 1.0),
                    Batch::Geometric(_) => (1 + (scale * self.sizes.draw()) as u64, expected),
                };
                late.0[lane] = gap - if self.begun { expected } else { 1.0 };
                (now, self.left, self.begun) = (now + gap, size, true);
            }
            self.left -= 1;
            time.0[lane] = now;
            total += late.0[lane];
        }
        total
    }
}
