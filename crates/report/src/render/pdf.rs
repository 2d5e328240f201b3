//! A drawing as a one-page PDF, a point to a pixel. It holds no date and no random name.

use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use svgtypes::Color;
use tiny_skia::{Path, PathSegment, Transform};
use twox_hash::XxHash3_64;

use super::drawing::{Drawing, Item};
use super::font::{self, FONT, GlyphId, UNITS_PER_EM};
use super::lettering::Line;
use super::subset;

const CATALOG: Ref = Ref::new(1);
const PAGES: Ref = Ref::new(2);
const PAGE: Ref = Ref::new(3);
const CONTENT: Ref = Ref::new(4);
const INFO: Ref = Ref::new(5);
const COMPOSITE_FONT: Ref = Ref::new(6);
const GLYPH_FONT: Ref = Ref::new(7);
const DESCRIPTOR: Ref = Ref::new(8);
const FONT_FILE: Ref = Ref::new(9);
const TO_UNICODE: Ref = Ref::new(10);

const FONT_NAME: Name = Name(b"F");
/// PDF measures glyphs in thousandths of an em.
const EM: f32 = 1000.0;

pub(super) fn document(drawing: &Drawing) -> Vec<u8> {
    let mut canvas = Canvas {
        content: Content::new(),
        characters: Vec::new(),
        opacities: Vec::new(),
    };
    let y_running_down = [1.0, 0.0, 0.0, -1.0, 0.0, drawing.height];
    canvas.content.transform(y_running_down);
    // SVG's default; PDF's is 10.
    canvas.content.set_miter_limit(4.0);
    canvas.draw(&drawing.items);

    let mut pdf = Pdf::new();
    // pdfLaTeX warns of any later version.
    pdf.set_version(1, 5);
    pdf.catalog(CATALOG).pages(PAGES);
    pdf.pages(PAGES).kids([PAGE]).count(1);
    pdf.document_info(INFO).title(TextStr(&drawing.title));
    let mut page = pdf.page(PAGE);
    page.parent(PAGES).contents(CONTENT);
    page.media_box(Rect::new(0.0, 0.0, drawing.width, drawing.height));
    let mut resources = page.resources();
    resources.fonts().pair(FONT_NAME, COMPOSITE_FONT);
    let mut states = resources.ext_g_states();
    for (place, &opacity) in canvas.opacities.iter().enumerate() {
        let name = state_name(place);
        let mut state = states.insert(Name(name.as_bytes())).dict();
        state.pair(Name(b"ca"), opacity);
    }
    states.finish();
    resources.finish();
    page.finish();
    let content = deflated(&canvas.content.finish());
    pdf.stream(CONTENT, &content).filter(Filter::FlateDecode);
    embed_font(&mut pdf, &canvas.characters);
    pdf.finish()
}

/// The page's content, with the resources that it uses in order of first use.
struct Canvas {
    content: Content,
    /// The code of each is its place plus one, since code 0 is kept for a missing glyph.
    characters: Vec<char>,
    opacities: Vec<f32>,
}

impl Canvas {
    fn draw(&mut self, items: &[Item]) {
        for item in items {
            self.content.save_state();
            match item {
                Item::Fill {
                    path,
                    colour,
                    opacity,
                } => {
                    if *opacity < 1.0 {
                        let name = state_name(place_in(&mut self.opacities, *opacity));
                        self.content.set_parameters(Name(name.as_bytes()));
                    }
                    self.fill_with(*colour);
                    self.trace(path).fill_nonzero();
                }
                Item::Stroke {
                    path,
                    colour,
                    width,
                    dashes,
                    has_round_joins,
                } => {
                    let [red, green, blue] = shares(*colour);
                    self.content.set_stroke_rgb(red, green, blue);
                    self.content.set_line_width(*width);
                    self.content.set_dash_pattern(dashes.iter().copied(), 0.0);
                    if *has_round_joins {
                        self.content.set_line_join(LineJoinStyle::RoundJoin);
                    }
                    self.trace(path).stroke();
                }
                Item::Text {
                    line,
                    colour,
                    place,
                } => {
                    self.fill_with(*colour);
                    self.write(line, *place);
                }
                Item::Clipped(area, items) => {
                    let content = &mut self.content;
                    content.rect(area.x(), area.y(), area.width(), area.height());
                    content.clip_nonzero().end_path();
                    self.draw(items);
                }
            }
            self.content.restore_state();
        }
    }

