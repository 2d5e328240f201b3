//! A [`Drawing`](crate::drawing::Drawing) in each format.
//!
//! SVG leaves its text to the viewer's fonts. PNG and PDF set it in a font built into the program,
//! and never in one of the system's, so that their bytes are the same on every machine.

mod font;
mod outline;
pub(crate) mod pdf;
pub(crate) mod png;
mod shaping;
pub(crate) mod svg;

pub(crate) use shaping::lacks_glyphs;
