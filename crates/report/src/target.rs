//! A staffing target, put into a manager's words.

use fuzzyq::results::{Results, Staffing};

use crate::glossary::Measure;
use crate::{digits, text};

/// One condition of a target: `Wq <= 30 s`.
pub(crate) struct Condition<'a> {
    pub measure: &'a str,
    relation: &'static str,
    limit: &'a str,
}

impl<'a> Condition<'a> {
    pub(crate) fn new(condition: &'a str) -> Option<Self> {
        let (measure, comparison) = condition.split_at(condition.rfind(['<', '>'])?);
        let relations = [
            (">=", "at or above"),
            ("<=", "at or below"),
            (">", "above"),
            ("<", "below"),
        ];
        relations.into_iter().find_map(|(sign, relation)| {
            Some(Self {
                measure: measure.trim(),
                relation,
                limit: comparison.strip_prefix(sign)?.trim(),
            })
        })
    }

    /// The limit in the units of the results, unless it was written with another.
    pub(crate) fn bound(&self, time_unit: Option<&str>) -> Option<f64> {
        if let Some(percent) = self.limit.strip_suffix('%') {
            return Some(percent.trim_end().parse::<f64>().ok()? / 100.0);
        }
        let bare = time_unit.and_then(|unit| self.limit.strip_suffix(unit));
        bare.unwrap_or(self.limit).trim_end().parse().ok()
    }

    fn words(&self, measure: Measure, time_unit: Option<&str>) -> String {
        let limit = match self.bound(time_unit) {
            Some(bound) => measure.spoken_to(digits::EXACT_DIGITS, bound),
            None => self.limit.to_owned(),
        };
        format!("the {} {} {limit}", measure.meaning(), self.relation)
    }
}

/// What the servers are for: `to keep the mean wait below 1 min, with credibility 90%`.
pub(crate) fn aim(results: &Results, target: &[String], credibility: Option<f64>) -> String {
    if target.is_empty() {
        return "for the least expected cost".into();
    }
    let words = |written: &String| match Condition::new(written) {
        Some(condition) => condition.words(
            Measure::of(results, condition.measure),
            results.time_unit.as_deref(),
        ),
        None => written.clone(),
    };
    let conditions: Vec<String> = target.iter().map(words).collect();
    let aim = format!("to keep {}", text::plain(&conditions.join(" and ")));
    match credibility {
        Some(level) => format!("{aim}, with credibility {}", digits::percent(level)),
        None => aim,
    }
}

/// The aim of a plan, whose cases may each have their own.
pub(crate) fn common_aim(results: &Results) -> String {
    let alike = |a: &Staffing, b: &Staffing| a.target == b.target && a.credibility == b.credibility;
    match &results.staffing[..] {
        [first, rest @ ..] if rest.iter().all(|other| alike(first, other)) => {
            aim(results, &first.target, first.credibility)
        }
        _ => "to meet each case's target".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_are_put_into_words() {
        for (written, bound, words) in [
            ("Wq<=0.5", Some(0.5), "the mean wait at or below 0.5 min"),
            ("Wq < 2 min", Some(2.0), "the mean wait below 2 min"),
            ("Wq < 30 s", None, "the mean wait below 30 s"),
            (
                "p_block < 1.125 %",
                Some(0.01125),
                "the share turned away below 1.125%",
            ),
        ] {
            let condition = Condition::new(written).unwrap();
            assert_eq!(condition.bound(Some("min")), bound);
            assert_eq!(
                condition.words(Measure::new(condition.measure, Some("min")), Some("min")),
                words
            );
        }
    }
}
