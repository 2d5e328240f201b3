//! The search for the cheapest servers of several stations.
//!
//! Marginal allocation (Fox, 1966) finds a good choice. Then every cheaper one is ruled out, as far
//! as a set amount of work goes: one by one where they are few, and else many at a time, by showing
//! that the most which their budget could buy at each station is not enough.

use std::cell::Cell;
use std::ops::RangeInclusive;

use fuzzyq_cost::{budget, searching};
use fuzzyq_fuzzy::Level;
use fuzzyq_study::Condition;

use super::judge::{Judge, RunLength};
use crate::Error;
use crate::family::Quantity;
use fuzzyq_roster::bisect;

/// Stands for an infinite cost or shortfall, so that two of them can be subtracted.
const ENDLESS: f64 = 1e100;
/// A cost must be below this share of another to be the cheaper by more than rounding.
pub(super) const CHEAPER: f64 = 1.0 - 1e-12;
/// A condition that a run was too short to show falls short by this much, whatever its margin.
const LEAST_SHORTFALL: f64 = 1e-9;
/// Roughly the solves in a search along one input, and in an integral over α.
const SOLVES_TO_SEARCH: f64 = 30.0;

pub(super) struct Choice {
    /// For each station.
    pub(super) servers: Vec<u32>,
    pub(super) cost: f64,
    pub(super) proof: Proof,
}

/// How far it is shown that no choice is cheaper.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Proof {
    Whole,
    /// It holds if a server more never does harm.
    IfServersHelp,
    /// Some cheaper choice, or this one, was too close to call.
    InDoubt,
    OutOfWork,
}

pub(super) struct Allocator<'j, 'a> {
    judge: &'j Judge<'a>,
    /// For each station.
    ranges: Vec<RangeInclusive<u32>>,
    /// The conditions that more servers should only help.
    helped: Vec<Condition>,
    tries_left: Cell<f64>,
    is_in_doubt: Cell<bool>,
}

impl<'j, 'a> Allocator<'j, 'a> {
    pub(super) fn new(judge: &'j Judge<'a>) -> Self {
        let (family, goal, (level, side)) = (judge.family, judge.goal, judge.goal.deciding_end());
        let range = |staffed: &fuzzyq_study::StaffedStation| {
            family.servers_worth_trying(staffed.station, level, side.opposite(), &goal.target)
        };
        Self {
            judge,
            ranges: goal.stations.iter().map(range).collect(),
            helped: goal
                .target
                .iter()
                .filter(|c| family.servers_should_help(c))
                .cloned()
                .collect(),
            tries_left: Cell::new(0.0),
            is_in_doubt: Cell::new(false),
        }
    }

    /// So many that almost nobody waits.
    pub(super) fn ample(&self) -> Vec<u32> {
        self.ranges.iter().map(|range| *range.end()).collect()
    }

    fn wages(&self, servers: &[u32]) -> f64 {
        (self
            .judge
            .goal
            .stations
            .iter()
            .zip(servers)
            .map(|(station, &n)| station.cost * f64::from(n)))
        .sum()
    }

    fn congestion(&self, servers: &[u32]) -> Result<f64, Error> {
        Ok(self.judge.cost(servers, RunLength::Full)?.0)
    }

    fn cost(&self, servers: &[u32]) -> Result<f64, Error> {
        Ok(self.wages(servers) + self.congestion(servers)?)
    }

    fn meets(&self, servers: &[u32], conditions: &[Condition]) -> Result<bool, Error> {
        let verdict = self.judge.verdict(servers, conditions)?;
        self.tries_left.set(self.tries_left.get() - 1.0);
        self.is_in_doubt
            .set(self.is_in_doubt.get() || !verdict.is_sure);
        Ok(verdict.holds)
    }

