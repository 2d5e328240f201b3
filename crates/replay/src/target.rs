//! The conditions of a target, measured on what happened.

use fuzzyq_text::TimeUnit;

use crate::Error;
use crate::plan::Plan;
use crate::queue::{Fate, Period};

const USUAL_TARGET: &str = "service_level(20 s) >= 0.8";
/// So that 12 of 15 is 80%, and a mean of exactly 0.1 min is 6 s.
const ROUNDING: f64 = 1e-12;

/// Each means what it does in a scenario. Times are in seconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    ServiceLevel(f64),
    Delayed,
    Abandoned,
    Utilization,
    Wait,
    Sojourn,
    WaitQuantile(f64),
    SojournQuantile(f64),
}

#[derive(Debug, Clone, Copy)]
enum Relation {
    AtMost,
    AtLeast,
    Below,
    Above,
}

#[derive(Debug)]
pub(crate) struct Condition {
    pub(crate) text: String,
    /// The measure as written. It begins with a measure's name and has no comma or quote.
    pub(crate) label: String,
    pub(crate) measure: Measure,
    relation: Relation,
    bound: f64,
}

fn number(text: &str) -> Option<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|x: &f64| x.is_finite() && *x >= 0.0)
}

/// A number, or a percentage.
pub(crate) fn share(text: &str) -> Option<f64> {
    match text.trim().strip_suffix('%') {
        Some(percent) => Some(number(percent)? / 100.0),
        None => number(text),
    }
}

/// A number, a unit or both. A bare number is in `unit`, of so many seconds.
pub(crate) fn seconds(text: &str, unit: f64) -> Option<f64> {
    let text = text.trim();
    match text.split_at(text.trim_end_matches(char::is_alphabetic).len()) {
        (count, "") => Some(number(count)? * unit),
        ("", word) => Some(TimeUnit::named(word)?.seconds()),
        (count, word) => Some(number(count)? * TimeUnit::named(word)?.seconds()),
    }
}

/// The conditions `asked` for, or else the plan's.
pub(crate) fn choose(
    asked: &[String],
    plan: &Plan,
    notes: &mut Vec<String>,
) -> Result<Vec<Condition>, Error> {
    let usual = [USUAL_TARGET.to_owned()];
    let texts = [asked, &plan.target]
        .into_iter()
        .find(|texts| !texts.is_empty());
    let texts = texts.unwrap_or_else(|| {
        notes.push(format!(
            "The plan has no target, so it is judged by {USUAL_TARGET} (see --target)."
        ));
        &usual
    });
    let read = |text: &String| {
        Condition::read(text, plan.time_unit).ok_or_else(|| {
            Error::input(format!(
                "a replay cannot judge `{text}`; give --target a condition such as \"{USUAL_TARGET}\", \
                 on service_level(t), p_wait, p_abandon or utilization with a share up to 1, or on \
                 Wq, W, wait_quantile(q) or sojourn_quantile(q) with a time"
            ))
        })
    };
    texts.iter().map(read).collect()
}

impl Condition {
    fn read(text: &str, unit: f64) -> Option<Self> {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let signs = [
            ("<=", Relation::AtMost),
            ("≤", Relation::AtMost),
            (">=", Relation::AtLeast),
            ("≥", Relation::AtLeast),
            ("<", Relation::Below),
            (">", Relation::Above),
        ];
        let ((label, bound), relation) = (signs.iter())
            .find_map(|&(sign, relation)| Some((text.split_once(sign)?, relation)))?;
        let measure = Measure::read(label.trim(), unit)?;
        let bound = if measure.is_time() {
            seconds(bound, unit)?
        } else {
            share(bound).filter(|&share| share <= 1.0)?
        };
        let label = label.trim().to_owned();
        // The tables are in seconds, whatever the plan's unit is.
        let is_bare = measure.is_time() && unit != 1.0 && !text.ends_with(char::is_alphabetic);
        Some(Self {
            label,
            text: if is_bare {
                format!("{text} ({} s)", (bound * 1e6).round() / 1e6)
            } else {
                text
            },
            measure,
            relation,
            bound,
        })
    }

    pub(crate) fn holds(&self, value: f64) -> bool {
        let (excess, slack) = (value - self.bound, ROUNDING * self.bound);
        match self.relation {
            Relation::AtMost => excess <= slack,
            Relation::AtLeast => excess >= -slack,
            Relation::Below => excess < -slack,
            Relation::Above => excess > slack,
        }
    }
}

impl Measure {
    fn read(text: &str, unit: f64) -> Option<Self> {
        let quantile = |text| share(text).filter(|&q| q > 0.0 && q < 1.0);
        let call = text.strip_suffix(')').and_then(|open| open.split_once('('));
        Some(
            match call.map_or((text, None), |(name, inside)| (name.trim(), Some(inside))) {
                ("service_level", Some(time)) => Self::ServiceLevel(seconds(time, unit)?),
                ("p_wait", None) => Self::Delayed,
                ("p_abandon", None) => Self::Abandoned,
                ("utilization", None) => Self::Utilization,
                ("Wq", None) => Self::Wait,
                ("W", None) => Self::Sojourn,
                ("wait_quantile", Some(q)) => Self::WaitQuantile(quantile(q)?),
                ("sojourn_quantile", Some(q)) => Self::SojournQuantile(quantile(q)?),
                _ => return None,
            },
        )
    }

    pub(crate) fn is_time(self) -> bool {
        !matches!(
            self,
            Self::ServiceLevel(_) | Self::Delayed | Self::Abandoned | Self::Utilization
        )
    }

    /// Over these periods together, in which somebody must have come.
    pub(crate) fn over(self, periods: &[&Period]) -> f64 {
        let fates = || periods.iter().flat_map(|period| &period.fates);
        let count = fates().count() as f64;
        let mean = |of: &dyn Fn(&Fate) -> f64| fates().map(of).sum::<f64>() / count;
        let quantile = |q: f64, of: fn(&Fate) -> f64| {
            let mut values: Vec<f64> = fates().map(of).collect();
            let rank = (q * count * (1.0 - ROUNDING)).ceil() as usize;
            *values
                .select_nth_unstable_by(rank.max(1) - 1, f64::total_cmp)
                .1
        };
        match self {
            Self::ServiceLevel(limit) => {
                mean(&|fate| (fate.service.is_some() && fate.wait <= limit).into())
            }
            Self::Delayed => mean(&|fate| (fate.service.is_none() || fate.wait > 0.0).into()),
            Self::Abandoned => mean(&|fate| fate.service.is_none().into()),
            Self::Wait => mean(&|fate| fate.wait),
            Self::Sojourn => mean(&Fate::sojourn),
            Self::WaitQuantile(q) => quantile(q, |fate| fate.wait),
            Self::SojournQuantile(q) => quantile(q, Fate::sojourn),
            Self::Utilization => {
                let on_duty: f64 = periods.iter().map(|period| period.on_duty).sum();
                let serving: f64 = periods.iter().map(|period| period.serving).sum();
                if on_duty > 0.0 {
                    serving / on_duty
                } else {
                    0.0
                }
            }
        }
    }
}
