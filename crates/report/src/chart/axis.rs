//! Axes: a range, its ticks, and where a value falls along it.

use fuzzyq_text::{round_significant, with_thousands};

use super::style::text_width;
use crate::{digits, text};

/// Values beyond this are drawn off the scale, so that no arithmetic on a range overflows.
const LARGEST: f64 = 1e300;
/// Ranges narrower than this share of their values are rounding noise.
const NARROWEST: f64 = 1e-9;
/// Values below this count as zero, so that the step between ticks cannot underflow.
const SMALLEST: f64 = 1e-290;
/// A value within this share of a step from a tick, or of the axis from its end, is there but for
/// rounding.
const SLACK: f64 = 1e-6;

/// A multiple of a step is free of rounding noise to this many digits.
const CLEAN_DIGITS: usize = 12;

#[derive(Debug, Clone)]
pub(crate) struct Axis {
    pub label: String,
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<(f64, String)>,
    logarithmic: bool,
}

impl Axis {
    /// Round numbers around the finite `values`.
    pub(crate) fn linear(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        let step = round_step(high - low);
        // The slack keeps a value that is a tick but for rounding from adding a whole step.
        let (first, last) = ((low / step + SLACK).floor(), (high / step - SLACK).ceil());
        Self::stepped(label, first * step, last * step, step)
    }

    /// As [`Axis::linear`], with ticks at whole numbers only.
    pub(crate) fn whole(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        let step = round_step(high - low).max(1.0);
        let (first, last) = ((low / step).floor(), (high / step).ceil());
        Self::stepped(label, first * step, last * step, step)
    }

    /// Just the range of `values`, with whole ticks if they are all whole.
    pub(crate) fn tight(label: &str, values: impl Iterator<Item = f64> + Clone) -> Self {
        let (low, high) = extent(values.clone());
        // The range is not widened to round numbers, so a finer step keeps as many ticks in it.
        let step = round_step(0.8 * (high - low));
        let whole = values.into_iter().all(|value| value.fract() == 0.0);
        let step = if whole { step.max(1.0) } else { step };
        Self::stepped(label, low, high, step).padded(0.03)
    }

    fn stepped(label: &str, low: f64, high: f64, step: f64) -> Self {
        let multiples = (low / step - SLACK).ceil() as i64..=(high / step + SLACK).floor() as i64;
        let decimals = -digits::exponent(step);
        // A tick of more than about seven characters is shorter with an exponent.
        let is_positional = decimals <= 5 && low.abs().max(high.abs()) < 1e6;
        let tick = |multiple: i64| {
            let value = multiple as f64 * step;
            match is_positional {
                true => (value, format!("{value:.*}", decimals.max(0) as usize)),
                false if multiple == 0 => (value, "0".into()),
                false => (
                    value,
                    format!("{:e}", round_significant(value, CLEAN_DIGITS)),
                ),
            }
        };
        Self {
            label: label.into(),
            low,
            high,
            ticks: multiples.map(tick).collect(),
            logarithmic: false,
        }
    }

    /// Positive `values` on a log scale, with a tick at each power of ten.
    pub(crate) fn log(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        /// The ends lie this factor beyond the values, to keep their markers clear of the frame.
        const MARGIN: f64 = 1.25;

        let (low, high) = extent(values);
        let (low, high) = (low.max(1.0) / MARGIN, high.max(1.0) * MARGIN);
        let decades = digits::exponent(low)..=digits::exponent(high);
        // The shorter the range, the more ticks each decade needs for the axis to have a few.
        let multiples: &[f64] = match high / low {
            ..8.0 => &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0],
            ..80.0 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let ticks = decades.flat_map(|e| multiples.iter().map(move |m| m * power_of_ten(e)));
        let ticks = ticks.filter(|tick| (low..=high).contains(tick) && tick.fract() == 0.0);
        let written = |tick: f64| match tick < 1e7 {
            true => (tick, with_thousands(tick as u64)),
            false => (tick, format!("{tick:e}")),
        };
        Self {
            label: label.into(),
            low,
            high,
            ticks: ticks.map(written).collect(),
            logarithmic: true,
        }
    }

