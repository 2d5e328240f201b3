//! The running totals of a station, and the probes that some measures need beside them.

mod groups;
mod ledger;
mod states;
mod stays;

use fuzzyq_queue::{Kind, MOST_CLASSES, Measure};

use crate::quantiles::Quantiles;
use crate::totals::{Reading, Totals, counts_customers};
use groups::GroupTally;
use ledger::Ledger;
use states::StateProbes;
use stays::{StayProbe, StayProbes};

pub(super) use stays::{Outcome, Stay};

/// A power of two, so that a mask finds a class's place.
const CLASS_PLACES: usize = MOST_CLASSES.next_power_of_two();

/// A count and its integral over time, which is `offset + count × now`.
#[derive(Debug, Clone, Copy, Default)]
struct Level {
    count: i64,
    offset: f64,
}

impl Level {
    #[inline(always)]
    fn change(&mut self, by: i64, now: f64) {
        self.count += by;
        self.offset -= by as f64 * now;
    }

    fn area(self, now: f64) -> f64 {
        self.offset + self.count as f64 * now
    }
}

#[derive(Debug, Clone, Default)]
struct ClassTally {
    present: Level,
    waiting: Level,
    serving: Level,
    completed: u64,
    shed: u64,
    // The rest count followed customers.
    blocked: u64,
    admitted: u64,
    abandoned: u64,
    lost: u64,
    delayed: u64,
    waits: f64,
    sojourns: f64,
}

impl ClassTally {
    fn levels(&mut self) -> [&mut Level; 3] {
        [&mut self.present, &mut self.waiting, &mut self.serving]
    }
}

