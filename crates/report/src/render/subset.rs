//! A TrueType font of a few glyphs, with the tables that a PDF reader needs and no hinting.

use super::font::{self, Contour, FONT, GlyphId};

/// A font whose glyph number `n` is `glyphs[n]` of the built-in one.
pub(super) fn font_file(glyphs: &[GlyphId]) -> Vec<u8> {
    let (mut glyf, mut loca, mut hmtx) = (Vec::new(), vec![0; 4], Vec::new());
    for &glyph in glyphs {
        let contours = FONT.contours(glyph);
        glyf.extend(outline(&contours));
        loca.extend((glyf.len() as u32).to_be_bytes());
        hmtx.extend(FONT.advance(glyph).to_be_bytes());
        hmtx.extend(font::bounds(&contours)[0].to_be_bytes());
    }
    let patched = |tag, at: usize, bytes: &[u8]| {
        let mut table = font::table(tag).to_vec();
        table[at..at + bytes.len()].copy_from_slice(bytes);
        table
    };
    let count = (glyphs.len() as u16).to_be_bytes();
    file(&[
        (b"glyf", glyf),
        (b"head", patched(b"head", CHECKSUM_ADJUSTMENT, &[0; 4])),
        (b"hhea", patched(b"hhea", 34, &count)),
        (b"hmtx", hmtx),
        (b"loca", loca),
        (b"maxp", patched(b"maxp", 4, &count)),
    ])
}

/// A simple glyph, with each step written as a whole word.
fn outline(contours: &[Contour]) -> Vec<u8> {
    if contours.is_empty() {
        return Vec::new();
    }
    let mut words = vec![contours.len() as i16];
    words.extend(font::bounds(contours));
    let mut last_point = -1;
    for contour in contours {
        last_point += contour.len() as i16;
        words.push(last_point);
    }
    // The length of the hinting.
    words.push(0);
    let mut bytes: Vec<u8> = words.into_iter().flat_map(i16::to_be_bytes).collect();
    let points = contours.iter().flatten();
    bytes.extend(points.clone().map(|point| u8::from(point.is_on_curve)));
    for axis in 0..2 {
        let mut previous = 0;
        for value in points.clone().map(|point| [point.x, point.y][axis]) {
            bytes.extend((value - previous).to_be_bytes());
            previous = value;
        }
    }
    pad(&mut bytes);
    bytes
}

/// Where `head` holds the number that brings the whole file's checksum to [`FILE_CHECKSUM`].
const CHECKSUM_ADJUSTMENT: usize = 8;
const FILE_CHECKSUM: u32 = 0xb1b0_afba;

/// The tables must be sorted by tag.
fn file(tables: &[(&[u8; 4], Vec<u8>)]) -> Vec<u8> {
    let count = tables.len() as u16;
    let (levels, searched) = (count.ilog2() as u16, 16 << count.ilog2());
    let header = [1, 0, count, searched, levels, 16 * count - searched];
    let mut file: Vec<u8> = header.into_iter().flat_map(u16::to_be_bytes).collect();
    let (mut body, mut adjustment) = (Vec::new(), 0);
    for &(tag, ref table) in tables {
        let (start, offset) = (body.len(), 12 + 16 * tables.len() + body.len());
        body.extend(table);
        pad(&mut body);
        let record = [checksum(&body[start..]), offset as u32, table.len() as u32];
        file.extend(tag);
        file.extend(record.into_iter().flat_map(u32::to_be_bytes));
        if tag == b"head" {
            adjustment = offset + CHECKSUM_ADJUSTMENT;
        }
    }
    file.extend(body);
    let missing = FILE_CHECKSUM.wrapping_sub(checksum(&file));
    file[adjustment..adjustment + 4].copy_from_slice(&missing.to_be_bytes());
    file
}

fn pad(bytes: &mut Vec<u8>) {
    bytes.resize(bytes.len().next_multiple_of(4), 0);
}

fn checksum(bytes: &[u8]) -> u32 {
    let words = bytes.as_chunks().0.iter().copied().map(u32::from_be_bytes);
    words.fold(0, u32::wrapping_add)
}
