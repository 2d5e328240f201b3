//! What one row tells of service, waiting and giving up.

use fuzzyq_text::{Row, cell_text};

use super::pass::{Pass, cell};
use super::{Account, Reason, Sums};
use crate::Error;
use crate::cell::{Problem, duration, is_missing, is_total};
use crate::columns::{Outcome, OutcomeColumn, Part, Term};

const LARGEST_COUNT: f64 = 1e9;
const DAY: f64 = 86_400.0;
/// A clock time this far before the one it follows is on the next day. Less is two clocks' error.
const OVERNIGHT: f64 = 3600.0;
/// Enough to show what a column of outcomes holds, should it be a column of names instead.
const MOST_OUTCOMES: usize = 12;

/// A cell that gave no value, and its column.
type Fault = (Problem, usize);

/// One customer. Times are in seconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Visit {
    pub(super) outcome: Outcome,
    pub(super) service: Option<f64>,
    pub(super) wait: Option<f64>,
}

impl Visit {
    pub(super) fn sums(self, account: &mut Account) -> Sums {
        let mut sums = Sums {
            rows: 1,
            arrivals: 1.0,
            ..Sums::default()
        };
        match (self.outcome, self.service) {
            (Outcome::Served, Some(service)) => {
                (sums.served, sums.service, sums.service_squares) =
                    (1.0, service, service * service);
            }
            (Outcome::Unserved, _) => account.add(Reason::NotServed, 1),
            _ => {}
        }
        let gave_up = self.outcome == Outcome::GaveUp;
        match self.wait {
            // They never stood in the line, so they say nothing of how long people stay in it.
            Some(0.0) if gave_up => account.add(Reason::LeftAtOnce, 1),
            Some(wait) => (sums.wait, sums.abandoned) = (wait, gave_up.into()),
            None => {}
        }
        sums
    }
}

/// The values met in one column, and what each was taken to mean.
type Meanings = Vec<(Vec<u8>, Outcome)>;

/// The columns of outcomes.
#[derive(Debug)]
pub(super) struct Outcomes(Vec<(OutcomeColumn, Meanings)>);

impl Outcomes {
    pub(super) fn new(columns: &[OutcomeColumn]) -> Self {
        Self(
            columns
                .iter()
                .map(|column| (column.clone(), Vec::new()))
                .collect(),
        )
    }

    fn of(&mut self, row: &Row) -> Outcome {
        let in_column = |(column, met): &mut (OutcomeColumn, Vec<(Vec<u8>, Outcome)>)| {
            let value = row.get(column.column).unwrap_or_default();
            if let Some((_, outcome)) = met.iter().find(|(known, _)| known == value) {
                return *outcome;
            }
            let outcome = column.outcome(&cell_text(value));
            if met.len() < MOST_OUTCOMES * if outcome == Outcome::Served { 1 } else { 2 } {
                met.push((value.into(), outcome));
            }
            outcome
        };
        self.0
            .iter_mut()
            .map(in_column)
            .max()
            .unwrap_or(Outcome::Served)
    }

    /// The values that were taken to mean `wanted`: in the first column, or in any for a loss.
    pub(super) fn meaning(&self, wanted: Outcome) -> std::collections::BTreeSet<String> {
        let columns = self.0.iter().take(if wanted == Outcome::Served {
            1
        } else {
            usize::MAX
        });
        let met = columns
            .flat_map(|(_, met)| met)
            .filter(|met| met.1 == wanted);
        met.map(|met| cell_text(&met.0).into_owned()).collect()
    }
}

