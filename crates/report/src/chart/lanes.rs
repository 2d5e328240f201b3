//! Bars in time above a plot, each in a lane of its own, on the plot's x axis. Lengths are in pixels.

use super::frame::{GRID, HALF_CAPITAL};
use super::plot::Chart;
use super::style::{SMALL_FONT_SIZE, text_width};
use crate::drawing::{Anchor, Item, Path, Rectangle, Shade};

/// Room for a bar with a line of small text in it.
const LANE_HEIGHT: f64 = 19.0;
/// The share of its lane that a bar fills.
const BAR_HEIGHT: f64 = 0.85;
/// Between the last lane and the plot.
const GAP: f64 = 14.0;
/// Between a label and the end of its bar.
const PADDING: f64 = 5.0;
/// With the lanes above it, the plot is lower than usual.
const PLOT_HEIGHT: f64 = 190.0;

/// One bar, which may be in pieces.
pub(crate) struct Lane {
    /// The two ends of each piece, on the x axis.
    pub spans: Vec<[f64; 2]>,
    pub shade: Shade,
    pub label: String,
}

impl Lane {
    /// One for each half hour of a day. More lanes share the same height, and have no room for their labels.
    pub(crate) const MOST_LABELLED: usize = 48;
}

impl Chart {
    /// Moves the plot down to make room, so it comes before any mark.
    pub(crate) fn lanes(&mut self, lanes: &[Lane]) {
        if lanes.is_empty() {
            return;
        }
        let whole = LANE_HEIGHT * lanes.len().min(Lane::MOST_LABELLED) as f64;
        let (top, height) = (self.top, whole / lanes.len() as f64);
        let place = |x: f64| self.pixel((x, self.y.low)).0;
        let ticks = self.x.ticks.iter().step_by(self.tick_stride());
        let grid = ticks.map(|&(x, _)| Path::polyline([(place(x), top), (place(x), top + whole)]));
        let mut items = vec![Item::stroked(grid.collect(), GRID)];
        for (row, lane) in lanes.iter().enumerate() {
            let top = top + height * row as f64;
            let spans = Vec::from_iter(lane.spans.iter().map(|span| span.map(place)));
            let piece = |&[left, right]: &[f64; 2]| {
                Path::rectangle(Rectangle {
                    left,
                    top,
                    width: right - left,
                    height: BAR_HEIGHT * height,
                })
            };
            items.push(Item::filled(spans.iter().map(piece).collect(), lane.shade));
            if lanes.len() <= Lane::MOST_LABELLED {
                let (x, anchor) = self.label_place(&spans, text_width(&lane.label));
                let baseline = top + BAR_HEIGHT * height / 2.0 + HALF_CAPITAL;
                items.push(Item::text(
                    &lane.label,
                    (x, baseline),
                    anchor,
                    SMALL_FONT_SIZE,
                ));
            }
        }
        self.above = items;
        (self.top, self.height) = (top + whole + GAP, PLOT_HEIGHT);
    }

    /// In the first piece that holds the label, or else beside the bar, or else across it.
    fn label_place(&self, spans: &[[f64; 2]], width: f64) -> (f64, Anchor) {
        let room = width + 2.0 * PADDING;
        let first = spans.iter().map(|span| span[0]).fold(self.right, f64::min);
        let last = spans.iter().map(|span| span[1]).fold(self.left, f64::max);
        match spans.iter().find(|[left, right]| right - left >= room) {
            Some([left, _]) => (left + PADDING, Anchor::Start),
            None if self.right - last >= room => (last + PADDING, Anchor::Start),
            None if first - self.left >= room => (first - PADDING, Anchor::End),
            None => (first + PADDING, Anchor::Start),
        }
    }
}
