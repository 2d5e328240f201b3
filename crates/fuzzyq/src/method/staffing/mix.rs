//! The cheapest mix of groups in a steady state. It is sought as the roster of a day of one period, and then
//! its rivals are ruled out.

use fuzzyq_cost::budget;
use fuzzyq_roster::{Demand, ShiftCatalogue, cheapest};

use super::allocation::{Choice, Proof};
use super::judge::{Judge, RunLength};
use super::outcome::Outcome;
use super::rivals::{Rivals, Standing};
use super::screen::Screen;
use super::{specialists, stations};
use crate::Error;
use crate::method::findings::Findings;
use crate::results::{Specialists, rounded};

/// The answers that are only shown for comparison get this share of the work of a proof.
const SHARE_FOR_COMPARISON: f64 = 0.25;

/// What a search ends with.
struct Mixes {
    demand: Demand,
    best: Standing,
    /// The best with specialists alone, if that is another question.
    specialists: Option<Standing>,
    warnings: Vec<String>,
}

/// Spends so many seconds on ruling out cheaper mixes.
fn search(judge: &Judge, seconds: f64) -> Result<Mixes, Error> {
    let (goal, (level, side)) = (judge.goal, judge.goal.deciding_end());
    let demand = (judge.family.steady_demand(goal, level, side.opposite()))
        .ok_or_else(|| Error::input("there is no queue to staff"))?;
    let prices = Vec::from_iter(goal.stations.iter().map(|pool| pool.cost));
    let catalogue = ShiftCatalogue::of_slots(&prices, 1, 0.0);
    let mut screen = Screen::new(judge, &demand)?;

    let (mut found, mut specialists) = (Vec::new(), None);
    let pools = specialists::pools(&catalogue, &demand);
    if let Some(pools) = &pools {
        let first = specialists::cheapest_in(pools, &catalogue, &demand, &mut screen)?;
        let first = Vec::from_iter(first.map(|found| found.people));
        let rivals = Rivals::new(&mut screen, pools, &demand.fewest);
        let best = rivals.settle(&first, &demand.ample, seconds * SHARE_FOR_COMPARISON)?;
        found.extend((!best.servers.is_empty()).then(|| best.servers.clone()));
        specialists = Some(best);
    }
    found.extend(cheapest(&catalogue, &demand, &mut screen)?.map(|found| found.people));
    let rivals = Rivals::new(&mut screen, &vec![true; prices.len()], &demand.fewest);
    let best = rivals.settle(&found, &demand.ample, seconds)?;
    if let (Some(alone), Some(pools)) = (&mut specialists, &pools)
        && specialists::are_all(pools, &catalogue, &best.servers)
    {
        alone.cost = best.cost;
        if best.proof == Proof::Whole {
            alone.proof = Proof::Whole;
        }
    }
    let mut warnings = Vec::new();
    if !best.servers.is_empty() {
        let verdict = screen.confirm(&best.servers)?;
        warnings.extend(verdict.warnings);
        warnings.extend(judge.cost(&best.servers, RunLength::Full)?.1);
        warnings.extend((!verdict.is_sure).then(|| {
            "On fresh draws this mix meets the target by less than the simulation's noise, and may just miss it; raise `customers` under [simulation].".to_owned()
        }));
    }
    Ok(Mixes {
        demand,
        best,
        specialists,
        warnings,
    })
}

pub(super) fn decide(judge: &Judge, findings: &mut Findings) -> Result<Outcome, Error> {
    let Mixes {
        demand,
        best,
        specialists,
        warnings,
    } = search(judge, budget::MIX_PROOF)?;
    let mut allocation = stations::blank(judge);
    allocation.lower_bound = Some(rounded(best.bound));
    if best.servers.is_empty() {
        findings.allocations.push(allocation);
        return stations::why_none(judge, &demand.ample).map(Err);
    }
    findings.warn_of_all(warnings);
    allocation.simulated = best.is_simulated;
    allocation.specialists = specialists.map(|alone| Specialists {
        cost: rounded(alone.cost.value),
        saving: rounded(alone.cost.value - best.cost.value),
        proven: alone.proof == Proof::Whole,
    });
    let single_rate = match judge.family.inputs() {
        [] => best.servers.clone(),
        _ => {
            (judge
                .at_single_rates(|judge| search(judge, budget::MIX_PROOF * SHARE_FOR_COMPARISON))?)
            .best
            .servers
        }
    };
    let choice = Choice {
        servers: best.servers,
        cost: rounded(best.cost.value),
        proof: best.proof,
    };
    let single_rate = Some(single_rate).filter(|servers| !servers.is_empty());
    stations::record(judge, allocation, choice, single_rate, findings).map(Ok)
}
