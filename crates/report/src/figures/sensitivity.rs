//! A bar for each input: how much narrower a measure would be if that input were known.

use super::figure::Figure;
use crate::cases::Answers;
use crate::chart::style::BLUE;
use crate::chart::{self, Axis, Chart};
use crate::drawing::{INK, Pen, Shade};
use crate::sensitivity::{self, Shares};
use crate::text;

/// A figure with more bars would be taller than a page.
const MOST_BARS: usize = 12;
/// Each row is one unit high. Its bar lies between these heights, under its name.
const BAR: [f64; 2] = [0.12, 0.5];

pub(super) fn figures(case: Answers) -> impl Iterator<Item = Figure> {
    let measures = sensitivity::measures(&[case]).into_iter();
    measures.filter_map(move |measure| Some(figure(measure, &Shares::new(case, measure)?)))
}

/// An axis of shares, in per cent.
pub(super) fn axis(measure: &str) -> Axis {
    /// What the other words of the label leave of an upright axis.
    const MOST_COLUMNS: usize = 14;

    let measure = text::shortened(measure, MOST_COLUMNS);
    Axis::linear(
        &format!("Share of the range of {measure} (%)"),
        [0.0, 100.0],
    )
}

fn figure(measure: &str, shares: &Shares) -> Figure {
    let (shown, leaders) = (&shares.0[..shares.0.len().min(MOST_BARS)], shares.leaders());
    let mut chart = Chart::rows(axis(measure), shown.len());
    let [low, high] = BAR;
    for (row, share) in shown.iter().rev().enumerate() {
        let (foot, length) = (row as f64, 100.0 * share.value);

        let opacity = if leaders.contains(share) { 0.75 } else { 0.3 };
        chart.areas(
            [chart::block([0.0, length], [foot + low, foot + high])],
            Shade(BLUE, opacity),
        );
        if let Some(half_width) = share.half_width.filter(|&h| h > 0.0) {
            let ends = [-1.0, 1.0].map(|side| length + side * 100.0 * half_width);
            let middle = foot + low.midpoint(high);
            let caps = ends.map(|x| [(x, middle - 0.1), (x, middle + 0.1)]);
            let whisker = caps.into_iter().chain([ends.map(|x| (x, middle))]);
            let whisker = chart.lines(whisker, Pen::solid(INK).thin());
            chart.name_in_legend(whisker, "95% interval");
        }
        let (input, percent) = (sensitivity::input(share), sensitivity::percent(share));
        chart.label_right((0.0, foot + high), &format!("{input}: {percent}"));
    }
    let mut caption = format!("How much of the range of {measure} goes when one input is known.");
    if shown.len() < shares.0.len() {
        caption += &format!(" Shows the {MOST_BARS} largest shares; summary.csv has them all.");
    }
    Figure::new(&format!("sensitivity-{measure}"), &caption, chart.drawing())
}
