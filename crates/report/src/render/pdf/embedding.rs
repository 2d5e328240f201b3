//! The part of the built-in font that a page uses, with the characters that its glyphs stand for.

use harfrust::GlyphId;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Name, Pdf, Rect, Str};
use subsetter::GlyphRemapper;
use twox_hash::XxHash3_64;

use super::objects::{
    CID_FONT, COMPOSITE_FONT, DESCRIPTOR, FONT_FILE, TO_GLYPH, TO_UNICODE, deflated,
};
use crate::render::font::{self, FONT, MISSING_GLYPH};

/// PDF measures glyphs in thousandths of an em.
pub(super) const EM: f32 = 1000.0;

/// What one code in a page's text means. Each has a single character, so a glyph that stands for
/// different characters in different places has several codes.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Letter {
    pub character: char,
    pub glyph: GlyphId,
    /// In ems.
    pub advance: f32,
}

/// The code of the letter at `index`. PDF keeps code 0 for the missing glyph.
pub(super) fn code(index: usize) -> u16 {
    (index + 1) as u16
}

pub(super) fn embed(pdf: &mut Pdf, letters: &[Letter]) -> Result<(), subsetter::Error> {
    let mut subset = GlyphRemapper::new();
    let glyphs = [MISSING_GLYPH]
        .into_iter()
        .chain(letters.iter().map(|letter| letter.glyph));
    let renumbered = glyphs.map(|glyph| subset.remap(glyph.to_u32() as u16));
    let to_glyph: Vec<u8> = renumbered.flat_map(u16::to_be_bytes).collect();
    let file = subsetter::subset(font::file(), 0, &subset)?;
    let name = subset_name(&file);
    let name = Name(&name);
    let system = SystemInfo {
        registry: Str(b"Adobe"),
        ordering: Str(b"Identity"),
        supplement: 0,
    };

    pdf.type0_font(COMPOSITE_FONT)
        .base_font(name)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(CID_FONT)
        .to_unicode(TO_UNICODE);
    pdf.cid_font(CID_FONT)
        .subtype(CidFontType::Type2)
        .base_font(name)
        .system_info(system)
        .font_descriptor(DESCRIPTOR)
        .cid_to_gid_map_stream(TO_GLYPH)
        .widths()
        .consecutive(code(0), letters.iter().map(|letter| EM * letter.advance));
    describe(pdf, name);
    pdf.stream(FONT_FILE, &deflated(&file))
        .filter(Filter::FlateDecode)
        .pair(Name(b"Length1"), file.len() as i32);
    pdf.stream(TO_GLYPH, &to_glyph);

    let mut to_unicode = UnicodeCmap::<u16>::new(Name(b"Characters"), system);
    for (index, letter) in letters.iter().enumerate() {
        to_unicode.pair(code(index), letter.character);
    }
    pdf.cmap(TO_UNICODE, &to_unicode.finish());
    Ok(())
}

/// PDF asks that a subset's name open with six capitals that tell it from other subsets.
fn subset_name(file: &[u8]) -> Vec<u8> {
    let hash = XxHash3_64::oneshot(file).to_be_bytes();
    let capitals = hash[..6].iter().map(|byte| b'A' + byte % 26);
    capitals
        .chain([b'+'])
        .chain(font::POSTSCRIPT_NAME.bytes())
        .collect()
}

fn describe(pdf: &mut Pdf, name: Name) {
    let scaled = |font_units: f32| EM * font::ems(font_units);
    let metrics = FONT.metrics();
    let (bounds, line) = (metrics.bounds, metrics.h_line().unwrap_or_default());
    let [left, bottom, right, top, ascent, descent] = [
        bounds.x_min,
        bounds.y_min,
        bounds.x_max,
        bounds.y_max,
        line.ascender,
        line.descender,
    ]
    .map(|font_units| scaled(font_units.to_f64() as f32));
    // A capital I is a bare stem, so it gives both the height of capitals and the width of stems.
    let stem = FONT
        .glyph_metrics()
        .extents(font::glyph('I'))
        .unwrap_or_default();
    pdf.font_descriptor(DESCRIPTOR)
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(left, bottom, right, top))
        .italic_angle(0.0)
        .ascent(ascent)
        .descent(descent)
        .cap_height(scaled(stem.y_bearing))
        .stem_v(scaled(stem.width))
        .font_file2(FONT_FILE);
}
