//! What is proven of a network in its steady state. Responses are to more congestion from a number.

use fuzzyq_queue::Response::{self, Falls, Monotone, Rises, Unknown};
use fuzzyq_queue::{Average, Feature, Input, Kind, Measure, Part, Queue, Scale, Stability};

use super::rules::{is_of_flow, station_of, unmoved};
use crate::analysis::Whole;
use crate::{Network, Role, StructuralAnalysis};

impl StructuralAnalysis {
    /// Whether what flows into a station rises with every arrival rate and share, and with the speed
    /// of every other station, overloaded or not (Goodman and Massey, 1984). It need not behind an
    /// overloaded one at which classes crowd each other out, nor behind shared servers that finish
    /// fewer as more come.
    pub(super) fn has_monotone_flows_to(&self, station: usize) -> bool {
        let (Some(whole), Some(network)) = (&self.whole, self.model.network()) else {
            return true;
        };
        let behind_crowding = whole.behind_crowding.get_or_init(|| {
            network.downstream_of(|s| {
                let queue = &self.model.stations[s];
                let is_exponential = queue.classes[0].service.shape.is_memoryless();
                let crowds =
                    queue.has(Feature::Classes) || (queue.has(Feature::Sharing) && !is_exponential);
                crowds && whole.may_be_full(s)
            })
        });
        !behind_crowding[station]
    }
}

#[derive(Clone, Copy)]
pub(super) struct NetworkView<'a> {
    analysis: &'a StructuralAnalysis,
    whole: &'a Whole,
    network: &'a Network<f64>,
}

impl<'a> NetworkView<'a> {
    pub(super) fn of(analysis: &'a StructuralAnalysis) -> Option<Self> {
        Some(Self {
            analysis,
            whole: analysis.whole.as_ref()?,
            network: analysis.model.as_network()?,
        })
    }

    /// Where every station stands alone and keeps up, its servers change no other's flows (Jackson,
    /// 1957). A measure of the whole is a sum over the stations, for each customer let in.
    pub(super) fn response_to_servers(self, measure: Measure) -> Option<Response> {
        let stations = &self.whole.alone;
        let everywhere = |kind: Kind, response: Response| {
            stations.iter().all(|queue| {
                let mut classes = (0..queue.classes.len()).map(|k| measure.class.map(|_| k));
                classes.all(|class| queue.response_to_servers(Measure::of(kind, class)) == response)
            })
        };
        let falls = |kinds: &[Kind]| {
            kinds
                .iter()
                .all(|&kind| everywhere(kind, Falls))
                .then_some(Falls)
        };
        match (measure.station, measure.kind) {
            _ if self.stands_alone().contains(&false) => None,
            (Some(station), kind) => Some(
                stations[usize::from(station)]
                    .response_to_servers(Measure::of(kind, measure.class)),
            ),
            (None, Kind::Sojourn) => falls(&[Kind::Present, Kind::Blocked]),
            (None, Kind::Wait) => falls(&[Kind::Waiting, Kind::Blocked]),
            (None, kind @ (Kind::Present | Kind::Waiting | Kind::Blocked | Kind::Abandoned)) => {
                falls(&[kind])
            }
            (None, Kind::Throughput) => everywhere(Kind::Throughput, Rises).then_some(Rises),
            _ => None,
        }
    }

    pub(super) fn response(self, measure: Measure, role: Role) -> Option<Response> {
        let station = measure.station.map(usize::from);
        if self.network.circulating() > 0 {
            return self.when_closed(measure.kind, station?, role);
        }
        match station {
            Some(station) if !self.bears_on(station_of(role), station) => {
                Some(unmoved(measure.kind))
            }
            Some(station) => self.at_station(measure, station, role),
            None => self.end_to_end(measure, role),
        }
    }

    fn bears_on(self, from: usize, to: usize) -> bool {
        let reach = self.whole.reach.get_or_init(|| {
            let (stations, is_joined) = (0..self.network.nodes.len(), self.network.has_blocking());
            let of = |from| {
                self.network
                    .downstream_of(|s| s == from)
                    .iter()
                    .map(|is| *is || is_joined)
                    .collect()
            };
            stations.map(of).collect()
        });
        from == to || reach[from][to]
    }

