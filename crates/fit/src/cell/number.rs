//! Numbers with a decimal point or comma, and with or without grouped thousands.

use super::{Convention, Problem, digits};

/// What stands before the fraction of a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1.5`.
    Point,
    /// `1,5`.
    Comma,
}

impl DecimalMark {
    fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    /// `text` read with this mark, if its other marks group thousands properly.
    fn read(self, text: &str) -> Option<f64> {
        let (whole, fraction) = text.split_once(self.symbol()).unwrap_or((text, "0"));
        let is_separator = |c| matches!(c, '.' | ',' | '\'' | '’' | ' ' | '\u{a0}' | '\u{202f}');
        let plain = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        if !plain(fraction) {
            return None;
        }
        if plain(whole) {
            return match self {
                Self::Point => text.parse().ok(),
                Self::Comma => text.replace(',', ".").parse().ok(),
            };
        }
        let mut groups = whole.split(is_separator);
        let first = groups.next()?;
        let grouped = first.len() <= 3
            && digits(first).is_some()
            && !first.starts_with('0')
            && groups.all(|group| group.len() == 3 && plain(group));
        let ungrouped = format!("{}.{fraction}", whole.replace(is_separator, ""));
        grouped.then(|| ungrouped.parse().ok()).flatten()
    }
}

/// Reads the numbers of one file, learning its decimal mark from them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Numbers {
    pub(crate) mark: Option<DecimalMark>,
    /// Where commas separate the columns, `1.234` is not a thousand and more.
    pub(crate) comma_separated: bool,
}

impl Numbers {
    /// A lone number's readings, with a decimal point and then with a decimal comma.
    pub(super) fn readings(text: &str) -> impl Iterator<Item = f64> {
        [DecimalMark::Point, DecimalMark::Comma]
            .into_iter()
            .filter_map(|mark| {
                let mut numbers = Self {
                    mark: Some(mark),
                    comma_separated: false,
                };
                numbers.number(text).ok()
            })
    }

    /// Some reading of a lone number, for a first look at a column.
    pub(crate) fn roughly(text: &str) -> Option<f64> {
        Self::readings(text).next()
    }

    /// A lone whole number, however a spreadsheet has dressed it: `1005`, `1,005` or `1005.0`.
    pub(crate) fn whole(text: &str) -> Option<u32> {
        let is_whole =
            |number: &f64| number.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(number);
        digits(text).or_else(|| {
            Self::readings(text)
                .find(is_whole)
                .map(|number| number as u32)
        })
    }

    pub(crate) fn number(&mut self, text: &str) -> Result<f64, Problem> {
        match text.strip_prefix(['-', '−']) {
            Some(rest) => self.unsigned(rest, |_| true).map(|value| -value),
            None => self.unsigned(text.strip_prefix('+').unwrap_or(text), |_| true),
        }
    }

    /// A whole number, which leaves `1,234` a single reading.
    pub(crate) fn count(&mut self, text: &str) -> Result<f64, Problem> {
        self.unsigned(text, |value| value.fract() == 0.0)
    }

    fn unsigned(&mut self, text: &str, allowed: fn(f64) -> bool) -> Result<f64, Problem> {
        if let Some(whole) = digits(text) {
            return Ok(whole.into());
        }
        let allowed = |value: &f64| value.is_finite() && *value >= 0.0 && allowed(*value);
        if text.contains(['e', 'E']) {
            let value = text.replace(',', ".").parse().ok();
            return value.filter(allowed).ok_or(Problem::Unreadable);
        }
        let point = DecimalMark::Point.read(text).filter(allowed);
        let comma = DecimalMark::Comma.read(text).filter(allowed);
        let (mark, value) = match (point, comma, self.mark) {
            (None, None, _) => return Err(Problem::Unreadable),
            (Some(value), _, Some(DecimalMark::Point)) => return Ok(value),
            (_, Some(value), Some(DecimalMark::Comma)) => return Ok(value),
            (_, _, Some(_)) => return Err(Problem::Inconsistent(Convention::DecimalMark)),
            (Some(value), None, None) => (DecimalMark::Point, value),
            (None, Some(value), None) => (DecimalMark::Comma, value),
            (Some(value), Some(same), None) if value == same => return Ok(value),
            (Some(value), _, None) if self.comma_separated && text.contains('.') => {
                (DecimalMark::Point, value)
            }
            _ => return Err(Problem::Ambiguous(Convention::DecimalMark)),
        };
        self.mark = Some(mark);
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fresh() -> Numbers {
        Numbers {
            mark: None,
            comma_separated: false,
        }
    }

    #[test]
    fn numbers_with_one_reading_are_read() {
        for (text, value) in [
            ("12", 12.0),
            ("-12,5", -12.5),
            ("0.125", 0.125),
            (".5", 0.5),
            ("1234,567", 1234.567),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1,234,567", 1_234_567.0),
            ("1\u{a0}234", 1234.0),
            ("1'234.5", 1234.5),
            ("1,234E+02", 123.4),
        ] {
            assert_eq!(fresh().number(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn malformed_numbers_are_refused() {
        for text in [
            ".", "1,2,3", "12 34", "inf", "1e999", "--1", "--1e1", "0x10",
        ] {
            assert_eq!(fresh().number(text), Err(Problem::Unreadable), "{text}");
        }
    }

    #[test]
    fn another_cell_settles_three_digits_after_a_mark() {
        let mut numbers = fresh();
        let mark = Convention::DecimalMark;
        assert_eq!(numbers.number("1.234"), Err(Problem::Ambiguous(mark)));
        assert_eq!(numbers.number("7,5"), Ok(7.5));
        assert_eq!(numbers.number("1.234"), Ok(1234.0));
        assert_eq!(numbers.number("7.5"), Err(Problem::Inconsistent(mark)));
    }

    #[test]
    fn counts_are_whole() {
        assert_eq!(fresh().count("1.234"), Ok(1234.0));
        assert_eq!(fresh().count("12.0"), Ok(12.0));
        assert_eq!(fresh().count("12.5"), Err(Problem::Unreadable));
        assert_eq!(fresh().count("-3"), Err(Problem::Unreadable));
    }
}