    /// The cheapest choice found. It is proven so only if `proves`.
    pub(super) fn choose(&self, proves: bool) -> Result<Option<Choice>, Error> {
        let (ample, target) = (self.ample(), &self.judge.goal.target);
        let floors: Vec<u32> = self.ranges.iter().map(|range| *range.start()).collect();
        if !self.meets(&ample, &self.helped)? {
            return Ok(None);
        }
        let mut fewest = Vec::new();
        for (station, range) in self.ranges.iter().enumerate() {
            let with =
                |servers: u32| [&ample[..station], &[servers], &ample[station + 1..]].concat();
            let least = bisect(*range.start(), range.clone(), |n| {
                self.meets(&with(n), &self.helped)
            })?;
            fewest.push(least.unwrap_or(*range.end()));
        }
        let fewest_are_in_doubt = self.is_in_doubt.get();
        let first = self.descend(self.ascend(fewest.clone())?, &fewest)?;
        let mut best = match self.meets(&first, target)? {
            true => (self.cost(&first)?, first),
            false => (self.wages(&ample), Vec::new()),
        };

        let tries = if proves {
            self.tries_to_prove(&fewest)
        } else {
            0.0
        };
        let has_few_rivals = self.count_cheaper(&floors, best.0, tries) < tries;
        let servers_help = proves && self.proves_servers_help(&floors);
        let is_pruned = servers_help || !has_few_rivals;
        // Pruning starts from each station's fewest, and so shares any doubt of those.
        self.is_in_doubt.set(is_pruned && fewest_are_in_doubt);
        self.tries_left.set(tries);
        let mut servers = if is_pruned { fewest } else { floors };
        let is_whole = self.enumerate(&mut servers, 0, is_pruned, &mut best)?;
        let (cost, servers) = best;
        if servers.is_empty() || cost.is_infinite() || !self.meets(&servers, target)? {
            return Ok(None);
        }
        let proof = match is_whole {
            false => Proof::OutOfWork,
            true if self.is_in_doubt.get() => Proof::InDoubt,
            true if is_pruned && !servers_help => Proof::IfServersHelp,
            true => Proof::Whole,
        };
        Ok(Some(Choice {
            servers,
            cost,
            proof,
        }))
    }

    /// Whether a server more is proven never to break a condition that it should help, nor to raise the
    /// cost of congestion, from these `floors` upwards.
    fn proves_servers_help(&self, floors: &[u32]) -> bool {
        let (goal, family) = (self.judge.goal, self.judge.staffed(floors));
        let keeps_up = |level| !family.may_hold_customers_back(level);
        let cuts = |costs| {
            family.proves_servers_cut(costs)
                && (family.makes_overload_endless(costs) || keeps_up(Level::At(0.0)))
        };
        self.helped
            .iter()
            .all(|condition| family.proves_servers_help(condition))
            && (self.helped.is_empty() || keeps_up(goal.deciding_end().0))
            && goal.costs.is_none_or(cuts)
    }

    fn tries_to_prove(&self, servers: &[u32]) -> f64 {
        let (judge, staffed) = (self.judge, self.judge.staffed(servers));
        let mut each = searching::TRY_FOR_A_STATION * staffed.system().stations.len() as f64;
        let margin = Quantity::Margin(&judge.goal.target);
        each *= 1.0
            + SOLVES_TO_SEARCH * staffed.searched_inputs(margin) as f64
            + SOLVES_TO_SEARCH * f64::from(judge.goal.costs.is_some());
        if judge.simulates(servers) {
            // A search tries both ends of each input, and an expected cost both ends of six cuts.
            let points = 1
                + 2 * staffed.searched_inputs(margin)
                + 12 * usize::from(judge.goal.costs.is_some());
            each += 2.0
                * staffed.seconds_to_simulate(&[margin], judge.effort(RunLength::Rough), points);
        }
        // However dear a try is, each station is worth a few.
        (budget::ALLOCATION_PROOF / each).max(3.0 * servers.len() as f64)
    }

