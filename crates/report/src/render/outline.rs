//! Shapes and glyphs as the Bézier paths that both PNG and PDF draw.

use harfrust::font::glyph::outline::{DrawMemory, DrawOptions, PathSink};
use tiny_skia::{PathBuilder, Transform};

use super::font::{self, FONT};
use super::shaping::Glyph;
use crate::drawing::{Path, Point, Segment};

/// `None` when there is nothing to draw.
pub(super) fn of_path(path: &Path) -> Option<tiny_skia::Path> {
    let mut builder = PathBuilder::new();
    for segment in path.segments() {
        match *segment {
            Segment::MoveTo((x, y)) => builder.move_to(x as f32, y as f32),
            Segment::LineTo((x, y)) => builder.line_to(x as f32, y as f32),
            Segment::CurveTo(points) => curve_to(&mut builder, points),
            Segment::Close => builder.close(),
            Segment::Circle { centre, radius } => circle(&mut builder, centre, radius),
        }
    }
    builder.finish()
}

fn curve_to(builder: &mut PathBuilder, points: [Point; 3]) {
    let [(x1, y1), (x2, y2), (x, y)] = points.map(|(x, y)| (x as f32, y as f32));
    builder.cubic_to(x1, y1, x2, y2, x, y);
}

/// Four cubic curves. tiny-skia's own circle is within a quarter of a pixel, which is too coarse
/// for a small marker that is then enlarged.
fn circle(builder: &mut PathBuilder, (x, y): Point, radius: f64) {
    /// A control point this many radii along the tangent puts a quarter's middle on the circle.
    const REACH: f64 = 4.0 / 3.0 * (std::f64::consts::SQRT_2 - 1.0);

    builder.move_to((x + radius) as f32, y as f32);
    for (dx, dy) in [(radius, 0.0), (0.0, radius), (-radius, 0.0), (0.0, -radius)] {
        let turned =
            |(along, across): Point| (x + along * dx - across * dy, y + along * dy + across * dx);
        curve_to(
            builder,
            [(1.0, REACH), (REACH, 1.0), (0.0, 1.0)].map(turned),
        );
    }
    builder.close();
}

/// The unhinted outlines of `glyphs`, which `placement` takes from ems to pixels. `None` when there
/// is nothing to draw.
pub(super) fn of_glyphs<'a>(
    glyphs: impl IntoIterator<Item = &'a Glyph>,
    placement: Transform,
) -> Option<tiny_skia::Path> {
    let (outlines, mut builder) = (FONT.outline_glyphs(), PathBuilder::new());
    for glyph in glyphs {
        let mut sink = GlyphSink {
            builder: &mut builder,
            glyph,
        };
        let outline = outlines
            .get(glyph.id)
            .expect("shaping gives only glyphs that the font has");
        let drawn = outline.draw(&DrawOptions::new(), DrawMemory::Scratch, &mut sink);
        drawn.expect("a test draws every glyph of the built-in font");
    }
    builder.finish()?.transform(placement)
}

/// Takes an outline in font units, and adds it to a path in ems at the glyph's position.
struct GlyphSink<'a> {
    builder: &'a mut PathBuilder,
    glyph: &'a Glyph,
}

impl GlyphSink<'_> {
    fn point(&self, x: f32, y: f32) -> (f32, f32) {
        (self.glyph.x + font::ems(x), self.glyph.y + font::ems(y))
    }
}

impl PathSink for GlyphSink<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.point(x, y);
        self.builder.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.point(x, y);
        self.builder.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let ((x1, y1), (x, y)) = (self.point(x1, y1), self.point(x, y));
        self.builder.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let ((x1, y1), (x2, y2)) = (self.point(x1, y1), self.point(x2, y2));
        let (x, y) = self.point(x, y);
        self.builder.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.builder.close();
    }
}

#[cfg(test)]
mod tests {
    use harfrust::GlyphId;

    use super::*;

    #[test]
    fn every_glyph_can_be_drawn_and_only_a_few_are_blank() {
        let is_blank = |id: &GlyphId| {
            let (id, x, y) = (*id, 0.0, 0.0);
            of_glyphs([&Glyph { id, x, y }], Transform::identity()).is_none()
        };
        let blanks = Vec::from_iter((0..FONT.num_glyphs()).map(GlyphId::new).filter(is_blank));
        assert!(blanks.contains(&font::glyph(' ')) && blanks.len() < 100);
    }
}
