//! A quantile of all the replications together.
//!
//! The mean of each replication's own quantile is too low wherever one replication sees few of the
//! episodes that reach it. Its share of customers above a value is unbiased, though. So the quantile
//! is where those shares average 1 - q, and each replication counts by its own share there, over
//! the density (Bahadur, 1966).

use fuzzyq_queue::{Kind, Measure};
use fuzzyq_simulation::Observation;

use super::series::widening;

/// A replication's tail is traced at these multiples of the quantile's own odds.
const ODDS: [f64; 10] = [
    64.0,
    16.0,
    4.0,
    2.0,
    1.0,
    0.5,
    0.25,
    1.0 / 16.0,
    1.0 / 64.0,
    0.0,
];
/// The density is taken between these multiples.
const NEARBY: [f64; 2] = [1.25, 0.8];

/// The same quantile at any other share.
type AtShare = fn(f64) -> Kind;

fn as_quantile(kind: Kind) -> Option<(f64, AtShare)> {
    match kind {
        Kind::WaitQuantile(q) => Some((q, Kind::WaitQuantile)),
        Kind::SojournQuantile(q) => Some((q, Kind::SojournQuantile)),
        _ => None,
    }
}

/// The share above the quantile whose odds are `factor` times those of `q`.
fn share_above(q: f64, factor: f64) -> f64 {
    factor * (1.0 - q) / (q + factor * (1.0 - q))
}

/// The quantiles that trace the tail around a measure, lowest first; none unless it is a quantile.
pub(super) fn probes(measure: Measure) -> impl Iterator<Item = Measure> {
    as_quantile(measure.kind)
        .into_iter()
        .flat_map(move |(q, kind)| {
            ODDS.map(|factor| Measure {
                kind: kind(1.0 - share_above(q, factor)),
                ..measure
            })
        })
}

/// One value for each replication, whose mean is the pooled quantile and whose spread is its error.
pub(super) fn pooled(
    measure: Measure,
    measures: &[Measure],
    observations: &[&Observation],
) -> Option<Vec<f64>> {
    let (q, _) = as_quantile(measure.kind)?;
    let places = probes(measure).map(|probe| measures.iter().position(|&m| m == probe));
    let places: Vec<usize> = places.collect::<Option<_>>()?;
    let trace = |o: &&Observation| -> Vec<(f64, f64)> {
        (places.iter().zip(ODDS))
            .map(|(&i, factor)| (o.values[i], share_above(q, factor)))
            .collect()
    };
    let tails: Vec<Vec<(f64, f64)>> = observations.iter().map(trace).collect();
    let seen = || tails.iter().filter(|tail| !tail[0].0.is_nan());
    let longest = seen().map(|tail| tail[ODDS.len() - 1].0).reduce(f64::max)?;
    // Where some are never served the tails have no end, and each replication's own quantile must do.
    if longest.is_infinite() {
        return None;
    }
    let mean_share = |x| seen().map(|tail| above(tail, x)).sum::<f64>() / seen().count() as f64;
    let quantile_at = |factor| {
        let (mut low, mut high, share) = (0.0, longest, share_above(q, factor));
        if mean_share(0.0) <= share {
            return 0.0;
        }
        while high - low > 1e-7 * high {
            let middle = low.midpoint(high);
            *(if mean_share(middle) > share {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        // An atom, such as a fixed patience, is met exactly.
        let nodes = seen().flatten().map(|node| node.0);
        nodes
            .filter(|x| (low..high).contains(x))
            .fold(high, f64::min)
    };
    let (centre, [below, beyond]) = (quantile_at(1.0), NEARBY.map(quantile_at));
    let sparsity = (beyond - below) / (share_above(q, NEARBY[0]) - share_above(q, NEARBY[1]));
    let mean = mean_share(centre);
    // A far quantile rests on as few episodes as the share above it does.
    let widening = widening(seen().map(|tail| above(tail, centre)), mean.min(1.0 - mean));
    let pseudo_value = |tail: &Vec<(f64, f64)>| match tail[0].0 {
        unseen if unseen.is_nan() => unseen,
        _ => centre + widening * sparsity * (above(tail, centre) - mean),
    };
    Some(tails.iter().map(pseudo_value).collect())
}

/// The share of one replication's customers above `x`, taking its tail as exponential between nodes.
fn above(tail: &[(f64, f64)], x: f64) -> f64 {
    let next = tail.partition_point(|node| node.0 <= x);
    let (from, to) = match (next.checked_sub(1), tail.get(next)) {
        (_, None) => return 0.0,
        // Below the trace, its first slope goes on.
        (None, Some(_)) if tail[1].0 > tail[0].0 => (tail[0], tail[1]),
        (None, Some(first)) => return first.1,
        (Some(last), Some(&to)) => (tail[last], to),
    };
    let along = (x - from.0) / (to.0 - from.0);
    if to.1 > 0.0 {
        (from.1 * libm::pow(to.1 / from.1, along)).min(1.0)
    } else {
        from.1 * (1.0 - along)
    }
}
