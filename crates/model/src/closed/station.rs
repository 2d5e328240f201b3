//! What the closed customers at one station come to, given the constants of all the others.

use fuzzyq_queue::{Kind, SolveError, time_with_tail};

use super::convolution::{Factor, Lattice};

pub(super) struct StationLaw {
    /// The chance of each number present.
    chances: Vec<f64>,
    /// For each closed class and each number present, that chance times the class's mean share of them.
    shares: Vec<Vec<f64>>,
    /// The mean number of open customers, for each erlang that they offer.
    pub(super) open_stretch: f64,
}

impl StationLaw {
    pub(super) fn new(lattice: &Lattice, factor: &Factor, others: &[f64], most: usize) -> Self {
        let mut ln_factors = vec![0.0];
        for n in 1..=most {
            ln_factors.push(ln_factors[n - 1] + libm::log(n as f64 * factor.ratio(n)));
        }
        let mut logs = lattice.ln_powers(&factor.demands);
        lattice.for_each(|index, counts| {
            let n = counts.iter().sum::<u32>() as usize;
            logs[index] += ln_factors[n] + libm::log(others[lattice.last() - index]);
        });
        let greatest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let mut chances = vec![0.0; most + 1];
        let mut shares = vec![chances.clone(); factor.demands.len()];
        lattice.for_each(|index, counts| {
            let (n, weight) = (
                counts.iter().sum::<u32>(),
                libm::exp(logs[index] - greatest),
            );
            chances[n as usize] += weight;
            for (shares, &count) in shares.iter_mut().zip(counts) {
                shares[n as usize] += weight * f64::from(count) / f64::from(n.max(1));
            }
        });
        let total: f64 = chances.iter().sum();
        (shares.iter_mut().flatten().chain(&mut chances)).for_each(|chance| *chance /= total);
        let stretch = |(n, chance): (usize, &f64)| chance * (n + 1) as f64 * factor.ratio(n + 1);
        Self {
            open_stretch: chances.iter().enumerate().map(stretch).sum(),
            chances,
            shares,
        }
    }

    /// The mean of a function of the number present, times a class's share of them if one is given.
    pub(super) fn mean_of(&self, class: Option<usize>, function: impl Fn(f64) -> f64) -> f64 {
        let weights = class.map_or(&self.chances, |class| &self.shares[class]);
        (weights
            .iter()
            .enumerate()
            .map(|(n, weight)| weight * function(n as f64)))
        .sum()
    }

    /// A measure of the waits at so many first-come `servers`, each with this `rate`. As many
    /// arrivals find n as departures leave n.
    pub(super) fn of_waits(
        &self,
        kind: Kind,
        class: Option<usize>,
        servers: usize,
        rate: f64,
    ) -> Result<f64, SolveError> {
        let weights = class.map_or(&self.chances, |class| &self.shares[class]);
        let departures = self
            .mean_of(class, |n| n.min(servers as f64))
            .max(f64::MIN_POSITIVE);
        // The chance of having to wait for more than each number of departures.
        let mut beyond: Vec<f64> = weights.iter().skip(servers + 1).copied().collect();
        let mut sum = 0.0;
        for chance in beyond.iter_mut().rev() {
            sum += *chance * servers as f64 / departures;
            *chance = sum;
        }
        let rate = rate * servers as f64;
        let tail = |time: f64| -> f64 {
            let mean = (rate * time).clamp(f64::MIN_POSITIVE, f64::MAX);
            let poisson = |n: f64| libm::exp(n * libm::log(mean) - mean - libm::lgamma(n + 1.0));
            (beyond
                .iter()
                .enumerate()
                .map(|(n, chance)| chance * poisson(n as f64)))
            .sum()
        };
        match kind {
            Kind::Delayed => Ok(sum),
            Kind::ServiceLevel(time) => Ok(1.0 - tail(time)),
            Kind::WaitQuantile(q) => time_with_tail(q, beyond.iter().sum::<f64>() / rate, tail),
            _ => Err(SolveError::Unknown),
        }
    }
}
