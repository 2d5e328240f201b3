//! The sum over all the levels of a large orbit.
//!
//! With n in the orbit, the ratio of levels and the mix of phases are smooth in 1/n. They are found
//! at Chebyshev points, by solving the same short chain with more customers retrying than it lists,
//! and interpolated between. The levels are then summed by the formula of Euler and Maclaurin.

use std::f64::consts::PI;

const NODES: usize = 17;
/// Stands in for an infinite orbit.
const ENDLESS: f64 = 1e30;
/// Levels summed one by one, after which the terms that the formula leaves out are below 1e-11.
const LISTED: u32 = 256;
/// Levels this far below the greatest, as a logarithm, add nothing to a tenth moment.
const NEGLIGIBLE: f64 = 80.0;
const MOST_PANELS: usize = 4000;

/// The nodes and weights of Gauss and Legendre on 0 to 1.
const GAUSS: [(f64, f64); 5] = [
    (0.046_910_077_030_668, 0.118_463_442_528_094_54),
    (0.230_765_344_947_158_45, 0.239_314_335_249_683_23),
    (0.5, 0.284_444_444_444_444_44),
    (0.769_234_655_052_841_5, 0.239_314_335_249_683_23),
    (0.953_089_922_969_332, 0.118_463_442_528_094_54),
];

/// The sizes of orbit at which the chain is solved, from the anchor to infinity.
pub(crate) fn sizes(anchor: u32) -> impl Iterator<Item = f64> {
    let node = |i: usize| {
        (0.5 * PI * (NODES - 1 - i) as f64 / (NODES - 1) as f64)
            .sin()
            .powi(2)
    };
    (0..NODES).map(move |i| (f64::from(anchor) / node(i)).min(ENDLESS))
}

/// Given the ratio at each of the sizes: for each j up to `order` and each size, the sum over k of
/// C(k, j), times the mass k levels past the anchor over the anchor's, times the weight of that size
/// in the interpolation. The sums have a common factor, whose logarithm is returned first.
pub(crate) fn sums(anchor: u32, ratios: &[f64], order: u32) -> Option<(f64, Vec<Vec<f64>>)> {
    let first = f64::from(anchor);
    let nodes: Vec<f64> = sizes(anchor).map(f64::recip).collect();
    let ln_ratios: Vec<f64> = ratios.iter().map(|ratio| ratio.ln()).collect();
    let ln_ratio = |size: f64| {
        let weights = lagrange(&nodes, size.recip());
        weights
            .iter()
            .zip(&ln_ratios)
            .map(|(w, r)| w * r)
            .sum::<f64>()
    };

    // Each term is a size, the logarithm of its mass and its weight in the sum.
    let (mut terms, mut ln_mass) = (Vec::new(), 0.0);
    let last = first + f64::from(LISTED);
    for size in (0..LISTED).map(|k| first + f64::from(k)) {
        terms.push((
            size,
            ln_mass,
            if size + 1.0 == last { 23.0 / 24.0 } else { 1.0 },
        ));
        ln_mass += ln_ratio(size);
    }
    terms.push((last, ln_mass, 1.0 / 24.0));

    let slope = |size: f64| ln_ratio(size) - ln_ratio(size - 1.0);
    let (mut reached, mut integral) = (last, ln_mass + slope(last) / 24.0);
    let mut greatest = terms.iter().map(|term| term.1).fold(0.0, f64::max);
    let mut start = last - 0.5;
    for panel in 0.. {
        if ln_mass < greatest - NEGLIGIBLE {
            break;
        } else if panel == MOST_PANELS || ln_mass.is_nan() {
            return None;
        }
        // The mass changes by a factor of about e in a panel, also where its slope passes zero.
        let pace = ln_ratio(start).abs()
            + (ln_ratio(start) - ln_ratios[NODES - 1]).abs().sqrt() / start.sqrt();
        let width = (0.25 * start).min(pace.recip());
        for (node, weight) in GAUSS {
            let size = start + node * width;
            let step = size - reached;
            let mean: f64 = GAUSS
                .iter()
                .map(|(x, w)| w * ln_ratio(reached - 0.5 + x * step))
                .sum();
            (reached, integral) = (size, integral + mean * step);
            ln_mass = integral - slope(size) / 24.0;
            greatest = greatest.max(ln_mass);
            terms.push((size, ln_mass, weight * width));
        }
        start += width;
    }

    let mut sums = vec![vec![0.0; NODES]; order as usize + 1];
    for (size, ln_mass, weight) in terms {
        let (weights, mut term) = (
            lagrange(&nodes, size.recip()),
            weight * (ln_mass - greatest).exp(),
        );
        for (j, sums) in (0..).map(f64::from).zip(&mut sums) {
            sums.iter_mut()
                .zip(weights)
                .for_each(|(sum, w)| *sum += w * term);
            term *= (size - first - j) / (j + 1.0);
        }
    }
    Some((greatest, sums))
}

/// The weight of each Chebyshev node in the interpolation at `x`, by the barycentric formula.
fn lagrange(nodes: &[f64], x: f64) -> [f64; NODES] {
    if let Some(hit) = nodes.iter().position(|&node| node == x) {
        return std::array::from_fn(|i| f64::from(i == hit));
    }
    let terms: [f64; NODES] = std::array::from_fn(|i| {
        let sign = if i % 2 == 0 { 1.0 } else { -1.0 };
        let size = if i == 0 || i == NODES - 1 { 0.5 } else { 1.0 };
        sign * size / (x - nodes[i])
    });
    let scale = terms.iter().sum::<f64>().recip();
    terms.map(|term| term * scale)
}
