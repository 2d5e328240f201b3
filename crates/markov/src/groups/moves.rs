//! The transitions out of a state of the chain of groups.
//!
//! No server with room may serve anybody who waits, except in a *vanishing* state, where one has just
//! been freed and the class of the customer before it is yet to be drawn.

use fuzzyq_queue::Choose;

use super::form::{ClassSet, GroupsForm, first, members};
use super::rates::{Factor, Timing};
use super::state::{Server, State, Waiter, Workloads};
use crate::form::ClassId;
use crate::moves::CustomerEvent;
use crate::row::{Order, Row};
use crate::state::{ArrivalPhase, Job};

/// What happens to a customer in a move.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Outcome {
    /// To one who may be of any of these classes; for a completion, in this group.
    Event(CustomerEvent, ClassSet, Option<u16>),
    /// Is lost only because this dimension is cut off.
    CutOff(usize),
}

pub(super) struct Move {
    pub(super) to: State,
    /// The rate is this times the timing's.
    pub(super) weight: f64,
    pub(super) timing: Timing,
    pub(super) outcomes: [Option<Outcome>; 2],
}

/// A server with room, and the first customer whom it might serve.
struct Turn {
    server: usize,
    /// The classes that it looks for.
    rank: ClassSet,
    waiter: Waiter,
    /// The customer's run, unless their line is endless.
    run: Option<usize>,
}

/// The moves out of one state.
pub(super) struct Moves<'a> {
    form: &'a GroupsForm,
    /// The greatest level in each dimension.
    bounds: &'a [u32],
    pub(super) workloads: Workloads,
    /// Whether whoever arrives is tagged.
    pub(super) tags_arrivals: bool,
    pub(super) list: Vec<Move>,
}

impl<'a> Moves<'a> {
    pub(super) fn new(form: &'a GroupsForm, bounds: &'a [u32], mut workloads: Workloads) -> Self {
        workloads.insert(Row::default());
        Self {
            form,
            bounds,
            workloads,
            tags_arrivals: false,
            list: Vec::new(),
        }
    }

    /// Lists the moves out of `state`, in place of those before, and says whether they take no time.
    pub(super) fn list_from(&mut self, state: &State) -> bool {
        self.list.clear();
        if let Some(turn) = self.next_turn(state) {
            self.draw_class(state, &turn);
            return true;
        }
        self.first_attempts(state);
        self.redials(state);
        self.services(state);
        self.abandonments(state);
        false
    }

    /// Starts every service that needs no draw.
    pub(super) fn settle(&mut self, state: &mut State) {
        state.tidy(self.form);
        while let Some(turn) = self.next_turn(state)
            && turn.waiter.classes.is_power_of_two()
        {
            self.take_turn(state, &turn, first(turn.waiter.classes));
            state.tidy(self.form);
        }
    }

    pub(super) fn add(&mut self, to: State, weight: f64, timing: Timing) {
        self.add_with(to, weight, timing, [None; 2]);
    }

    fn add_with(
        &mut self,
        mut to: State,
        weight: f64,
        timing: Timing,
        outcomes: [Option<Outcome>; 2],
    ) {
        self.settle(&mut to);
        self.list.push(Move {
            to,
            weight,
            timing,
            outcomes,
        });
    }

    fn next_turn(&self, state: &State) -> Option<Turn> {
        let form = self.form;
        let mut open = state.servers.runs().filter(|run| run.1.has_room(form));
        open.find_map(|(server, Server { group, .. }, _)| {
            form.groups[usize::from(group)]
                .ranks
                .iter()
                .find_map(|&rank| {
                    let (run, waiter) = match rank & form.endless {
                        0 => (state.waiting.find(|waiter| waiter.classes & rank != 0))
                            .map(|(run, waiter)| (Some(run), waiter))?,
                        classes => (None, Waiter::new(classes)),
                    };
                    Some(Turn {
                        server,
                        rank,
                        waiter,
                        run,
                    })
                })
        })
    }

    /// The customer is of a class that the server looks for, or is passed over and known not to be.
    fn draw_class(&mut self, state: &State, turn: &Turn) {
        let chance = |wanted| Timing::of(Factor::Share(wanted, turn.waiter.classes));
        for class in members(turn.waiter.classes & turn.rank) {
            let mut to = state.clone();
            self.take_turn(&mut to, turn, class);
            self.add(to, 1.0, chance(1 << class));
        }
        if let (classes @ 1.., Some(run)) = (turn.waiter.classes & !turn.rank, turn.run) {
            let mut to = state.clone();
            (to.waiting).replace(
                run,
                0,
                Waiter {
                    classes,
                    ..turn.waiter
                },
            );
            self.add(to, 1.0, chance(classes));
        }
    }

