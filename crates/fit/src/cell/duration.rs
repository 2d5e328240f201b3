//! Durations: `200`, `0:03:20`, `3:20`, `:20`, `3 min 20 s` and `PT3M20S`. All are returned in seconds.

use fuzzyq_text::TimeUnit;

use super::{Convention, Numbers, Problem, digits, is_missing};

/// About 30 years. Longer is a code or a timestamp, and its square would swamp every sum.
const LONGEST: f64 = 1e9;
/// Shorter is rounding noise around zero.
const SHORTEST: f64 = 1e-6;

/// The meaning of a duration with one colon.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DurationFormat {
    /// `3:20` is 200 seconds.
    MinutesSeconds,
    /// `3:20` is 200 minutes.
    HoursMinutes,
}

/// A cell whose bare numbers are in `unit`. It may be negative.
pub(crate) fn duration(
    text: &str,
    unit: TimeUnit,
    clock: Option<DurationFormat>,
    numbers: &mut Numbers,
) -> Result<f64, Problem> {
    let seconds = if let Some(whole) = digits(text) {
        Ok(f64::from(whole) * unit.seconds())
    } else if is_missing(text) {
        Err(Problem::Missing)
    } else if text.contains(':') {
        match (text.strip_prefix('-'), text.rsplit_once(' ')) {
            (Some(rest), _) => with_colons(rest, clock).map(|seconds| -seconds),
            // `2 days 03:20:00`
            (None, Some((days, rest))) => {
                Ok(with_units(days.trim_end_matches(','), numbers)? + with_colons(rest, clock)?)
            }
            (None, None) => with_colons(text, clock),
        }
    } else if let Some(parts) = text.strip_prefix("PT").filter(|parts| !parts.is_empty()) {
        with_units(parts, numbers)
    } else if text.ends_with(char::is_alphabetic) {
        with_units(text, numbers)
    } else {
        numbers.number(text).map(|value| value * unit.seconds())
    }?;
    match seconds.abs() {
        ..SHORTEST => Ok(0.0),
        SHORTEST..=LONGEST => Ok(seconds),
        _ => Err(Problem::Unreadable),
    }
}

/// A duration on the command line, where a bare number would be a guess.
pub(crate) fn duration_with_unit(text: &str) -> Option<f64> {
    let mut numbers = Numbers {
        mark: None,
        comma_separated: true,
    };
    let text = Some(text.trim()).filter(|text| text.ends_with(char::is_alphabetic))?;
    duration(text, TimeUnit::Second, None, &mut numbers).ok()
}

fn with_colons(text: &str, clock: Option<DurationFormat>) -> Result<f64, Problem> {
    let (text, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    let fraction = digits(fraction)
        .map(|value| f64::from(value) / 10f64.powf(fraction.len() as f64))
        .ok_or(Problem::Unreadable)?;
    if let Some(small) = text.strip_prefix(':') {
        let small = digits(small)
            .filter(|&small| small < 60)
            .ok_or(Problem::Unreadable)?;
        let size = if clock == Some(DurationFormat::HoursMinutes) {
            60.0
        } else {
            1.0
        };
        return Ok((f64::from(small) + fraction) * size);
    }
    let mut parts = text.split(':').map(|part| digits(part).map(f64::from));
    match [parts.next(), parts.next(), parts.next(), parts.next()] {
        [
            Some(Some(h)),
            Some(Some(m @ ..60.0)),
            Some(Some(s @ ..60.0)),
            None,
        ] => Ok(h * 3600.0 + m * 60.0 + s + fraction),
        [Some(Some(large)), Some(Some(small @ ..60.0)), None, _] => {
            let value = large * 60.0 + small + fraction;
            match clock {
                Some(DurationFormat::MinutesSeconds) => Ok(value),
                Some(DurationFormat::HoursMinutes) => Ok(value * 60.0),
                None if value == 0.0 => Ok(0.0),
                None => Err(Problem::Ambiguous(Convention::Clock)),
            }
        }
        _ => Err(Problem::Unreadable),
    }
}

fn with_units(mut text: &str, numbers: &mut Numbers) -> Result<f64, Problem> {
    let mut seconds = 0.0;
    while !text.is_empty() {
        let (number, rest) = text.split_at(text.find(char::is_alphabetic).unwrap_or(0));
        let end = rest.find(|c: char| !c.is_alphabetic());
        let (word, rest) = rest.split_at(end.unwrap_or(rest.len()));
        let unit = TimeUnit::named_in_log(word).ok_or(Problem::Unreadable)?;
        let part = numbers.number(number.trim())? * unit.seconds();
        // The sign of `-1 min 5 s` belongs to the whole.
        seconds += if seconds < 0.0 { -part } else { part };
        text = rest;
    }
    Ok(seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, clock: Option<DurationFormat>) -> Result<f64, Problem> {
        let mut numbers = Numbers {
            mark: None,
            comma_separated: false,
        };
        duration(text, TimeUnit::Minute, clock, &mut numbers)
    }

    #[test]
    fn every_spelling_gives_seconds() {
        for (text, seconds) in [
            ("2,5", 150.0),
            ("0:03:20", 200.0),
            ("26:00:01.5", 93_601.5),
            ("-0:00:04", -4.0),
            (":30", 30.0),
            ("PT3M20S", 200.0),
            ("1 day, 0:00:05", 86_405.0),
            ("3m 20s", 200.0),
            ("-1 min 5 s", -65.0),
            ("1.5 Hours", 5400.0),
            ("1e-300", 0.0),
        ] {
            assert_eq!(read(text, None), Ok(seconds), "{text}");
        }
    }

    #[test]
    fn one_colon_needs_the_flag() {
        assert_eq!(
            read("3:20", None),
            Err(Problem::Ambiguous(Convention::Clock))
        );
        assert_eq!(
            read("3:20", Some(DurationFormat::MinutesSeconds)),
            Ok(200.0)
        );
        assert_eq!(
            read("3:20", Some(DurationFormat::HoursMinutes)),
            Ok(12_000.0)
        );
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["0:61:00", "1:2:3:4", "min", "about 5", "5 weeks", "1e300"] {
            assert_eq!(read(text, None), Err(Problem::Unreadable), "{text}");
        }
    }
}
