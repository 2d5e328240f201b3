//! Options given by name, as Python's keywords give them.

use std::fmt::{self, Display};

use super::parse;
use super::values::{LogOptions, Options};
use crate::words::printable;

/// The Jaro similarity above which a known name is offered for an unknown one, as in clap.
const SIMILAR: f64 = 0.7;

/// An option that is unknown, or that has the wrong value. It names the option by its flag.
#[derive(Debug)]
pub struct OptionError(String);

impl OptionError {
    fn new(message: &str) -> Self {
        Self(printable(message))
    }
}

impl Display for OptionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for OptionError {}

/// Values as text under the names of their flags, to be taken one option at a time.
#[derive(Debug)]
pub struct NamedOptions {
    /// Those not yet taken. A switch has no value.
    given: Vec<(String, Option<String>)>,
    /// Every name that has been asked for.
    known: Vec<&'static str>,
}

impl NamedOptions {
    /// Reads the options with `take`, and refuses any that it leaves. A name may come several
    /// times, and have `_` for `-`. A switch has `None` for its value.
    ///
    /// # Errors
    ///
    /// If an option is unknown, repeated when it cannot be, or has a value that it cannot take.
    pub fn read<T>(
        given: impl IntoIterator<Item = (String, Option<String>)>,
        take: impl FnOnce(&mut Self) -> Result<T, OptionError>,
    ) -> Result<T, OptionError> {
        let as_flag = |(name, value): (String, _)| (name.replace('_', "-"), value);
        let mut named = Self {
            given: given.into_iter().map(as_flag).collect(),
            known: Vec::new(),
        };
        let options = take(&mut named)?;
        match named.given.first() {
            Some((name, _)) => Err(named.unknown(name)),
            None => Ok(options),
        }
    }

    /// Takes the options of a fit.
    pub fn fit_options(&mut self) -> Result<Options, OptionError> {
        let default = Options::default();
        let target = self.repeated("target", parse::condition)?;
        Ok(Options {
            log: self.log_options()?,
            by: self.single("by", parse::period_length)?,
            keep_surges: self.switch("keep-surges")?,
            target: if target.is_empty() {
                default.target
            } else {
                target
            },
            credibility: (self.single("credibility", parse::credibility)?)
                .unwrap_or(default.credibility),
            shrinkage: (self.single("shrinkage", parse::shrinkage)?).unwrap_or(default.shrinkage),
        })
    }

    /// Takes the options by which a log is read.
    pub fn log_options(&mut self) -> Result<LogOptions, OptionError> {
        let date_list = |text: &str| text.split(',').map(parse::dates).collect();
        let skip_dates: Vec<Vec<_>> = self.repeated::<_, &str>("skip-dates", date_list)?;
        Ok(LogOptions {
            time: self.single("time", str::parse)?,
            date: self.single("date", str::parse)?,
            service: self.single("service", str::parse)?,
            wait: self.single("wait", str::parse)?,
            abandoned: self.single("abandoned", str::parse)?,
            unserved: self.single("unserved", str::parse)?,
            count: self.single("count", str::parse)?,
            id: self.single("id", str::parse)?,
            class: self.single("class", str::parse)?,
            unit: self.single("unit", |text| parse::UNIT.parse(text))?,
            days: self.single("days", str::parse)?,
            skip_dates: skip_dates.concat(),
            exclude: self.repeated("exclude", str::parse)?,
            keep_quiet_days: self.switch("keep-quiet-days")?,
            mean_service: self.single("mean-service", parse::seconds)?,
            rows: self.single("rows", |text| parse::ROWS.parse(text))?,
            time_marks: self.single("time-marks", |text| parse::TIME_MARKS.parse(text))?,
            durations: self.single("durations", |text| parse::DURATIONS.parse(text))?,
            date_format: self.single("date-format", str::parse)?,
            time_zone: self.single("time-zone", parse::time_zone)?,
            decimal: self.single("decimal", |text| parse::DECIMAL.parse(text))?,
            duration_format: self
                .single("duration-format", |text| parse::DURATION_FORMAT.parse(text))?,
            interval: self.single("interval", parse::period_length)?,
            encoding: self.single("encoding", parse::encoding)?,
            sheet: self.single("sheet", str::parse)?,
        })
    }

    /// Takes an option that may be given any number of times.
    pub fn repeated<T, E: Display>(
        &mut self,
        name: &'static str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Vec<T>, OptionError> {
        let read = |value: Option<String>| {
            let text = value.ok_or_else(|| format!("a value is required for '--{name}'"))?;
            parse(&text).map_err(|why| format!("invalid value '{text}' for '--{name}': {why}"))
        };
        let values: Result<_, String> = self.take(name).into_iter().map(read).collect();
        values.map_err(|message| OptionError::new(&message))
    }

    /// Takes an option that may be given once.
    pub fn single<T, E: Display>(
        &mut self,
        name: &'static str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Option<T>, OptionError> {
        let mut values = self.repeated(name, parse)?;
        match values.len() {
            0 | 1 => Ok(values.pop()),
            _ => Err(OptionError(format!(
                "'--{name}' cannot be used multiple times"
            ))),
        }
    }

    fn switch(&mut self, name: &'static str) -> Result<bool, OptionError> {
        let values = self.take(name);
        match values.iter().flatten().next() {
            Some(text) => Err(OptionError::new(&format!(
                "unexpected value '{text}' for '--{name}', which is either on or off"
            ))),
            None => Ok(!values.is_empty()),
        }
    }

    fn take(&mut self, name: &'static str) -> Vec<Option<String>> {
        self.known.push(name);
        let taken = self.given.extract_if(.., |(given, _)| given == name);
        taken.map(|(_, value)| value).collect()
    }

    fn unknown(&self, name: &str) -> OptionError {
        let scored = self
            .known
            .iter()
            .map(|known| (strsim::jaro(name, known), known));
        let tip = match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((SIMILAR.., nearest)) => format!("; a similar one is '--{nearest}'"),
            _ => String::new(),
        };
        OptionError::new(&format!("unexpected argument '--{name}'{tip}"))
    }
}
