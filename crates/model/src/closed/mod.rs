//! Closed and mixed networks with product form (Gordon and Newell, 1967; Baskett, Chandy, Muntz and
//! Palacios, 1975).

mod convolution;
mod estimate;
mod station;

use fuzzyq_cost::solving::{
    CONVOLUTION_FOR_FLOWS, CONVOLUTION_OPERATION, OPERATIONS_A_LATTICE_POINT,
    QUICK_CONVOLUTION_OPERATIONS,
};
use fuzzyq_queue::{
    Average, Discipline, Evaluator, Kind, Measure, Queue, SolveError, VANISHING_RATE,
};

use crate::traffic::{self, ByLine, Equations};
use crate::{Model, Network, StructuralAnalysis};
use convolution::{Factor, Lattice};
use estimate::service;
pub(crate) use estimate::{Estimate, estimate};
use station::StationLaw;

/// The most points in the lattice of populations, and the most operations.
const MOST_POINTS: f64 = 4e6;
const MOST_OPERATIONS: f64 = 1e10;

/// The evaluator of networks with closed classes.
pub struct ClosedNetwork {
    most_operations: f64,
    seconds_left: f64,
}

impl ClosedNetwork {
    /// One that takes only the networks that it solves in next to no time.
    pub fn quick() -> Self {
        Self {
            most_operations: QUICK_CONVOLUTION_OPERATIONS,
            ..Self::default()
        }
    }
}

impl Default for ClosedNetwork {
    fn default() -> Self {
        Self {
            most_operations: f64::INFINITY,
            seconds_left: f64::INFINITY,
        }
    }
}

/// Whether nobody ever waits there.
fn is_delay(network: &Network<f64>, station: usize, queue: &Queue<f64>) -> bool {
    let servers = queue.server_count();
    servers.is_infinite()
        || (servers >= network.circulating() as f64 && !network.has_open_visitors(station))
}

fn points(network: &Network<f64>) -> f64 {
    (network.population.iter().map(|&n| f64::from(n) + 1.0)).product()
}

fn operations(model: &Model<f64>, network: &Network<f64>) -> f64 {
    let queues =
        (model.stations.iter().enumerate()).filter(|&(s, queue)| !is_delay(network, s, queue));
    let classes = network.population.iter().filter(|&&n| n > 0).count() as f64;
    let depth = (queues.clone().count() as f64 + 1.0).log2();
    let passes = |queue: &Queue<f64>| queue.server_count().min(network.circulating() as f64);
    points(network)
        * queues
            .map(|(_, queue)| classes * depth * passes(queue) + OPERATIONS_A_LATTICE_POINT)
            .sum::<f64>()
}

impl Evaluator<Model<f64>> for ClosedNetwork {
    fn supports(&self, model: &Model<f64>, measure: Measure) -> bool {
        let Some(network) = model.as_network() else {
            return false;
        };
        let has_law = measure.station.map(usize::from).is_some_and(|station| {
            !is_delay(network, station, &model.stations[station])
                && !network.has_open_visitors(station)
        });
        let is_known = match measure.kind {
            kind if kind.is_mean_congestion() => true,
            Kind::Throughput | Kind::Utilization | Kind::Traffic => true,
            Kind::Blocked | Kind::Abandoned => true,
            Kind::Delayed | Kind::ServiceLevel(_) | Kind::WaitQuantile(_) => {
                let nobody_waits = |queue: &Queue<f64>| {
                    queue.discipline == Discipline::Shared || queue.server_count().is_infinite()
                };
                has_law
                    || (measure.station)
                        .is_some_and(|s| nobody_waits(&model.stations[usize::from(s)]))
            }
            Kind::Exactly(_) | Kind::MoreThan(_) | Kind::AllBusy => {
                has_law && measure.class.is_none()
            }
            _ => false,
        };
        is_known
            && network.circulating() > 0
            && network.has_product_form(&model.stations)
            && operations(model, network) <= self.most_operations
    }

    fn cost(
        &self,
        model: &Model<f64>,
        _: &[Measure],
        solves: f64,
        _: f64,
    ) -> Result<f64, SolveError> {
        let network = model.as_network().ok_or(SolveError::Unknown)?;
        match operations(model, network) {
            _ if points(network) > MOST_POINTS => Err(SolveError::TooLarge(
                "4,000,000 mixes of the closed classes",
            )),
            operations if operations > MOST_OPERATIONS => {
                Err(SolveError::TooLarge("10,000,000,000 operations"))
            }
            operations => Ok(solves * operations * CONVOLUTION_OPERATION),
        }
    }

    fn allow(&mut self, seconds: f64) {
        if self.most_operations > QUICK_CONVOLUTION_OPERATIONS {
            self.seconds_left = seconds;
        }
    }