    fn fill_with(&mut self, colour: Color) {
        let [red, green, blue] = shares(colour);
        self.content.set_fill_rgb(red, green, blue);
    }

    fn trace(&mut self, path: &Path) -> &mut Content {
        let content = &mut self.content;
        for segment in path.segments() {
            match segment {
                PathSegment::MoveTo(to) => content.move_to(to.x, to.y),
                PathSegment::LineTo(to) => content.line_to(to.x, to.y),
                PathSegment::CubicTo(a, b, to) => content.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y),
                PathSegment::QuadTo(..) => unreachable!("a drawing has no quadratic curves"),
                PathSegment::Close => content.close_path(),
            };
        }
        content
    }

    fn write(&mut self, line: &Line, at: Transform) {
        self.content.begin_text().set_font(FONT_NAME, 1.0);
        let matrix = [at.sx, at.ky, at.kx, at.sy, at.tx, at.ty];
        let mut shown = self.content.set_text_matrix(matrix).show_positioned();
        let mut items = shown.items();
        for run in line.0.chunk_by(|_, next| next.kerning == 0.0) {
            if run[0].kerning != 0.0 {
                items.adjust(-EM * run[0].kerning);
            }
            let places = run
                .iter()
                .map(|l| place_in(&mut self.characters, l.character));
            let codes = places.flat_map(|place| (place as u16 + 1).to_be_bytes());
            items.show(Str(&codes.collect::<Vec<_>>()));
        }
        items.finish();
        shown.finish();
        self.content.end_text();
    }
}

/// Each character has a glyph of its own, so that one drawn as a box is still copied as itself.
fn embed_font(pdf: &mut Pdf, characters: &[char]) {
    let glyphs = characters.iter().map(|&character| FONT.glyph(character));
    let glyphs: Vec<GlyphId> = [0].into_iter().chain(glyphs).collect();
    let file = subset::font_file(&glyphs);
    // A subset's name opens with six capitals that tell it from other subsets.
    let hash = XxHash3_64::oneshot(&file).to_be_bytes();
    let mut name: Vec<u8> = hash[..6].iter().map(|byte| b'A' + byte % 26).collect();
    name.extend(b"+DejaVuSansCondensed");
    let name = Name(&name);
    let system = SystemInfo {
        registry: Str(b"Adobe"),
        ordering: Str(b"Identity"),
        supplement: 0,
    };
    let scaled = |units: f32| units * EM / UNITS_PER_EM;
    let stored = |tag, at| scaled(font::i16_at(font::table(tag), at).into());

    pdf.type0_font(COMPOSITE_FONT)
        .base_font(name)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(GLYPH_FONT)
        .to_unicode(TO_UNICODE);
    pdf.cid_font(GLYPH_FONT)
        .subtype(CidFontType::Type2)
        .base_font(name)
        .system_info(system)
        .font_descriptor(DESCRIPTOR)
        .cid_to_gid_map_predefined(Name(b"Identity"))
        .widths()
        .consecutive(0, glyphs.iter().map(|&g| scaled(FONT.advance(g).into())));
    let [left, bottom, right, top] = [36, 38, 40, 42].map(|at| stored(b"head", at));
    let capital = font::bounds(&FONT.contours(FONT.glyph('I')));
    pdf.font_descriptor(DESCRIPTOR)
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(left, bottom, right, top))
        .italic_angle(0.0)
        .ascent(stored(b"hhea", 4))
        .descent(stored(b"hhea", 6))
        .cap_height(scaled(capital[3].into()))
        .stem_v(scaled((capital[2] - capital[0]).into()))
        .font_file2(FONT_FILE);
    pdf.stream(FONT_FILE, &deflated(&file))
        .filter(Filter::FlateDecode)
        .pair(Name(b"Length1"), file.len() as i32);

    let mut map = UnicodeCmap::<u16>::new(Name(b"Characters"), system);
    for (code, &character) in (1..).zip(characters) {
        map.pair(code, character);
    }
    pdf.cmap(TO_UNICODE, &map.finish());
}

/// Where `item` is in `list`, which gains it if it is new.
fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    let known = list.iter().position(|known| *known == item);
    known.unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

fn state_name(place: usize) -> String {
    format!("G{place}")
}

fn shares(colour: Color) -> [f32; 3] {
    [colour.red, colour.green, colour.blue].map(|level| f32::from(level) / 255.0)
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    let written = encoder.write_all(bytes).and_then(|()| encoder.finish());
    written.expect("memory takes any write")
}
