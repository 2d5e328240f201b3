//! Small networks without product form. Each station moves as it would alone, and `space` joins
//! them by their routes and their blocking.

mod law;
mod space;
mod station;

use fuzzyq_model::{Model, Network, Role, StructuralAnalysis};
use fuzzyq_queue::{
    Evaluator, Feature, Kind, Measure, Queue, Scale, SolveError, Stability, VANISHING_RATE,
};

use crate::budget::{Allowance, Budget};
use crate::elimination::Elimination;
use crate::form::Form;
use crate::moves::CustomerEvent;
use crate::point::Point;
use crate::size;
use crate::truncation::TOLERANCE;
use law::NetworkLaw;
use space::{NetworkSpace, Timing};

/// The features that go on as before while some servers are held up.
#[rustfmt::skip]
const ALLOWED: &[Feature] = &[
    Feature::Classes, Feature::Priority, Feature::Preemption, Feature::Sharing, Feature::Batches,
    Feature::Patience, Feature::Capacity, Feature::Balking, Feature::Retrial, Feature::Vacation,
    Feature::Breakdown,
];
/// Where an unbounded line is first cut off.
const FIRST_BOUND: u32 = 8;
/// Past this many states in all, the chains that are kept are dropped.
const MOST_KEPT: usize = 1_000_000;

/// The evaluator that solves a network's Markov chain. It keeps the state spaces that it builds.
#[derive(Default)]
pub struct NetworkChain {
    chains: Vec<(NetworkSpace, Elimination)>,
    allowance: Allowance,
}

impl Evaluator<Model<f64>> for NetworkChain {
    fn supports(&self, model: &Model<f64>, measure: Measure) -> bool {
        let is_of_totals = measure.kind.is_mean_congestion()
            || matches!(
                measure.kind,
                Kind::Throughput | Kind::Blocked | Kind::Abandoned
            );
        let is_of_a_station = matches!(
            measure.kind,
            Kind::Traffic
                | Kind::Utilization
                | Kind::Delayed
                | Kind::AllBusy
                | Kind::Exactly(_)
                | Kind::MoreThan(_)
        );
        let suits = |queue: &Queue<f64>| {
            queue.has_only(ALLOWED)
                && Form::exists_for(queue)
                && queue
                    .breakdown
                    .is_none_or(|b| b.uptime.shape.is_memoryless())
        };
        (is_of_totals || (is_of_a_station && measure.station.is_some()))
            && model.as_network().is_some()
            && model.stations.iter().all(suits)
    }

    fn cost(
        &self,
        model: &Model<f64>,
        measures: &[Measure],
        solves: f64,
        most: f64,
    ) -> Result<f64, SolveError> {
        let mut budget = Budget::new(most, solves);
        Self::default().solve(model, measures, &mut vec![0.0; measures.len()], &mut budget)?;
        Ok(budget.seconds_spent())
    }

    fn allow(&mut self, seconds: f64) {
        self.allowance.seconds = seconds;
    }

    fn seconds_spent(&self) -> f64 {
        self.allowance.spent
    }

    fn evaluate(
        &mut self,
        model: &Model<f64>,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        let mut budget = self.allowance.budget();
        self.solve(model, measures, values, &mut budget)?;
        self.allowance.charge(&budget);
        Ok(())
    }
}

impl NetworkChain {
    fn solve(
        &mut self,
        model: &Model<f64>,
        measures: &[Measure],
        values: &mut [f64],
        budget: &mut Budget,
    ) -> Result<(), SolveError> {
        if !measures
            .iter()
            .all(|&measure| self.supports(model, measure))
        {
            return Err(SolveError::Unknown);
        }
        let analysis = StructuralAnalysis::new(model.clone());
        let known: Vec<Option<f64>> = measures
            .iter()
            .map(|&m| analysis.structural_value(m))
            .collect();
        (values.iter_mut().zip(&known)).for_each(|(value, known)| *value = known.unwrap_or(0.0));
        if !known.contains(&None) {
            return Ok(());
        }
        if analysis.worst_stability() == Stability::Overloaded {
            return Err(SolveError::Overloaded);
        }
        // What takes no time, or never happens, is the limit of what almost does.
        let model = &model.map(|role, &value| match role {
            Role::Station(_, input) if input.scale == Scale::Rate => value,
            _ => value.max(VANISHING_RATE),
        });
        let network = model.as_network().ok_or(SolveError::Unknown)?;
        let form = |queue| {
            Some(Form {
                is_pooled: false,
                ..Form::of(queue)?
            })
        };
        let forms = (model.stations.iter().map(form).collect::<Option<Vec<_>>>())
            .ok_or(SolveError::Unknown)?;
        let mut bounds = first_bounds(network, &forms, measures);
        loop {
            let (space, elimination) = self.chain(model, network, &forms, &bounds, budget)?;
            let rates: Vec<f64> = space
                .timings
                .iter()
                .map(|&timing| rate(timing, model, network, &forms))
                .collect();
            elimination.factor(&space.graph, |_, edge| edge.rate(&rates), budget)?;
            let law = NetworkLaw::new(space, network, elimination.stationary(), &rates);
            let mut least = 1.0;
            for ((&measure, value), _) in measures
                .iter()
                .zip(&mut *values)
                .zip(&known)
                .filter(|(_, known)| known.is_none())
            {
                *value = law
                    .measure(measure)
                    .filter(|v| !v.is_nan())
                    .ok_or(SolveError::Unknown)?;
                if matches!(measure.kind, Kind::Exactly(_) | Kind::MoreThan(_)) && *value > 0.0 {
                    least = value.min(least);
                }
            }
            if !deepen(&mut bounds, &forms, &law, TOLERANCE * least) {
                return Ok(());
            }
        }
    }

