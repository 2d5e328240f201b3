//! Sets of days of the week, as in `--days sun-thu`.

use std::str::FromStr;

use jiff::civil::Date;

const NAMES: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// Monday is 0.
pub(crate) fn weekday_named(word: &str) -> Option<usize> {
    let word = Some(word.trim().to_ascii_lowercase()).filter(|word| word.len() >= 3)?;
    NAMES.iter().position(|name| name.starts_with(&word))
}

/// Some of the days of the week.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Weekdays([bool; 7]);

impl Weekdays {
    pub(crate) fn contains(self, date: Date) -> bool {
        self.0[date.weekday().to_monday_zero_offset() as usize]
    }
}

impl FromStr for Weekdays {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let named = |word| weekday_named(word).ok_or("expected days such as mon-fri or sat,sun");
        let mut days = [false; 7];
        for range in text.split(',') {
            let (first, last) = range.split_once(['-', '–']).unwrap_or((range, range));
            let (first, last) = (named(first)?, named(last)?);
            for step in 0..=(last + 7 - first) % 7 {
                days[(first + step) % 7] = true;
            }
        }
        Ok(Self(days))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_wrap_round_the_week() {
        let days = [true, true, true, true, false, false, true];
        assert_eq!("sun-thu".parse(), Ok(Weekdays(days)));
        assert_eq!("Monday-wed, THU,sun".parse(), Ok(Weekdays(days)));
        assert!("s-t".parse::<Weekdays>().is_err());
    }
}
