//! How much wider interval arithmetic makes a cut than it is.

use fuzzyq::results::{Answer, Cut, Method};

use crate::cases::Answers;
use crate::parts::Part;
use crate::{digits, text};

/// The table of checks has the measures beyond these.
const MOST_SENTENCES: usize = 4;
/// Exact cuts are good to about eight digits, so ends this close, for their size, are the same.
const SAME: f64 = 1e-7;

/// One measure's cuts by both methods, at the level that shows most of the range: the lowest
/// where they differ, which is nearly always α = 0.
#[derive(Clone, Copy)]
pub(crate) struct Inflation<'a> {
    pub answer: &'a Answer,
    pub exact: &'a Cut,
    pub dsw: &'a Cut,
}

pub(crate) fn of_case<'a>(case: Answers<'a>) -> impl Iterator<Item = Inflation<'a>> {
    let by_dsw = case.0.iter().filter(|a| a.method == Method::Dsw);
    by_dsw.filter_map(move |answer| {
        let exact = case.by(Method::Exact, &answer.measure)?;
        let levels = exact.cuts.iter().zip(&answer.cuts);
        let mut levels = levels.map(|(exact, dsw)| Inflation { answer, exact, dsw });
        let support = levels.clone().next();
        levels.find(|level| !level.is_exact()).or(support)
    })
}

impl Inflation<'_> {
    fn is_exact(&self) -> bool {
        let ends = |cut: &Cut| [cut.lower, cut.upper];
        let finite = ends(self.exact).into_iter().filter(|end| end.is_finite());
        let size = finite.map(f64::abs).fold(0.0, f64::max);
        let mut pairs = ends(self.exact).into_iter().zip(ends(self.dsw));
        pairs.all(|(a, b)| a == b || (a - b).abs() <= SAME * size)
    }

    /// The width of the cut by interval arithmetic over the exact width, unless both are infinite.
    pub(crate) fn times_as_wide(&self) -> Option<f64> {
        let width = |cut: &Cut| cut.upper - cut.lower;
        match self.is_exact() {
            true => Some(1.0),
            false => Some(width(self.dsw) / width(self.exact)).filter(|ratio| !ratio.is_nan()),
        }
    }

    fn sentence(&self, part: Part) -> String {
        let measure = text::plain(&self.answer.measure);
        if self.is_exact() {
            return format!("Interval arithmetic (DSW) gives the exact cuts of {measure}.");
        }
        let range = |cut: &Cut| digits::with_infinity_sign(&digits::range(cut.lower, cut.upper, 4));
        let comparison = match self.times_as_wide().filter(|ratio| ratio.is_finite()) {
            Some(ratio) => format!("{} times as wide as", digits::share(ratio)),
            None => "against".into(),
        };
        format!(
            "Interval arithmetic (DSW) inflates {measure} to the range {} at {}, {comparison} \
             the exact {}.",
            range(self.dsw),
            part.at(self.dsw.alpha),
            range(self.exact),
        )
    }
}

/// A sentence for each of the first few measures, or one for a whole sweep.
pub(crate) fn sentences(cases: &[Answers], part: Part) -> Vec<String> {
    let all = cases.iter().flat_map(|&case| of_case(case));
    if cases.len() == 1 {
        return all.take(MOST_SENTENCES).map(|i| i.sentence(part)).collect();
    }
    let mut ratios: Vec<f64> = all.filter_map(|each| each.times_as_wide()).collect();
    ratios.sort_by(f64::total_cmp);
    let sentence = |(&least, &most): (&f64, &f64)| {
        let span =
            digits::with_infinity_sign(&digits::span(digits::share(least), digits::share(most)));
        format!("Interval arithmetic (DSW) gives ranges {span} times as wide as the exact ones.")
    };
    Vec::from_iter(ratios.first().zip(ratios.last()).map(sentence))
}
