//! Figures as PNG and PDF, set in a font built into the program.
//!
//! A general SVG renderer and text shaper would take a third of the whole build, and our figures
//! are paths and single lines of text in one font. So the SVG is read into a [`Drawing`] that has
//! only those, and anything else in it is an error.

mod arabic;
mod drawing;
mod font;
mod lettering;
mod pdf;
mod png;
mod subset;

use crate::{Error, Figure};
use drawing::Drawing;

impl Figure {
    /// The figure as a PNG image, three times its size on screen.
    ///
    /// # Errors
    ///
    /// Only if [`Figure::svg`] was changed to hold more than paths, rectangles and plain text.
    pub fn png(&self) -> Result<Vec<u8>, Error> {
        let image = Drawing::read(&self.svg).and_then(|drawing| png::image(&drawing));
        image.map_err(|reason| self.error(reason))
    }

    /// The figure as a one-page vector PDF, with real text and its font embedded.
    ///
    /// # Errors
    ///
    /// As for [`Figure::png`].
    pub fn pdf(&self) -> Result<Vec<u8>, Error> {
        let drawing = Drawing::read(&self.svg).map_err(|reason| self.error(reason))?;
        Ok(pdf::document(&drawing))
    }

    fn error(&self, reason: String) -> Error {
        let name = self.name.clone();
        Error::Figure { name, reason }
    }
}