    /// A slot for each name, centred on its index.
    pub(crate) fn named(label: &str, names: &[String]) -> Self {
        /// Longer names would leave room for only a few ticks.
        const MOST_COLUMNS: usize = 20;

        let tick = |(i, name): (usize, &String)| (i as f64, text::shortened(name, MOST_COLUMNS));
        Self {
            label: label.into(),
            low: -0.5,
            high: names.len().max(1) as f64 - 0.5,
            ticks: names.iter().enumerate().map(tick).collect(),
            logarithmic: false,
        }
    }

    /// With a margin at both ends, as a share of the range. A few per cent keep a marker at an
    /// extreme clear of the frame.
    pub(crate) fn padded(self, margin: f64) -> Self {
        let low = self.low - margin * (self.high - self.low);
        Self {
            low,
            ..self.with_headroom(margin)
        }
    }

    /// With a margin at the high end, as a share of the range. About a tenth holds a line of text.
    pub(crate) fn with_headroom(mut self, margin: f64) -> Self {
        self.high += margin * (self.high - self.low);
        self
    }

    /// Whether `value` is on the scale.
    pub(super) fn holds(&self, value: f64) -> bool {
        (-SLACK..=1.0 + SLACK).contains(&self.share(value))
    }

    /// About how many pixels the widest label of a tick takes.
    pub(super) fn widest_tick(&self) -> f64 {
        let widths = self.ticks.iter().map(|(_, label)| text_width(label));
        widths.fold(0.0, f64::max)
    }

    /// Where `value` falls: 0 at the low end and 1 at the high.
    pub(crate) fn share(&self, value: f64) -> f64 {
        match self.logarithmic {
            // A count of 0 has no logarithm, and goes anywhere off the scale, which starts near 1.
            true => (value.max(0.1) / self.low).ln() / (self.high / self.low).ln(),
            false => (value - self.low) / (self.high - self.low),
        }
    }
}

/// The least and greatest of `values`, moved apart if they coincide.
fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let drawable = values.into_iter().filter(|value| value.abs() <= LARGEST);
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    let (low, high) = drawable.fold((f64::INFINITY, f64::NEG_INFINITY), widen);
    let size = low.abs().max(high.abs());
    if low > high || size < SMALLEST {
        (0.0, 1.0)
    } else if high - low < NARROWEST * size {
        (low - 0.1 * size, high + 0.1 * size)
    } else {
        (low, high)
    }
}

/// 1, 2 or 5 times a power of ten, cutting `span` into at most six steps.
fn round_step(span: f64) -> f64 {
    let rough = span / 6.0;
    let power = digits::exponent(rough);
    let (multiple, power) = match rough / power_of_ten(power) {
        ..=1.0 => (1, power),
        ..=2.0 => (2, power),
        ..=5.0 => (5, power),
        _ => (1, power + 1),
    };
    format!("{multiple}e{power}").parse().unwrap_or(rough)
}

/// Parsed, because `powi` need not give the nearest number.
fn power_of_ten(exponent: i32) -> f64 {
    format!("1e{exponent}").parse().unwrap_or(1.0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn labels(axis: Axis) -> Vec<String> {
        axis.ticks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round() {
        let linear = |values: [f64; 2]| labels(Axis::linear("", values));
        assert_eq!(linear([0.22, 0.58]), ["0.2", "0.3", "0.4", "0.5", "0.6"]);
        assert_eq!(linear([0.0, 3e-9])[..3], ["0", "5e-10", "1e-9"]);
        assert_eq!(labels(Axis::whole("", [0.0, 2.0])), ["0", "1", "2"]);
        assert_eq!(
            labels(Axis::log("", [100.0, 3e4])),
            ["100", "1,000", "10,000"]
        );
    }

    proptest! {
        #[test]
        fn any_values_give_a_usable_axis(a in any::<f64>(), b in any::<f64>(), same: bool) {
            let values = [a, if same { a } else { b }];
            let tight = Axis::tight("", values.into_iter());
            for axis in [Axis::linear("", values), Axis::whole("", values), tight] {
                prop_assert!(axis.low < axis.high && (axis.high - axis.low).is_finite());
                prop_assert!((1..=12).contains(&axis.ticks.len()), "{axis:?}");
            }
        }
    }
}
