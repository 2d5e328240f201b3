//! From a value in a log to the name of a class in a scenario.

use unicode_normalization::UnicodeNormalization;

/// The class of the rows that have no value.
const BLANK: &str = "blank";
/// What would part a dotted key, a measure, a setting or a row of CSV.
const SEPARATORS: &str = ".()=,;|\"\\";

/// A name that keys such as `queue.class.NAME.arrival.rate` and targets such as `NAME.Wq <= 1` can hold.
pub(crate) fn class_name(value: &str) -> String {
    let mut name = String::new();
    for sign in tidied(value).chars() {
        match sign {
            '<' => name += "lt",
            '>' => name += "gt",
            '≤' => name += "le",
            '≥' => name += "ge",
            _ if SEPARATORS.contains(sign) => name.push('_'),
            _ => name.push(sign),
        }
    }
    if name.is_empty() { BLANK.into() } else { name }
}

/// What the values and names of one class have in common, whatever their case and spacing.
pub fn class_key(value: &str) -> String {
    class_name(value).to_lowercase()
}

/// With single spaces between its words and none around them, and each accent in its composed form (NFC).
/// A control character is padding, as the NULs of a fixed-width export are.
pub(crate) fn tidied(value: &str) -> String {
    let words = value.split(|sign: char| sign.is_whitespace() || sign.is_control());
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    words.join(" ").nfc().collect()
}
