//! Who serves whom: classes on the left, groups of servers on the right, and the flows between them.
//! Lengths are in pixels.

use fuzzyq::results::{Results, Routing, ServerGroup, Skill};

use super::figure::Figure;
use crate::chart::style::{BLUE, GREEN, ORANGE, PURPLE, VERMILION};
use crate::drawing::{
    Anchor, Colour, Drawing, INK, Item, Path, Pen, Rectangle, Shade, WHITE, tenths,
};
use crate::{cases, digits, staffing, text};

/// More lines than this could not be followed, and are left to the table.
const MOST_SKILLS: usize = 80;
const COLOURS: [Colour; 5] = [BLUE, VERMILION, GREEN, PURPLE, ORANGE];
const EMPTY_BAR: Colour = Colour::hex(0xeeeeee);

const WIDTH: f64 = 520.0;
const MARGIN: f64 = 12.0;
const BOX_WIDTH: f64 = 132.0;
/// High enough for two lines and a bar.
const LEAST_BOX_HEIGHT: f64 = 56.0;
/// The characters of a name that fit across a box.
const NAME_COLUMNS: usize = 16;
/// The room that a line and its label take along the side of a box.
const PORT_HEIGHT: f64 = 23.0;
/// A line runs level for this long before its group, under its label.
const LEAD: f64 = 140.0;
const THINNEST_FLOW: f64 = 0.8;
const THICKEST_FLOW: f64 = 7.0;
const NAME_FONT_SIZE: f64 = 14.0;
const DETAIL_FONT_SIZE: f64 = 11.5;

pub(super) fn figures(results: &Results) -> impl Iterator<Item = Figure> {
    (results.routings.iter()).filter_map(|routing| figure(results, routing))
}

fn figure(results: &Results, routing: &Routing) -> Option<Figure> {
    let groups = &routing.groups;
    let skills = Vec::from_iter(groups.iter().flat_map(|group| &group.serves));
    if skills.len().max(groups.len()) > MOST_SKILLS {
        return None;
    }
    let classes = cases::distinct(skills.iter().map(|skill| &skill.class));
    let of_class =
        |class: usize| Vec::from_iter(skills.iter().filter(|skill| &skill.class == classes[class]));
    let class_ports = Vec::from_iter((0..classes.len()).map(|class| of_class(class).len()));
    let group_ports = Vec::from_iter(groups.iter().map(|group| group.serves.len()));
    let height = stack_height(&class_ports).max(stack_height(&group_ports));
    let class_boxes = stack(&class_ports, MARGIN, height);
    let group_boxes = stack(&group_ports, WIDTH - MARGIN - BOX_WIDTH, height);

    // What was solved in place of a simulation has half-widths of 0.
    let mut half_widths = (groups.iter().map(|group| group.utilization_half_width))
        .chain(skills.iter().map(|skill| skill.throughput_half_width));
    let is_simulated = half_widths.any(|half_width| half_width > Some(0.0));
    let rate = |rate: f64| digits::significant(rate, if is_simulated { 2 } else { 3 });
    let greatest = (skills.iter().map(|skill| skill.throughput)).fold(f64::MIN_POSITIVE, f64::max);
    let (mut items, mut used) = (Vec::new(), vec![0; classes.len()]);
    for (group, area) in groups.iter().zip(&group_boxes) {
        for (place, skill) in group.serves.iter().enumerate() {
            let class = classes.iter().position(|&name| name == &skill.class)?;
            let from = port(class_boxes[class], used[class], class_ports[class]);
            used[class] += 1;
            let to = port(*area, place, group.serves.len());
            let width = tenths(
                THINNEST_FLOW + (THICKEST_FLOW - THINNEST_FLOW) * skill.throughput / greatest,
            );
            let pen = Pen {
                width,
                ..Pen::solid(COLOURS[class % COLOURS.len()])
            };
            items.push(Item::stroked(flow(from, to, area.left), pen));
            let words = rate(skill.throughput) + &terms(results, group, skill);
            items.push(Item::text(
                &words,
                (area.left - 6.0, to - width / 2.0 - 3.0),
                Anchor::End,
                DETAIL_FONT_SIZE,
            ));
        }
        items.extend(group_box(group, *area));
    }
    for (class, area) in class_boxes.iter().enumerate() {
        let served = rate(of_class(class).iter().map(|skill| skill.throughput).sum());
        let name = classes[class].as_deref().unwrap_or("customers");
        items.extend(labelled(
            *area,
            COLOURS[class % COLOURS.len()],
            name,
            &format!("{served} served"),
        ));
    }

    let (name, place) = match &routing.station {
        Some(station) => (format!("groups-{station}"), format!(" at {station}")),
        None => ("groups".to_owned(), String::new()),
    };
    let caption = format!(
        "Who serves whom{place}, {}at the most plausible inputs. Lines give customers served per {}, and a bar is a group's utilization.{}",
        if is_simulated { "simulated " } else { "" },
        text::per(results.time_unit.as_deref()),
        if results.days.is_empty() {
            ""
        } else {
            " Both are over the whole day, and servers are the most in any period."
        },
    );
    Some(Figure::new(
        &name,
        &caption,
        Drawing {
            width: WIDTH,
            height,
            items,
        },
    ))
}

