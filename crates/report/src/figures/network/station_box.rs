//! A station in the diagram: its name, its size, and a bar for its load. Lengths are in pixels.

use fuzzyq::results::Station;

use crate::chart::style::{BLUE, VERMILION};
use crate::drawing::{Anchor, Colour, Item, Path, Pen, Point, Rectangle, Shade, WHITE};
use crate::{digits, text};

/// Wide enough for the longest line, `load 0.85, may be bottleneck`.
pub(super) const WIDTH: f64 = 156.0;
/// High enough for three lines and the bar.
pub(super) const HEIGHT: f64 = 68.0;

const NAME_FONT_SIZE: f64 = 14.0;
const DETAIL_FONT_SIZE: f64 = 11.0;
/// The characters of a name that fit across the box.
const NAME_COLUMNS: usize = 19;

// From the top of the box.
const NAME_BASELINE: f64 = 17.0;
const SIZE_BASELINE: f64 = 33.0;
const LOAD_BASELINE: f64 = 48.0;
const BAR_TOP: f64 = 55.0;

const BAR_HEIGHT: f64 = 7.0;
const BAR_MARGIN: f64 = 8.0;
const EMPTY_BAR: Colour = Colour::hex(0xeeeeee);

pub(super) fn draw(station: &Station, (x, y): Point) -> Vec<Item> {
    let (left, top) = (x - WIDTH / 2.0, y - HEIGHT / 2.0);
    let border = match station.bottleneck_possibility {
        Some(_) => Pen::sharp(VERMILION, 2.2),
        None => Pen::sharp(BLUE, 1.0),
    };
    let line =
        |words: &str, baseline, size| Item::text(words, (x, top + baseline), Anchor::Middle, size);
    let bar = |load: f64, shade| {
        let area = Rectangle {
            left: left + BAR_MARGIN,
            top: top + BAR_TOP,
            width: (WIDTH - 2.0 * BAR_MARGIN) * load.clamp(0.0, 1.0),
            height: BAR_HEIGHT,
        };
        Item::filled(Path::rectangle(area), shade)
    };
    let name = text::shortened(&station.name, NAME_COLUMNS);
    let mut items = vec![
        Item::Shape {
            path: Path::rectangle(Rectangle {
                left,
                top,
                width: WIDTH,
                height: HEIGHT,
            }),
            fill: Some(Shade::opaque(WHITE)),
            stroke: Some(border),
        },
        line(&name, NAME_BASELINE, NAME_FONT_SIZE),
        line(&size(station), SIZE_BASELINE, DETAIL_FONT_SIZE),
    ];
    if station.servers.is_finite() {
        items.extend([
            line(&load(station), LOAD_BASELINE, DETAIL_FONT_SIZE),
            bar(1.0, Shade::opaque(EMPTY_BAR)),
            bar(station.load.upper, Shade(border.colour, 0.3)),
            bar(station.load.likeliest, Shade::opaque(border.colour)),
        ]);
    }
    items
}

fn size(station: &Station) -> String {
    let mut size = match station.servers {
        1.0 => "1 server".to_owned(),
        f64::INFINITY => "a server for each".to_owned(),
        servers => format!("{servers} servers"),
    };
    size.extend(station.capacity.map(|room| format!(", room {room}")));
    size
}

fn load(station: &Station) -> String {
    let verdict = match station.bottleneck_possibility {
        None => "",
        Some(1.0) => ", bottleneck",
        Some(_) => ", may be bottleneck",
    };
    format!(
        "load {}{verdict}",
        digits::significant(station.load.likeliest, 2)
    )
}
