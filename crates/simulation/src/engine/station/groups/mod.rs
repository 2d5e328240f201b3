//! Groups of servers, with their skills and speeds, and chats.
//!
//! Each class waits in a line of its own. What the rest of the station calls a server is here a place:
//! room for one customer at one of a [`team`]'s agents. Between events, no open agent may serve anybody
//! who waits, so only a new arrival, a freed place or the end of an `after` can start a service.

mod team;

use std::collections::VecDeque;

use fuzzyq_queue::{Choose, Queue};

use super::{Station, remainder};
use crate::engine::per_class::PerClass;
use crate::engine::world::{Action, Countdown, Ticket, World};
use team::{Agent, Team};

/// One class as one team serves it.
#[derive(Clone, Copy)]
struct Link {
    team: u16,
    class: u16,
    precedence: (u32, usize),
    after: f64,
}

struct Place {
    agent: u32,
    is_taken: bool,
    /// While its service runs, the time that a unit of work takes.
    stretch: Option<f64>,
}

pub(super) struct Groups {
    choose: Choose,
    teams: Vec<Team>,
    agents: Vec<Agent>,
    places: Vec<Place>,
    /// For each team, its classes by precedence.
    skills: Vec<Vec<Link>>,
    /// For each class, its teams in their order.
    routes: PerClass<Vec<Link>>,
    /// A void ticket stays until it reaches the head.
    lines: PerClass<VecDeque<Ticket>>,
    /// Counts the changes of load, and so orders them.
    changes: u64,
}

impl Groups {
    pub(super) fn new(queue: &Queue<f64>) -> Option<Box<Self>> {
        let links = |(team, group): (u16, &fuzzyq_queue::Group<f64>)| {
            let mut links = Vec::from_iter(group.skills.iter().map(|skill| Link {
                team,
                class: skill.class as u16,
                precedence: queue.precedence(skill),
                after: skill.after,
            }));
            links.sort_by_key(|link| link.precedence);
            links
        };
        let skills: Vec<Vec<Link>> = (0..).zip(queue.groups()).map(links).collect();
        let classes = 0..queue.classes.len() as u16;
        let routes = |class| {
            skills
                .iter()
                .flatten()
                .filter(|link| link.class == class)
                .copied()
                .collect()
        };
        (!skills.is_empty()).then(|| {
            Box::new(Self {
                choose: queue.choose,
                teams: (queue
                    .groups()
                    .iter()
                    .map(|group| Team::new(group, queue.classes.len())))
                .collect(),
                agents: Vec::new(),
                places: Vec::new(),
                routes: classes.clone().map(routes).collect(),
                lines: classes.map(|_| VecDeque::new()).collect(),
                skills: skills.clone(),
                changes: 0,
            })
        })
    }

    /// The team whose place this is.
    pub(super) fn team_of(&self, place: u32) -> u16 {
        self.agents[self.places[place as usize].agent as usize].team
    }

    /// The longest waiting customer of a class.
    fn head(&mut self, world: &World, class: u16) -> Option<u32> {
        let line = &mut self.lines[class];
        while (line.pop_front_if(|ticket| !world.customers.is_valid(*ticket))).is_some() {}
        Some(line.front()?.customer)
    }

    /// Clears a class's line of those at its head who have left.
    pub(super) fn close_up(&mut self, world: &World, class: u16) {
        self.head(world, class);
    }

    /// The team that gets a customer of this class who has waited so long, if any is open to them.
    fn choose_team(&self, world: &mut World, class: u16, waited: f64) -> Option<u16> {
        let waited = waited + world.instant();
        let team = |link: &Link| &self.teams[usize::from(link.team)];
        let mut open = (self.routes[class].iter())
            .filter(|link| link.after <= waited && team(link).open() > 0);
        let chosen = match self.choose {
            Choose::First => open.next(),
            Choose::LongestIdle => open.min_by_key(|link| team(link).idleness(&self.agents)),
            Choose::Random => {
                let all: usize = open.clone().map(|link| team(link).open()).sum();
                let mut left = (all > 0).then(|| world.draws.pick(all))?;
                open.find(|link| {
                    left.checked_sub(team(link).open())
                        .map(|rest| left = rest)
                        .is_none()
                })
            }
        };
        chosen.map(|link| link.team)
    }

