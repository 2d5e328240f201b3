//! The traffic equations: what flows into a station is what comes from outside, and its shares of
//! what the others serve.

use std::cell::RefCell;
use std::sync::Arc;

use fuzzyq_queue::{Batch, Duration, Queue};

use crate::Network;

/// For each station, a number for each of its classes.
pub(crate) type ByLine = Vec<Vec<f64>>;

/// Stands for the flow round a circle that nobody leaves.
const ENDLESS: f64 = 1e30;

/// One class's equations with the stations eliminated in turn. Each pivot is a sum of the ways out,
/// so nothing is subtracted, however nearly closed a circle is.
struct Reduction {
    /// The stations that the class visits, and its number at each.
    lines: Vec<(usize, usize)>,
    pivots: Vec<f64>,
    /// For each, its shares to those eliminated before it, and its chances to those after.
    earlier: Vec<Vec<(usize, f64)>>,
    later: Vec<Vec<(usize, f64)>>,
}

impl Reduction {
    /// Nobody goes on from a station that `is_cut`.
    fn new(network: &Network<f64>, class: usize, is_cut: &[bool]) -> Self {
        let is_own = |&(station, k): &(usize, usize)| network.nodes[station].classes[k] == class;
        let lines: Vec<(usize, usize)> = network.lines().filter(is_own).collect();
        let mut place = vec![0; network.nodes.len()];
        (0..).zip(&lines).for_each(|(i, line)| place[line.0] = i);

        let (mut pivots, mut earlier) = (Vec::new(), Vec::new());
        let mut later: Vec<Vec<(usize, f64)>> = Vec::new();
        let (mut row, mut exits) = (vec![0.0; lines.len()], Vec::<f64>::new());
        for (rank, &(station, k)) in lines.iter().enumerate() {
            let (node, mut exit) = (&network.nodes[station], 1.0);
            let (mut first, mut last) = (rank, rank);
            if !is_cut[station] {
                exit = node.leaving(k);
                for route in &node.routes[k] {
                    row[place[route.to]] += route.share;
                    (first, last) = (first.min(place[route.to]), last.max(place[route.to]));
                }
            }
            let mut back = Vec::new();
            for other in first..rank {
                let through = std::mem::take(&mut row[other]).min(ENDLESS);
                if through > 0.0 {
                    back.push((other, through));
                    exit += through * exits[other];
                    for &(far, chance) in &later[other] {
                        row[far] += through * chance;
                        last = last.max(far);
                    }
                }
            }
            row[rank] = 0.0;
            let onward = (rank + 1..=last).map(|far| (far, std::mem::take(&mut row[far])));
            let mut onward: Vec<_> = onward.filter(|entry| entry.1 > 0.0).collect();
            let pivot = (exit + onward.iter().map(|e| e.1).sum::<f64>()).max(ENDLESS.recip());
            onward.iter_mut().for_each(|entry| entry.1 /= pivot);
            exits.push((exit / pivot).max(-ENDLESS));
            pivots.push(pivot);
            earlier.push(back);
            later.push(onward);
        }
        Self {
            lines,
            pivots,
            earlier,
            later,
        }
    }

    /// Replaces the class's flows from outside by its whole flows.
    fn solve(&self, flows: &mut ByLine) {
        let mut by_rank: Vec<f64> = self.lines.iter().map(|&(s, k)| flows[s][k]).collect();
        for (i, later) in self.later.iter().enumerate() {
            for &(far, chance) in later {
                by_rank[far] = (by_rank[far] + by_rank[i] * chance).min(ENDLESS.powi(3));
            }
        }
        for (i, &(station, k)) in self.lines.iter().enumerate().rev() {
            let flow = (by_rank[i] / self.pivots[i]).min(ENDLESS.powi(3));
            (self.earlier[i].iter()).for_each(|&(other, share)| by_rank[other] += flow * share);
            flows[station][k] = flow;
        }
    }
}

/// The equations of every class, which serve for any arrivals.
#[derive(Clone)]
pub(crate) struct Equations(Arc<[Reduction]>);

impl Equations {
    /// A run asks for the same equations many times, and a large network's are slow to reduce, so
    /// each thread keeps its last.
    pub(crate) fn new(network: &Network<f64>) -> Self {
        thread_local!(static LAST: RefCell<Option<(Network<f64>, Equations)>> = const { RefCell::new(None) });
        LAST.with_borrow_mut(|last| {
            last.take_if(|(known, _)| known != network);
            let reduce = || {
                (
                    network.clone(),
                    Self::cut_at(network, &vec![false; network.nodes.len()]),
                )
            };
            last.get_or_insert_with(reduce).1.clone()
        })
    }

