//! What a network's results come to, in sentences.

use fuzzyq::results::{Allocation, Network, Results, Station};

use crate::{digits, staffing, target, text};

/// More names than this are left to the table.
const MOST_NAMED: usize = 6;

/// Customers who come to a station in a unit of time.
pub(crate) fn visits(network: &Network, station: &Station) -> f64 {
    let inward = network
        .flows
        .iter()
        .filter(|flow| flow.to.as_ref() == Some(&station.name));
    inward.fold(0.0, |sum, flow| sum + flow.rate)
}

/// The stations that have a possibility, the greatest first.
fn possible(network: &Network, possibility: fn(&Station) -> Option<f64>) -> Vec<(String, f64)> {
    let named = |station: &Station| {
        Some((
            text::shortened(&station.name, text::NAME_COLUMNS),
            possibility(station)?,
        ))
    };
    let mut found: Vec<_> = network.stations.iter().filter_map(named).collect();
    found.sort_by(|a, b| b.1.total_cmp(&a.1));
    found
}

fn with_possibilities(stations: &[(String, f64)]) -> String {
    let one =
        |(name, level): &(String, f64)| format!("{name} (possibility {})", digits::share(*level));
    text::listed(stations.iter().map(one).collect(), MOST_NAMED)
}

/// Which stations may be the bottleneck, and which may be overloaded.
pub(crate) fn bottlenecks(results: &Results) -> Vec<String> {
    let [network] = &results.networks[..] else {
        return Vec::new();
    };
    let mut sentences = Vec::from_iter(
        match &possible(network, |station| station.bottleneck_possibility)[..] {
            [] => None,
            [(only, _)] => Some(format!("The bottleneck is {only}.")),
            several => Some(format!(
                "These may each be the bottleneck: {}.",
                with_possibilities(several)
            )),
        },
    );
    let overloaded = possible(network, |station| station.overload_possibility);
    if !overloaded.is_empty() {
        sentences.push(format!(
            "Overload can come at {}.",
            with_possibilities(&overloaded)
        ));
    }
    sentences
}

/// How many servers each station or group gets. Empty without `[staffing]` for those.
pub(crate) fn allocation(results: &Results) -> Vec<String> {
    match &results.allocations[..] {
        [] => Vec::new(),
        [only] => decision(results, only),
        all => {
            let proven = all
                .iter()
                .filter(|allocation| allocation.proven && !allocation.stations.is_empty())
                .count();
            vec![format!(
                "In {proven} of {} cases the servers below are proven cheapest.",
                all.len()
            )]
        }
    }
}

fn decision(results: &Results, allocation: &Allocation) -> Vec<String> {
    let aim = target::aim(results, &allocation.target, allocation.credibility);
    let stations = &allocation.stations;
    if stations.is_empty() {
        return vec![format!("No choice of servers was found {aim}.")];
    }
    let each = stations.iter().map(|station| {
        let place = staffing::in_pool(
            &station.station,
            station.group.as_deref(),
            text::NAME_COLUMNS,
        );
        format!("{} {place}", station.servers)
    });
    let total = staffing::servers(stations.iter().map(|station| station.servers).sum());
    let verdict = match allocation.proven {
        true => "which is proven the least among servers that keep up",
        false => "which is the least that was found, and not proven the least",
    };
    let mut sentences = vec![
        format!(
            "Staff {total} {aim}: {}.",
            text::listed(each.collect(), MOST_NAMED)
        ),
        format!("The cost is {}, {verdict}.", digits::exact(allocation.cost)),
    ];
    sentences.extend(of_a_mix(allocation));
    if stations
        .iter()
        .any(|station| station.scheduled != station.servers)
    {
        let people: u32 = stations.iter().map(|station| station.scheduled).sum();
        sentences.push(format!("After shrinkage, schedule {people} people. The cost is for the servers at work, so it does not count shrinkage."));
    }
    sentences
}

/// What is known of the cheaper mixes of groups, and of specialists alone.
fn of_a_mix(allocation: &Allocation) -> Vec<String> {
    let Some(bound) = allocation.lower_bound else {
        return Vec::new();
    };
    let gap = (bound < allocation.cost).then(|| {
        let gap = digits::significant(100.0 * (1.0 - bound / allocation.cost), 2);
        format!(
            "No mix that meets the target costs under {}, a gap of {gap}%.",
            digits::exact(bound)
        )
    });
    let grounds = allocation.simulated.then(|| {
        "That rests on simulation: a mix is ruled out only by more than the noise, and this one was confirmed on fresh draws.".to_owned()
    });
    let saving = allocation.specialists.as_ref().map(staffing::saving);
    [gap, grounds, saving].into_iter().flatten().collect()
}