    /// Takes from the lines the customer whom a team serves next: of the lowest rank, the longest waiting.
    fn take_customer(&mut self, world: &World, team: u16) -> Option<u32> {
        let mut best: Option<(Link, f64)> = None;
        for index in 0..self.skills[usize::from(team)].len() {
            let link = self.skills[usize::from(team)][index];
            if best.is_some_and(|(known, _)| known.precedence < link.precedence) {
                break;
            }
            let Some(head) = self.head(world, link.class) else {
                continue;
            };
            let arrived = world.customers[head].arrived;
            let may_serve = link.after <= world.now() - arrived + world.instant();
            if may_serve && best.is_none_or(|(_, earliest)| arrived < earliest) {
                best = Some((link, arrived));
            }
        }
        Some(self.lines[best?.0.class].pop_front()?.customer)
    }

    /// Starts or resumes the clock of a place's service, and gives the time that a unit of work takes.
    pub(super) fn begin_service(&mut self, place: u32, class: u16) -> f64 {
        let place = &mut self.places[place as usize];
        let agent = &self.agents[place.agent as usize];
        *place
            .stretch
            .insert(self.teams[usize::from(agent.team)].stretch(class, agent.held))
    }

    /// Stops it, and gives the work that was done in the time `served`.
    pub(super) fn end_service(&mut self, place: u32, served: f64) -> f64 {
        served / self.places[place as usize].stretch.take().unwrap_or(1.0)
    }
}

impl<const EXTRAS: bool> Station<EXTRAS> {
    #[inline(always)]
    pub(super) fn has_groups(&self) -> bool {
        EXTRAS && self.groups.is_some()
    }

    /// Takes the place that a customer gets who has waited so long, if there is one.
    #[inline(never)]
    pub(super) fn pick_place(&mut self, world: &mut World, class: u16, waited: f64) -> Option<u32> {
        let team = self.groups.as_ref()?.choose_team(world, class, waited)?;
        self.take_place(world, team)
    }

    /// Takes a place at the least loaded agent of a team.
    fn take_place(&mut self, world: &mut World, team: u16) -> Option<u32> {
        let index = self.take_agent(world, team)?;
        let groups = self.groups.as_mut()?;
        let (agent, team) = (
            &mut groups.agents[index as usize],
            &mut groups.teams[usize::from(team)],
        );
        let place =
            (agent.places.clone()).find(|&place| !groups.places[place as usize].is_taken)?;
        groups.places[place as usize].is_taken = true;
        groups.changes += 1;
        (agent.held, agent.since) = (agent.held + 1, groups.changes);
        team.list(index, agent);
        self.retime(world, index);
        Some(place)
    }

    /// Takes a team's next open agent off its lists. Agents are made when first needed.
    fn take_agent(&mut self, world: &mut World, team: u16) -> Option<u32> {
        let groups = self.groups.as_mut()?;
        let prefers_new = groups.choose == Choose::LongestIdle;
        let of_team = &mut groups.teams[usize::from(team)];
        if !of_team.take_new(prefers_new) {
            return of_team.take_listed();
        }
        let (agent, first) = (groups.agents.len() as u32, groups.places.len() as u32);
        let places = first..first + of_team.concurrency();
        for _ in places.clone() {
            self.servers.add(world);
            (self.breakdowns.iter_mut()).for_each(|breakdowns| breakdowns.add_server(world));
            groups.places.push(Place {
                agent,
                is_taken: false,
                stretch: None,
            });
        }
        groups.agents.push(Agent {
            team,
            places,
            held: 0,
            since: 0,
        });
        Some(agent)
    }

    /// An agent's load has changed, so each service that it runs goes on at another pace.
    fn retime(&mut self, world: &mut World, agent: u32) {
        let Some(groups) = &mut self.groups else {
            return;
        };
        for place in groups.agents[agent as usize].places.clone() {
            if groups.places[place as usize].stretch.is_none() {
                continue;
            }
            let (index, now) = (self.servers.customer(place), world.now());
            let done = groups.end_service(place, self.servers.time_in_service(place, now));
            let customer = &mut world.customers[index];
            customer.work = remainder(customer.work, done);
            let length = customer.work * groups.begin_service(place, customer.class);
            let slot = self.servers.begin_service(place, index, now);
            world.set(
                slot,
                length,
                super::Event::new(self.id, Action::Depart, place),
            );
        }
    }

