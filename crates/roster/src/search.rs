//! What the steps of a search share: the judgements so far, and the work that is left.

use std::collections::hash_map::{Entry, HashMap};

use fuzzyq_cost::{budget, searching};

use crate::cover::MOST_NODES;
use crate::{Demand, Grounds, Judge, Roster, ShiftCatalogue, Uncovered};
/// More servers than any day can keep busy.
const UNLIMITED: u32 = 1 << 30;

pub(crate) struct Search<'a, J> {
    pub(crate) catalogue: &'a ShiftCatalogue,
    pub(crate) demand: &'a Demand,
    /// Ample servers, or as many as the shifts allow.
    pub(crate) most: Vec<u32>,
    /// A server for everyone, or as many as the shifts allow.
    pub(crate) unlimited: Vec<u32>,
    /// How often the judge has learnt of new cases.
    pub(crate) lessons: usize,
    judge: &'a mut J,
    judged: HashMap<Vec<u32>, Vec<f64>>,
    congestion: HashMap<Vec<u32>, f64>,
    confirmed: Option<Vec<u32>>,
    /// What has been spent beside the judge's work, the dearest judgement, and when the step in hand ends.
    spent: f64,
    dearest: f64,
    deadline: f64,
}

pub(crate) fn holds(margins: &[f64]) -> bool {
    margins.iter().all(|&margin| margin >= 0.0)
}

impl<'a, J: Judge> Search<'a, J> {
    pub(crate) fn new(catalogue: &'a ShiftCatalogue, demand: &'a Demand, judge: &'a mut J) -> Self {
        let unlimited = catalogue.most_servers().into_iter();
        Self {
            catalogue,
            demand,
            most: Vec::new(),
            unlimited: unlimited.map(|most| most.min(UNLIMITED)).collect(),
            lessons: 0,
            judge,
            judged: HashMap::new(),
            congestion: HashMap::new(),
            confirmed: None,
            spent: 0.0,
            dearest: 0.0,
            deadline: 0.0,
        }
    }

    pub(crate) fn margins(&mut self, servers: &[u32]) -> Result<Vec<f64>, J::Error> {
        self.spent += searching::TRY_FOR_A_PERIOD * servers.len() as f64;
        if self.demand.is_stranded_by(servers) {
            return Ok(vec![f64::MIN; self.margin_of(servers.len() - 1) + 1]);
        }
        if let Some(known) = self.judged.get(servers) {
            return Ok(known.clone());
        }
        let before = self.judge.seconds_spent();
        // What was never observed is not met.
        let margins = Vec::from_iter(
            self.judge
                .margins(servers)?
                .into_iter()
                .map(|m| m.max(f64::MIN)),
        );
        self.dearest = self.dearest.max(self.judge.seconds_spent() - before);
        self.judged.insert(servers.to_vec(), margins.clone());
        Ok(margins)
    }

    pub(crate) fn margins_of(&mut self, people: &[u32]) -> Result<Vec<f64>, J::Error> {
        self.margins(&self.catalogue.servers(people))
    }

    /// What some people cost, with the congestion that they leave.
    pub(crate) fn total_cost(&mut self, people: &[u32]) -> Result<f64, J::Error> {
        let servers = self.catalogue.servers(people);
        self.spent += searching::TRY_FOR_A_PERIOD * servers.len() as f64;
        if self.demand.is_stranded_by(&servers) {
            return Ok(f64::INFINITY);
        }
        let congestion = match self.congestion.entry(servers) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let before = self.judge.seconds_spent();
                // What was never observed may cost anything.
                let cost = self.judge.congestion(new.key())?.min(f64::INFINITY);
                self.dearest = self.dearest.max(self.judge.seconds_spent() - before);
                *new.insert(cost)
            }
        };
        Ok(self.catalogue.cost(people) + congestion)
    }

    /// Which of the margins speaks for a slot.
    pub(crate) fn margin_of(&self, slot: usize) -> usize {
        match self.demand.is_for_the_day {
            true => 0,
            false => slot % self.catalogue.periods,
        }
    }

    /// What each slot needs by the square-root rule, within its bounds.
    pub(crate) fn needs_with_safety(&self, safety: f64, fewest: &[u32]) -> Vec<u32> {
        let bounds = fewest.iter().zip(&self.most);
        (self.demand.with_safety(safety).zip(bounds))
            .map(|(need, (&fewest, &most))| need.min(most).max(fewest))
            .collect()
    }

    /// Whether some people meet the target in every case.
    pub(crate) fn accepts(&mut self, people: &[u32]) -> Result<bool, J::Error> {
        let servers = self.catalogue.servers(people);
        if !holds(&self.margins(&servers)?) {
            return Ok(false);
        }
        if self.confirmed.as_ref() == Some(&servers) || self.judge.confirms(&servers)? {
            self.confirmed = Some(servers);
            return Ok(true);
        }
        self.judged.clear();
        self.lessons += 1;
        Ok(false)
    }

    pub(crate) fn grounds(&self) -> Option<Grounds> {
        self.judge.grounds()
    }

    /// Whether some servers are shown, exactly, to miss one of the provable conditions in a slot's period; or
    /// over the day, if the target is for that. `is_relaxed` gives the next period a server for everyone.
    pub(crate) fn surely_fails(
        &mut self,
        mut servers: Vec<u32>,
        slot: usize,
        is_relaxed: bool,
    ) -> Result<bool, J::Error> {
        if is_relaxed && let Some(next) = self.catalogue.later(slot, 1, self.demand.repeats) {
            servers[next] = UNLIMITED;
        }
        let place = self.margin_of(slot);
        Ok(self.grounds().is_some()
            && self.judge.provable_margins(&servers)?[place] < 0.0
            && self.grounds().is_some())
    }

    /// A quick cover, for a step of the search.
    pub(crate) fn cover(&mut self, needs: &[u32]) -> Result<Roster, Uncovered> {
        let roster = self.catalogue.cover_within(needs, MOST_NODES / 20);
        self.spent += roster
            .as_ref()
            .map_or(searching::FAILED_COVER, |roster| roster.seconds);
        roster
    }

    pub(crate) fn has_time(&self) -> bool {
        self.spent + self.judge.seconds_spent() < self.deadline
    }

    /// Starts a step that may be cut short, with this share of the work allowed for such steps.
    pub(crate) fn allow(&mut self, share: f64) {
        let allowed =
            share * budget::ROSTER_PROOF.max(budget::ROSTER_PROOF_JUDGEMENTS * self.dearest);
        self.deadline = self.spent + self.judge.seconds_spent() + allowed;
    }

    /// The slots whose servers bear on a period, the nearest first.
    pub(crate) fn around(&self, period: usize) -> Vec<usize> {
        let (catalogue, (before, after)) = (self.catalogue, self.demand.reach);
        let mut steps: Vec<isize> = (-(before as isize)..=after as isize).collect();
        steps.sort_by_key(|step| step.abs());
        let mut slots = Vec::new();
        for step in steps {
            for first in (period..catalogue.slots()).step_by(catalogue.periods) {
                let slot = catalogue.later(first, step, self.demand.repeats);
                slots.extend(slot.filter(|slot| !slots.contains(slot)));
            }
        }
        slots
    }
}
