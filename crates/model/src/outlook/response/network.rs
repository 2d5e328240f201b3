//! What is proven about how a measure moves with each number of a model. A wrong claim here gives
//! wrong cuts, while a missing one only costs a search.
//!
//! A number that cannot move a measure at all is said to move it as congestion does. That is true,
//! if weakly, and lets all measures share the corners at which they are evaluated.

use fuzzyq_queue::Response::{self, Falls, Monotone, Rises, Unknown};
use fuzzyq_queue::{Average, Feature, Input, Kind, Measure, Part, Scale};

use super::{Line, Outlook, Whole};
use crate::{Network, Role};

/// The response of a measure that is constant.
fn unmoved(kind: Kind) -> Response {
    Some(kind.traits().with_congestion)
        .filter(|&own| own != Unknown)
        .unwrap_or(Rises)
}

/// Whether a number moves how many come.
fn is_of_flow(role: Role) -> bool {
    match role {
        Role::Station(_, input) => matches!(input.part, Part::Arrival(_) | Part::Batch(_)),
        Role::Route(..) => true,
    }
}

fn station_of(role: Role) -> usize {
    let (Role::Station(station, _) | Role::Route(station, _)) = role;
    station
}

impl Outlook {
    /// How `measure` responds to one number, here and in every less congested model of this form.
    pub fn response(&self, measure: Measure, role: Role) -> Response {
        let to_congestion = match (&self.whole, &self.model.network, role) {
            (None, _, Role::Station(_, input)) => {
                return self.model.stations[0].response(measure, input);
            }
            _ if self.model.day.is_some() => self.over_the_day(measure, role),
            (Some(whole), Some(network), _) => {
                let view = View {
                    outlook: self,
                    whole,
                    network,
                };
                view.response(measure, role).unwrap_or(Unknown)
            }
            _ => Unknown,
        };
        if role.adds_congestion() {
            to_congestion
        } else {
            to_congestion.reversed()
        }
    }

    /// How the load on one line responds to one number. Faster service elsewhere passes on more.
    pub fn response_of_load(line: Option<Line>, role: Role) -> Response {
        let is_elsewhere =
            line.is_some_and(|line| line.station != station_of(role)) && !is_of_flow(role);
        if role.adds_congestion() == is_elsewhere {
            Falls
        } else {
            Rises
        }
    }

    /// Whether [`Self::response`] is proven, and no assumption. A day's measures are too many to
    /// search for each, so their cuts are taken at corners in any case.
    pub fn proves_responses(&self) -> bool {
        let queue = &self.model.stations[0];
        let is_markovian = queue.only_class().is_some_and(|class| {
            class.service.shape.is_memoryless()
                && class.patience.is_none_or(|p| p.shape.is_memoryless())
        });
        self.model.day.is_none()
            || (self.model.network.is_none()
                && (queue.has_only(&[]) || (is_markovian && queue.has_only(&[Feature::Patience]))))
    }

    /// More customers, or longer services, leave no fewer busy and no fewer waiting at any time.
    fn over_the_day(&self, measure: Measure, role: Role) -> Response {
        let part = match role {
            Role::Station(_, input) => input.part,
            Role::Route(..) => return Monotone,
        };
        let is_scheduled = (self.model.day.iter().flat_map(|day| &day.schedules))
            .any(|own| Role::Station(own.station, own.input) == role);
        let is_elsewhere = self.model.network.is_some()
            && measure
                .station
                .is_some_and(|own| usize::from(own) != station_of(role));
        match (measure.kind, part) {
            (_, Part::Arrival(_) | Part::Batch(_)) => unmoved(measure.kind),
            _ if is_elsewhere && !is_scheduled => Monotone,
            (Kind::Abandoned, Part::Patience(_)) | (Kind::Throughput, Part::Service(_)) => Falls,
            (Kind::ServiceLevel(_), Part::Patience(_)) if !is_scheduled => Monotone,
            (_, Part::Balking(_)) => Monotone,
            (kind, _) => unmoved(kind),
        }
    }

    /// How `measure` responds to more servers: at a queue's one station, or at any station or period
    /// of a model that keeps up. For the latter it is proven only with [`Self::proves_servers_help`].
    pub fn response_to_servers(&self, measure: Measure) -> Response {
        match (self.model.as_queue(), measure.kind) {
            (Some(queue), _) => queue.response_to_servers(measure),
            (None, Kind::Blocked | Kind::Abandoned) => Falls,
            (None, Kind::Throughput) => Rises,
            (None, Kind::Utilization | Kind::Traffic) => Falls,
            (None, kind) => kind.traits().with_congestion.reversed(),
        }
    }

