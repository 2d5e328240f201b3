//! Which input is worth measuring better.

use fuzzyq::results::{Answer, Method};
use fuzzyq_text::with_thousands;

use crate::cases::{self, Answers};
use crate::{digits, text};

/// What a share is, for a note or a caption.
pub(crate) const MEANING: &str = "A share is how much of a measure's range, averaged over all \
    levels, goes when one input is fixed at its most plausible value. Shares need not sum to 100%.";

/// The table of shares has the measures beyond these.
const MOST_SENTENCES: usize = 6;
/// A sentence that names more inputs than this cannot be taken in.
const MOST_NAMED: usize = 4;
/// Shares by formula that differ by less are the same but for the error of integration.
const TIE: f64 = 1e-5;

/// The shares of one measure in one case, the largest first. There is at least one.
pub(crate) struct Shares<'a>(pub Vec<&'a Answer>);

impl<'a> Shares<'a> {
    pub(crate) fn new(case: Answers<'a>, measure: &str) -> Option<Self> {
        let mut shares: Vec<_> = rows(case).filter(|a| a.measure == measure).collect();
        shares.sort_by(|a, b| b.value.total_cmp(&a.value));
        (!shares.is_empty()).then_some(Self(shares))
    }

    /// The inputs that cannot be told from the best. None when even the best cannot be told from
    /// no gain at all.
    pub(crate) fn leaders(&self) -> Vec<&'a Answer> {
        let noise = |share: &Answer| share.half_width.unwrap_or(0.0).max(TIE);
        if self.0.iter().all(|share| share.value <= noise(share)) {
            return Vec::new();
        }
        let least = self.0[0].value - noise(self.0[0]);
        let shares = self.0.iter().copied();
        shares.filter(|s| s.value + noise(s) >= least).collect()
    }

    pub(crate) fn winner(&self) -> Option<&'a Answer> {
        let leaders = self.leaders();
        (leaders.len() == 1).then(|| leaders[0])
    }

    fn sentence(&self) -> String {
        let (best, leaders) = (self.0[0], self.leaders());
        let measure = text::plain(&best.measure);
        match leaders[..] {
            [] if is_simulated(best) => format!(
                "The simulation does not show that any one input narrows {measure}; raise \
                 `customers` to tell."
            ),
            [] => format!("No one input narrows {measure} when it alone is known exactly."),
            [_] => {
                let rival = self.0.get(1).map_or(String::new(), |next| {
                    format!(", against {} for {}", percent(next), input(next))
                });
                format!(
                    "To narrow {measure}, measure {} better: knowing it exactly would remove {} \
                     of the range{rival}.",
                    input(best),
                    percent(best)
                )
            }
            _ if leaders.iter().any(|share| is_simulated(share)) => format!(
                "The simulation cannot tell which input would narrow {measure} most: {}. Raise \
                 `customers` to tell them apart.",
                listed(&leaders, "or", |s| format!("{} ({})", input(s), percent(s)))
            ),
            _ => format!(
                "To narrow {measure}, {} are equally worth measuring: knowing one exactly would \
                 remove {} of the range.",
                listed(&leaders, "and", |share| input(share)),
                percent(best)
            ),
        }
    }
}

pub(crate) fn rows<'a>(case: Answers<'a>) -> impl Iterator<Item = &'a Answer> + Clone {
    case.0.iter().filter(|a| a.method == Method::Sensitivity)
}

/// The measures that have shares, in order of appearance.
pub(crate) fn measures<'a>(cases: &[Answers<'a>]) -> Vec<&'a str> {
    let all = cases.iter().flat_map(|&case| rows(case));
    cases::distinct(all.map(|share| share.measure.as_str()))
}

/// The inputs that have a share in some case, in order of appearance.
pub(crate) fn inputs<'a>(cases: &[Answers<'a>]) -> Vec<&'a str> {
    let all = cases.iter().flat_map(|&case| rows(case));
    cases::distinct(all.filter_map(|share| share.input.as_deref()))
}

pub(crate) fn share<'a>(case: Answers<'a>, measure: &str, input: &str) -> Option<&'a Answer> {
    rows(case).find(|a| a.measure == measure && a.input.as_deref() == Some(input))
}

pub(crate) fn input(share: &Answer) -> String {
    text::shortened(
        share.input.as_deref().unwrap_or_default(),
        text::MEASURE_COLUMNS,
    )
}

pub(crate) fn is_simulated(share: &Answer) -> bool {
    share.half_width.is_some_and(|half_width| half_width > 0.0)
}

/// `51.1%`, or `51.1% ± 2.0%`.
pub(crate) fn percent(share: &Answer) -> String {
    if !is_simulated(share) {
        // Less than a tie is only the error of integration.
        return digits::percent(if share.value.abs() < TIE {
            0.0
        } else {
            share.value
        });
    }
    let half_width = share.half_width.map(|half_width| 100.0 * half_width);
    digits::estimate(100.0 * share.value, half_width).replace(" ±", "% ±") + "%"
}

/// For each of the first few measures, which input to measure better.
pub(crate) fn sentences(cases: &[Answers]) -> Vec<String> {
    let sentence = |measure| match cases {
        [only] => Some(Shares::new(*only, measure)?.sentence()),
        _ => Some(across_cases(cases, measure)),
    };
    let measures = measures(cases).into_iter().take(MOST_SENTENCES);
    measures.filter_map(sentence).collect()
}

fn across_cases(cases: &[Answers], measure: &str) -> String {
    let all = cases.iter().filter_map(|&case| Shares::new(case, measure));
    let winners: Vec<Option<String>> = all.map(|shares| shares.winner().map(input)).collect();
    let wins = |input: &Option<String>| winners.iter().filter(|w| *w == input).count() as u64;
    let mut named = cases::distinct(winners.iter().filter(|winner| winner.is_some()));
    named.sort_by_cached_key(|input| std::cmp::Reverse(wins(input)));
    let (measure, total) = (text::plain(measure), with_thousands(cases.len() as u64));
    if named.is_empty() {
        return format!("To narrow {measure}, no input stands out in any of the {total} cases.");
    }
    let tally = listed(&named, "and", |input| {
        let (name, wins) = (input.as_deref().unwrap_or_default(), wins(input));
        format!("{name} in {}", with_thousands(wins))
    });
    let undecided = match wins(&None) {
        0 => String::new(),
        count => format!(" In {} none stands out.", with_thousands(count)),
    };
    format!(
        "To narrow {measure}, the input most worth measuring better is {tally} of the {total} \
         cases.{undecided}"
    )
}

/// `a, b and c`, ending in "others" past [`MOST_NAMED`].
fn listed<T>(items: &[T], conjunction: &str, words: impl Fn(&T) -> String) -> String {
    let mut named: Vec<String> = items.iter().take(MOST_NAMED).map(words).collect();
    if items.len() > MOST_NAMED {
        named.push("others".into());
    }
    text::joined(&named, conjunction)
}