    fn cut_at(network: &Network<f64>, is_cut: &[bool]) -> Self {
        let classes = 0..network.population.len();
        Self(
            classes
                .map(|k| Reduction::new(network, k, is_cut))
                .collect(),
        )
    }

    fn solve(&self, mut flows: ByLine) -> ByLine {
        self.0.iter().for_each(|class| class.solve(&mut flows));
        flows
    }

    /// The flows if every station kept up and lost nobody. Those of a closed class are zero.
    pub(crate) fn offered(&self, stations: &[Queue<f64>]) -> ByLine {
        self.solve(from_outside(stations))
    }

    /// The share of a closed class's visits that each of its stations gets. Open classes have none.
    pub(crate) fn visits(&self, network: &Network<f64>) -> ByLine {
        let mut visits: ByLine =
            (network.nodes.iter().map(|n| vec![0.0; n.classes.len()])).collect();
        for (class, _) in (self.0.iter().zip(&network.population)).filter(|class| *class.1 > 0) {
            // One who enters is never seen to leave, and so shows the proportions.
            let (station, k) = class.lines[0];
            visits[station][k] = 1.0;
            class.solve(&mut visits);
            let total: f64 = class.lines.iter().map(|&(s, k)| visits[s][k]).sum();
            class.lines.iter().for_each(|&(s, k)| visits[s][k] /= total);
        }
        visits
    }
}

fn from_outside(stations: &[Queue<f64>]) -> ByLine {
    let of_station = |queue: &Queue<f64>| queue.classes.iter().map(|c| c.flow()).collect();
    stations.iter().map(of_station).collect()
}

/// Makes a station's arrivals these whole flows, as Poisson streams unless they are all its own.
pub(crate) fn feed(queue: &mut Queue<f64>, flows: &[f64]) {
    for (class, &flow) in queue.classes.iter_mut().zip(flows) {
        if flow != class.flow() {
            (class.arrival, class.batch) = (Duration::exponential(flow), Batch::Fixed(1));
        }
    }
}

/// The share of the servers' time that these flows ask for.
pub(crate) fn load(queue: &Queue<f64>, flows: &[f64]) -> f64 {
    let works = queue.classes.iter().zip(flows);
    let work: f64 = works.map(|(class, flow)| flow * class.service.mean()).sum();
    work * queue.completion_factor() / queue.pooled_pace()
}

/// The most of each flow that a station can serve. Where it loses nobody, it serves just that.
pub(crate) fn served(queue: &Queue<f64>, flows: &[f64]) -> Vec<f64> {
    if load(queue, flows) <= 1.0 {
        return flows.to_vec();
    }
    let mut fed = queue.clone();
    feed(&mut fed, flows);
    let share = |k: usize| match queue.serves_everyone() {
        true => fed.share_served(k),
        false => (fed.greatest_pace(k) / fed.classes[k].load() / fed.completion_factor()).min(1.0),
    };
    (0..flows.len()).map(|k| flows[k] * share(k)).collect()
}

/// The flows when an overloaded station passes on only what it serves (Goodman and Massey, 1984).
/// Such stations are cut out, and what they serve counts as coming from outside.
pub(crate) fn carried(network: &Network<f64>, stations: &[Queue<f64>], offered: ByLine) -> ByLine {
    const MOST_ROUNDS: usize = 2000;

    let saturated = |flows: &ByLine| -> Vec<bool> {
        (stations
            .iter()
            .zip(flows)
            .map(|(queue, flows)| load(queue, flows) > 1.0))
        .collect()
    };
    let (mut is_cut, mut flows) = (saturated(&offered), offered);
    if !is_cut.contains(&true) {
        return flows;
    }
    let mut equations = Equations::cut_at(network, &is_cut);
    for round in 0..MOST_ROUNDS {
        let mut sources = from_outside(stations);
        for station in (0..stations.len()).filter(|&station| is_cut[station]) {
            let served = served(&stations[station], &flows[station]);
            for (routes, served) in network.nodes[station].routes.iter().zip(served) {
                (routes.iter()).for_each(|r| sources[r.to][r.class] += served * r.share);
            }
        }
        let mut next = equations.solve(sources);
        let mut has_settled = true;
        for (new, &old) in next.iter_mut().flatten().zip(flows.iter().flatten()) {
            has_settled &= (*new - old).abs() <= 1e-14 * old;
            // One class settles within a round for each station. Several may swing to and fro.
            if round > stations.len() + 50 {
                *new = new.midpoint(old);
            }
        }
        flows = next;
        if saturated(&flows) != is_cut {
            is_cut = saturated(&flows);
            equations = Equations::cut_at(network, &is_cut);
        } else if has_settled {
            break;
        }
    }
    flows
}
