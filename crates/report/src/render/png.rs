//! A drawing as a PNG image.

use tiny_skia::{FillRule, LineJoin, Mask, Paint, Pixmap, Stroke, StrokeDash, Transform};

use super::outline;
use super::shaping::ShapedText;
use crate::drawing::{Colour, Drawing, INK, Item, Join, MITER_LIMIT, Path, Pen, Shade};

/// Dots of the image to a pixel of the drawing: over 400 an inch across a journal's column.
const SCALE: f32 = 3.0;
/// The resolution that the file states, which is the least that journals commonly ask for. A word
/// processor then places a figure at about its size on screen.
const DOTS_PER_INCH: f64 = 300.0;
const METRES_PER_INCH: f64 = 0.0254;

pub(crate) fn image(drawing: &Drawing) -> Result<Vec<u8>, String> {
    let dots = |pixels: f64| (pixels as f32 * SCALE).ceil() as u32;
    let pixmap = Pixmap::new(dots(drawing.width), dots(drawing.height));
    let mut pixmap = pixmap.ok_or("it is too large")?;
    pixmap.fill(tiny_skia::Color::WHITE);
    draw(&mut pixmap, &drawing.items, None);
    encode(&pixmap).map_err(|error| error.to_string())
}

fn draw(pixmap: &mut Pixmap, items: &[Item], clip: Option<&Mask>) {
    let (scale, rule) = (Transform::from_scale(SCALE, SCALE), FillRule::Winding);
    for item in items {
        match item {
            Item::Shape { path, fill, stroke } => {
                let Some(path) = outline::of_path(path) else {
                    continue;
                };
                if let Some(shade) = *fill {
                    pixmap.fill_path(&path, &paint(shade), rule, scale, clip);
                }
                if let Some(pen) = *stroke {
                    let ink = paint(Shade::opaque(pen.colour));
                    pixmap.stroke_path(&path, &ink, &stroke_of(pen), scale, clip);
                }
            }
            Item::Text(text) => {
                let shaped = ShapedText::new(text.words());
                if let Some(path) = outline::of_glyphs(shaped.glyphs(), shaped.placement(text)) {
                    pixmap.fill_path(&path, &paint(Shade::opaque(INK)), rule, scale, clip);
                }
            }
            Item::Clipped(area, items) => {
                let mask = Mask::new(pixmap.width(), pixmap.height());
                let mut mask = mask.expect("the image has that size");
                if let Some(path) = outline::of_path(&Path::rectangle(*area)) {
                    mask.fill_path(&path, rule, false, scale);
                }
                draw(pixmap, items, Some(&mask));
            }
        }
    }
}

fn paint(Shade(Colour([red, green, blue]), opacity): Shade) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (255.0 * opacity).round() as u8);
    paint
}

fn stroke_of(pen: Pen) -> Stroke {
    Stroke {
        width: pen.width as f32,
        dash: StrokeDash::new(pen.dashes.to_vec(), 0.0),
        line_join: match pen.join {
            Join::Round => LineJoin::Round,
            Join::Miter => LineJoin::Miter,
        },
        miter_limit: MITER_LIMIT,
        ..Stroke::default()
    }
}

/// The image is opaque, so its premultiplied colours are plain ones.
fn encode(pixmap: &Pixmap) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixmap.width(), pixmap.height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    let dots_per_metre = (DOTS_PER_INCH / METRES_PER_INCH).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: dots_per_metre,
        yppu: dots_per_metre,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixmap.data())?;
    writer.finish()?;
    Ok(file)
}
