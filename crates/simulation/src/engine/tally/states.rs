//! The probes of how many are present or serving, which must hear of each change as it happens.

use fuzzyq_queue::{Kind, Measure};

use crate::totals::Reading;

/// The time spent at each value of a count.
#[derive(Default)]
struct Occupancy {
    count: usize,
    since: f64,
    times: Vec<f64>,
}

impl Occupancy {
    #[inline(always)]
    fn change(&mut self, by: isize, now: f64) {
        if self.times.len() <= self.count {
            self.times.resize(self.count + 1, 0.0);
        }
        self.times[self.count] += now - self.since;
        (self.count, self.since) = (self.count.wrapping_add_signed(by), now);
    }

    fn integral(&self, now: f64, of: impl Fn(f64) -> f64) -> f64 {
        let stretches = self
            .times
            .iter()
            .copied()
            .enumerate()
            .chain([(self.count, now - self.since)]);
        stretches.map(|(count, time)| of(count as f64) * time).sum()
    }
}

/// The steps of the embedded chain out of one state.
struct Transition {
    measure: Measure,
    left_behind: Option<usize>,
    steps: f64,
    hits: f64,
}

/// A class, or all of them.
type Scope = Option<usize>;

fn covers(scope: Scope, class: u16) -> bool {
    scope.is_none_or(|watched| watched == usize::from(class))
}

fn find(present: &[(Scope, Occupancy)], scope: Scope) -> Option<&Occupancy> {
    let probe = present.iter().find(|(watched, _)| *watched == scope);
    probe.map(|(_, occupancy)| occupancy)
}

#[derive(Default)]
pub(super) struct StateProbes {
    present: Vec<(Scope, Occupancy)>,
    serving: Option<Occupancy>,
    transitions: Vec<Transition>,
}

impl StateProbes {
    pub(super) fn watch_present(&mut self, scope: Scope) {
        if find(&self.present, scope).is_none() {
            self.present.push((scope, Occupancy::default()));
        }
    }

    pub(super) fn watch_serving(&mut self) {
        self.serving = Some(Occupancy::default());
    }

    pub(super) fn watch_transition(&mut self, measure: Measure) {
        self.watch_present(measure.class);
        self.transitions.push(Transition {
            measure,
            left_behind: None,
            steps: 0.0,
            hits: 0.0,
        });
    }

    pub(super) fn is_empty(&self) -> bool {
        self.present.is_empty() && self.serving.is_none()
    }

    #[inline(always)]
    pub(super) fn change_present(&mut self, class: u16, by: isize, now: f64) {
        for (scope, occupancy) in &mut self.present {
            if covers(*scope, class) {
                occupancy.change(by, now);
            }
        }
    }

    #[inline(always)]
    pub(super) fn change_serving(&mut self, by: isize, now: f64) {
        if let Some(occupancy) = &mut self.serving {
            occupancy.change(by, now);
        }
    }

    #[inline(always)]
    pub(super) fn complete(&mut self, class: u16) {
        for chain in &mut self.transitions {
            if let (Kind::Transition(from, to), true) =
                (chain.measure.kind, covers(chain.measure.class, class))
            {
                let present =
                    find(&self.present, chain.measure.class).map(|occupancy| occupancy.count);
                if std::mem::replace(&mut chain.left_behind, present) == Some(from as usize) {
                    chain.steps += 1.0;
                    chain.hits += f64::from(present == Some(to as usize));
                }
            }
        }
    }

    fn occupancies(&mut self) -> impl Iterator<Item = &mut Occupancy> {
        self.present
            .iter_mut()
            .map(|probe| &mut probe.1)
            .chain(&mut self.serving)
    }

    pub(super) fn start(&mut self, now: f64) {
        self.occupancies()
            .for_each(|o| (o.since, o.times) = (now, Vec::new()));
        self.transitions
            .iter_mut()
            .for_each(|chain| (chain.steps, chain.hits) = (0.0, 0.0));
    }

    pub(super) fn rewind(&mut self, origin: f64) {
        self.occupancies()
            .for_each(|occupancy| occupancy.since -= origin);
    }

    /// What has been recorded for a measure of the states, at a station with so many `servers`.
    pub(super) fn reading(&self, measure: Measure, servers: f64, now: f64) -> Option<Reading> {
        let chain = self
            .transitions
            .iter()
            .find(|chain| chain.measure == measure);
        match chain {
            Some(chain) => Some(Reading::Value(chain.hits / chain.steps)),
            None => self.integral(measure, servers, now).map(Reading::Sum),
        }
    }

    /// The integral over time of which a measure is the mean, if it is one of the states.
    pub(super) fn integral(&self, measure: Measure, servers: f64, now: f64) -> Option<f64> {
        let of_present =
            |of: &dyn Fn(f64) -> f64| Some(find(&self.present, measure.class)?.integral(now, of));
        match measure.kind {
            Kind::Exactly(n) => of_present(&|count| f64::from(count == f64::from(n))),
            Kind::MoreThan(n) => of_present(&|count| f64::from(count > f64::from(n))),
            Kind::FactorialMoment(k) => {
                of_present(&|count| (0..k).map(|i| count - f64::from(i)).product())
            }
            Kind::AllBusy => {
                Some((self.serving.as_ref()?).integral(now, |count| f64::from(count >= servers)))
            }
            _ => None,
        }
    }
}
