//! Each measure's answer in plain words.

use std::borrow::Cow;

use fuzzyq::results::{Answer, Cut, Method, Results};
use fuzzyq_text::round_significant;
use maud::{Markup, html};

use crate::cases::{self, Answers};
use crate::glossary::Measure;
use crate::parts::{self, Part};
use crate::text;

/// Three rows of cards, so that the figures stay near the top of the page.
const MOST_CARDS: usize = 12;
/// The most of a case's label that a card shows: about three of its lines.
const CASE_COLUMNS: usize = 120;

pub(super) fn cards(parts: &[Cow<Results>]) -> Markup {
    let results = &*parts[0];
    let cases: Vec<Vec<Answers>> = parts.iter().map(|part| cases::split(part)).collect();
    let mut measures = cases::distinct(
        parts
            .iter()
            .flat_map(|part| Answers(&part.answers).measures()),
    );
    measures.truncate(MOST_CARDS);

    // What every card would say is said once, below them.
    let leading = cases
        .iter()
        .flatten()
        .flat_map(|case| measures.iter().filter_map(|name| case.best(name)));
    let methods = cases::distinct(leading.map(|answer| answer.method));
    let common = methods
        .first()
        .copied()
        .filter(|_| methods.len() == 1 && measures.len() > 1);

    let card = |name: &str| {
        let measure = Measure::of(results, name);
        html! {
            div {
                dt {
                    @if measure.has_meaning() { (text::capitalised(&measure.meaning())) ", " }
                    code { (text::plain(name)) }
                    @if let Some(formula) = measure.formula { " = " (text::shortened(formula, text::FORMULA_COLUMNS)) }
                }
                @for (part, cases) in parts.iter().zip(&cases) {
                    @let answers = Vec::from_iter(cases.iter().filter_map(|case| case.best(name)));
                    @if parts.len() > 1 { dd.part { (text::capitalised(&Part::of(part).name())) } }
                    @match cases[..] {
                        [only] => { @if let [answer] = answers[..] { (single_case(measure, answer, only, common)) } }
                        _ => { (across_cases(measure, &answers)) }
                    }
                }
            } "\n"
        }
    };
    html! {
        @if !measures.is_empty() {
            dl.cards { @for name in &measures { (card(name)) } }
        }
        @if let Some(method) = common.filter(|&method| method != Method::Exact) {
            p.note { "All are by " (cases::method_name(method)) "." }
        }
        @if cases[0].len() == 1 && parts.iter().flat_map(|part| &part.answers).any(cases::is_fuzzy) {
            p.note {
                "The " (if cases::has_queue(results) { "rates" } else { "parameters" })
                " are only roughly known, so each answer is a range. The large number is the \
                 expected value, which weighs the whole range by how credible each value is."
                @for sentence in parts::paragraphs(parts, |part| why_outside(part, &measures)).concat() { " " (sentence) }
            }
        }
        @if let Some(explanation) = parts::explanation(parts) { p.note { (explanation) } }
    }
}

/// Why expected values are not among the most plausible values: each reason once, with its measures.
fn why_outside(results: &Results, measures: &[&str]) -> Vec<String> {
    /// More measures than this are counted and not named.
    const MOST_NAMED: usize = 5;

    let reasons = measures.iter().filter_map(|&name| {
        let answer = Answers(&results.answers)
            .best(name)
            .filter(|answer| cases::is_fuzzy(answer))?;
        let (core, support) = (cases::core(answer)?, cases::support(answer)?);
        Some((
            name,
            reason(answer, core, support, |value| {
                Measure::of(results, name).spoken(value)
            })?,
        ))
    });
    let reasons = Vec::from_iter(reasons);
    let sentence = |reason: &String| {
        let names = reasons
            .iter()
            .filter(|each| each.1 == *reason)
            .map(|each| text::plain(each.0));
        match Vec::from_iter(names) {
            names if names.len() == measures.len() => format!("Here it is {reason}."),
            names => format!("For {} it is {reason}.", text::listed(names, MOST_NAMED)),
        }
    };
    cases::distinct(reasons.iter().map(|each| &each.1))
        .into_iter()
        .map(sentence)
        .collect()
}

fn single_case(measure: Measure, answer: &Answer, case: Answers, common: Option<Method>) -> Markup {
    let spoken = |value| measure.spoken(value);
    let range = |cut: &Cut| measure.spoken_range(cut.lower, cut.upper);
    let half_width = answer
        .half_width
        .filter(|&h| h > 0.0 && answer.value.is_finite());
    let half_width = half_width.map(|h| round_significant(h, 2));
    let ranked = case.by(Method::Ranking, &answer.measure);
    html! {
        dd.value {
            (spoken(answer.value))
            @if let Some(half_width) = half_width { small { " ± " (spoken(half_width)) } }
        }
        @if let (true, Some(core), Some(support)) =
            (cases::is_fuzzy(answer), cases::core(answer), cases::support(answer)) {
            dd { "Most plausibly " (range(core)) }
            dd { "Possibly " (range(support)) }
            }
        @if answer.method != Method::Exact && common.is_none() {
            dd { "By " (cases::method_name(answer.method)) }
        }
        @if let Some(ranked) = ranked.filter(|_| answer.method != Method::Ranking) {
            dd { "Ranking the inputs first gives " (spoken(ranked.value)) }
        }
    }
}

/// How and why an expected value, as it is shown, is not among the most plausible values.
fn reason(
    answer: &Answer,
    core: &Cut,
    support: &Cut,
    spoken: impl Fn(f64) -> String,
) -> Option<String> {
    let (nearest, far_side, [higher, above, less]) = match answer.value {
        value if value > core.upper => (
            core.upper,
            [core.lower, support.lower],
            ["higher", "above", "less"],
        ),
        value if value < core.lower => (
            core.lower,
            [core.upper, support.upper],
            ["lower", "below", "more"],
        ),
        _ => return None,
    };
    let is_noise = (answer.value - nearest).abs() <= answer.half_width.unwrap_or(0.0);
    if is_noise || spoken(answer.value) == spoken(nearest) {
        return None;
    }
    let reason = if answer.value.is_infinite() {
        "less plausible values have no bound".into()
    } else if spoken(far_side[0]) == spoken(far_side[1]) {
        format!("less plausible inputs give {higher} values, and none gives {less}")
    } else {
        format!("less plausible values lie mostly {above}")
    };
    Some(format!(
        "{higher} than the most plausible, because {reason}"
    ))
}

fn across_cases(measure: Measure, answers: &[&Answer]) -> Markup {
    let by_value = |a: &&&Answer, b: &&&Answer| a.value.total_cmp(&b.value);
    let (least, most) = (
        answers.iter().min_by(by_value),
        answers.iter().rev().max_by(by_value),
    );

    let place = |answer: &Answer| text::shortened(&cases::label(&answer.case), CASE_COLUMNS);
    html! {
        @if let (Some(least), Some(most)) = (least, most) {
            dd.value { (measure.spoken_range(least.value, most.value)) }
            @if least.value < most.value {
                dd { "Least at " (place(least)) }
                dd { "Greatest at " (place(most)) }
            }
        }
    }
}
