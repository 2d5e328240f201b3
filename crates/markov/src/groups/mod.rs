//! A queue with groups of servers, chats or redials. Its states and moves are its own, since its servers
//! are not alike and its line is not one; it is solved as any other chain is.

mod chain;
mod form;
mod law;
mod moves;
mod rates;
mod space;
mod state;
mod tagged;
mod truncation;

use fuzzyq_queue::{Feature, Kind, Measure, Queue, SolveError, Stability};

use crate::budget::Budget;
use crate::solve::{FULL, limit_of_rare, sums_agree};
use chain::GroupsChain;
pub(crate) use chain::GroupsChains;
use form::{ClassSet, GroupsForm, Pooling, members};
use rates::Rates;
use truncation::Truncation;

/// Whether a queue is for this chain, if for any.
pub(crate) fn is_needed_for(queue: &Queue<f64>) -> bool {
    queue.has(Feature::Groups) || queue.has(Feature::Redial)
}

pub(crate) fn supports(queue: &Queue<f64>, measure: Measure) -> bool {
    let is_known = match measure.kind {
        Kind::Utilization | Kind::Throughput => true,
        Kind::AllBusyAt(_) | Kind::Transition(..) => false,
        _ => measure.group.is_none(),
    };
    is_known && GroupsForm::exists_for(queue)
}

pub(crate) struct Solve<'a> {
    pub(crate) queue: &'a Queue<f64>,
    pub(crate) chains: &'a mut GroupsChains,
    pub(crate) budget: &'a mut Budget,
}

impl Solve<'_> {
    /// Writes each measure of one line.
    pub(crate) fn measures(
        &mut self,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        let queue = self.queue;
        if !measures.iter().all(|&measure| supports(queue, measure)) {
            return Err(SolveError::Unknown);
        }
        let mut open = Vec::new();
        for (&measure, value) in measures.iter().zip(values) {
            match queue.structural_value(measure) {
                Some(known) => *value = known,
                None => open.push((measure, value)),
            }
        }
        if open.is_empty() {
            return Ok(());
        }

        let counts_a_class = open.iter().any(|(measure, _)| {
            let counts = matches!(
                measure.kind,
                Kind::Exactly(_) | Kind::MoreThan(_) | Kind::FactorialMoment(_)
            );
            counts && measure.class.is_some()
        });
        let pooling = if counts_a_class {
            Pooling::Barred
        } else {
            Pooling::Allowed
        };
        let mut form = GroupsForm::of(queue, pooling).ok_or(SolveError::Unknown)?;
        form.endless = self.overloaded(&form)?;
        open.retain_mut(|(measure, value)| {
            let limit = queue.overload_limit(*measure, |class| form.endless >> class & 1 == 1);
            limit.map(|limit| **value = limit).is_none()
        });
        if open.is_empty() {
            return Ok(());
        }

        let asked: Vec<Measure> = open.iter().map(|(measure, _)| *measure).collect();
        let has_limiting_rate = queue.classes.iter().any(|class| {
            class.flow() == 0.0
                || class.service.mean() == 0.0
                || class.patience.is_some_and(|p| p.mean() == 0.0)
        });
        for ((_, value), found) in open.into_iter().zip(self.stationary(&form, &asked)?) {
            *value = if has_limiting_rate {
                limit_of_rare(found)
            } else {
                found
            };
        }
        Ok(())
    }

    /// The classes that are shown to be overloaded. Any other that is overloaded never fits a bound.
    fn overloaded(&mut self, form: &GroupsForm) -> Result<ClassSet, SolveError> {
        let queue = self.queue;
        let is_patient = |&class: &usize| form.classes[class].patience.is_none();
        if form.capacity.is_some() {
            // Those whom nobody serves would fill the room for good, in a mix that is left to chance.
            let served = form.groups.iter().fold(0, |set, group| set | group.serves);
            let is_stuck = (0..form.classes.len())
                .filter(is_patient)
                .any(|k| served >> k & 1 == 0);
            return if is_stuck {
                Err(SolveError::Unknown)
            } else {
                Ok(0)
            };
        }

        let (mut endless, mut others) = (0, Vec::new());
        for &line in &form.lines {
            let patient = || members(line).filter(is_patient);
            let is_full =
                |k| queue.stability(k) == Stability::Overloaded || queue.patient_demand(k) >= FULL;
            match (patient().any(is_full), form.is_homogeneous(line)) {
                (true, true) => endless |= line,
                (true, false) => return Err(SolveError::Overloaded),
                (false, _) => others.extend(patient().next().map(|class| (line, class))),
            }
        }
        // The last line is stable if an endless one in its place would be served faster than it arrives.
        if let [(line, class)] = others[..]
            && form.is_homogeneous(line)
            && queue.stability(class) == Stability::Undecided
        {
            let saturated = GroupsForm {
                endless: endless | line,
                ..form.clone()
            };
            let served =
                self.stationary(&saturated, &[Measure::of(Kind::Throughput, Some(class))])?[0];
            let rates = Rates::new(queue);
            if rates.flow(1 << class) * rates.joining() >= FULL * served {
                endless |= line;
            }
        }
        Ok(endless)
    }

    /// Solves ever deeper chains until the answers hold.
    fn stationary(
        &mut self,
        form: &GroupsForm,
        measures: &[Measure],
    ) -> Result<Vec<f64>, SolveError> {
        let truncation = Truncation::new(self.queue, form, measures);
        let (mut bounds, mut summed) = (truncation.first_bounds(), None);
        let mut shallower: Option<Vec<f64>> = None;
        loop {
            summed = summed.or_else(|| truncation.shorten(&mut bounds));
            let GroupsChain { space, solvers } = self.chains.get(form, &bounds, self.budget)?;
            let earlier = shallower.take();
            if let Some(law) = solvers.law(space, self.queue, summed, self.budget)? {
                if truncation.deepen(&mut bounds, &law) {
                    continue;
                }
                let found = measures
                    .iter()
                    .map(|&m| solvers.measure(&law, m, self.budget));
                let found = found.collect::<Result<Vec<_>, _>>()?;
                if found.iter().any(|value| value.is_nan()) {
                    return Err(SolveError::TooLarge("floating-point range"));
                }
                let agrees =
                    |old: Vec<f64>| sums_agree(&old, &found, truncation.order, law.rates.gap);
                if summed.is_none() || earlier.is_some_and(agrees) {
                    return Ok(found);
                }
                shallower = Some(found);
            }
            summed.iter().for_each(|&line| bounds[line] *= 2);
        }
    }
}
