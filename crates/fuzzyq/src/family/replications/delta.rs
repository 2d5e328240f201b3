//! The delta method: a quantity need not be linear in its measures, so it is taken at their means,
//! and each replication counts by its first-order pull on that value.

use fuzzyq_queue::Measure;
use fuzzyq_study::Undefined;

use super::Series;
use crate::family::quantity::measure_range;
use crate::family::{Member, Quantity};

/// Derivatives are taken over this share of a deviation.
const STEP: f64 = 1.0 / 4096.0;

/// What the replications say of one line's measure.
pub(super) struct Part {
    measure: Measure,
    mean: f64,
    series: Series,
}

impl Part {
    pub(super) fn new(measure: Measure, series: Series) -> Self {
        Self {
            measure,
            mean: series.mean(),
            series,
        }
    }

    pub(super) fn is_unobserved(&self) -> bool {
        self.mean.is_nan()
    }
}

pub(super) fn delta_method<'q>(
    quantity: Quantity<'q>,
    member: &Member,
    parts: &[Part],
    replications: usize,
) -> Result<Series, Undefined<'q>> {
    let lines = member.model.as_ref().map_or(1, |model| model.lines());
    let mut scratch = Vec::new();
    let mut shifted_by = |shift: &dyn Fn(&Part) -> f64| {
        let of = |measure: Measure| {
            let part = parts.iter().find(|part| part.measure == measure);
            let per_line = part.map_or(f64::NAN, |part| match part.mean {
                mean if mean.is_finite() => mean + shift(part),
                infinite => infinite,
            });
            measure.kind.across_lines(per_line, lines)
        };
        quantity.value(member, &mut scratch, &of)
    };
    let centre = shifted_by(&|_| 0.0)?;
    if !centre.is_finite() {
        return Ok(Series::constant(centre, replications));
    }

    let mut values = Vec::with_capacity(replications);
    for r in 0..replications {
        let nudged = shifted_by(&|part| STEP * (part.series.values[r] - part.mean))?;
        values.push(centre + (nudged - centre) / STEP);
    }
    let mut resolution = 0.0;
    for varied in parts {
        let mut change_by = |shift: f64| {
            shifted_by(&|part| {
                if part.measure == varied.measure {
                    shift
                } else {
                    0.0
                }
            })
            .map(|value| value - centre)
        };
        resolution += change_by(STEP * varied.series.resolution)?.abs() / STEP;
        if matches!(quantity, Quantity::Formula(_)) {
            resolution += curvature(varied, |shift| change_by(shift).ok());
        }
    }
    Ok(Series { values, resolution })
}

/// By how much a formula's change over a measure's interval can exceed its tangent's. At a kink,
/// such as that of `max(L - 2, 0)`, the tangent alone would claim that there is no error.
fn curvature(part: &Part, mut change_by: impl FnMut(f64) -> Option<f64>) -> f64 {
    let (range, half_width) = (
        measure_range(part.measure),
        part.series.estimate(0.0).half_width,
    );
    let excess = |end: f64| {
        let shift = end.clamp(range.lower, range.upper) - part.mean;
        let excess = change_by(shift)?.abs() - change_by(STEP * shift)?.abs() / STEP;
        Some(excess).filter(|excess| excess.is_finite())
    };
    let ends = [part.mean - half_width, part.mean + half_width];
    ends.into_iter().filter_map(excess).fold(0.0, f64::max)
}
