//! Printed values, each paired with ours and judged by the digits that were printed.

use fuzzyq::results::{Answer, Method, Reference, Results, TracePoint};
use fuzzyq_text::decimal_places;

use crate::parts::{GRADE, Part};
use crate::{cases, digits};

/// What became of a printed value, from the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    /// Our value, or one in our 95% range, rounds to it.
    Reproduced,
    /// It is not, but it is within [`CLOSE`] of ours.
    Close,
    /// Nothing that ran can tell.
    Open,
    Differs,
}

/// As far off as rounding inside a calculation commonly puts its result.
const CLOSE: f64 = 0.01;
/// Our own exact values are good to about this share of their size.
const ACCURACY: f64 = 1e-7;
/// A simulation whose half-width is a greater share of its value agrees with too much to confirm anything.
const WIDEST_INTERVAL: f64 = 0.1;

/// The rule, for a note.
pub(crate) const RULE: &str = "Reproduced: ours rounds to the digits printed, or if ours is random, a value in its 95% range does.";

impl Verdict {
    /// The answer to "Reproduced?".
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Reproduced => "yes",
            Self::Close => "no, close",
            Self::Open => "not known",
            Self::Differs => "no",
        }
    }

    /// For programs.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::Close => "close",
            Self::Open => "unknown",
            Self::Differs => "differs",
        }
    }
}

/// A printed value beside one of our answers.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pair<'a> {
    pub printed: &'a Reference,
    /// None when nothing that ran corresponds.
    pub answer: Option<&'a Answer>,
    /// The answer's trace at the printed iteration count.
    pub point: Option<&'a TracePoint>,
    /// Whether the answer only estimates an exact one that is set beside the same value.
    is_superseded: bool,
    is_in_sweep: bool,
    /// Whether sampling ran often enough to show its scatter.
    has_repeats: bool,
}

impl Pair<'_> {
    pub(crate) fn ours(&self) -> Option<f64> {
        Some(self.point.map_or(self.answer?.value, |point| point.value))
    }

    /// Printed minus ours, as a share of ours.
    pub(crate) fn relative_difference(&self) -> Option<f64> {
        let ours = self.ours()?;
        Some((self.printed.value - ours) / ours).filter(|share| share.is_finite())
    }

    /// Where 95% of a sampler's runs fall, at the printed iteration count or else at the last.
    pub(crate) fn band(&self) -> Option<(f64, f64)> {
        let last = self
            .answer
            .filter(|a| a.method == Method::Sampling)?
            .trace
            .last();
        let point = self.point.or(last).filter(|point| point.low < point.high)?;
        Some((point.low, point.high))
    }

    /// Results that were stored without their decimal places have at least those of the value.
    pub(crate) fn decimals(&self) -> i32 {
        (self.printed.decimals)
            .unwrap_or_else(|| decimal_places(&format!("{:?}", self.printed.value)))
    }

    /// `None` where another pair of the same printed value is the one to go by.
    pub(crate) fn verdict(&self) -> Option<Verdict> {
        (!self.is_superseded).then(|| match self.doubt() {
            Some(_) => Verdict::Open,
            None if self.is_met() => Verdict::Reproduced,
            None if self
                .relative_difference()
                .is_some_and(|share| share.abs() <= CLOSE) =>
            {
                Verdict::Close
            }
            None => Verdict::Differs,
        })
    }

    /// Half a unit of the last digit printed.
    fn rounding(&self) -> f64 {
        0.5 * 10f64.powi(self.decimals().saturating_neg())
    }

    fn is_met(&self) -> bool {
        let (Some(answer), Some(ours)) = (self.answer, self.ours()) else {
            return false;
        };
        let half_width = answer.half_width.unwrap_or(0.0);
        let (low, high) = self
            .band()
            .unwrap_or((ours - half_width, ours + half_width));
        let (printed, slack) = (self.printed.value, self.rounding());
        let slack = slack + ACCURACY * printed.abs();
        low <= printed + slack && printed - slack <= high
    }

    /// Why no verdict can be given, if none can.
    pub(crate) fn doubt(&self) -> Option<&'static str> {
        let Some(answer) = self.answer else {
            return Some(match self.is_in_sweep {
                true => "A reference names no case, so in a sweep nothing is set beside it.",
                false => {
                    "Nothing that ran gave this measure by that method, or at those iterations."
                }
            });
        };
        let is_vague = |half_width: f64| {
            half_width > self.rounding().max(WIDEST_INTERVAL * answer.value.abs())
        };
        match answer.method {
            Method::Sampling if self.band().is_none() && !self.is_met() && !self.has_repeats => {
                Some("One random run cannot judge another; give [sampling] 40 `repeats` or more.")
            }
            Method::Sampling => None,
            _ => (self.is_met() && answer.half_width.is_some_and(is_vague))
                .then_some("The simulation is too short to tell; raise `customers`."),
        }
    }

    /// The printed value, with its trailing zeros.
    pub(crate) fn as_printed(&self) -> String {
        digits::to_places(self.printed.value, self.decimals())
    }

    /// Ours, with the digits that show how it differs, as far as it has them.
    pub(crate) fn ours_in_digits(&self) -> Option<String> {
        let answer = self.answer?;
        Some(match self.point {
            Some(point) => digits::sampled(point.value, Some(point)),
            None if answer.half_width.is_some() || answer.method == Method::Sampling => {
                digits::value(answer)
            }
            None => digits::exact_to_at_least(answer.value, self.decimals().saturating_add(1)),
        })
    }

    /// `-0.85%`, for a value that is not reproduced.
    pub(crate) fn off_by(&self) -> Option<String> {
        let percent = 100.0 * self.relative_difference().filter(|_| !self.is_met())?;
        let sign = if percent > 0.0 { "+" } else { "" };
        Some(format!("{sign}{}%", digits::significant(percent, 2)))
    }

    /// Our method, and the part if there is one.
    pub(crate) fn by(&self) -> Option<String> {
        let method = cases::method_name(self.answer?.method);
        Some(
            match self
                .answer?
                .case
                .get(GRADE)
                .and_then(|grade| grade.as_str())
            {
                Some(grade) => format!("{method}, {}", Part(grade).name()),
                None => method,
            },
        )
    }
}

