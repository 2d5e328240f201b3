//! Which column holds what: as the flags say, or else by its name.

use crate::cell::Unit;
use crate::input::Table;
use crate::words::{listed, quoted};
use crate::{Error, Options};

/// A flag, and the names it is guessed from, best first, in the form that [`plain`] gives.
struct Role(&'static str, &'static str);

const TIME: Role = Role(
    "--time",
    "arrival arrivaltime arrived arrivedat arrivaldatetime queuedat timestamp datetime \
     intervalstart calltime callstart time starttime start startedat createdat created interval",
);
const DATE: Role = Role("--date", "date arrivaldate calldate startdate");
const SERVICE: Role = Role(
    "--service",
    "service servicetime serviceduration sertime handletime handlingtime handle aht \
     averagehandletime avghandletime talktime talk callduration duration",
);
const WAIT: Role = Role(
    "--wait",
    "wait waittime waitingtime waiting waited queuetime qtime",
);
const ABANDONED: Role = Role(
    "--abandoned",
    "abandoned abandon isabandoned gaveup outcome disposition result status",
);
const COUNT: Role = Role(
    "--count",
    "count calls arrivals offered callsoffered callcount volume",
);

/// In a column of outcomes, 1 and `yes` could as well mean served.
const OUTCOME_COLUMNS: [&str; 4] = ["outcome", "disposition", "result", "status"];
const GAVE_UP: &str = "abandoned,abandon,hang,hangup,hung up,gave up,reneged";
const YES: &str = "1,1.0,true,t,yes,y,x";

#[derive(Debug)]
pub(crate) struct Columns {
    pub(crate) time: usize,
    pub(crate) date: Option<usize>,
    pub(crate) count: Option<usize>,
    pub(crate) service: Option<usize>,
    pub(crate) wait: Option<usize>,
    pub(crate) abandoned: Option<Selection>,
    pub(crate) excluded: Vec<Selection>,
}

/// The rows with one of some values in a column.
#[derive(Debug)]
pub(crate) struct Selection {
    pub(crate) column: usize,
    values: Vec<String>,
}

impl Selection {
    fn new(column: usize, values: &str) -> Self {
        let values = values.split(',').map(|v| v.trim().to_lowercase()).collect();
        Self { column, values }
    }

    pub(crate) fn matches(&self, text: &str) -> bool {
        if text.is_ascii() {
            self.values
                .iter()
                .any(|value| value.eq_ignore_ascii_case(text))
        } else {
            self.values.contains(&text.to_lowercase())
        }
    }
}

impl Columns {
    pub(crate) fn find(
        table: &Table,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let mut finder = Finder {
            table,
            taken: flagged(options)
                .filter_map(|name| named(&table.header, name).pop())
                .collect(),
            guesses: Vec::new(),
        };
        let time = finder.column(&TIME, options.time.as_deref())?;
        let date = finder.column(&DATE, options.date.as_deref())?;
        let time = time.or(date).ok_or_else(|| {
            finder.error("no column is plainly the time of arrival; name it with --time")
        })?;
        let mut columns = Self {
            time,
            date: date.filter(|&date| date != time),
            count: None,
            service: None,
            wait: None,
            abandoned: None,
            excluded: Vec::new(),
        };
        if options.wait.is_none() && options.abandoned.is_none() {
            columns.count = finder.column(&COUNT, options.count.as_deref())?;
        }
        if options.mean_service.is_none() {
            columns.service = finder.column(&SERVICE, options.service.as_deref())?;
        }
        if columns.count.is_none() {
            columns.wait = finder.column(&WAIT, options.wait.as_deref())?;
            columns.abandoned = finder.abandoned(options.abandoned.as_deref())?;
        }
        for rule in &options.exclude {
            let (name, values) = rule.split_once('=').ok_or_else(|| {
                Error::input(format!("--exclude {} should be COLUMN=VALUE", quoted(rule)))
            })?;
            let column = finder.given("--exclude", name)?;
            columns.excluded.push(Selection::new(column, values));
        }
        if !finder.guesses.is_empty() {
            notes.push(format!(
                "Guessed from the header: {}.",
                finder.guesses.join(", ")
            ));
        }
        Ok(columns)
    }
}

struct Finder<'a> {
    table: &'a Table,
    /// The columns that flags name, which are not open to guesses.
    taken: Vec<usize>,
    guesses: Vec<String>,
}

