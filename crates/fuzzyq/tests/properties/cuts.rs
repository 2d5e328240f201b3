//! Every crisp member lies inside the cut of its level, and the expected value inside the support.

use fuzzyq::results::{Answer, Results};

use crate::common::try_run;
use crate::random::{Models, Random};
use crate::{HALF_WIDTHS, Trial, for_seeds, is_distrusted};

/// What an exact cut may be out by, as a share of its ends; and in all, for the least of values.
const ACCURACY: (f64, f64) = (1e-6, 1e-9);

/// The first member's answer that lies outside the cut at this place of the fuzzy `results`.
fn outside(results: &Results, place: usize, members: &Results) -> Option<String> {
    let is_outside = |member: &Answer| {
        let mut answers = results.answers.iter();
        let fuzzy =
            answers.find(|a| (&a.measure, &a.period) == (&member.measure, &member.period))?;
        let cut = fuzzy.cuts[place];
        let slack = |end: f64, half_width: Option<f64>| {
            let noise = half_width.unwrap_or(0.0) + member.half_width.unwrap_or(0.0);
            HALF_WIDTHS * noise + ACCURACY.0 * end.abs().min(f64::MAX) + ACCURACY.1
        };
        let least = cut.lower - slack(cut.lower, cut.lower_half_width);
        let most = cut.upper + slack(cut.upper, cut.upper_half_width);
        (!(least..=most).contains(&member.value)).then(|| {
            let Answer {
                measure,
                period,
                value,
                case,
                ..
            } = member;
            format!("{measure} at {period:?} is {value} for {case:?}, outside {cut:?}")
        })
    };
    members.answers.iter().find_map(is_outside)
}

fn is_disordered(answer: &Answer) -> bool {
    let (widest, core) = (answer.cuts[0], answer.cuts[answer.cuts.len() - 1]);
    let nest =
        (answer.cuts.windows(2)).all(|w| w[0].lower <= w[1].lower && w[1].upper <= w[0].upper);
    !(nest && core.lower <= core.upper && (widest.lower..=widest.upper).contains(&answer.value))
}

/// The cuts by one method, against so many members by another.
fn cuts_hold(mut random: Random, [method, of_members]: [&str; 2], points: usize) -> Trial {
    let scenario = random.scenario(&format!("levels = 3\n{method}"));
    if method == EXACT && random.needs_a_huge_chain() {
        return Trial::Skipped;
    }
    let results = match try_run(&scenario) {
        Ok(results) if !random.parameters.is_empty() && !is_distrusted(&results) => results,
        _ => return Trial::Skipped,
    };
    if let Some(answer) = results.answers.iter().find(|answer| is_disordered(answer)) {
        return Trial::Failed(format!("{answer:?} is out of order in\n{scenario}"));
    }
    for (place, alpha) in [(0, 0.0), (1, 0.5)] {
        let points = random.points(alpha, points);
        let members = match try_run(&random.members(&format!("levels = 2\n{of_members}"), &points))
        {
            Ok(members) if !is_distrusted(&members) => members,
            _ => return Trial::Skipped,
        };
        if let Some(fault) = outside(&results, place, &members) {
            return Trial::Failed(format!("{fault}, in\n{scenario}"));
        }
    }
    Trial::Held
}

const EXACT: &str = "exact = {}";
const SIMULATION: &str = "simulation.customers = 4000";

#[test]
fn exact_cuts_of_queues_hold_their_members() {
    let random = |seed| Random::new(seed, Models::Solvable, 2).queue();
    for_seeds(20, |seed| cuts_hold(random(seed), [EXACT; 2], 36));
}

#[test]
fn exact_cuts_of_groups_hold_their_members() {
    let random = |seed| Random::new(seed, Models::Solvable, 2).groups(0);
    for_seeds(6, |seed| cuts_hold(random(seed), [EXACT; 2], 25));
}

#[test]
fn simulated_cuts_of_groups_hold_their_simulated_members() {
    let random = |seed| Random::new(seed, Models::Any, 2).groups(3 * (seed % 2) as usize);
    for_seeds(4, |seed| cuts_hold(random(seed), [SIMULATION; 2], 16));
}

#[test]
fn exact_cuts_of_networks_hold_their_members() {
    let random = |seed| Random::new(seed, Models::Solvable, 2 + 3 * (seed % 2) as usize).network();
    for_seeds(8, |seed| cuts_hold(random(seed), [EXACT; 2], 36));
}

#[test]
fn exact_cuts_of_days_hold_their_members() {
    let random = |seed| Random::new(seed, Models::Solvable, 1 + (seed % 6) as usize).day(6);
    for_seeds(12, |seed| cuts_hold(random(seed), [EXACT; 2], 64));
}

#[test]
fn simulated_cuts_hold_their_exact_members() {
    let random = |seed| match seed % 4 {
        0 => Random::new(seed, Models::Solvable, 2).queue(),
        1 => Random::new(seed, Models::Solvable, 5).network(),
        _ => Random::new(seed, Models::Solvable, 6).day(6),
    };
    for_seeds(4, |seed| cuts_hold(random(seed), [SIMULATION, EXACT], 36));
}

#[test]
fn simulated_cuts_of_any_model_hold_their_simulated_members() {
    let random = |seed| match seed % 4 {
        0 => Random::new(seed, Models::Any, 2).queue(),
        1 => Random::new(seed, Models::Any, 4).network(),
        _ => Random::new(seed, Models::Any, 4).day(4),
    };
    for_seeds(4, |seed| cuts_hold(random(seed), [SIMULATION; 2], 16));
}
