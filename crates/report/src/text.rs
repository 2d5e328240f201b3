//! Users' words, made safe to show. Each format adds its own escaping on top.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The most of a name or a swept value that a cell or a sentence shows.
pub(crate) const NAME_COLUMNS: usize = 40;
/// The most of a measure or an input that is shown. Each may hold a name, and a key after it.
pub(crate) const MEASURE_COLUMNS: usize = 48;
/// The most of a formula that is shown beside its name: about one line of a page.
pub(crate) const FORMULA_COLUMNS: usize = 80;

/// `text` on one line, with nothing that could steer a terminal, reorder its neighbours or make
/// XML ill-formed.
pub(crate) fn plain(text: &str) -> String {
    let harmless = |c: char| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        c if c.is_control() => '\u{fffd}',
        c => c,
    };
    text.chars().map(harmless).collect()
}

/// As [`plain`], but keeping the line breaks.
pub(crate) fn plain_lines(text: &str) -> String {
    text.lines().map(plain).collect::<Vec<_>>().join("\n")
}

/// As [`plain`], cut to at most `columns` with an ellipsis.
pub(crate) fn shortened(text: &str, columns: usize) -> String {
    let text = plain(text);
    if text.width() <= columns {
        return text;
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < columns
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// `text` in lines of at most `columns`, broken at spaces, and elsewhere only in a word that no line holds.
pub(crate) fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let options =
        textwrap::Options::new(columns).word_splitter(textwrap::WordSplitter::NoHyphenation);
    let words = Vec::from_iter(plain(text).split_whitespace().map(str::to_owned)).join(" ");
    let lines = textwrap::wrap(&words, options).into_iter();
    lines
        .filter(|line| !line.is_empty())
        .map(String::from)
        .collect()
}

/// `a, b and c`.
pub(crate) fn joined(items: &[String], conjunction: &str) -> String {
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// `a, b and c`, or `a, b and 7 more` where there are over `most` items.
pub(crate) fn listed(mut items: Vec<String>, most: usize) -> String {
    if items.len() > most {
        let others = items.split_off(most - 1).len();
        items.push(format!("{others} more"));
    }
    joined(&items, "and")
}

/// What rates are per: the scenario's unit of time, if it names one.
pub(crate) fn per(time_unit: Option<&str>) -> String {
    plain(time_unit.unwrap_or("unit of time"))
}

/// `text` with a capital first letter.
pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().map(|c| c.to_ascii_uppercase());
    first.into_iter().chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_codes_are_disarmed() {
        assert_eq!(plain("a\x1b[2J\nb\u{9b}\u{202e}é"), "a�[2J b��é");
    }

    #[test]
    fn wide_letters_count_double() {
        assert_eq!(shortened("待ち行列です", 7), "待ち行…");
        assert_eq!(shortened("queue", 5), "queue");
        assert_eq!(wrapped("待ち 行列 a b", 8), ["待ち", "行列 a b"]);
        assert_eq!(wrapped("待ち行列です", 8), ["待ち行列", "です"]);
    }
}
