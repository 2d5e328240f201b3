//! Advice on a word that is not one of those allowed.

/// A word less like the right one than this is taken for another word, and not for a slip.
const LEAST_LIKENESS: f64 = 0.6;

/// The option that a word names.
///
/// # Errors
/// Advice, if it names none.
pub fn choose<T: Copy>(word: &str, options: &[(&str, T)]) -> Result<T, String> {
    let names = || options.iter().map(|option| option.0).collect::<Vec<_>>();
    let found = options.iter().find(|option| option.0 == word);
    found
        .map(|option| option.1)
        .ok_or_else(|| suggestion(word, &names()))
}

/// Points a misspelt word to the nearest of the right ones, or else lists them.
pub fn suggestion(word: &str, known: &[&str]) -> String {
    match nearest(word, known) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("use one of: {}", known.join(", ")),
    }
}

/// The known word of which this one is most likely a misspelling.
pub fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let likeness = |name: &str| strsim::normalized_damerau_levenshtein(&word, &name.to_lowercase());
    let best = known
        .iter()
        .copied()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    best.filter(|name| likeness(name) >= LEAST_LIKENESS)
}
