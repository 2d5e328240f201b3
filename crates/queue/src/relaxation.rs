//! How slowly a queue forgets its past. This is an order of magnitude, which sizes warm-ups,
//! warnings and error bounds, and never enters a value.

use crate::{Class, Queue, Stability};

/// An order of magnitude divides by no smaller share of idle time, or of arrivals who join.
pub(crate) const LEAST_SHARE: f64 = 0.01;
/// The logarithm of the odds against crossing between two peaks. No run is longer than this allows.
const HIGHEST_BARRIER: f64 = 30.0;
/// A demand this near 1 has no drift that would fill a room.
const ROUNDING: f64 = 1e-9;
/// Keeps the diffusion time finite at a demand of exactly 1.
const LEAST_DRIFT_SQUARED: f64 = 1e-30;

impl Queue<f64> {
    /// The relaxation time, in customers: roughly how many pass before the state is forgotten.
    /// Overloaded classes never settle, and are left out.
    pub fn relaxation_time(&self) -> f64 {
        let settles = |&class: &usize| self.stability(class) != Stability::Overloaded;
        let lines = (0..self.classes.len())
            .filter(settles)
            .map(|k| self.relaxation_of_line(k));
        let spare = (1.0 - self.offered_demand(&self.classes)).max(LEAST_SHARE);

        let in_service = self.total(|class| class.load() * class.service.shape.moment(2));
        let in_orbit = self.retrial.map_or(0.0, |retrial| retrial.mean() / spare);
        let away = self.vacation.map_or(0.0, |vacation| vacation.mean());
        let held_back = self.longest_after();
        let others = in_service + self.total(Class::flow) * (in_orbit + away + held_back);
        let redialling = self.total(|class| {
            let attempts = (1.0 - class.redial_chance()).max(LEAST_SHARE).recip();
            class.redial.map_or(0.0, |redial| {
                class.flow() * redial.after.mean() * attempts * attempts
            })
        });
        lines.fold(0.0, f64::max) + redialling + others.min(self.room()) + f64::from(self.start_at)
    }

    /// The longest that any group lets a customer wait before it may serve them.
    pub fn longest_after(&self) -> f64 {
        let skills = self.groups.iter().flat_map(|group| &group.skills);
        skills.map(|skill| skill.after).fold(0.0, f64::max)
    }

    /// Customers who give up can keep the line long only for as long as their patience.
    fn relaxation_of_line(&self, class: usize) -> f64 {
        let rivals = self.rivals(class).iter();
        let patience = rivals
            .clone()
            .filter(|c| c.gives_up())
            .filter_map(|c| c.patience);
        let patience = patience.map(|patience| patience.mean()).fold(0.0, f64::max);
        let of_all = self
            .diffusion_time(rivals.clone())
            .min(self.total(Class::flow) * patience);
        if self.classes[class].gives_up() {
            return of_all;
        }
        // With groups, the load on all the servers says little of any one line. One group is a pool.
        if self.groups.len() > 1 {
            let of = &self.classes[class];
            let shapes = of.arrival.shape.variability() + of.service.shape.variability();
            let variability = shapes * (1.0 + of.batch.mean_ahead());
            let share = (of.flow() / self.flow()).max(LEAST_SHARE);
            return of_all
                + diffusion_within(self.room(), self.pressure_on_groups(class), variability)
                    / share;
        }
        of_all + self.diffusion_time(rivals.filter(|rival| !rival.gives_up()))
    }

    /// The relaxation time of reflected Brownian motion (Whitt, 1989), in customers.
    fn diffusion_time<'a>(&self, classes: impl Iterator<Item = &'a Class<f64>> + Clone) -> f64 {
        let demand = self.members() * self.offered_demand(classes.clone());
        let variability = |class: &Class<f64>| {
            let shapes = class.arrival.shape.variability() + class.service.shape.variability();
            shapes * (1.0 + class.batch.mean_ahead())
        };
        let variability = classes.map(variability).fold(0.0, f64::max);

        // Balking cuts the line into stretches, each with its own demand.
        let (mut from, mut joining, mut customers) = (0.0, 1.0, 0.0);
        // How far the logarithm of the probability has fallen, and then climbed back.
        let (mut fall, mut climb) = (0.0, 0.0);
        let steps = (self.balking.iter()).map(|step| (f64::from(step.from), 1.0 - step.chance));
        for (to, next) in steps.chain([(f64::INFINITY, 0.0)]) {
            let to = to.min(self.room());
            if to > from {
                let time = diffusion_within(to - from, demand * joining, variability);
                customers += time / f64::max(joining, LEAST_SHARE);
                let line = (to - from.max(self.servers.count())).max(0.0);
                match line * (demand * joining).ln() {
                    rise if rise > 0.0 && fall > 0.0 => climb += rise,
                    rise if rise < 0.0 && to.is_finite() => fall -= rise,
                    _ => {}
                }
            }
            (from, joining) = (to, next);
        }
        // Where a longer line puts off fewer, the queue may have two peaks and seldom cross between.
        customers * f64::min(fall, climb).min(HIGHEST_BARRIER).exp()
    }

    pub(crate) fn total(&self, of: impl Fn(&Class<f64>) -> f64) -> f64 {
        self.members() * self.classes.iter().map(of).sum::<f64>()
    }
}

/// For a line that has this much `room`.
fn diffusion_within(room: f64, demand: f64, variability: f64) -> f64 {
    let diffusion =
        2.0 * variability * demand.powi(2) / (1.0 - demand).powi(2).max(LEAST_DRIFT_SQUARED);
    // An overloaded room must first fill.
    let filling = if demand > 1.0 + ROUNDING {
        room * demand / (demand - 1.0)
    } else {
        0.0
    };
    (diffusion + filling).min(room.powi(2))
}
