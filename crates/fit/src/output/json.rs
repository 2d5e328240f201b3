//! The document that `--json` prints.

use serde_json::{Value, json};

use crate::cell::Unit;
use crate::estimate::{Cuts, Model, Period, Source};
use crate::read::{Account, RowKind};
use crate::words::rounded;

/// Enough for any use, and few enough that the order of the rows does not show in the sums.
const DIGITS: usize = 9;

fn fuzzy(cuts: &Cuts, scale: f64) -> Value {
    let cuts = cuts.map(|end| rounded(end * scale, DIGITS));
    let cut = |(alpha, lower, upper)| json!({ "alpha": alpha, "lower": lower, "upper": upper });
    json!({ "cuts": cuts.iter().map(cut).collect::<Value>() })
}

pub(crate) fn json(model: &Model, row: &RowKind, account: &Account, unit: Unit) -> String {
    let duration = |cuts: &Cuts| fuzzy(cuts, 1.0 / unit.seconds());
    let period = |period: &Period| {
        json!({
            "period": period.label,
            "days": period.days,
            "arrivals": period.arrivals as u64,
            "arrival_rate": fuzzy(&period.arrival_rate, unit.seconds()),
            "service_mean": duration(&period.service_mean),
        })
    };
    let left_out = account.left_out.iter().map(|(reason, entry)| {
        let of = reason.estimate().unwrap_or("all");
        json!({ "reason": reason.words(), "of": of, "rows": entry.rows })
    });
    json!({
        "format": 1,
        "row": match row {
            RowKind::Customer => "customer",
            RowKind::Event { .. } => "event",
            RowKind::Interval { .. } => "interval",
        },
        "time_unit": unit.symbol(),
        "period_length": model.by as f64 * 60.0 / unit.seconds(),
        "days": model.days,
        "periods": model.periods.iter().map(period).collect::<Value>(),
        "service_mean": duration(&model.service_mean),
        "service_source": match model.service_source {
            Source::Measured => "measured",
            Source::Given => "given",
            Source::Placeholder => "placeholder",
        },
        "service_cv": model.service_cv.map(|cv| rounded(cv, 4)),
        "patience_mean": model.patience_mean.as_ref().map(duration),
        "rows": {
            "read": account.read,
            "used": account.used(),
            "left_out": left_out.collect::<Value>(),
        },
    })
    .to_string()
}
