//! The layers of a network on the page: rows that run to and fro, so that a long line of
//! stations stays legible.

use super::layers::Layers;
use super::station_box;
use crate::chart::PAGE_WIDTH;
use crate::drawing::{Path, Point};

/// Four stations and the labels between them are about as wide as a page.
const LAYERS_IN_A_ROW: usize = 8;

// Lengths are in pixels.
/// Room for a flow of three digits.
const LABEL_WIDTH: f64 = 38.0;
const MARGIN: f64 = 14.0;
/// The room at each side for arrows that turn into the next row.
const TURN: f64 = 56.0;
const HEAD_LENGTH: f64 = 9.0;
/// A shaft stops this far short of its arrow's tip, where the head is still wide enough to hide it.
const SHAFT_SHORTFALL: f64 = 7.0;

/// Where a node is.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub middle: Point,
    half_width: f64,
    /// 1 in a row that runs to the right, and −1 in one that runs to the left.
    direction: f64,
}

pub(super) struct Rows<'a> {
    layers: &'a Layers,
    stations: usize,
    pub positions: Vec<Position>,
    pub size: Point,
}

/// The first layer of each row. A row ends once it is long enough, where few arrows must turn.
fn row_starts(layers: &Layers, last: usize) -> Vec<usize> {
    /// More arrows than this would crowd the room for a turn.
    const MOST_TURNING: usize = 5;

    let mut starts = vec![0];
    for layer in (0..last).step_by(2) {
        let turning = layers
            .nodes
            .iter()
            .filter(|node| node.layer == layer)
            .count();
        if layer >= starts[starts.len() - 1] + LAYERS_IN_A_ROW && turning <= MOST_TURNING {
            starts.push(layer);
        }
    }
    starts
}

impl<'a> Rows<'a> {
    pub(super) fn new(layers: &'a Layers, stations: usize) -> Self {
        // The gap between layers widens so that no arrow is steeper than this, from the least that
        // holds an arrow's head and bend to the most that keeps the figure compact.
        const STEEPEST_SLOPE: f64 = 5.0;
        const LEAST_GAP: f64 = 22.0;
        const WIDEST_GAP: f64 = 110.0;

        let nodes = &layers.nodes;
        let last = nodes.iter().map(|node| node.layer).max().unwrap_or(0);
        let starts = row_starts(layers, last);
        let row = |layer: usize| starts.partition_point(|&start| start <= layer) - 1;
        let steps = layers.edges.iter().flat_map(|edge| edge.nodes.windows(2));
        let steepest = steps
            .map(|pair| (nodes[pair[0]].across - nodes[pair[1]].across).abs())
            .fold(0.0, f64::max);
        let gap = (steepest / STEEPEST_SLOPE).clamp(LEAST_GAP, WIDEST_GAP);
        let along = |layer: usize| {
            let column = layer - starts[row(layer)];
            LABEL_WIDTH / 2.0 + column as f64 * (gap + (station_box::WIDTH + LABEL_WIDTH) / 2.0)
        };
        let half_width = |layer: usize| {
            if layer % 2 == 1 {
                station_box::WIDTH / 2.0
            } else {
                LABEL_WIDTH / 2.0
            }
        };
        let length = (0..=last)
            .map(|layer| along(layer) + half_width(layer))
            .fold(0.0, f64::max);
        let side = if row(last) > 0 { TURN } else { 2.0 * MARGIN };
        let width = (length + 2.0 * side).max(PAGE_WIDTH).ceil();

        // For each row, its middle on the page and its middle across the layers.
        let (mut rows, mut top) = (Vec::new(), MARGIN);
        for index in 0..=row(last) {
            let members = nodes.iter().filter(|node| row(node.layer) == index);
            let sides =
                members.flat_map(|node| [-0.5, 0.5].map(|side| node.across + side * node.breadth));
            let (low, high) = sides.fold((f64::MAX, f64::MIN), |(low, high), side| {
                (low.min(side), high.max(side))
            });
            rows.push((top + (high - low) / 2.0, (low + high) / 2.0));
            top += high - low + MARGIN;
        }
        // A row that runs back is also upside down, so that arrows do not cross as they turn.
        let positions = nodes.iter().map(|node| {
            let direction = if row(node.layer) % 2 == 0 { 1.0 } else { -1.0 };
            let (y, across) = rows[row(node.layer)];
            let x = width / 2.0 + direction * (along(node.layer) - length / 2.0);
            Position {
                middle: (x, y + direction * (node.across - across)),
                half_width: half_width(node.layer),
                direction,
            }
        });
        Self {
            layers,
            stations,
            positions: positions.collect(),
            size: (width, top.ceil()),
        }
    }

