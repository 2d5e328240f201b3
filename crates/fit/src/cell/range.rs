//! Ranges of time: `09:00-09:30`, `11:30-12:00PM`, `9-10`, `2025-03-04 09:00 to 09:30`.

use super::{TimeOfDay, digits, has_meridiem, split_stamp, time_of_day, time_without_colon};

const DAY: u32 = 86_400;
const HALF_DAY: u32 = DAY / 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Range<'a> {
    /// Empty if the cell has none.
    pub(crate) date: &'a str,
    pub(crate) start: TimeOfDay,
    /// Its length.
    pub(crate) minutes: u32,
}

/// A time with an offset, such as `09:00-05:00`, reads as a range too. Its column must decide.
pub(crate) fn range(text: &str) -> Option<Range<'_>> {
    let dashes = text.match_indices(['-', '–', '—', '/', '~']);
    dashes
        .chain(text.match_indices(" to "))
        .find_map(|(at, dash)| {
            let (first, last) = (text[..at].trim(), text[at + dash.len()..].trim());
            let ((date, mut start), (end_date, mut end)) =
                (end_of_range(first)?, end_of_range(last)?);
            if date.is_empty() && !end_date.is_empty() {
                return None;
            }
            let after = |start: u32, end: u32| (end + DAY - 1 - start % DAY) % DAY + 1;
            // An end without AM or PM is in the half of the day that makes the range shorter.
            let halves =
                |second: u32| [second % HALF_DAY, second % HALF_DAY + HALF_DAY].into_iter();
            match (has_meridiem(first), has_meridiem(last)) {
                (false, true) => {
                    start.second = halves(start.second).min_by_key(|&s| after(s, end.second))?
                }
                (true, false) => {
                    end.second = halves(end.second).min_by_key(|&e| after(start.second, e))?
                }
                _ => {}
            }
            // `09:00-09:29` and `09:00:00-09:29:59` name the last minute or second, and are 30 long.
            let minutes = after(start.second, end.second).div_ceil(60);
            let minutes = minutes + u32::from(minutes % 5 == 4 && start.second % 300 == 0);
            Some(Range {
                date,
                start,
                minutes,
            })
        })
}

/// The date and the time at one end, where a bare number is an hour.
fn end_of_range(text: &str) -> Option<(&str, TimeOfDay)> {
    let (date, time) = split_stamp(text);
    if !time.is_empty() {
        return Some((date, time_of_day(time)?));
    }
    let (date, number) = text.rsplit_once(' ').unwrap_or(("", text));
    let number = number.strip_suffix('h').unwrap_or(number);
    let time = match number.len() {
        ..=2 => TimeOfDay::at(digits(number).filter(|&hour| hour <= 24)? * 3600),
        _ => time_without_colon(number, 4)?,
    };
    Some((date, time))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_give_their_start_and_length() {
        for (text, hours, minutes) in [
            ("09:00-09:30", 9.0, 30),
            ("09:00 – 09:29", 9.0, 30),
            ("11:30-12:00PM", 11.5, 30),
            ("12:30-1:00PM", 12.5, 30),
            ("1:00-1:30PM", 13.0, 30),
            ("11:30 - 12:00AM", 23.5, 30),
            ("12:00-12:30AM", 0.0, 30),
            ("11AM-12PM", 11.0, 60),
            ("11-1pm", 11.0, 120),
            ("23-0", 23.0, 60),
            ("0900-1000", 9.0, 60),
            ("00:00-24:00", 0.0, 1440),
            ("2025-03-04 09:00 to 09:15", 9.0, 15),
            ("2025-03-04T09:00:00.000Z/2025-03-04T09:30:00.000Z", 9.0, 30),
        ] {
            let found = range(text).map(|range| (f64::from(range.start.second), range.minutes));
            assert_eq!(found, Some((hours * 3600.0, minutes)), "{text}");
        }
        for text in ["2025-03-04", "13/03/2025 09:00", "9:00", "25-26"] {
            assert_eq!(range(text), None, "{text}");
        }
    }
}
