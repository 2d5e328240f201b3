//! When the servers next come free, held in the form that is fastest for their number.

use crate::lanes::{LANES, Lanes};

/// The servers of a first-come queue. Time restarts from zero with each block of customers, so
/// that it loses no digits however long the run.
pub(super) trait Pool: Clone {
    /// The one number that changes with every customer, to be kept in a register during a block.
    #[inline(always)]
    fn begin(&self) -> Lanes {
        Lanes::ZERO
    }

    /// The wait of a customer who arrives `gap` after the last and needs `service`.
    fn admit(&mut self, clock: &mut Lanes, gap: Lanes, service: Lanes) -> Lanes;

    /// Ends a block.
    fn end(&mut self, clock: Lanes);
}

/// Lindley's recursion (1952). Its clock is the work that the last arrival left in the system.
#[derive(Clone, Default)]
pub(super) struct Single(Lanes);

impl Pool for Single {
    #[inline(always)]
    fn begin(&self) -> Lanes {
        self.0
    }

    #[inline(always)]
    fn admit(&mut self, work: &mut Lanes, gap: Lanes, service: Lanes) -> Lanes {
        let wait = (*work - gap).max(Lanes::ZERO);
        *work = wait + service;
        wait
    }

    #[inline(always)]
    fn end(&mut self, work: Lanes) {
        self.0 = work;
    }
}

/// Kiefer and Wolfowitz's recursion (1955): the free times in rising order, kept so without a branch.
#[derive(Clone)]
pub(super) struct Sorted(Vec<Lanes>);

impl Sorted {
    /// A customer costs one step a server, so beyond this many a heap is faster.
    pub(super) const MOST: u32 = 112;

    pub(super) fn new(servers: u32) -> Self {
        Self(vec![Lanes::ZERO; servers as usize])
    }
}

impl Pool for Sorted {
    #[inline(always)]
    fn admit(&mut self, clock: &mut Lanes, gap: Lanes, service: Lanes) -> Lanes {
        *clock += gap;
        let free = self.0.as_mut_slice();
        let start = free[0].max(*clock);
        let done = start + service;
        let mut carried = done;
        for i in 1..free.len() {
            let next = free[i];
            free[i - 1] = carried.min(next);
            carried = done.max(next);
        }
        free[free.len() - 1] = carried;
        start - *clock
    }

    #[inline(always)]
    fn end(&mut self, clock: Lanes) {
        for free in &mut self.0 {
            *free = *free - clock;
        }
    }
}

/// A binary heap of free times for each lane. The lanes sift in step, to overlap their loads.
#[derive(Clone)]
pub(super) struct Heaps {
    /// Node 1 is the root. The tree is padded with infinities to whole levels.
    nodes: Vec<Lanes>,
    clock: Lanes,
    /// Restarting time visits every server, so it waits until each has had some blocks' use.
    blocks: usize,
}

impl Heaps {
    pub(super) fn new(servers: u32) -> Self {
        let mut nodes =
            vec![Lanes::splat(f64::INFINITY); (servers as usize + 1).next_power_of_two()];
        nodes[1..=servers as usize].fill(Lanes::ZERO);
        Self {
            nodes,
            clock: Lanes::ZERO,
            blocks: 0,
        }
    }
}

impl Pool for Heaps {
    #[inline(always)]
    fn begin(&self) -> Lanes {
        self.clock
    }

    #[inline(always)]
    fn admit(&mut self, clock: &mut Lanes, gap: Lanes, service: Lanes) -> Lanes {
        *clock += gap;
        let nodes = self.nodes.as_mut_slice();
        let start = nodes[1].max(*clock);
        let done = start + service;
        // Follow the earlier child to the bottom, merging `done` into that path as `Sorted` does.
        let (mut at, mut carried) = ([1; LANES], done);
        for _ in 1..nodes.len().ilog2() {
            for lane in 0..LANES {
                let (left, right) = (nodes[2 * at[lane]].0[lane], nodes[2 * at[lane] + 1].0[lane]);
                let child = if right < left { right } else { left };
                nodes[at[lane]].0[lane] = if child < carried.0[lane] {
                    child
                } else {
                    carried.0[lane]
                };
                carried.0[lane] = if child > done.0[lane] {
                    child
                } else {
                    done.0[lane]
                };
                at[lane] = 2 * at[lane] + usize::from(right < left);
            }
        }
        for lane in 0..LANES {
            nodes[at[lane]].0[lane] = carried.0[lane];
        }
        start - *clock
    }

    #[inline(always)]
    fn end(&mut self, clock: Lanes) {
        (self.clock, self.blocks) = (clock, self.blocks + 1);
        if self.blocks * 32 >= self.nodes.len() {
            self.nodes.iter_mut().for_each(|free| *free = *free - clock);
            (self.clock, self.blocks) = (Lanes::ZERO, 0);
        }
    }
}

/// A server for everyone.
#[derive(Clone)]
pub(super) struct Unlimited;

impl Pool for Unlimited {
    fn admit(&mut self, _: &mut Lanes, _: Lanes, _: Lanes) -> Lanes {
        Lanes::ZERO
    }

    fn end(&mut self, _: Lanes) {}
}
