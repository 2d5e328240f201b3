//! The diagram of a network, with its flows and loads.

mod layers;
mod page;

use fuzzyq::results::{Flow, Network, Results, Station};
use maud::{Markup, html};

use super::Figure;
use crate::chart::Point;
use crate::chart::style::{BLUE, INK, VERMILION};
use crate::{digits, text};
use layers::{Arrow, Layers};
use page::{BOX, Page};

/// Larger networks are left to the table.
const MOST_STATIONS: usize = 60;
/// Of the flows between stations.
const MOST_FLOWS: usize = 60;
const GREY: &str = "#666666";

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let network = results.networks.first()?;
    let stations = &network.stations;
    if stations.len() > MOST_STATIONS {
        return None;
    }
    let place = |name: &Option<String>| {
        stations
            .iter()
            .position(|own| Some(&own.name) == name.as_ref())
    };
    let flows = main_flows(network);
    let arrows: Vec<Arrow> = flows
        .iter()
        .map(|own| (place(&own.from), place(&own.to)))
        .collect();
    let layers = Layers::new(stations.len(), &arrows, [BOX.1 + 14.0, 24.0, 12.0]);
    let page = Page::new(&layers, stations.len());

    let mut caption = format!(
        "The network at the most plausible inputs. Arrows give customers per {}. A bar is a station's \
         load from 0 to 1, pale as far as it possibly goes.",
        text::plain(results.time_unit.as_deref().unwrap_or("unit of time"))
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
        .map(|own| own.rate)
        .fold(f64::MIN_POSITIVE, f64::max);
    let (width, height) = page.size;
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
            viewBox={ "0 0 " (width) " " (height) } role="img"
            font-family="Helvetica, Arial, sans-serif" font-size="12" fill=(INK) text-anchor="middle" {
            title { (caption) }
            rect width=(width) height=(height) fill="#fff" {}
            @for (i, flow) in flows.iter().enumerate() {
                @let [line, head] = page.arrow(i);
                @let (x, y) = page.spots[layers.ways[i].label].middle;
                @let thickness = 0.8 + 2.2 * (flow.rate / greatest).min(1.0);
                "\n" path d=(line) fill="none" stroke=(GREY) stroke-width=(format!("{thickness:.1}")) {}
                path d=(head) fill=(GREY) {}
                (words((x, y - 6.0), 11.5, &label(flow)))
            }
            @for (own, spot) in stations.iter().zip(&page.spots) { "\n" (station(own, spot.middle)) }
        }
    };
    Some(Figure {
        name: "network".into(),
        svg: svg.into_string() + "\n",
        caption,
        width,
    })
}

/// The flows to draw, greatest first: those in and out, the greatest into each station, and as many
/// others as stay legible.
fn main_flows(network: &Network) -> Vec<&Flow> {
    let mut all: Vec<&Flow> = network.flows.iter().collect();
    all.sort_by(|a, b| b.rate.total_cmp(&a.rate));
    let (mut kept, mut inner): (Vec<&Flow>, _) = (Vec::new(), 0);
    for flow in all {
        let is_inner = flow.from.is_some() && flow.to.is_some();
        if !is_inner || inner < MOST_FLOWS || kept.iter().all(|own| own.to != flow.to) {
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

fn words((x, y): Point, size: f64, words: &str) -> Markup {
    html! { text x=(format!("{x:.1}")) y=(format!("{y:.1}")) font-size=(size) { (words) } }
}

fn station(station: &Station, (x, y): Point) -> Markup {
    let (left, top) = (x - BOX.0 / 2.0, y - BOX.1 / 2.0);
    let (colour, outline) = match station.bottleneck_possibility {
        Some(_) => (VERMILION, 2.2),
        None => (BLUE, 1.0),
    };
    let mut size = match station.servers {
        1.0 => "1 server".to_owned(),
        f64::INFINITY => "a server for each".to_owned(),
        servers => format!("{servers} servers"),
    };
    size.extend(station.capacity.map(|room| format!(", room {room}")));
    let mut load = format!("load {}", digits::significant(station.load.likeliest, 2));
    load.extend(station.bottleneck_possibility.map(|level| match level {
        1.0 => ", bottleneck".to_owned(),
        _ => ", may be bottleneck".to_owned(),
    }));
    let bar = |share: f64| {
        let length = (BOX.0 - 16.0) * share.clamp(0.0, 1.0);
        format!(
            "M{:.1} {:.1}h{length:.1}v7h-{length:.1}z",
            left + 8.0,
            top + 55.0
        )
    };
    html! {
        path d=(format!("M{left:.1} {top:.1}h{0}v{1}h-{0}z", BOX.0, BOX.1)) fill="#fff" stroke=(colour) stroke-width=(outline) {}
        (words((x, top + 17.0), 14.0, &text::shortened(&station.name, 19)))
        (words((x, top + 33.0), 11.0, &size))
        @if station.servers.is_finite() {
            (words((x, top + 48.0), 11.0, &load))
            path d=(bar(1.0)) fill="#eeeeee" {}
            path d=(bar(station.load.upper)) fill=(colour) fill-opacity="0.3" {}
            path d=(bar(station.load.likeliest)) fill=(colour) {}
        }
    }
}
