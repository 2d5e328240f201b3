//! Servers meet their target throughout their box, and no cheaper ones do.

use fuzzyq::results::{Answer, Method, Results};

use crate::common::{every_choice, try_run};
use crate::random::{Models, Random};
use crate::{Trial, for_seeds};

/// A measure, whether it must be small, and its bound.
#[derive(Clone, Copy)]
struct Target(&'static str, bool, f64);

const TARGETS: [Target; 8] = [
    Target("service_level(0.5)", false, 0.8),
    Target("service_level(2)", false, 0.6),
    Target("Wq", true, 0.3),
    Target("p_wait", true, 0.4),
    Target("p_abandon", true, 0.15),
    Target("utilization", true, 0.7),
    Target("Lq", true, 0.4),
    Target("W", true, 2.0),
];

impl Target {
    /// At this credibility it must hold throughout the cut at ½.
    fn staffing(self) -> String {
        let Self(measure, is_ceiling, bound) = self;
        let relation = if is_ceiling { "<=" } else { ">=" };
        format!("staffing.target = '{measure} {relation} {bound}'\nstaffing.credibility = 0.75\n")
    }

    /// The least room that the `judged` answers leave in their middle cuts.
    fn room(self, results: &Results, judged: impl Fn(&Answer) -> bool) -> f64 {
        let room = |answer: &Answer| match self {
            Self(_, true, bound) => bound - answer.cuts[1].upper,
            Self(_, false, bound) => answer.cuts[1].lower - bound,
        };
        let answers = results.answers.iter().filter(|answer| judged(answer));
        answers.map(room).fold(f64::INFINITY, f64::min)
    }
}

const EXACT: &str = "levels = 3\nexact = {}";
/// A target met or missed by less is too close to call.
const CLOSE: f64 = 1e-7;

/// Whether some servers clearly meet a target. Most fail at the likeliest point, which is quicker
/// to show than their cuts.
fn meets(
    random: &Random,
    servers: impl Fn(String) -> String,
    room: impl Fn(&Results) -> f64,
) -> bool {
    let likeliest = [Vec::from_iter(random.parameters.iter().map(|x| x[1]))];
    let is_met = |scenario| try_run(&servers(scenario)).is_ok_and(|results| room(&results) > CLOSE);
    (random.parameters.is_empty() || is_met(random.members(EXACT, &likeliest)))
        && is_met(random.scenario(EXACT))
}

/// A shift's first period, its length and its cost.
type Shift = (usize, usize, f64);

/// Three shifts that together reach every period, in any order of their costs.
fn shifts(random: &mut Random) -> Vec<Shift> {
    let periods = random.periods;
    let (split, start) = (random.pick(&[1, periods - 1]), random.pick(&[0, 1]));
    let spans = [(start, periods - 1), (0, split), (split, periods - split)];
    let mut cost = |length: usize| length as f64 * random.pick(&[1.0, 1.0, 0.75, 1.5, 3.0]);
    Vec::from(spans.map(|(start, length)| (start, length, cost(length))))
}

fn roster_is_the_cheapest(seed: u64) -> Trial {
    let mut random = Random::new(seed, Models::Solvable, 3).unstaffed_day(3);
    let (target, over) = (
        random.pick(&TARGETS),
        random.pick(&["period", "period", "day"]),
    );
    let shifts = shifts(&mut random);
    random.measures = vec![target.0.to_owned()];
    let minutes = random.model.split("period = '").nth(1).unwrap();
    let minutes: usize = minutes.split(' ').next().unwrap().parse().unwrap();
    let table = |(name, &(start, length, cost)): (usize, &Shift)| {
        let (start, length) = (start * minutes, length * minutes);
        format!(
            "[[shift]]\nname = 's{name}'\nstarts = ['00:{start:02}']\nlength = '{length} min'\ncost = {cost}\n"
        )
    };
    let head = format!(
        "{}staffing.over = '{over}'\nexact = {{}}",
        target.staffing()
    );
    let scenario =
        random.scenario(&head) + &String::from_iter(shifts.iter().enumerate().map(table));
    let roster = match try_run(&scenario) {
        Ok(mut results) => results.rosters.remove(0),
        Err(_) => return Trial::Skipped,
    };
    let failed = |why: String| Trial::Failed(format!("{why}, for {roster:?} of\n{scenario}"));
    let with =
        |servers: &[u32], scenario: String| format!("{scenario}queue.servers = {servers:?}\n");
    let room = |results: &Results| target.room(results, |a| a.period.is_none() == (over == "day"));

    let servers = Vec::from_iter(roster.periods.iter().map(|period| period.servers));
    if roster.cost.is_finite() && !random.parameters.is_empty() {
        let points = random.points(0.5, 40);
        let members = try_run(&with(&servers, random.members(EXACT, &points))).unwrap();
        if room(&members) < -CLOSE {
            return failed(format!("a member misses the target by {}", room(&members)));
        }
    }
    for people in every_choice(shifts.len(), 0..=6) {
        let worked = || people.iter().zip(&shifts);
        let cost: f64 = worked().map(|(&n, shift)| f64::from(n) * shift.2).sum();
        let on_duty = |period| {
            let own = worked().filter(|(_, shift)| (shift.0..shift.0 + shift.1).contains(&period));
            own.map(|(&n, _)| n).sum()
        };
        let servers: Vec<u32> = (0..random.periods).map(on_duty).collect();
        if cost < roster.cost && meets(&random, |scenario| with(&servers, scenario), room) {
            return failed(format!("{servers:?} meet the target at a cost of {cost}"));
        }
    }
    Trial::Held
}

#[test]
fn a_roster_holds_throughout_its_box_and_none_is_cheaper() {
    for_seeds(12, roster_is_the_cheapest);
}

/// The scenario with each line that gives `servers` replaced by one of these, in order.
fn restaffed(scenario: &str, mut lines: impl Iterator<Item = String>) -> String {
    let line = |line: &str| match line.starts_with("servers") {
        true => lines.next().unwrap_or_default() + "\n",
        false => format!("{line}\n"),
    };
    scenario.lines().map(line).collect()
}

/// For a queue or a network whose rooms are larger than its servers, and so stay as they are.
fn servers_are_the_fewest(mut random: Random, target: Target) -> Trial {
    const MOST: u32 = 4;

    let room = |line: &str| match line.starts_with("capacity") {
        true => format!("capacity = {}\n", MOST + 1),
        false => format!("{line}\n"),
    };
    (random.model, random.measures) = (
        random.model.lines().map(room).collect(),
        vec![target.0.into()],
    );
    let stations = random.model.matches("\nservers").count();
    let head = format!("{}exact = {{}}", target.staffing());
    let scenario = restaffed(&random.scenario(&head), std::iter::empty());
    let Ok(results) = try_run(&scenario) else {
        return Trial::Skipped;
    };
    // A network's are claimed only with a proof, and among those with which each station keeps up.
    let is_claimed = results.allocations.iter().all(|own| own.proven)
        && results.staffing.iter().all(|own| own.doubt.is_none());
    if !is_claimed {
        return Trial::Skipped;
    }
    let fewest = results.answer(Method::Staffing, "servers").unwrap().value;
    for servers in every_choice(stations, 1..=MOST) {
        let lines = || servers.iter().map(|n| format!("servers = {n}"));
        let room = |results: &Results| {
            let mut stations = results.networks.iter().flat_map(|own| &own.stations);
            match stations.any(|own| own.overload_possibility >= Some(0.5)) {
                true => -1.0,
                false => target.room(results, |_| true),
            }
        };
        if f64::from(servers.iter().sum::<u32>()) < fewest
            && meets(&random, |scenario| restaffed(&scenario, lines()), room)
        {
            return Trial::Failed(format!(
                "{servers:?} do, and not only {fewest}, in\n{scenario}"
            ));
        }
    }
    Trial::Held
}

#[test]
fn a_queue_gets_the_fewest_servers_that_will_do() {
    for_seeds(30, |seed| {
        let mut random = Random::new(seed, Models::Solvable, 1).queue();
        let target = random.pick(&TARGETS);
        servers_are_the_fewest(random, target)
    });
}

#[test]
fn no_servers_are_cheaper_than_those_proven_so_in_a_network() {
    const OF_A_NETWORK: [Target; 5] = [
        Target("W", true, 1.6),
        Target("Wq", true, 0.3),
        Target("b.Wq", true, 0.1),
        Target("b.L", true, 0.8),
        Target("p_block", true, 0.02),
    ];
    for_seeds(30, |seed| {
        let mut random = Random::new(seed, Models::Solvable, 1).network();
        let target = random.pick(&OF_A_NETWORK);
        // A room on the way to another station needs a chain, whose proof takes seconds.
        let first_room = random.model.split_once("capacity");
        if first_room.is_some_and(|(_, rest)| rest.contains("next.")) {
            return Trial::Skipped;
        }
        servers_are_the_fewest(random, target)
    });
}