impl Pass<'_> {
    pub(super) fn customer(&mut self, row: &Row, date: Option<&str>) -> Result<Visit, Error> {
        let (measures, outcome) = (self.measures, self.outcomes.of(row));
        let mut visit = Visit {
            outcome,
            service: None,
            wait: None,
        };
        if let Some(span) = measures
            .service
            .as_ref()
            .filter(|_| outcome == Outcome::Served)
        {
            let service = self.span(row, date, &span.0, 1.0);
            visit.service = self.service(row, service, &span.0)?;
        }
        if let Some(span) = &measures.wait {
            let mut wait = self.span(row, date, &span.0, 1.0);
            if let (Err((Problem::Missing, _)), Some(parts)) = (wait, measures.wait_unanswered())
                && outcome != Outcome::Served
            {
                wait = self.span(row, date, &parts, 1.0);
            }
            visit.wait = self.wait(row, wait, &span.0)?;
        }
        Ok(visit)
    }

    /// `None` for a row that is left out.
    pub(super) fn interval(&mut self, row: &Row) -> Result<Option<Sums>, Error> {
        let measures = self.measures;
        let mut labels = measures.labels.iter().map(|&column| cell(row, column));
        if let Some(label) =
            labels.find(|label| label.starts_with(char::is_alphabetic) && is_total(label))
        {
            self.account.add_line(Reason::Totals, self.line, &label);
            return Ok(None);
        }
        let arrivals = match self.whole_number(row, &measures.count) {
            Ok(count) => count,
            Err((problem, column)) => {
                self.fault(
                    problem,
                    &cell(row, column),
                    [Reason::NoCount, Reason::UnreadableCount],
                )?;
                return Ok(None);
            }
        };
        let mut sums = Sums {
            rows: 1,
            arrivals,
            ..Sums::default()
        };
        let outcome = self.outcomes.of(row);
        let lost = match self.whole_number(row, &measures.lost) {
            _ if outcome == Outcome::GaveUp => Some(arrivals),
            Ok(lost) => Some(lost),
            Err((Problem::Missing, _)) => Some(0.0),
            Err((problem, column)) => {
                self.fault(
                    problem,
                    &cell(row, column),
                    [Reason::UnreadableAbandoned; 2],
                )?;
                None
            }
        };
        let served = self.whole_number(row, &measures.served);
        let served = served.unwrap_or(arrivals - lost.unwrap_or(0.0));
        if let Some(span) = measures
            .service
            .as_ref()
            .filter(|_| served > 0.0 && outcome == Outcome::Served)
        {
            let service = self.span(row, None, &span.0, served);
            if let Some(service) = self.service(row, service, &span.0)? {
                (sums.served, sums.service) = (served, served * service);
            }
        }
        if let Some((span, lost)) = measures.wait.as_ref().zip(lost).filter(|_| arrivals > 0.0) {
            let wait = self.span(row, None, &span.0, arrivals);
            if let Some(wait) = self.wait(row, wait, &span.0)? {
                (sums.wait, sums.abandoned) = (arrivals * wait, lost);
            }
        }
        Ok(Some(sums))
    }

    /// What the flag adds to the row's time, in seconds.
    pub(super) fn shift(&mut self, row: &Row) -> Result<f64, Problem> {
        match &self.context.when.shifts[..] {
            [] => Ok(0.0),
            parts => match self.span(row, None, parts, 1.0) {
                Err((Problem::Missing, _)) => Ok(0.0),
                shift => shift.map_err(|fault| fault.0),
            },
        }
    }

    fn service(
        &mut self,
        row: &Row,
        read: Result<f64, Fault>,
        parts: &[Part],
    ) -> Result<Option<f64>, Error> {
        let read = read.and_then(|service| {
            (service > 0.0)
                .then_some(service)
                .ok_or((Problem::Missing, parts[0].term.column))
        });
        self.accounted(row, read, [Reason::NoService, Reason::UnreadableService])
    }

    fn wait(
        &mut self,
        row: &Row,
        read: Result<f64, Fault>,
        parts: &[Part],
    ) -> Result<Option<f64>, Error> {
        let read = read.and_then(|wait| {
            (wait >= 0.0)
                .then_some(wait)
                .ok_or((Problem::Missing, parts[0].term.column))
        });
        self.accounted(row, read, [Reason::NoWait, Reason::UnreadableWait])
    }

    fn accounted(
        &mut self,
        row: &Row,
        read: Result<f64, Fault>,
        reasons: [Reason; 2],
    ) -> Result<Option<f64>, Error> {
        match read {
            Ok(seconds) => return Ok(Some(seconds)),
            // Another row of the same id may have it.
            Err((Problem::Missing, _)) if !self.reading.id.is_empty() => {}
            Err((problem, column)) => self.fault(problem, &cell(row, column), reasons)?,
        }
        Ok(None)
    }

    /// A sum of counts, in which a blank is zero unless all are blank.
    fn whole_number(&mut self, row: &Row, terms: &[Term]) -> Result<f64, Fault> {
        let mut total = None;
        for term in terms {
            let text = cell(row, term.column);
            if !matches!(&*text, "" | "-") {
                if is_missing(&text) {
                    return Err((Problem::Missing, term.column));
                }
                let count = self
                    .numbers
                    .count(&text)
                    .map_err(|problem| (problem, term.column))?;
                *total.get_or_insert(0.0) += term.sign() * count;
            }
        }
        let column = terms.first().map_or(0, |term| term.column);
        let total = total.ok_or((Problem::Missing, column))?;
        (0.0..=LARGEST_COUNT)
            .contains(&total)
            .then_some(total)
            .ok_or((Problem::Unreadable, column))
    }

    /// In seconds for each of the row's `customers`. A blank duration is zero unless it is the first.
    fn span(
        &mut self,
        row: &Row,
        date: Option<&str>,
        parts: &[Part],
        customers: f64,
    ) -> Result<f64, Fault> {
        let mut seconds = self.between_moments(row, date, parts)?;
        for (at, part) in parts
            .iter()
            .enumerate()
            .filter(|(_, part)| part.moment.is_none())
        {
            let column = part.term.column;
            let unit = self.units[column]
                .or(part.unit)
                .unwrap_or(self.context.options.unit());
            match duration(&cell(row, column), unit, part.clock, &mut self.numbers) {
                Ok(length) => {
                    seconds +=
                        part.term.sign() * length / if part.is_total { customers } else { 1.0 }
                }
                Err(Problem::Missing) if at > 0 => {}
                Err(problem) => return Err((problem, column)),
            }
        }
        Ok(seconds)
    }

    /// The difference of the parts that are moments, or 0 if none is.
    fn between_moments(
        &mut self,
        row: &Row,
        date: Option<&str>,
        parts: &[Part],
    ) -> Result<f64, Fault> {
        let (mut on_clock, mut on_calendar, mut zero) = (0.0, Some(0.0), None);
        for (term, spelling) in parts
            .iter()
            .filter_map(|part| Some((part.term, part.moment?)))
        {
            let moment = self
                .arrivals
                .moment(date, &cell(row, term.column), spelling);
            let (date, time) = moment.map_err(|problem| (problem, term.column))?;
            on_clock += term.sign() * f64::from(time.second);
            on_calendar = on_calendar.zip(date).map(|(sum, date)| {
                let midnight = date.duration_since(jiff::civil::Date::ZERO).as_secs_f64();
                sum + term.sign() * (midnight - f64::from(time.offset.unwrap_or(0)))
            });
            zero = zero.or((time.second == 0 && date.is_none()).then_some(term.column));
        }
        if let Some(days) = on_calendar {
            return Ok(on_clock + days);
        }
        let seconds = on_clock + if on_clock < -OVERNIGHT { DAY } else { 0.0 };
        match zero {
            // `0:00:00` stands for a moment that never came, unless the other is near midnight.
            Some(column) if seconds > OVERNIGHT => Err((Problem::Missing, column)),
            _ => Ok(seconds),
        }
    }
}
