//! The table for the terminal, and the sentence above it.

use fuzzyq_text::{TimeUnit, round_significant, with_thousands};

use super::dates::span;
use crate::estimate::{Cuts, FittedModel, ServiceSource};
use crate::read::{Account, RowKind};
use crate::words::counted;

/// `Each row is 30 minutes of one queue; 15,931 arrivals.`
pub(crate) fn reading(model: &FittedModel, row: &RowKind) -> String {
    let arrivals = model
        .periods
        .iter()
        .map(|period| period.arrivals as u64)
        .sum();
    let plural = if arrivals == 1 { "" } else { "s" };
    format!(
        "Each row is {row}; {} arrival{plural}.",
        with_thousands(arrivals)
    )
}

/// The typical value, and the range of the cut at 0.2.
fn figures(cuts: &Cuts, scale: f64) -> (String, String) {
    let shown = |value: f64| match value * scale {
        large @ 10.0.. => format!("{large:.0}"),
        small => round_significant(small, 2).to_string(),
    };
    let (lower, upper) = cuts.eight_in_ten();
    (
        shown(cuts.typical()),
        format!("{} to {}", shown(lower), shown(upper)),
    )
}

pub(crate) fn summary(model: &FittedModel, account: &Account, unit: TimeUnit) -> String {
    let range = if model.days == 1 {
        "80% confidence"
    } else {
        "8 days in 10"
    };
    let (symbol, scale) = (unit.symbol(), 1.0 / unit.seconds());
    let mut text = format!(
        "{} of {} used, over {}\n\n\
         period  days  arrivals an hour  {range:>16}  {:>13}\n",
        account.used(),
        counted(account.read, "row"),
        span(model),
        format!("service ({symbol})"),
    );
    for period in &model.periods {
        let (typical, range) = figures(&period.arrival_rate, TimeUnit::Hour.seconds());
        let (service, _) = figures(&period.service_mean, scale);
        let (label, days) = (&period.label, period.days);
        text += &format!("{label:<6}  {days:>4}  {typical:>16}  {range:>16}  {service:>13}\n");
    }
    let (typical, ends) = figures(&model.service_mean, scale);
    let detail = match (model.service_source, model.service_cv) {
        (ServiceSource::Placeholder, _) => "ASSUMED: give --mean-service".to_owned(),
        (ServiceSource::Given, _) => "as given".to_owned(),
        (ServiceSource::Measured, Some(cv)) => format!("{range}: {ends}; cv {cv:.2}"),
        (ServiceSource::Measured, None) => format!("{range}: {ends}"),
    };
    text += &format!("\nMean service   {typical} {symbol} ({detail})\n");
    if let Some(patience) = &model.patience_mean {
        let (typical, ends) = figures(patience, scale);
        text += &format!("Mean patience  {typical} {symbol} (cut at 0.2: {ends})\n");
    }
    text
}
