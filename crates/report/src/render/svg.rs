//! A drawing as an SVG document, an item to a line.

use maud::{Markup, Render, html};
use twox_hash::XxHash3_64;

use crate::drawing::{
    Anchor, Colour, Drawing, INK, Item, Join, Path, Pen, Segment, Text, WHITE, tenths,
};

/// `title` is what a screen reader says.
pub(crate) fn document(drawing: &Drawing, title: &str) -> String {
    let (width, height) = (drawing.width, drawing.height);
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
            viewBox={ "0 0 " (width) " " (height) } role="img"
            font-family="Helvetica, Arial, sans-serif" fill=(INK) {
            title { (title) }
            rect width=(width) height=(height) fill=(WHITE) {}
            (elements(&drawing.items, title))
        }
    };
    svg.into_string() + "\n"
}

fn elements(items: &[Item], title: &str) -> Markup {
    html! { @for item in items { "\n" (element(item, title)) } }
}

fn element(item: &Item, title: &str) -> Markup {
    match item {
        Item::Shape { path, fill, stroke } => {
            let colour = fill.map_or(html! { "none" }, |shade| shade.0.render());
            let opacity = fill.map(|shade| shade.1).filter(|&opacity| opacity < 1.0);
            let round = stroke.is_some_and(|pen| pen.join == Join::Round);
            html! {
                path d=(path_data(path)) fill=(colour) fill-opacity=[opacity]
                    stroke=[stroke.map(|pen| pen.colour)] stroke-width=[stroke.map(|pen| pen.width)]
                    stroke-dasharray=[stroke.and_then(dash_array)]
                    stroke-linejoin=[round.then_some("round")] {}
            }
        }
        Item::Text(text) => text_element(text),
        Item::Clipped(area, items) => {
            let contents = elements(items, title);
            // Figures share a page, where ids must differ.
            let hash = XxHash3_64::oneshot([&contents.0, title].concat().as_bytes());
            let id = format!("c{hash:x}");
            html! {
                clipPath id=(id) {
                    rect x=(area.left) y=(area.top) width=(area.width) height=(area.height) {}
                }
                g clip-path={ "url(#" (id) ")" } { (contents) }
            }
        }
    }
}

fn text_element(text: &Text) -> Markup {
    let (x, y) = text.at;
    let anchor = match text.anchor {
        Anchor::Start => None,
        Anchor::Middle => Some("middle"),
        Anchor::End => Some("end"),
    };
    let turn = text.runs_upwards.then(|| format!("rotate(-90 {x} {y})"));
    html! {
        text x=(x) y=(y) font-size=(text.size) text-anchor=[anchor] transform=[turn] {
            (text.words())
        }
    }
}

fn path_data(path: &Path) -> String {
    let command = |segment: &Segment| match *segment {
        Segment::MoveTo((x, y)) => format!("M{x} {y}"),
        Segment::LineTo((x, y)) => format!("L{x} {y}"),
        Segment::CurveTo([(x1, y1), (x2, y2), (x, y)]) => format!("C{x1} {y1} {x2} {y2} {x} {y}"),
        Segment::Close => "z".to_owned(),
        // Two halves, because an arc that ends where it starts draws nothing.
        Segment::Circle { centre, radius } => {
            let (left, y, diameter) = (tenths(centre.0 - radius), centre.1, 2.0 * radius);
            let arc = format!("a{radius} {radius} 0 1 0");
            format!("M{left} {y}{arc} {diameter} 0{arc}-{diameter} 0z")
        }
    };
    path.segments().iter().map(command).collect()
}

fn dash_array(pen: Pen) -> Option<String> {
    let lengths: Vec<String> = pen.dashes.iter().map(f32::to_string).collect();
    (!lengths.is_empty()).then(|| lengths.join(" "))
}

impl Render for Colour {
    fn render_to(&self, markup: &mut String) {
        let [red, green, blue] = self.0;
        *markup += &format!("#{red:02x}{green:02x}{blue:02x}");
    }
}
