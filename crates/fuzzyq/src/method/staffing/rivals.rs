//! Rules out the steady mixes that are cheaper than the best one found. Each that clears the floors is tried,
//! from the cheapest upwards, so nothing rests on the direction in which a server moves a measure.

use fuzzyq_convergence::Estimate;
use fuzzyq_cost::searching;
use fuzzyq_roster::Judge as _;

use super::allocation::{CHEAPER, Proof};
use super::judge::{CLEAR, ROUGHLY_CLEAR, RunLength};
use super::screen::Screen;
use crate::Error;
use crate::family::Floor;

/// The most mixes that are listed, and the most steps that listing them may take.
const MOST_LISTED: usize = 50_000;
const MOST_STEPS: usize = 1_000_000;
/// Where there are more, the range of their wages is halved up to so many times.
const HALVINGS: usize = 12;

/// With more rivals than this a proof is out of reach, and raising the bound gets only a share of the work.
const MOST_FOR_A_PROOF: usize = 3000;
const SHARE_FOR_A_BOUND: f64 = 0.25;

/// The best mix known, and what is known of the others.
pub(super) struct Standing {
    /// Empty while none is known to meet the target.
    pub(super) servers: Vec<u32>,
    /// That of its servers and its congestion.
    pub(super) cost: Estimate,
    /// No mix that meets the target costs less.
    pub(super) bound: f64,
    pub(super) proof: Proof,
    /// Whether some mix was ruled out, or this one passed, by simulation.
    pub(super) is_simulated: bool,
}

pub(super) struct Rivals<'s, 'j, 'a> {
    screen: &'s mut Screen<'j, 'a>,
    /// For each pool, the cost of a server; infinite if it may have none.
    prices: Vec<f64>,
    fewest: &'s [u32],
    best: Standing,
}

fn wages(prices: &[f64], servers: &[u32]) -> f64 {
    let staffed = prices.iter().zip(servers).filter(|(_, count)| **count > 0);
    staffed
        .map(|(price, &count)| price * f64::from(count))
        .sum()
}

impl<'s, 'j, 'a> Rivals<'s, 'j, 'a> {
    /// The mixes in which only the `allowed` pools have servers.
    pub(super) fn new(screen: &'s mut Screen<'j, 'a>, allowed: &[bool], fewest: &'s [u32]) -> Self {
        let pools = screen.judge.goal.stations.iter().zip(allowed);
        Self {
            prices: (pools
                .map(|(pool, &is_allowed)| if is_allowed { pool.cost } else { f64::INFINITY }))
            .collect(),
            screen,
            fewest,
            best: Standing {
                servers: Vec::new(),
                cost: Estimate {
                    value: f64::INFINITY,
                    half_width: 0.0,
                },
                bound: f64::INFINITY,
                proof: Proof::Whole,
                is_simulated: false,
            },
        }
    }

    /// Takes the best of some `found` mixes, and spends so many seconds on the rest. While none is known to
    /// meet the target, it goes no further than the wages of `ample` servers.
    pub(super) fn settle(
        mut self,
        found: &[Vec<u32>],
        ample: &[u32],
        seconds: f64,
    ) -> Result<Standing, Error> {
        for mix in found {
            self.challenge(mix)?;
        }
        let mut deadline = self.screen.seconds_spent() + seconds;
        // Those that the search left in doubt are the likeliest to be better, and a long list never reaches them.
        let mut near = self.screen.undecided();
        near.sort_by(|a, b| wages(&self.prices, b).total_cmp(&wages(&self.prices, a)));
        for mix in &near {
            if self.screen.seconds_spent() < deadline - seconds / 2.0
                && self.screen.judge.goal.costs.is_none()
            {
                self.challenge(mix)?;
            }
        }

        let allowed = (self.prices.iter().zip(ample))
            .map(|(price, &count)| count * u32::from(price.is_finite()));
        let most = match self.best.servers.is_empty() {
            true => wages(&self.prices, &Vec::from_iter(allowed)),
            false => self.best.cost.value,
        };
        let (mixes, mut reached) = self.list(most);
        if reached < most || mixes.len() > MOST_FOR_A_PROOF {
            deadline -= seconds * (1.0 - SHARE_FOR_A_BOUND);
        }
        for mix in &mixes {
            let wages = wages(&self.prices, mix);
            deadline -= searching::TRY_FOR_A_STATION * mix.len() as f64;
            if wages >= self.best.cost.value * CHEAPER || self.screen.seconds_spent() >= deadline {
                reached = wages;
                break;
            }
            self.challenge(mix)?;
        }

        let mut best = self.best;
        let cost = best.cost.value;
        if !best.servers.is_empty() {
            let verdict = self.screen.confirm(&best.servers)?;
            best.is_simulated |= !verdict.is_exact || best.cost.half_width > 0.0;
            if !verdict.is_sure || best.bound < cost * CHEAPER {
                best.proof = Proof::InDoubt;
            }
        }
        if reached < cost * CHEAPER {
            (best.proof, best.bound) = (Proof::OutOfWork, best.bound.min(reached));
        }
        best.bound = best.bound.min(cost);
        Ok(best)
    }

