//! The servers of one group: who is on duty, and who is next for a customer.
//!
//! When a day's staff falls, the surplus are the least loaded. They take no newcomer, and go once empty.

use std::collections::VecDeque;
use std::ops::Range;

use fuzzyq_queue::Group;

/// One server, with a place for each customer that it can hold.
pub(super) struct Agent {
    pub(super) team: u16,
    pub(super) places: Range<u32>,
    pub(super) held: u32,
    /// The number of the change that gave it this load.
    pub(super) since: u64,
}

pub(super) struct Team {
    /// By class.
    speeds: Vec<f64>,
    /// By the customers held, from 1.
    slowdowns: Vec<f64>,
    /// For each load with room for more, its agents in the order in which they came to it.
    by_load: Vec<VecDeque<u32>>,
    listed: usize,
    /// Those on duty who have not been needed yet.
    unmade: u32,
    scheduled: u32,
    /// How many more are on duty than are scheduled.
    surplus: u32,
    off_duty: Vec<u32>,
}

impl Team {
    pub(super) fn new(group: &Group<f64>, classes: usize) -> Self {
        let speed = |class| group.skill(class).map_or(f64::NAN, |skill| skill.speed);
        Self {
            speeds: (0..classes).map(speed).collect(),
            slowdowns: (1..=group.concurrency())
                .map(|held| group.slowdown(held))
                .collect(),
            by_load: vec![VecDeque::new(); group.concurrency()],
            listed: 0,
            unmade: group.servers,
            scheduled: group.servers,
            surplus: 0,
            off_duty: Vec::new(),
        }
    }

    pub(super) fn concurrency(&self) -> u32 {
        self.slowdowns.len() as u32
    }

    /// The time that a unit of a class's work takes at an agent who holds so many.
    pub(super) fn stretch(&self, class: u16, held: u32) -> f64 {
        self.slowdowns[held as usize - 1] / self.speeds[usize::from(class)]
    }

    /// How many would take a newcomer.
    pub(super) fn open(&self) -> usize {
        (self.listed + self.unmade as usize).saturating_sub(self.surplus as usize)
    }

    /// Those on duty, and how many of them are surplus.
    pub(super) fn headcount(&self) -> [i64; 2] {
        [self.scheduled + self.surplus, self.surplus].map(i64::from)
    }

    /// The load of the next open agent, and its place in the list of that load.
    fn next_listed(&self) -> Option<(usize, usize)> {
        let mut skipped = self.surplus as usize;
        self.by_load.iter().enumerate().find_map(|(load, agents)| {
            match skipped.checked_sub(agents.len()) {
                Some(rest) => {
                    skipped = rest;
                    None
                }
                None => Some((load, skipped)),
            }
        })
    }

    /// The load of the agent who is next and since when it has had it, so that the least is the idlest.
    pub(super) fn idleness(&self, agents: &[Agent]) -> (usize, u64) {
        match self.next_listed().filter(|_| self.unmade == 0) {
            Some((load, at)) => (load, agents[self.by_load[load][at] as usize].since),
            None => (0, 0),
        }
    }

    /// Takes one who has not been needed yet: if no other is idle, or if such are `preferred`.
    pub(super) fn take_new(&mut self, preferred: bool) -> bool {
        let takes = self.unmade > 0 && (preferred || self.by_load[0].is_empty());
        self.unmade -= u32::from(takes);
        takes
    }

    pub(super) fn take_listed(&mut self) -> Option<u32> {
        let (load, at) = self.next_listed()?;
        self.listed -= 1;
        self.by_load[load].remove(at)
    }

    /// Lists an agent, if it has room.
    pub(super) fn list(&mut self, index: u32, agent: &Agent) {
        if let Some(agents) = self.by_load.get_mut(agent.held as usize) {
            agents.push_back(index);
            self.listed += 1;
        }
    }

    /// Takes an agent who has customers off its list, if it is on one.
    pub(super) fn unlist(&mut self, index: u32, agent: &Agent) {
        if let Some(agents) = self.by_load.get_mut(agent.held as usize)
            && let Some(at) = agents.iter().position(|&other| other == index)
        {
            agents.remove(at);
            self.listed -= 1;
        }
    }

    /// Sends home an agent who is empty and on no list, if there is a surplus.
    pub(super) fn send_home(&mut self, index: u32) -> bool {
        let goes = self.surplus > 0;
        self.surplus -= u32::from(goes);
        self.off_duty.extend(goes.then_some(index));
        goes
    }

    /// Changes how many should be on duty.
    pub(super) fn schedule(&mut self, count: u32, agents: &mut [Agent]) {
        let on_duty = self.scheduled + self.surplus;
        (self.scheduled, self.surplus) = (count, on_duty.saturating_sub(count));
        for _ in on_duty..count {
            match self.off_duty.pop() {
                // As one who is new does, it counts as idle since the start.
                Some(index) => {
                    agents[index as usize].since = 0;
                    self.by_load[0].push_front(index);
                    self.listed += 1;
                }
                None => self.unmade += 1,
            }
        }
        let unneeded = self.unmade.min(self.surplus);
        (self.unmade, self.surplus) = (self.unmade - unneeded, self.surplus - unneeded);
        while self.surplus > 0
            && let Some(index) = self.by_load[0].pop_front()
        {
            self.listed -= 1;
            self.send_home(index);
        }
    }
}
