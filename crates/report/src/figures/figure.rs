//! One figure, and the formats that it is written in.

use crate::drawing::Drawing;
use crate::error::Error;
use crate::parts::Part;
use crate::{chart, render, text};

/// One figure.
#[derive(Debug, Clone, PartialEq)]
pub struct Figure {
    /// Its file name without the extension, distinct within a run: `membership-L`.
    pub name: String,
    /// What it shows, as plain text.
    pub caption: String,
    pub(crate) drawing: Drawing,
}

/// The name of a figure that is of one part.
pub(super) fn name_in(name: &str, part: Part) -> String {
    format!("{}-{}", name.trim_end_matches(')'), part.0)
}

impl Figure {
    pub(super) fn new(name: &str, caption: &str, drawing: Drawing) -> Self {
        Self {
            name: name.to_owned(),
            caption: text::plain(caption),
            drawing,
        }
    }

    /// The same, marked as being of one part of intuitionistic or neutrosophic results.
    pub(super) fn of_part(&self, part: Part) -> Self {
        Self {
            name: name_in(&self.name, part),
            ..self.clone().noting(&format!("For the {}.", part.name()))
        }
    }

    /// The same, with a sentence in its caption and under the drawing, which may be shown without one.
    pub(super) fn noting(self, words: &str) -> Self {
        Self {
            caption: format!("{} {words}", self.caption),
            drawing: chart::with_footnote(self.drawing, words),
            ..self
        }
    }

    /// The figure as a complete SVG document that refers to nothing outside itself.
    pub fn svg(&self) -> String {
        render::svg::document(&self.drawing, &self.caption)
    }

    /// The figure as a PNG image of 300 dots an inch, three dots to a pixel of the SVG.
    ///
    /// # Errors
    ///
    /// When the image would be too large.
    pub fn png(&self) -> Result<Vec<u8>, Error> {
        render::png::image(&self.drawing).map_err(|reason| self.error(reason))
    }

    /// The figure as a one-page vector PDF, with real text and its font embedded.
    ///
    /// # Errors
    ///
    /// When the font cannot be cut down to the figure's glyphs.
    pub fn pdf(&self) -> Result<Vec<u8>, Error> {
        render::pdf::document(&self.drawing, &self.caption).map_err(|reason| self.error(reason))
    }

    fn error(&self, reason: String) -> Error {
        let name = self.name.clone();
        Error::Figure { name, reason }
    }
}
