//! What a batch keeps of each scenario, and what they come to together.

use std::collections::{BTreeMap, HashSet};

use fuzzyq::results::{Method, Results};
use fuzzyq_text::with_thousands;

use crate::cases::{self, Answers};
use crate::figures::{Figure, Gallery};
use crate::glossary::Measure;
use crate::references::{self, Pair, Verdict};
use crate::{digits, findings, parts, text};

/// The measures that fit on one line of the index.
const MOST_MEASURES: usize = 4;

/// One scenario of a batch. It is small, so the results need not be kept.
#[derive(Debug, Clone, PartialEq)]
pub struct IndexEntry {
    pub(crate) title: String,
    /// Or why it gave no results.
    pub(crate) outcome: Result<Done, String>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Done {
    pub folder: String,
    pub kendall: String,
    pub gist: String,
    pub warnings: usize,
    pub printed: Vec<Printed>,
    pub simulated: Option<Simulated>,
    /// The figure with which its report leads.
    pub figure: Option<Figure>,
}

/// A printed value and ours, in the digits that are shown.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Printed {
    /// Where it was printed, or failing that the scenario's title.
    pub source: String,
    pub scenario: String,
    pub folder: String,
    pub measure: String,
    pub iterations: Option<u64>,
    pub value: String,
    pub ours: Option<String>,
    pub by: Option<String>,
    /// The ends of the range in which 95% of our runs fall.
    pub band: Option<[String; 2]>,
    /// What a sampler converges to.
    pub exact: Option<String>,
    pub verdict: Verdict,
    pub off_by: Option<String>,
    /// Why it is not reproduced, if that is known.
    pub reason: Option<String>,
    /// The convergence figure that shows it, with the first of a row of values.
    pub figure: Option<Figure>,
}

/// A scenario's simulation against its formulas.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Simulated {
    /// The first measure compared, or the first fuzzy one, and its two values.
    pub measure: String,
    pub exact: String,
    pub simulated: String,
    /// Of all the values and ends of cuts, how many agree.
    pub agreeing: u64,
    pub count: u64,
}

impl IndexEntry {
    /// A scenario that was saved in `folder`, a name from [`folder_names`](crate::folder_names).
    pub fn done(results: &Results, folder: &str) -> Self {
        let (title, parts) = (findings::title(results), parts::split(results));
        let gallery = Gallery::new(&parts);
        let mut drawn = HashSet::new();
        let printed = references::judged(results)
            .into_iter()
            .map(|(pair, verdict)| Printed {
                figure: (gallery.convergence_of(pair))
                    .filter(|figure| drawn.insert((&pair.printed.source, figure.name.clone()))),
                ..Printed::new(results, folder, pair, verdict)
            });
        let done = Done {
            folder: folder.to_owned(),
            kendall: text::plain(&results.model.kendall),
            gist: parts::paragraphs(&parts, gist).concat().join(" "),
            warnings: results.warnings.len(),
            printed: printed.collect(),
            simulated: Simulated::new(results),
            figure: gallery
                .answers
                .into_iter()
                .chain(gallery.convergence)
                .next(),
        };
        Self {
            title,
            outcome: Ok(done),
        }
    }

    /// A scenario that gave no results, and why.
    pub fn failed(name: &str, message: &str) -> Self {
        Self {
            title: text::plain(name),
            outcome: Err(text::plain_lines(message)),
        }
    }
}

impl Printed {
    fn new(results: &Results, folder: &str, pair: Pair, verdict: Verdict) -> Self {
        let (printed, scenario) = (pair.printed, findings::title(results));
        let exact = pair.answer.and_then(|ours| {
            let mut exact = results
                .answers
                .iter()
                .filter(|a| a.method == Method::Exact && a.period.is_none());
            exact.find(|a| a.measure == ours.measure && a.case == ours.case)
        });
        let reason = pair.doubt().or(printed.note.as_deref());
        Self {
            source: printed
                .source
                .as_deref()
                .map_or(scenario.clone(), text::plain),
            scenario,
            folder: folder.to_owned(),
            measure: Measure::of(results, &printed.measure).short_name(),
            iterations: printed.iterations,
            value: pair.as_printed(),
            ours: pair.ours_in_digits(),
            by: pair.by(),
            band: (pair.band())
                .map(|ends| <[f64; 2]>::from(ends).map(|end| digits::significant(end, 3))),
            exact: exact.map(digits::value),
            verdict,
            off_by: pair.off_by(),
            reason: reason
                .filter(|_| verdict != Verdict::Reproduced)
                .map(text::plain),
            figure: None,
        }
    }
}

impl Simulated {
    fn new(results: &Results) -> Option<Self> {
        let all = results.comparisons();
        // A value is followed by the ends of its cuts, if it is fuzzy.
        let fuzzy = all.windows(2).find(|pair| pair[1].alpha.is_some());
        let first = fuzzy.unwrap_or(&all).first()?;
        Some(Self {
            measure: Measure::of(results, first.measure).short_name(),
            exact: digits::exact(first.exact),
            simulated: digits::estimate(first.simulated, Some(first.half_width)),
            agreeing: all.iter().filter(|number| number.agrees()).count() as u64,
            count: all.len() as u64,
        })
    }
}