    fn stands_alone(self) -> &'a [bool] {
        (self.whole.stands_alone)
            .get_or_init(|| self.network.stand_alone(&self.analysis.model.stations))
    }

    fn may_overload(self) -> bool {
        (0..self.network.nodes.len()).any(|station| self.whole.may_be_full(station))
    }

    fn has_one_class(self) -> bool {
        self.network.population.len() == 1
    }

    /// With one class and product form, a slower station keeps more of the customers, and the others
    /// fewer (Shanthikumar and Yao, 1986).
    fn when_closed(self, kind: Kind, station: usize, role: Role) -> Option<Response> {
        let applies =
            self.has_one_class() && self.network.has_product_form(&self.analysis.model.stations);
        let to_itself = match kind {
            _ if !applies || matches!(role, Role::Route(..)) => return None,
            Kind::Throughput => return Some(Falls),
            Kind::Utilization | Kind::Traffic => Rises,
            Kind::SojournQuantile(_) | Kind::SojournMoment(_) => return None,
            kind => kind.traits().with_congestion,
        };
        Some(if station_of(role) == station {
            to_itself
        } else {
            to_itself.reversed()
        })
    }

    /// A station that stands alone is a queue whose arrivals are its flows (Jackson, 1957; Kelly, 1979).
    /// Any station that serves all who could come has the totals that balance those flows.
    fn at_station(self, measure: Measure, station: usize, role: Role) -> Option<Response> {
        let (queue, kind) = (&self.whole.alone[station], measure.kind);
        let is_of_totals = matches!(kind, Kind::Traffic | Kind::Utilization | Kind::Throughput);
        let balances = self.whole.is_exact[station]
            && queue.serves_everyone()
            && !self.network.can_be_blocked(station);
        if !(self.stands_alone()[station] || (is_of_totals && balances)) {
            return self.in_tandem(kind, station, role);
        }
        // The measure is then a function of the station's flows, and of its own numbers.
        if (self.may_overload() && !self.has_one_class())
            || !self.analysis.has_monotone_flows_to(station)
        {
            return None;
        }
        let is_pooled = self.network.nodes[station].serves_alike
            && self.network.is_quasi_reversible(station, queue);
        let to_part = |part: Part| match kind {
            Kind::Throughput if !self.may_overload() && balances => Rises,
            Kind::Utilization | Kind::Traffic if !self.may_overload() && balances => Rises,
            _ if is_pooled && !is_of_totals && queue.classes.len() > 1 => {
                kind.traits().with_congestion
            }
            _ => {
                let input = Input {
                    part,
                    scale: Scale::Rate,
                };
                let response = queue.response(Measure::of(kind, measure.class), input);
                if input.adds_congestion() {
                    response
                } else {
                    response.reversed()
                }
            }
        };
        let to_flows = (0..queue.classes.len()).map(|k| to_part(Part::Arrival(k)));
        let to_flows = to_flows.reduce(|a, b| if a == b && a != Monotone { a } else { Unknown })?;
        match role {
            Role::Station(
                _,
                Input {
                    part: Part::Batch(_),
                    ..
                },
            ) if !is_of_totals => None,
            _ if is_of_flow(role) => Some(to_flows),
            Role::Station(changed, input) if changed == station => Some(to_part(input.part)),
            // Only an overloaded station passes on less for being slower.
            _ if self.whole.may_be_full(station_of(role)) => Some(to_flows.reversed()),
            _ => Some(unmoved(kind)),
        }
    }

    /// Whether one class is served in order everywhere, with no feature at all.
    fn is_plain(self) -> bool {
        self.has_one_class()
            && self
                .analysis
                .model
                .stations
                .iter()
                .all(|queue| queue.has_only(&[]))
    }

    /// In a line, a station's own service does not change what comes to it, and a longer one delays
    /// every customer there (Kiefer and Wolfowitz, 1955).
    fn in_tandem(self, kind: Kind, station: usize, role: Role) -> Option<Response> {
        let is_service_here = station_of(role) == station && !is_of_flow(role);
        (is_service_here && self.is_plain() && self.network.as_tandem().is_some())
            .then_some(kind.traits().with_congestion)
    }

    fn end_to_end(self, measure: Measure, role: Role) -> Option<Response> {
        let (kind, stations) = (measure.kind, &self.analysis.model.stations);
        let serves_everyone = stations.iter().all(|queue| queue.serves_everyone());
        if matches!(kind, Kind::Blocked | Kind::Abandoned | Kind::Throughput) {
            // All who come go out.
            let keeps_up =
                !self.may_overload() && self.analysis.worst_stability() == Stability::Stable;
            return (kind == Kind::Throughput && serves_everyone && keeps_up).then_some(Rises);
        }
        let is_arrival = is_of_flow(role) && matches!(role, Role::Station(..));
        // External arrivals at one station also change the mix of customers.
        let mut entries = (self.network.lines()).filter(|&(s, k)| {
            self.network.nodes[s].enters[k] && self.network.covers(measure, s, k)
        });
        let changes_mix = is_arrival
            && kind.traits().average == Average::OverCustomers
            && entries.nth(1).is_some();
        let is_mean = kind.is_mean_congestion();
        // Later departures say nothing of waits: a slow station can spare the next its line.
        let is_of_departures = matches!(
            kind,
            Kind::Present | Kind::Sojourn | Kind::SojournQuantile(_) | Kind::SojournMoment(_)
        );
        let has_product_form = self.network.has_product_form(stations);
        let holds = if has_product_form && is_mean {
            // Each station's mean rises with its load. But an overloaded one passes on less for being
            // slower, which shows unless its own line makes the measure infinite.
            let hides_its_line = |(station, queue): (usize, &Queue<f64>)| {
                let is_of_waits = matches!(kind, Kind::Waiting | Kind::Wait);
                self.whole.may_be_full(station)
                    && (measure.class.is_some() || (is_of_waits && queue.has(Feature::Sharing)))
            };
            !changes_mix && !stations.iter().enumerate().any(hides_its_line)
        } else if self.is_plain() && is_of_departures {
            // Every departure comes later for a longer service (Baccelli and Foss, 1994), and in a
            // line of single servers each customer's own does, for a shorter gap too.
            let keeps_order = self.network.as_tandem().is_some()
                && stations.iter().all(|q| q.server_count() == 1.0);
            (is_mean && !is_of_flow(role)) || (keeps_order && !matches!(role, Role::Route(..)))
        } else {
            false
        };
        holds.then_some(Rises)
    }
}