impl Finder<'_> {
    fn column(&mut self, role: &Role, given: Option<&str>) -> Result<Option<usize>, Error> {
        let Role(flag, names) = role;
        if let Some(name) = given {
            return self.given(flag, name).map(Some);
        }
        let header = &self.table.header;
        for name in names.split(' ') {
            let open = (0..header.len()).filter(|column| !self.taken.contains(column));
            let found: Vec<_> = open
                .filter(|&column| plain(&header[column]) == name)
                .collect();
            if !found.is_empty() {
                let column = self.only(flag, &found)?;
                self.guesses
                    .push(format!("{flag} {}", quoted(&header[column])));
                return Ok(Some(column));
            }
        }
        Ok(None)
    }

    fn given(&self, flag: &str, name: &str) -> Result<usize, Error> {
        let found = named(&self.table.header, name);
        if !found.is_empty() {
            return self.only(flag, &found);
        }
        let close = |other: &&String| strsim::jaro_winkler(&letters(other), &letters(name)) > 0.9;
        let hint = self.table.header.iter().find(close);
        let hint = hint.map(|other| format!(" (did you mean {}?)", quoted(other)));
        let (name, hint) = (quoted(name), hint.unwrap_or_default());
        Err(self.error(&format!("there is no column {name} for {flag}{hint}")))
    }

    fn only(&self, flag: &str, found: &[usize]) -> Result<usize, Error> {
        match found {
            [column] => Ok(*column),
            _ => Err(self.error(&format!(
                "columns {} could each be {flag}; give the exact name, or rename one",
                listed(found.iter().map(|column| (column + 1).to_string()))
            ))),
        }
    }

    fn abandoned(&mut self, given: Option<&str>) -> Result<Option<Selection>, Error> {
        if let Some((name, values)) = given.and_then(|rule| rule.split_once('=')) {
            return Ok(Some(Selection::new(self.given(ABANDONED.0, name)?, values)));
        }
        Ok(self.column(&ABANDONED, given)?.map(|column| {
            if OUTCOME_COLUMNS.contains(&letters(&self.table.header[column]).as_str()) {
                Selection::new(column, GAVE_UP)
            } else {
                Selection::new(column, &format!("{GAVE_UP},{YES}"))
            }
        }))
    }

    fn error(&self, cause: &str) -> Error {
        let mut message = format!(
            "{cause}. The header is {}",
            listed(self.table.header.iter().map(|name| quoted(name)))
        );
        if self.table.code_page_assumed {
            message += ". It is not UTF-8: if it looks garbled, give --encoding";
        }
        Error::input(message).at(self.table.header_line)
    }
}

/// How many of the cells in a row name a column of interest; 0 unless one is the time or date.
pub(crate) fn recognised(row: &[String], options: &Options) -> usize {
    let plain: Vec<_> = row.iter().map(|name| plain(name)).collect();
    let has = |role: &&Role| {
        role.1
            .split(' ')
            .any(|name| plain.iter().any(|cell| cell == name))
    };
    let is_there = |name: &&str| !named(row, name).is_empty();
    let flagged = flagged(options).filter(is_there).count();
    let timed = [TIME, DATE].iter().filter(has).count();
    match flagged + timed {
        0 => 0,
        some => some + [SERVICE, WAIT, ABANDONED, COUNT].iter().filter(has).count(),
    }
}

/// The unit at the end of a name such as `wait_min`, `WaitSeconds` or `Service (s)`.
pub(crate) fn unit_in(name: &str) -> Option<Unit> {
    split_unit(name).1
}

fn split_unit(name: &str) -> (&str, Option<Unit>) {
    let name = name.trim_end_matches(|c: char| !c.is_alphanumeric());
    let mut stem = name.trim_end_matches(char::is_lowercase);
    if !stem.ends_with(char::is_uppercase) || stem.len() == name.len() {
        stem = name.trim_end_matches(char::is_alphabetic);
    } else {
        stem = &stem[..stem.floor_char_boundary(stem.len() - 1)];
    }
    match Unit::named_in_log(&name[stem.len()..]).filter(|_| !stem.is_empty()) {
        Some(unit) => (stem, Some(unit)),
        None => (name, None),
    }
}

fn flagged(options: &Options) -> impl Iterator<Item = &str> {
    let names = [
        &options.time,
        &options.date,
        &options.service,
        &options.wait,
        &options.count,
    ];
    let abandoned = options
        .abandoned
        .iter()
        .filter_map(|rule| rule.split('=').next());
    names
        .into_iter()
        .flatten()
        .map(String::as_str)
        .chain(abandoned)
}

/// The columns called `name`: exactly, or failing that in another case or punctuation.
fn named(header: &[String], name: &str) -> Vec<usize> {
    let those = |same: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..header.len())
            .filter(|&column| same(&header[column]))
            .collect()
    };
    let (exact, loose) = (those(&|other| other == name), letters(name));
    if exact.is_empty() && !loose.is_empty() {
        those(&|other| letters(other) == loose)
    } else {
        exact
    }
}

fn letters(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

/// A name without its case, punctuation and unit.
fn plain(name: &str) -> String {
    letters(split_unit(name).0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_found_only_as_a_last_word() {
        for (name, stem, unit) in [
            ("wait_min", "wait", Some(Unit::Minute)),
            ("WAIT_SECONDS", "wait", Some(Unit::Second)),
            ("WaitMs", "wait", Some(Unit::Millisecond)),
            ("Service time (h)", "servicetime", Some(Unit::Hour)),
            ("Calls", "calls", None),
            ("CALLS", "calls", None),
            ("day", "day", None),
        ] {
            assert_eq!(
                (plain(name).as_str(), unit_in(name)),
                (stem, unit),
                "{name}"
            );
        }
    }
}
