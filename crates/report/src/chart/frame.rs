//! What surrounds the marks: the heading, the grid, the axes and the legend. Lengths are in pixels.

use super::plot::Chart;
use super::style::{FONT_SIZE, SMALL_FONT_SIZE, Swatch, text_width};
use crate::drawing::{Anchor, Colour, Drawing, INK, Item, Path, Pen, Rectangle, Text};
use crate::text;

/// From one baseline to the next, in the heading and in the legend.
const LINE_HEIGHT: f64 = 20.0;
/// Small text looks centred on a height when its baseline is this far below: half a capital.
pub(super) const HALF_CAPITAL: f64 = 4.5;
/// Marks may overhang the axes by this much, so that a marker on an axis stays whole.
const OVERHANG: f64 = 7.0;
const TICK_LENGTH: f64 = 5.0;
pub(super) const GRID: Pen = Pen::sharp(Colour::hex(0xe4e4e4), 1.0);

// How far below the x axis each row stands.
const TICK_LABEL_DROP: f64 = 20.0;
const AXIS_LABEL_DROP: f64 = 41.0;
const LEGEND_DROP: f64 = 62.0;

/// The baseline of the y axis's label, from the left edge of the figure.
const Y_LABEL_BASELINE: f64 = 17.0;
// The characters that fit along the plot's height, and across a narrow chart.
const Y_LABEL_COLUMNS: usize = 40;
const X_LABEL_COLUMNS: usize = 56;

/// From the left edge of a figure to its legend.
const MARGIN: f64 = 10.0;

/// A figure with a line of words at its foot.
pub(crate) fn with_footnote(mut drawing: Drawing, words: &str) -> Drawing {
    let at = (MARGIN, drawing.height + LINE_HEIGHT / 2.0);
    (drawing.items).push(Item::text(words, at, Anchor::Start, SMALL_FONT_SIZE));
    drawing.height += LINE_HEIGHT;
    drawing
}

impl Chart {
    /// The finished figure.
    pub(crate) fn drawing(self) -> Drawing {
        let (legend, height) = self.legend();
        let heading = self.heading.iter().zip(1..).map(|(line, row)| {
            let at = (self.left, LINE_HEIGHT * f64::from(row));
            Item::text(line, at, Anchor::Start, FONT_SIZE)
        });
        let mut items: Vec<Item> = heading.chain(self.y_axis()).chain(self.x_axis()).collect();
        // One pixel more at the top and the right leaves room for a curve along those edges.
        let plot = Rectangle {
            left: self.left - OVERHANG,
            top: self.top - 1.0,
            width: self.right - self.left + OVERHANG + 1.0,
            height: self.height + OVERHANG + 1.0,
        };
        items.extend(self.above);
        items.push(Item::Clipped(plot, self.marks));
        items.extend(legend);
        Drawing {
            width: self.width,
            height,
            items,
        }
    }

    fn y_axis(&self) -> Vec<Item> {
        let place = |value: f64| self.pixel((self.x.low, value)).1;
        let ticks = self
            .y
            .ticks
            .iter()
            .map(|(value, label)| (place(*value), label));
        let grid = ticks
            .clone()
            .map(|(y, _)| Path::polyline([(self.left, y), (self.right, y)]));
        let mut items = vec![Item::stroked(grid.collect(), GRID)];
        items.extend(ticks.map(|(y, label)| {
            let at = (self.left - OVERHANG, y + HALF_CAPITAL);
            Item::text(label, at, Anchor::End, SMALL_FONT_SIZE)
        }));
        let label = text::shortened(&self.y.label, Y_LABEL_COLUMNS);
        let at = (Y_LABEL_BASELINE, self.top + self.height / 2.0);
        items.push(Item::Text(
            Text::new(&label, at, Anchor::Middle, FONT_SIZE).upwards(),
        ));
        items
    }

    fn x_axis(&self) -> Vec<Item> {
        let (left, right, top, bottom) = (self.left, self.right, self.top, self.bottom());
        let place = |value: f64| self.pixel((value, self.y.low)).0;
        let ticks = self.x.ticks.iter().step_by(self.tick_stride());
        let ticks = ticks.map(|(value, label)| (place(*value), label));
        let axes = Path::polyline([(left, top), (left, bottom), (right, bottom)]);
        let stubs = ticks
            .clone()
            .map(|(x, _)| Path::polyline([(x, bottom), (x, bottom + TICK_LENGTH)]));
        let lines = [axes].into_iter().chain(stubs).collect();
        let mut items = vec![Item::stroked(lines, Pen::solid(INK).thin())];
        items.extend(ticks.map(|(x, label)| {
            let half = text_width(label) / 2.0;
            let on_the_page = x.max(half).min(self.width - half);
            let at = (on_the_page, bottom + TICK_LABEL_DROP);
            Item::text(label, at, Anchor::Middle, SMALL_FONT_SIZE)
        }));
        let label = text::shortened(&self.x.label, X_LABEL_COLUMNS);
        let at = (left.midpoint(right), bottom + AXIS_LABEL_DROP);
        items.push(Item::text(&label, at, Anchor::Middle, FONT_SIZE));
        items
    }

    /// Every how many ticks of the x axis one is drawn. Crowded labels are skipped rather than
    /// tilted, to stay easy to read.
    pub(super) fn tick_stride(&self) -> usize {
        const LEAST_GAP: f64 = 8.0;

        let pairs = self.x.ticks.windows(2);
        let spacings = pairs.map(|pair| self.x.share(pair[1].0) - self.x.share(pair[0].0));
        let spacing = spacings.fold(1.0, f64::min) * (self.right - self.left);
        match ((self.x.widest_tick() + LEAST_GAP) / spacing).ceil() as usize {
            0 | 1 => 1,
            // An even stride keeps the labels of half hours on the hour.
            stride => stride.next_multiple_of(2),
        }
    }

    /// The legend, in as many rows as it needs, and the height of the figure with it.
    fn legend(&self) -> (Vec<Item>, f64) {
        const INDENT: f64 = Swatch::WIDTH + 6.0;
        /// Between entries, and below the middle of the last row.
        const GAP: f64 = 14.0;
        /// Words are narrower than the digits by which `text_width` goes.
        const WORD_WIDTH: f64 = 0.92;

        let (mut items, mut x, mut y) = (Vec::new(), MARGIN, self.bottom() + LEGEND_DROP);
        for (swatch, words) in &self.legend {
            let width = INDENT + WORD_WIDTH * text_width(words);
            if x > MARGIN && x + width > self.width - MARGIN {
                (x, y) = (MARGIN, y + LINE_HEIGHT);
            }
            items.push(swatch.draw(x, y));
            let at = (x + INDENT, y + HALF_CAPITAL);
            items.push(Item::text(words, at, Anchor::Start, SMALL_FONT_SIZE));
            x += width + GAP;
        }
        let height = match items.is_empty() {
            true => y - LINE_HEIGHT / 2.0,
            false => y + GAP,
        };
        (items, height)
    }
}