    fn chain(
        &mut self,
        model: &Model<f64>,
        network: &Network<f64>,
        forms: &[Form],
        bounds: &[Vec<u32>],
        budget: &mut Budget,
    ) -> Result<&mut (NetworkSpace, Elimination), SolveError> {
        if let Some(known) = (self.chains.iter())
            .position(|(space, _)| space.forms == forms && space.bounds == bounds)
        {
            return Ok(&mut self.chains[known]);
        }
        // Closed classes keep most of these from occurring.
        let estimate: f64 = forms
            .iter()
            .zip(bounds)
            .map(|(form, bounds)| size::estimate(form, bounds))
            .product();
        if network.circulating() == 0 && estimate > budget.most_states {
            return Err(budget.too_large(estimate));
        }
        if self
            .chains
            .iter()
            .map(|(space, _)| space.graph.len())
            .sum::<usize>()
            > MOST_KEPT
        {
            self.chains.clear();
        }
        let space = NetworkSpace::new(model, network, forms.to_vec(), bounds.to_vec(), budget)?;
        budget.states_listed += space.graph.len();
        let elimination = Elimination::new(
            &space.graph,
            (0..space.graph.len() as u32).rev().collect(),
            budget,
        )?;
        Ok(self.chains.push_mut((space, elimination)))
    }
}

fn rate(timing: Timing, model: &Model<f64>, network: &Network<f64>, forms: &[Form]) -> f64 {
    match timing {
        Timing::Station(station, clock) => {
            Point::new(&model.stations[station], &forms[station]).rate(clock)
        }
        Timing::Route(station, class, way) => {
            let (node, class) = (&network.nodes[station], usize::from(class));
            (node.routes[class].get(way)).map_or_else(|| node.leaving(class), |route| route.share)
        }
    }
}

/// For each station and each of its dimensions, all the room that there is, or else a first guess.
fn first_bounds(network: &Network<f64>, forms: &[Form], measures: &[Measure]) -> Vec<Vec<u32>> {
    let of_station = |(station, form): (usize, &Form)| {
        let asked = measures.iter().filter_map(|measure| match measure.kind {
            Kind::Exactly(n) | Kind::MoreThan(n) if measure.station == Some(station as u16) => {
                Some(n)
            }
            _ => None,
        });
        let circulating = u32::try_from(network.circulating()).unwrap_or(u32::MAX / 2);
        let open = if network.has_open_visitors(station) {
            FIRST_BOUND + asked.max().unwrap_or(0)
        } else {
            0
        };
        let is_small = form.room() <= 4 * FIRST_BOUND || network.nodes[station].blocks;
        vec![
            if is_small {
                form.room()
            } else {
                circulating + open
            };
            form.dimensions()
        ]
    };
    forms.iter().enumerate().map(of_station).collect()
}

/// Raises each bound at which too many are lost, and says whether there was one. A line's tail is
/// about geometric, which tells how far.
fn deepen(bounds: &mut [Vec<u32>], forms: &[Form], law: &NetworkLaw, tolerance: f64) -> bool {
    let mut is_deeper = false;
    for (station, bounds) in bounds.iter_mut().enumerate() {
        for (dimension, bound) in bounds.iter_mut().enumerate() {
            let rate = |event: CustomerEvent| {
                law.rate_of(|h| {
                    let is_own = h.station == station
                        && forms[station].dimension_of(h.class as u8) == dimension;
                    f64::from(is_own && h.event == event)
                })
            };
            let lost = rate(CustomerEvent::IsCutOff)
                / (rate(CustomerEvent::IsCutOff)
                    + rate(CustomerEvent::Starts)
                    + rate(CustomerEvent::Joins));
            let allowed = tolerance / f64::from(*bound);
            if lost > allowed {
                let wanted = f64::from(*bound) * (allowed.ln() / lost.ln()).clamp(1.1, 4.0);
                // Few sizes, so that nearby points share their chains.
                while f64::from(*bound) < wanted {
                    *bound += bound.div_ceil(4);
                }
                is_deeper = true;
            }
        }
    }
    is_deeper
}
