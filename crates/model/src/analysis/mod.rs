//! What is known of a crisp model without solving or simulating it: which lines keep up, what the
//! structure decides, how slowly it settles, and how its measures move. A method asks this, and so
//! need not know whether the model is a queue, a network or a day.

mod loads;
mod response;
mod settling;
mod stability;
mod structural;

use std::sync::OnceLock;

use fuzzyq_queue::{Measure, Queue, SURELY_STABLE, Stability};

use crate::closed::{self, Estimate, Solution};
use crate::traffic::{self, ByLine, Equations};
use crate::{Model, ModelShape, Network};

/// One class at one station.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ClassAtStation {
    /// The station.
    pub station: usize,
    /// The class, among the station's own.
    pub class: usize,
}

/// A model, and what its structure tells.
#[derive(Debug, Clone)]
pub struct StructuralAnalysis {
    model: Model<f64>,
    /// `None` for a single queue, which speaks for itself.
    whole: Option<Box<Whole>>,
    /// The first station of the least congested model that its claims must hold for.
    lightest: Option<Box<Queue<f64>>>,
    of_groups: Remembered,
}

/// What is slow to work out where servers are in groups, and is asked for again with each measure.
#[derive(Debug, Clone, Default)]
struct Remembered {
    /// For each class of a single queue.
    stability: OnceLock<Vec<Stability>>,
    /// For each station.
    relaxation: OnceLock<Vec<f64>>,
}

#[derive(Debug, Clone)]
struct Whole {
    /// Each station alone, with the most that can flow into it; over a day, on average.
    alone: Vec<Queue<f64>>,
    stability: Vec<Vec<Stability>>,
    /// For each station, whether that much does flow into it.
    is_exact: Vec<bool>,
    /// The share of each station's time that would be asked for if all kept up and lost nobody.
    loads: Vec<f64>,
    /// Roughly where the closed customers are.
    circulating: ByLine,
    /// For each station, those that it leads to in any number of steps.
    reach: OnceLock<Vec<Vec<bool>>>,
    stands_alone: OnceLock<Vec<bool>>,
    /// For each station, whether its flows may fall as more come elsewhere.
    behind_crowding: OnceLock<Vec<bool>>,
}

impl Whole {
    /// Whether a station might be overloaded, with a margin far above the rounding of its flows.
    fn may_be_full(&self, station: usize) -> bool {
        self.loads[station] > SURELY_STABLE
    }

    fn new(model: &Model<f64>) -> Self {
        let count = model.stations.len();
        let mut whole = Self {
            alone: model.stations.clone(),
            stability: Vec::new(),
            is_exact: vec![true; count],
            loads: Vec::new(),
            circulating: Vec::new(),
            reach: OnceLock::new(),
            stands_alone: OnceLock::new(),
            behind_crowding: OnceLock::new(),
        };
        match model.network() {
            Some(network) => whole.feed(model, network),
            None => {
                let queue = &model.stations[0];
                whole.stability = vec![
                    (0..queue.classes.len())
                        .map(|k| queue.stability(k))
                        .collect(),
                ];
                whole.loads = vec![queue.demand(&queue.classes)];
            }
        }
        whole
    }

    fn feed(&mut self, model: &Model<f64>, network: &Network<f64>) {
        let (stations, equations) = (&model.stations, Equations::new(network));
        let mut offered = equations.offered(stations);
        let mut flows = traffic::carried(network, stations, offered.clone());
        (self.alone.iter_mut().zip(&flows))
            .for_each(|(queue, by_class)| traffic::feed(queue, by_class));
        let holds_back = |s: usize| !stations[s].serves_everyone() || network.can_be_blocked(s);
        self.is_exact = (network.downstream_of(holds_back).iter().map(|is| !is)).collect();
        self.stability = stability::of_network(model, network, self);

        if network.circulating() > 0 {
            let visits = equations.visits(network);
            let Estimate { rates, present } = closed::estimate(network, stations, &visits, &flows);
            for (s, k) in network.lines().filter(|&(s, k)| network.is_closed(s, k)) {
                flows[s][k] = visits[s][k] * rates[network.nodes[s].classes[k]];
                (offered[s][k], self.is_exact[s]) = (flows[s][k], false);
            }
            (self.alone.iter_mut().zip(&flows))
                .for_each(|(queue, by_class)| traffic::feed(queue, by_class));
            self.circulating = present;
        }
        let loads = stations.iter().zip(&offered);
        self.loads = loads
            .map(|(queue, by_class)| traffic::load(queue, by_class))
            .collect();
    }
}

impl StructuralAnalysis {
    /// Works out what the model's structure tells.
    pub fn new(model: Model<f64>) -> Self {
        let whole = match &model.shape {
            ModelShape::Queue => None,
            ModelShape::Network(_) => Some(Whole::new(&model)),
            ModelShape::Day(day) | ModelShape::NetworkDay(_, day) => {
                let mut whole = Whole::new(&model.averaged());
                stability::over_a_day(&model, day, &mut whole);
                Some(whole)
            }
        };
        Self {
            model,
            whole: whole.map(Box::new),
            lightest: None,
            of_groups: Remembered::default(),
        }
    }

