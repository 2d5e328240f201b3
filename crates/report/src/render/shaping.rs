//! A line of text as positioned glyphs: ordered by Unicode's bidirectional algorithm, then joined
//! and kerned by HarfBuzz's rules.
//!
//! Lengths are in ems from the left end of the baseline, with y running up.

use harfrust::{Buffer, Direction, Feature, GlyphId, Script, ShapeOptions, ShaperFont, Tag};
use tiny_skia::Transform;
use unicode_bidi::{Level, ParagraphBidiInfo};

use super::font::{self, FONT, MISSING_GLYPH};
use crate::drawing::{Anchor, Text};

#[derive(Default)]
pub(super) struct ShapedText {
    /// From left to right.
    pub clusters: Vec<Cluster>,
    width: f32,
}

/// Characters that are drawn together, such as a letter with its accents or a ligature.
pub(super) struct Cluster {
    /// From left to right, so backwards in Hebrew and Arabic.
    pub characters: Vec<char>,
    pub glyphs: Vec<Glyph>,
    pub left: f32,
    pub width: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Glyph {
    pub id: GlyphId,
    pub x: f32,
    pub y: f32,
}

/// Whether PNG and PDF would draw any of `text` as a box.
pub(crate) fn lacks_glyphs(text: &str) -> bool {
    let shaped = ShapedText::new(text);
    shaped.glyphs().any(|glyph| glyph.id == MISSING_GLYPH)
}

impl ShapedText {
    /// The line as a whole runs from the left, as it does in SVG.
    pub(super) fn new(text: &str) -> Self {
        let mut shaped = Self::default();
        if text.is_empty() {
            return shaped;
        }
        let bidi = ParagraphBidiInfo::new(text, Some(Level::ltr()));
        let (levels, runs) = bidi.visual_runs(0..text.len());
        for run in runs {
            let scripts = script_runs(&text[run.clone()]).into_iter();
            if levels[run.start].is_rtl() {
                let scripts = scripts.rev();
                scripts.for_each(|part| shaped.append(part, Direction::RightToLeft));
            } else {
                scripts.for_each(|part| shaped.append(part, Direction::LeftToRight));
            }
        }
        shaped
    }

    /// Adds at the right a run of text that has one script and one direction.
    fn append(&mut self, run: &str, direction: Direction) {
        let buffer = shape(run, direction);
        // A glyph names its cluster by the byte of `run` at which the cluster starts.
        let infos = buffer.glyph_infos();
        let mut starts: Vec<usize> = infos.iter().map(|info| info.cluster as usize).collect();
        starts.sort_unstable();
        let positioned: Vec<_> = infos.iter().zip(buffer.glyph_positions()).collect();
        let ems = |font_units: i32| font::ems(font_units as f32);
        for members in positioned.chunk_by(|a, b| a.0.cluster == b.0.cluster) {
            let start = members[0].0.cluster as usize;
            let next = starts.get(starts.partition_point(|&other| other <= start));
            let mut characters: Vec<char> =
                run[start..*next.unwrap_or(&run.len())].chars().collect();
            if direction == Direction::RightToLeft {
                characters.reverse();
            }
            let (left, mut glyphs) = (self.width, Vec::new());
            for (info, position) in members {
                glyphs.push(Glyph {
                    id: GlyphId::new(info.glyph_id),
                    x: self.width + ems(position.x_offset),
                    y: ems(position.y_offset),
                });
                self.width += ems(position.x_advance);
            }
            self.clusters.push(Cluster {
                characters,
                glyphs,
                left,
                width: self.width - left,
            });
        }
    }

    pub(super) fn glyphs(&self) -> impl Iterator<Item = &Glyph> {
        self.clusters.iter().flat_map(|cluster| &cluster.glyphs)
    }

