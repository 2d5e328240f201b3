//! The columns of what is measured: service, wait and outcome.

use super::names::{self, has_word, is_one_of};
use super::outcome::OutcomeColumn;
use super::{Finder, Outcome, Part, Selection, Span, Term, When};
use crate::Error;
use crate::cell::{Holds, Numbers, is_total};
use crate::words::quoted;

#[derive(Debug, Clone, Default)]
pub(crate) struct Measures {
    pub(crate) service: Option<Span>,
    pub(crate) wait: Option<Span>,
    pub(crate) outcomes: Vec<OutcomeColumn>,
    /// Whether any column tells who gave up.
    pub(crate) tells_abandonment: bool,
    /// For intervals: how many came, were served and gave up. Each is empty if unknown.
    pub(crate) count: Vec<Term>,
    pub(crate) served: Vec<Term>,
    pub(crate) lost: Vec<Term>,
    /// For intervals: columns such as the queue's name, where `Total` marks a row that repeats others.
    pub(crate) labels: Vec<usize>,
}

impl Measures {
    /// With `answered - arrival` as the wait and `ended - answered` as the service, one who was
    /// never answered waited `ended - arrival`.
    pub(crate) fn wait_unanswered(&self) -> Option<[Part; 2]> {
        match (&self.service.as_ref()?.0[..], &self.wait.as_ref()?.0[..]) {
            (&[end, start, ..], &[answer, arrival])
                if start.moment.is_some() && start.term == Term::minus(answer.term.column) =>
            {
                Some([end, arrival])
            }
            _ => None,
        }
    }
}

