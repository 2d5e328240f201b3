//! Lengths of time, such as `20 s` and `hour`.

use fuzzyq_study::suggestion;
use fuzzyq_text::TimeUnit;

/// The length of a unit in seconds.
pub(crate) fn seconds(unit: &str) -> Result<f64, String> {
    let word = unit.trim();
    TimeUnit::named(word).map(TimeUnit::seconds).ok_or_else(|| {
        let help = suggestion(word, &TimeUnit::ALL.map(TimeUnit::symbol));
        format!("`{unit}` is not a unit of time; {help}")
    })
}

/// The number and the trailing word of `20 s`.
fn split(text: &str) -> (&str, &str) {
    let text = text.trim();
    let (number, word) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    (number.trim(), word)
}

/// Whether it is a number, crisp or fuzzy, with a unit after it.
pub(crate) fn is_number_and_unit(text: &str) -> bool {
    let (number, unit) = split(text);
    seconds(unit).is_ok() && !number.contains(|c: char| c == '*' || (c.is_alphabetic() && c != 'e'))
}

/// The scenario's `time_unit`, in seconds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TimeScale(pub(crate) Option<f64>);

impl TimeScale {
    /// A length of time in the scenario's unit: a number, a unit, or both.
    pub(crate) fn span(self, text: &str) -> Result<f64, String> {
        let (number, unit) = split(text);
        let count = if number.is_empty() && !unit.is_empty() {
            1.0
        } else {
            plain_number(number)?
        };
        if unit.is_empty() {
            return Ok(count);
        }
        let (length, text) = (seconds(unit)?, text.trim());
        let unit_length = self.0.ok_or_else(|| {
            format!("`{text}` has a unit, but the scenario has no `time_unit`; put time_unit = \"{unit}\" on its first line")
        })?;
        Ok(count * length / unit_length)
    }
}

/// A number that is neither negative nor absurdly large.
pub(crate) fn plain_number(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(x) if x < 0.0 => Err(format!("{x} is negative")),
        Ok(x) if x <= fuzzyq_study::limits::MAGNITUDE => Ok(x + 0.0),
        Ok(_) => Err(format!(
            "`{text}` is past the limit of {:e}",
            fuzzyq_study::limits::MAGNITUDE
        )),
        Err(_) if text.contains(',') => {
            Err(format!("`{text}` has a comma; write decimals with a point"))
        }
        Err(_) => Err(format!("`{text}` is not a number")),
    }
}

/// A number, or a percentage.
pub(crate) fn share(text: &str) -> Result<f64, String> {
    match text.strip_suffix('%') {
        Some(percent) => Ok(plain_number(percent)? / 100.0),
        None => plain_number(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_are_converted_to_the_scenarios_unit() {
        let minutes = TimeScale(Some(60.0));
        for (text, length) in [
            ("2", 2.0),
            ("30 s", 0.5),
            ("1.5h", 90.0),
            ("hour", 60.0),
            ("2 Days", 2880.0),
            ("6e4 ms", 1.0),
        ] {
            assert_eq!(minutes.span(text), Ok(length), "{text}");
        }
        for text in [
            "", "-1 s", "1,5 h", "3 m", "nan", "inf", "NaN s", "1e99 s", "s s",
        ] {
            assert!(minutes.span(text).is_err(), "{text}");
        }
        assert!(
            TimeScale(None)
                .span("20 s")
                .unwrap_err()
                .contains("time_unit")
        );
    }
}