/// What the measures need beyond the totals. A probe that nobody asked for does not exist.
fn probes<'a>(
    measures: impl IntoIterator<Item = &'a Measure>,
    instant: f64,
) -> (StateProbes, StayProbes) {
    let (mut states, mut stays) = (StateProbes::default(), StayProbes::default());
    for &measure in measures {
        match measure.kind {
            Kind::Exactly(_) | Kind::MoreThan(_) | Kind::FactorialMoment(_) => {
                states.watch_present(measure.class)
            }
            Kind::AllBusy => states.watch_serving(),
            Kind::Transition(..) => states.watch_transition(measure),
            Kind::ServiceLevel(time) => {
                let limit = time + instant;
                stays.add(measure, StayProbe::StartedWithin { limit, count: 0 });
            }
            Kind::SojournMoment(power) => {
                let power = power as i32;
                stays.add(measure, StayProbe::SojournPowers { power, sum: 0.0 });
            }
            Kind::WaitQuantile(_) | Kind::SojournQuantile(_) => {
                if stays.quantiles(measure).is_none() {
                    stays.add(measure, StayProbe::Times(Quantiles::new(instant).into()));
                }
            }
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
    (states, stays)
}

pub(super) fn needs_states(measures: &[Measure]) -> bool {
    !probes(measures, 0.0).0.is_empty()
}

/// Without `STATES` it gives no measure that [`needs_states`], and may hear of a change late.
#[repr(C)]
pub(super) struct Tally<const STATES: bool> {
    servers: f64,
    instant: f64,
    /// When measuring began.
    start: f64,
    /// How many classes the queue has.
    used: usize,
    states: StateProbes,
    stays: StayProbes,
    controls: [f64; 2],
    /// Over a day, the totals by period, which then stand in for these.
    ledger: Option<Box<Ledger>>,
    /// An array spares the hot path a pointer and a bounds check.
    classes: [ClassTally; CLASS_PLACES],
    groups: Vec<GroupTally>,
}

impl<const STATES: bool> Tally<STATES> {
    /// With a number of `periods`, it is the tally of a day.
    pub(super) fn new(
        servers: f64,
        classes: usize,
        measures: &[Measure],
        instant: f64,
        periods: Option<usize>,
    ) -> Self {
        // Over a day, the ledger has the probes of stays, and is told what those of the states saw.
        let is_probed_here =
            |measure: &&Measure| periods.is_none() || !counts_customers(measure.kind);
        let (states, stays) = probes(measures.iter().filter(is_probed_here), instant);
        Self {
            servers,
            instant,
            start: 0.0,
            classes: std::array::from_fn(|_| ClassTally::default()),
            groups: GroupTally::for_measures(measures, classes),
            used: classes,
            states,
            stays,
            controls: [0.0; 2],
            ledger: periods
                .map(|periods| Box::new(Ledger::new(periods, classes, measures, instant))),
        }
    }

    #[inline(always)]
    fn of(&mut self, class: u16) -> &mut ClassTally {
        &mut self.classes[usize::from(class) % CLASS_PLACES]
    }

    #[inline(always)]
    fn tell_states(&mut self, tell: impl FnOnce(&mut StateProbes)) {
        if STATES {
            tell(&mut self.states);
        }
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, class: u16, now: f64) {
        self.of(class).present.change(1, now);
        self.tell_states(|states| states.change_present(class, 1, now));
    }

    #[inline(always)]
    pub(super) fn change_waiting(&mut self, class: u16, by: i64, now: f64) {
        self.of(class).waiting.change(by, now);
    }

    #[inline(always)]
    pub(super) fn change_serving(&mut self, class: u16, by: i64, now: f64) {
        self.of(class).serving.change(by, now);
        self.tell_states(|states| states.change_serving(by as isize, now));
    }

    /// Shared servers count as serving the first class, until [`Self::share_out_serving`].
    pub(super) fn change_shared_serving(&mut self, by: i64, now: f64) {
        self.change_serving(0, by, now);
    }

    /// Gives the other classes their serving time, each of their customers having had this `gain`.
    pub(super) fn share_out_serving(&mut self, gain: f64) {
        for class in 1..self.used {
            let time = gain * self.classes[class].present.count as f64;
            self.classes[class].serving.offset += time;
            self.classes[0].serving.offset -= time;
        }
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, class: u16, now: f64) {
        self.of(class).present.change(-1, now);
        self.tell_states(|states| states.change_present(class, -1, now));
    }

    /// Counts a finished service, after its customer has left.
    #[inline(always)]
    pub(super) fn complete(&mut self, class: u16) {
        self.of(class).completed += 1;
        self.tell_states(|states| states.complete(class));
    }

    pub(super) fn block(&mut self, class: u16, period: u16, followed: bool) {
        self.of(class).blocked += u64::from(followed);
        if let Some(ledger) = &mut self.ledger {
            ledger.block(class, period, followed);
        }
    }

    pub(super) fn shed(&mut self, class: u16) {
        self.of(class).shed += 1;
    }

    #[inline(always)]
    pub(super) fn record(&mut self, stay: Stay) {
        if STATES && let Some(ledger) = &mut self.ledger {
            return ledger.record(stay);
        }
        let delayed = stay.is_delayed(self.instant);
        let tally = self.of(stay.class);
        tally.admitted += 1;
        tally.abandoned += u64::from(stay.outcome == Outcome::Abandoned);
        tally.lost += u64::from(stay.outcome == Outcome::Lost);
        tally.delayed += u64::from(delayed);
        tally.waits += stay.wait;
        tally.sojourns += stay.sojourn;
        self.stays.record(stay);
    }

    /// Adds a draw's `excess` of work over its mean, made with `present` customers there.
    #[inline(always)]
    pub(super) fn control(&mut self, excess: f64, present: u32) {
        self.controls[0] += excess;
        self.controls[1] += excess * f64::from(present);
    }

    pub(super) fn waiting(&self, class: u16) -> f64 {
        self.classes[usize::from(class)].waiting.count as f64
    }

    pub(super) fn serving(&self) -> f64 {
        self.classes[..self.used]
            .iter()
            .map(|tally| tally.serving.count as f64)
            .sum()
    }

    /// For each class, those present and those shed from an endless line.
    pub(super) fn backlog(&self) -> Vec<f64> {
        self.classes[..self.used]
            .iter()
            .map(|tally| tally.present.count as f64 + tally.shed as f64)
            .collect()
    }

    /// Forgets the time so far.
    pub(super) fn start(&mut self, now: f64) {
        (self.start, self.controls) = (now, [0.0; 2]);
        for tally in self.classes[..self.used].iter_mut() {
            tally.completed = 0;
            tally
                .levels()
                .into_iter()
                .for_each(|level| level.offset = -(level.count as f64) * now);
        }
        for tally in &mut self.groups {
            tally.completed.fill(0);
            (tally.levels().into_iter())
                .for_each(|level| level.offset = -(level.count as f64) * now);
        }
        self.states.start(now);
    }

    /// Counts time from `origin`.
    pub(super) fn rewind(&mut self, origin: f64) {
        self.start -= origin;
        for level in self.classes[..self.used]
            .iter_mut()
            .flat_map(ClassTally::levels)
            .chain(self.groups.iter_mut().flat_map(GroupTally::levels))
        {
            level.offset = level.area(origin);
        }
        self.states.rewind(origin);
        if let Some(ledger) = &mut self.ledger {
            ledger.overtime.offset = ledger.overtime.area(origin);
        }
    }

    pub(super) fn controls(&self) -> [f64; 2] {
        self.controls
    }

    /// The totals that a measure is read from.
    pub(super) fn totals(&self, measure: Measure, now: f64) -> Totals {
        if let Some(ledger) = &self.ledger {
            return ledger.totals(measure);
        }
        if let Some(group) = measure.group {
            return self.groups[usize::from(group)].totals(measure, now - self.start, now);
        }
        let total = |of: &dyn Fn(&ClassTally) -> f64| -> f64 {
            let covered = (0..self.used).filter(|&k| measure.covers(k));
            covered.map(|k| of(&self.classes[k])).sum()
        };
        let elapsed = now - self.start;
        Totals {
            time_unit: 1.0,
            elapsed,
            completed: total(&|t| t.completed as f64),
            present: total(&|t| t.present.area(now)),
            waiting: total(&|t| t.waiting.area(now)),
            occupancy_time: elapsed,
            serving: total(&|t| t.serving.area(now)) / elapsed,
            on_duty: self.servers,
            arrivals: total(&|t| (t.admitted + t.blocked) as f64),
            admitted: total(&|t| t.admitted as f64),
            blocked: total(&|t| (t.blocked + t.lost) as f64),
            abandoned: Reading::Sum(total(&|t| t.abandoned as f64)),
            delayed: Reading::Sum(total(&|t| t.delayed as f64)),
            waits: total(&|t| t.waits),
            sojourns: total(&|t| t.sojourns),
            probe: (self.stays.reading(measure))
                .or_else(|| self.states.reading(measure, self.servers, now))
                .unwrap_or(Reading::NONE),
        }
    }
}
