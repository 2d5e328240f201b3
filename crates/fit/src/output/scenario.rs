//! The scenario and the table of periods that `fuzzyq run` takes.

use std::path::Path;

use fuzzyq_text::{TimeUnit, round_decimals, round_significant};
use toml_writer::{ToTomlValue, TomlStringBuilder};

use super::classes::Customers;
use super::dates::{days_fitted, span};
use crate::Options;
use crate::estimate::{Cuts, FittedModel, MarginShares, ServiceSource};
use crate::words::printable;

/// People read rates per hour, whatever the period and the unit.
pub(super) const HOUR: f64 = TimeUnit::Hour.seconds();
const TABLE: &str = "periods.csv";
/// Finer than any rate is known, and short enough to read and edit.
const DIGITS: usize = 4;

pub(crate) fn files(
    model: &FittedModel,
    options: &Options,
    log_name: &Path,
) -> Vec<(String, String)> {
    vec![
        ("scenario.toml".into(), scenario(model, options, log_name)),
        (TABLE.into(), table(model, options)),
    ]
}

fn scenario(model: &FittedModel, options: &Options, log_name: &Path) -> String {
    let title = format!("Day plan from {}", source(model, log_name));
    let opening = opening(model, options, &title, "each a steady state", "");
    let tables = |customers: Customers| {
        let busiest = customers.model.busiest();
        let (label, rate) = (&busiest.label, fuzzy(&busiest.arrival_rate, HOUR));
        let durations = durations(customers, options, &busiest.service_mean, false);
        let (heading, table) = (customers.heading(), customers.table());
        format!(
            r#"{heading}
# The busiest period, {label}.
[{table}.arrival]
per = "1 h"
rate = {rate}
{durations}"#
        )
    };
    let tables: String = Customers::of(model).into_iter().map(tables).collect();
    format!(
        r#"{opening}
# One case a period. Each column replaces the key below that it is named after.
[sweep]
table = "{TABLE}"
{tables}"#
    )
}

/// The log's name, and a caveat if it had no service times.
pub(super) fn source(model: &FittedModel, log_name: &Path) -> String {
    let file = log_name.file_name().unwrap_or_default();
    let caveat = match model.service_source {
        ServiceSource::Placeholder => " (service time assumed)",
        _ => "",
    };
    printable(&file.to_string_lossy()) + caveat
}

/// From the first line to the end of `[staffing]`. `how` says how the periods are treated, and
/// `before_measures` is what stands before that key.
pub(super) fn opening(
    model: &FittedModel,
    options: &Options,
    title: &str,
    how: &str,
    before_measures: &str,
) -> String {
    let (span, by, unit) = (span(model), model.by, options.unit().symbol());
    let meaning = match model.days {
        1 => "is a confidence interval at level 1 - alpha for that day",
        _ => "should hold the rate on about 1 - alpha of future days",
    };
    let (title, measures) = (string(title), list(&measures(model, options)));
    let target = match &options.target[..] {
        [one] => string(one),
        several => list(several),
    };
    let (credibility, shrinkage) = (options.credibility, options.shrinkage);
    let dates = days_fitted(model);
    format!(
        r#"# Fitted to {span}, in periods of {by} min, {how}.
# Points are [value, alpha]. The cut at alpha {meaning}.
{dates}title = {title}
time_unit = "{unit}"
{before_measures}measures = {measures}

[staffing]
target = {target}
credibility = {credibility:?}
shrinkage = {shrinkage:?}
"#
    )
}

/// The tables of service, at this mean, and of patience. The mean is a comment if a list under `[day]`
/// `overrides` it.
pub(super) fn durations(
    customers: Customers,
    options: &Options,
    service_mean: &Cuts,
    overrides: bool,
) -> String {
    let shares = MarginShares::with_service(customers.model, service_mean);
    service(
        customers,
        options,
        &service_mean.narrowed(shares.service),
        overrides,
    ) + &patience(customers, options, shares.patience)
}

/// What the targets speak of, then what a manager asks next.
fn measures(model: &FittedModel, options: &Options) -> Vec<String> {
    let targets = options.target.iter();
    let targeted = targets.filter_map(|target| target.split(['<', '>', '≤', '≥']).next());
    let abandonment = model.patience_mean.as_ref().map(|_| "p_abandon");
    let mut measures = Vec::new();
    for measure in targeted.chain(abandonment).chain(["Wq", "utilization"]) {
        let measure = measure.trim().to_owned();
        if !measures.contains(&measure) {
            measures.push(measure);
        }
    }
    measures
}

