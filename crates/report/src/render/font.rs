//! The built-in font, DejaVu Sans Condensed. It has Greek and Cyrillic, and is about as wide as
//! Helvetica, for which the figures are laid out.
//!
//! This reads that one TrueType file and no other, so it knows only the table formats found there,
//! and a test reads every glyph. Offsets are those of the OpenType specification.

use std::sync::LazyLock;

pub(super) const UNITS_PER_EM: f32 = 2048.0;

pub(super) static FONT: LazyLock<Font> = LazyLock::new(Font::new);

/// The number of a glyph. Glyph 0 is the box that stands for a missing character.
pub(super) type GlyphId = u16;

/// A closed quadratic B-spline.
pub(super) type Contour = Vec<Point>;

/// In font units, with y running up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Point {
    pub x: i16,
    pub y: i16,
    pub is_on_curve: bool,
}

pub(super) struct Font {
    /// Runs of characters with consecutive glyphs: the first, the last, and the first's glyph.
    characters: &'static [[u8; 12]],
    /// The left glyph, the right glyph and the adjustment, sorted by pair.
    kerning: &'static [[u8; 6]],
    /// The advance and the left bearing. Later glyphs have the last one's advance.
    metrics: &'static [[u8; 4]],
    locations: &'static [u8],
    outlines: &'static [u8],
}

impl Font {
    fn new() -> Self {
        let cmap = table(b"cmap");
        let records = cmap[4..].chunks(8).take(u16_at(cmap, 2).into());
        let mut maps = records.map(|record| &cmap[u32_at(record, 4) as usize..]);
        let map = maps.find(|map| u16_at(map, 0) == 12);
        let map = map.expect("the font maps all of Unicode, in format 12");
        let kern = table(b"kern");
        Self {
            characters: &map[16..].as_chunks().0[..u32_at(map, 12) as usize],
            kerning: &kern[18..].as_chunks().0[..u16_at(kern, 10).into()],
            metrics: &table(b"hmtx").as_chunks().0[..u16_at(table(b"hhea"), 34).into()],
            locations: table(b"loca"),
            outlines: table(b"glyf"),
        }
    }

    pub(super) fn glyph(&self, character: char) -> GlyphId {
        let code = u32::from(character);
        let at = self.characters.partition_point(|run| u32_at(run, 4) < code);
        match self.characters.get(at) {
            Some(run) if u32_at(run, 0) <= code => (u32_at(run, 8) + code - u32_at(run, 0)) as u16,
            _ => 0,
        }
    }

    pub(super) fn advance(&self, glyph: GlyphId) -> u16 {
        u16_at(
            &self.metrics[usize::from(glyph).min(self.metrics.len() - 1)],
            0,
        )
    }

    pub(super) fn kerning(&self, left: GlyphId, right: GlyphId) -> i16 {
        let pair = |entry: &[u8; 6]| (u16_at(entry, 0), u16_at(entry, 2));
        let found = self.kerning.binary_search_by_key(&(left, right), pair);
        found.map_or(0, |at| i16_at(&self.kerning[at], 4))
    }

    pub(super) fn contours(&self, glyph: GlyphId) -> Vec<Contour> {
        let Some((header, body)) = self.entry(glyph).split_at_checked(10) else {
            return Vec::new();
        };
        match usize::try_from(i16_at(header, 0)) {
            Ok(count) => simple(count, Reader(body)),
            Err(_) => self.composite(Reader(body)),
        }
    }

    fn entry(&self, glyph: GlyphId) -> &'static [u8] {
        let location = |glyph: usize| u32_at(self.locations, 4 * glyph) as usize;
        &self.outlines[location(glyph.into())..location(usize::from(glyph) + 1)]
    }

    /// Other glyphs, each moved. This font never scales them.
    fn composite(&self, mut reader: Reader) -> Vec<Contour> {
        const OFFSETS_ARE_WORDS: u16 = 0x01;
        const MORE_COMPONENTS: u16 = 0x20;
        let mut contours = Vec::new();
        loop {
            let (flags, glyph) = (reader.word(), reader.word());
            let [dx, dy] = [(); 2].map(|()| match flags & OFFSETS_ARE_WORDS {
                0 => reader.byte().cast_signed().into(),
                _ => reader.word().cast_signed(),
            });
            let mut component = self.contours(glyph);
            for point in component.iter_mut().flatten() {
                (point.x, point.y) = (point.x + dx, point.y + dy);
            }
            contours.extend(component);
            if flags & MORE_COMPONENTS == 0 {
                return contours;
            }
        }
    }
}