    /// Adds the server that does most for its cost, until the target is met and none pays for itself.
    fn ascend(&self, mut servers: Vec<u32>) -> Result<Vec<u32>, Error> {
        let shortfall = |servers: &[u32]| {
            let mut sum = 0.0;
            for part in self.judge.goal.together(&self.helped) {
                let verdict = self.judge.verdict(servers, part)?;
                // What was never observed falls short without end.
                let margin = verdict.margin.max(-ENDLESS);
                sum += if verdict.holds {
                    0.0
                } else {
                    LEAST_SHORTFALL - margin.min(0.0)
                };
            }
            Ok::<_, Error>(sum)
        };
        loop {
            let is_short = shortfall(&servers)? > 0.0;
            let score = |servers: &[u32]| {
                if is_short {
                    shortfall(servers)
                } else {
                    Ok(self.cost(servers)?.min(ENDLESS))
                }
            };
            let (now, mut best) = (score(&servers)?, None);
            for station in
                (0..servers.len()).filter(|&station| servers[station] < *self.ranges[station].end())
            {
                let mut more = servers.clone();
                more[station] += 1;
                let gain = (now - score(&more)?) / self.judge.goal.stations[station].cost;
                // Where no one server shows a gain, the station with fewest to spare gets it.
                let rank = (
                    gain,
                    -f64::from(servers[station]) / f64::from(*self.ranges[station].end()),
                );
                if (is_short || gain > 0.0 || now >= ENDLESS)
                    && best.as_ref().is_none_or(|(known, _)| rank > *known)
                {
                    best = Some((rank, more));
                }
            }
            match best {
                Some((_, more)) => servers = more,
                None => return Ok(servers),
            }
        }
    }

    /// Takes away any server that is not needed, the dearest first.
    fn descend(&self, mut servers: Vec<u32>, fewest: &[u32]) -> Result<Vec<u32>, Error> {
        let stations = &self.judge.goal.stations;
        let mut order: Vec<usize> = (0..stations.len()).collect();
        order.sort_by(|&a, &b| stations[b].cost.total_cmp(&stations[a].cost));
        for station in order {
            while servers[station] > fewest[station] {
                let mut fewer = servers.clone();
                fewer[station] -= 1;
                if !self.meets(&fewer, &self.helped)?
                    || self.cost(&fewer)? >= self.cost(&servers)?
                {
                    break;
                }
                servers = fewer;
            }
        }
        Ok(servers)
    }

    /// How many choices from these upwards have wages below `budget`, counting no further than `most`.
    fn count_cheaper(&self, floors: &[u32], budget: f64, most: f64) -> f64 {
        fn count(costs: &[(f64, u32)], left: f64, most: f64) -> f64 {
            let Some((&(cost, room), rest)) = costs.split_first() else {
                return 1.0;
            };
            let mut total = 0.0;
            for added in (0..=room)
                .map(|n| f64::from(n) * cost)
                .take_while(|&added| added < left)
            {
                if total < most {
                    total += count(rest, left - added, most - total);
                }
            }
            total
        }
        let stations = self.judge.goal.stations.iter().zip(&self.ranges);
        let costs: Vec<_> = stations
            .map(|(station, range)| (station.cost, range.end() - range.start()))
            .collect();
        count(&costs, budget * CHEAPER - self.wages(floors), most)
    }

    /// Tries every choice cheaper than `best` that keeps the servers before `station` and has no fewer
    /// after it. Says whether the work allowed was enough.
    fn enumerate(
        &self,
        servers: &mut Vec<u32>,
        station: usize,
        is_pruned: bool,
        best: &mut (f64, Vec<u32>),
    ) -> Result<bool, Error> {
        let spare = best.0 * CHEAPER - self.wages(servers);
        if spare <= 0.0 {
            return Ok(true);
        }
        if self.tries_left.get() <= 0.0 {
            return Ok(false);
        }
        if station == servers.len() {
            if self.meets(servers, &self.judge.goal.target)? && self.cost(servers)? < best.0 {
                *best = (self.cost(servers)?, servers.clone());
            }
            return Ok(true);
        }
        let most = |other: usize| match (spare / self.judge.goal.stations[other].cost).ceil() as u32
        {
            affordable if other >= station => {
                (servers[other].saturating_add(affordable - 1)).min(*self.ranges[other].end())
            }
            _ => servers[other],
        };
        let most: Vec<u32> = (0..servers.len()).map(most).collect();
        if is_pruned && (!self.meets(&most, &self.helped)? || self.congestion(&most)? >= spare) {
            return Ok(true);
        }
        let (fewest, mut is_whole) = (servers[station], true);
        for count in fewest..=most[station] {
            servers[station] = count;
            is_whole = is_whole && self.enumerate(servers, station + 1, is_pruned, best)?;
        }
        servers[station] = fewest;
        Ok(is_whole)
    }
}
