//! Colours, pens, markers and sizes of text. Colour never carries a meaning alone, so figures
//! survive grey print.

use unicode_width::UnicodeWidthStr;

use crate::drawing::{Colour, INK, Item, Path, Pen, Point, Rectangle, Shade, WHITE};

// Okabe and Ito's palette, which colour-blind readers can tell apart.
pub(crate) const BLUE: Colour = Colour::hex(0x0072b2);
pub(crate) const VERMILION: Colour = Colour::hex(0xd55e00);
pub(crate) const GREEN: Colour = Colour::hex(0x009e73);
pub(crate) const PURPLE: Colour = Colour::hex(0xcc79a7);
pub(crate) const ORANGE: Colour = Colour::hex(0xe69f00);

/// Pens for curves that share a figure.
pub(crate) const SERIES: [Pen; 6] = [
    Pen::solid(BLUE),
    Pen::dashed(VERMILION, &[8.0, 3.0]),
    Pen::dashed(GREEN, &[2.0, 2.0]),
    Pen::dashed(INK, &[9.0, 3.0, 2.0, 3.0]),
    Pen::dashed(PURPLE, &[4.0, 4.0]),
    Pen::dashed(ORANGE, &[14.0, 3.0]),
];

/// The pen for the cuts that interval arithmetic gives.
pub(crate) const DSW: Pen = Pen::dashed(PURPLE, &[7.0, 3.0]);

/// The pen for a value to be reached or compared with.
pub(crate) const GUIDE: Pen = Pen::dashed(INK, &[6.0, 4.0]).thin();

/// The dashes of a dotted line.
pub(crate) const DOTS: &[f32] = &[2.0, 3.0];

/// For headings and the labels of axes.
pub(super) const FONT_SIZE: f64 = 14.0;
/// For ticks, legends and remarks.
pub(super) const SMALL_FONT_SIZE: f64 = 12.5;

/// About how wide `words` are in the small font. The viewer's own font sets an SVG, so the true
/// width cannot be known.
pub(super) fn text_width(words: &str) -> f64 {
    /// The width of a digit in Helvetica.
    const EMS_PER_COLUMN: f64 = 0.56;

    words.width() as f64 * EMS_PER_COLUMN * SMALL_FONT_SIZE
}

/// A shape in a colour. Its centre is the value, except that an arrow's tip is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Marker {
    Dot(Colour),
    Ring(Colour),
    Square(Colour),
    Diamond(Colour),
    Cross(Colour),
    ArrowUp(Colour),
    HollowArrowUp(Colour),
    ArrowDown(Colour),
    HollowArrowDown(Colour),
    ArrowLeft(Colour),
    ArrowRight(Colour),
}

impl Marker {
    const ARROW_LENGTH: f64 = 8.0;

    /// The marker at each of `places`, in pixels.
    pub(super) fn stamp(self, places: impl IntoIterator<Item = Point>) -> Item {
        let (stroke, fill) = match self {
            Self::Dot(colour)
            | Self::Square(colour)
            | Self::ArrowUp(colour)
            | Self::ArrowDown(colour)
            | Self::ArrowLeft(colour)
            | Self::ArrowRight(colour) => (colour, Some(colour)),
            Self::Ring(colour)
            | Self::Diamond(colour)
            | Self::HollowArrowUp(colour)
            | Self::HollowArrowDown(colour) => (colour, Some(WHITE)),
            Self::Cross(colour) => (colour, None),
        };
        Item::Shape {
            path: places.into_iter().map(|at| self.outline(at)).collect(),
            fill: fill.map(Shade::opaque),
            stroke: Some(Pen::sharp(stroke, 1.5)),
        }
    }

    /// The sizes are chosen so that the shapes look about equally heavy.
    fn outline(self, (x, y): Point) -> Path {
        let moved = |&(dx, dy): &Point| (x + dx, y + dy);
        let polygon = |corners: &[Point]| Path::polygon(corners.iter().map(moved));
        let (length, half) = (Self::ARROW_LENGTH, Self::ARROW_LENGTH / 2.0);
        let arrow = |base: [Point; 2]| polygon(&[(0.0, 0.0), base[0], base[1]]);
        match self {
            Self::Dot(_) | Self::Ring(_) => Path::circle((x, y), 2.8),
            Self::Square(_) => polygon(&[(-3.5, -3.5), (3.5, -3.5), (3.5, 3.5), (-3.5, 3.5)]),
            Self::Diamond(_) => polygon(&[(0.0, -5.5), (5.5, 0.0), (0.0, 5.5), (-5.5, 0.0)]),
            Self::Cross(_) => {
                let strokes = [[(-4.0, -4.0), (4.0, 4.0)], [(4.0, -4.0), (-4.0, 4.0)]];
                Path::from_iter(strokes.map(|ends| Path::polyline(ends.iter().map(moved))))
            }
            Self::ArrowUp(_) | Self::HollowArrowUp(_) => arrow([(half, length), (-half, length)]),
            Self::ArrowDown(_) | Self::HollowArrowDown(_) => {
                arrow([(half, -length), (-half, -length)])
            }
            Self::ArrowLeft(_) => arrow([(length, half), (length, -half)]),
            Self::ArrowRight(_) => arrow([(-length, half), (-length, -half)]),
        }
    }
}

/// A sample of a mark, for the legend.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Swatch {
    Curve(Pen),
    Area(Shade),
    Marker(Marker),
}

impl Swatch {
    pub(super) const WIDTH: f64 = 24.0;
    const HEIGHT: f64 = 12.0;

    /// The sample, starting at `x` and centred on `y`.
    pub(super) fn draw(self, x: f64, y: f64) -> Item {
        match self {
            Self::Curve(pen) => Item::stroked(Path::polyline([(x, y), (x + Self::WIDTH, y)]), pen),
            Self::Area(shade) => {
                let area = Rectangle {
                    left: x,
                    top: y - Self::HEIGHT / 2.0,
                    width: Self::WIDTH,
                    height: Self::HEIGHT,
                };
                Item::filled(Path::rectangle(area), shade)
            }
            Self::Marker(marker) => {
                let centre_to_tip = match marker {
                    Marker::ArrowUp(_) | Marker::HollowArrowUp(_) => -Marker::ARROW_LENGTH / 2.0,
                    Marker::ArrowDown(_) | Marker::HollowArrowDown(_) => Marker::ARROW_LENGTH / 2.0,
                    _ => 0.0,
                };
                marker.stamp([(x + Self::WIDTH / 2.0, y + centre_to_tip)])
            }
        }
    }
}
