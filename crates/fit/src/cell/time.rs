//! Times of day, and where the date ends and the time begins in a timestamp.

use super::digits;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TimeOfDay {
    /// After midnight; `24:00` is 86,400.
    pub(crate) second: u32,
    /// Seconds east of UTC, when the cell says.
    pub(crate) offset: Option<i32>,
}

/// The date and the time in a cell, either of which may be empty.
pub(crate) fn split_stamp(text: &str) -> (&str, &str) {
    let Some(colon) = text.find(':') else {
        return (text, "");
    };
    let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let time = &text[date.len()..];
    match date.strip_suffix(['T', 't', '_']) {
        Some(date) => (date, time),
        None => (date.trim_end_matches([' ', '\u{a0}', ',', '-']), time),
    }
}

/// `9:05`, `09:05:30.25`, `9:05 pm`, `09:05:30Z`, `09:05:30 +01:00`.
pub(crate) fn time_of_day(text: &str) -> Option<TimeOfDay> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != ':');
    let (clock, mut rest) = text.split_at(end.unwrap_or(text.len()));
    let mut parts = clock.split(':').map(digits);
    let (mut hour, minute) = (parts.next()??, parts.next()??);
    let second = parts.next().unwrap_or(Some(0))?;
    if let Some(fraction) = rest.strip_prefix(['.', ',']) {
        // `05:30.2` is how a spreadsheet shows minutes and seconds, having dropped the hour.
        if clock.matches(':').count() < 2 {
            return None;
        }
        rest = fraction.trim_start_matches(|c: char| c.is_ascii_digit());
    }
    rest = rest.trim_start();
    for (mark, noon) in [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)] {
        if let Some(after) = strip_word(rest, mark) {
            hour = (hour <= 12).then_some(hour % 12 + noon)?;
            rest = after.trim_start();
        }
    }
    let in_day = (hour < 24 && minute < 60 && second <= 60) || (hour, minute, second) == (24, 0, 0);
    if !in_day || parts.next().is_some() {
        return None;
    }
    Some(TimeOfDay {
        second: hour * 3600 + minute * 60 + second.min(59),
        offset: if rest.is_empty() {
            None
        } else {
            Some(offset(rest)?)
        },
    })
}

fn offset(text: &str) -> Option<i32> {
    let mut named = ["z", "utc", "gmt"].into_iter();
    let text = named
        .find_map(|name| strip_word(text, name))
        .unwrap_or(text);
    let (sign, size) = match text.split_at_checked(1) {
        Some(("+", size)) => (1, size),
        Some(("-", size)) => (-1, size),
        _ => return text.is_empty().then_some(0),
    };
    let (hours, minutes) = match size.split_once(':') {
        Some(parts) => parts,
        None if size.len() == 4 => size.split_at_checked(2)?,
        None => (size, "0"),
    };
    let (hours, minutes) = (digits(hours)?, digits(minutes)?);
    (hours <= 14 && minutes < 60).then(|| sign * (hours * 3600 + minutes * 60) as i32)
}

fn strip_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read() {
        for (text, second, offset) in [
            ("9:05", 32_700, None),
            ("09:05:30.25", 32_730, None),
            ("12:00:01 AM", 1, None),
            ("12:30\u{202f}p.m.", 45_000, None),
            ("24:00", 86_400, None),
            ("23:59:60Z", 86_399, Some(0)),
            ("01:00:00+05:30", 3600, Some(19_800)),
            ("01:00:00 -0400", 3600, Some(-14_400)),
            ("01:00 GMT+2", 3600, Some(7200)),
        ] {
            assert_eq!(
                time_of_day(text),
                Some(TimeOfDay { second, offset }),
                "{text}"
            );
        }
    }

    #[test]
    fn impossible_times_are_refused() {
        for text in [
            "9", "25:00", "9:60", "13:00 pm", "05:30.2", "1:2:3:4", "9:00 EST",
        ] {
            assert_eq!(time_of_day(text), None, "{text}");
        }
    }

    #[test]
    fn stamps_split_before_the_hour() {
        assert_eq!(split_stamp("2025-03-04T09:00Z"), ("2025-03-04", "09:00Z"));
        assert_eq!(split_stamp("Mar 4, 2025, 9:00"), ("Mar 4, 2025", "9:00"));
        assert_eq!(split_stamp("9:00"), ("", "9:00"));
        assert_eq!(split_stamp("4.3.2025"), ("4.3.2025", ""));
    }
}
