//! The operators that draw a page.

use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Finish, Name, Str};
use tiny_skia::{PathSegment, Transform};

use super::embedding::{self, EM, Letter};
use crate::drawing::{Colour, Drawing, INK, Item, Join, MITER_LIMIT, Pen, Shade, Text};
use crate::render::font::{self, MISSING_GLYPH};
use crate::render::outline;
use crate::render::shaping::{Cluster, ShapedText};

pub(super) const FONT_NAME: Name = Name(b"F");

/// The name of the graphics state that sets the opacity at `index`.
pub(super) fn opacity_name(index: usize) -> String {
    format!("G{index}")
}

/// A page's content, with the resources that it uses in order of first use.
pub(super) struct Canvas {
    pub content: Content,
    pub letters: Vec<Letter>,
    pub opacities: Vec<f32>,
}

impl Canvas {
    pub(super) fn of(drawing: &Drawing) -> Self {
        let mut canvas = Self {
            content: Content::new(),
            letters: Vec::new(),
            opacities: Vec::new(),
        };
        let y_running_down = [1.0, 0.0, 0.0, -1.0, 0.0, drawing.height as f32];
        canvas.content.transform(y_running_down);
        canvas.content.set_miter_limit(MITER_LIMIT);
        canvas.draw(&drawing.items);
        canvas
    }

    fn draw(&mut self, items: &[Item]) {
        for item in items {
            self.content.save_state();
            match item {
                Item::Shape { path, fill, stroke } => {
                    if let Some(path) = outline::of_path(path) {
                        if let Some(shade) = *fill {
                            self.fill(&path, shade);
                        }
                        if let Some(pen) = *stroke {
                            self.stroke(&path, pen);
                        }
                    }
                }
                Item::Text(text) => self.text(text),
                Item::Clipped(area, items) => {
                    let sides = [area.left, area.top, area.width, area.height];
                    let [left, top, width, height] = sides.map(|pixels| pixels as f32);
                    self.content.rect(left, top, width, height);
                    self.content.clip_nonzero().end_path();
                    self.draw(items);
                }
            }
            self.content.restore_state();
        }
    }

    fn fill(&mut self, path: &tiny_skia::Path, Shade(colour, opacity): Shade) {
        if opacity < 1.0 {
            let name = opacity_name(index_in(&mut self.opacities, opacity));
            self.content.set_parameters(Name(name.as_bytes()));
        }
        let [red, green, blue] = intensities(colour);
        self.content.set_fill_rgb(red, green, blue);
        self.trace(path).fill_nonzero();
    }

    fn stroke(&mut self, path: &tiny_skia::Path, pen: Pen) {
        let [red, green, blue] = intensities(pen.colour);
        self.content.set_stroke_rgb(red, green, blue);
        self.content.set_line_width(pen.width as f32);
        self.content
            .set_dash_pattern(pen.dashes.iter().copied(), 0.0);
        self.content.set_line_join(match pen.join {
            Join::Round => LineJoinStyle::RoundJoin,
            Join::Miter => LineJoinStyle::MiterJoin,
        });
        self.trace(path).stroke();
    }

