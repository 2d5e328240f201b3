//! The numbers of a figure's objects, and the compression of its streams.

use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use pdf_writer::Ref;

pub(super) const CATALOG: Ref = Ref::new(1);
pub(super) const PAGES: Ref = Ref::new(2);
pub(super) const PAGE: Ref = Ref::new(3);
pub(super) const CONTENT: Ref = Ref::new(4);
pub(super) const INFO: Ref = Ref::new(5);
pub(super) const COMPOSITE_FONT: Ref = Ref::new(6);
pub(super) const CID_FONT: Ref = Ref::new(7);
pub(super) const DESCRIPTOR: Ref = Ref::new(8);
pub(super) const FONT_FILE: Ref = Ref::new(9);
pub(super) const TO_UNICODE: Ref = Ref::new(10);
pub(super) const TO_GLYPH: Ref = Ref::new(11);

pub(super) fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    let written = encoder.write_all(bytes).and_then(|()| encoder.finish());
    written.expect("memory takes any write")
}
