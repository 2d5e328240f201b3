//! Fuzzy numbers as text: `4`, `(3/4/5)`, `[2, 4, 6, 8]`, `5 ± 20%`.

use std::fmt;
use std::str::FromStr;

use fuzzyq_text::round_significant;

use crate::{FuzzyError, FuzzyNumber, Level};

impl FromStr for FuzzyNumber {
    type Err = FuzzyError;

    fn from_str(written: &str) -> Result<Self, FuzzyError> {
        let written = written.trim();
        let text = written
            .replace('−', "-")
            .replace("+/-", "±")
            .replace("+-", "±");
        let number = |part: &str| {
            part.trim()
                .parse::<f64>()
                .map_err(|_| unreadable(written, part))
        };

        if let Some((centre, spread)) = text.split_once('±') {
            let centre = number(centre)?;
            let spread = match spread.strip_suffix('%') {
                Some(percent) => centre.abs() * number(percent)? / 100.0,
                None => number(spread)?,
            };
            return Self::from_corners(&[centre - spread, centre, centre + spread]);
        }

        let bracketed = |open, close| text.strip_prefix(open)?.strip_suffix(close);
        let Some(list) = bracketed('(', ')').or_else(|| bracketed('[', ']')) else {
            return Self::from_corners(&[number(&text)?]);
        };
        let separator = ['/', ';'].into_iter().find(|&s| list.contains(s));
        if separator.is_none() && commas_are_ambiguous(list) {
            return Err(FuzzyError::Comma(written.to_owned()));
        }
        let corners = list.split(separator.unwrap_or(',')).map(number);
        Self::from_corners(&corners.collect::<Result<Vec<_>, _>>()?)
    }
}

/// Whether a list may hold decimal commas, as `(1,5, 6,5)` may and `(1,8,22)` cannot.
pub fn commas_are_ambiguous(list: &str) -> bool {
    let commas = list.matches(',').count();
    let between_digits = |[before, c, after]: &&[u8; 3]| {
        *c == b',' && before.is_ascii_digit() && after.is_ascii_digit()
    };
    let tight = list
        .as_bytes()
        .array_windows()
        .filter(between_digits)
        .count();
    !list.contains('.') && tight > 0 && tight < commas
}

fn unreadable(written: &str, part: &str) -> FuzzyError {
    let is_number = |text: &str| text.trim().parse::<f64>().is_ok();
    let hedged = [
        "about",
        "around",
        "roughly",
        "approximately",
        "approx.",
        "~",
        "≈",
    ]
    .into_iter()
    .find_map(|hedge| {
        Some(
            written
                .to_lowercase()
                .strip_prefix(hedge)?
                .trim()
                .to_owned(),
        )
    });
    match hedged {
        Some(centre) if is_number(&centre) => FuzzyError::Vague(written.to_owned(), centre),
        // Between semicolons, several commas make a list.
        _ if written.contains(';') && part.matches(',').count() > 1 => {
            FuzzyError::Unreadable(written.to_owned())
        }
        _ if is_number(&part.replace(',', "")) => FuzzyError::Comma(written.to_owned()),
        _ => FuzzyError::Unreadable(written.to_owned()),
    }
}

/// A summary for people, to six significant digits: `4`, `about 4 (3 to 5)`, `3 to 5`.
impl fmt::Display for FuzzyNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = |x: f64| round_significant(x, 6);
        let range = |alpha| {
            let cut = self.cut(Level::At(alpha));
            if cut.lower == cut.upper {
                short(cut.lower).to_string()
            } else {
                format!("{} to {}", short(cut.lower), short(cut.upper))
            }
        };
        let (core, support) = (range(1.0), range(0.0));
        if core == support {
            f.write_str(&core)
        } else {
            write!(f, "about {core} ({support})")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_notation_gives_its_corners() {
        let table: [(&str, &[f64]); 10] = [
            ("4", &[4.0]),
            ("(3/4/5)", &[3.0, 4.0, 5.0]),
            (" (3, 4, 5) ", &[3.0, 4.0, 5.0]),
            ("(1,8,22)", &[1.0, 8.0, 22.0]),
            ("(1.5,2)", &[1.5, 2.0]),
            ("(3; 4; 5)", &[3.0, 4.0, 5.0]),
            ("[2, 4, 6, 8]", &[2.0, 4.0, 6.0, 8.0]),
            ("5 ± 20%", &[4.0, 5.0, 6.0]),
            ("5 +- 1", &[4.0, 5.0, 6.0]),
            ("5+/-1", &[4.0, 5.0, 6.0]),
        ];
        for (text, corners) in table {
            assert_eq!(text.parse(), FuzzyNumber::from_corners(corners), "{text}");
        }
    }

    #[test]
    fn decimal_commas_are_named_and_never_misread() {
        for text in ["1,5", "(1,5, 6,7)", "(0,5/1/1,5)", "2,5 ± 1", "1,000"] {
            let error = text.parse::<FuzzyNumber>().unwrap_err();
            assert_eq!(error, FuzzyError::Comma(text.to_owned()));
        }
    }

    #[test]
    fn other_text_is_refused() {
        for text in [
            "",
            "()",
            "1/2",
            "(1/2",
            "inf",
            "NaN",
            "5 ± -1",
            "5 ±",
            "1e999 ± 1%",
        ] {
            assert!(text.parse::<FuzzyNumber>().is_err(), "{text}");
        }
        let error = "About 5".parse::<FuzzyNumber>().unwrap_err();
        assert!(error.to_string().contains("`5 ± 20%`"));
    }
}
