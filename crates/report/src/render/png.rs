//! A drawing as a PNG image.

use svgtypes::Color;
use tiny_skia::{
    FillRule, LineJoin, Mask, Paint, Path, PathBuilder, Pixmap, Point, Stroke, StrokeDash,
    Transform,
};

use super::drawing::{Drawing, Item};
use super::font::{FONT, UNITS_PER_EM};
use super::lettering::Line;

/// Over 400 dots an inch at the width of a journal's column.
const SCALE: f32 = 3.0;

pub(super) fn image(drawing: &Drawing) -> Result<Vec<u8>, String> {
    let [width, height] = [drawing.width, drawing.height].map(|side| (side * SCALE).ceil() as u32);
    let mut pixmap = Pixmap::new(width, height).ok_or("it is too large")?;
    pixmap.fill(tiny_skia::Color::WHITE);
    draw(&mut pixmap, &drawing.items, None);
    encode(&pixmap).map_err(|error| error.to_string())
}

fn draw(pixmap: &mut Pixmap, items: &[Item], clip: Option<&Mask>) {
    let (scale, rule) = (Transform::from_scale(SCALE, SCALE), FillRule::Winding);
    for item in items {
        match item {
            Item::Fill {
                path,
                colour,
                opacity,
            } => pixmap.fill_path(path, &paint(*colour, *opacity), rule, scale, clip),
            Item::Stroke {
                path,
                colour,
                width,
                dashes,
                has_round_joins,
            } => {
                let stroke = Stroke {
                    width: *width,
                    dash: StrokeDash::new(dashes.clone(), 0.0),
                    line_join: match has_round_joins {
                        true => LineJoin::Round,
                        false => LineJoin::Miter,
                    },
                    ..Stroke::default()
                };
                pixmap.stroke_path(path, &paint(*colour, 1.0), &stroke, scale, clip);
            }
            Item::Text {
                line,
                colour,
                place,
            } => {
                if let Some(path) = outline(line).and_then(|path| path.transform(*place)) {
                    pixmap.fill_path(&path, &paint(*colour, 1.0), rule, scale, clip);
                }
            }
            Item::Clipped(rectangle, items) => {
                let mask = Mask::new(pixmap.width(), pixmap.height());
                let mut mask = mask.expect("the image has that size");
                mask.fill_path(&PathBuilder::from_rect(*rectangle), rule, false, scale);
                draw(pixmap, items, Some(&mask));
            }
        }
    }
}

fn paint(colour: Color, opacity: f32) -> Paint<'static> {
    let mut paint = Paint::default();
    let alpha = (255.0 * opacity).round() as u8;
    paint.set_color_rgba8(colour.red, colour.green, colour.blue, alpha);
    paint
}

/// The shapes of the letters, in ems.
fn outline(line: &Line) -> Option<Path> {
    let (mut path, mut pen) = (PathBuilder::new(), 0.0);
    for letter in &line.0 {
        pen += letter.kerning;
        for contour in FONT.contours(letter.glyph) {
            let point = |i: usize| {
                let point = contour[i % contour.len()];
                let [x, y] = [point.x, point.y].map(|units| f32::from(units) / UNITS_PER_EM);
                (Point::from_xy(pen + x, y), point.is_on_curve)
            };
            // Where the curve stands between two points. After a control point it passes through
            // the next point or, if that is a control point too, halfway to it.
            let after = |i: usize| match (point(i), point(i + 1)) {
                ((on_curve, true), _) | (_, (on_curve, true)) => on_curve,
                ((a, _), (b, _)) => Point::from_xy(a.x.midpoint(b.x), a.y.midpoint(b.y)),
            };
            path.move_to(after(0).x, after(0).y);
            for i in 1..=contour.len() {
                match point(i) {
                    (corner, true) => path.line_to(corner.x, corner.y),
                    (control, false) => path.quad_to(control.x, control.y, after(i).x, after(i).y),
                }
            }
            path.close();
        }
        pen += letter.advance;
    }
    path.finish()
}

/// The image is opaque, so its premultiplied colours are plain ones.
fn encode(pixmap: &Pixmap) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixmap.width(), pixmap.height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixmap.data())?;
    writer.finish()?;
    Ok(file)
}
