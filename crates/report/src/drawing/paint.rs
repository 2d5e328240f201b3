//! How a path is filled and stroked.

/// Red, green and blue, in sRGB.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Colour(pub [u8; 3]);

impl Colour {
    /// From `0xrrggbb`.
    pub(crate) const fn hex(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Self([red, green, blue])
    }
}

pub(crate) const INK: Colour = Colour::hex(0x1a1a1a);
pub(crate) const WHITE: Colour = Colour::hex(0xffffff);

/// A fill: a colour, and its opacity from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shade(pub Colour, pub f32);

impl Shade {
    pub(crate) const fn opaque(colour: Colour) -> Self {
        Self(colour, 1.0)
    }
}

/// The shape of a stroke's corners.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Join {
    Round,
    Miter,
}

/// A miter longer than this many widths of its stroke is cut off. This is SVG's default.
pub(crate) const MITER_LIMIT: f32 = 4.0;

/// A stroke.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// The lengths of dashes and gaps by turns. Empty for a solid line.
    pub dashes: &'static [f32],
    pub join: Join,
}

impl Pen {
    /// For a curve of data.
    pub(crate) const fn solid(colour: Colour) -> Self {
        Self::dashed(colour, &[])
    }

    pub(crate) const fn dashed(colour: Colour, dashes: &'static [f32]) -> Self {
        Self {
            colour,
            width: 2.0,
            dashes,
            join: Join::Round,
        }
    }

    /// For a line that should stand back from the curves of data.
    pub(crate) const fn thin(self) -> Self {
        Self { width: 1.2, ..self }
    }

    /// For an outline whose corners should stay sharp.
    pub(crate) const fn sharp(colour: Colour, width: f64) -> Self {
        Self {
            width,
            join: Join::Miter,
            ..Self::solid(colour)
        }
    }
}
