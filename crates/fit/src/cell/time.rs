//! Times of day, and where the date ends and the time begins in a timestamp.

use super::{Numbers, digits};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TimeOfDay {
    /// After midnight; `24:00` is 86,400.
    pub(crate) second: u32,
    /// Seconds east of UTC, when the cell says.
    pub(crate) offset: Option<i32>,
}

impl TimeOfDay {
    pub(crate) fn at(second: u32) -> Self {
        Self {
            second,
            offset: None,
        }
    }
}

/// The date and the time in a cell, either of which may be empty.
pub(crate) fn split_stamp(text: &str) -> (&str, &str) {
    let Some(colon) = text.bytes().position(|byte| byte == b':') else {
        // `4.3.2025 9 PM` and `4.3.2025 9h30`
        let hour = text.trim_end_matches(|c: char| !c.is_ascii_digit());
        let date = hour.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'h');
        return match time_of_day(&text[date.len()..]) {
            Some(_) => (date.trim_end(), &text[date.len()..]),
            None => (text, ""),
        };
    };
    let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    // Web servers write `04/Mar/2025:09:00:00`.
    if colon - date.len() == 4 && date.ends_with('/') {
        return (&text[..colon], &text[colon + 1..]);
    }
    let time = &text[date.len()..];
    match date.strip_suffix(['T', 't', '_']) {
        Some(date) => (date, time),
        None => (date.trim_end_matches([' ', '\u{a0}', ',', '-']), time),
    }
}

/// Whether a time says AM or PM.
pub(crate) fn has_meridiem(text: &str) -> bool {
    let text = text.to_ascii_lowercase().replace('.', "");
    text.contains("am") || text.contains("pm")
}

/// `905` or `0905` as 09:05, or with six `places`, `90530` as 09:05:30.
pub(crate) fn time_without_colon(text: &str, places: usize) -> Option<TimeOfDay> {
    let all = Numbers::whole(text).filter(|&all| all < 10u32.pow(places as u32))?
        * if places == 4 { 100 } else { 1 };
    let (hour, minute, second) = (all / 10_000, all / 100 % 100, all % 100);
    (minute < 60 && second < 60 && all <= 240_000)
        .then(|| TimeOfDay::at(hour * 3600 + minute * 60 + second))
}

/// `9:05`, `09:05:30.25`, `9:05 pm`, `9 pm`, `9h05`, `09:05:30Z`, `09:05:30 +01:00`.
pub(crate) fn time_of_day(text: &str) -> Option<TimeOfDay> {
    // Most logs are written so, and have millions of rows.
    if let [h, hh, b':', m @ b'0'..=b'5', mm, b':', s @ b'0'..=b'5', ss] = *text.as_bytes()
        && [h, hh, mm, ss].iter().all(u8::is_ascii_digit)
        && (h, hh) < (b'2', b'4')
    {
        let pair = |tens: u8, ones: u8| u32::from((tens - b'0') * 10 + ones - b'0');
        return Some(TimeOfDay::at(
            pair(h, hh) * 3600 + pair(m, mm) * 60 + pair(s, ss),
        ));
    }
    let end = text.find(|c: char| !c.is_ascii_digit() && c != ':');
    let (clock, mut rest) = text.split_at(end.unwrap_or(text.len()));
    let mut parts = clock.split(':').map(digits);
    let mut hour = parts.next()??;
    let minute = match (parts.next(), rest.strip_prefix('h')) {
        (Some(minute), _) => minute?,
        (None, Some(minute)) if minute.len() == 2 => {
            rest = "";
            digits(minute)?
        }
        (None, _) if has_meridiem(rest) => 0,
        (None, _) => return None,
    };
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

/// Hours east of UTC.
const ZONES: [(&str, i32); 14] = [
    ("EST", -5),
    ("EDT", -4),
    ("CST", -6),
    ("CDT", -5),
    ("MST", -7),
    ("MDT", -6),
    ("PST", -8),
    ("PDT", -7),
    ("BST", 1),
    ("CET", 1),
    ("CEST", 2),
    ("EET", 2),
    ("EEST", 3),
    ("JST", 9),
];

fn offset(text: &str) -> Option<i32> {
    if let Some((_, hours)) = ZONES.iter().find(|zone| zone.0 == text) {
        return Some(hours * 3600);
    }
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
            ("12PM", 43_200, None),
            ("9h05", 32_700, None),
            ("9:00 EST", 32_400, Some(-18_000)),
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
            "9", "25:00", "9:60", "13:00 pm", "05:30.2", "1:2:3:4", "9:00 XYZ",
        ] {
            assert_eq!(time_of_day(text), None, "{text}");
        }
    }

    #[test]
    fn stamps_split_before_the_hour() {
        assert_eq!(split_stamp("2025-03-04T09:00Z"), ("2025-03-04", "09:00Z"));
        assert_eq!(split_stamp("Mar 4, 2025, 9:00"), ("Mar 4, 2025", "9:00"));
        assert_eq!(split_stamp("4/Mar/2025:09:00"), ("4/Mar/2025", "09:00"));
        assert_eq!(split_stamp("4.3.2025 9 PM"), ("4.3.2025", "9 PM"));
        assert_eq!(split_stamp("9:00"), ("", "9:00"));
        assert_eq!(split_stamp("4.3.2025"), ("4.3.2025", ""));
    }
}