    /// The transform from ems to the drawing's pixels that puts these glyphs where `text` goes.
    pub(super) fn placement(&self, text: &Text) -> Transform {
        let before_anchor = match text.anchor {
            Anchor::Start => 0.0,
            Anchor::Middle => self.width / 2.0,
            Anchor::End => self.width,
        };
        let [x, y, em] = [text.at.0, text.at.1, text.size].map(|pixels| pixels as f32);
        let at_anchor = match text.runs_upwards {
            true => Transform::from_row(0.0, -em, -em, 0.0, x, y),
            false => Transform::from_row(em, 0.0, 0.0, -em, x, y),
        };
        at_anchor.pre_translate(-before_anchor, 0.0)
    }
}

fn shape(run: &str, direction: Direction) -> Buffer {
    let mut buffer = Buffer::new();
    buffer.push_str(run);
    buffer.set_direction(direction);
    buffer.guess_segment_properties();
    // Optional ligatures such as "fi" are off, so that each Latin letter keeps its own glyph in a
    // PDF. Those that a script requires, such as Arabic's lam-alef, are another feature.
    let features = [Feature::new(Tag::new(b"liga"), 0, ..)];
    let options = ShapeOptions::new().features(&features);
    let shaped = harfrust::shape(&ShaperFont::new(&FONT), &mut buffer, options);
    shaped.expect("the buffer is new and has a direction");
    buffer
}

/// `text` cut wherever its script changes, because each script has its own rules of shaping.
/// Spaces, digits and marks belong to no one script, and stay with the letters before them.
fn script_runs(text: &str) -> Vec<&str> {
    let (mut runs, mut start, mut current) = (Vec::new(), 0, None);
    for (at, character) in text.char_indices() {
        let script = harfrust::unicode::script(character.into());
        let is_neutral = [Script::COMMON, Script::INHERITED, Script::UNKNOWN].contains(&script);
        if !is_neutral && current.replace(script).is_some_and(|last| last != script) {
            runs.push(&text[start..at]);
            start = at;
        }
    }
    runs.push(&text[start..]);
    runs
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn from_left_to_right(text: &str) -> String {
        let clusters = ShapedText::new(text).clusters.into_iter();
        clusters.flat_map(|cluster| cluster.characters).collect()
    }

    fn glyphs(text: &str) -> Vec<GlyphId> {
        Vec::from_iter(ShapedText::new(text).glyphs().map(|glyph| glyph.id))
    }

    #[test]
    fn hebrew_runs_from_the_right_and_numbers_within_it_do_not() {
        let text = "W: \u{5d0}\u{5d1} (12) \u{5d2}";
        assert_eq!(from_left_to_right(text), "W: \u{5d2} )12( \u{5d1}\u{5d0}");
        // Brackets in a run from the right are drawn mirrored.
        let seen = "W: \u{5d2} (12) \u{5d1}\u{5d0}".chars().map(font::glyph);
        assert_eq!(glyphs(text), Vec::from_iter(seen));
    }

    #[test]
    fn arabic_letters_take_the_form_of_their_place_even_after_hebrew() {
        // From the left: isolated meem, the final lam-alef ligature, and initial seen.
        let joined = ['\u{645}', '\u{fefc}', '\u{feb3}'].map(font::glyph);
        let salam = "\u{633}\u{644}\u{627}\u{645}";
        assert_eq!(glyphs(salam), joined);
        assert_eq!(glyphs(&format!("\u{5d0} {salam}"))[..3], joined);
    }

    #[test]
    fn latin_letters_are_kerned_and_never_joined() {
        let width = |text| ShapedText::new(text).width;
        assert!(width("AV") < width("A") + width("V"));
        assert_eq!(glyphs("fi"), ['f', 'i'].map(font::glyph));
    }

    #[test]
    fn only_characters_that_are_drawn_as_boxes_count_as_lacking() {
        for (text, lacks) in [
            ("aλЖ≤∞…\u{fffd}", false),
            ("Tiếng Vie\u{323}\u{302}t", false),
            ("a\u{200c}\u{fe0f}b", false),
            ("a待", true),
            ("คิว", true),
            ("कतार", true),
        ] {
            assert_eq!(lacks_glyphs(text), lacks, "{text}");
        }
    }

    proptest! {
        #[test]
        fn every_character_is_in_one_cluster(
            text in "([a (1\u{301}\u{5d0}-\u{5d2}\u{627}-\u{652}\u{915}-\u{94d}\u{e01}-\u{e4b}\u{200b}-\u{200f}]|\\PC){0,12}",
        ) {
            let sorted = |text: &str| {
                let mut characters: Vec<char> = text.chars().collect();
                characters.sort_unstable();
                characters
            };
            prop_assert_eq!(sorted(&from_left_to_right(&text)), sorted(&text));
        }
    }
}