/// At least one for each printed value, in their order.
pub(crate) fn pairs(results: &Results) -> Vec<Pair<'_>> {
    // A reference names no case, so in a sweep there is no telling which answer it belongs to.
    let is_in_sweep =
        !results.references.is_empty() && cases::split(results).len() > results.grades.len().max(1);
    let answers = if is_in_sweep {
        &[]
    } else {
        &results.answers[..]
    };
    let mut pairs = Vec::new();
    for printed in &results.references {
        let alone = Pair {
            printed,
            answer: None,
            point: None,
            is_superseded: false,
            is_in_sweep,
            has_repeats: results.scenario["sampling"]["repeats"].as_u64() > Some(1),
        };
        let is_of_its_part = |answer: &&Answer| {
            (printed.grade.as_ref())
                .is_none_or(|name| answer.case.get(GRADE).is_some_and(|grade| grade == name))
        };
        let found: Vec<Pair> = (answers.iter().filter(is_of_its_part))
            .filter_map(|answer| pair(alone, answer))
            .collect();
        let has = |holds: fn(&Pair) -> bool| found.iter().any(holds);
        let at_its_count = has(|pair| pair.point.is_some());
        let has_exact = has(|pair| pair.answer.is_some_and(|a| a.method == Method::Exact));
        pairs.extend(found.iter().map(|&pair| {
            let estimates = |a: &Answer| matches!(a.method, Method::Simulation | Method::Sampling);
            let is_superseded = match at_its_count {
                true => pair.point.is_none(),
                false => has_exact && pair.answer.is_some_and(estimates),
            };
            Pair {
                is_superseded,
                ..pair
            }
        }));
        pairs.extend(found.is_empty().then_some(alone));
    }
    pairs
}

/// For each printed value, the pair that comes nearest to reproducing it.
pub(crate) fn judged(results: &Results) -> Vec<(Pair<'_>, Verdict)> {
    let distance = |pair: &Pair| pair.relative_difference().map_or(f64::INFINITY, f64::abs);
    (pairs(results).chunk_by(|a, b| std::ptr::eq(a.printed, b.printed)))
        .filter_map(|pairs| {
            let judged = pairs
                .iter()
                .filter_map(|&pair| Some((pair, pair.verdict()?)));
            judged.min_by(|a, b| {
                a.1.cmp(&b.1)
                    .then(distance(&a.0).total_cmp(&distance(&b.0)))
            })
        })
        .collect()
}

/// Whether `printed` is meant to be set beside `answer`.
pub(crate) fn concerns(printed: &Reference, answer: &Answer) -> bool {
    let is_a_value = answer.method != Method::Sensitivity;
    printed.measure == answer.measure
        && answer.period.is_none()
        && printed.method.map_or(is_a_value, |m| m == answer.method)
}

fn pair<'a>(alone: Pair<'a>, answer: &'a Answer) -> Option<Pair<'a>> {
    let printed = alone.printed;
    let mut iterated = answer.trace.iter().filter(|p| p.iterations.is_some());
    let counts_iterations = iterated.clone().next().is_some();
    let point = iterated.find(|point| point.iterations == printed.iterations);
    // A sampler's value at another iteration count is not the same quantity.
    let at_another_count = printed.iterations.is_some() && counts_iterations && point.is_none();
    (concerns(printed, answer) && !at_another_count).then_some(Pair {
        answer: Some(answer),
        point,
        ..alone
    })
}
