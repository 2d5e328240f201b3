//! Columns of durations, and columns of clock times whose difference is one.

use std::collections::BTreeMap;

use fuzzyq_text::TimeUnit;

use super::names::{MEANS, TOTALS, has_word, unit_in};
use super::{Finder, Spelling, Term, When};
use crate::Error;
use crate::cell::{DateFormat, DurationFormat, Holds, Numbers, duration, has_meridiem};
use crate::options::DurationsAre;
use crate::words::quoted;

/// A length of time, as a sum or difference of columns.
#[derive(Debug, Clone)]
pub(crate) struct Span(pub(crate) Vec<Part>);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Part {
    pub(crate) term: Term,
    /// For a column of moments rather than durations.
    pub(crate) moment: Option<Spelling>,
    /// The unit that the file states.
    pub(crate) unit: Option<TimeUnit>,
    pub(crate) clock: Option<DurationFormat>,
    /// An interval's total, rather than its mean.
    pub(crate) is_total: bool,
}

impl Finder<'_> {
    /// A column of durations.
    pub(super) fn part(&self, term: Term) -> Part {
        let name = self.name(term.column);
        // A report that writes `:30` or `1:02:30` beside `4:00` leaves out zeros on the left.
        let has_seconds = |text: &str| text.starts_with(':') || text.matches(':').count() == 2;
        let mut others = (0..self.holds.len()).flat_map(|column| self.values(column));
        let lower = name.to_lowercase();
        let clock = if lower.contains("m:ss") {
            Some(DurationFormat::MinutesSeconds)
        } else if lower.contains("h:mm") {
            Some(DurationFormat::HoursMinutes)
        } else {
            let is_shown = self.values(term.column).any(has_seconds)
                || others.any(|text| text.starts_with(':') && Holds::of(text) == Holds::Durations);
            is_shown.then_some(DurationFormat::MinutesSeconds)
        };
        Part {
            term,
            moment: None,
            unit: unit_in(name),
            clock: self.options.duration_format.or(clock),
            is_total: false,
        }
    }

    pub(super) fn span(&mut self, flag: &str, terms: &[Term], when: &When) -> Result<Span, Error> {
        let is_difference = terms.iter().any(|term| term.negative);
        let part = |&term: &Term| Part {
            moment: self.moments(term.column, when, is_difference),
            ..self.part(term)
        };
        let mut parts: Vec<_> = terms.iter().map(part).collect();
        // What is taken from a moment, or a moment from, and looks like one, is one.
        if let [a, b] = &mut parts[..]
            && is_difference
            && self.holds[a.term.column] == self.holds[b.term.column]
        {
            (a.moment, b.moment) = (a.moment.or(b.moment), b.moment.or(a.moment));
        }
        let moments = || parts.iter().filter(|part| part.moment.is_some());
        if let Some(first) = moments()
            .next()
            .filter(|_| moments().map(|part| part.term.sign()).sum::<f64>() != 0.0)
        {
            let column = first.term.column;
            return Err(self.error(&format!(
                "{} holds clock times such as {}, and {flag} needs durations; give a difference, \
                 as in {flag} \"ended - answered\", or --duration-format h:mm if they are durations",
                quoted(self.name(column)),
                quoted(self.values(column).next().unwrap_or_default())
            )));
        }
        for part in parts.iter_mut().filter(|part| part.moment.is_none()) {
            let (column, name) = (part.term.column, quoted(self.name(part.term.column)));
            if let Some(unit) = part.unit.filter(|&unit| unit != self.options.unit()) {
                self.remarks.push(format!(
                    "Read {name} in {}, as its heading says.",
                    unit.symbol()
                ));
            } else if part.unit.or(self.options.unit).is_none()
                && self.holds_day_fractions(column, when)
            {
                self.remarks
                    .push(format!("Read {name} in days, like the times (see --unit)."));
                part.unit = Some(TimeUnit::Day);
            }
        }
        Ok(Span(parts))
    }

    fn holds_day_fractions(&self, column: usize, when: &When) -> bool {
        let is_excel = matches!(when.format, Some(DateFormat::Excel | DateFormat::Excel1904));
        (is_excel || when.spelling == Spelling::Fraction)
            && self.holds[column] == Holds::Numbers
            && self.numbers(column).all(|days| days < 1.0)
    }

    /// How the column spells its moments, or `None` if it holds durations.
    pub(super) fn moments(
        &self,
        column: usize,
        when: &When,
        in_difference: bool,
    ) -> Option<Spelling> {
        let is_stamp = match &when.format {
            Some(format @ DateFormat::Stamp(_)) => {
                self.mostly(column, |text| format.read(text).is_some())
            }
            Some(DateFormat::Unix) => self.is_unix(column),
            Some(DateFormat::Excel | DateFormat::Excel1904) => self.is_serial(column),
            _ => false,
        };
        let is_denied = self.options.duration_format.is_some() && !in_difference;
        let (clock, as_arrival) = (Spelling::Clock, when.spelling);
        let second = |text: &str| clock.read(text).map(|(_, time)| f64::from(time.second));
        match self.holds[column] {
            Holds::Stamps | Holds::Dates => Some(Spelling::None),
            _ if column == when.time[0] => Some(as_arrival),
            _ if is_stamp => Some(clock),
            Holds::Clocks if self.mostly(column, has_meridiem) => Some(clock),
            Holds::Clocks if !is_denied => {
                let arrival = |text: &str| when.second_of_day(text).map(f64::from);
                self.follows(column, when.time[0], second, arrival)
                    .then_some(clock)
            }
            Holds::Numbers if in_difference || as_arrival == Spelling::Fraction => self
                .follows(column, when.time[0], Numbers::roughly, Numbers::roughly)
                .then_some(as_arrival),
            _ => None,
        }
    }

    /// Whether the values lie much nearer to their rows' arrivals than to zero, as no duration does.
    fn follows(
        &self,
        column: usize,
        time: usize,
        value: impl Fn(&str) -> Option<f64>,
        arrival: impl Fn(&str) -> Option<f64>,
    ) -> bool {
        let is_near = |row: &Vec<String>| {
            let (arrival, value) = (arrival(row.get(time)?)?, value(row.get(column)?)?);
            // A minute allows for two systems' clocks.
            let is_after = value > arrival - (arrival / 100.0).min(60.0);
            (value > 0.0).then_some(is_after && value - arrival < value / 2.0)
        };
        let rows: Vec<_> = self.table.sample.iter().filter_map(is_near).collect();
        5 * rows.iter().filter(|&&is_near| is_near).count() > 3 * rows.len()
    }

    /// Marks the parts that are an interval's totals: as the flag or the heading says, or because
    /// they grow in step with the `count`.
    pub(super) fn find_totals(&mut self, span: &mut Span, count: &[Term]) {
        for part in &mut span.0 {
            let name = self.name(part.term.column);
            let seems =
                !has_word(name, MEANS) && (has_word(name, TOTALS) || self.grows_with(*part, count));
            part.is_total = self
                .options
                .durations
                .map_or(seems, |kind| kind == DurationsAre::Totals);
            if part.is_total && self.options.durations.is_none() {
                self.remarks.push(format!(
                    "Took {} as each interval's total, not its mean (see --durations).",
                    quoted(name)
                ));
            }
        }
    }

    fn grows_with(&self, part: Part, count: &[Term]) -> bool {
        let logs = |row: &Vec<String>| {
            let mut numbers = Numbers {
                mark: None,
                comma_separated: true,
            };
            let clock = part.clock.or(Some(DurationFormat::MinutesSeconds));
            let value = duration(
                row.get(part.term.column)?,
                TimeUnit::Second,
                clock,
                &mut numbers,
            )
            .ok()?;
            let term = |term: &Term| Some(term.sign() * Numbers::roughly(row.get(term.column)?)?);
            let count: f64 = count.iter().filter_map(term).sum();
            (value > 0.0 && count > 0.0).then(|| (value.ln(), (value / count).ln()))
        };
        // The busier of two queues may well be the slower, so each is compared with itself.
        let labels: Vec<_> = (0..self.holds.len())
            .filter(|&column| self.is_label(column) && self.distinct(column) <= 50)
            .collect();
        let mut queues = BTreeMap::<Vec<_>, Vec<_>>::new();
        for row in &self.table.sample {
            let queue = labels.iter().map(|&column| row.get(column)).collect();
            queues.entry(queue).or_default().extend(logs(row));
        }
        let squares = |log: fn(&(f64, f64)) -> f64| -> f64 {
            let within = |rows: &Vec<(f64, f64)>| {
                let mean = rows.iter().map(log).sum::<f64>() / rows.len() as f64;
                rows.iter()
                    .map(|row| (log(row) - mean).powi(2))
                    .sum::<f64>()
            };
            queues.values().map(within).sum()
        };
        let freedom: usize = queues
            .values()
            .map(|rows| rows.len().saturating_sub(1))
            .sum();
        let (whole, each) = (squares(|row| row.0), squares(|row| row.1));
        freedom >= 5 && whole > 1e-6 && each < 0.5 * whole
    }
}