    /// A place has lost its customer, or its agent is back from a vacation.
    #[inline(never)]
    pub(super) fn release_place(&mut self, world: &mut World, place: u32) {
        world.cancel(self.servers.slot(place));
        let Some(groups) = &mut self.groups else {
            return;
        };
        let index = groups.places[place as usize].agent;
        let agent = &mut groups.agents[index as usize];
        let (id, team) = (agent.team, &mut groups.teams[usize::from(agent.team)]);
        if std::mem::take(&mut groups.places[place as usize].is_taken) {
            team.unlist(index, agent);
            agent.held -= 1;
        }
        groups.changes += 1;
        agent.since = groups.changes;
        if agent.held == 0 && team.send_home(index) {
            let places = -i64::from(team.concurrency());
            self.tally.change_overtime(places, world.now());
            self.tally.change_group_on_duty(id, places, world.now());
            return;
        }
        team.list(index, agent);
        self.retime(world, index);
        self.fill(world, id);
    }

    /// Gives a team's open agents whoever waits for them. Any who are left idle go on vacation.
    fn fill(&mut self, world: &mut World, team: u16) {
        while !self.is_dormant()
            && let Some(groups) = &mut self.groups
            && groups.teams[usize::from(team)].open() > 0
            && let Some(customer) = groups.take_customer(world, team)
            && let Some(place) = self.take_place(world, team)
        {
            world.stop_countdown(Countdown::Retrial, customer);
            self.assign(world, place, customer);
        }
        while self.vacations.is_some()
            && let Some(agent) = self.take_agent(world, team)
            && let (Some(groups), Some(vacations)) = (&self.groups, &mut self.vacations)
        {
            vacations.begin(world, groups.agents[agent as usize].places.start);
        }
    }

    /// The same for each team in turn.
    pub(super) fn fill_all(&mut self, world: &mut World) {
        let teams = self
            .groups
            .as_ref()
            .map_or(0, |groups| groups.teams.len() as u16);
        (0..teams).for_each(|team| self.fill(world, team));
    }

    /// Puts a customer who found no place in their class's line.
    #[inline(never)]
    pub(super) fn join_class_line(&mut self, world: &mut World, customer: u32, class: u16) {
        if let Some(groups) = &mut self.groups {
            groups.lines[class].push_back(world.customers.ticket(customer));
        }
        self.plan_widening(world, customer);
    }

    /// Plans for when one more team may serve a waiting customer, if any is still to.
    fn plan_widening(&mut self, world: &mut World, index: u32) {
        let Some(groups) = &self.groups else { return };
        let customer = &world.customers[index];
        let waited = world.now() - customer.arrived;
        let afters = groups.routes[customer.class].iter().map(|link| link.after);
        match afters
            .filter(|&after| after > waited + world.instant())
            .reduce(f64::min)
        {
            Some(next) => world.start_countdown(
                Countdown::Retrial,
                next - waited,
                self.event(Action::Retry, index),
            ),
            None => world.stop_countdown(Countdown::Retrial, index),
        }
    }

    /// A customer has waited out an `after`. Those of their class who came with them go in their order.
    #[inline(never)]
    pub(super) fn widen(&mut self, world: &mut World, customer: u32) {
        self.plan_widening(world, customer);
        let class = world.customers[customer].class;
        while !self.is_dormant()
            && let Some(head) = self
                .groups
                .as_mut()
                .and_then(|groups| groups.head(world, class))
            && let Some(place) =
                self.pick_place(world, class, world.now() - world.customers[head].arrived)
        {
            self.groups
                .as_mut()
                .and_then(|groups| groups.lines[class].pop_front());
            world.stop_countdown(Countdown::Retrial, head);
            self.assign(world, place, head);
        }
        self.plan_returns(world);
    }

    /// Gives each team the servers that it has in `queue`. Those who have customers first finish them.
    pub(super) fn schedule_groups(&mut self, world: &mut World, queue: &Queue<f64>) {
        for (id, group) in (0..).zip(queue.groups()) {
            let Some(groups) = &mut self.groups else {
                return;
            };
            let team = &mut groups.teams[usize::from(id)];
            let (concurrency, [on_duty, surplus]) =
                (i64::from(team.concurrency()), team.headcount());
            team.schedule(group.servers, &mut groups.agents);
            while groups.teams[usize::from(id)].headcount()[1] > 0
                && let Some(place) = (self.vacations.as_mut())
                    .and_then(|all| all.take_resting_if(|place| groups.team_of(place) == id))
            {
                groups.teams[usize::from(id)].send_home(groups.places[place as usize].agent);
            }
            let now = groups.teams[usize::from(id)].headcount();
            self.tally
                .change_group_on_duty(id, concurrency * (now[0] - on_duty), world.now());
            self.tally
                .change_overtime(concurrency * (now[1] - surplus), world.now());
        }
        self.fill_all(world);
        self.plan_returns(world);
    }
}