    /// Whether a server added anywhere is proven to harm no measure. In an open network with product
    /// form the stations are apart. In a day, it holds unless customers give up faster than they are
    /// served, when a short line now can mean a longer one later.
    pub fn proves_servers_help(&self) -> bool {
        let model = &self.model;
        match (&model.network, &model.day) {
            (Some(network), None) => network.stand_alone(&model.stations).iter().all(|&is| is),
            (None, Some(_)) => {
                let class = &self.stations()[0].classes[0];
                let service = model.stations[0].classes[0].service;
                self.proves_responses() && class.patience.is_none_or(|p| p.rate() <= service.rate())
            }
            (network, _) => network.is_none(),
        }
    }
}

/// A network in its steady state. Its responses are to more congestion from a number.
#[derive(Clone, Copy)]
struct View<'a> {
    outlook: &'a Outlook,
    whole: &'a Whole,
    network: &'a Network<f64>,
}

impl<'a> View<'a> {
    fn response(self, measure: Measure, role: Role) -> Option<Response> {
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
            .get_or_init(|| self.network.stand_alone(&self.outlook.model.stations))
    }

    fn may_overload(self) -> bool {
        self.whole.loads.iter().any(|&load| load > 0.999)
    }

    fn has_one_class(self) -> bool {
        self.network.population.len() == 1
    }

    /// With one class and product form, a slower station keeps more of the customers, and the others
    /// fewer (Shanthikumar and Yao, 1986).
    fn when_closed(self, kind: Kind, station: usize, role: Role) -> Option<Response> {
        let applies =
            self.has_one_class() && self.network.has_product_form(&self.outlook.model.stations);
        let to_own = match kind {
            _ if !applies || matches!(role, Role::Route(..)) => return None,
            Kind::Throughput => return Some(Falls),
            Kind::Utilization | Kind::Traffic => Rises,
            Kind::SojournQuantile(_) | Kind::SojournMoment(_) => return None,
            kind => kind.traits().with_congestion,
        };
        Some(if station_of(role) == station {
            to_own
        } else {
            to_own.reversed()
        })
    }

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
        if self.may_overload() && !self.has_one_class() {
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
            Role::Station(own, input) if own == station => Some(to_part(input.part)),
            // Only an overloaded station passes on less for being slower.
            _ if self.whole.loads[station_of(role)] > 0.999 => Some(to_flows.reversed()),
            _ => Some(unmoved(kind)),
        }
    }

    /// Whether one class is served in order everywhere, with no feature at all.
    fn is_plain(self) -> bool {
        self.has_one_class()
            && self
                .outlook
                .model
                .stations
                .iter()
                .all(|queue| queue.has_only(&[]))
    }

    /// In a line, a station's own service does not change what comes to it.
    fn in_tandem(self, kind: Kind, station: usize, role: Role) -> Option<Response> {
        let is_own_service = station_of(role) == station && !is_of_flow(role);
        (is_own_service && self.is_plain() && self.network.as_tandem().is_some())
            .then_some(kind.traits().with_congestion)
    }

    fn end_to_end(self, measure: Measure, role: Role) -> Option<Response> {
        let (kind, stations) = (measure.kind, &self.outlook.model.stations);
        let serves_everyone = stations.iter().all(|queue| queue.serves_everyone());
        if matches!(kind, Kind::Blocked | Kind::Abandoned | Kind::Throughput) {
            return (serves_everyone && (kind != Kind::Throughput || !self.may_overload()))
                .then_some(Rises);
        }
        let is_arrival = is_of_flow(role) && matches!(role, Role::Station(..));
        // Arrivals at one door also change the mix of customers.
        let mut doors = (self.network.lines()).filter(|&(s, k)| {
            self.network.nodes[s].enters[k] && self.network.covers(measure, s, k)
        });
        let changes_mix =
            is_arrival && kind.traits().average == Average::OverCustomers && doors.nth(1).is_some();
        let is_mean = kind.is_mean_congestion();
        let has_product_form = self.network.has_product_form(stations);
        let holds = if has_product_form && is_mean {
            !changes_mix
        } else if self.is_plain()
            && !matches!(kind, Kind::Waiting | Kind::Wait | Kind::WaitQuantile(_))
        {
            // Every departure comes later for a longer service (Baccelli and Foss, 1994), and in a
            // line of single servers each customer's own does, for a shorter gap too.
            let keeps_order = self.network.as_tandem().is_some()
                && stations.iter().all(|q| q.servers.count() == 1.0);
            (is_mean && !is_of_flow(role)) || (keeps_order && !matches!(role, Role::Route(..)))
        } else {
            false
        };
        holds.then_some(Rises)
    }
}