    /// Makes a mix the best, or rules it out, or lowers the bound to what it may cost.
    fn challenge(&mut self, mix: &[u32]) -> Result<(), Error> {
        let (judge, best, wages) = (self.screen.judge, &mut self.best, wages(&self.prices, mix));
        if wages >= best.cost.value * CHEAPER || mix == best.servers {
            return Ok(());
        }
        let look = self.screen.look(mix)?;
        if look.is_ruled_out {
            best.is_simulated |= !look.is_exact;
            return Ok(());
        }
        let total = |length| {
            let Estimate { value, half_width } = judge.cost_estimate(mix, length)?.0;
            Ok::<_, Error>(Estimate {
                value: wages + value,
                half_width,
            })
        };
        let least = |cost: Estimate, clear: f64| match cost.value {
            f64::INFINITY => cost.value,
            value => (value - clear * cost.half_width.hypot(best.cost.half_width)).max(wages),
        };
        let rough = total(RunLength::Rough)?;
        if least(rough, ROUGHLY_CLEAR) >= best.cost.value * CHEAPER {
            best.is_simulated |= rough.half_width > 0.0;
            return Ok(());
        }
        let cost = total(RunLength::Full)?;
        let (least, verdict) = (least(cost, CLEAR), self.screen.confirm(mix)?);
        best.is_simulated |= !verdict.is_exact;
        if verdict.holds && cost.value < best.cost.value * CHEAPER {
            // The mix that it displaces may be dearer only by noise.
            let noise = CLEAR * cost.half_width.hypot(best.cost.half_width);
            best.bound = best.bound.min(best.cost.value - noise);
            (best.servers, best.cost) = (mix.to_vec(), cost);
        } else if verdict.holds || !verdict.is_sure {
            best.bound = best.bound.min(least);
        }
        Ok(())
    }

    /// By rising wages, every mix that clears the floors and costs less than some ceiling, and that ceiling.
    /// It is `most` unless those are too many.
    fn list(&self, most: f64) -> (Vec<Vec<u32>>, f64) {
        let listing = |ceiling| Listing {
            prices: &self.prices,
            floors: &self.screen.floors,
            fewest: self.fewest,
            ceiling,
            steps: 0,
            mixes: Vec::new(),
        };
        let (least, mut ceiling) = (listing(most).least_wages(&[]), most);
        for _ in (0..HALVINGS).take_while(|_| least < most) {
            let mut listing = listing(ceiling * CHEAPER);
            if listing.extend(&mut Vec::new()).is_some() {
                (listing.mixes)
                    .sort_by(|a, b| wages(&self.prices, a).total_cmp(&wages(&self.prices, b)));
                return (listing.mixes, ceiling);
            }
            ceiling = least.midpoint(ceiling);
        }
        (Vec::new(), least)
    }
}

struct Listing<'a> {
    prices: &'a [f64],
    floors: &'a [Floor],
    fewest: &'a [u32],
    ceiling: f64,
    steps: usize,
    mixes: Vec<Vec<u32>>,
}

impl Listing<'_> {
    /// No mix that begins with these servers and clears the floors has lower wages.
    fn least_wages(&self, first: &[u32]) -> f64 {
        let rest = first.len()..self.prices.len();
        let to_clear = |floor: &Floor| match floor.lack(first) {
            0.0 => 0.0,
            lack => {
                let rates = rest
                    .clone()
                    .map(|pool| self.prices[pool] / floor.weights[pool]);
                lack * rates.fold(f64::INFINITY, f64::min)
            }
        };
        let of_fewest = wages(&self.prices[rest.clone()], &self.fewest[rest.clone()]);
        wages(self.prices, first) + self.floors.iter().map(to_clear).fold(of_fewest, f64::max)
    }

    /// Lists the mixes that begin with these servers. Nothing, if they are too many.
    fn extend(&mut self, first: &mut Vec<u32>) -> Option<()> {
        self.steps += 1 + self.floors.len() / 8;
        if self.steps > MOST_STEPS || self.mixes.len() > MOST_LISTED {
            return None;
        }
        let pool = first.len();
        if self.least_wages(first) >= self.ceiling {
            return Some(());
        }
        if pool == self.prices.len() {
            self.mixes.push(first.clone());
            return Some(());
        }
        first.push(self.fewest[pool]);
        while wages(self.prices, first) < self.ceiling {
            self.extend(first)?;
            first[pool] += 1;
        }
        first.pop();
        Some(())
    }
}
