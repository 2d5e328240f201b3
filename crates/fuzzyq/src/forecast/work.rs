//! Roughly how long some studies take on one core: the evaluations that each method makes, times
//! the cost of one. A solve is timed, since its cost varies a millionfold with the model.

use std::time::{Duration, Instant};

use fuzzyq_cost::{budget, searching};
use fuzzyq_fuzzy::{Level, Side, Trend, breakpoints};
use fuzzyq_sampling::Scheme;
use fuzzyq_study::{Sampling, Simulation, StaffedStation, Staffing, Study};

use crate::Error;
use crate::family::{Family, Quantity, Solver};
use crate::method::{EXACT_ROWS, SIMULATED_ROWS, simulated_points_and_customers};
use crate::workers::Workers;

/// The cases of a sweep that stand for the rest.
const SAMPLED_CASES: usize = 12;
/// The numbers of servers that a search tries.
const TRIES: f64 = 5.0;
/// The rosters that a search tries for each station. All the periods are bounded and raised at once.
const ROSTER_TRIES: f64 = 45.0;

pub(crate) fn seconds(studies: &[Study]) -> Result<f64, Error> {
    // Multiples of the golden ratio spread evenly over every axis of a sweep.
    let count = studies.len().min(SAMPLED_CASES);
    let index = |k: usize| match studies.len() {
        all if all == count => k,
        all => (((k + 1) as f64 * 0.618_033_988_749_895).fract() * all as f64) as usize,
    };
    let sampled = (0..count).map(|k| of_study(&studies[index(k)]));
    Ok(sampled.sum::<Result<f64, _>>()? * studies.len() as f64 / count as f64)
}

fn of_study(study: &Study) -> Result<f64, Error> {
    let mut family = Family::new(&study.system)?;
    let mut seconds = searching::CASE;
    if let Some(goal) = &study.staffing {
        let staffed = family.with_servers(goal, &likely_servers(study, goal, &family));
        let stations = goal.stations.len() as f64;
        seconds += match &study.rostering {
            // The search for a mix goes on until its budget ends, unless the centre is small.
            _ if goal.sizes_groups() => {
                (ROSTER_TRIES * stations * of_one_try(study, goal, &staffed))
                    .min(budget::MIX_PROOF + 3.0 * budget::MIX_TIMES * budget::ROSTER_PROOF)
            }
            Some(rostering) => {
                ROSTER_TRIES * stations * of_one_try(study, goal, &staffed)
                    + searching::COVERS_FOR_A_PERIOD * rostering.catalogue.slots() as f64
                    + goal.costs.map_or(0.0, |_| {
                        budget::PRICED_ROSTER_TIMES * budget::ROSTER_PROOF / 2.0
                    })
            }
            None if study.system.stations.is_empty() => of_staffing(study, goal, &staffed),
            // Each station is bounded by a bisection, and then all are tried for each server added.
            None => {
                (8.0 * stations + 2.0 * stations * stations) * of_one_try(study, goal, &staffed)
            }
        };
        if goal.sets_servers {
            family = staffed;
        }
    }
    let all: Vec<Quantity> = study.questions.iter().map(Quantity::from).collect();
    let (solved, simulated): (Vec<Quantity>, Vec<Quantity>) = all
        .iter()
        .partition(|&&quantity| family.is_solvable(quantity));
    let (effort, cuts) = (study.effort(), (all.len() * study.levels) as f64);
    if study.exact {
        let costly = simulated
            .iter()
            .copied()
            .filter(|&q| family.has_exact_method(q));
        let by_chain = of_exact(&family, &costly.collect::<Vec<_>>(), study.levels);
        // Beside another method it gives up, and mostly before it begins.
        let is_optional = study.simulation.is_some() || study.staffing.is_some();
        seconds += if is_optional && by_chain > budget::EXACT_ON_REQUEST {
            0.0
        } else {
            by_chain
        };
        seconds += of_exact(&family, &solved, study.levels) + cuts * searching::CUT;
    }
    if study.ranking.is_some() {
        seconds += of_simulation(
            &family.only(|input| input.likeliest())?,
            &simulated,
            effort,
            2,
        );
    }
    if let Some(settings) = &study.sampling {
        seconds += of_sampling(settings, &family, &solved, &simulated);
    }
    if study.simulation.is_some() {
        seconds +=
            of_simulation(&family, &all, effort, study.levels) + cuts * searching::SIMULATED_CUT;
    }
    if study.sensitivity {
        let once = of_exact(&family, &solved, 0) + of_simulation(&family, &simulated, effort, 2);
        seconds += once * (1.0 + 0.8 * family.inputs().len() as f64);
    }
    Ok(seconds)
}

