//! One station: customers are admitted, wait, are served and leave.
//!
//! This file is that path. Each part along it has a file of its own, which alone sees its state and
//! handles its events. A feature that the queue lacks, or that can never act, is `None`. Who is
//! served by whom is left to two policies, [`pick_server`] and [`pick_customer`].

mod balking;
mod breakdown;
mod groups;
mod line;
mod log;
mod overload;
mod passage;
mod patience;
mod pick_customer;
mod pick_server;
mod population;
mod preemption;
mod redial;
mod retrial;
mod schedule;
mod servers;
mod sharing;
mod source;
mod threshold;
mod vacation;

use fuzzyq_model::StructuralAnalysis;
use fuzzyq_queue::{Discipline, Feature, Measure, Queue, Stability};

use super::per_class::PerClass;
use super::tally::{Outcome, Stay, Tally};
use super::world::{Action, Customer, Event, Journey, Timer, World};
use crate::random::Purpose;
use balking::Balking;
use breakdown::Breakdowns;
use groups::Groups;
use line::WaitingLine;
pub use log::LoggedCustomer;
use overload::Overload;
pub(super) use passage::Ending;
use patience::Patience;
use pick_customer::ServiceOrder;
use population::Population;
use preemption::Preemption;
use redial::Redials;
use retrial::Orbit;
use servers::ServerPool;
use sharing::Sharing;
use source::ArrivalStream;
use threshold::Threshold;
use vacation::Vacations;

pub(super) const FULL: bool = true;
pub(super) const LEAN: bool = false;

/// The build of [`Station`] that has a feature's part. The match has no default, so that the engine
/// cannot overlook a new feature and simulate a simpler queue.
fn build_with(feature: Feature) -> bool {
    use Feature::*;
    match feature {
        Classes | Priority | Patience | Retrial => LEAN,
        Preemption | Sharing | Reordering | Batches | Capacity | Balking | Population
        | Vacation | Threshold | Breakdown | Groups | Redial => FULL,
    }
}

/// Whether a [`LEAN`] station will do.
pub(super) fn can_be_lean(analysis: &StructuralAnalysis, measures: &[Measure]) -> bool {
    let is_lean = |queue: &Queue<f64>| queue.features().all(|feature| build_with(feature) == LEAN);
    analysis.model().stations.iter().all(is_lean)
        && analysis.model().day().is_none()
        && analysis.worst_stability() == Stability::Stable
        && !super::tally::needs_states(measures)
}

