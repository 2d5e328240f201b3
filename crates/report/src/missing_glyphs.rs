//! The warning that the font of PNG and PDF figures cannot show some of the user's words.

use crate::figures::Figure;
use crate::{cases, render, text};

/// A few words are enough to show which script is lacking.
const MOST_NAMED: usize = 5;

/// One warning for all of `figures`, if any of `formats` (their names) would draw a box in them.
pub(crate) fn warning<'a>(
    figures: impl Iterator<Item = &'a Figure>,
    formats: &[&str],
) -> Option<String> {
    if formats.is_empty() {
        return None;
    }
    let texts = figures.flat_map(|figure| figure.drawing.texts());
    let is_break = |c: char| c == ' ' || c == '…' || c.is_ascii_punctuation();
    let mut words = cases::distinct(texts.flat_map(|text| text.words().split(is_break)));
    words.retain(|word| render::lacks_glyphs(word));
    let quoted: Vec<String> = words.iter().map(|word| format!("\"{word}\"")).collect();
    (!quoted.is_empty()).then(|| {
        format!(
            "the {} figures show boxes in {}, because their font lacks those characters; use the \
             SVG figures, which are shown in the viewer's fonts, or choose other names",
            formats.join(" and "),
            text::listed(quoted, MOST_NAMED),
        )
    })
}