/// The seconds that one point takes to solve. A point that fails will fail again when it is run.
fn time_to_solve(family: &Family, quantities: &[Quantity]) -> f64 {
    const LONG_ENOUGH: Duration = Duration::from_micros(30);
    const SOLVES: f64 = 100.0;
    const PROBE: f64 = 0.2;

    let Some(&first) = quantities.first() else {
        return 0.0;
    };
    let mut solver = Solver::new(family, quantities, Workers::here());
    if !quantities
        .iter()
        .all(|&quantity| family.is_solvable(quantity))
    {
        // One solve may be too long to time. The most congested takes about three times the average.
        return solver.cost(SOLVES, PROBE).unwrap_or(3.0 * PROBE) / SOLVES / 3.0;
    }
    let points =
        [Side::Lower, Side::Upper].map(|side| family.extreme_load(first, Level::At(0.5), side));
    let (start, mut values, mut least) =
        (Instant::now(), vec![0.0; quantities.len()], f64::INFINITY);
    // The first round finds cold caches, and any may be interrupted.
    for round in 0..4 {
        let round_start = Instant::now();
        points
            .iter()
            .for_each(|point| _ = solver.values(point, &mut values));
        least = least.min(round_start.elapsed().as_secs_f64() / 2.0);
        if start.elapsed() > LONG_ENOUGH * if round == 0 { 100 } else { 1 } {
            break;
        }
    }
    least
}

/// The evaluations of a full search of one cut: a lattice, and descents from it.
fn search_size(inputs: i32) -> f64 {
    match inputs {
        0 => 1.0,
        1 => 70.0,
        _ => 3f64.powi(inputs).min(20_000.0) + 100.0 * f64::from(inputs * inputs),
    }
}

/// How many different corners the ends of some cuts lie at.
fn corners(family: &Family, quantities: &[Quantity]) -> usize {
    let mut corners: Vec<Vec<Trend>> = Vec::new();
    for &quantity in quantities {
        let trends = family.trends(quantity);
        for corner in [
            trends.iter().map(|trend| trend.reversed()).collect(),
            trends,
        ] {
            if !corners.contains(&corner) {
                corners.push(corner);
            }
        }
    }
    corners.len()
}

fn of_exact(family: &Family, quantities: &[Quantity], levels: usize) -> f64 {
    if family.inputs().is_empty() {
        return time_to_solve(family, quantities);
    }
    // The integral takes a few panels, and more for a kink or a pole.
    let pieces = breakpoints(family.inputs()).len() - 1;
    let ends = (levels + 10 * pieces + 20) as f64;
    let (at_corners, searched): (Vec<Quantity>, Vec<Quantity>) = quantities
        .iter()
        .partition(|&&quantity| family.searched_inputs(quantity) == 0);
    let of_search = |&quantity: &Quantity| {
        let inputs = family.searched_inputs(quantity) as i32;
        let evaluations = if family.is_observable(quantity) {
            4.0 * search_size(inputs) + ends * (2f64.powi(inputs.min(5)) + 4.0 * f64::from(inputs))
        } else {
            2.0 * ends * search_size(inputs)
        };
        2.0 * evaluations * (time_to_solve(family, &[quantity]) + searching::CUT_STEP)
    };
    let solves = ends * corners(family, &at_corners) as f64 * time_to_solve(family, &at_corners);
    let visits = 2.0 * ends * at_corners.len() as f64 * searching::CUT_STEP;
    solves + visits + searched.iter().map(of_search).sum::<f64>()
}

/// About how many points the main study simulates.
pub(super) fn simulated_points(family: &Family, quantities: &[Quantity], levels: usize) -> usize {
    let pieces = breakpoints(family.inputs()).len() - 1;
    points_at(family, quantities, (levels.max(11) - 1).max(4 * pieces))
}

fn points_at(family: &Family, quantities: &[Quantity], open_levels: usize) -> usize {
    let is_searched = quantities
        .iter()
        .any(|&quantity| family.searched_inputs(quantity) > 0);
    let corners = match family.inputs().len() {
        0 => 0,
        inputs if is_searched => 2 * quantities.len().min(inputs).min(2),
        _ => corners(family, quantities),
    };
    1 + corners * open_levels
}

fn of_simulation(
    family: &Family,
    quantities: &[Quantity],
    effort: Simulation,
    levels: usize,
) -> f64 {
    if quantities.is_empty() {
        return 0.0;
    }
    let points = match effort.is_rough {
        true => points_at(family, quantities, 6),
        false => simulated_points(family, quantities, levels),
    };
    // A search's pilot, and the levels that the integral adds, come to about a quarter more.
    let more = if points > 1 { 1.25 } else { 1.0 };
    more * family.seconds_to_simulate(quantities, effort, points)
}

