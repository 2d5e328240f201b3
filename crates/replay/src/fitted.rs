//! Whether the days replayed are those that the plan was fitted to.

use std::ops::RangeInclusive;

use fuzzyq_fit::DAYS_FITTED;
use jiff::civil::Date;

use crate::PlanSource;

pub(crate) enum Dates {
    /// From the comment that `fit` writes.
    Listed(Vec<RangeInclusive<Date>>),
    /// Results keep no comments, but the title of `day.toml` ends in its first and last dates.
    Within(RangeInclusive<Date>),
    Unknown,
}

fn range(text: &str, between: &str) -> Option<RangeInclusive<Date>> {
    let (first, last) = text.split_once(between).unwrap_or((text, text));
    Some(first.trim().parse().ok()?..=last.trim().parse().ok()?)
}

impl Dates {
    pub(crate) fn of(source: &PlanSource) -> Self {
        let listed = || {
            let list = source
                .text
                .lines()
                .find_map(|line| line.strip_prefix(DAYS_FITTED))?;
            list.split(',')
                .map(|run| range(run, ".."))
                .collect::<Option<_>>()
        };
        let spanned = || {
            let (_, span) = source.results.title.as_ref()?.rsplit_once(", fitted to ")?;
            range(span.split_once('(')?.1.strip_suffix(')')?, " to ")
        };
        (listed().map(Self::Listed))
            .or_else(|| spanned().map(Self::Within))
            .unwrap_or(Self::Unknown)
    }

    /// `None` if there is no telling.
    pub(crate) fn contains(&self, date: Option<Date>) -> Option<bool> {
        let date = date?;
        match self {
            Self::Listed(runs) => Some(runs.iter().any(|run| run.contains(&date))),
            Self::Within(span) => Some(span.contains(&date)),
            Self::Unknown => None,
        }
    }

    pub(crate) fn sentence(&self, dates: &[Option<Date>]) -> String {
        let known: Option<Vec<bool>> = dates.iter().map(|&date| self.contains(date)).collect();
        let Some(known) = known else {
            return "Nothing tells whether the plan was fitted to these days. If it was, this flatters it.".into();
        };
        let which = match known.iter().filter(|&&was_fitted| was_fitted).count() {
            0 => return "The plan was fitted to none of these days.".into(),
            all if all == dates.len() => "These days".to_owned(),
            some => format!("{some} of these {} days", dates.len()),
        };
        let are = match self {
            Self::Within(_) => "lie within the dates",
            _ => "are among those",
        };
        format!(
            "{which} {are} that the plan was fitted to, which flatters it.\n\
             For a fair test, keep some days from the fit with --skip-dates, and replay those."
        )
    }
}
