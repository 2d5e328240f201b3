//! What a search over the number of servers must know of the queue.

use fuzzyq_fuzzy::{Level, Side, Trend};
use fuzzyq_model::{GroupStaff, Model};
use fuzzyq_queue::{Feature, Kind, Queue, Servers};
use fuzzyq_study::{Condition, Costs, StaffedStation, Staffing, Subject, limits};

use super::trend::Along;
use super::{Family, Quantity};

/// A choice of servers: for each station or group that is staffed, its number in each period. A steady state
/// has one period.
#[derive(Clone, Copy)]
pub(crate) struct Staff<'a> {
    pub(crate) stations: &'a [StaffedStation],
    /// All the periods of the first station, then all those of the next.
    pub(crate) servers: &'a [u32],
}

impl Staff<'_> {
    pub(super) fn apply<T>(self, model: &mut Model<T>) {
        let periods = self.servers.len() / self.stations.len();
        for (staffed, servers) in self.stations.iter().zip(self.servers.chunks(periods)) {
            let (station, first) = (staffed.station, servers[0]);
            if let Some(group) = staffed.group {
                let servers = servers.to_vec();
                model.set_group_staff(GroupStaff {
                    station,
                    group,
                    servers,
                });
                continue;
            }
            match model.day_mut() {
                Some(day) => {
                    day.staff[station] =
                        Some(servers.iter().copied().map(Servers::Finite).collect())
                }
                // A steady loss system stays one.
                None => {
                    let queue = &mut model.stations[station];
                    if queue.is_loss_system() {
                        queue.capacity = Some(first);
                    }
                }
            }
            model.stations[station].set_servers(Servers::Finite(first));
        }
    }
}

impl Family {
    /// The same family with other servers at the stations that a goal staffs.
    pub(crate) fn with_servers(&self, goal: &Staffing, servers: &[u32]) -> Self {
        let (mut family, stations) = (self.clone(), &goal.stations);
        let staff = Staff { stations, servers };
        if let (Some(terms), Some(worst_case)) =
            (&mut family.system.model, &mut family.worst_case.model)
        {
            staff.apply(terms);
            staff.apply(worst_case);
        }
        family.with_analysis()
    }

    /// Whether anybody may ever come.
    pub(crate) fn has_arrivals(&self) -> bool {
        (self.analysis.as_ref()).is_some_and(|worst_case| worst_case.counted_rate() > 0.0)
    }

    /// At least the servers that would be kept busy at the heaviest inputs.
    pub(crate) fn offered_load(&self) -> f64 {
        self.queue().map_or(0.0, Queue::offered_load)
    }

    /// A number of servers with which almost nobody waits.
    pub(crate) fn ample_servers(&self) -> u32 {
        (self.queue().map_or(1.0, Queue::ample_servers) as u32).min(self.most_servers())
    }

    /// The square-root rule for the least or the greatest load of a cut: the load, and half its root.
    pub(crate) fn square_root_servers(&self, level: Level, side: Side) -> u32 {
        let load = (self.of_extreme_load(level, side).1)
            .map_or(0.0, |analysis| analysis.stations()[0].offered_load());
        ((load + 0.5 * load.sqrt()).ceil() as u32).clamp(1, self.most_servers())
    }

    /// There can be no more servers than places.
    pub(crate) fn most_servers(&self) -> u32 {
        self.places().unwrap_or(limits::COUNT)
    }

    /// The room, unless it is unbounded or grows with the servers.
    fn places(&self) -> Option<u32> {
        (self.queue().filter(|queue| !queue.is_loss_system()))?.capacity
    }

    fn never_harms(&self, condition: &Condition, along: Along) -> bool {
        let margin = Quantity::Margin(std::slice::from_ref(condition));
        (self.trend(margin, along)).is_none_or(|trend| trend == Trend::Rising)
    }

    /// Whether a condition that holds goes on holding with more servers, in most such models.
    pub(crate) fn servers_should_help(&self, condition: &Condition) -> bool {
        self.never_harms(condition, Along::ServersAsUsual)
    }

    /// Whether that is proven, for a server more at any station or in any period.
    pub(crate) fn proves_servers_help(&self, condition: &Condition) -> bool {
        self.never_harms(condition, Along::Servers)
    }

    /// Whether it is proven of a period's own servers, while those of earlier ones can only harm it.
    pub(crate) fn proves_own_servers_help(&self, condition: &Condition) -> bool {
        self.never_harms(condition, Along::OwnServers)
    }

    /// Whether a condition that fails is proven to go on failing with more servers.
    pub(crate) fn proves_servers_harm(&self, condition: &Condition) -> bool {
        let margin = Quantity::Margin(std::slice::from_ref(condition));
        self.trend(margin, Along::Servers) == Some(Trend::Falling)
    }

    fn cuts_losses(&self, costs: Costs, along: Along) -> bool {
        self.priced_measures(costs)
            .all(|loss| self.trend(Quantity::Measure(loss), along) == Some(Trend::Falling))
    }

    /// Whether the cost of congestion never rises with more servers, in most such models.
    pub(crate) fn servers_should_cut(&self, costs: Costs) -> bool {
        self.cuts_losses(costs, Along::ServersAsUsual)
    }

    /// Whether that is proven.
    pub(crate) fn proves_servers_cut(&self, costs: Costs) -> bool {
        self.cuts_losses(costs, Along::Servers)
    }

    /// Whether any overload would make these costs infinite. Nobody waits for shared servers.
    pub(crate) fn makes_overload_endless(&self, costs: Costs) -> bool {
        let mut stations = self.form().into_iter().flat_map(|model| &model.stations);
        costs.waiting > 0.0 && !stations.any(|queue| queue.has(Feature::Sharing))
    }

    /// Whether some station that passes customers on may be overloaded in a cut. It would pass on more
    /// with more servers.
    pub(crate) fn may_hold_customers_back(&self, level: Level) -> bool {
        let network = self.form().and_then(|model| model.network());
        self.overload().iter().any(|&(line, possibility)| {
            possibility >= level.alpha()
                && network.is_some_and(|network| network.successors(line.station).next().is_some())
        })
    }

    /// Why a condition should fail even with this many servers, where the model tells.
    pub(crate) fn obstacle(&self, condition: &Condition, servers: u32) -> Option<&'static str> {
        if self.places() == Some(servers) {
            return Some("`capacity` has room for no more servers");
        }
        let Subject::Measure(measure) = condition.question.subject else {
            return None;
        };
        match measure.kind {
            Kind::Sojourn | Kind::SojournQuantile(_) | Kind::Present => {
                Some("time in service counts too, and no server shortens that")
            }
            Kind::Blocked | Kind::ServiceLevel(_) if self.queue()?.has(Feature::Balking) => {
                Some("`balking` counts those in service too, so some turn away however many serve")
            }
            Kind::Throughput => Some("no more can be served than arrive"),
            _ => None,
        }
    }
}
