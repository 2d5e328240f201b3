//! A drawing as a one-page PDF, a point to a pixel. It holds no date and no random name.

mod canvas;
mod embedding;
mod objects;

use pdf_writer::{Filter, Finish, Name, Pdf, Rect, TextStr};

use crate::drawing::Drawing;
use canvas::{Canvas, FONT_NAME, opacity_name};
use objects::{CATALOG, COMPOSITE_FONT, CONTENT, INFO, PAGE, PAGES, deflated};

pub(crate) fn document(drawing: &Drawing, title: &str) -> Result<Vec<u8>, String> {
    let canvas = Canvas::of(drawing);

    let mut pdf = Pdf::new();
    // pdfLaTeX warns of any later version.
    pdf.set_version(1, 5);
    pdf.catalog(CATALOG).pages(PAGES);
    pdf.pages(PAGES).kids([PAGE]).count(1);
    pdf.document_info(INFO).title(TextStr(title));
    let mut page = pdf.page(PAGE);
    page.parent(PAGES).contents(CONTENT);
    page.media_box(Rect::new(
        0.0,
        0.0,
        drawing.width as f32,
        drawing.height as f32,
    ));
    let mut resources = page.resources();
    resources.fonts().pair(FONT_NAME, COMPOSITE_FONT);
    let mut states = resources.ext_g_states();
    for (index, &opacity) in canvas.opacities.iter().enumerate() {
        let name = opacity_name(index);
        let mut state = states.insert(Name(name.as_bytes())).dict();
        state.pair(Name(b"ca"), opacity);
    }
    states.finish();
    resources.finish();
    page.finish();
    let content = deflated(&canvas.content.finish());
    pdf.stream(CONTENT, &content).filter(Filter::FlateDecode);
    embedding::embed(&mut pdf, &canvas.letters).map_err(|error| error.to_string())?;
    Ok(pdf.finish())
}