/// A run's answer in a sentence or two.
fn gist(results: &Results) -> Vec<String> {
    if let Some(decision) = findings::staffing(results).into_iter().next() {
        return vec![decision];
    }
    let cases = cases::split(results);
    let [case] = cases[..] else {
        return vec![format!(
            "A sweep of {} cases.",
            with_thousands(cases.len() as u64)
        )];
    };
    let finding = findings::about_the_ranges(results).into_iter().next();
    values(results, case).into_iter().chain(finding).collect()
}

fn values(results: &Results, case: Answers) -> Option<String> {
    let answers = case
        .measures()
        .into_iter()
        .filter_map(|name| case.best(name));
    let stated = answers.take(MOST_MEASURES).map(|answer| {
        let value = Measure::of(results, &answer.measure).spoken(answer.value);
        format!("{} = {value}", text::plain(&answer.measure))
    });
    let stated = stated.collect::<Vec<_>>().join(", ");
    (!stated.is_empty()).then(|| stated + ".")
}

/// The entries, with its folder before each title that several have.
pub(crate) fn told_apart(entries: &[IndexEntry]) -> Vec<IndexEntry> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    entries
        .iter()
        .for_each(|entry| *counts.entry(&entry.title).or_default() += 1);
    let mut all = entries.to_vec();
    for entry in all
        .iter_mut()
        .filter(|entry| counts[entry.title.as_str()] > 1)
    {
        if let Ok(done) = &mut entry.outcome {
            entry.title = format!("{}: {}", text::plain(&done.folder), entry.title);
            (done.printed.iter_mut()).for_each(|printed| printed.scenario = entry.title.clone());
        }
    }
    all
}

/// The scenarios that ran, each with its title.
pub(crate) fn ran(entries: &[IndexEntry]) -> impl Iterator<Item = (&str, &Done)> + Clone {
    (entries.iter()).filter_map(|entry| Some((entry.title.as_str(), entry.outcome.as_ref().ok()?)))
}

/// The printed values of each source, by its name. None is empty.
pub(crate) fn by_source(entries: &[IndexEntry]) -> Vec<Vec<&Printed>> {
    let mut sources: BTreeMap<&str, Vec<&Printed>> = BTreeMap::new();
    for printed in ran(entries).flat_map(|(_, done)| &done.printed) {
        sources.entry(&printed.source).or_default().push(printed);
    }
    sources.into_values().collect()
}

/// How many of some values have this verdict.
pub(crate) fn count_of(printed: &[&Printed], verdict: Verdict) -> u64 {
    printed
        .iter()
        .filter(|each| each.verdict == verdict)
        .count() as u64
}

/// `5 of 6 reproduced; 1 differs`.
pub(crate) fn tally(printed: &[&Printed]) -> String {
    let count = |verdict| count_of(printed, verdict);
    let [reproduced, all] = [count(Verdict::Reproduced), printed.len() as u64].map(with_thousands);
    let others = [
        (
            Verdict::Close,
            ["is close (within 1%)", "are close (within 1%)"],
        ),
        (Verdict::Differs, ["differs", "differ"]),
        (Verdict::Open, ["could not be judged"; 2]),
    ];
    let others = others
        .into_iter()
        .filter_map(|(verdict, [one, many])| match count(verdict) {
            0 => None,
            1 => Some(format!("1 {one}")),
            n => Some(format!("{} {many}", with_thousands(n))),
        });
    match text::joined(&Vec::from_iter(others), "and") {
        others if others.is_empty() => format!("{reproduced} of {all} reproduced"),
        others => format!("{reproduced} of {all} reproduced; {others}"),
    }
}

/// What became of all the printed values, if there are any.
pub(crate) fn verdict(entries: &[IndexEntry]) -> Option<String> {
    let all = by_source(entries).concat();
    let missed = Vec::from_iter(
        all.iter()
            .filter(|each| each.verdict != Verdict::Reproduced),
    );
    let is_explained = !missed.is_empty() && missed.iter().all(|each| each.reason.is_some());
    let reasons = if is_explained {
        ", for the reasons given"
    } else {
        ""
    };
    (!all.is_empty()).then(|| format!("Printed values: {}{reasons}.", tally(&all)))
}

/// `11 of 12 scenarios ran, with 2 warnings.`
pub(crate) fn count(entries: &[IndexEntry]) -> String {
    let warnings = match ran(entries).map(|(_, done)| done.warnings as u64).sum() {
        0 => String::new(),
        1 => ", with 1 warning".to_owned(),
        n => format!(", with {} warnings", with_thousands(n)),
    };
    format!(
        "{} of {} scenarios ran{warnings}.",
        ran(entries).count(),
        entries.len()
    )
}
