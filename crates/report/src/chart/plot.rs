//! The plot of a chart: where it lies on the page, and the marks in it.

use super::axis::Axis;
use super::style::{Marker, SMALL_FONT_SIZE, Swatch, text_width};
use crate::drawing::{Anchor, Item, Path, Pen, Point, Shade};
use crate::text;

// Lengths are in pixels.
/// Text is about 7 pt when a chart of this width fills one column of a journal.
const COLUMN_WIDTH: f64 = 480.0;
/// The width of a figure that spans a page.
pub(crate) const PAGE_WIDTH: f64 = 760.0;
/// About three fifths of the width of a narrow plot.
const PLOT_HEIGHT: f64 = 250.0;
/// Room for a bar and a line of text above it.
const ROW_HEIGHT: f64 = 46.0;
/// Smaller numbers could not be read in print, and are left out.
const LEAST_FONT_SIZE: f64 = 9.0;
/// From a point to the words beside it, both across and up.
const LABEL_OFFSET: f64 = 6.0;

/// Its methods take points in data coordinates. One that draws a mark gives a swatch for the
/// legend, unless there was nothing to draw.
pub(crate) struct Chart {
    pub x: Axis,
    pub y: Axis,
    /// The width of the whole figure.
    pub(super) width: f64,
    // The edges of the plot, and its height.
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) height: f64,
    /// A line to each string.
    pub(super) heading: Vec<String>,
    /// What stands between the heading and the plot.
    pub(super) above: Vec<Item>,
    pub(super) marks: Vec<Item>,
    pub(super) legend: Vec<(Swatch, String)>,
}

impl Chart {
    /// The least room between the plot and a side of the figure.
    const SIDE_MARGIN: f64 = 14.0;

