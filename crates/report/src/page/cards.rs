//! Each measure's answer in plain words.

use fuzzyq::results::{Answer, Cut, Method, Results};
use maud::{Markup, html};

use crate::cases::{self, Answers};
use crate::glossary::Measure;
use crate::{digits, text};

const MOST_CARDS: usize = 12;

pub(super) fn cards(results: &Results, cases: &[Answers]) -> Markup {
    let measures = Answers(&results.answers).measures();
    let time_unit = results.time_unit.as_deref();
    let card = |name: &str| {
        let answers: Vec<&Answer> = cases.iter().filter_map(|case| case.best(name)).collect();
        let measure = Measure::new(name);
        html! {
            div {
                dt { (text::capitalised(&measure.meaning())) ", " code { (text::plain(name)) } }
                @match cases {
                    [only] => { @if let [answer] = answers[..] { (one(answer, *only, time_unit)) } }
                    _ => { (across_cases(measure, &answers, time_unit)) }
                }
            } "\n"
        }
    };
    html! {
        @if !measures.is_empty() {
            dl.cards { @for name in measures.iter().take(MOST_CARDS) { (card(name)) } }
        }
        @if cases.len() == 1 && results.answers.iter().any(cases::is_fuzzy) {
            p.note {
                "The rates are only roughly known, so each answer is a range. The large number is \
                 the expected value, which weighs the whole range by how credible each part is."
            }
        }
    }
}

fn one(answer: &Answer, case: Answers, time_unit: Option<&str>) -> Markup {
    let measure = Measure::new(&answer.measure);
    let spoken = |value| measure.spoken(value, time_unit);
    let range = |cut: &Cut| digits::span(spoken(cut.lower), spoken(cut.upper));
    let half_width = answer
        .half_width
        .filter(|&h| h > 0.0 && answer.value.is_finite());
    let half_width = half_width.and_then(|h| digits::significant(h, 2).parse().ok());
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
        @if answer.method != Method::Exact {
            dd { "By " (answer.method.to_string()) }
        }
        @if let Some(ranked) = ranked.filter(|_| answer.method != Method::Ranking) {
            dd { "Ranking the rates first gives " (spoken(ranked.value)) }
        }
    }
}

fn across_cases(measure: Measure, answers: &[&Answer], time_unit: Option<&str>) -> Markup {
    let by_value = |a: &&&Answer, b: &&&Answer| a.value.total_cmp(&b.value);
    let (least, most) = (
        answers.iter().min_by(by_value),
        answers.iter().rev().max_by(by_value),
    );
    let spoken = |answer: &Answer| measure.spoken(answer.value, time_unit);
    let place = |answer: &Answer| text::shortened(&cases::label(&answer.case), 120);
    html! {
        @if let (Some(least), Some(most)) = (least, most) {
            dd.value { (digits::span(spoken(least), spoken(most))) }
            @if least.value < most.value {
                dd { "Least at " (place(least)) }
                dd { "Greatest at " (place(most)) }
            }
        }
    }
}
