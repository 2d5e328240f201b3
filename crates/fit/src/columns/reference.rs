//! How a flag names columns: by name, by number, or as a sum or difference of those.

use super::names::letters;
use crate::cell::digits;

/// No flag is searched for more terms than this.
const MOST_TERMS: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Term {
    pub(crate) column: usize,
    pub(crate) negative: bool,
}

impl Term {
    pub(crate) fn plus(column: usize) -> Self {
        Self {
            column,
            negative: false,
        }
    }

    pub(super) fn minus(column: usize) -> Self {
        Self {
            column,
            negative: true,
        }
    }

    pub(crate) fn sign(self) -> f64 {
        if self.negative { -1.0 } else { 1.0 }
    }
}

/// The columns called `name`: exactly, or else in another case or punctuation, or else by number.
pub(super) fn named(header: &[String], name: &str) -> Vec<usize> {
    let those = |same: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..header.len())
            .filter(|&column| same(&header[column]))
            .collect()
    };
    let (name, loose) = (name.trim(), letters(name));
    let exact = those(&|other| other == name);
    if !exact.is_empty() || loose.is_empty() {
        return exact;
    }
    if let Some(number) = digits(name).map(|number| number as usize) {
        return (1..=header.len())
            .contains(&number)
            .then(|| number - 1)
            .into_iter()
            .collect();
    }
    // `1 + 2` is not column 12.
    those(&|other| letters(other) == loose && digits(other).is_none())
}

/// The terms of `text`, each as its sign and its name. A name may itself hold `+` or `-`, so the
/// longest that is a column comes first. Where none is, the rest of the text is the last term.
pub(super) fn terms<'a>(header: &[String], mut text: &'a str) -> Vec<(bool, &'a str)> {
    let (mut terms, mut negative) = (Vec::new(), false);
    while terms.len() < MOST_TERMS && named(header, text).is_empty() {
        let mut signs = text.rmatch_indices(['+', '-', '−']);
        let Some((at, sign)) = signs.find(|&(at, _)| {
            let name = text[..at].trim();
            !name.ends_with(['+', '-', '−']) && !named(header, name).is_empty()
        }) else {
            break;
        };
        terms.push((negative, text[..at].trim()));
        (negative, text) = (sign != "+", &text[at + sign.len()..]);
    }
    terms.push((negative, text.trim()));
    terms
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_may_hold_signs() {
        let header = ["talk", "wrap-up", "Talk - held"].map(String::from);
        for (text, expected) in [
            ("wrap-up", &[(false, "wrap-up")][..]),
            ("talk+wrap-up", &[(false, "talk"), (false, "wrap-up")]),
            ("Talk - held - 2", &[(false, "Talk - held"), (true, "2")]),
            ("talk + wrp", &[(false, "talk"), (false, "wrp")]),
        ] {
            assert_eq!(terms(&header, text), expected);
        }
    }
}