    /// Where step `step` of an edge meets its node at `end` (0 or 1), and whether it leaves to the
    /// right (1) or the left (−1). The arrows at one side of a box are spread along it, in the
    /// order of where they lead.
    fn port(&self, edge: usize, step: usize, end: usize) -> (Point, f64) {
        /// The part of a box's side that arrows may meet, which keeps them off its corners.
        const SIDE: f64 = station_box::HEIGHT - 6.0;
        /// Two arrows this far apart leave room for a label between them.
        const WIDEST_SPACING: f64 = 24.0;

        let (nodes, edges) = (&self.layers.nodes, &self.layers.edges);
        let (node, other) = (
            edges[edge].nodes[step + end],
            edges[edge].nodes[step + 1 - end],
        );
        let position = self.positions[node];
        let outward = position.direction
            * if nodes[other].layer > nodes[node].layer {
                1.0
            } else {
                -1.0
            };
        let mut offset = 0.0;
        if node < self.stations {
            let tails = edges
                .iter()
                .filter(|edge| edge.nodes[0] == node)
                .map(|edge| (edge.nodes[1], 0));
            let heads = edges.iter().filter_map(|edge| match edge.nodes[..] {
                [.., before, head] if head == node => Some((before, 1)),
                _ => None,
            });
            let beside = tails
                .chain(heads)
                .filter(|&(node, _)| nodes[node].layer == nodes[other].layer);
            let earlier = beside
                .clone()
                .filter(|&(node, at)| (nodes[node].across, at) < (nodes[other].across, end));
            let count = beside.count() as f64;
            let spacing = (SIDE / count).min(WIDEST_SPACING);
            offset = position.direction * spacing * (earlier.count() as f64 + 0.5 - count / 2.0);
        }
        (
            (
                position.middle.0 + outward * position.half_width,
                position.middle.1 + offset,
            ),
            outward,
        )
    }

    /// The shaft of an edge's arrow, and its head.
    pub(super) fn arrow(&self, edge: usize) -> (Path, Path) {
        /// A turn into the next row swings out by this much, and further the more it drops.
        const LEAST_SWING: f64 = 16.0;
        const DROP_PER_SWING: f64 = 6.0;

        let nodes = &self.layers.edges[edge].nodes;
        let mut shaft = Path::default();
        let mut tip = ((0.0, 0.0), 1.0);
        for step in 0..nodes.len() - 1 {
            let (((x0, y0), out), ((x1, y1), back)) =
                (self.port(edge, step, 0), self.port(edge, step, 1));
            let is_last = step + 2 == nodes.len();
            let lands = is_last && nodes[step + 1] < self.stations;
            if step == 0 && nodes[0] >= self.stations {
                // An arrow from outside runs under the whole of its label.
                shaft.line_to((x0 - out * LABEL_WIDTH, y0));
            }
            let end = x1 + if lands { SHAFT_SHORTFALL * back } else { 0.0 };
            let control = if out == back {
                let swing = (LEAST_SWING + (y1 - y0).abs() / DROP_PER_SWING).min(TURN);
                out * ((out * x0).max(out * end) + swing)
            } else {
                x0.midpoint(end)
            };
            shaft.line_to((x0, y0));
            shaft.curve_to([(control, y0), (control, y1), (end, y1)]);
            tip = ((x1, y1), back);
            if is_last && !lands {
                tip.0.0 -= back * (LABEL_WIDTH + SHAFT_SHORTFALL);
                shaft.line_to((x1 - back * LABEL_WIDTH, y1));
            }
        }
        let ((x, y), back) = tip;
        let (base, half) = (x + HEAD_LENGTH * back, HEAD_LENGTH / 2.0);
        (
            shaft,
            Path::polygon([(x, y), (base, y - half), (base, y + half)]),
        )
    }
}
