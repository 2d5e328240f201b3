//! The distribution of the time until a tagged customer's chain is absorbed.

use fuzzyq_cost::solving::OPERATIONS_A_POISSON_WEIGHT;
use fuzzyq_queue::SolveError;

use crate::budget::Budget;
use crate::uniformisation::{Walk, likely_steps, poisson_mean};

/// The two absorbing states, which come before all others.
pub(crate) const SERVED: usize = 0;
pub(crate) const GAVE_UP: usize = 1;

/// All chances are shares of the customers admitted.
pub(crate) struct Passage {
    walk: Walk,
    /// After each step so far.
    history: Vec<Shares>,
    /// The share who give up at once.
    impatient: f64,
    /// The distribution of those left, and how it was being absorbed, when the steps were half as many.
    earlier: (Vec<f64>, Decay),
    /// Set once those left keep one distribution, so that they dwindle geometrically. In heavy
    /// traffic that is long before many have been absorbed.
    decay: Option<Decay>,
}

/// The shares of the customers who are still waiting, and who have been served.
#[derive(Clone, Copy)]
struct Shares {
    left: f64,
    served: f64,
}

/// The shares of those left who are absorbed, and who are served, in a step.
#[derive(Clone, Copy, Default)]
struct Decay {
    absorbed: f64,
    served: f64,
}

impl Passage {
    pub(crate) fn new(mut walk: Walk) -> Self {
        let [served, impatient] = [SERVED, GAVE_UP].map(|end| std::mem::take(&mut walk.now[end]));
        let left = walk.now.iter().sum();
        Self {
            history: vec![Shares { left, served }],
            impatient,
            earlier: (Vec::new(), Decay::default()),
            decay: (left == 0.0).then_some(Decay {
                absorbed: 0.5,
                served: 0.0,
            }),
            walk,
        }
    }

    /// The share who are not served at once.
    pub(crate) fn delayed(&self) -> f64 {
        self.history[0].left + self.impatient
    }

    pub(crate) fn served_within(
        &mut self,
        time: f64,
        budget: &mut Budget,
    ) -> Result<f64, SolveError> {
        self.at(time, |shares| shares.served, budget)
    }

    /// The least time after which no more than the share `left` remain; never, if that is negative.
    pub(crate) fn time_until(&mut self, left: f64, budget: &mut Budget) -> Result<f64, SolveError> {
        if self.history[0].left <= left {
            return Ok(0.0);
        } else if left <= 0.0 {
            return Ok(f64::INFINITY);
        }
        let (mut low, mut high) = (0.0, self.walk.rate.recip());
        while self.at(high, |shares| shares.left, budget)? > left {
            (low, high) = (high, 1.5 * high);
        }
        while high - low > 1e-13 * high {
            let middle = f64::midpoint(low, high);
            if self.at(middle, |shares| shares.left, budget)? > left {
                low = middle;
            } else {
                high = middle;
            }
        }
        Ok(high)
    }

    fn at(
        &mut self,
        time: f64,
        of: fn(Shares) -> f64,
        budget: &mut Budget,
    ) -> Result<f64, SolveError> {
        let mean = self.walk.rate * time;
        let (fewest, most) = likely_steps(mean);
        while self.decay.is_none() && self.history.len() as f64 <= most {
            self.step(budget)?;
        }
        let (known, decay) = (self.history.len() - 1, self.decay.unwrap_or_default());
        let (last, ln_stays) = (self.history[known], (-decay.absorbed).ln_1p());
        let later = |ln_left: f64| Shares {
            left: last.left * ln_left.exp(),
            served: last.served - last.left * ln_left.exp_m1() * decay.served / decay.absorbed,
        };
        if fewest > known as f64 {
            // The generating function of the Poisson law. It is too great only where few are left.
            let ln_left = -mean * decay.absorbed - known as f64 * ln_stays;
            if likely_steps(mean * (1.0 - decay.absorbed)).0 > known as f64 {
                return Ok(of(later(ln_left)));
            }
        }
        budget.spend(
            OPERATIONS_A_POISSON_WEIGHT * (most - fewest),
            self.walk.now.len(),
        )?;
        Ok(poisson_mean(mean, |steps| {
            let shares = self.history.get(steps).copied();
            of(shares.unwrap_or_else(|| later((steps - known) as f64 * ln_stays)))
        }))
    }

    fn step(&mut self, budget: &mut Budget) -> Result<(), SolveError> {
        self.walk.step(budget)?;
        let now = &mut self.walk.now;
        let [served, gave_up] = [SERVED, GAVE_UP].map(|end| std::mem::take(&mut now[end]));
        let before = self.history[self.history.len() - 1];
        let shares = Shares {
            left: now.iter().sum(),
            served: before.served + served,
        };
        self.history.push(shares);

        let decay = Decay {
            absorbed: (served + gave_up) / before.left,
            served: served / before.left,
        };
        let steps = self.history.len();
        if shares.left <= 1e-30 * self.history[0].left.min(shares.served) || shares.left < 1e-290 {
            self.decay = Some(Decay {
                absorbed: 0.5,
                served: 0.0,
            });
        } else if steps.is_power_of_two() && steps >= 16 {
            let shape: Vec<f64> = now.iter().map(|p| p / shares.left).collect();
            let (earlier, was) = &self.earlier;
            let moved: f64 = shape.iter().zip(earlier).map(|(a, b)| (a - b).abs()).sum();
            let is_same = |now: f64, then: f64| (now - then).abs() <= 1e-10 * now;
            // A drift matters by how far it goes in the time that absorption takes.
            let is_steady = moved <= 1e-10 * (decay.absorbed * steps as f64).min(1.0) + 1e-14;
            if is_steady
                && decay.absorbed > 0.0
                && is_same(decay.absorbed, was.absorbed)
                && is_same(decay.served, was.served)
            {
                self.decay = Some(decay);
            }
            self.earlier = (shape, decay);
        }
        Ok(())
    }
}
