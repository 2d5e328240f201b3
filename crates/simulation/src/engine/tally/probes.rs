//! The tallies that only some measures need. One that nobody asked for does not exist.

use fuzzyq_queue::{Kind, Measure};

use crate::engine::quantiles::Quantiles;
use crate::engine::world::Customer;

/// What happened to one admitted customer.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct Stay {
    pub(in crate::engine) class: u16,
    pub(in crate::engine) wait: f64,
    pub(in crate::engine) sojourn: f64,
    pub(in crate::engine) started: bool,
    pub(in crate::engine) abandoned: bool,
}

impl Stay {
    /// The stay of a customer who leaves now.
    #[inline(always)]
    pub(in crate::engine) fn of(customer: &Customer, now: f64) -> Self {
        let (sojourn, started) = (now - customer.arrived, !customer.wait.is_nan());
        let wait = if started { customer.wait } else { sojourn };
        Self {
            class: customer.class,
            wait,
            sojourn,
            started,
            abandoned: !started,
        }
    }

    /// The stay of a customer in an overloaded class.
    pub(in crate::engine) fn endless(class: u16) -> Self {
        Self {
            class,
            wait: f64::INFINITY,
            sojourn: f64::INFINITY,
            started: false,
            abandoned: false,
        }
    }
}

/// The time spent at each value of a count.
#[derive(Clone, Default)]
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
        let spells = self
            .times
            .iter()
            .copied()
            .enumerate()
            .chain([(self.count, now - self.since)]);
        spells.map(|(count, time)| of(count as f64) * time).sum()
    }
}

/// The steps of the embedded chain out of one state.
#[derive(Clone)]
struct Transition {
    measure: Measure,
    left_behind: Option<usize>,
    steps: f64,
    hits: f64,
}

/// A class, or all of them.
type Scope = Option<usize>;

fn covers(scope: Scope, class: u16) -> bool {
    scope.is_none_or(|own| own == usize::from(class))
}

fn find<K: PartialEq, T>(probes: &[(K, T)], key: K) -> Option<&T> {
    probes
        .iter()
        .find(|probe| probe.0 == key)
        .map(|probe| &probe.1)
}

fn ensure<K: PartialEq + Copy, T>(probes: &mut Vec<(K, T)>, key: K, make: impl FnOnce() -> T) {
    if find(probes, key).is_none() {
        probes.push((key, make()));
    }
}

#[derive(Clone, Default)]
pub(super) struct Probes {
    instant: f64,
    present: Vec<(Scope, Occupancy)>,
    serving: Option<Occupancy>,
    waits: Vec<(Scope, Quantiles)>,
    sums: Vec<(Measure, f64)>,
    transitions: Vec<Transition>,
}

impl Probes {
    pub(super) fn new(measures: &[Measure], instant: f64) -> Self {
        let mut probes = Self {
            instant,
            ..Self::default()
        };
        for &measure in measures {
            if let Kind::Transition(..) = measure.kind {
                probes.transitions.push(Transition {
                    measure,
                    left_behind: None,
                    steps: 0.0,
                    hits: 0.0,
                });
            }
            match measure.kind {
                Kind::Exactly(_)
                | Kind::MoreThan(_)
                | Kind::FactorialMoment(_)
                | Kind::Transition(..) => {
                    ensure(&mut probes.present, measure.class, Occupancy::default);
                }
                Kind::AllBusy => probes.serving = Some(Occupancy::default()),
                Kind::WaitQuantile(_) => {
                    ensure(&mut probes.waits, measure.class, || Quantiles::new(instant))
                }
                Kind::ServiceLevel(_) | Kind::SojournMoment(_) => {
                    ensure(&mut probes.sums, measure, || 0.0)
                }
                // The tally's own totals give these.
                Kind::Present
                | Kind::Waiting
                | Kind::Sojourn
                | Kind::Wait
                | Kind::Traffic
                | Kind::Utilization
                | Kind::Throughput
                | Kind::Delayed
                | Kind::Blocked
                | Kind::Abandoned
                | Kind::AllBusyAt(_) => {}
            }
        }
        probes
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

    #[inline(always)]
    pub(super) fn record(&mut self, stay: Stay) {
        for (measure, sum) in &mut self.sums {
            *sum += match measure.kind {
                _ if !covers(measure.class, stay.class) => 0.0,
                Kind::ServiceLevel(t) => f64::from(stay.started & (stay.wait <= t + self.instant)),
                Kind::SojournMoment(k) => stay.sojourn.powi(k as i32),
                _ => 0.0,
            };
        }
        for (scope, quantiles) in &mut self.waits {
            if covers(*scope, stay.class) {
                quantiles.add(stay.wait);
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

    /// The integral over time of a function of the number present.
    pub(super) fn present(&self, scope: Scope, now: f64, of: impl Fn(f64) -> f64) -> f64 {
        find(&self.present, scope).map_or(f64::NAN, |occupancy| occupancy.integral(now, of))
    }

    /// The integral over time of a function of the number of servers serving.
    pub(super) fn serving(&self, now: f64, of: impl Fn(f64) -> f64) -> f64 {
        self.serving
            .as_ref()
            .map_or(f64::NAN, |occupancy| occupancy.integral(now, of))
    }

    pub(super) fn sum(&self, measure: Measure) -> f64 {
        find(&self.sums, measure).copied().unwrap_or(f64::NAN)
    }

    pub(super) fn wait_quantile(&self, scope: Scope, q: f64) -> f64 {
        find(&self.waits, scope).map_or(f64::NAN, |quantiles| quantiles.quantile(q))
    }

    pub(super) fn transition(&self, measure: Measure) -> f64 {
        let chain = self
            .transitions
            .iter()
            .find(|chain| chain.measure == measure);
        chain.map_or(f64::NAN, |chain| chain.hits / chain.steps)
    }
}

pub(in crate::engine) fn needs_probes(measures: &[Measure]) -> bool {
    let Probes {
        present,
        serving,
        waits,
        sums,
        ..
    } = Probes::new(measures, 0.0);
    !(present.is_empty() && serving.is_none() && waits.is_empty() && sums.is_empty())
}
