//! Integration of a function that is known, with noise, at a few unevenly spaced nodes.

use std::ops::Range;

/// Fixed weights for the integral over the nodes' span. Being linear in the values, they give one
/// integral for each replication, and so an interval.
#[derive(Debug, Clone)]
pub struct QuadratureRule {
    nodes: Vec<f64>,
    /// Whether the nodes are the square roots of those given.
    is_improper: bool,
}

impl QuadratureRule {
    /// The fewest nodes that give both a value and its error.
    pub const FEWEST_NODES: usize = 5;

    /// A rule on at least [`Self::FEWEST_NODES`] rising nodes.
    pub fn new(nodes: Vec<f64>) -> Self {
        Self {
            nodes,
            is_improper: false,
        }
    }

    /// A rule for a function that is infinite at its first node, 0, but no worse than 1/√x there.
    /// In u = √x the integrand is 2u f(u²), which is finite, and is extrapolated to u = 0.
    pub fn improper(nodes: &[f64]) -> Self {
        Self {
            nodes: nodes.iter().map(|x| x.sqrt()).collect(),
            is_improper: true,
        }
    }

    /// The weight of each node. Each gap is integrated under the quartic through its five
    /// nearest nodes. An improper rule gives its first node none.
    pub fn weights(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.nodes.len()];
        for gap in 0..self.nodes.len() - 1 {
            for (node, weight) in self.stencil(gap, 5) {
                weights[node] += weight;
            }
        }
        if self.is_improper {
            let at_zero = weights[0];
            (1..=3).for_each(|i| weights[i] += at_zero * self.lagrange(1..4, i, 0.0));
            (weights.iter_mut().zip(&self.nodes)).for_each(|(weight, u)| *weight *= 2.0 * u);
        }
        weights
    }

    /// A cautious bound on the error in each gap: twice the change from a cubic to the quartic.
    pub fn errors(&self, values: &[f64]) -> Vec<f64> {
        let (mut values, mut extrapolation_error) = (values.to_vec(), 0.0);
        if self.is_improper {
            (values.iter_mut().zip(&self.nodes)).for_each(|(value, u)| *value *= 2.0 * u);
            let from = |count: usize| -> f64 {
                (1..=count)
                    .map(|i| values[i] * self.lagrange(1..count + 1, i, 0.0))
                    .sum()
            };
            extrapolation_error = (from(3) - from(2)).abs() * self.nodes[1];
            values[0] = from(3);
        }
        let area = |gap, size| -> f64 { self.stencil(gap, size).map(|(i, w)| w * values[i]).sum() };
        let mut errors: Vec<f64> = (0..self.nodes.len() - 1)
            .map(|gap| 2.0 * (area(gap, 5) - area(gap, 4)).abs())
            .collect();
        errors[0] += extrapolation_error;
        errors
    }

    /// The polynomial that is 1 at node `i` and 0 at the other `nodes`.
    fn lagrange(&self, nodes: Range<usize>, i: usize, x: f64) -> f64 {
        let others = nodes.filter(|&j| j != i).map(|j| self.nodes[j]);
        others
            .map(|node| (x - node) / (self.nodes[i] - node))
            .product()
    }

    /// The nodes around a gap, each with the integral over the gap of its Lagrange polynomial.
    fn stencil(&self, gap: usize, size: usize) -> impl Iterator<Item = (usize, f64)> {
        let first = gap.saturating_sub(1).min(self.nodes.len() - size);
        let half = (self.nodes[gap + 1] - self.nodes[gap]) / 2.0;
        // Three-point Gauss-Legendre is exact up to the fifth degree.
        let gauss = [
            (-0.6f64.sqrt(), 5.0 / 9.0),
            (0.0, 8.0 / 9.0),
            (0.6f64.sqrt(), 5.0 / 9.0),
        ];
        (first..first + size).map(move |i| {
            let lagrange = |x: f64| self.lagrange(first..first + size, i, x);
            let at =
                |(t, weight): (f64, f64)| weight * lagrange(self.nodes[gap] + half * (1.0 + t));
            (i, half * gauss.into_iter().map(at).sum::<f64>())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stated_error_covers_the_true_one() {
        let nodes: Vec<f64> = (0..=10).map(|i| f64::from(i) / 10.0).collect();
        type Case = (fn(f64) -> f64, f64);
        let table: [Case; 4] = [
            (|x| x.powi(3), 0.25),
            (|x| 1.0 / (x + 0.3), (1.3f64 / 0.3).ln()),
            (|x| 1.0 / (x + 0.05), 21f64.ln()),
            (|x| x.max(0.33), 0.5 + 0.33 * 0.33 / 2.0),
        ];
        for (function, exact) in table {
            let values: Vec<f64> = nodes.iter().map(|&x| function(x)).collect();
            let rule = QuadratureRule::new(nodes.clone());
            let area: f64 = rule.weights().iter().zip(&values).map(|(w, v)| w * v).sum();
            let error: f64 = rule.errors(&values).iter().sum();
            assert!(
                (area - exact).abs() <= error + 1e-14,
                "{area} ± {error} for {exact}"
            );
        }
    }

    #[test]
    fn an_improper_rule_integrates_an_inverse_root() {
        let nodes = [0.0, 0.01, 0.04, 0.1, 0.2, 0.4, 0.7, 1.0];
        let (rule, values) = (
            QuadratureRule::improper(&nodes),
            nodes.map(|x: f64| x.sqrt().recip() + x),
        );
        let found: f64 = (rule.weights().iter().zip(values).skip(1))
            .map(|(w, v)| w * v)
            .sum();
        let bound: f64 = rule.errors(&values).iter().sum();
        assert!(
            (found - 2.5).abs() <= bound && bound < 0.01,
            "{found} ± {bound}"
        );
    }
}
