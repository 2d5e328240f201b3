//! Normalising constants by convolution (Buzen, 1973), over every population up to the network's.
//!
//! Mean-value analysis of many servers finds the chance of an empty station by a subtraction, which
//! loses every digit in a large population. Here every term is positive. The demands are scaled by
//! roughly the throughputs, which makes the constants probabilities of populations near their mean,
//! so that none overflows and none that matters underflows.

/// Values are kept below this, and dropped below its cube's reciprocal.
const LARGE: f64 = 1e90;

/// Every vector of counts up to some populations, the first class varying fastest.
pub(super) struct Lattice {
    populations: Vec<u32>,
    pub(super) strides: Vec<usize>,
    /// For each point, a bit for each class of which it has any.
    has_any: Vec<u32>,
}

/// A queueing station's factor in the product form. That of n customers, in a given order, is the
/// product of their demands and the first n ratios.
pub(super) struct Factor {
    pub(super) demands: Vec<f64>,
    /// The last goes on for ever.
    pub(super) ratios: Vec<f64>,
}

impl Factor {
    /// The ratio of the factor of `n` customers to that of one fewer.
    pub(super) fn ratio(&self, n: usize) -> f64 {
        self.ratios[n.min(self.ratios.len()) - 1]
    }
}

impl Lattice {
    pub(super) fn new(populations: &[u32]) -> Self {
        let mut lattice = Self {
            populations: populations.to_vec(),
            strides: Vec::new(),
            has_any: vec![0],
        };
        for (k, &population) in populations.iter().enumerate() {
            let stride = lattice.has_any.len();
            lattice.strides.push(stride);
            for index in stride..stride * (population as usize + 1) {
                lattice
                    .has_any
                    .push(lattice.has_any[index % stride] | 1 << k);
            }
        }
        lattice
    }

    /// The point of the whole population.
    pub(super) fn last(&self) -> usize {
        self.has_any.len() - 1
    }

    /// Visits each point, with its counts.
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize, &[u32])) {
        let mut counts = vec![0; self.populations.len()];
        for index in 0..=self.last() {
            visit(index, &counts);
            for (count, &most) in counts.iter_mut().zip(&self.populations) {
                *count = if *count == most { 0 } else { *count + 1 };
                if *count > 0 {
                    break;
                }
            }
        }
    }

    /// For each point, the logarithm of Π demand^count / count!.
    pub(super) fn ln_powers(&self, demands: &[f64]) -> Vec<f64> {
        let mut logs = vec![0.0];
        for (&demand, &population) in demands.iter().zip(&self.populations) {
            let stride = logs.len();
            for count in 1..=population {
                let count = f64::from(count);
                let log_factor = count * libm::log(demand) - libm::lgamma(count + 1.0);
                logs.extend_from_within(..stride);
                let added = logs.len() - stride;
                logs[added..].iter_mut().for_each(|log| *log += log_factor);
            }
        }
        logs
    }

    /// The constants of stations where nobody waits, with these demands in all.
    pub(super) fn of_delays(&self, demands: &[f64]) -> Vec<f64> {
        let logs = self.ln_powers(demands);
        let greatest = logs.iter().copied().fold(0.0, f64::max);
        logs.iter().map(|log| libm::exp(log - greatest)).collect()
    }

    /// The sum, over the classes, of a demand times the constant with one fewer of that class.
    #[inline]
    fn one_more(&self, constants: &[f64], index: usize, demands: &[f64]) -> f64 {
        let mut sum = 0.0;
        for (k, (stride, demand)) in self.strides.iter().zip(demands).enumerate() {
            if self.has_any[index] & 1 << k != 0 {
                sum += demand * constants[index - stride];
            }
        }
        if sum < LARGE.powi(-3) { 0.0 } else { sum }
    }

    /// The constants with one more station, up to a common factor: its geometric tail first, and
    /// then the numbers below its servers by Horner's rule.
    pub(super) fn with(&self, constants: &[f64], station: &Factor) -> Vec<f64> {
        let (mut sums, mut weight) = (constants.to_vec(), 1.0);
        let tail = station.ratio(usize::MAX);
        for index in 1..=self.last() {
            sums[index] += tail * self.one_more(&sums, index, &station.demands);
        }
        for &ratio in station.ratios.iter().rev().skip(1) {
            let mut greatest = 0.0;
            for index in (0..=self.last()).rev() {
                let sum = weight * constants[index]
                    + ratio * self.one_more(&sums, index, &station.demands);
                sums[index] = sum;
                greatest = if sum > greatest { sum } else { greatest };
            }
            if greatest > LARGE {
                sums.iter_mut().for_each(|sum| *sum /= greatest);
                weight /= greatest;
            }
        }
        let greatest = sums.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        sums.iter_mut().for_each(|sum| *sum /= greatest);
        sums
    }

    /// Shows `visit` each of `stations` that is `wanted`, with the constants of all the others and of
    /// the `rest`. Halving the list adds each station about log₂ of their number times.
    pub(super) fn leave_each_out(
        &self,
        rest: Vec<f64>,
        stations: &[(usize, Factor)],
        wanted: &dyn Fn(usize) -> bool,
        visit: &mut dyn FnMut(usize, &Factor, &[f64]),
    ) {
        if let [(station, factor)] = stations {
            return visit(*station, factor, &rest);
        }
        let (first, second) = stations.split_at(stations.len() / 2);
        for (half, others) in [(first, second), (second, first)] {
            if half.iter().any(|station| wanted(station.0)) {
                let rest =
                    (others.iter()).fold(rest.clone(), |sums, other| self.with(&sums, &other.1));
                self.leave_each_out(rest, half, wanted, visit);
            }
        }
    }
}

/// The ratios of a station with so many `servers`, of which open classes keep `taken` busy, for up to
/// `most` closed customers. The factor of n is Σₘ C(n + m, n) takenᵐ / Πᵢ min(i, servers), i to n + m.
pub(super) fn ratios(servers: u32, taken: f64, most: u64) -> Vec<f64> {
    let (count, listed) = (f64::from(servers), u64::from(servers).min(most + 1));
    if taken == 0.0 {
        return (1..=listed).map(|n| (n as f64).recip()).collect();
    }
    let add = |a: f64, b: f64| a.max(b) + libm::log1p(libm::exp(-(a - b).abs()));
    let ln_factorial = |n: f64| libm::lgamma(n + 1.0);
    let (load, ln_taken) = (taken / count, libm::log(taken));
    // The sums of takenᵐ / m! for m below each number.
    let mut heads = vec![f64::NEG_INFINITY, 0.0];
    for m in (1..servers).map(f64::from) {
        heads.push(add(heads[heads.len() - 1], m * ln_taken - ln_factorial(m)));
    }
    // The terms with every server busy, by Pascal's rule.
    let mut tail = f64::NEG_INFINITY;
    let ln_factor = |n: u64| {
        let (head, n) = (heads[(u64::from(servers) - n) as usize], n as f64);
        let ways = ln_factorial(count) - ln_factorial(n) - ln_factorial(count - n);
        tail = add(tail, ways + (count - n) * libm::log(load)) - libm::log1p(-load);
        add(
            head - ln_factorial(n),
            tail + (count - n) * libm::log(count) - ln_factorial(count),
        )
    };
    let logs: Vec<f64> = (0..=listed).map(ln_factor).collect();
    let ratios = logs.windows(2).map(|pair| libm::exp(pair[1] - pair[0]));
    ratios
        .chain((servers > 1).then_some((count - taken).recip()))
        .collect()
}
