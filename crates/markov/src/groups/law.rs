//! The stationary distribution of a chain of groups, and the measures that are averages over it.

use fuzzyq_queue::{Kind, Measure};

use super::form::{ClassSet, covered};
use super::moves::Outcome;
use super::rates::Rates;
use super::space::GroupsSpace;
use super::state::State;
use crate::absorbing::Arrivals;
use crate::graph::Edge;
use crate::law::falling;
use crate::moves::CustomerEvent;

/// A line that is summed geometrically: each state of its `anchor` level stands for itself and all like
/// it at later levels. `tail` says why the middle of a chain shows the true ratio.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct SummedLine {
    pub(super) line: usize,
    pub(super) anchor: u32,
}

pub(super) struct GroupsLaw<'a> {
    pub(super) space: &'a GroupsSpace,
    pub(super) rates: Rates<'a>,
    /// The rate of each of the space's timings.
    timed: Vec<f64>,
    /// The share of time in each state, but for a vanishing state what gives its flows when multiplied by its rates.
    pub(super) mass: Vec<f64>,
    pub(super) summed: Option<SummedLine>,
}

impl<'a> GroupsLaw<'a> {
    /// From masses of any scale. There is none if those of a line that is to be `summed` do not fall.
    pub(super) fn new(
        space: &'a GroupsSpace,
        mut rates: Rates<'a>,
        mut mass: Vec<f64>,
        summed: Option<usize>,
    ) -> Option<Self> {
        let summed = summed.map(|line| SummedLine {
            line,
            anchor: space.bounds[line] / 2,
        });
        if let Some(SummedLine { line, anchor }) = summed {
            let at = time_by_level(space, &mass, line);
            let (below, from_anchor) = at.split_at(anchor as usize);
            if from_anchor.iter().sum::<f64>() > 1e-280 * below.iter().sum::<f64>() {
                rates.gap = Some(1.0 - from_anchor[1] / from_anchor[0]).filter(|&gap| gap > 0.0)?;
            }
            for (mass, &level) in mass.iter_mut().zip(&space.levels[line]) {
                *mass = match level.cmp(&anchor) {
                    std::cmp::Ordering::Less => *mass,
                    std::cmp::Ordering::Equal => *mass / rates.gap,
                    std::cmp::Ordering::Greater => 0.0,
                };
            }
        }
        let scale = time_by_level(space, &mass, 0).iter().sum::<f64>().recip();
        mass.iter_mut().for_each(|mass| *mass *= scale);
        Some(Self {
            space,
            timed: rates.of_all(&space.timings),
            rates,
            mass,
            summed,
        })
    }

    /// The measure, if it is an average over time or a ratio of flows. The distribution of one class's
    /// number present needs a form without pools.
    pub(super) fn measure(&self, measure: Measure) -> Option<f64> {
        let (form, group, classes) = (&self.space.form, measure.group, covered(measure.class));
        let flow = |event| self.flow(event, classes, group);
        let arrivals = || self.arrivals(classes);
        let waiting = || self.mean(|state| self.waiting(state, classes)) + self.unlisted(classes);
        let serving = || self.mean(|state| self.serving(state, classes, group));
        let present = |state: &State| {
            (self.waiting(state, classes) + self.serving(state, classes, None)) as u32
        };
        Some(match measure.kind {
            Kind::Present => waiting() + serving(),
            Kind::Waiting => waiting(),
            Kind::Sojourn => (waiting() + serving()) / arrivals().admitted,
            Kind::Wait => waiting() / arrivals().admitted,
            Kind::Utilization => {
                let of_group =
                    group.map(|group| self.rates.queue.groups()[usize::from(group)].places());
                serving() / of_group.unwrap_or(form.places()).max(1.0)
            }
            Kind::AllBusy => {
                self.mean(|state| (f64::from(state.in_service()) >= form.places()).into())
            }
            Kind::Throughput => flow(CustomerEvent::IsServed),
            Kind::Delayed => {
                (flow(CustomerEvent::Joins) + arrivals().never_served) / arrivals().admitted
            }
            Kind::Blocked => flow(CustomerEvent::IsBlocked) / arrivals().offered,
            Kind::Abandoned => flow(CustomerEvent::GivesUp) / arrivals().offered,
            Kind::Exactly(n) => self.mean(|state| (present(state) == n).into()),
            Kind::MoreThan(n) => self.mean(|state| (present(state) > n).into()),
            Kind::FactorialMoment(order) => self.mean(|state| falling(present(state), order)),
            _ => return None,
        })
    }

