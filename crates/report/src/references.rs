//! Printed values, each paired with ours.

use fuzzyq::results::{Answer, Method, Reference, Results, TracePoint};

use crate::cases::{self, Answers};

/// A printed value beside one of our answers.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pair<'a> {
    pub printed: &'a Reference,
    /// None when nothing that ran corresponds.
    pub answer: Option<&'a Answer>,
    /// The answer's trace at the printed iteration count.
    pub point: Option<&'a TracePoint>,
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

    /// Where 95% of our runs fall at the printed iteration count.
    pub(crate) fn band(&self) -> Option<(f64, f64)> {
        let point = self.point.filter(|point| point.low < point.high)?;
        Some((point.low, point.high))
    }
}

pub(crate) fn pairs<'a>(results: &'a Results, cases: &[Answers<'a>]) -> Vec<Pair<'a>> {
    // A reference names no case, so in a sweep there is no telling which answer it belongs to.
    let answers = match cases {
        [only] => only.0,
        _ => &[],
    };
    let mut pairs = Vec::new();
    for printed in &results.references {
        let alone = Pair {
            printed,
            answer: None,
            point: None,
        };
        let before = pairs.len();
        pairs.extend(answers.iter().filter_map(|answer| pair(printed, answer)));
        if pairs.len() == before {
            pairs.push(alone);
        }
    }
    pairs
}

/// Whether `printed` is meant to be set beside `answer`.
pub(crate) fn concerns(printed: &Reference, answer: &Answer) -> bool {
    let is_a_value = answer.method != Method::Sensitivity;
    printed.measure == answer.measure
        && answer.period.is_none()
        && printed.method.map_or(is_a_value, |m| m == answer.method)
}

fn pair<'a>(printed: &'a Reference, answer: &'a Answer) -> Option<Pair<'a>> {
    let mut iterated = answer.trace.iter().filter(|p| p.iterations.is_some());
    let counts_iterations = iterated.clone().next().is_some();
    let point = iterated.find(|point| point.iterations == printed.iterations);
    // A sampler's value at another iteration count is not the same quantity.
    let at_another_count = printed.iterations.is_some() && counts_iterations && point.is_none();
    (concerns(printed, answer) && !at_another_count).then_some(Pair {
        printed,
        answer: Some(answer),
        point,
    })
}

/// How many printed values we reproduce, and how many there are. One counts if it is within 1% of
/// ours, or where 95% of our runs fall.
pub(crate) fn reproduced(results: &Results) -> [usize; 2] {
    /// Papers print three or four digits, from rounded inputs.
    const TOLERANCE: f64 = 0.01;

    let is_near = |pair: &Pair| {
        pair.relative_difference()
            .is_some_and(|share| share.abs() <= TOLERANCE)
            || pair
                .band()
                .is_some_and(|(low, high)| (low..=high).contains(&pair.printed.value))
    };
    let pairs = pairs(results, &cases::split(results));
    let by_value = pairs.chunk_by(|a, b| std::ptr::eq(a.printed, b.printed));
    [
        by_value.filter(|pairs| pairs.iter().any(is_near)).count(),
        results.references.len(),
    ]
}