    fn take_turn(&mut self, state: &mut State, turn: &Turn, class: usize) {
        if let Some(run) = turn.run {
            state.waiting.take(run);
        }
        self.start(state, turn.server, class, turn.waiter.is_tagged);
    }

    /// Gives a customer to the first server of a run, which becomes the last of those with its new load.
    fn start(&mut self, state: &mut State, run: usize, class: usize, is_tagged: bool) {
        let job = Job {
            class: class as ClassId,
            is_tagged,
            phase: 0,
        };
        let server = (state.servers.take(run)).with(&mut self.workloads, |jobs| jobs.push(job, 1));
        state.servers.push(server, 1);
    }

    fn first_attempts(&mut self, state: &State) {
        for (run, ArrivalPhase { class, phase }, _) in state.sources.runs() {
            let of_class = &self.form.classes[usize::from(class)];
            let timing = Timing::of(Factor::Arrivals(of_class.pool));
            for (rate, next) in of_class.arrival.steps(phase) {
                let (mut to, phase) = (state.clone(), next.unwrap_or(0));
                to.sources.replace(run, 0, ArrivalPhase { class, phase });
                match next {
                    Some(_) => self.add(to, rate, timing),
                    None => self.arrive(&to, of_class.pool, rate, timing),
                }
            }
        }
    }

    fn redials(&mut self, state: &State) {
        for (run, ArrivalPhase { class, phase }, count) in state.orbit.runs() {
            let after = self.form.classes[usize::from(class)].redial;
            let timing = Timing::of(Factor::Redial(class));
            for (rate, next) in after.iter().flat_map(|after| after.steps(phase)) {
                let (mut to, weight) = (state.clone(), rate * f64::from(count));
                to.orbit.take(run);
                match next {
                    Some(phase) => {
                        to.orbit.push(ArrivalPhase { class, phase }, 1);
                        self.add(to, weight, timing);
                    }
                    None => self.arrive(&to, 1 << class, weight, timing),
                }
            }
        }
    }

    /// Adds the moves in which one who may be of any of `classes` comes to `state`.
    fn arrive(&mut self, state: &State, classes: ClassSet, weight: f64, mut timing: Timing) {
        let (form, present) = (self.form, state.present());
        if form.capacity.is_some_and(|room| present >= room) {
            return self.lose(state, CustomerEvent::IsBlocked, classes, weight, timing);
        }
        let reached = (form.balking).partition_point(|&from| form.endless != 0 || from <= present);
        if let Some(step) = (reached as u32).checked_sub(1) {
            timing.balking = Factor::Balks(step);
            self.lose(state, CustomerEvent::IsBlocked, classes, weight, timing);
            timing.balking = Factor::Stays(step);
        }

        let of = |wanted| timing.then(Factor::Share(wanted, classes));
        let mut delayed = 0;
        for class in members(classes) {
            let choices = self.servers_for(state, class);
            for &(run, chance) in &choices {
                let mut to = state.clone();
                self.start(&mut to, run, class, self.tags_arrivals);
                let starts = Outcome::Event(CustomerEvent::Starts, 1 << class, None);
                self.add_with(to, weight * chance, of(1 << class), [Some(starts), None]);
            }
            match (choices.is_empty(), self.tags_arrivals) {
                (true, true) => self.join(state, 1 << class, weight, of(1 << class)),
                (true, false) => delayed |= 1 << class,
                (false, _) => {}
            }
        }
        if delayed != 0 {
            self.join(state, delayed, weight, of(delayed));
        }
    }

