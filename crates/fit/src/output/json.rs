//! The document that `--json` prints.

use fuzzyq_text::{TimeUnit, round_significant};
use serde_json::{Value, json};

use crate::estimate::{Cuts, FittedClass, FittedModel, Period, ServiceSource};
use crate::read::{Account, RowKind};

/// Enough for any use, and few enough that the order of the rows does not show in the sums.
const DIGITS: usize = 9;

fn fuzzy(cuts: &Cuts, scale: f64) -> Value {
    let cuts = cuts.map(|end| round_significant(end * scale, DIGITS));
    let cut = |(alpha, lower, upper)| json!({ "alpha": alpha, "lower": lower, "upper": upper });
    json!({ "cuts": cuts.iter().map(cut).collect::<Value>() })
}

pub(crate) fn json(
    model: &FittedModel,
    row: &RowKind,
    account: &Account,
    unit: TimeUnit,
) -> String {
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
    let source = |source| match source {
        ServiceSource::Measured => "measured",
        ServiceSource::Given => "given",
        ServiceSource::Placeholder => "placeholder",
    };
    let class = |class: &FittedClass| {
        let model = &class.model;
        json!({
            "class": class.name,
            "value": class.value,
            "arrivals": model.arrivals(),
            "periods": model.periods.iter().map(period).collect::<Value>(),
            "service_mean": duration(&model.service_mean),
            "service_source": if class.pools_service { "pooled" } else { source(model.service_source) },
            "service_cv": model.service_cv.map(|cv| round_significant(cv, 4)),
            "patience_mean": model.patience_mean.as_ref().map(duration),
            "patience_source": (model.patience_mean.as_ref()).map(|_| if class.pools_patience { "pooled" } else { "measured" }),
        })
    };
    let mut document = json!({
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
        "service_source": source(model.service_source),
        "service_cv": model.service_cv.map(|cv| round_significant(cv, 4)),
        "patience_mean": model.patience_mean.as_ref().map(duration),
        "rows": {
            "read": account.read,
            "used": account.used(),
            "left_out": left_out.collect::<Value>(),
        },
    });
    if !model.classes.is_empty() {
        document["classes"] = model.classes.iter().map(class).collect();
    }
    document.to_string()
}