fn of_sampling(
    settings: &Sampling,
    family: &Family,
    solved: &[Quantity],
    simulated: &[Quantity],
) -> f64 {
    // Placing a point, and sorting its value for each output.
    let bookkeeping = match settings.scheme {
        Scheme::Uniform => searching::UNIFORM_SAMPLE,
        _ => searching::STRATIFIED_SAMPLE,
    } * (solved.len() + simulated.len()) as f64;
    let evaluation = time_to_solve(family, solved);
    let (points, customers) = simulated_points_and_customers(settings, family);
    let run = Simulation {
        customers,
        replications: 1,
        ..Simulation::default()
    };
    let runs = match simulated {
        [] => 0.0,
        _ => 0.6 * points * family.seconds_to_simulate(simulated, run, 1),
    };
    let iterations = settings.iterations.iter().sum::<u64>() as f64;
    f64::from(settings.repeats) * (iterations * (bookkeeping + evaluation) + runs)
}

/// The square-root rule, for a queue, for each station or for each period.
fn likely_servers(study: &Study, goal: &Staffing, family: &Family) -> Vec<u32> {
    // These inputs decide the default credibility.
    let (level, side) = (Level::At(0.2), Side::Upper);
    let of_station = |staffed: &StaffedStation| {
        let range = family.servers_worth_trying(staffed.station, level, side, &goal.target);
        range.take(2).last().unwrap_or(1)
    };
    let steady = || {
        goal.sizes_groups()
            .then(|| family.steady_demand(goal, level, side))?
    };
    match family.demand(goal, level, side).or_else(steady) {
        Some(demand) => (demand
            .loads
            .iter()
            .map(|load| (load + load.sqrt()) as u32 + 1))
        .collect(),
        None if study.system.stations.is_empty() => vec![family.square_root_servers(level, side)],
        None => goal.stations.iter().map(of_station).collect(),
    }
}

/// Judging one choice of servers for a network or a day.
fn of_one_try(study: &Study, goal: &Staffing, family: &Family) -> f64 {
    let margin = [Quantity::Margin(&goal.target)];
    let effort = if study.rostering.is_some() {
        study.decision_effort()
    } else {
        study.decision_effort().rough()
    };
    let simulated = family.seconds_to_simulate(&margin, effort, 2);
    match family.has_exact_method(margin[0]) {
        true if study.rostering.is_some() => Solver::new(family, &margin, Workers::here())
            .cost(2.0, 2.0)
            .unwrap_or(simulated),
        true => simulated.min(
            time_to_solve(family, &margin)
                + searching::TRY_FOR_A_STATION * study.system.stations.len() as f64,
        ),
        false => simulated,
    }
}

fn of_staffing(study: &Study, goal: &Staffing, family: &Family) -> f64 {
    let measures: Vec<Quantity> = study.every_question().map(Quantity::from).collect();
    let is_solvable = |quantities: &[Quantity]| quantities.iter().all(|&q| family.is_solvable(q));
    let (margin, cost) = (
        Quantity::Margin(&goal.target),
        Vec::from_iter(goal.costs.map(Quantity::Cost)),
    );
    let (full, rough) = (study.decision_effort(), study.decision_effort().rough());
    let has_exact_method =
        |quantities: &[Quantity]| quantities.iter().all(|&q| family.has_exact_method(q));
    let expected_values = |quantities: &[Quantity], effort| match is_solvable(quantities) {
        true => of_exact(family, quantities, 2),
        false if has_exact_method(quantities) => {
            of_exact(family, quantities, 2).min(of_simulation(family, quantities, effort, 2))
        }
        false => of_simulation(family, quantities, effort, 2),
    };
    let search = search_size(family.searched_inputs(margin) as i32);
    let solve = match has_exact_method(&[margin]) {
        true => time_to_solve(family, &[margin]) + searching::CUT_STEP,
        false => f64::INFINITY,
    };
    let (decision, credibility) = if is_solvable(&[margin])
        || search * solve < family.seconds_to_simulate(&[margin], rough, 1)
    {
        (
            TRIES * (search + 1.0) * solve,
            (4.0 * search + 40.0) * solve,
        )
    } else {
        // Two searches, each with a close decision or two that grow unless the scenario forbids it.
        let [rough, full] =
            [rough, full].map(|effort| family.seconds_to_simulate(&[margin], effort, 1));
        let growth = if study.simulation.is_some() { 1.0 } else { 6.0 };
        (
            2.0 * (TRIES * 2.0 * rough + 2.0 * growth * full),
            4.0 * rough,
        )
    };
    let rows = match (
        study.swept_keys() == 0,
        is_solvable(&[margin]) && is_solvable(&cost),
    ) {
        (false, _) => 2,
        (true, true) => EXACT_ROWS.min(7 + (family.offered_load() / 2.0) as u32),
        (true, false) => SIMULATED_ROWS + 1,
    };
    let row = expected_values(&measures, rough) + expected_values(&cost, rough) + credibility;
    let cheapest = 2.0 * TRIES * expected_values(&cost, rough) + 3.0 * expected_values(&cost, full);
    decision + cheapest + f64::from(rows) * row
}