    /// Takes this model for the most congested of a family, and `lightest` for the first station of the
    /// least congested. What it claims of responses then holds for the whole family.
    #[must_use]
    pub fn down_to(self, lightest: Option<Queue<f64>>) -> Self {
        Self {
            lightest: lightest.map(Box::new),
            ..self
        }
    }

    /// The model.
    pub fn model(&self) -> &Model<f64> {
        &self.model
    }

    /// Each station alone, with the most that can flow into it; over a day, on average.
    pub fn stations(&self) -> &[Queue<f64>] {
        (self.whole.as_ref()).map_or(&self.model.stations, |whole| &whole.alone)
    }

    /// Every line.
    pub fn lines(&self) -> impl Iterator<Item = ClassAtStation> + Clone {
        (self.model.stations.iter().enumerate()).flat_map(|(station, queue)| {
            (0..queue.classes.len()).map(move |class| ClassAtStation { station, class })
        })
    }

    /// Whether a measure counts the customers of a line.
    pub fn covers(
        &self,
        measure: Measure,
        ClassAtStation { station, class }: ClassAtStation,
    ) -> bool {
        self.model.covers(measure, station, class)
    }

    /// Whether a line settles in the long run.
    pub fn stability(&self, line: ClassAtStation) -> Stability {
        let queue = &self.model.stations[0];
        let of_all = || {
            (0..queue.classes.len())
                .map(|k| queue.stability(k))
                .collect()
        };
        match &self.whole {
            Some(whole) => whole.stability[line.station][line.class],
            None if queue.groups().is_empty() => queue.stability(line.class),
            None => self.of_groups.stability.get_or_init(of_all)[line.class],
        }
    }

    /// The worst stability of any line.
    pub fn worst_stability(&self) -> Stability {
        (self.lines().map(|line| self.stability(line)).max()).unwrap_or(Stability::Stable)
    }

    /// Whether a line is overloaded here, or might be if the other stations passed on more.
    pub fn may_be_overloaded(&self, line: ClassAtStation) -> bool {
        match &self.whole {
            _ if self.model.is_terminating() => false,
            Some(whole) if self.model.network().is_some() => {
                whole.may_be_full(line.station) || self.stability(line) == Stability::Overloaded
            }
            _ => self.stability(line) == Stability::Overloaded,
        }
    }

    /// The share of its servers' time asked for by a line and its rivals, less any who give up.
    pub fn patient_demand(&self, line: ClassAtStation) -> f64 {
        self.stations()[line.station].patient_demand(line.class)
    }

    /// Whether a line's customers ever give up.
    pub fn gives_up(&self, line: ClassAtStation) -> bool {
        self.stations()[line.station].classes[line.class].gives_up()
    }

    /// The share of a station's time that would be asked for if all kept up and lost nobody.
    pub fn load_of(&self, station: usize) -> f64 {
        match &self.whole {
            Some(whole) => whole.loads[station],
            None => self.load(),
        }
    }

    /// The greatest share of any station's time that is asked for.
    pub fn load(&self) -> f64 {
        let demands = self
            .stations()
            .iter()
            .map(|queue| queue.demand(&queue.classes));
        demands.fold(0.0, f64::max)
    }

    /// Whether all that could flow into a station does: nobody is lost or held up on the way there.
    pub fn has_exact_flow(&self, station: usize) -> bool {
        self.whole
            .as_ref()
            .is_none_or(|whole| whole.is_exact[station])
    }

    /// The customers per unit of time who come to a station from outside; over a day, on average.
    pub fn entering(&self, station: usize) -> f64 {
        let periods = self.model.station_by_period(station);
        periods.iter().map(Queue::flow).sum::<f64>() / periods.len() as f64
    }

    /// Whether enough load would make some line grow without bound.
    pub fn has_unbounded_line(&self) -> bool {
        let is_open = |s| (self.model.network()).is_none_or(|n| n.has_open_visitors(s));
        !self.model.is_terminating()
            && (self.stations().iter().enumerate())
                .any(|(s, q)| q.has_unbounded_line() && is_open(s))
    }

    /// Roughly how many of a closed line's customers are there, on average.
    pub fn usually_present(&self, line: ClassAtStation) -> f64 {
        let by_line = self
            .whole
            .as_ref()
            .and_then(|whole| whole.circulating.get(line.station));
        by_line.map_or(0.0, |by_class| by_class[line.class])
    }

    /// What flows into each line and out of it, and whether those figures are exact. If not, they
    /// leave out losses and blocking, or estimate how fast closed classes circulate.
    pub fn flows(&self) -> (Vec<Vec<[f64; 2]>>, bool) {
        let solution = Solution::if_affordable(&self.model);
        let of_station = |(station, queue): (usize, &Queue<f64>)| {
            let flows = match &solution {
                Some(solution) => solution.flows[station].clone(),
                None => queue.classes.iter().map(|class| class.flow()).collect(),
            };
            let served = traffic::served(queue, &flows);
            flows.into_iter().zip(served).map(Into::into).collect()
        };
        let is_exact =
            |(s, queue): (usize, &Queue<f64>)| queue.serves_everyone() && self.has_exact_flow(s);
        let stations = || self.stations().iter().enumerate();
        (
            stations().map(of_station).collect(),
            solution.is_some() || stations().all(is_exact),
        )
    }
}