fn service(customers: Customers, options: &Options, mean: &Cuts, is_comment: bool) -> String {
    let (model, table) = (customers.model, customers.table());
    let origin = match model.service_source {
        _ if customers.class.is_some_and(|class| class.pools_service) => {
            "The whole log's, since too few of this class were served."
        }
        ServiceSource::Measured => {
            "This and patience are narrower than measured: the plan takes them at the same alpha\n\
             # as arrivals, and the busiest days are not always the slowest."
        }
        ServiceSource::Given => "As given with --mean-service.",
        ServiceSource::Placeholder => {
            "PLACEHOLDER, NOT MEASURED: the file has no service times.\n\
             # The staffing means nothing until you put your own mean here."
        }
    };
    let mean = fuzzy(mean, 1.0 / options.unit().seconds());
    let key = if is_comment { "# mean" } else { "mean" };
    let lognormal = match model.service_cv.map(|cv| round_decimals(cv, 2)) {
        None => return format!("\n# {origin}\n[{table}.service]\n{key} = {mean}\n"),
        Some(0.0) => "# dist = \"deterministic\"".to_owned(),
        Some(cv) => format!("# dist = \"lognormal\"\n# cv = {cv:?}"),
    };
    format!(
        "\n# {origin}\n[{table}.service]\n{key} = {mean}\n\
         # Service is taken as exponential (cv = 1), which has exact formulas. To use the measured\n\
         # variability instead, solved by simulation, uncomment:\n{lognormal}\n"
    )
}

fn patience(customers: Customers, options: &Options, share: f64) -> String {
    let Some(cuts) = &customers.model.patience_mean else {
        return String::new();
    };
    let origin = match customers.class {
        Some(class) if class.pools_patience => {
            "The whole log's, since too few of this class gave up."
        }
        _ => "Total wait over the number who gave up.",
    };
    let mean = fuzzy(&cuts.narrowed(share), 1.0 / options.unit().seconds());
    format!(
        "\n# {origin}\n[{}.patience]\nmean = {mean}\n",
        customers.table()
    )
}

/// Holds keys, clock times and numbers only. A class's name is inside a key and has no separator or
/// quote, so nothing from the log can become a spreadsheet formula.
fn table(model: &FittedModel, options: &Options) -> String {
    let mut columns: Vec<(String, Vec<String>)> = Vec::new();
    for customers in Customers::of(model) {
        let model = customers.model;
        let rates = (model.periods.iter()).map(|period| fuzzy(&period.arrival_rate, HOUR));
        columns.push((customers.key("arrival.rate"), rates.collect()));
        let share = MarginShares::of(model).service;
        let mean = |cuts: &Cuts| fuzzy(&cuts.narrowed(share), 1.0 / options.unit().seconds());
        let means = Vec::from_iter(
            model
                .periods
                .iter()
                .map(|period| mean(&period.service_mean)),
        );
        // Without a column for it, one edit of the scenario changes the service time all day.
        if means.iter().any(|mean| *mean != means[0]) {
            columns.push((customers.key("service.mean"), means));
        }
    }
    let mut table = String::from("period");
    table.extend(columns.iter().map(|(key, _)| format!(",{key}")));
    for (row, period) in model.periods.iter().enumerate() {
        table += &format!("\n{}", period.label);
        table.extend(
            columns
                .iter()
                .map(|(_, cells)| format!(",\"{}\"", cells[row])),
        );
    }
    table + "\n"
}

/// The polygon through the ends of the cuts, or a plain number.
pub(super) fn fuzzy(cuts: &Cuts, scale: f64) -> String {
    let cuts = cuts.map(|end| round_significant(end * scale, DIGITS));
    if cuts.iter().all(|(_, lower, upper)| lower == upper) {
        return number(cuts.typical());
    }
    let rising = cuts.iter().map(|(alpha, lower, _)| (lower, alpha));
    let falling = cuts.iter().rev().map(|(alpha, _, upper)| (upper, alpha));
    let mut points: Vec<_> = rising.chain(falling).collect();
    points.dedup();
    // A vertical edge needs only its ends.
    let is_corner = |&at: &usize| {
        let ((x, alpha), last) = (points[at], points.len() - 1);
        at == 0 || at == last || alpha == 1.0 || points[at - 1].0 != x || points[at + 1].0 != x
    };
    let point = |at: usize| format!("[{}, {}]", number(points[at].0), points[at].1);
    let points: Vec<_> = (0..points.len()).filter(is_corner).map(point).collect();
    format!("{{ points = [{}] }}", points.join(", "))
}

fn number(value: f64) -> String {
    // A TOML integer has 64 bits.
    if value < 1e15 {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

pub(super) fn string(text: &str) -> String {
    TomlStringBuilder::new(text).as_basic().to_toml_value()
}

fn list(texts: &[String]) -> String {
    let items: Vec<_> = texts.iter().map(|text| string(text)).collect();
    format!("[{}]", items.join(", "))
}
