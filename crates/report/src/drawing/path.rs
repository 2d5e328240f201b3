//! Lines, curves and outlines.

/// An x and a y.
pub(crate) type Point = (f64, f64);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rectangle {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Segment {
    MoveTo(Point),
    LineTo(Point),
    /// A cubic Bézier curve: two control points, and its end.
    CurveTo([Point; 3]),
    Close,
    /// A whole circle, joined to nothing.
    Circle {
        centre: Point,
        radius: f64,
    },
}

/// Any number of unconnected lines and outlines. Points are rounded to [`tenths`] as they are
/// added, so that every format draws the same ones.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Path(Vec<Segment>);

impl Path {
    pub(crate) fn polyline(points: impl IntoIterator<Item = Point>) -> Self {
        let mut path = Self::default();
        points.into_iter().for_each(|point| path.line_to(point));
        path
    }

    pub(crate) fn polygon(corners: impl IntoIterator<Item = Point>) -> Self {
        let mut path = Self::polyline(corners);
        path.0.push(Segment::Close);
        path
    }

    pub(crate) fn rectangle(area: Rectangle) -> Self {
        let (left, top) = (area.left, area.top);
        let (right, bottom) = (left + area.width, top + area.height);
        Self::polygon([(left, top), (right, top), (right, bottom), (left, bottom)])
    }

    pub(crate) fn circle(centre: Point, radius: f64) -> Self {
        let centre = rounded(centre);
        Self(vec![Segment::Circle { centre, radius }])
    }

    /// Goes straight on to `point`. An empty path starts there.
    pub(crate) fn line_to(&mut self, point: Point) {
        self.0.push(match self.is_empty() {
            true => Segment::MoveTo(rounded(point)),
            false => Segment::LineTo(rounded(point)),
        });
    }

    /// Goes on by way of two control points to the third point.
    pub(crate) fn curve_to(&mut self, points: [Point; 3]) {
        self.0.push(Segment::CurveTo(points.map(rounded)));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn segments(&self) -> &[Segment] {
        &self.0
    }
}

/// Several paths as one.
impl FromIterator<Self> for Path {
    fn from_iter<I: IntoIterator<Item = Self>>(paths: I) -> Self {
        Self(paths.into_iter().flat_map(|path| path.0).collect())
    }
}

/// A length to the nearest tenth of a pixel. No eye sees more, and the files stay small.
pub(crate) fn tenths(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}

fn rounded((x, y): Point) -> Point {
    (tenths(x), tenths(y))
}
