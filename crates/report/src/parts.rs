//! Results whose numbers are intuitionistic or neutrosophic, taken a part at a time. Each part is then
//! told as ordinary results are.

use std::borrow::Cow;

use fuzzyq::results::{Case, Results};

use crate::{digits, text};

/// The key of a case that names its part.
pub(crate) const GRADE: &str = "grade";

/// The results of each part, with that part alone in `grades` and none in their cases; or ordinary
/// results as they are.
pub(crate) fn split(results: &Results) -> Vec<Cow<'_, Results>> {
    match &results.grades[..] {
        [] | [_] => vec![Cow::Borrowed(results)],
        grades => (grades.iter().map(|grade| Cow::Owned(only(results, grade)))).collect(),
    }
}

fn only(results: &Results, grade: &str) -> Results {
    let mut part = results.clone();
    let keep = |case: &mut Case| case.shift_remove(GRADE).is_none_or(|name| name == grade);
    part.grades = vec![grade.to_owned()];
    part.answers.retain_mut(|each| keep(&mut each.case));
    part.staffing.retain_mut(|each| keep(&mut each.case));
    part.networks.retain_mut(|each| keep(&mut each.case));
    part.routings.retain_mut(|each| keep(&mut each.case));
    part.allocations.retain_mut(|each| keep(&mut each.case));
    part.days.retain_mut(|each| keep(&mut each.case));
    part.rosters.retain_mut(|each| keep(&mut each.case));
    (part.references).retain(|printed| printed.grade.as_ref().is_none_or(|name| name == grade));
    part
}

/// A paragraph for each part, under its name; or just one, where they all say the same.
pub(crate) fn paragraphs(
    parts: &[Cow<Results>],
    sentences: impl Fn(&Results) -> Vec<String>,
) -> Vec<Vec<String>> {
    let mut all: Vec<Vec<String>> = parts.iter().map(|part| sentences(part)).collect();
    let are_alike = all.windows(2).all(|pair| pair[0] == pair[1]);
    for (paragraph, part) in all.iter_mut().zip(parts).filter(|_| parts.len() > 1) {
        let name = match are_alike {
            true => "In every part".to_owned(),
            false => text::capitalised(&Part::of(part).name()),
        };
        if let Some(first) = paragraph.first_mut() {
            *first = format!("{name}: {first}");
        }
    }
    all.truncate(if are_alike { 1 } else { parts.len() });
    all.retain(|paragraph| !paragraph.is_empty());
    all
}

/// How the grades of the parts run. `None` for ordinary numbers.
pub(crate) fn explanation(parts: &[Cow<Results>]) -> Option<String> {
    let all = parts.iter().map(|part| Part::of(part));
    let (falling, rising): (Vec<_>, Vec<_>) = all.partition(|part| part.is_inverted());
    let named = |parts: &[Part]| {
        text::joined(
            &Vec::from_iter(parts.iter().map(|p| p.with_symbol())),
            "and",
        )
    };
    (parts.len() > 1).then(|| {
        format!(
            "The most plausible values have {} = 1, and {} = 0.",
            named(&rising),
            named(&falling)
        )
    })
}

/// That each part is of a queue with the staff that it needs, if servers were sought.
pub(crate) fn own_staff(parts: &[&Results]) -> Option<String> {
    let servers = parts.iter().map(|part| match &part.staffing[..] {
        [only] => only.servers.map(|servers| servers.to_string()),
        _ => None,
    });
    let counts = match servers.collect::<Option<Vec<_>>>() {
        Some(counts) => format!(": {}", text::joined(&counts, "and")),
        None => String::new(),
    };
    let is_staffed = |part: &&Results| {
        !(part.staffing.is_empty() && part.allocations.is_empty() && part.rosters.is_empty())
    };
    (parts.iter().any(is_staffed))
        .then(|| format!("Each part has the servers that it needs{counts}."))
}

/// One part, or the membership of an ordinary number.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Part<'a>(pub &'a str);

impl<'a> Part<'a> {
    pub(crate) const ORDINARY: Self = Self("membership");

    /// That of results from [`split`].
    pub(crate) fn of(results: &'a Results) -> Self {
        (results.grades.first()).map_or(Self::ORDINARY, |name| Self(name))
    }

    /// `non-membership`.
    pub(crate) fn name(self) -> String {
        text::plain(&self.0.replace('_', "-"))
    }

    /// The letter that papers give its levels.
    pub(crate) fn symbol(self) -> &'static str {
        match self.0 {
            "non_membership" | "indeterminacy" => "β",
            "falsity" => "γ",
            _ => "α",
        }
    }

    /// `non-membership β`.
    pub(crate) fn with_symbol(self) -> String {
        format!("{} {}", self.name(), self.symbol())
    }

    /// Whether its grade is 1 − α.
    pub(crate) fn is_inverted(self) -> bool {
        self.symbol() != "α"
    }

    /// The level that is shown for a cut at `alpha`.
    pub(crate) fn grade(self, alpha: f64) -> f64 {
        if self.is_inverted() {
            1.0 - alpha
        } else {
            alpha
        }
    }

    /// `α = 0`, or `β = 1`.
    pub(crate) fn at(self, alpha: f64) -> String {
        format!(
            "{} = {}",
            self.symbol(),
            digits::significant(self.grade(alpha), 4)
        )
    }

    /// The levels at and below `alpha`: `α ≤ 0.2`, or `β ≥ 0.8`.
    pub(crate) fn up_to(self, alpha: f64) -> String {
        let relation = if self.is_inverted() { '≥' } else { '≤' };
        format!(
            "{} {relation} {}",
            self.symbol(),
            digits::share(self.grade(alpha))
        )
    }
}
