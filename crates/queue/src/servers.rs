//! How a measure moves with the number of servers: what is proven, and what is only usual. A search
//! may follow the latter, but nothing is called impossible on its word.

use crate::Feature::{self, *};
use crate::Response::{self, Falls, Rises, Unknown};
use crate::response::{is_insensitive, with_congestion};
use crate::{Class, Kind, Measure, Queue};

impl Queue<f64> {
    /// How `measure` is proven to respond to more servers, whatever the rates and means.
    pub fn response_to_servers(&self, measure: Measure) -> Response {
        let proven = match measure.kind {
            // A server more in one group can take work from another, or leave it more.
            _ if self.has(Groups) || self.has(Redial) => None,
            _ if self.has(Sharing) => self.servers_when_shared(measure),
            _ if self.has(Balking) => self.servers_with_balking(measure),
            Kind::Traffic => Some(Falls),
            _ => (self.servers_by_flow_balance(measure))
                .or_else(|| self.servers_by_coupling(measure))
                .or_else(|| self.servers_by_birth_and_death(measure)),
        };
        proven.unwrap_or(Unknown)
    }

    /// The proven response to a server more, or where there is none, the response in most queues.
    pub fn usual_response_to_servers(&self, measure: Measure) -> Response {
        #[rustfmt::skip]
        const ALLOWED: &[Feature] = &[
            Classes, Priority, Preemption, Reordering, Batches, Patience, Capacity, Population,
            Retrial, Vacation, Threshold, Breakdown, Groups, Redial,
        ];
        let (proven, gives_up) = (
            self.response_to_servers(measure),
            self.classes.iter().any(Class::gives_up),
        );
        match measure.kind {
            _ if proven != Unknown || !self.has_only(ALLOWED) => proven,
            Kind::ServiceLevel(_) | Kind::Throughput => Rises,
            // In a full room, customers who give up quickly make way sooner than those served.
            Kind::Blocked if gives_up && self.has(Capacity) && !self.is_loss_system() => Unknown,
            Kind::Waiting | Kind::Wait | Kind::WaitQuantile(_) | Kind::Delayed => Falls,
            Kind::Blocked | Kind::Abandoned => Falls,
            Kind::Traffic | Kind::Utilization | Kind::AllBusy | Kind::AllBusyAt(_) => Falls,
            // More servers keep customers who would have been turned away or have given up.
            kind if kind.traits().with_congestion == Rises && !gives_up && !self.has(Capacity) => {
                Falls
            }
            _ => Unknown,
        }
    }

    /// Where nobody is lost, the servers do all of the offered load, or all that they can.
    fn servers_by_flow_balance(&self, measure: Measure) -> Option<Response> {
        match measure.kind {
            _ if !self.serves_everyone() => None,
            Kind::Blocked | Kind::Abandoned => Some(Falls),
            Kind::Throughput => Some(Rises),
            Kind::Utilization if measure.class.is_none() => Some(Falls),
            _ => None,
        }
    }

    /// In G/G/c, a server more lets every customer start no later (Kiefer and Wolfowitz, 1955).
    fn servers_by_coupling(&self, measure: Measure) -> Option<Response> {
        let response = with_congestion(measure.kind)?.reversed();
        self.has_only(&[Classes, Batches]).then_some(response)
    }

    /// The number present less the servers is a birth-and-death process. A server more raises its
    /// death rates and lowers its birth rates, and so lowers it, as arrivals find it too. A loss
    /// system has that law for any service, and its carried load is concave in its servers
    /// (Messerli, 1972).
    fn servers_by_birth_and_death(&self, measure: Measure) -> Option<Response> {
        let class = self.markov_class()?;
        let is_exponential = class.service.shape.is_memoryless()
            && class
                .patience
                .is_none_or(|patience| patience.shape.is_memoryless());
        if !self.has_only(&[Patience, Capacity, Population])
            || !(is_exponential || self.is_loss_system())
        {
            return None;
        }
        // Those who give up quickly make way sooner than those served, so fewer may then be let in.
        let may_admit_fewer = class.gives_up() && self.has(Capacity) && !self.is_loss_system();
        match measure.kind {
            kind if kind.traits().is_of_waiting => Some(Falls),
            Kind::Utilization | Kind::AllBusy => Some(Falls),
            Kind::Throughput => Some(Rises),
            Kind::Abandoned if !(may_admit_fewer && self.has(Population)) => Some(Falls),
            _ if may_admit_fewer => None,
            Kind::Blocked => Some(Falls),
            Kind::ServiceLevel(_) => Some(Rises),
            Kind::AllBusyAt(_) if is_exponential => Some(Falls),
            _ if class.gives_up() || self.has(Capacity) => None,
            kind => Some(with_congestion(kind)?.reversed()),
        }
    }

    /// More servers raise each death rate, and so lower the number present in the same order.
    fn servers_with_balking(&self, measure: Measure) -> Option<Response> {
        let is_exponential = self.markov_class()?.service.shape.is_memoryless();
        // The room of a loss system grows with its servers.
        if !is_exponential
            || self.is_loss_system()
            || !self.has_only(&[Balking, Capacity, Population])
        {
            return None;
        }
        match measure.kind {
            Kind::Traffic | Kind::Abandoned => Some(Falls),
            Kind::Blocked => self.balking_must_rise().then_some(Falls),
            Kind::ServiceLevel(_) | Kind::Throughput => self.balking_must_rise().then_some(Rises),
            kind => Some(with_congestion(kind)?.reversed()),
        }
    }

    /// Where nobody is lost, each customer is served faster at every moment.
    fn servers_when_shared(&self, measure: Measure) -> Option<Response> {
        match measure.kind {
            kind if kind.traits().is_of_waiting
                || matches!(kind, Kind::Traffic | Kind::Abandoned) =>
            {
                Some(Falls)
            }
            Kind::Blocked if !self.can_turn_away() => Some(Falls),
            Kind::ServiceLevel(_) => {
                Some(self.servers_when_shared(Kind::Blocked.into())?.reversed())
            }
            Kind::Throughput if self.serves_everyone() => Some(Rises),
            Kind::Utilization if self.serves_everyone() && measure.class.is_none() => Some(Falls),
            kind if self.serves_everyone() => Some(with_congestion(kind)?.reversed()),
            kind if is_insensitive(kind) && measure.class.is_none() => {
                Some(self.first_come_twin()?.response_to_servers(measure))
            }
            _ => None,
        }
    }
}
