//! Where the boxes and the arrows of a network go: Sugiyama's layered drawing.
//!
//! Stations take the odd layers. Every arrow has a node in each layer that it crosses, and its
//! first node bears its label, so labels get room as boxes do.

/// From one station, or from outside, to another or away.
pub(super) type Arrow = (Option<usize>, Option<usize>);

/// Passes over the layers after the first. An even number ends with a pass along the flow.
const SWEEPS: usize = 12;

/// The room that each kind of node takes across its layer.
#[derive(Clone, Copy)]
pub(super) struct Breadths {
    pub station: f64,
    pub label: f64,
    /// A node that an arrow only passes through.
    pub bend: f64,
}

/// A station, or a point on an arrow.
#[derive(Debug, Clone)]
pub(super) struct Node {
    pub layer: usize,
    /// The room that it takes across its layer.
    pub breadth: f64,
    /// Its middle, across its layer.
    pub across: f64,
    neighbours: Vec<usize>,
}

/// An arrow, as the nodes that it passes.
pub(super) struct Edge {
    /// From the tail of the arrow to its head.
    pub nodes: Vec<usize>,
    /// The node that bears its label.
    pub label: usize,
}

pub(super) struct Layers {
    /// The stations come first.
    pub nodes: Vec<Node>,
    /// An edge for each arrow.
    pub edges: Vec<Edge>,
}

impl Layers {
    pub(super) fn new(stations: usize, arrows: &[Arrow], breadths: Breadths) -> Self {
        let node = |layer, breadth| Node {
            layer,
            breadth,
            across: 0.0,
            neighbours: Vec::new(),
        };
        let layers: Vec<usize> = depths(stations, arrows)
            .iter()
            .map(|depth| 2 * depth + 1)
            .collect();
        let mut nodes: Vec<Node> = layers
            .iter()
            .map(|&layer| node(layer, breadths.station))
            .collect();
        let mut edges = Vec::new();
        for &(from, to) in arrows {
            let crossed: Vec<usize> = match (from.map(|i| layers[i]), to.map(|i| layers[i])) {
                (Some(a), Some(b)) if a < b => (a + 1..b).collect(),
                (Some(a), Some(b)) if a > b => (b + 1..a).rev().collect(),
                (Some(a), _) => vec![a + 1],
                (None, b) => vec![b.map_or(0, |b| b - 1)],
            };
            let label = nodes.len();
            nodes.extend(crossed.iter().map(|&layer| node(layer, breadths.bend)));
            nodes[label].breadth = breadths.label;
            let edge: Vec<usize> = from
                .into_iter()
                .chain(label..nodes.len())
                .chain(to)
                .collect();
            for pair in edge.windows(2) {
                nodes[pair[0]].neighbours.push(pair[1]);
                nodes[pair[1]].neighbours.push(pair[0]);
            }
            edges.push(Edge { nodes: edge, label });
        }
        arrange(&mut nodes);
        Self { nodes, edges }
    }
}

/// The longest path to each station, along the arrows that do not lead back.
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

/// Sweeps to and fro, moving each node towards the barycentre of its neighbours
/// in the layer just placed.
fn arrange(nodes: &mut [Node]) {
    let count = nodes.iter().map(|node| node.layer + 1).max().unwrap_or(0);
    for sweep in 0..=SWEEPS {
        let is_forward = sweep % 2 == 0;
        for step in 0..count {
            let layer = if is_forward { step } else { count - 1 - step };
            let barycentre = |node: &Node| {
                let neighbours = node.neighbours.iter().map(|&other| &nodes[other]);
                let behind = neighbours
                    .clone()
                    .filter(|other| (other.layer < layer) == is_forward);
                mean(behind.map(|other| other.across))
                    .or_else(|| mean(neighbours.map(|other| other.across)))
                    .unwrap_or(node.across)
            };
            let members = nodes
                .iter()
                .enumerate()
                .filter(|(_, node)| node.layer == layer);
            let mut barycentres: Vec<(usize, f64)> =
                members.map(|(i, node)| (i, barycentre(node))).collect();
            barycentres.sort_by(|a, b| {
                a.1.total_cmp(&b.1)
                    .then(nodes[a.0].across.total_cmp(&nodes[b.0].across))
            });
            place(nodes, &barycentres);
        }
    }
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let count = values.clone().count();
    (count > 0).then(|| values.sum::<f64>() / count as f64)
}

/// Moves nodes to the places nearest their `barycentres` that keep their order and do not overlap,
/// by pooling adjacent violators: nodes that would overlap move as one.
fn place(nodes: &mut [Node], barycentres: &[(usize, f64)]) {
    let mut pools: Vec<(f64, usize)> = Vec::new();
    let mut packed = 0.0;
    for &(i, barycentre) in barycentres {
        nodes[i].across = packed + nodes[i].breadth / 2.0;
        packed += nodes[i].breadth;
        let (mut sum, mut size) = (barycentre - nodes[i].across, 1);
        while let Some(last) = pools.pop_if(|last| last.0 / last.1 as f64 > sum / size as f64) {
            (sum, size) = (sum + last.0, size + last.1);
        }
        pools.push((sum, size));
    }
    let shifts = pools
        .iter()
        .flat_map(|&(sum, size)| std::iter::repeat_n(sum / size as f64, size));
    for (&(i, _), shift) in barycentres.iter().zip(shifts) {
        nodes[i].across += shift;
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
            let Layers { nodes, edges } = Layers::new(8, &arrows, breadths);
            for (i, a) in nodes.iter().enumerate() {
                for b in nodes[..i].iter().filter(|b| b.layer == a.layer) {
                    prop_assert!((a.across - b.across).abs() > (a.breadth + b.breadth) / 2.0 - 1e-6);
                }
            }
            for pair in edges.iter().flat_map(|edge| edge.nodes.windows(2)) {
                prop_assert_eq!(nodes[pair[0]].layer.abs_diff(nodes[pair[1]].layer), 1);
            }
        }
    }
}
