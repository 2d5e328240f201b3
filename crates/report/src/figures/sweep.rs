//! A measure against a swept key, with a series for each setting of the other keys.

use std::collections::HashMap;

use fuzzyq::results::{Answer, Cut, Method, Results};
use fuzzyq_text::with_thousands;
use serde_json::Value;

use super::band::{self, MOST_POINTS, Overlap, Placed};
use super::figure::Figure;
use crate::cases::{self, Answers};
use crate::chart::style::{DSW, GREEN, Marker, SERIES, VERMILION};
use crate::chart::{Axis, Chart};
use crate::drawing::INK;
use crate::glossary::Measure;
use crate::parts::Part;
use crate::{sensitivity, text};

pub(super) fn figures(results: &Results, cases: &[Answers]) -> impl Iterator<Item = Figure> {
    let measures = Answers(&results.answers).measures();
    let layout = (!measures.is_empty()).then(|| Layout::new(cases));
    let figure = move |measure| Some(layout.as_ref()?.figure(results, measure));
    measures.into_iter().filter_map(figure)
}

/// The series of every part together, if there are pens enough.
pub(super) fn of_parts(parts: &[&Results], measure: &str) -> Option<Figure> {
    let mut layouts = parts.iter().map(|results| {
        let (mut layout, part) = (
            Layout::new(&cases::split(results)),
            Part::of(results).name(),
        );
        for (name, _) in &mut layout.series {
            *name = if name.is_empty() {
                part.clone()
            } else {
                format!("{name}, {part}")
            };
        }
        layout
    });
    let mut all = layouts.next()?;
    all.overlap = Overlap::Nested;
    all.series.extend(layouts.flat_map(|layout| layout.series));
    (all.series.len() <= SERIES.len()).then(|| all.figure(parts[0], measure))
}

/// Each input's share of a measure's range, against the swept key.
pub(super) fn shares(cases: &[Answers]) -> impl Iterator<Item = Figure> {
    let (measures, inputs) = (sensitivity::measures(cases), sensitivity::inputs(cases));
    let layout = (!measures.is_empty()).then(|| Layout::new(cases));
    let figure = move |measure| layout.as_ref()?.shares(measure, &inputs);
    measures.into_iter().filter_map(figure)
}

/// A swept key, and which of its distinct values each case has.
struct SweptKey<'a> {
    name: &'a str,
    values: Vec<Option<&'a Value>>,
    of_case: Vec<usize>,
}

impl<'a> SweptKey<'a> {
    fn new(name: &'a str, cases: &[Answers<'a>]) -> Self {
        let values = cases::distinct(cases.iter().map(|case| case.key(name)));
        let places: HashMap<_, _> = values.iter().copied().zip(0..).collect();
        let of_case = cases.iter().map(|case| places[&case.key(name)]).collect();
        Self {
            name,
            values,
            of_case,
        }
    }

    fn numbers(&self) -> Option<Vec<f64>> {
        self.values.iter().map(|value| (*value)?.as_f64()).collect()
    }
}

