//! Which lines of a network, or of a day that repeats, grow without bound.

use fuzzyq_queue::{Feature, Group, Queue, Stability};

use super::Whole;
use crate::{Day, Model, Network};

/// `whole` holds the most that can flow of the open classes, and none of the closed.
pub(super) fn of_network(
    model: &Model<f64>,
    network: &Network<f64>,
    whole: &Whole,
) -> Vec<Vec<Stability>> {
    // Groups rank their classes too, and each may do so in its own way.
    let has_groups_in_a_circle = (model.stations.iter().enumerate()).any(|(s, queue)| {
        queue.has(Feature::Groups)
            && queue.classes.len() > 1
            && network.downstream_of(|from| from == s)[s]
    });
    let crosses_priorities = has_groups_in_a_circle || crosses_priorities(&model.stations, network);
    let of_station = |(station, alone): (usize, &Queue<f64>)| {
        let as_written = &model.stations[station];
        let classes = 0..as_written.classes.len();
        let is_in_doubt = crosses_priorities
            || ((as_written.discipline.ranks_classes() || as_written.has(Feature::Groups))
                && classes.clone().any(|k| network.is_closed(station, k)))
            || (network.can_be_blocked(station) && !outruns_blocking(network, station, whole));
        let of_class = |k: usize| match alone.stability(k) {
            _ if network.is_closed(station, k) => Stability::Stable,
            stability if alone.room().is_finite() || alone.classes[k].gives_up() => stability,
            Stability::Stable if is_in_doubt => Stability::Undecided,
            // Less may come than could, so only its own arrivals are sure to overload it.
            Stability::Overloaded if !whole.is_exact[station] => {
                as_written.stability(k).max(Stability::Undecided)
            }
            stability => stability,
        };
        classes.map(of_class).collect()
    };
    whole.alone.iter().enumerate().map(of_station).collect()
}

/// The features under which a station that has a line has all its servers at work.
#[rustfmt::skip]
const ALWAYS_WORK: &[Feature] = {
    use Feature::*;
    &[
        Classes, Priority, Preemption, Sharing, Reordering, Batches, Patience, Capacity, Balking,
        Population, Threshold, Breakdown,
    ]
};

/// While a station has a line, it or one that blocks it has all its servers at work. So it keeps up
/// if the work of them all would not fill the smallest.
fn outruns_blocking(network: &Network<f64>, station: usize, whole: &Whole) -> bool {
    let blockers = network.blockers_of(station);
    let group = (whole.alone.iter().enumerate()).filter(|&(s, _)| s == station || blockers[s]);
    let work: f64 = group.clone().map(|(_, queue)| queue.offered_load()).sum();
    network.circulating() == 0
        && group.clone().all(|(_, queue)| {
            queue.has_only(ALWAYS_WORK) && work < queue.server_count().min(queue.room())
        })
}

/// Whether two stations that lead to each other rank two classes in opposite orders. They can then
/// starve each other in turn, and overflow at loads below 1 (Rybko and Stolyar, 1992).
fn crosses_priorities(stations: &[Queue<f64>], network: &Network<f64>) -> bool {
    let ranking: Vec<usize> = (0..stations.len())
        .filter(|&s| stations[s].discipline.ranks_classes())
        .collect();
    let disagree = |a: usize, b: usize| {
        let order = &network.nodes[b].classes;
        let ranks = (network.nodes[a].classes.iter())
            .filter_map(|k| order.iter().position(|other| other == k));
        !ranks.is_sorted()
    };
    let leads = |from: usize, to: usize| network.downstream_of(|s| s == from)[to];
    (ranking.iter()).any(|&a| {
        ranking
            .iter()
            .any(|&b| a < b && disagree(a, b) && leads(a, b) && leads(b, a))
    })
}

/// The most by which overtime adds to any group's time, where a service has at most this much `left`.
fn overtime_of_groups(periods: &[Queue<f64>], left: f64, day: &Day<f64>) -> f64 {
    let of_group = |(g, group): (usize, &Group<f64>)| {
        let staff = periods
            .iter()
            .map(|queue| f64::from(queue.groups()[g].servers));
        let leaving: f64 = staff
            .clone()
            .zip(staff.clone().cycle().skip(1))
            .map(|(now, next)| (now - next).max(0.0))
            .sum();
        let slowest = group
            .skills
            .iter()
            .map(|skill| skill.speed)
            .fold(f64::INFINITY, f64::min);
        let longest = (1..=group.concurrency())
            .map(|held| group.slowdown(held))
            .sum::<f64>()
            * left
            / slowest;
        leaving * longest / (day.period * staff.sum::<f64>().max(1.0))
    };
    periods[0]
        .groups()
        .iter()
        .enumerate()
        .map(of_group)
        .fold(0.0, f64::max)
}

/// Mends the stability of the averaged day. One that ends has no long run. In one that repeats, servers
/// who go off duty first finish their customers, which may just save a station.
pub(super) fn over_a_day(model: &Model<f64>, day: &Day<f64>, whole: &mut Whole) {
    for (station, by_class) in whole.stability.iter_mut().enumerate() {
        let overtime = day.staff[station].as_ref().map_or(0.0, |staff| {
            let next = staff.iter().cycle().skip(1);
            let leaving: f64 = staff
                .iter()
                .zip(next)
                .map(|(now, next)| (now.count() - next.count()).max(0.0))
                .sum();
            // Lorden's bound on what is left of a service.
            let periods = model.station_by_period(station);
            let left = (periods.iter().flat_map(|queue| &queue.classes))
                .map(|class| class.service.mean() * class.service.shape.moment(2))
                .fold(0.0, f64::max);
            // A group's share of that overtime is not bounded by the station's.
            if model.stations[station].has(Feature::Groups) {
                let changes = |pair: &[Queue<f64>]| pair[0].groups() != pair[1].groups();
                return if periods.windows(2).any(changes) {
                    overtime_of_groups(&periods, left, day)
                } else {
                    0.0
                };
            }
            leaving * left / (day.period * staff.iter().map(|servers| servers.count()).sum::<f64>())
        });
        for (k, stability) in by_class.iter_mut().enumerate() {
            if !day.repeats {
                *stability = Stability::Stable;
            } else if *stability == Stability::Overloaded
                && overtime > 0.0
                && whole.alone[station].patient_demand(k) < 1.0 + overtime
            {
                *stability = Stability::Undecided;
            }
        }
    }
}
