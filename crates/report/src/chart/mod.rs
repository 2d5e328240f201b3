//! A small SVG chart: two axes, marks in data coordinates, and a legend below.
//!
//! It stands in for a plotting library because the figures are mostly about what those leave
//! out: infinite values, ranges that run off the scale, and the same bytes on every machine.

mod axis;
mod frame;
pub(crate) mod style;

use maud::{Markup, html};

use crate::text;
pub(crate) use axis::Axis;
use style::{Marker, Pen, Shade, Swatch};

/// A point in data coordinates.
pub(crate) type Point = (f64, f64);

const FONT_SIZE: f64 = 14.0;
const SMALL_FONT_SIZE: f64 = 12.5;
const LEAST_FONT_SIZE: f64 = 9.0;
const PLOT_HEIGHT: f64 = 250.0;
const ROW_HEIGHT: f64 = 46.0;

pub(crate) struct Chart {
    pub x: Axis,
    pub y: Axis,
    pub width: f64,
    /// The edges of the plot, in pixels.
    left: f64,
    right: f64,
    top: f64,
    height: f64,
    heading: Vec<String>,
    marks: Vec<Markup>,
    legend: Vec<(Swatch, String)>,
}

impl Chart {
    /// A chart whose lettering is about 7 pt when it fills one column of a journal.
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        Self::sized(x, y, 480.0, Vec::new())
    }

    /// A page-wide chart with a heading, to be passed around without its caption.
    pub(crate) fn headed(x: Axis, y: Axis, heading: &str) -> Self {
        let lines = text::wrapped(&text::shortened(heading, 240), 90);
        Self::sized(x, y, 760.0, lines)
    }

    /// A chart of `count` rows, each one unit high, with no scale beside them.
    pub(crate) fn rows(x: Axis, count: usize) -> Self {
        let mut y = Axis::named("", &[]);
        (y.low, y.high) = (0.0, count as f64);
        Self {
            left: 14.0,
            height: ROW_HEIGHT * count as f64,
            ..Self::new(x, y)
        }
    }

    fn sized(x: Axis, y: Axis, width: f64, heading: Vec<String>) -> Self {
        let last_label = x.ticks.last().filter(|(at, _)| x.share(*at) > 0.9);
        let overhang = last_label.map_or(0.0, |(_, label)| text_width(label) / 2.0);
        Self {
            left: (36.0 + frame::widest_tick(&y)).round(),
            right: (width - overhang.max(10.0) - 4.0).round(),
            top: 12.0 + 22.0 * heading.len() as f64,
            height: PLOT_HEIGHT,
            x,
            y,
            width,
            heading,
            marks: Vec::new(),
            legend: Vec::new(),
        }
    }

    fn bottom(&self) -> f64 {
        self.top + self.height
    }

    /// The pixels between two whole numbers on the x axis.
    pub(crate) fn slot_width(&self) -> f64 {
        (self.right - self.left) / (self.x.high - self.x.low)
    }

    /// Infinity lands on the edge. Finite values past it keep their direction, and are clipped.
    fn pixel(&self, (x, y): Point) -> (f64, f64) {
        let along = |axis: &Axis, value: f64| match value.is_finite() {
            true => axis.share(value).clamp(-100.0, 100.0),
            false => f64::from(value > 0.0),
        };
        (
            self.left + along(&self.x, x) * (self.right - self.left),
            self.bottom() - along(&self.y, y) * self.height,
        )
    }

    fn path<P: IntoIterator<Item = Point>>(&self, runs: impl IntoIterator<Item = P>) -> String {
        let mut path = String::new();
        for run in runs {
            for (i, point) in run.into_iter().enumerate() {
                let (x, y) = self.pixel(point);
                path += &format!("{}{x:.1} {y:.1}", if i == 0 { 'M' } else { 'L' });
            }
        }
        path
    }

    /// Several unconnected lines.
    pub(crate) fn lines<P: IntoIterator<Item = Point>>(
        &mut self,
        runs: impl IntoIterator<Item = P>,
        pen: Pen,
    ) -> Option<Swatch> {
        let path = self.path(runs);
        self.add(&path, pen.stroke(&path), Swatch::Line(pen))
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
        let path = self.path(outlines);
        self.add(&path, shade.fill(&path), Swatch::Area(shade))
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
        let on_scale = |axis: &Axis, value| (-1e-6..=1.0 + 1e-6).contains(&axis.share(value));
        let points = points.into_iter();
        let points = points.filter(|&(x, y)| on_scale(&self.x, x) && on_scale(&self.y, y));
        let places: Vec<_> = points.map(|point| self.pixel(point)).collect();
        if places.is_empty() {
            return None;
        }
        self.marks.push(marker.stamp(places.into_iter()));
        Some(Swatch::Marker(marker))
    }

    /// Words that end just above and to the left of a point.
    pub(crate) fn remark(&mut self, at: Point, words: &str) {
        let (x, y) = self.pixel(at);
        self.text((x - 6.0, y - 6.0), words, "end", SMALL_FONT_SIZE);
    }

    /// Words that start just above and to the right of a point.
    pub(crate) fn label(&mut self, at: Point, words: &str) {
        let (x, y) = self.pixel(at);
        self.text((x + 6.0, y - 6.0), words, "start", SMALL_FONT_SIZE);
    }

    /// Numbers just above points one apart, as large as there is room for, if there is any.
    pub(crate) fn counts(&mut self, counts: &[(Point, u32)]) {
        let widths = counts.iter().map(|(_, n)| text_width(&n.to_string()));
        let room = 0.78 * self.slot_width() / widths.fold(1.0, f64::max);
        let size = (SMALL_FONT_SIZE * room.min(1.0)).floor();
        for (at, count) in counts.iter().filter(|_| size >= LEAST_FONT_SIZE) {
            let (x, y) = self.pixel(*at);
            self.text((x, y - 5.0), &count.to_string(), "middle", size);
        }
    }

    fn text(&mut self, (x, y): (f64, f64), words: &str, anchor: &str, size: f64) {
        self.marks.push(html! {
            text x=(format!("{x:.1}")) y=(format!("{y:.1}")) text-anchor=(anchor) font-size=(size) {
                (text::plain(words))
            }
        });
    }

    /// Names a mark in the legend, if it drew anything and has no entry yet.
    pub(crate) fn key(&mut self, swatch: Option<Swatch>, words: &str) {
        let Some(swatch) = swatch else { return };
        let entry = (swatch, text::shortened(words, 56));
        if !self.legend.contains(&entry) {
            self.legend.push(entry);
        }
    }

    fn add(&mut self, path: &str, mark: Markup, swatch: Swatch) -> Option<Swatch> {
        if path.is_empty() {
            return None;
        }
        self.marks.push(mark);
        Some(swatch)
    }
}

/// About how wide `words` are set. The reader's own font draws an SVG, so it cannot be known.
fn text_width(words: &str) -> f64 {
    unicode_width::UnicodeWidthStr::width(words) as f64 * 0.56 * SMALL_FONT_SIZE
}
