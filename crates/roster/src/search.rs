//! The search for the cheapest roster that a judge accepts.
//!
//! It first bounds what each period needs, then finds a good roster, and then spends a set amount of
//! work on proving that none is cheaper. The proof takes it that a server more never does harm.

use std::collections::HashMap;

use crate::cover::MOST_NODES;
use crate::{Menu, Roster, Uncovered, bounds, branch, by_day, by_period};

/// The work of improving and proving a roster is this many seconds, or so many judgements if more.
const SECONDS_TO_PROVE: f64 = 1.5;
const JUDGEMENTS_TO_PROVE: f64 = 8.0;

/// Tells how a day goes with some servers in each period.
pub trait Judge {
    /// Why it could not tell.
    type Error;

    /// By how much each period meets the target, negative where it fails; or one such number, if the
    /// target is for the day as a whole.
    ///
    /// # Errors
    /// When it cannot tell.
    fn margins(&mut self, servers: &[u32]) -> Result<Vec<f64>, Self::Error>;

    /// Roughly how long a judgement takes, by a count of operations.
    fn seconds(&self) -> f64;
}

/// What is known of a day beforehand. Each list has an item for each period.
pub struct Demand {
    /// Roughly the servers that would be kept busy.
    pub loads: Vec<f64>,
    /// The fewest allowed.
    pub fewest: Vec<u32>,
    /// So many that almost nobody waits.
    pub ample: Vec<u32>,
    /// How many periods before one, and after it, bear on it.
    pub reach: (usize, usize),
    /// Whether the last period leads to the first.
    pub repeats: bool,
    /// Whether the target is for the day as a whole.
    pub is_for_the_day: bool,
}

/// A roster that meets the target.
pub struct Found {
    /// For each shift.
    pub people: Vec<u32>,
    /// Of them all.
    pub cost: f64,
    /// No roster that meets the target costs less.
    pub bound: f64,
    /// For each period, the fewest servers with which it could be met, however many the others had.
    pub fewest: Vec<u32>,
}

/// Why there is no roster.
#[derive(Debug, PartialEq)]
pub enum Failure {
    /// The target fails, in this period if it is for each, even with these servers: ample ones, or
    /// all that the shifts allow.
    OutOfReach(Option<usize>, Vec<u32>),
    /// The shifts cannot give each period the fewest servers that it needs, which are these.
    Uncovered(Uncovered, Vec<u32>),
    /// The search ended with no roster, and with no proof that there is none. This period, if the
    /// target is for each, was the last to fail.
    NotFound(Option<usize>),
}

/// What the steps of a search share.
pub(crate) struct Search<'a, J> {
    pub(crate) menu: &'a Menu,
    pub(crate) demand: &'a Demand,
    /// Ample servers, or as many as the shifts allow.
    pub(crate) most: Vec<u32>,
    judge: &'a mut J,
    judged: HashMap<Vec<u32>, Vec<f64>>,
    seconds_left: f64,
}

pub(crate) fn holds(margins: &[f64]) -> bool {
    margins.iter().all(|&margin| margin >= 0.0)
}

impl<J: Judge> Search<'_, J> {
    pub(crate) fn margins(&mut self, servers: &[u32]) -> Result<Vec<f64>, J::Error> {
        if let Some(known) = self.judged.get(servers) {
            return Ok(known.clone());
        }
        // What was never observed is not met.
        let margins = self
            .judge
            .margins(servers)?
            .into_iter()
            .map(|m| m.max(f64::MIN));
        self.seconds_left -= self.judge.seconds();
        Ok(self
            .judged
            .entry(servers.to_vec())
            .or_insert(margins.collect())
            .clone())
    }

    pub(crate) fn margins_of(&mut self, people: &[u32]) -> Result<Vec<f64>, J::Error> {
        self.margins(&self.menu.servers(people))
    }

    /// A quick cover, for a step of the search.
    pub(crate) fn cover(&mut self, needs: &[u32]) -> Result<Roster, Uncovered> {
        let roster = self.menu.cover_within(needs, MOST_NODES / 20);
        self.seconds_left -= roster.as_ref().map_or(1e-3, |roster| roster.seconds);
        roster
    }

    pub(crate) fn has_time(&self) -> bool {
        self.seconds_left > 0.0
    }

    /// Starts a step that may be cut short, with this share of the work allowed for such steps.
    pub(crate) fn allow(&mut self, share: f64) {
        self.seconds_left =
            share * SECONDS_TO_PROVE.max(JUDGEMENTS_TO_PROVE * self.judge.seconds());
    }

    /// The periods whose servers bear on one, the nearest first.
    pub(crate) fn around(&self, period: usize) -> Vec<usize> {
        let (count, (before, after)) = (self.menu.periods as isize, self.demand.reach);
        let mut steps: Vec<isize> = (-(before as isize)..=after as isize).collect();
        steps.sort_by_key(|step| step.abs());
        let mut periods = Vec::new();
        for other in steps.into_iter().map(|step| period as isize + step) {
            let own = other.rem_euclid(count) as usize;
            if (self.demand.repeats || (0..count).contains(&other)) && !periods.contains(&own) {
                periods.push(own);
            }
        }
        periods
    }
}

/// The cheapest roster found.
///
/// # Errors
/// The judge's.
pub fn cheapest<J: Judge>(
    menu: &Menu,
    demand: &Demand,
    judge: &mut J,
) -> Result<Result<Found, Failure>, J::Error> {
    let allowed = menu.most_servers();
    let mut search = Search {
        menu,
        demand,
        most: Vec::new(),
        judge,
        judged: HashMap::new(),
        seconds_left: 0.0,
    };
    let period_of = |index: usize| (!demand.is_for_the_day).then_some(index);
    // A strict target may need more than what is usually ample.
    for times in [1, 2, 4] {
        search.most = (demand
            .ample
            .iter()
            .zip(&allowed)
            .map(|(ample, &allowed)| allowed.min(ample * times)))
        .collect();
        match search
            .margins(&search.most.clone())?
            .iter()
            .position(|&margin| margin < 0.0)
        {
            None => break,
            Some(index) if times == 4 => {
                return Ok(Err(Failure::OutOfReach(period_of(index), search.most)));
            }
            Some(_) => {}
        }
    }
    let fewest = bounds::fewest(&mut search)?;
    let least = match menu.cover(&fewest) {
        Ok(roster) => roster,
        Err(reason) => return Ok(Err(Failure::Uncovered(reason, fewest))),
    };
    let first = match demand.is_for_the_day {
        true => by_day::roster(&mut search, &fewest)?,
        false => by_period::roster(&mut search, &fewest, least.clone())?,
    };
    let (people, bound) =
        branch::improve(&mut search, &fewest, least, first.as_ref().ok().cloned())?;
    Ok(match (people, first) {
        (Some(people), _) => Ok(Found {
            cost: menu.cost(&people),
            bound: bound.min(menu.cost(&people)),
            people,
            fewest,
        }),
        (None, first) => Err(Failure::NotFound(first.err().and_then(period_of))),
    })
}