/// `, rank 2, after 20 s`, where those are not the usual.
fn terms(results: &Results, group: &ServerGroup, skill: &Skill) -> String {
    let mut words = String::new();
    if group.serves.iter().any(|other| other.rank < skill.rank) {
        words += &format!(", rank {}", skill.rank);
    }
    if skill.after > 0.0 {
        let unit = results.time_unit.as_deref().unwrap_or_default();
        words += &format!(", after {} {unit}", digits::significant(skill.after, 3));
    }
    words
}

fn box_height(ports: usize) -> f64 {
    LEAST_BOX_HEIGHT.max(PORT_HEIGHT * ports as f64 + MARGIN)
}

fn stack_height(ports: &[usize]) -> f64 {
    MARGIN
        + ports
            .iter()
            .map(|&ports| box_height(ports) + MARGIN)
            .sum::<f64>()
}

/// Boxes with so many lines each, spread evenly down a page of this height.
fn stack(ports: &[usize], left: f64, page: f64) -> Vec<Rectangle> {
    let spare = (page - stack_height(ports)) / (ports.len() + 1) as f64;
    let mut bottom = 0.0;
    let place = |&ports: &usize| {
        let (top, height) = (bottom + MARGIN + spare, box_height(ports));
        bottom = top + height;
        Rectangle {
            left,
            top,
            width: BOX_WIDTH,
            height,
        }
    };
    ports.iter().map(place).collect()
}

/// The height at which one of so many lines meets a box.
fn port(area: Rectangle, place: usize, count: usize) -> f64 {
    area.top + area.height / 2.0 + PORT_HEIGHT * (place as f64 - (count - 1) as f64 / 2.0)
}

/// From the classes' boxes at one height, to the groups' at another.
fn flow(from: f64, to: f64, right: f64) -> Path {
    let (left, bend) = (MARGIN + BOX_WIDTH, right - LEAD);
    let middle = left.midpoint(bend);
    let mut path = Path::polyline([(left, from)]);
    path.curve_to([(middle, from), (middle, to), (bend, to)]);
    path.line_to((right, to));
    path
}

fn labelled(area: Rectangle, colour: Colour, name: &str, detail: &str) -> [Item; 3] {
    let (x, y) = (area.left + area.width / 2.0, area.top + area.height / 2.0);
    [
        Item::Shape {
            path: Path::rectangle(area),
            fill: Some(Shade::opaque(WHITE)),
            stroke: Some(Pen::sharp(colour, 1.2)),
        },
        Item::text(
            &text::shortened(name, NAME_COLUMNS),
            (x, y - 8.0),
            Anchor::Middle,
            NAME_FONT_SIZE,
        ),
        Item::text(detail, (x, y + 8.0), Anchor::Middle, DETAIL_FONT_SIZE),
    ]
}

fn group_box(group: &ServerGroup, area: Rectangle) -> impl Iterator<Item = Item> {
    let bar = |share: f64, colour| {
        let bar = Rectangle {
            left: area.left + MARGIN,
            top: area.top + area.height / 2.0 + 14.0,
            width: (area.width - 2.0 * MARGIN) * share.clamp(0.0, 1.0),
            height: 7.0,
        };
        Item::filled(Path::rectangle(bar), Shade::opaque(colour))
    };
    let detail = format!(
        "{}, {:.0}% busy",
        staffing::servers(group.servers),
        100.0 * group.utilization
    );
    (labelled(area, INK, &group.name, &detail).into_iter())
        .chain([bar(1.0, EMPTY_BAR), bar(group.utilization, INK)])
}
