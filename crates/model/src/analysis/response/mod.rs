//! What is proven about how a measure moves with each number of a model, and with its servers.
//!
//! A wrong claim here gives wrong cuts, while a missing one only costs a search. So each names its
//! theorem and the features that it allows, and whatever none covers is unknown.
//!
//! A number that cannot move a measure at all is said to move it as congestion does. That is true,
//! if weakly, and lets all measures share the corners at which they are evaluated.

mod day;
mod network;
mod rules;

use fuzzyq_queue::Response::{self, Falls, Rises, Unknown};
use fuzzyq_queue::{Kind, Measure};

use super::{ClassAtStation, StructuralAnalysis};
use crate::Role;
use day::DayView;
use network::NetworkView;
use rules::{is_of_flow, station_of, to_number, unmoved};

impl StructuralAnalysis {
    /// How `measure` responds to one number, in every model of this form from the
    /// [lightest](Self::down_to) to this one.
    pub fn response(&self, measure: Measure, role: Role) -> Response {
        let proven = match (self.model.as_queue(), role) {
            (Some(queue), Role::Station(_, input)) => return queue.response(measure, input),
            _ if self.is_never_lost(measure.kind) => Some(unmoved(measure.kind)),
            _ => (DayView::of(self).and_then(|day| day.response(measure, role)))
                .or_else(|| NetworkView::of(self)?.response(measure, role)),
        };
        to_number(proven.unwrap_or(Unknown), role)
    }

    /// Whether a measure is of a loss that no station has.
    fn is_never_lost(&self, kind: Kind) -> bool {
        let stations = || self.model.stations.iter();
        match kind {
            Kind::Blocked => !stations().any(|queue| queue.can_turn_away()),
            Kind::Abandoned => stations()
                .flat_map(|q| &q.classes)
                .all(|c| c.patience.is_none()),
            _ => false,
        }
    }

    /// How the load on one line responds to one number; or with no line, how the greatest load does as
    /// a rule. Faster service elsewhere passes on more.
    pub fn response_of_load(&self, line: Option<ClassAtStation>, role: Role) -> Response {
        match line {
            Some(line) if !self.has_monotone_flows_to(line.station) => Unknown,
            Some(line) if line.station != station_of(role) && !is_of_flow(role) => {
                to_number(Falls, role)
            }
            _ => to_number(Rises, role),
        }
    }

    /// How `measure` is proven to respond to a server more, at any station or in any period. In a
    /// network, every station must keep up.
    pub fn response_to_servers(&self, measure: Measure) -> Response {
        let proven = match self.model.as_queue() {
            Some(queue) => return queue.response_to_servers(measure),
            None if self.is_never_lost(measure.kind) => Some(Falls),
            None => (DayView::of(self).and_then(|day| day.response_to_servers(measure)))
                .or_else(|| NetworkView::of(self)?.response_to_servers(measure)),
        };
        proven.unwrap_or(Unknown)
    }

    /// How it responds in most models. A search may follow this, but it proves nothing.
    pub fn usual_response_to_servers(&self, measure: Measure) -> Response {
        match (self.model.as_queue(), measure.kind) {
            (Some(queue), _) => queue.usual_response_to_servers(measure),
            (None, Kind::Blocked | Kind::Abandoned | Kind::Utilization | Kind::Traffic) => Falls,
            (None, Kind::Throughput) => Rises,
            (None, kind) => kind.traits().with_congestion.reversed(),
        }
    }

    /// How a period's `measure` is proven to respond to more servers in that period, when the next has
    /// a server for everyone. Fewer in any earlier period then move it the same way.
    pub fn response_to_period_servers(&self, measure: Measure) -> Response {
        (DayView::of(self).and_then(|day| day.response_to_period_servers(measure)))
            .unwrap_or(Unknown)
    }
}
