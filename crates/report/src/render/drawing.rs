//! The part of SVG that our charts write, read into shapes and lettering.

use std::str::FromStr;

use roxmltree::{Document, Node};
use svgtypes::{Color, SimplePathSegment, SimplifyingPathParser};
use tiny_skia::{Path, PathBuilder, Rect, Transform};

use super::lettering::Line;

/// Every attribute that is either obeyed or has no bearing on the picture.
const ATTRIBUTES: &str = "clip-path d fill fill-opacity font-family font-size height id role \
    stroke stroke-dasharray stroke-linejoin stroke-width text-anchor transform viewBox width x y";

/// A figure in pixels, with y running down.
pub(super) struct Drawing {
    pub width: f32,
    pub height: f32,
    pub title: String,
    /// From the back to the front.
    pub items: Vec<Item>,
}

pub(super) enum Item {
    Fill {
        path: Path,
        colour: Color,
        opacity: f32,
    },
    Stroke {
        path: Path,
        colour: Color,
        width: f32,
        dashes: Vec<f32>,
        has_round_joins: bool,
    },
    Text {
        line: Line,
        colour: Color,
        /// From ems, with y running up from the start of the baseline, to pixels.
        place: Transform,
    },
    Clipped(Rect, Vec<Item>),
}

impl Drawing {
    pub(super) fn read(svg: &str) -> Result<Self, String> {
        let document = Document::parse(svg).map_err(|error| error.to_string())?;
        let root = document.root_element();
        let title = root.children().find(|node| node.has_tag_name("title"));
        let page = rectangle(root)?;
        Ok(Self {
            width: page.width(),
            height: page.height(),
            title: title.and_then(|t| t.text()).unwrap_or_default().to_owned(),
            items: items(root)?,
        })
    }
}

fn items(node: Node) -> Result<Vec<Item>, String> {
    let tag = node.tag_name().name();
    let is_known = |name: &str| match name {
        "transform" => tag == "text",
        _ => ATTRIBUTES.split(' ').any(|known| known == name),
    };
    if let Some(stray) = node.attributes().find(|each| !is_known(each.name())) {
        return Err(format!("`{}` of <{tag}> is not supported", stray.name()));
    }
    let mut found = Vec::new();
    match tag {
        "svg" | "g" => {
            for child in node.children().filter(Node::is_element) {
                found.extend(items(child)?);
            }
        }
        "title" | "clipPath" => {}
        "rect" => found = painted(node, PathBuilder::from_rect(rectangle(node)?))?,
        "path" => {
            if let Some(path) = path(node.attribute("d").unwrap_or_default())? {
                found = painted(node, path)?;
            }
        }
        "text" if !node.children().any(|child| child.is_element()) => found.extend(text(node)?),
        _ => return Err(format!("this <{tag}> is not supported")),
    }
    Ok(match node.attribute("clip-path") {
        Some(link) => vec![Item::Clipped(clip(node, link)?, found)],
        None => found,
    })
}

/// The rectangle that `url(#id)` names.
fn clip(node: Node, link: &str) -> Result<Rect, String> {
    let id = link.trim_start_matches("url(#").trim_end_matches(')');
    let mut nodes = node.document().descendants();
    let named = nodes.find(|node| node.attribute("id") == Some(id));
    let shape = named.and_then(|node| node.first_element_child());
    rectangle(shape.ok_or_else(|| format!("{link} names no rectangle"))?)
}

fn rectangle(node: Node) -> Result<Rect, String> {
    let number = |name| parsed(node.attribute(name).unwrap_or("0"));
    let (width, height) = (number("width")?, number("height")?);
    let rectangle = Rect::from_xywh(number("x")?, number("y")?, width, height);
    rectangle.ok_or_else(|| format!("{width} by {height} is not a size"))
}

/// `None` when there is nothing to draw.
fn path(data: &str) -> Result<Option<Path>, String> {
    let mut path = PathBuilder::new();
    for segment in SimplifyingPathParser::from(data) {
        match segment.map_err(|error| error.to_string())? {
            SimplePathSegment::MoveTo { x, y } => path.move_to(x as f32, y as f32),
            SimplePathSegment::LineTo { x, y } => path.line_to(x as f32, y as f32),
            SimplePathSegment::CurveTo {
                x1,
                y1,
                x2,
                y2,
                x,
                y,
            } => {
                let [x1, y1, x2, y2, x, y] = [x1, y1, x2, y2, x, y].map(|v| v as f32);
                path.cubic_to(x1, y1, x2, y2, x, y);
            }
            SimplePathSegment::Quadratic { .. } => {
                return Err("quadratic curves are not supported".into());
            }
            SimplePathSegment::ClosePath => path.close(),
        }
    }
    Ok(path.finish())
}

fn painted(node: Node, path: Path) -> Result<Vec<Item>, String> {
    let mut items = Vec::new();
    if let Some(colour) = paint(inherited(node, "fill", "black"))? {
        items.push(Item::Fill {
            path: path.clone(),
            colour,
            opacity: parsed(inherited(node, "fill-opacity", "1"))?,
        });
    }
    if let Some(colour) = paint(inherited(node, "stroke", "none"))? {
        let dashes = inherited(node, "stroke-dasharray", "").split_whitespace();
        items.push(Item::Stroke {
            path,
            colour,
            width: parsed(inherited(node, "stroke-width", "1"))?,
            dashes: dashes.map(parsed).collect::<Result<_, _>>()?,
            has_round_joins: inherited(node, "stroke-linejoin", "miter") == "round",
        });
    }
    Ok(items)
}

fn text(node: Node) -> Result<Option<Item>, String> {
    let words: Vec<&str> = node.text().unwrap_or("").split_ascii_whitespace().collect();
    let line = Line::set(&words.join(" "));
    let before_anchor = match inherited(node, "text-anchor", "start") {
        "middle" => line.width() / 2.0,
        "end" => line.width(),
        _ => 0.0,
    };
    let size: f32 = parsed(inherited(node, "font-size", "16"))?;
    let [x, y] = ["x", "y"].map(|name| parsed(node.attribute(name).unwrap_or("0")));
    let given: svgtypes::Transform = parsed(node.attribute("transform").unwrap_or(""))?;
    let given = [given.a, given.b, given.c, given.d, given.e, given.f];
    let [a, b, c, d, e, f] = given.map(|entry| entry as f32);
    let place = Transform::from_row(a, b, c, d, e, f)
        .pre_translate(x?, y?)
        .pre_scale(size, -size)
        .pre_translate(-before_anchor, 0.0);
    let colour = paint(inherited(node, "fill", "black"))?;
    Ok(colour.map(|colour| Item::Text {
        line,
        colour,
        place,
    }))
}

fn inherited<'a>(node: Node<'a, '_>, name: &str, default: &'a str) -> &'a str {
    let given = node.ancestors().find_map(|node| node.attribute(name));
    given.unwrap_or(default)
}

fn paint(value: &str) -> Result<Option<Color>, String> {
    (value != "none").then(|| parsed(value)).transpose()
}

fn parsed<T: FromStr>(value: &str) -> Result<T, String> {
    value.parse().map_err(|_| format!("cannot read `{value}`"))
}