    fn evaluate(
        &mut self,
        model: &Model<f64>,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        self.seconds_left -= self.cost(model, measures, 1.0, self.seconds_left)?;
        if self.seconds_left < 0.0 {
            return Err(SolveError::OutOfTime);
        }
        let model = &model.with_vanishing_arrivals(VANISHING_RATE);
        let network = model.as_network().ok_or(SolveError::Unknown)?;
        let is_wanted = |station: usize| {
            (measures.iter()).any(|m| {
                m.station
                    .is_none_or(|measured| usize::from(measured) == station)
            })
        };
        let solution = Solution::new(model, network, &is_wanted);
        let overload = solution
            .is_overloaded
            .then(|| StructuralAnalysis::new(model.clone()));
        for (&measure, value) in measures.iter().zip(values) {
            *value = match overload.as_ref().and_then(|o| o.structural_value(measure)) {
                Some(limit) => limit,
                None => solution.measure(measure)?,
            };
            if value.is_nan() {
                return Err(SolveError::TooLarge("floating-point range"));
            }
        }
        Ok(())
    }
}

pub(crate) struct Solution<'a> {
    stations: &'a [Queue<f64>],
    network: &'a Network<f64>,
    /// The network's closed classes.
    closed: Vec<usize>,
    /// The flows of the open and of the closed classes.
    pub(crate) flows: ByLine,
    /// For each station that is wanted and is no delay.
    laws: Vec<Option<StationLaw>>,
    is_overloaded: bool,
}

impl<'a> Solution<'a> {
    /// The solution, if it has product form and takes no more than a few seconds.
    pub(crate) fn if_affordable(model: &'a Model<f64>) -> Option<Self> {
        let (evaluator, network) = (ClosedNetwork::default(), model.as_network()?);
        let seconds = evaluator.cost(model, &[], 1.0, 0.0).ok()?;
        (evaluator.supports(model, Kind::Present.into()) && seconds < CONVOLUTION_FOR_FLOWS)
            .then(|| Self::new(model, network, &|_| false))
    }

    fn new(
        model: &'a Model<f64>,
        network: &'a Network<f64>,
        is_wanted: &dyn Fn(usize) -> bool,
    ) -> Self {
        /// Open customers who overload a station leave it this share of its time.
        const LEAST_SPARE: f64 = 1e-12;
        /// Stands for a share of zero, so that a mean over visits is its limit as they become rare.
        const FEWEST_VISITS: f64 = 1e-40;

        let (stations, equations) = (&model.stations[..], Equations::new(network));
        let mut flows = traffic::carried(network, stations, equations.offered(stations));
        let mut visits = equations.visits(network);
        for (s, k) in network.lines().filter(|&(s, k)| network.is_closed(s, k)) {
            visits[s][k] = visits[s][k].max(FEWEST_VISITS);
        }
        let scales = estimate(network, stations, &visits, &flows).rates;
        let closed: Vec<usize> = (0..scales.len())
            .filter(|&k| network.population[k] > 0)
            .collect();
        let lattice = Lattice::new(&Vec::from_iter(
            closed.iter().map(|&k| network.population[k]),
        ));

        let (mut delays, mut queues) = (vec![0.0; closed.len()], Vec::new());
        let mut is_overloaded = false;
        for (station, queue) in stations.iter().enumerate() {
            let demand = |&class: &usize| {
                let local = network.nodes[station]
                    .classes
                    .iter()
                    .position(|&other| other == class);
                local.map_or(0.0, |k| {
                    scales[class] * visits[station][k] * service(queue, k)
                })
            };
            let demands: Vec<f64> = closed.iter().map(demand).collect();
            if is_delay(network, station, queue) {
                delays
                    .iter_mut()
                    .zip(demands)
                    .for_each(|(sum, load)| *sum += load);
                continue;
            }
            let (servers, load) = (queue.server_count(), traffic::load(queue, &flows[station]));
            is_overloaded |= load >= 1.0 - LEAST_SPARE;
            let taken = servers * load.min(1.0 - LEAST_SPARE);
            let ratios = convolution::ratios(servers as u32, taken, network.circulating());
            queues.push((station, Factor { demands, ratios }));
        }

        let of_delays = lattice.of_delays(&delays);
        let (mut laws, mut all) = (Vec::from_iter(stations.iter().map(|_| None)), None);
        let is_visited =
            |s: usize| is_wanted(s) || queues.first().is_some_and(|first| first.0 == s);
        lattice.leave_each_out(
            of_delays.clone(),
            &queues,
            &is_visited,
            &mut |station, factor, others| {
                laws[station] = Some(StationLaw::new(
                    &lattice,
                    factor,
                    others,
                    network.circulating() as usize,
                ));
                all.get_or_insert_with(|| lattice.with(others, factor));
            },
        );
        let all = all.unwrap_or(of_delays);
        for (station, k) in network.lines() {
            let class = network.nodes[station].classes[k];
            if let Some(place) = closed.iter().position(|&other| other == class) {
                let ratio = all[lattice.last() - lattice.strides[place]] / all[lattice.last()];
                flows[station][k] = visits[station][k] * scales[class] * ratio;
            }
        }
        Self {
            stations,
            network,
            closed,
            flows,
            laws,
            is_overloaded,
        }
    }

