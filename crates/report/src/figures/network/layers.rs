//! Where the boxes and the arrows of a network go: Sugiyama's layered drawing.
//!
//! Stations take the odd layers. Every arrow has a knot in each layer that it crosses, and its
//! first knot bears its label, so labels get room as boxes do.

/// From one station, or from outside, to another or away.
pub(super) type Arrow = (Option<usize>, Option<usize>);

/// Passes over the layers after the first. An even number ends with a pass along the flow.
const SWEEPS: usize = 12;

/// The room that each kind of knot takes across its layer.
#[derive(Clone, Copy)]
pub(super) struct Breadths {
    pub station: f64,
    pub label: f64,
    /// A knot that an arrow only passes through.
    pub bend: f64,
}

/// A station, or a point on an arrow.
#[derive(Debug, Clone)]
pub(super) struct Knot {
    pub layer: usize,
    /// The room that it takes across its layer.
    pub breadth: f64,
    /// Its middle, across its layer.
    pub across: f64,
    neighbours: Vec<usize>,
}

/// An arrow's way.
pub(super) struct Way {
    /// From its tail to its head.
    pub knots: Vec<usize>,
    /// The knot that bears its label.
    pub label: usize,
}

pub(super) struct Layers {
    /// The stations come first.
    pub knots: Vec<Knot>,
    /// One for each arrow.
    pub ways: Vec<Way>,
}

impl Layers {
    pub(super) fn new(stations: usize, arrows: &[Arrow], breadths: Breadths) -> Self {
        let knot = |layer, breadth| Knot {
            layer,
            breadth,
            across: 0.0,
            neighbours: Vec::new(),
        };
        let layers: Vec<usize> = depths(stations, arrows)
            .iter()
            .map(|depth| 2 * depth + 1)
            .collect();
        let mut knots: Vec<Knot> = layers
            .iter()
            .map(|&layer| knot(layer, breadths.station))
            .collect();
        let mut ways = Vec::new();
        for &(from, to) in arrows {
            let crossed: Vec<usize> = match (from.map(|i| layers[i]), to.map(|i| layers[i])) {
                (Some(a), Some(b)) if a < b => (a + 1..b).collect(),
                (Some(a), Some(b)) if a > b => (b + 1..a).rev().collect(),
                (Some(a), _) => vec![a + 1],
                (None, b) => vec![b.map_or(0, |b| b - 1)],
            };
            let label = knots.len();
            knots.extend(crossed.iter().map(|&layer| knot(layer, breadths.bend)));
            knots[label].breadth = breadths.label;
            let way: Vec<usize> = from
                .into_iter()
                .chain(label..knots.len())
                .chain(to)
                .collect();
            for pair in way.windows(2) {
                knots[pair[0]].neighbours.push(pair[1]);
                knots[pair[1]].neighbours.push(pair[0]);
            }
            ways.push(Way { knots: way, label });
        }
        arrange(&mut knots);
        Self { knots, ways }
    }
}

/// The longest way to each station, along the arrows that do not lead back.
fn depths(stations: usize, arrows: &[Arrow]) -> Vec<usize> {
    fn visit(
        station: usize,
        inner: &[(usize, usize)],
        seen: &mut [bool],
        finished: &mut Vec<usize>,
    ) {
        if !std::mem::replace(&mut seen[station], true) {
            for &(_, next) in inner.iter().filter(|arrow| arrow.0 == station) {
                visit(next, inner, seen, finished);
            }
            finished.push(station);
        }
    }
    let inner: Vec<_> = arrows
        .iter()
        .filter_map(|&(from, to)| from.zip(to))
        .collect();
    let entries = arrows
        .iter()
        .filter(|arrow| arrow.0.is_none())
        .filter_map(|arrow| arrow.1);
    let (mut seen, mut finished) = (vec![false; stations], Vec::new());
    for station in entries.chain(0..stations) {
        visit(station, &inner, &mut seen, &mut finished);
    }
    let mut depths = vec![0; stations];
    while let Some(station) = finished.pop() {
        for &(_, next) in inner
            .iter()
            .filter(|arrow| arrow.0 == station && finished.contains(&arrow.1))
        {
            depths[next] = depths[next].max(depths[station] + 1);
        }
    }
    depths
}

/// Sweeps to and fro, moving each knot towards its neighbours in the layer just placed.
fn arrange(knots: &mut [Knot]) {
    let count = knots.iter().map(|knot| knot.layer + 1).max().unwrap_or(0);
    for sweep in 0..=SWEEPS {
        let is_forward = sweep % 2 == 0;
        for step in 0..count {
            let layer = if is_forward { step } else { count - 1 - step };
            let wish = |knot: &Knot| {
                let neighbours = knot.neighbours.iter().map(|&other| &knots[other]);
                let behind = neighbours
                    .clone()
                    .filter(|other| (other.layer < layer) == is_forward);
                mean(behind.map(|other| other.across))
                    .or_else(|| mean(neighbours.map(|other| other.across)))
                    .unwrap_or(knot.across)
            };
            let members = knots
                .iter()
                .enumerate()
                .filter(|(_, knot)| knot.layer == layer);
            let mut wishes: Vec<(usize, f64)> = members.map(|(i, knot)| (i, wish(knot))).collect();
            wishes.sort_by(|a, b| {
                a.1.total_cmp(&b.1)
                    .then(knots[a.0].across.total_cmp(&knots[b.0].across))
            });
            place(knots, &wishes);
        }
    }
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let count = values.clone().count();
    (count > 0).then(|| values.sum::<f64>() / count as f64)
}

/// The places nearest to `wishes` that keep their order and do not overlap: knots that would
/// overlap are pooled, and move as one.
fn place(knots: &mut [Knot], wishes: &[(usize, f64)]) {
    let mut pools: Vec<(f64, usize)> = Vec::new();
    let mut packed = 0.0;
    for &(i, wish) in wishes {
        knots[i].across = packed + knots[i].breadth / 2.0;
        packed += knots[i].breadth;
        let (mut sum, mut size) = (wish - knots[i].across, 1);
        while let Some(last) = pools.pop_if(|last| last.0 / last.1 as f64 > sum / size as f64) {
            (sum, size) = (sum + last.0, size + last.1);
        }
        pools.push((sum, size));
    }
    let shifts = pools
        .iter()
        .flat_map(|&(sum, size)| std::iter::repeat_n(sum / size as f64, size));
    for (&(i, _), shift) in wishes.iter().zip(shifts) {
        knots[i].across += shift;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn nothing_overlaps_and_arrows_skip_no_layer(
            arrows in prop::collection::vec((prop::option::of(0..8_usize), prop::option::of(0..8_usize)), 0..24),
        ) {
            let breadths = Breadths { station: 80.0, label: 24.0, bend: 10.0 };
            let Layers { knots, ways } = Layers::new(8, &arrows, breadths);
            for (i, a) in knots.iter().enumerate() {
                for b in knots[..i].iter().filter(|b| b.layer == a.layer) {
                    prop_assert!((a.across - b.across).abs() > (a.breadth + b.breadth) / 2.0 - 1e-6);
                }
            }
            for pair in ways.iter().flat_map(|way| way.knots.windows(2)) {
                prop_assert_eq!(knots[pair[0]].layer.abs_diff(knots[pair[1]].layer), 1);
            }
        }
    }
}