    /// Attempts, redials among them.
    pub(super) fn arrivals(&self, classes: ClassSet) -> Arrivals {
        let flow = |event| self.flow(event, classes, None);
        let listed = flow(CustomerEvent::Starts) + flow(CustomerEvent::Joins);
        let overloaded = self.rates.flow(classes & self.space.form.endless);
        let never_served = overloaded * self.rates.joining();
        Arrivals {
            offered: listed + flow(CustomerEvent::IsBlocked) + overloaded,
            admitted: listed + never_served,
            never_served,
        }
    }

    /// The share of its classes that is lost at the bound of a dimension, if the bound can be met.
    pub(super) fn cut_off(&self, dimension: usize) -> Option<f64> {
        let edges = self.space.outcomes.get(&Outcome::CutOff(dimension))?;
        Some(self.flow_of(edges) / self.rates.flow(self.space.form.classes_in(dimension)))
    }

    pub(super) fn time_by_level(&self, dimension: usize) -> Vec<f64> {
        time_by_level(self.space, &self.mass, dimension)
    }

    fn flow(&self, event: CustomerEvent, wanted: ClassSet, group: Option<u16>) -> f64 {
        let flows = self
            .space
            .outcomes
            .iter()
            .map(|(outcome, edges)| match *outcome {
                Outcome::Event(other, classes, at)
                    if other == event
                        && classes & wanted != 0
                        && (group.is_none() || group == at) =>
                {
                    self.rates.share(wanted, classes) * self.flow_of(edges)
                }
                _ => 0.0,
            });
        flows.fold(0.0, |sum, flow| sum + flow)
    }

    fn flow_of(&self, edges: &[Edge]) -> f64 {
        (edges
            .iter()
            .map(|edge| self.mass[edge.state as usize] * edge.rate(&self.timed)))
        .sum()
    }

    fn mean(&self, of: impl Fn(&State) -> f64) -> f64 {
        let states = (self.space.states.iter().zip(&self.mass)).zip(&self.space.graph.is_vanishing);
        let timed = states.filter(|&(_, &vanishes)| !vanishes);
        timed.fold(0.0, |sum, ((state, time), _)| sum + time * of(state))
    }

    /// The expected number of some classes in the lines of a state.
    fn waiting(&self, state: &State, wanted: ClassSet) -> f64 {
        let runs = state.waiting.runs();
        (runs.map(|(_, waiter, count)| f64::from(count) * self.rates.share(wanted, waiter.classes)))
            .sum()
    }

    fn serving(&self, state: &State, wanted: ClassSet, group: Option<u16>) -> f64 {
        let runs =
            (state.servers.runs()).filter(|run| group.is_none_or(|group| group == run.1.group));
        runs.map(|(_, server, count)| {
            let jobs = server.jobs(&self.space.workloads);
            f64::from(count * jobs.count(|job| wanted >> job.class & 1 == 1))
        })
        .sum()
    }

    /// The mean number of some classes who wait past the anchor.
    fn unlisted(&self, wanted: ClassSet) -> f64 {
        self.summed.map_or(0.0, |SummedLine { line, anchor }| {
            let share = self.rates.share(wanted, self.space.form.lines[line]);
            share * self.time_by_level(line)[anchor as usize] * (1.0 - self.rates.gap)
                / self.rates.gap
        })
    }
}

fn time_by_level(space: &GroupsSpace, mass: &[f64], dimension: usize) -> Vec<f64> {
    let mut times = vec![0.0; space.bounds[dimension] as usize + 1];
    for (state, &level) in space.levels[dimension].iter().enumerate() {
        if !space.graph.is_vanishing[state] {
            times[level as usize] += mass[state];
        }
    }
    times
}