    /// The place among the closed classes of one of a station's.
    fn closed_class(&self, station: usize, k: usize) -> Option<usize> {
        (self.closed.iter()).position(|&other| other == self.network.nodes[station].classes[k])
    }

    /// The mean numbers of one class present and waiting at one station.
    fn present_and_waiting(&self, station: usize, k: usize) -> [f64; 2] {
        let queue = &self.stations[station];
        let serving = self.flows[station][k] * queue.classes[k].service.mean();
        let Some(law) = &self.laws[station] else {
            return [serving, 0.0];
        };
        let class = self.closed_class(station, k);
        let present = match class {
            Some(_) if serving == 0.0 && queue.discipline == Discipline::Shared => 0.0,
            Some(_) => law.mean_of(class, |n| n),
            None => serving * law.open_stretch,
        };
        let waiting = match queue.discipline {
            Discipline::Shared => 0.0,
            _ if self.network.has_open_visitors(station) => (present - serving).max(0.0),
            _ => law.mean_of(class, |n| (n - queue.server_count()).max(0.0)),
        };
        [present, waiting]
    }

    fn measure(&self, measure: Measure) -> Result<f64, SolveError> {
        let (network, station) = (self.network, measure.station.map(usize::from));
        // A time through the whole network is that of the customers who enter it.
        let is_of_journeys =
            station.is_none() && measure.kind.traits().average == Average::OverCustomers;
        let total = |of: &dyn Fn(usize, usize) -> f64| -> f64 {
            let lines = network
                .lines()
                .filter(|&(s, k)| network.covers(measure, s, k));
            let lines = lines.filter(|&(s, k)| !(is_of_journeys && network.is_closed(s, k)));
            lines.map(|(s, k)| of(s, k)).sum()
        };
        let class = |s: usize, k: usize| &self.stations[s].classes[k];
        let arrivals = || total(&|s, k| station.map_or(class(s, k).flow(), |_| self.flows[s][k]));
        let law = station.and_then(|station| self.laws[station].as_ref());
        let queue = &self.stations[station.unwrap_or(0)];
        let servers = queue.server_count();
        Ok(match (measure.kind, law) {
            (Kind::Present, _) => total(&|s, k| self.present_and_waiting(s, k)[0]),
            (Kind::Waiting, _) => total(&|s, k| self.present_and_waiting(s, k)[1]),
            (Kind::Sojourn, _) => total(&|s, k| self.present_and_waiting(s, k)[0]) / arrivals(),
            (Kind::Wait, _) => total(&|s, k| self.present_and_waiting(s, k)[1]) / arrivals(),
            (Kind::Throughput, _) => total(&|s, k| {
                let served = traffic::served(&self.stations[s], &self.flows[s]);
                let served = if self.is_overloaded {
                    served[k]
                } else {
                    self.flows[s][k]
                };
                served * station.map_or(network.nodes[s].leaving(k), |_| 1.0)
            }),
            (Kind::Utilization | Kind::Traffic, _) => {
                total(&|s, k| self.flows[s][k] * class(s, k).service.mean()) / servers
            }
            (Kind::Blocked | Kind::Abandoned, _) => 0.0,
            (Kind::Exactly(n), Some(law)) => {
                law.mean_of(None, |present| f64::from(present == f64::from(n)))
            }
            (Kind::MoreThan(n), Some(law)) => {
                law.mean_of(None, |present| f64::from(present > f64::from(n)))
            }
            (Kind::AllBusy, Some(law)) => {
                law.mean_of(None, |present| f64::from(present >= servers))
            }
            (kind, Some(law)) if queue.discipline == Discipline::Fcfs => {
                let of_class = measure
                    .class
                    .zip(station)
                    .and_then(|(k, s)| self.closed_class(s, k));
                law.of_waits(kind, of_class, servers as usize, service(queue, 0).recip())?
            }
            (Kind::ServiceLevel(_), _) => 1.0,
            (Kind::Delayed | Kind::WaitQuantile(_), _) => 0.0,
            _ => return Err(SolveError::Unknown),
        })
    }
}
