//! The table for the terminal, and the sentence above it.

use fuzzyq_text::{TimeUnit, round_significant, with_thousands};

use super::dates::span;
use crate::estimate::{Cuts, FittedClass, FittedModel, ServiceSource};
use crate::read::{Account, RowKind};
use crate::words::counted;

/// `Each row is 30 minutes of one queue; 15,931 arrivals.`
pub(crate) fn reading(model: &FittedModel, row: &RowKind) -> String {
    let arrivals = model.arrivals();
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
    if !model.classes.is_empty() {
        text += &rates_by_class(model);
        text += &durations_by_class(model, range, unit);
    }
    text
}

fn rates_by_class(model: &FittedModel) -> String {
    let names = model.classes.iter().map(|class| class.name.clone());
    let mut rows = vec![Vec::from_iter(
        ["period".to_owned()].into_iter().chain(names),
    )];
    for (at, period) in model.periods.iter().enumerate() {
        let rate = |class: &FittedClass| {
            figures(
                &class.model.periods[at].arrival_rate,
                TimeUnit::Hour.seconds(),
            )
            .0
        };
        rows.push(
            [period.label.clone()]
                .into_iter()
                .chain(model.classes.iter().map(rate))
                .collect(),
        );
    }
    format!("\nArrivals an hour, by class\n{}", aligned(&rows))
}

fn durations_by_class(model: &FittedModel, range: &str, unit: TimeUnit) -> String {
    let (symbol, scale) = (unit.symbol(), 1.0 / unit.seconds());
    let cells = |mean: Option<&Cuts>, is_pooled: bool| match mean.map(|mean| figures(mean, scale)) {
        Some((typical, _)) if is_pooled => [typical, "whole log's".into()],
        Some(figures) => figures.into(),
        None => ["-".into(), "-".into()],
    };
    let (service, patience) = (
        format!("service ({symbol})"),
        format!("patience ({symbol})"),
    );
    let header = [
        "class",
        "arrivals",
        &service,
        range,
        &patience,
        "cut at 0.2",
    ];
    let mut rows = vec![header.map(str::to_owned).to_vec()];
    for class in &model.classes {
        let model = &class.model;
        let row = [
            [class.name.clone(), model.arrivals().to_string()],
            cells(Some(&model.service_mean), class.pools_service),
            cells(model.patience_mean.as_ref(), class.pools_patience),
        ];
        rows.push(row.concat());
    }
    format!("\n{}", aligned(&rows))
}

/// The first column to the left, and the others to the right.
fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths = Vec::from_iter((0..rows[0].len()).map(width));
    let mut text = String::new();
    for row in rows {
        text += &format!("{:<1$}", row[0], widths[0]);
        for (cell, &width) in row.iter().zip(&widths).skip(1) {
            text += &format!("  {cell:>width$}");
        }
        text.push('\n');
    }
    text
}
