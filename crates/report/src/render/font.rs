//! The built-in font, DejaVu Sans Condensed. It has Greek, Cyrillic, Hebrew and Arabic, and is
//! about as wide as Helvetica, for which the figures are laid out.

use std::sync::LazyLock;

use harfrust::{Font, GlyphId};

pub(super) const POSTSCRIPT_NAME: &str = "DejaVuSansCondensed";

pub(super) static FONT: LazyLock<Font> =
    LazyLock::new(|| Font::new(file(), 0).expect("the built-in font is valid TrueType"));

/// The box that stands for any character which a font lacks.
pub(super) const MISSING_GLYPH: GlyphId = GlyphId::NOTDEF;

pub(super) fn file() -> &'static [u8] {
    dejavu::sans_condensed::regular()
}

pub(super) fn glyph(character: char) -> GlyphId {
    let glyph = FONT.charmap().map_unicode(character);
    glyph.unwrap_or(MISSING_GLYPH)
}

/// How far a glyph moves the pen before any kerning, in ems.
pub(super) fn advance(glyph: GlyphId) -> f32 {
    ems(FONT.glyph_metrics().h_advance(glyph))
}

pub(super) fn ems(font_units: f32) -> f32 {
    font_units / f32::from(FONT.units_per_em())
}