/// Without `EXTRAS`, the checks for all that [`can_be_lean`] rules out compile away, which saves a
/// fifth of the time.
///
/// The fields stay in this order, so that a plain station's lie together in the cache.
#[repr(C)]
pub(super) struct Station<const EXTRAS: bool> {
    // What only a full station reads.
    capacity: Option<u32>,
    balking: Option<Balking>,
    population: Option<Population>,
    threshold: Option<Threshold>,
    vacations: Option<Vacations>,
    breakdowns: Option<Breakdowns>,
    preemption: Option<Preemption>,
    sharing: Option<Sharing>,
    overload: Option<Overload>,
    groups: Option<Box<Groups>>,
    redials: Option<Box<Redials>>,
    // What every station reads.
    sources: PerClass<ArrivalStream>,
    orbit: Option<Orbit>,
    /// In a network, the journeys that have ended here unserved and are yet to be recorded.
    endings: Vec<Ending>,
    id: u16,
    is_routed: bool,
    present: u32,
    services: PerClass<Timer>,
    line: WaitingLine,
    order: ServiceOrder,
    servers: ServerPool,
    patience: Patience,
    tally: Tally<EXTRAS>,
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// An empty station, with a part for each feature that [`build_with`] lists.
    pub(super) fn new(
        world: &mut World,
        id: u16,
        analysis: &StructuralAnalysis,
        measures: &[Measure],
    ) -> Self {
        let model = analysis.model();
        let queue = &model.stations[usize::from(id)];
        let &Queue {
            ref classes,
            discipline,
            capacity,
            ref balking,
            population,
            vacation,
            start_at,
            breakdown,
            ..
        } = queue;
        let servers = queue.servers();
        let ranks = if discipline.ranks_classes() && queue.groups().is_empty() {
            classes.len()
        } else {
            1
        };
        let preemption = (discipline == Discipline::Preemptive).then(|| Preemption::new(ranks));
        let sharing =
            (discipline == Discipline::Shared).then(|| Sharing::new(world, servers.count()));
        let orbit = Orbit::new(world, id, queue);
        let instant = world.instant();
        let timers = &mut world.draws.of_station(id);
        let numbered = (0..).zip(classes);
        let mut station = Self {
            id,
            is_routed: model.network().is_some(),
            endings: Vec::new(),
            present: 0,
            capacity,
            balking: Balking::new(timers, balking, classes.len()),
            sources: numbered
                .clone()
                .map(|(k, class)| ArrivalStream::new(timers, k, class))
                .collect(),
            services: numbered
                .map(|(k, class)| timers.open(Purpose::Service, k, class.service))
                .collect(),
            line: WaitingLine::new(ranks),
            order: ServiceOrder::of(discipline),
            servers: ServerPool::new(servers),
            patience: Patience::new(timers, classes),
            orbit,
            population: population.map(Population::new),
            threshold: Threshold::new(start_at),
            vacations: vacation.and_then(|vacation| Vacations::new(timers, vacation)),
            breakdowns: breakdown.and_then(|breakdown| Breakdowns::new(timers, breakdown)),
            preemption,
            sharing,
            overload: Overload::new(analysis, id.into()),
            groups: Groups::new(queue),
            redials: Redials::new(timers, classes),
            tally: Tally::new(
                queue.places(),
                classes.len(),
                measures,
                instant,
                model.day().map(|day| day.periods),
            ),
        };
        for (id, group) in (0..).zip(queue.groups()) {
            (station.tally).change_group_on_duty(id, group.places() as i64, world.now());
        }
        station.plan_first_arrivals(world, classes.len(), model.day().is_some());
        station.send_all_on_vacation(world);
        station
    }

    #[inline(always)]
    fn event(&self, action: Action, subject: u32) -> Event {
        Event::new(self.id, action, subject)
    }

    #[inline(always)]
    pub(super) fn handle(&mut self, world: &mut World, event: Event) {
        // Asking for the common actions one by one predicts better than a table of jumps.
        if event.is(Action::Arrive) {
            self.arrive(world, event.subject());
        } else if event.is(Action::Depart) {
            self.depart(world, event.subject());
        } else if event.is(Action::Retry) {
            self.retry(world, event.subject());
        } else {
            self.handle_feature(world, event);
        }
    }

    #[inline(never)]
    fn handle_feature(&mut self, world: &mut World, event: Event) {
        let subject = event.subject();
        match event.action() {
            Action::Abandon => self.abandon(world, subject),
            Action::Fail => self.fail(world, subject),
            Action::Resume => self.resume(world, subject),
            Action::Return => self.release(world, subject),
            Action::Redial => self.redial(world, subject),
            Action::Arrive | Action::Depart | Action::Retry => unreachable!("`handle` takes these"),
        }
    }

    /// Draws a customer's work and patience, and lets them in if there is room. Gives the work.
    #[inline(always)]
    fn admit(&mut self, world: &mut World, class: u16, followed: bool, journey: Journey) -> f64 {
        // Those turned away draw too, so that all queues on one seed meet the same customers.
        let work = world.draws.draw(self.services[class]);
        let patience = self.patience.draw(world, class);
        self.admit_with(world, class, followed, journey, work, patience);
        work
    }