    /// A chart for one column of a journal.
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        Self::sized(x, y, COLUMN_WIDTH, Vec::new())
    }

    /// A page-wide chart with a heading, to be passed around without its caption.
    pub(crate) fn headed(x: Axis, y: Axis, heading: &str) -> Self {
        /// The characters that fit across the page.
        const COLUMNS: usize = 90;
        /// Three lines, less what wrapping wastes.
        const MOST_COLUMNS: usize = 240;

        let lines = text::wrapped(&text::shortened(heading, MOST_COLUMNS), COLUMNS);
        Self::sized(x, y, PAGE_WIDTH, lines)
    }

    /// A chart of `count` rows, each one unit high, with no scale beside them.
    pub(crate) fn rows(x: Axis, count: usize) -> Self {
        let mut y = Axis::named("", &[]);
        (y.low, y.high) = (0.0, count as f64);
        Self {
            left: Self::SIDE_MARGIN,
            height: ROW_HEIGHT * count as f64,
            ..Self::new(x, y)
        }
    }

    fn sized(x: Axis, y: Axis, width: f64, heading: Vec<String>) -> Self {
        /// Room at the left for the y axis's label, beside that for its ticks.
        const Y_LABEL_ROOM: f64 = 36.0;
        const TOP_MARGIN: f64 = 12.0;
        const HEADING_LINE_ROOM: f64 = 22.0;
        /// A tick beyond this share of the x axis may have a label that juts out past the plot.
        const NEAR_THE_END: f64 = 0.9;
        /// Between that label and the edge of the figure.
        const LABEL_MARGIN: f64 = 4.0;

        let last_label = x.ticks.last().filter(|(at, _)| x.share(*at) > NEAR_THE_END);
        let overhang = last_label.map_or(0.0, |(_, label)| text_width(label) / 2.0);
        Self {
            left: (Y_LABEL_ROOM + y.widest_tick()).round(),
            right: (width - (overhang + LABEL_MARGIN).max(Self::SIDE_MARGIN)).round(),
            top: TOP_MARGIN + HEADING_LINE_ROOM * heading.len() as f64,
            height: PLOT_HEIGHT,
            x,
            y,
            width,
            heading,
            above: Vec::new(),
            marks: Vec::new(),
            legend: Vec::new(),
        }
    }

    pub(super) fn bottom(&self) -> f64 {
        self.top + self.height
    }

    /// The pixels between two whole numbers on the x axis.
    pub(crate) fn slot_width(&self) -> f64 {
        (self.right - self.left) / (self.x.high - self.x.low)
    }

    /// Infinity lands on the edge. Finite values past it keep their direction, and are clipped.
    pub(super) fn pixel(&self, (x, y): Point) -> Point {
        /// In lengths of an axis. A line to so far a point leaves the plot as good as upright, and
        /// its coordinates stay small enough for any viewer.
        const FURTHEST: f64 = 100.0;

        let along = |axis: &Axis, value: f64| match value.is_finite() {
            true => axis.share(value).clamp(-FURTHEST, FURTHEST),
            false => f64::from(value > 0.0),
        };
        (
            self.left + along(&self.x, x) * (self.right - self.left),
            self.bottom() - along(&self.y, y) * self.height,
        )
    }

    fn path<P: IntoIterator<Item = Point>>(
        &self,
        runs: impl IntoIterator<Item = P>,
    ) -> Option<Path> {
        let polyline = |run: P| Path::polyline(run.into_iter().map(|point| self.pixel(point)));
        Some(runs.into_iter().map(polyline).collect()).filter(|path: &Path| !path.is_empty())
    }

    /// Several unconnected lines.
    pub(crate) fn lines<P: IntoIterator<Item = Point>>(
        &mut self,
        runs: impl IntoIterator<Item = P>,
        pen: Pen,
    ) -> Option<Swatch> {
        self.marks.push(Item::stroked(self.path(runs)?, pen));
        Some(Swatch::Curve(pen))
    }

    /// A curve, broken wherever it is infinite.
    pub(crate) fn curve(&mut self, points: &[Point], pen: Pen) -> Option<Swatch> {
        let runs = points.split(|(x, y)| !(x.is_finite() && y.is_finite()));
        self.lines(runs.map(|run| run.iter().copied()), pen)
    }

    /// A line right across the plot.
    pub(crate) fn level(&mut self, y: f64, pen: Pen) -> Option<Swatch> {
        self.curve(&[(self.x.low, y), (self.x.high, y)], pen)
    }

    pub(crate) fn areas<P: IntoIterator<Item = Point>>(
        &mut self,
        outlines: impl IntoIterator<Item = P>,
        shade: Shade,
    ) -> Option<Swatch> {
        self.marks.push(Item::filled(self.path(outlines)?, shade));
        Some(Swatch::Area(shade))
    }

    /// The area between a low and a high curve, given as `(x, low, high)`.
    pub(crate) fn band(&mut self, ranges: &[(f64, f64, f64)], shade: Shade) -> Option<Swatch> {
        if ranges.iter().all(|(_, low, high)| low == high) {
            return None;
        }
        // An edge that merely sloped up to the top of the plot would look finite.
        let finite = |end: f64| end.clamp(f64::MIN, f64::MAX);
        let lows = ranges.iter().map(|&(x, low, _)| (x, finite(low)));
        let highs = ranges.iter().rev().map(|&(x, _, high)| (x, finite(high)));
        self.areas([lows.chain(highs)], shade)
    }

    /// Markers at those of `points` that are on the scale.
    pub(crate) fn markers(
        &mut self,
        points: impl IntoIterator<Item = Point>,
        marker: Marker,
    ) -> Option<Swatch> {
        let points = points.into_iter();
        let points = points.filter(|&(x, y)| self.x.holds(x) && self.y.holds(y));
        let places: Vec<_> = points.map(|point| self.pixel(point)).collect();
        if places.is_empty() {
            return None;
        }
        self.marks.push(marker.stamp(places));
        Some(Swatch::Marker(marker))
    }

    /// Words that end just above and to the left of a point.
    pub(crate) fn label_left(&mut self, at: Point, words: &str) {
        let (x, y) = self.pixel(at);
        let at = (x - LABEL_OFFSET, y - LABEL_OFFSET);
        self.marks
            .push(Item::text(words, at, Anchor::End, SMALL_FONT_SIZE));
    }

    /// Words that start just above and to the right of a point.
    pub(crate) fn label_right(&mut self, at: Point, words: &str) {
        let (x, y) = self.pixel(at);
        let at = (x + LABEL_OFFSET, y - LABEL_OFFSET);
        self.marks
            .push(Item::text(words, at, Anchor::Start, SMALL_FONT_SIZE));
    }

    /// Numbers just above points one apart, as large as there is room for, if there is any.
    pub(crate) fn counts(&mut self, counts: &[(Point, u32)]) {
        /// The share of its slot that a number may fill, so that neighbours read apart.
        const FILL: f64 = 0.78;
        /// From a point up to its number's baseline.
        const RISE: f64 = 5.0;

        let widths = counts.iter().map(|(_, n)| text_width(&n.to_string()));
        let room = FILL * self.slot_width() / widths.fold(1.0, f64::max);
        let size = (SMALL_FONT_SIZE * room.min(1.0)).floor();
        for (at, count) in counts.iter().filter(|_| size >= LEAST_FONT_SIZE) {
            let (x, y) = self.pixel(*at);
            self.marks.push(Item::text(
                &count.to_string(),
                (x, y - RISE),
                Anchor::Middle,
                size,
            ));
        }
    }

    /// Names a mark in the legend, if it drew anything and has no entry yet.
    pub(crate) fn name_in_legend(&mut self, swatch: Option<Swatch>, words: &str) {
        /// The characters that fit beside a swatch across a narrow chart.
        const MOST_COLUMNS: usize = 56;

        let Some(swatch) = swatch else { return };
        let entry = (swatch, text::shortened(words, MOST_COLUMNS));
        if !self.legend.contains(&entry) {
            self.legend.push(entry);
        }
    }
}

/// The corners of the rectangle between two values of x and two of y, for [`Chart::areas`].
pub(crate) fn block([left, right]: [f64; 2], [low, high]: [f64; 2]) -> [Point; 4] {
    [(left, low), (left, high), (right, high), (right, low)]
}