/// Where each case goes.
struct Layout<'a> {
    x: Axis,
    /// The name of each series, and its cases from left to right.
    series: Vec<(String, Vec<(f64, Answers<'a>)>)>,
    overlap: Overlap,
    left_out: Option<String>,
}

impl<'a> Layout<'a> {
    fn new(cases: &[Answers<'a>]) -> Self {
        let keys = cases::keys_of(cases)
            .into_iter()
            .map(|name| SweptKey::new(name, cases));
        let mut keys: Vec<SweptKey> = keys.filter(|key| key.values.len() > 1).collect();
        // The key with the most values goes along the axis; of equals, the first.
        keys.sort_by_key(|key| std::cmp::Reverse(key.values.len()));
        let Some((along, others)) = keys.split_first() else {
            let places = (1..).map(f64::from).zip(cases.iter().copied());
            let x = Axis::tight("Case", places.clone().map(|(x, _)| x));
            return Self::capped(x, vec![(String::new(), places.collect())]);
        };
        // In a table of cases, the other columns only go along with the first.
        let others = if along.values.len() == cases.len() {
            &[]
        } else {
            others
        };

        let (x, places) = match along.numbers() {
            Some(numbers) => (Axis::tight(along.name, numbers.iter().copied()), numbers),
            None => {
                let names: Vec<String> = along.values.iter().map(|v| cases::shown(*v)).collect();
                let places = (0..names.len()).map(|i| i as f64).collect();
                (Axis::named(along.name, &names), places)
            }
        };
        let mut series = Vec::new();
        let mut by_setting = HashMap::new();
        for (i, &case) in cases.iter().enumerate() {
            let setting: Vec<usize> = others.iter().map(|key| key.of_case[i]).collect();
            let place = *by_setting.entry(setting).or_insert_with(|| {
                series.push((series_name(others, case), Vec::new()));
                series.len() - 1
            });
            series[place].1.push((places[along.of_case[i]], case));
        }
        Self::capped(x, series)
    }

    fn capped(x: Axis, mut all: Vec<(String, Vec<(f64, Answers<'a>)>)>) -> Self {
        let count = |series: &[(String, Vec<_>)]| series.iter().map(|s| s.1.len() as u64).sum();
        for (_, points) in &mut all {
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        let thinned = cases::spread(&all, SERIES.len()).map(|(name, points)| {
            (
                name.clone(),
                cases::spread(points, MOST_POINTS).copied().collect(),
            )
        });
        let series: Vec<_> = thinned.collect();
        let (shown, total): (u64, u64) = (count(&series), count(&all));
        let left_out = (shown < total).then(|| {
            let (shown, total) = (with_thousands(shown), with_thousands(total));
            format!(" Shows {shown} of {total} cases, evenly spread; summary.csv has them all.")
        });
        Self {
            x,
            series,
            overlap: Overlap::Slight,
            left_out,
        }
    }

    fn figure(&self, results: &Results, name: &str) -> Figure {
        let best = |points: &[(f64, Answers<'a>)]| -> Vec<Placed<'a>> {
            let placed = |&(x, case): &(f64, Answers<'a>)| Some((x, case.best(name)?));
            points.iter().filter_map(placed).collect()
        };
        let lines: Vec<_> = self
            .series
            .iter()
            .map(|(name, points)| (name.clone(), best(points)))
            .collect();
        let cases = self.series.iter().flat_map(|(_, points)| points);
        let answers = cases
            .flat_map(|(_, case)| case.of_measures())
            .filter(|a| a.measure == name);
        let measure = Measure::of(results, name);
        let y = band::axis(measure, answers.clone(), None);
        let mut chart = Chart::new(self.x.clone(), y);

        let mut caption = format!("{} against {}.", measure.explained(), self.x.label);
        if let [(_, line)] = &lines[..] {
            band::alone(&mut chart, line, Part::of(results));
            other_methods(&mut chart, &self.series[0].1, name);
        } else {
            let explanation = band::several(&mut chart, &lines, self.overlap);
            if answers.clone().any(cases::is_fuzzy) {
                caption += explanation;
            }
        }
        let by_dsw = answers
            .clone()
            .filter(|answer| answer.method == Method::Dsw);
        let mut ranges = by_dsw.filter_map(cases::support);
        if ranges.any(|cut| cut.lower.is_infinite() || cut.upper.is_infinite()) {
            caption += " In some cases interval arithmetic (DSW) gives no bound.";
        }
        if answers.clone().any(|answer| answer.half_width.is_some()) {
            caption += " Whiskers are 95% intervals.";
        }
        caption.extend(self.left_out.as_deref());
        Figure::new(&format!("sweep-{name}"), &caption, chart.drawing())
    }

    /// The inputs take the pens, so only the first series is drawn.
    fn shares(&self, measure: &str, inputs: &[&str]) -> Option<Figure> {
        let (setting, points) = self.series.first()?;
        let y = super::sensitivity::axis(measure).padded(0.03);
        let mut chart = Chart::new(self.x.clone(), y);
        for (input, pen) in inputs.iter().zip(SERIES) {
            let in_per_cent = |&(x, case): &(f64, Answers)| {
                let mut share = sensitivity::share(case, measure, input)?.clone();
                share.value *= 100.0;
                share.half_width = share.half_width.map(|half_width| 100.0 * half_width);
                Some((x, share))
            };
            let shares: Vec<(f64, Answer)> = points.iter().filter_map(in_per_cent).collect();
            let placed: Vec<Placed> = shares.iter().map(|(x, share)| (*x, share)).collect();
            let line = band::line(&mut chart, &placed, pen);
            chart.name_in_legend(line, &text::plain(input));
        }
        let mut caption = format!(
            "How much of the range of {measure} goes when one input is known, against {}.",
            self.x.label
        );
        if self.series.len() > 1 {
            caption += &format!(" Shows only {setting}.");
        }
        if self.series.len() > 1 || inputs.len() > SERIES.len() || self.left_out.is_some() {
            caption += " summary.csv has the cases and inputs left out.";
        }
        Some(Figure::new(
            &format!("sensitivity-{measure}"),
            &caption,
            chart.drawing(),
        ))
    }
}

fn series_name(keys: &[SweptKey], case: Answers) -> String {
    let setting = |key: &SweptKey| {
        let name = key.name.strip_prefix("queue.").unwrap_or(key.name);
        format!("{name} = {}", cases::shown(case.key(key.name)))
    };
    keys.iter().map(setting).collect::<Vec<_>>().join(", ")
}

/// Markers for the methods that ran beside the one drawn as a line.
fn other_methods(chart: &mut Chart, points: &[(f64, Answers)], measure: &str) {
    for (method, marker, colour) in [
        (Method::Ranking, Marker::Diamond(GREEN), GREEN),
        (Method::Sampling, Marker::Cross(INK), INK),
        (Method::Simulation, Marker::Ring(VERMILION), VERMILION),
    ] {
        let placed = points.iter().filter_map(|&(x, case)| {
            let answer = case.by(method, measure)?;
            (case.best(measure)?.method != method).then_some((x, answer))
        });
        let markers = band::marked(chart, &placed.collect::<Vec<_>>(), marker, colour);
        chart.name_in_legend(markers, &method.to_string());
    }
    for end in [|cut: &Cut| cut.lower, |cut: &Cut| cut.upper] {
        let ends = points.iter().filter_map(|&(x, case)| {
            let support = cases::support(case.by(Method::Dsw, measure)?)?;
            (case.best(measure)?.method != Method::Dsw).then_some((x, end(support)))
        });
        let line = chart.curve(&ends.collect::<Vec<_>>(), DSW.thin());
        chart.name_in_legend(line, "possible by DSW");
    }
}
