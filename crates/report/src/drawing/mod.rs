//! A figure as shapes and text, before any format is chosen.
//!
//! Lengths are in pixels from the top left corner, with y running down.

mod paint;
mod path;

use crate::text;
pub(crate) use paint::{Colour, INK, Join, MITER_LIMIT, Pen, Shade, WHITE};
pub(crate) use path::{Path, Point, Rectangle, Segment, tenths};

/// Items on a white page.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Drawing {
    pub width: f64,
    pub height: f64,
    /// From the back to the front.
    pub items: Vec<Item>,
}

impl Drawing {
    pub(crate) fn texts(&self) -> Vec<&Text> {
        texts_of(&self.items)
    }
}

fn texts_of(items: &[Item]) -> Vec<&Text> {
    let texts = items.iter().flat_map(|item| match item {
        Item::Shape { .. } => Vec::new(),
        Item::Text(text) => vec![text],
        Item::Clipped(_, items) => texts_of(items),
    });
    texts.collect()
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Item {
    /// A path that is filled and then stroked.
    Shape {
        path: Path,
        fill: Option<Shade>,
        stroke: Option<Pen>,
    },
    Text(Text),
    /// Items of which only the parts inside the rectangle show.
    Clipped(Rectangle, Vec<Item>),
}

impl Item {
    pub(crate) fn filled(path: Path, shade: Shade) -> Self {
        Self::Shape {
            path,
            fill: Some(shade),
            stroke: None,
        }
    }

    pub(crate) fn stroked(path: Path, pen: Pen) -> Self {
        Self::Shape {
            path,
            fill: None,
            stroke: Some(pen),
        }
    }

    /// Text that runs across the page.
    pub(crate) fn text(words: &str, at: Point, anchor: Anchor, size: f64) -> Self {
        Self::Text(Text::new(words, at, anchor, size))
    }
}

/// One line of text, in [`INK`].
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Text {
    words: String,
    /// The point of the baseline that `anchor` names.
    pub at: Point,
    pub anchor: Anchor,
    /// The height of an em.
    pub size: f64,
    /// Whether the text is turned about `at`, to read from the bottom of the page to the top.
    pub runs_upwards: bool,
}

impl Text {
    /// `words` may be a user's. A run of spaces becomes one, because SVG shows no more.
    pub(crate) fn new(words: &str, (x, y): Point, anchor: Anchor, size: f64) -> Self {
        let words = text::plain(words);
        Self {
            words: Vec::from_iter(words.split_ascii_whitespace()).join(" "),
            at: (tenths(x), tenths(y)),
            anchor,
            size,
            runs_upwards: false,
        }
    }

    pub(crate) fn upwards(mut self) -> Self {
        self.runs_upwards = true;
        self
    }

    pub(crate) fn words(&self) -> &str {
        &self.words
    }
}

/// The left end, the middle or the right end of a baseline.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}
