use fuzzyq_fit::{Error, Fit, LogFile, NamedOptions, OptionError, Options};
use jiff::ToSpan;
use jiff::civil::{Date, DateTime, date};
use serde_json::Value;

/// Reads `--name value`, `--name=value` and `--switch`.
pub(crate) fn options(flags: &[&str]) -> Result<Options, OptionError> {
    let mut given: Vec<(String, Option<String>)> = Vec::new();
    for word in flags {
        match word
            .strip_prefix("--")
            .map(|flag| (flag, flag.split_once('=')))
        {
            Some((_, Some((name, value)))) => given.push((name.into(), Some(value.into()))),
            Some((name, None)) => given.push((name.into(), None)),
            None => given.last_mut().unwrap().1 = Some((*word).into()),
        }
    }
    NamedOptions::read(given, NamedOptions::fit_options)
}

pub(crate) fn fit_named(name: &str, contents: &[u8], flags: &[&str]) -> Result<Fit, Error> {
    fuzzyq_fit::fit(&LogFile::new(name, contents), &options(flags).unwrap())
}

/// `flags` are split as a shell would.
pub(crate) fn try_fit(contents: impl AsRef<[u8]>, flags: &str) -> Result<Fit, Error> {
    let flags = shlex::split(flags).unwrap();
    let flags: Vec<_> = flags.iter().map(String::as_str).collect();
    fit_named("log.csv", contents.as_ref(), &flags)
}

#[track_caller]
pub(crate) fn document(contents: impl AsRef<[u8]>, flags: &str) -> Value {
    serde_json::from_str(&try_fit(contents, flags).unwrap().json()).unwrap()
}

#[track_caller]
pub(crate) fn assert_refused(contents: impl AsRef<[u8]>, flags: &str, words: &[&str]) {
    let error = try_fit(contents, flags)
        .map(|fit| fit.summary())
        .unwrap_err();
    let message = error.to_string();
    assert!(
        error.is_bad_input() && message.contains("log.csv"),
        "{message}"
    );
    for word in words {
        assert!(message.contains(word), "`{word}` is not in: {message}");
    }
}

#[track_caller]
pub(crate) fn assert_noted(contents: impl AsRef<[u8]>, flags: &str, words: &str) {
    let notes = try_fit(contents, flags).unwrap().notes().join("\n");
    assert!(notes.contains(words), "`{words}` is not in: {notes}");
}

/// The cut at `tenths` / 10.
pub(crate) fn cut(fuzzy: &Value, tenths: usize) -> (f64, f64) {
    let end = |name| fuzzy["cuts"][tenths][name].as_f64().unwrap();
    (end("lower"), end("upper"))
}

/// The arrivals counted in each period, as `09:00=12`, then any measured service and patience.
#[track_caller]
pub(crate) fn read_as(contents: impl AsRef<[u8]>, flags: &str) -> String {
    let fit = document(contents, flags);
    let periods = fit["periods"].as_array().unwrap().iter();
    let busy = periods.filter(|period| period["arrivals"] != 0);
    let mut words: Vec<_> = busy
        .map(|p| format!("{}={}", p["period"].as_str().unwrap(), p["arrivals"]))
        .collect();
    if fit["service_source"] == "measured" {
        words.push(format!("service={:.0}", cut(&fit["service_mean"], 10).0));
    }
    if !fit["patience_mean"].is_null() {
        words.push(format!("patience={:.0}", cut(&fit["patience_mean"], 10).0));
    }
    words.join(" ")
}

/// Day 0 is a Monday, and the first ten days could be read month first.
pub(crate) fn day(index: usize) -> Date {
    date(2025, 3, 3) + (index as i64).days()
}

/// A log without durations, with `counts[day][hour]` arrivals from 09:00 on.
pub(crate) fn arrivals(counts: &[&[usize]]) -> String {
    let mut log = String::from("time\n");
    for (index, hours) in counts.iter().enumerate() {
        for (hour, &count) in (9..).zip(*hours) {
            for second in (0..count).map(|call| call * 3600 / count) {
                log += &format!(
                    "{} {hour}:{:02}:{:02}\n",
                    day(index),
                    second / 60,
                    second % 60
                );
            }
        }
    }
    log
}

pub(crate) struct Call {
    pub(crate) at: DateTime,
    pub(crate) wait: f64,
    /// `None` for a caller who gave up.
    pub(crate) service: Option<f64>,
}

/// Twelve uneven days, with durations that have exact binary fractions.
pub(crate) fn calls() -> Vec<Call> {
    let call = |index: usize, n: usize| Call {
        at: day(index).at(10, 0, 0, 0) + ((n * 397 + index * 61) as i64).seconds(),
        wait: (n * 7 % 50) as f64,
        service: (n % 5 != 3).then_some(60.0 + (n * index % 23) as f64 * 12.125),
    };
    let of_day = |index| (0..26 + index * 5 % 11).map(move |n| call(index, n));
    (0..12).flat_map(of_day).collect()
}

/// [`calls`] as delimited text, with the date and time in the `strftime` pattern `stamp`.
pub(crate) fn written(header: &str, stamp: &str, duration: impl Fn(f64) -> String) -> String {
    let delimiter = if header.contains(';') { ";" } else { "," };
    let row = |call: &Call| {
        let outcome = call.service.map_or("abandoned", |_| "served").to_owned();
        let service = call.service.map(&duration).unwrap_or_default();
        let cells = [
            call.at.strftime(stamp).to_string(),
            duration(call.wait),
            service,
            outcome,
        ];
        cells.join(delimiter) + "\n"
    };
    format!("{header}\n{}", calls().iter().map(row).collect::<String>())
}

pub(crate) const HEADER: &str = "time,wait,service,outcome";

pub(crate) fn stamped(stamp: &str) -> String {
    written(HEADER, stamp, |seconds| seconds.to_string())
}

pub(crate) fn clean() -> String {
    stamped("%F %T")
}