    /// The one way in, for a customer with this work and this patience.
    #[inline(always)]
    fn admit_with(
        &mut self,
        world: &mut World,
        class: u16,
        mut followed: bool,
        mut journey: Journey,
        work: f64,
        patience: Option<f64>,
    ) {
        if EXTRAS && (self.balks(world, class) || self.is_full()) {
            self.tally.block(class, world.period, followed);
            self.turn_journey_away(world, class, journey);
            self.return_to_population(world);
            return self.plan_redial(world, class);
        }
        if EXTRAS && self.sheds(world, class, &mut followed, &mut journey) {
            return;
        }

        let server = if self.is_dormant() || self.is_shared() {
            None
        } else {
            self.pick_server(world, class, 0.0)
        };
        let customer = world.customers.add(Customer {
            arrived: world.now(),
            work,
            deadline: f64::INFINITY,
            wait: if server.is_some() { 0.0 } else { f64::NAN },
            station: self.id,
            class,
            followed,
            period: world.period,
            journey,
        });
        if self.is_shared() {
            self.start_sharing(world, customer);
        }
        self.present += 1;
        self.tally.enter(class, world.now());
        match server {
            Some(server) => self.serve(world, server, customer),
            None if self.is_shared() => {}
            None => self.hold(world, customer, class, patience),
        }
    }

    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.capacity.is_some_and(|room| self.present >= room)
    }

    /// Keeps a customer who found no server.
    #[inline(always)]
    fn hold(&mut self, world: &mut World, customer: u32, class: u16, patience: Option<f64>) {
        self.tally.change_waiting(class, 1, world.now());
        if let Some(patience) = patience {
            self.plan_abandonment(world, customer, patience);
        }
        if self.orbit.is_some() {
            return self.join_orbit(world, customer);
        }
        if self.has_groups() {
            self.join_class_line(world, customer, class);
        } else {
            self.line.join(class, world.customers.ticket(customer));
        }
        if EXTRAS {
            self.start_if_threshold_met(world);
            self.preempt(world);
            self.plan_returns(world);
        }
    }

    /// Gives a server to a customer from the line or the orbit.
    #[inline(always)]
    fn assign(&mut self, world: &mut World, server: u32, index: u32) {
        let now = world.now();
        let customer = &mut world.customers[index];
        if !EXTRAS || customer.wait.is_nan() {
            customer.wait = now - customer.arrived;
            self.tally.change_waiting(customer.class, -1, now);
            self.cancel_abandonment(world, index);
        }
        self.serve(world, server, index);
    }

    /// Begins a service period, which ends in a departure, a failure or an interruption.
    #[inline(always)]
    fn serve(&mut self, world: &mut World, server: u32, customer: u32) {
        let Customer {
            mut work, class, ..
        } = world.customers[customer];
        if EXTRAS && let Some(groups) = &mut self.groups {
            work *= groups.begin_service(server, class);
            self.tally
                .change_group_serving(groups.team_of(server), 1, world.now());
        }
        let (length, end) = match self.failure_within(world, server, work) {
            Some(uptime) => (uptime, Action::Fail),
            None => (work, Action::Depart),
        };
        let slot = self.servers.begin_service(server, customer, world.now());
        world.set(slot, length, self.event(end, server));
        self.tally.change_serving(class, 1, world.now());
        if EXTRAS && let Some(preemption) = &mut self.preemption {
            preemption.begin_service(class, server);
        }
    }

    /// Ends a service period, and gives its customer.
    #[inline(always)]
    fn end_service(&mut self, world: &mut World, server: u32) -> u32 {
        let index = self.servers.customer(server);
        if EXTRAS {
            let now = world.now();
            let served = self.servers.time_in_service(server, now);
            let (work, mut done) = (&mut world.customers[index].work, served);
            if let Some(groups) = &mut self.groups {
                done = groups.end_service(server, served);
                self.tally
                    .change_group_serving(groups.team_of(server), -1, now);
            }
            *work = remainder(*work, done);
            if let Some(breakdowns) = &mut self.breakdowns {
                breakdowns.age(server, served);
            }
            if let Some(preemption) = &mut self.preemption {
                preemption.end_service(server);
            }
        }
        index
    }

    /// Interrupts a service, and gives its customer.
    fn pause(&mut self, world: &mut World, server: u32) -> u32 {
        let customer = self.end_service(world, server);
        self.tally
            .change_serving(world.customers[customer].class, -1, world.now());
        customer
    }

    #[inline(always)]
    pub(super) fn depart(&mut self, world: &mut World, server: u32) {
        if self.is_shared() {
            return self.finish_sharing(world);
        }
        let customer = self.end_service(world, server);
        // With the calendar first, the processor finds the next event while it tallies this one.
        self.release(world, server);
        let class = self.leave(world, customer, Outcome::Served, world.now());
        self.tally.change_serving(class, -1, world.now());
        self.complete(server, class);
    }

    /// Counts a server's finished service, after its customer has left.
    #[inline(always)]
    fn complete(&mut self, server: u32, class: u16) {
        self.tally.complete(class);
        if EXTRAS && let Some(groups) = &self.groups {
            self.tally.complete_in_group(groups.team_of(server), class);
        }
    }

    /// A server with no customer takes the next, or else goes on vacation or idles.
    #[inline(always)]
    fn release(&mut self, world: &mut World, server: u32) {
        if self.has_groups() {
            return self.release_place(world, server);
        }
        if EXTRAS && self.goes_off_duty(world, server) {
            return;
        }
        if !self.is_dormant()
            && let Some(customer) = self.pick_customer(world)
        {
            return self.assign(world, server, customer);
        }
        if EXTRAS && let Some(vacations) = &mut self.vacations {
            vacations.begin(world, server);
        } else {
            self.servers.make_idle(server);
            self.restart_orbit_clock(world);
        }
        world.cancel(self.servers.slot(server));
    }

    /// The one way out. A customer goes at this `time`, served or not. Gives their class.
    #[inline(always)]
    fn leave(&mut self, world: &mut World, index: u32, outcome: Outcome, time: f64) -> u16 {
        let customer = &world.customers[index];
        let class = customer.class;
        self.present -= 1;
        self.tally.leave(class, time);
        if customer.followed {
            self.tally.record(Stay::of(customer, outcome, time));
        }
        world.customers.remove(index);
        if EXTRAS {
            self.stop_if_empty();
            self.return_to_population(world);
        }
        class
    }

    /// The tally, brought up to date.
    pub(super) fn tally(&mut self, world: &mut World) -> &mut Tally<EXTRAS> {
        self.advance_sharing(world.now());
        self.notice_abandonments(world);
        &mut self.tally
    }

    /// The tally as it was last brought up to date.
    pub(super) fn tally_so_far(&self) -> &Tally<EXTRAS> {
        &self.tally
    }

    /// Records the stay so far of a customer who has not left.
    pub(super) fn record_unfinished(&mut self, customer: &Customer, now: f64) {
        let stay = match self.is_never_reached(customer) {
            true => Stay::endless(customer.class, customer.period),
            false => Stay::of(customer, Outcome::Unfinished, now),
        };
        if customer.followed {
            self.tally.record(stay);
        }
        self.end_journey(customer, stay);
    }

    /// Counts time from `origin`, in each part that remembers a time.
    pub(super) fn rewind(&mut self, origin: f64) {
        self.tally.rewind(origin);
        self.servers.rewind(origin);
        if let Some(sharing) = &mut self.sharing {
            sharing.rewind(origin);
        }
        if let Some(vacations) = &mut self.vacations {
            vacations.rewind(origin);
        }
    }
}

/// What is left of `time`, which rounding must not make negative.
#[inline(always)]
fn remainder(time: f64, used: f64) -> f64 {
    if time > used { time - used } else { 0.0 }
}
