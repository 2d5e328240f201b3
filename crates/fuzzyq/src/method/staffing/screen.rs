//! The judge as a search for a steady mix of groups sees it.
//!
//! A mix is first held against the floors, and then tried at a few points, on draws that all mixes share. One
//! that passes has the whole box searched, and then again on fresh draws. Any point that breaks it joins the few.

use std::collections::HashMap;

use fuzzyq_fuzzy::{Level, Side};
use fuzzyq_roster::{Demand, Grounds};
use fuzzyq_study::Simulation;

use super::judge::{Judge, ROUGHLY_CLEAR, RunLength, Verdict};
use crate::Error;
use crate::family::{Family, Floor, Quantity};

/// A first run is this many times shorter than a rough one. Most mixes are far from the target.
const GLANCE: u64 = 8;
/// The margin of a mix that cannot keep up. Below a floor it is lower, by what is lacking.
const HOPELESS: f64 = -1e3;

/// How a mix fares at the known points.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub(super) margin: f64,
    /// Whether it is shown to miss the target.
    pub(super) is_ruled_out: bool,
    pub(super) is_exact: bool,
}

pub(super) struct Screen<'j, 'a> {
    pub(super) judge: &'j Judge<'a>,
    fresh: Judge<'a>,
    pub(super) floors: Vec<Floor>,
    /// Each with the family of its one member.
    points: Vec<(Vec<f64>, Family)>,
    /// Whether a miss at one point is a miss. It is not, for a target that need hold only somewhere.
    points_decide: bool,
    looks: HashMap<Vec<u32>, Look>,
    /// Those that passed at the points, and were not confirmed.
    rejected: HashMap<Vec<u32>, Look>,
    seconds: f64,
}

impl<'j, 'a> Screen<'j, 'a> {
    pub(super) fn new(judge: &'j Judge<'a>, demand: &Demand) -> Result<Self, Error> {
        let (goal, (level, side)) = (judge.goal, judge.goal.deciding_end());
        let mut screen = Self {
            judge,
            fresh: judge.on_fresh_draws(1),
            floors: Vec::new(),
            points: Vec::new(),
            points_decide: side == Side::Lower || judge.family.inputs().is_empty(),
            looks: HashMap::new(),
            rejected: HashMap::new(),
            seconds: 0.0,
        };
        for pools in demand.skills.iter().flat_map(|skills| &skills.must_attend) {
            let weights = (0..goal.stations.len()).map(|pool| f64::from(pools.contains(&pool)));
            screen.floors.push(Floor {
                weights: weights.collect(),
                least: 1.0,
            });
        }
        let margin = Quantity::Margin(&goal.target);
        screen.learn(judge.staffed(&demand.ample).likely_end(margin, level, side))?;
        Ok(screen)
    }

    fn learn(&mut self, point: Vec<f64>) -> Result<(), Error> {
        if self.points.iter().all(|known| known.0 != point) {
            let member = (self.judge.family).fixing(point.iter().copied().enumerate())?;
            if self.points_decide {
                self.floors.extend(member.floors(self.judge.goal));
            }
            self.points.push((point, member));
            self.looks.retain(|_, look| look.is_ruled_out);
        }
        Ok(())
    }

    pub(super) fn look(&mut self, servers: &[u32]) -> Result<Look, Error> {
        if let Some(&known) = self.rejected.get(servers).or(self.looks.get(servers)) {
            return Ok(known);
        }
        let (level, side) = self.judge.goal.deciding_end();
        let lack: f64 = (self
            .floors
            .iter()
            .map(|floor| floor.lack(servers) / floor.least))
        .sum();
        let look = if lack > 0.0
            || (self.judge.staffed(servers)).is_overloaded_at(level, side.opposite())
        {
            Look {
                margin: HOPELESS * (1.0 + lack),
                is_ruled_out: true,
                is_exact: true,
            }
        } else {
            let rough = self.judge.effort(RunLength::Rough);
            let glance = Simulation {
                customers: rough.customers.div_ceil(GLANCE),
                ..rough
            };
            match self.at_the_points(servers, glance)? {
                look if look.is_ruled_out || look.is_exact => look,
                _ => self.at_the_points(servers, rough)?,
            }
        };
        self.looks.insert(servers.to_vec(), look);
        Ok(look)
    }