impl Finder<'_> {
    /// With a `count`, the measures of an interval, and otherwise those of a customer.
    pub(crate) fn measures(&mut self, when: &When, count: &[Term]) -> Result<Measures, Error> {
        let count = Some(count).filter(|count| !count.is_empty());
        let mut measures = Measures::default();
        if let Some(count) = count {
            self.counts(count, &mut measures)?;
        }
        self.outcomes(&mut measures)?;
        if self.options.mean_service.is_none() {
            measures.service = self.service(when, count.is_some())?;
        }
        // Waits alone estimate nothing, so a guessed column of them is not worth an error.
        if measures.tells_abandonment || self.options.wait.is_some() {
            measures.wait = self.wait(when, &measures)?;
        }
        if let Some(count) = count {
            let served = if measures.served.is_empty() {
                count
            } else {
                &measures.served
            };
            measures
                .service
                .iter_mut()
                .for_each(|span| self.find_totals(span, served));
            // A mean wait grows with the count too, so only a heading or the flag makes it a total.
            measures
                .wait
                .iter_mut()
                .for_each(|span| self.find_totals(span, &[]));
        }
        self.remarks.extend(self.outbound_remark());
        Ok(measures)
    }

    pub(super) fn holds_counts(&self, column: usize) -> bool {
        self.holds[column] == Holds::Numbers
            && self.mostly(column, |text| Numbers::whole(text).is_some())
    }

    pub(super) fn holds_durations(&self, column: usize) -> bool {
        !matches!(
            self.holds[column],
            Holds::Text | Holds::Stamps | Holds::Dates
        )
    }

    fn counts(&mut self, count: &[Term], measures: &mut Measures) -> Result<(), Error> {
        let mut free = self.clone();
        free.taken
            .retain(|&column| count.iter().all(|term| term.column != column));
        let guess = |role| -> Vec<Term> {
            let found = free.guess(role, &|column| free.holds_counts(column));
            found.ok().flatten().map(Term::plus).into_iter().collect()
        };
        if self.options.count.is_none() {
            self.take("--count", count);
        }
        measures.count = count.into();
        measures.served = guess(&names::SERVED_COUNT);
        measures.lost = match self.options.abandoned.as_deref() {
            Some(rule) if rule.contains('=') => Vec::new(),
            Some(flag) => self.sum("--abandoned", flag)?,
            None => guess(&names::LOST_COUNT),
        };
        if self.options.abandoned.is_none() && !measures.lost.is_empty() {
            self.take("--abandoned", &measures.lost);
        }
        if let [only] = measures.lost[..] {
            let is_share = has_word(self.name(only.column), "percent pct rate");
            if is_share || self.mostly(only.column, |text| text.ends_with('%')) {
                return Err(
                    self.error("with counts, --abandoned needs how many gave up, not a share")
                );
            }
            if self.holds[only.column] == Holds::Text {
                measures.lost.clear();
            }
        }
        if count == measures.served && self.options.count.is_none() {
            self.remarks.push(
                "Only those served are counted, so any who gave up are missing from the arrivals."
                    .into(),
            );
        }
        measures.tells_abandonment = !measures.lost.is_empty();
        let is_label =
            |&column: &usize| self.is_label(column) && !self.values(column).all(is_total);
        measures.labels = self.open().chain(self.class()?).filter(is_label).collect();
        Ok(())
    }

    fn outcomes(&mut self, measures: &mut Measures) -> Result<(), Error> {
        let is_interval = !measures.count.is_empty();
        let by_words = |column, worst| OutcomeColumn {
            column,
            rules: Vec::new(),
            worst,
        };
        let ruled = |rule: Selection, outcome, worst| OutcomeColumn {
            column: rule.column,
            rules: vec![(rule, outcome)],
            worst,
        };
        let flag = self.options.abandoned.as_deref();
        let column = match flag {
            _ if !measures.lost.is_empty() => None,
            Some(rule) if rule.contains('=') => {
                let rule = self.selection("--abandoned", rule)?;
                measures
                    .outcomes
                    .push(ruled(rule, Outcome::GaveUp, Outcome::Unserved));
                None
            }
            Some(name) => Some(self.given("--abandoned", name)?),
            None if is_interval => None,
            None => {
                let is_label = |column: usize| !self.holds[column].is_moment();
                let named = self.guess(&names::ABANDONED, &is_label)?;
                let found =
                    named.or_else(|| self.open().find(|&column| self.holds_outcomes(column)));
                found.inspect(|&column| self.take("--abandoned", &[Term::plus(column)]))
            }
        };
        if let Some(column) = column {
            let is_yes_or_no =
                !is_one_of(self.name(column), names::OUTCOMES) && !self.holds_outcomes(column);
            measures.outcomes.push(match is_yes_or_no {
                true => ruled(Selection::yes(column), Outcome::GaveUp, Outcome::GaveUp),
                false => by_words(column, Outcome::GaveUp),
            });
        }
        measures.tells_abandonment |= !measures.outcomes.is_empty();
        if let Some(rule) = &self.options.unserved {
            let rule = self.selection("--unserved", rule)?;
            match measures
                .outcomes
                .iter_mut()
                .find(|known| known.column == rule.column)
            {
                Some(known) => known.rules.push((rule, Outcome::Unserved)),
                None => measures
                    .outcomes
                    .push(ruled(rule, Outcome::Unserved, Outcome::Unserved)),
            }
        }
        let worst = if flag.is_some() {
            Outcome::Unserved
        } else {
            Outcome::GaveUp
        };
        for column in self.open().filter(|_| !is_interval) {
            let is_yes_or_no = |text: &str| {
                Selection::yes(column).matches(text) || Selection::no(column).matches(text)
            };
            if is_one_of(self.name(column), names::WAS_SERVED)
                && self.values(column).all(is_yes_or_no)
            {
                measures
                    .outcomes
                    .push(ruled(Selection::no(column), Outcome::Unserved, worst));
            } else if Outcome::named(self.name(column)) == Some(Outcome::Unserved)
                && self.values(column).all(is_yes_or_no)
            {
                measures
                    .outcomes
                    .push(ruled(Selection::yes(column), Outcome::Unserved, worst));
            } else if self.holds_outcomes(column) {
                measures.outcomes.push(by_words(column, worst));
            }
        }
        Ok(())
    }

    /// Whether the values are words such as `answered` and `busy`, whatever the heading.
    pub(super) fn holds_outcomes(&self, column: usize) -> bool {
        let is_loss =
            |text: &str| Outcome::named(text).is_some_and(|outcome| outcome != Outcome::Served);
        let is_named = has_word(self.name(column), names::OUTCOMES);
        let has_losses = self.tallied(column).into_keys().any(is_loss);
        // `agent` and `seen` are too common to go by alone.
        let is_served = |text: &str| {
            text.eq_ignore_ascii_case("answered") || text.eq_ignore_ascii_case("served")
        };
        self.holds[column] == Holds::Text
            && ((is_named && has_losses)
                || (self.mostly(column, |text| Outcome::named(text).is_some())
                    && (has_losses || self.mostly(column, is_served))))
    }

    fn service(&mut self, when: &When, is_interval: bool) -> Result<Option<Span>, Error> {
        if let Some(flag) = &self.options.service {
            return self
                .span("--service", &self.sum("--service", flag)?, when)
                .map(Some);
        }
        let is_moment = |column: usize| !is_interval && self.moments(column, when, false).is_some();
        let named = self.guess(&names::SERVICE, &|column| self.holds_durations(column))?;
        let start = self.guess(&names::SERVICE_START, &is_moment)?;
        let end = self.guess(&names::SERVICE_END, &is_moment)?;
        let terms = match (named, start.or(named), end) {
            (Some(column), ..) if !is_moment(column) => vec![Term::plus(column)],
            (_, Some(start), Some(end)) if start != end => {
                vec![Term::plus(end), Term::minus(start)]
            }
            (Some(column), ..) => vec![Term::plus(column)],
            (None, ..) => return Ok(None),
        };
        self.take("--service", &terms);
        let is_talk = has_word(self.name(terms[0].column), "talk acd interaction");
        let more = self.by_word(&names::WRAP_UP, &|column| self.holds_durations(column));
        if let Some(&more) = more.first().filter(|_| is_talk) {
            self.remarks.push(format!(
                "Service leaves out {}. If that keeps a server busy too, give --service \"{}\".",
                quoted(self.name(more)),
                self.spelt(&[terms[0], Term::plus(more)]).trim_matches('`')
            ));
        }
        self.span("--service", &terms, when).map(Some)
    }

    fn wait(&mut self, when: &When, measures: &Measures) -> Result<Option<Span>, Error> {
        if let Some(flag) = &self.options.wait {
            return self
                .span("--wait", &self.sum("--wait", flag)?, when)
                .map(Some);
        }
        let fits = |column: usize| {
            let is_label = names::is_one_of(self.name(column), "queue");
            self.holds_durations(column) && self.moments(column, when, false).is_none() && !is_label
        };
        let service = measures.service.iter().flat_map(|span| &span.0);
        let start = service
            .filter(|part| part.moment.is_some())
            .find(|part| part.term.negative);
        let terms = match (self.guess(&names::WAIT, &fits)?, start) {
            (Some(column), _) => vec![Term::plus(column)],
            (None, Some(start))
                if start.term.column != when.time[0]
                    && when.time.len() == 1
                    && when.shifts.is_empty() =>
            {
                vec![Term::plus(start.term.column), Term::minus(when.time[0])]
            }
            _ => {
                let speed = self.guess(&names::SPEED_OF_ANSWER, &fits)?;
                self.remarks.extend(speed.map(|column| {
                    format!(
                        "{} may leave out those who gave up. If it is close to the mean wait of \
                         all, give it as --wait for a patience.",
                        quoted(&self.table.header[column])
                    )
                }));
                return Ok(None);
            }
        };
        self.take("--wait", &terms);
        self.span("--wait", &terms, when).map(Some)
    }

    fn outbound_remark(&self) -> Option<String> {
        let excluded = self.excluded().ok()?;
        let is_outbound = |text: &&str| is_one_of(text, "outbound outgoing");
        self.open()
            .filter(|&column| self.holds[column] == Holds::Text)
            .find_map(|column| {
                let value = self.values(column).find(is_outbound)?;
                let rule = format!("{}={value}", self.name(column));
                (!excluded.iter().any(|rule| rule.column == column)).then(|| {
                    format!(
                        "Outbound calls count as arrivals; --exclude {} leaves them out.",
                        quoted(&rule)
                    )
                })
            })
    }
}