    /// The runs whose first server may get an arrival, each with its chance.
    fn servers_for(&self, state: &State, class: usize) -> Vec<(usize, f64)> {
        let form = self.form;
        let mut open = state.servers.runs().filter(|&(_, server, _)| {
            server.has_room(form) && form.groups[usize::from(server.group)].serves >> class & 1 == 1
        });
        match form.choose {
            // The servers are in order of their groups in one case, and of idleness in the other.
            Choose::First | Choose::LongestIdle => {
                Vec::from_iter(open.next().map(|run| (run.0, 1.0)))
            }
            Choose::Random => {
                let open = Vec::from_iter(open);
                let count = |runs: &[(usize, Server, u32)]| {
                    f64::from(runs.iter().map(|run| run.2).sum::<u32>())
                };
                (open.chunk_by(|a, b| a.1.group == b.1.group))
                    .map(|group| (group[0].0, count(group) / count(&open)))
                    .collect()
            }
        }
    }

    fn join(&mut self, state: &State, classes: ClassSet, weight: f64, timing: Timing) {
        let (mut to, line) = (state.clone(), self.form.line_of(classes));
        let outcome = if state.level(self.form, line) >= self.bounds[line] {
            Outcome::CutOff(line)
        } else {
            let waiter = Waiter {
                is_tagged: self.tags_arrivals,
                ..Waiter::new(classes)
            };
            to.waiting.push(waiter, 1);
            Outcome::Event(CustomerEvent::Joins, classes, None)
        };
        self.add_with(to, weight, timing, [Some(outcome), None]);
    }

    /// Adds the moves of one who is turned away or gives up, and leaves `state` behind.
    fn lose(
        &mut self,
        state: &State,
        event: CustomerEvent,
        classes: ClassSet,
        weight: f64,
        timing: Timing,
    ) {
        let (form, class) = (self.form, first(classes) as ClassId);
        let lost = Some(Outcome::Event(event, classes, None));
        if form.classes[usize::from(class)].redial.is_none() {
            return self.add_with(state.clone(), weight, timing, [lost, None]);
        }
        self.add_with(
            state.clone(),
            weight,
            timing.then(Factor::Quits(class)),
            [lost, None],
        );
        let (mut to, orbit) = (state.clone(), form.orbit_of(class));
        let cut_off =
            (state.level(form, orbit) >= self.bounds[orbit]).then_some(Outcome::CutOff(orbit));
        if cut_off.is_none() {
            to.orbit.push(ArrivalPhase { class, phase: 0 }, 1);
        }
        self.add_with(
            to,
            weight,
            timing.then(Factor::Returns(class)),
            [lost, cut_off],
        );
    }

    fn services(&mut self, state: &State) {
        let form = self.form;
        for (run, server, servers) in state.servers.runs() {
            let Server { group, load, .. } = server;
            let order = match server.has_room(form) {
                true => Order::Matters,
                false => Order::Free,
            };
            for (index, job, jobs) in server.jobs(&self.workloads).clone().runs() {
                let class = job.class;
                let timing = Timing::of(Factor::Service { class, group, load });
                for (rate, next) in form.classes[usize::from(class)].service.steps(job.phase) {
                    let weight = rate * f64::from(jobs);
                    let changed = server.with(&mut self.workloads, |jobs| {
                        jobs.take(index);
                        next.into_iter()
                            .for_each(|phase| jobs.push(Job { phase, ..job }, 1));
                    });
                    if next.is_some() {
                        for (place, alike) in order.places(servers) {
                            let mut to = state.clone();
                            to.servers.replace(run, place, changed);
                            self.add(to, weight * alike, timing);
                        }
                        continue;
                    }
                    let mut to = state.clone();
                    to.servers.take(run);
                    to.servers.push(changed, 1);
                    let served = Outcome::Event(CustomerEvent::IsServed, 1 << class, Some(group));
                    self.add_with(
                        to,
                        weight * f64::from(servers),
                        timing,
                        [Some(served), None],
                    );
                }
            }
        }
    }

    fn abandonments(&mut self, state: &State) {
        for (run, waiter, count) in state.waiting.runs() {
            let class = first(waiter.classes);
            let timing = Timing::of(Factor::Patience(class as ClassId));
            let patience = self.form.classes[class].patience;
            for (rate, next) in patience.iter().flat_map(|p| p.steps(waiter.patience)) {
                let Some(patience) = next else {
                    let (mut to, weight) = (state.clone(), rate * f64::from(count));
                    to.waiting.take(run);
                    self.lose(&to, CustomerEvent::GivesUp, waiter.classes, weight, timing);
                    continue;
                };
                for place in 0..count {
                    let mut to = state.clone();
                    to.waiting
                        .replace(run, place, Waiter { patience, ..waiter });
                    self.add(to, rate, timing);
                }
            }
        }
    }
}
