//! Arrivals, and their admission as far as `capacity` allows.

use super::{CustomerEvent, Move, Moves, balking, batch, pool, population, settle};
use crate::form::{ClassId, Form};
use crate::point::Clock;
use crate::state::{ArrivalPhase, State, Waiter};

pub(super) fn start_sources(form: &Form, state: &mut State) {
    for (class, _) in (0..).zip(&form.classes).filter(|(_, c)| !c.is_overloaded) {
        (state.sources).push(
            ArrivalPhase { class, phase: 0 },
            form.population.unwrap_or(1),
        );
    }
}

pub(super) fn moves(state: &State, moves: &mut Moves) {
    for (run, ArrivalPhase { class, phase }, count) in state.sources.runs() {
        for (rate, next) in moves.form.class(class).arrival.steps(phase) {
            let (mut to, weight) = (state.clone(), rate * f64::from(count));
            let phase = next.unwrap_or(0);
            to.sources.replace(run, 0, ArrivalPhase { class, phase });
            if next.is_some() {
                moves.add(to, weight, Clock::Arrival(class));
            } else {
                batch::begin(moves.form, &mut to, class);
                arrive(to, class, weight, Clock::Arrival(class), moves);
            }
        }
    }
}

/// Adds the move in which one customer comes to `state`.
pub(super) fn arrive(
    mut state: State,
    class: ClassId,
    weight: f64,
    clock: Clock,
    moves: &mut Moves,
) {
    state.hesitant = balking::step_at(moves.form, &state).map(|step| (class, step));
    match state.hesitant {
        Some(_) => moves.add(state, weight, clock),
        None => admit(state, class, weight, clock, moves),
    }
}

/// The moves of an arrival who does not balk.
pub(super) fn admit(
    mut state: State,
    class: ClassId,
    weight: f64,
    clock: Clock,
    moves: &mut Moves,
) {
    let form = moves.form;
    if form
        .capacity
        .is_some_and(|room| state.present(|_| true) >= room)
    {
        return moves.add_event(
            state,
            weight,
            clock,
            Some((CustomerEvent::IsBlocked, class)),
        );
    }
    let dimension = form.dimension_of(class);
    let at_bound = (state.level(form, dimension) >= moves.bounds[dimension]).then(|| state.clone());

    let is_tagged = moves.tags_arrivals;
    let known_as = if is_tagged {
        class
    } else {
        pool::class_in_line(form, class)
    };
    let waiter = Waiter {
        is_tagged,
        ..Waiter::new(known_as)
    };
    let passes_orbit = form.retrial.is_some() && state.idle_servers(form) > 0;
    if passes_orbit {
        state.start(Waiter { class, ..waiter }.job());
    } else {
        state.line.push(waiter, 1);
    }
    population::take_member(form, &mut state);
    settle(form, &mut state);

    match at_bound {
        Some(before) if state.level(form, dimension) > moves.bounds[dimension] => {
            moves.add_event(
                before,
                weight,
                clock,
                Some((CustomerEvent::IsCutOff, class)),
            );
        }
        _ => {
            // Nobody of the same class is behind the newcomer.
            let waits = !passes_orbit && state.line.count(|w| w.class == known_as) > 0;
            let event = Some((
                if waits {
                    CustomerEvent::Joins
                } else {
                    CustomerEvent::Starts
                },
                class,
            ));
            moves.list.push(Move {
                to: state,
                weight,
                clock,
                event,
            });
        }
    }
}