fn simple(count: usize, mut reader: Reader) -> Vec<Contour> {
    const ON_CURVE: u8 = 0x01;
    const REPEATS: u8 = 0x08;
    let ends: Vec<usize> = (0..count).map(|_| usize::from(reader.word()) + 1).collect();
    let hinting = usize::from(reader.word());
    reader.0 = &reader.0[hinting..];
    let mut flags = Vec::new();
    while flags.len() < ends.last().copied().unwrap_or(0) {
        let flag = reader.byte();
        let repeats = if flag & REPEATS == 0 {
            0
        } else {
            reader.byte()
        };
        flags.extend(std::iter::repeat_n(flag, 1 + usize::from(repeats)));
    }
    // Each coordinate is a step from the last. One flag says that the step is a byte, and another
    // gives that byte's sign, or else says that there is no step.
    let mut coordinates = |is_byte: u8, is_positive_or_same: u8| {
        let mut value = 0;
        let next = |flag: &u8| {
            value += match (flag & is_byte != 0, flag & is_positive_or_same != 0) {
                (true, true) => i16::from(reader.byte()),
                (true, false) => -i16::from(reader.byte()),
                (false, true) => 0,
                (false, false) => reader.word().cast_signed(),
            };
            value
        };
        flags.iter().map(next).collect::<Vec<_>>()
    };
    let (xs, ys) = (coordinates(0x02, 0x10), coordinates(0x04, 0x20));
    let point = |i: usize| Point {
        x: xs[i],
        y: ys[i],
        is_on_curve: flags[i] & ON_CURVE != 0,
    };
    let starts = [0].iter().chain(&ends);
    let contour = |(&start, &end)| (start..end).map(point).collect();
    starts.zip(&ends).map(contour).collect()
}

/// The least x and y, then the greatest.
pub(super) fn bounds(contours: &[Contour]) -> [i16; 4] {
    let points = contours.iter().flatten();
    let (xs, ys) = (points.clone().map(|p| p.x), points.map(|p| p.y));
    [xs.clone().min(), ys.clone().min(), xs.max(), ys.max()].map(Option::unwrap_or_default)
}

pub(super) fn table(tag: &[u8; 4]) -> &'static [u8] {
    let file = dejavu::sans_condensed::regular();
    let mut records = file[12..].chunks(16).take(u16_at(file, 4).into());
    let record = records.find(|record| record.starts_with(tag));
    let record = record.expect("the font has each table that we ask for");
    &file[u32_at(record, 8) as usize..][..u32_at(record, 12) as usize]
}

struct Reader(&'static [u8]);

impl Reader {
    fn byte(&mut self) -> u8 {
        *self.0.split_off_first().expect("each glyph is whole")
    }

    fn word(&mut self) -> u16 {
        u16::from_be_bytes([self.byte(), self.byte()])
    }
}

fn u16_at(bytes: &[u8], at: usize) -> u16 {
    u16::from_be_bytes([bytes[at], bytes[at + 1]])
}

pub(super) fn i16_at(bytes: &[u8], at: usize) -> i16 {
    u16_at(bytes, at).cast_signed()
}

fn u32_at(bytes: &[u8], at: usize) -> u32 {
    u32::from(u16_at(bytes, at)) << 16 | u32::from(u16_at(bytes, at + 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The font stores the box of each glyph's curves, to the nearest unit. Each side of it must
    /// lie between the points on the curves and their control points.
    #[test]
    fn every_outline_fills_the_box_stored_with_it() {
        assert_eq!(f32::from(u16_at(table(b"head"), 18)), UNITS_PER_EM);
        let glyphs = 0..u16_at(table(b"maxp"), 4);
        for glyph in glyphs.filter(|&glyph| !FONT.entry(glyph).is_empty()) {
            let mut contours = FONT.contours(glyph);
            let outer = bounds(&contours);
            contours
                .iter_mut()
                .for_each(|c| c.retain(|p| p.is_on_curve));
            let inner = bounds(&contours);
            for side in 0..4 {
                let (a, b) = (inner[side], outer[side]);
                let stored = i16_at(FONT.entry(glyph), 2 + 2 * side);
                assert!((a.min(b) - 1..=a.max(b) + 1).contains(&stored), "{glyph}");
            }
        }
    }

    #[test]
    fn characters_have_glyphs_and_widths() {
        assert_eq!(FONT.glyph('待'), 0);
        assert!("aλЖ≤∞…".chars().all(|c| FONT.glyph(c) != 0));
        let [zero, one, i, a, v] = ['0', '1', 'i', 'A', 'V'].map(|c| FONT.glyph(c));
        assert!(FONT.advance(zero) == FONT.advance(one) && FONT.advance(i) < FONT.advance(one));
        assert!(FONT.kerning(a, v) < 0 && FONT.kerning(zero, one) == 0);
    }
}
