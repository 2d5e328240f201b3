//! Figures as PNG and PDF, set in a font built into the program.

use std::sync::{Arc, LazyLock};

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree, fontdb};

use super::Figure;
use crate::Error;

/// Over 400 dots an inch at the width of a journal's column.
const PNG_SCALE: f32 = 3.0;

/// DejaVu has Greek and Cyrillic, and its condensed cut is about as wide as Helvetica, for which
/// the figures are laid out.
static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    let face = Arc::new(dejavu::sans_condensed::regular());
    fonts.load_font_source(fontdb::Source::Binary(face));
    fonts.set_sans_serif_family("DejaVu Sans");
    Arc::new(fonts)
});

impl Figure {
    /// The figure as a PNG image, three times its size on screen.
    ///
    /// # Errors
    ///
    /// Only if [`Figure::svg`] was changed into something that is not SVG.
    pub fn png(&self) -> Result<Vec<u8>, Error> {
        let tree = self.tree()?;
        let size = tree.size().to_int_size().scale_by(PNG_SCALE);
        let pixmap = size.and_then(|size| Pixmap::new(size.width(), size.height()));
        let mut pixmap = pixmap.ok_or_else(|| self.error("it is too large"))?;
        let scale = Transform::from_scale(PNG_SCALE, PNG_SCALE);
        resvg::render(&tree, scale, &mut pixmap.as_mut());
        pixmap.encode_png().map_err(|error| self.error(error))
    }

    /// The figure as a one-page vector PDF with its font embedded.
    ///
    /// # Errors
    ///
    /// As for [`Figure::png`].
    pub fn pdf(&self) -> Result<Vec<u8>, Error> {
        let pdf = svg2pdf::to_pdf(&self.tree()?, Default::default(), Default::default());
        pdf.map_err(|error| self.error(error))
    }

    fn tree(&self) -> Result<Tree, Error> {
        let options = Options {
            fontdb: FONTS.clone(),
            ..Options::default()
        };
        Tree::from_str(&self.svg, &options).map_err(|error| self.error(error))
    }

    fn error(&self, reason: impl ToString) -> Error {
        Error::Figure {
            name: self.name.clone(),
            reason: reason.to_string(),
        }
    }
}
