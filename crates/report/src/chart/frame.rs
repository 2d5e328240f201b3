//! What surrounds the marks: the grid, the axes, the legend and the SVG element itself.

use maud::{Markup, PreEscaped, html};
use twox_hash::XxHash3_64;

use super::style::{INK, Pen, Swatch};
use super::{Axis, Chart, FONT_SIZE, SMALL_FONT_SIZE, text_width};
use crate::text;

const LEGEND_LINE: f64 = 20.0;
/// Marks may overhang the plot by this much, so that a marker on an axis stays whole.
const OVERHANG: f64 = 7.0;

impl Chart {
    /// The finished figure. `description` is what a screen reader says.
    pub(crate) fn svg(&self, description: &str) -> String {
        let (legend, height) = self.legend(self.bottom() + 62.0);
        let marks: String = self
            .marks
            .iter()
            .map(|mark| mark.0.clone() + "\n")
            .collect();
        // Figures share a page, where ids must differ.
        let clip = format!(
            "c{:x}",
            XxHash3_64::oneshot((marks.clone() + description).as_bytes())
        );
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(self.width) height=(height)
                viewBox={ "0 0 " (self.width) " " (height) } role="img"
                font-family="Helvetica, Arial, sans-serif" font-size=(SMALL_FONT_SIZE) fill=(INK) {
                title { (text::plain(description)) }
                rect width=(self.width) height=(height) fill="#fff" {}
                clipPath id=(clip) {
                    rect x=(self.left - OVERHANG) y=(self.top - 1.0)
                        width=(self.right - self.left + OVERHANG + 1.0)
                        height=(self.height + OVERHANG + 1.0) {}
                }
                @for (i, line) in self.heading.iter().enumerate() {
                    text x=(self.left) y=(20 + 20 * i) font-size=(FONT_SIZE) { (line) }
                }
                "\n" (self.y_axis()) "\n" (self.x_axis()) "\n"
                g clip-path={ "url(#" (clip) ")" } { (PreEscaped(marks)) }
                (legend)
            }
        };
        svg.into_string() + "\n"
    }

    fn y_axis(&self) -> Markup {
        let (left, right) = (self.left, self.right);
        let place = |(value, label)| (tenths(self.pixel((self.x.low, value)).1), label);
        let ticks: Vec<(f64, String)> = self.y.ticks.iter().cloned().map(place).collect();
        let grid: String = ticks
            .iter()
            .map(|(y, _)| format!("M{left} {y}H{right}"))
            .collect();
        let middle = self.top + self.height / 2.0;
        html! {
            path d=(grid) stroke="#e4e4e4" {}
            g text-anchor="end" {
                @for (y, label) in &ticks { text x=(left - 7.0) y=(tenths(y + 4.5)) { (label) } }
            }
            text transform={ "translate(17 " (middle) ") rotate(-90)" } text-anchor="middle"
                font-size=(FONT_SIZE) { (text::shortened(&self.y.label, 40)) }
        }
    }

    fn x_axis(&self) -> Markup {
        let (left, right, top, bottom) = (self.left, self.right, self.top, self.bottom());
        let place = |value: f64| tenths(self.pixel((value, self.y.low)).0);
        let gaps = self
            .x
            .ticks
            .windows(2)
            .map(|t| self.x.share(t[1].0) - self.x.share(t[0].0));
        let gap = gaps.fold(1.0, f64::min) * (right - left);
        // Labels are skipped rather than tilted, to stay easy to read.
        let stride = ((widest_tick(&self.x) + 8.0) / gap).ceil().max(1.0) as usize;
        // An even stride keeps the labels of half hours on the hour.
        let stride = if stride > 1 {
            stride.next_multiple_of(2)
        } else {
            1
        };
        let ticks = self.x.ticks.iter().step_by(stride);
        let stubs = ticks
            .clone()
            .map(|(x, _)| format!("M{} {bottom}v5", place(*x)));
        let lines = format!(
            "M{left} {top}V{bottom}H{right}{}",
            stubs.collect::<String>()
        );
        let kept_in = |x: f64, label: &str| {
            let half = text_width(label) / 2.0;
            tenths(place(x).max(half).min(self.width - half))
        };
        html! {
            (Pen::solid(INK).thin().stroke(&lines))
            g text-anchor="middle" {
                @for (x, label) in ticks { text x=(kept_in(*x, label)) y=(bottom + 20.0) { (label) } }
                text x=((left + right) / 2.0) y=(bottom + 41.0) font-size=(FONT_SIZE) {
                    (text::shortened(&self.x.label, 56))
                }
            }
        }
    }

    /// The legend, flowing from `y` down, and the height of the figure with it.
    fn legend(&self, mut y: f64) -> (Markup, f64) {
        let (margin, mut x) = (10.0, 10.0);
        let mut entries = Vec::new();
        for (swatch, words) in &self.legend {
            let width = Swatch::WIDTH + 6.0 + 0.92 * text_width(words);
            if x > margin && x + width > self.width - margin {
                (x, y) = (margin, y + LEGEND_LINE);
            }
            entries.push(html! {
                (swatch.draw(x, y))
                text x=(tenths(x + Swatch::WIDTH + 6.0)) y=(y + 4.5) { (words) } "\n"
            });
            x += width + 14.0;
        }
        let height = if entries.is_empty() {
            y - 10.0
        } else {
            y + 14.0
        };
        (html! { @for entry in entries { (entry) } }, height)
    }
}

pub(super) fn widest_tick(axis: &Axis) -> f64 {
    let widths = axis.ticks.iter().map(|(_, label)| text_width(label));
    widths.fold(0.0, f64::max)
}

fn tenths(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}
