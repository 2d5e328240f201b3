//! The diagram of a network, with its flows and loads.

mod layers;
mod rows;
mod station_box;

use fuzzyq::results::{Flow, Network, Results};

use super::figure::Figure;
use crate::drawing::{Anchor, Colour, Drawing, Item, Pen, Shade, tenths};
use crate::{digits, text};
use layers::{Arrow, Breadths, Layers};
use rows::Rows;

/// Larger networks are left to the table.
const MOST_STATIONS: usize = 60;
/// More flows between stations than this could not be told apart.
const MOST_FLOWS: usize = 60;
const GREY: Colour = Colour::hex(0x666666);

// Lengths are in pixels. An arrow's thickness grows with its flow.
const THINNEST_FLOW: f64 = 0.8;
const THICKEST_FLOW: f64 = 3.0;
const FLOW_FONT_SIZE: f64 = 11.5;
/// From an arrow up to its label's baseline.
const FLOW_LABEL_RISE: f64 = 6.0;
/// The room across a layer that each kind of node takes, with the gap to its neighbours.
const BREADTHS: Breadths = Breadths {
    station: station_box::HEIGHT + 14.0,
    label: 24.0,
    bend: 12.0,
};

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let network = results.networks.first()?;
    let stations = &network.stations;
    if stations.len() > MOST_STATIONS {
        return None;
    }
    let place = |name: &Option<String>| {
        stations
            .iter()
            .position(|station| Some(&station.name) == name.as_ref())
    };
    let flows = main_flows(network);
    let arrows: Vec<Arrow> = flows
        .iter()
        .map(|flow| (place(&flow.from), place(&flow.to)))
        .collect();
    let layers = Layers::new(stations.len(), &arrows, BREADTHS);
    let rows = Rows::new(&layers, stations.len());

    let mut caption = format!(
        "The network at the most plausible inputs. Arrows give customers per {}. A bar is a station's \
         load from 0 to 1, pale as far as it possibly goes.",
        text::per(results.time_unit.as_deref())
    );
    if flows.len() < network.flows.len() {
        caption += &format!(
            " The {} smallest flows are left out.",
            network.flows.len() - flows.len()
        );
    }
    if !network.exact_flows {
        caption += " Flows and loads leave out losses and blocking.";
    }
    let greatest = flows
        .iter()
        .map(|flow| flow.rate)
        .fold(f64::MIN_POSITIVE, f64::max);
    let mut items = Vec::new();
    for (edge, flow) in flows.iter().enumerate() {
        let (shaft, head) = rows.arrow(edge);
        let (x, y) = rows.positions[layers.edges[edge].label].middle;
        let share = (flow.rate / greatest).min(1.0);
        let thickness = THINNEST_FLOW + (THICKEST_FLOW - THINNEST_FLOW) * share;
        items.extend([
            Item::stroked(shaft, Pen::sharp(GREY, tenths(thickness))),
            Item::filled(head, Shade::opaque(GREY)),
            Item::text(
                &label(flow),
                (x, y - FLOW_LABEL_RISE),
                Anchor::Middle,
                FLOW_FONT_SIZE,
            ),
        ]);
    }
    for (station, position) in stations.iter().zip(&rows.positions) {
        items.extend(station_box::draw(station, position.middle));
    }
    let (width, height) = rows.size;
    Some(Figure::new(
        "network",
        &caption,
        Drawing {
            width,
            height,
            items,
        },
    ))
}

/// The flows to draw, greatest first: those in and out, the greatest into each station, and as many
/// others as stay legible.
fn main_flows(network: &Network) -> Vec<&Flow> {
    let mut all: Vec<&Flow> = network.flows.iter().collect();
    all.sort_by(|a, b| b.rate.total_cmp(&a.rate));
    let (mut kept, mut inner): (Vec<&Flow>, _) = (Vec::new(), 0);
    for flow in all {
        let is_inner = flow.from.is_some() && flow.to.is_some();
        if !is_inner || inner < MOST_FLOWS || kept.iter().all(|other| other.to != flow.to) {
            kept.push(flow);
            inner += usize::from(is_inner);
        }
    }
    kept
}

fn label(flow: &Flow) -> String {
    let rate = digits::significant(flow.rate, 3);
    match (&flow.from, &flow.to) {
        (None, _) => format!("{rate} in"),
        (_, None) => format!("{rate} out"),
        _ => rate,
    }
}
