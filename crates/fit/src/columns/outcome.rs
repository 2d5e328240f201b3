//! How a customer's visit ended.

use super::names::letters;

const GAVE_UP: &str = "abandoned abandon hang hangup hungup gaveup reneged callerhangup callerhungup \
    callerabandoned abandonedinqueue abandonedcall aban lwbs leftwithoutbeingseen leftbeforebeingseen \
    didnotwait walkout walkedout aufgelegt abgebrochen abandonné abandonada";
const UNSERVED: &str = "missed missedcall noanswer notanswered unanswered notserved unserved busy \
    busysignal linebusy voicemail vm vmail senttovoicemail leftvoicemail voicemailleft failed congestion blocked \
    rejected declined cancelled canceled cancel noshow timeout timedout queuetimeout overflow \
    overflowed chanunavail lost dropped verpasst besetzt manqué perdida";
const SERVED: &str = "answered served handled agent connected seen";
/// What means the same in any phrase.
const ANYWHERE: [(&str, Outcome); 7] = [
    ("abandon", Outcome::GaveUp),
    ("voicemail", Outcome::Unserved),
    ("missedcall", Outcome::Unserved),
    ("callmissed", Outcome::Unserved),
    ("noanswer", Outcome::Unserved),
    ("unanswered", Outcome::Unserved),
    ("userbusy", Outcome::Unserved),
];
const YES: &str = "1,1.0,true,t,yes,y,x";
const NO: &str = "0,0.0,false,f,no,n";

/// In the order in which one column overrules another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Served,
    /// Turned away, or sent elsewhere. The wait shows only that their patience was longer.
    Unserved,
    GaveUp,
}

impl Outcome {
    /// What a word means wherever it stands.
    pub(crate) fn named(text: &str) -> Option<Self> {
        let whole = letters(text);
        // `Missed - outside hours`
        let first = letters(text.split(['-', ':', '(', '/']).next().unwrap_or_default());
        let lists = [
            (GAVE_UP, Self::GaveUp),
            (UNSERVED, Self::Unserved),
            (SERVED, Self::Served),
        ];
        let is_listed = |list: &str| list.split(' ').any(|word| word == whole || word == first);
        let is_denied = whole.starts_with("not") || whole.starts_with("non");
        let has = |(part, _): &&(&str, Self)| whole.contains(part) && !is_denied;
        let listed = lists.iter().find(|(list, _)| is_listed(list));
        listed
            .or_else(|| ANYWHERE.iter().find(has))
            .map(|found| found.1)
    }
}

/// The rows with one of some values in a column.
#[derive(Debug, Clone)]
pub(crate) struct Selection {
    pub(crate) column: usize,
    values: Vec<String>,
}

impl Selection {
    pub(super) fn new(column: usize, values: &str) -> Self {
        let values = values.split(',').map(|v| v.trim().to_lowercase()).collect();
        Self { column, values }
    }

    pub(super) fn yes(column: usize) -> Self {
        Self::new(column, YES)
    }

    pub(super) fn no(column: usize) -> Self {
        Self::new(column, NO)
    }

    pub(crate) fn matches(&self, text: &str) -> bool {
        if text.is_ascii() {
            (self.values.iter()).any(|value| value.eq_ignore_ascii_case(text))
        } else {
            self.values.contains(&text.to_lowercase())
        }
    }
}

/// A column that tells outcomes.
#[derive(Debug, Clone)]
pub(crate) struct OutcomeColumn {
    pub(crate) column: usize,
    /// The values that a flag or the heading gives a meaning.
    pub(super) rules: Vec<(Selection, Outcome)>,
    /// The worst that a word alone can mean. Once a flag lists who gave up, no one else did.
    pub(super) worst: Outcome,
}

impl OutcomeColumn {
    pub(crate) fn outcome(&self, text: &str) -> Outcome {
        let ruled = self.rules.iter().find(|(rule, _)| rule.matches(text));
        let by_word =
            || Outcome::named(text).map_or(Outcome::Served, |named| named.min(self.worst));
        ruled.map_or_else(by_word, |rule| rule.1)
    }
}