    fn trace(&mut self, path: &tiny_skia::Path) -> &mut Content {
        let (content, mut from) = (&mut self.content, tiny_skia::Point::zero());
        for segment in path.segments() {
            match segment {
                PathSegment::MoveTo(to) => {
                    content.move_to(to.x, to.y);
                    from = to;
                }
                PathSegment::LineTo(to) => {
                    content.line_to(to.x, to.y);
                    from = to;
                }
                // PDF has only cubic curves. The same curve as a cubic has its control points two
                // thirds of the way from each end to the quadratic's one.
                PathSegment::QuadTo(control, to) => {
                    let [x1, x2] = [from.x, to.x].map(|end| (end + 2.0 * control.x) / 3.0);
                    let [y1, y2] = [from.y, to.y].map(|end| (end + 2.0 * control.y) / 3.0);
                    content.cubic_to(x1, y1, x2, y2, to.x, to.y);
                    from = to;
                }
                PathSegment::CubicTo(first, second, to) => {
                    content.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y);
                    from = to;
                }
                PathSegment::Close => _ = content.close_path(),
            }
        }
        content
    }

    /// Gives each character one letter, so that the text extracts as it was typed.
    ///
    /// Readers disagree on the order of several characters behind one glyph. So a ligature, or a
    /// letter with separate marks, is drawn as an outline under blank letters that share its width.
    fn text(&mut self, text: &Text) {
        let shaped = ShapedText::new(text.words());
        let placement = shaped.placement(text);
        let (mut letters, mut outlined) = (Vec::new(), Vec::new());
        for cluster in &shaped.clusters {
            match visible_letters(cluster) {
                Some(visible) => letters.extend(visible),
                None => {
                    letters.extend(blank_letters(cluster));
                    outlined.extend(&cluster.glyphs);
                }
            }
        }
        if let Some(path) = outline::of_glyphs(outlined, placement) {
            self.fill(&path, Shade::opaque(INK));
        }
        self.show(&letters, placement);
    }

    /// Sets `letters`, each at its x in ems.
    fn show(&mut self, letters: &[(f32, Letter)], placement: Transform) {
        let Transform {
            sx,
            kx,
            ky,
            sy,
            tx,
            ty,
        } = placement;
        let [red, green, blue] = intensities(INK);
        self.content.set_fill_rgb(red, green, blue);
        self.content.begin_text().set_font(FONT_NAME, 1.0);
        self.content.set_text_matrix([sx, ky, kx, sy, tx, ty]);
        let mut shown = self.content.show_positioned();
        let (mut items, mut pen) = (shown.items(), 0.0);
        for unkerned in letters.chunk_by(|(x, letter), (next, _)| x + letter.advance == *next) {
            if unkerned[0].0 != pen {
                items.adjust(EM * (pen - unkerned[0].0));
            }
            let mut codes = Vec::new();
            for &(x, letter) in unkerned {
                codes.extend(embedding::code(index_in(&mut self.letters, letter)).to_be_bytes());
                pen = x + letter.advance;
            }
            items.show(Str(&codes));
        }
        items.finish();
        shown.finish();
        self.content.end_text();
    }
}

/// A letter for each character of a cluster, with its x, if each has a glyph of its own on the
/// baseline. That is known of a lone character, and of boxes, which are all alike.
fn visible_letters(cluster: &Cluster) -> Option<impl Iterator<Item = (f32, Letter)>> {
    let (characters, glyphs) = (&cluster.characters, &cluster.glyphs);
    let are_paired = characters.len() == glyphs.len()
        && (glyphs.len() == 1 || glyphs.iter().all(|glyph| glyph.id == MISSING_GLYPH));
    let letters = characters.iter().zip(glyphs).map(|(&character, glyph)| {
        let letter = Letter {
            character,
            glyph: glyph.id,
            advance: font::advance(glyph.id),
        };
        (glyph.x, letter)
    });
    (are_paired && glyphs.iter().all(|glyph| glyph.y == 0.0)).then_some(letters)
}

/// A letter that draws nothing for each character of a cluster, with its x.
fn blank_letters(cluster: &Cluster) -> impl Iterator<Item = (f32, Letter)> {
    let advance = cluster.width / cluster.characters.len() as f32;
    let characters = cluster.characters.iter().enumerate();
    characters.map(move |(index, &character)| {
        let letter = Letter {
            character,
            glyph: font::glyph(' '),
            advance,
        };
        (cluster.left + index as f32 * advance, letter)
    })
}

/// Where `item` is in `list`, which gains it if it is new.
fn index_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    let known = list.iter().position(|known| *known == item);
    known.unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

/// Red, green and blue, each from 0 to 1.
fn intensities(colour: Colour) -> [f32; 3] {
    colour.0.map(|level| f32::from(level) / 255.0)
}
