//! The answers of a document, grouped by case.

use std::collections::HashSet;
use std::hash::Hash;

use fuzzyq::results::{Answer, Case, Cut, Method, Results};
use serde_json::Value;

use crate::{digits, text};

/// Methods from the most trusted to the least. Interval arithmetic overstates a range, and ranking
/// answers another question.
const BY_TRUST: [Method; 5] = [
    Method::Exact,
    Method::Simulation,
    Method::Sampling,
    Method::Dsw,
    Method::Ranking,
];

/// The answers of one case.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Answers<'a>(pub &'a [Answer]);

impl<'a> Answers<'a> {
    /// The value of a swept key or label.
    pub(crate) fn key(self, key: &str) -> Option<&'a Value> {
        self.0.first()?.case.get(key)
    }

    pub(crate) fn by(self, method: Method, measure: &str) -> Option<&'a Answer> {
        let mut answers = self.0.iter();
        answers.find(|a| a.method == method && a.measure == measure && a.period.is_none())
    }

    /// An answer's counterpart for one period of the day.
    pub(crate) fn in_period(self, whole: &Answer, period: &str) -> Option<&'a Answer> {
        self.0.iter().find(|a| {
            a.method == whole.method
                && a.period.as_deref() == Some(period)
                && a.measure == whole.measure
        })
    }

    /// The answer to lead with.
    pub(crate) fn best(self, measure: &str) -> Option<&'a Answer> {
        BY_TRUST.iter().find_map(|&method| self.by(method, measure))
    }

    /// The most trusted answer that has cuts.
    pub(crate) fn best_with_cuts(self, measure: &str) -> Option<&'a Answer> {
        let mut answers = BY_TRUST.iter().filter_map(|&m| self.by(m, measure));
        answers.find(|answer| !answer.cuts.is_empty())
    }

    /// The values of measures. The answers of `[staffing]`, of `[sensitivity]` and for the periods
    /// of a day are shown apart.
    pub(crate) fn of_measures(self) -> impl Iterator<Item = &'a Answer> + Clone {
        let is_apart = |method| matches!(method, Method::Staffing | Method::Sensitivity);
        self.0
            .iter()
            .filter(move |a| !is_apart(a.method) && a.period.is_none())
    }

    pub(crate) fn measures(self) -> Vec<&'a str> {
        distinct(self.of_measures().map(|a| a.measure.as_str()))
    }

    pub(crate) fn methods(self) -> Vec<Method> {
        distinct(self.of_measures().map(|a| a.method))
    }

    /// The possibility that the line grows without bound.
    pub(crate) fn overload(self) -> Option<f64> {
        let stated = self.0.iter().filter_map(|a| a.overload_possibility);
        stated.reduce(f64::max)
    }
}

/// The cases in order: one outside a sweep.
pub(crate) fn split(results: &Results) -> Vec<Answers<'_>> {
    let mut cases = Vec::new();
    let mut rest = results.answers.as_slice();
    while let [first, others @ ..] = rest {
        // Two rows of a table may bear one label, so a repeated answer also opens a new case.
        let belongs = |a: &&Answer| {
            (a.method, &a.measure, &a.input, &a.period)
                != (first.method, &first.measure, &first.input, &first.period)
                && are_same(&a.case, &first.case)
        };
        let (case, later) = rest.split_at(1 + others.iter().take_while(belongs).count());
        cases.push(Answers(case));
        rest = later;
    }
    cases
}

/// Answers of one case list its keys in one order, so they can be compared without hashing.
pub(crate) fn are_same(a: &Case, b: &Case) -> bool {
    a.iter().eq(b)
}

/// The swept keys and labels, in order of appearance.
pub(crate) fn keys<'a>(cases: impl Iterator<Item = &'a Case>) -> Vec<&'a str> {
    let mut keys = Vec::new();
    for key in cases.flat_map(Case::keys) {
        if !keys.contains(&key.as_str()) {
            keys.push(key.as_str());
        }
    }
    keys
}

/// As [`keys`], from grouped answers.
pub(crate) fn keys_of<'a>(cases: &[Answers<'a>]) -> Vec<&'a str> {
    keys(cases.iter().filter_map(|c| Some(&c.0.first()?.case)))
}

/// A case in words: `queue.servers = 3, period = 10:00`.
pub(crate) fn label(case: &Case) -> String {
    let pair = |(key, value)| format!("{key} = {}", shown(Some(value)));
    text::plain(&case.iter().map(pair).collect::<Vec<_>>().join(", "))
}

/// A swept value, short enough for a cell.
pub(crate) fn shown(value: Option<&Value>) -> String {
    text::shortened(&value.map(spelt).unwrap_or_default(), text::NAME_COLUMNS)
}

fn spelt(value: &Value) -> String {
    let listed = |items: Vec<String>| items.join(", ");
    match value {
        Value::String(text) => text.clone(),
        Value::Number(n) if n.is_f64() => digits::significant(n.as_f64().unwrap_or(0.0), 9),
        Value::Array(items) => format!("[{}]", listed(items.iter().map(spelt).collect())),
        Value::Object(table) => {
            let pairs = table.iter().map(|(k, v)| format!("{k} = {}", spelt(v)));
            format!("{{{}}}", listed(pairs.collect()))
        }
        other => other.to_string(),
    }
}

/// A method as readers know it.
pub(crate) fn method_name(method: Method) -> String {
    match method {
        Method::Dsw => "DSW".into(),
        _ => method.to_string(),
    }
}

/// Whether the scenario has a queue, and not formulas alone.
pub(crate) fn has_queue(results: &Results) -> bool {
    !results.model.kendall.is_empty()
}

/// The cut at α = 0: every possible value.
pub(crate) fn support(answer: &Answer) -> Option<&Cut> {
    answer.cuts.first()
}

/// The cut at α = 1: the most plausible values.
pub(crate) fn core(answer: &Answer) -> Option<&Cut> {
    answer.cuts.last()
}

pub(crate) fn is_fuzzy(answer: &Answer) -> bool {
    support(answer).is_some_and(|cut| cut.lower != cut.upper)
}

/// `items` without repeats, in order of appearance.
pub(crate) fn distinct<T: Eq + Hash + Clone>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items.filter(|item| seen.insert(item.clone())).collect()
}

/// At most `most` of `items`, evenly spread, with the first and the last.
pub(crate) fn spread<T>(items: &[T], most: usize) -> impl DoubleEndedIterator<Item = &T> + Clone {
    let taken = items.len().min(most);
    (0..taken).map(move |i| &items[i * (items.len() - 1) / (taken - 1).max(1)])
}
