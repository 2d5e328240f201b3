//! A line of text as glyphs, from left to right.

use unicode_bidi::{Level, ParagraphBidiInfo};

use super::arabic;
use super::font::{FONT, GlyphId, UNITS_PER_EM};

pub(super) struct Line(pub Vec<Letter>);

/// Lengths are in ems.
pub(super) struct Letter {
    pub character: char,
    pub glyph: GlyphId,
    /// The kerning between the letter before and this one.
    pub kerning: f32,
    pub advance: f32,
}

impl Line {
    pub(super) fn set(text: &str) -> Self {
        let mut previous = 0;
        let letter = |character| {
            let glyph = FONT.glyph(character);
            let kerning = FONT.kerning(std::mem::replace(&mut previous, glyph), glyph);
            Letter {
                character,
                glyph,
                kerning: f32::from(kerning) / UNITS_PER_EM,
                advance: f32::from(FONT.advance(glyph)) / UNITS_PER_EM,
            }
        };
        let characters = from_left_to_right(&arabic::joined(text));
        Self(characters.into_iter().map(letter).collect())
    }

    pub(super) fn width(&self) -> f32 {
        self.0.iter().map(|l| l.kerning + l.advance).sum()
    }
}

/// Unicode's bidirectional algorithm, for a line that runs from the left as it does in the SVG.
fn from_left_to_right(text: &str) -> Vec<char> {
    let info = ParagraphBidiInfo::new(text, Some(Level::ltr()));
    if !info.has_rtl() {
        return text.chars().collect();
    }
    let (levels, runs) = info.visual_runs(0..text.len());
    let mut characters = Vec::new();
    for run in runs {
        match levels[run.start].is_rtl() {
            true => characters.extend(text[run].chars().rev().map(mirrored)),
            false => characters.extend(text[run].chars()),
        }
    }
    characters
}

fn mirrored(character: char) -> char {
    const BRACKETS: [char; 12] = ['(', ')', '[', ']', '{', '}', '<', '>', '≤', '≥', '«', '»'];
    let place = BRACKETS.iter().position(|&bracket| bracket == character);
    place.map_or(character, |place| BRACKETS[place ^ 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hebrew_runs_from_the_right_and_numbers_within_it_do_not() {
        let seen = from_left_to_right("W: \u{5d0}\u{5d1} (12) \u{5d2}");
        assert_eq!(String::from_iter(seen), "W: \u{5d2} (12) \u{5d1}\u{5d0}");
    }
}
