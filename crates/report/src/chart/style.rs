//! Colours, pens and markers. Colour never carries a meaning alone, so figures survive grey print.

use maud::{Markup, html};

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
pub(crate) const BLUE: &str = "#0072b2";
pub(crate) const VERMILION: &str = "#d55e00";
pub(crate) const GREEN: &str = "#009e73";
pub(crate) const INK: &str = "#1a1a1a";
pub(crate) const PURPLE: &str = "#cc79a7";
pub(crate) const ORANGE: &str = "#e69f00";

/// Pens for curves that share a figure.
pub(crate) const SERIES: [Pen; 6] = [
    Pen::solid(BLUE),
    Pen::dashed(VERMILION, "8 3"),
    Pen::dashed(GREEN, "2 2"),
    Pen::dashed(INK, "9 3 2 3"),
    Pen::dashed(PURPLE, "4 4"),
    Pen::dashed(ORANGE, "14 3"),
];

/// The cuts that interval arithmetic gives.
pub(crate) const DSW: Pen = Pen::dashed(PURPLE, "7 3");

/// A value to be reached or compared with.
pub(crate) const GUIDE: Pen = Pen::dashed(INK, "6 4").thin();

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pen {
    pub colour: &'static str,
    dashes: Option<&'static str>,
    width: f64,
}

impl Pen {
    pub(crate) const fn solid(colour: &'static str) -> Self {
        Self {
            colour,
            dashes: None,
            width: 2.0,
        }
    }

    pub(crate) const fn dashed(colour: &'static str, dashes: &'static str) -> Self {
        let dashes = Some(dashes);
        Self {
            dashes,
            ..Self::solid(colour)
        }
    }

    pub(crate) const fn thin(self) -> Self {
        Self { width: 1.2, ..self }
    }

    pub(super) fn stroke(self, path: &str) -> Markup {
        html! {
            path d=(path) fill="none" stroke=(self.colour) stroke-width=(self.width)
                stroke-dasharray=[self.dashes] stroke-linejoin="round" {}
        }
    }
}

/// A colour, and how opaque it is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shade(pub &'static str, pub f64);

impl Shade {
    pub(super) fn fill(self, path: &str) -> Markup {
        html! { path d=(path) fill=(self.0) fill-opacity=(self.1) {} }
    }
}

/// A shape in a colour. Its centre is the value, except that an arrow's tip is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Marker {
    Dot(&'static str),
    Ring(&'static str),
    Square(&'static str),
    Diamond(&'static str),
    Cross(&'static str),
    ArrowUp(&'static str),
    HollowArrowUp(&'static str),
    ArrowDown(&'static str),
    HollowArrowDown(&'static str),
    ArrowLeft(&'static str),
    ArrowRight(&'static str),
}

impl Marker {
    /// The marker at each of `places`, in pixels.
    pub(super) fn stamp(self, places: impl Iterator<Item = (f64, f64)>) -> Markup {
        const CIRCLE: &str = "m-2.8 0a2.8 2.8 0 1 0 5.6 0a2.8 2.8 0 1 0-5.6 0z";
        const UP: &str = "l4 8h-8z";
        const DOWN: &str = "l4-8h-8z";
        let (outline, stroke, fill) = match self {
            Self::Dot(colour) => (CIRCLE, colour, colour),
            Self::Ring(colour) => (CIRCLE, colour, "#fff"),
            Self::Square(colour) => ("m-3.5-3.5h7v7h-7z", colour, colour),
            Self::Diamond(colour) => ("m0-5.5l5.5 5.5-5.5 5.5-5.5-5.5z", colour, "#fff"),
            Self::Cross(colour) => ("m-4-4l8 8m0-8l-8 8", colour, "none"),
            Self::ArrowUp(colour) => (UP, colour, colour),
            Self::HollowArrowUp(colour) => (UP, colour, "#fff"),
            Self::ArrowDown(colour) => (DOWN, colour, colour),
            Self::HollowArrowDown(colour) => (DOWN, colour, "#fff"),
            Self::ArrowLeft(colour) => ("l8 4v-8z", colour, colour),
            Self::ArrowRight(colour) => ("l-8 4v-8z", colour, colour),
        };
        let path: String = places
            .map(|(x, y)| format!("M{x:.1} {y:.1}{outline}"))
            .collect();
        html! { path d=(path) fill=(fill) stroke=(stroke) stroke-width="1.5" {} }
    }
}

/// A sample of a mark, for the legend.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Swatch {
    Line(Pen),
    Area(Shade),
    Marker(Marker),
}

impl Swatch {
    pub(super) const WIDTH: f64 = 24.0;

    /// The sample, starting at `x` and centred on `y`.
    pub(super) fn draw(self, x: f64, y: f64) -> Markup {
        let (width, middle) = (Self::WIDTH, x + Self::WIDTH / 2.0);
        match self {
            Self::Line(pen) => pen.stroke(&format!("M{x:.1} {y}h{width}")),
            Self::Area(shade) => shade.fill(&format!("M{x:.1} {}h{width}v12h-{width}z", y - 6.0)),
            Self::Marker(marker @ (Marker::ArrowUp(_) | Marker::HollowArrowUp(_))) => {
                marker.stamp([(middle, y - 4.0)].into_iter())
            }
            Self::Marker(marker @ (Marker::ArrowDown(_) | Marker::HollowArrowDown(_))) => {
                marker.stamp([(middle, y + 4.0)].into_iter())
            }
            Self::Marker(marker) => marker.stamp([(middle, y)].into_iter()),
        }
    }
}