    fn at_the_points(&mut self, servers: &[u32], effort: Simulation) -> Result<Look, Error> {
        let (judge, goal) = (self.judge, self.judge.goal);
        let margins = Vec::from_iter(goal.target.chunks(1).map(Quantity::Margin));
        let ends = Vec::from_iter(
            margins
                .iter()
                .map(|&margin| (margin, Level::At(1.0), Side::Lower)),
        );
        let mut look = Look {
            margin: f64::INFINITY,
            is_ruled_out: false,
            is_exact: true,
        };
        // The latest point broke a mix that passed all the others, so it is the likeliest to break this.
        for (_, member) in self.points.iter().rev().filter(|_| !ends.is_empty()) {
            let staffed = member.with_servers(goal, servers);
            let mut finder = judge.finder(&staffed, &margins, effort);
            for (estimate, _) in finder.ends(&ends)? {
                // What was never observed is not met.
                look.margin = look.margin.min(estimate.value.max(HOPELESS));
                look.is_exact &= estimate.half_width == 0.0;
                look.is_ruled_out |=
                    self.points_decide && estimate.value < -ROUGHLY_CLEAR * estimate.half_width;
            }
            self.seconds += finder.seconds_spent();
            if look.is_ruled_out {
                break;
            }
        }
        Ok(look)
    }

    /// The verdict over the whole box. One that holds by simulation is that of fresh draws.
    pub(super) fn confirm(&mut self, servers: &[u32]) -> Result<Verdict, Error> {
        let target = &self.judge.goal.target;
        let mut verdict = self.judge.verdict(servers, target)?;
        if verdict.holds && !verdict.is_exact {
            verdict = self.fresh.verdict(servers, target)?;
        }
        if !verdict.holds {
            // A search for the best point that did not finish shows nothing to fail.
            verdict.is_sure &= self.points_decide || verdict.warnings.is_empty();
            // What was never observed is not met.
            let margin = verdict.margin.max(HOPELESS);
            let look = Look {
                margin: margin.min(-f64::EPSILON),
                is_ruled_out: verdict.is_sure,
                is_exact: verdict.is_exact,
            };
            self.rejected.insert(servers.to_vec(), look);
            if self.points_decide && verdict.is_sure {
                self.learn(verdict.point.clone())?;
            }
        }
        Ok(verdict)
    }

    /// The mixes that were tried, and neither ruled out nor rejected.
    pub(super) fn undecided(&self) -> Vec<Vec<u32>> {
        let open = (self.looks.iter())
            .filter(|(mix, look)| !look.is_ruled_out && !self.rejected.contains_key(*mix));
        let mut mixes = Vec::from_iter(open.map(|(mix, _)| mix.clone()));
        mixes.sort_unstable();
        mixes
    }
}

impl fuzzyq_roster::Judge for Screen<'_, '_> {
    type Error = Error;

    fn margins(&mut self, servers: &[u32]) -> Result<Vec<f64>, Error> {
        Ok(vec![self.look(servers)?.margin])
    }

    fn provable_margins(&mut self, _: &[u32]) -> Result<Vec<f64>, Error> {
        Ok(vec![f64::INFINITY])
    }

    fn confirms(&mut self, servers: &[u32]) -> Result<bool, Error> {
        Ok(self.confirm(servers)?.holds)
    }

    fn congestion(&mut self, servers: &[u32]) -> Result<f64, Error> {
        match self.look(servers)?.is_ruled_out {
            true => Ok(f64::INFINITY),
            false => Ok(self.judge.cost(servers, RunLength::Rough)?.0),
        }
    }

    /// A server more in one group can harm another's classes, so no direction is proven.
    fn grounds(&self) -> Option<Grounds> {
        None
    }

    fn seconds_spent(&self) -> f64 {
        self.seconds + self.judge.seconds_spent() + self.fresh.seconds_spent()
    }
}
