//! File and folder names that are safe on every platform.

use std::collections::{HashMap, HashSet};

/// A batch's index lies beside its scenarios' folders, so none of them may have this name.
pub(crate) const INDEX: &str = "index.html";
/// Leaves room for a number and an extension within the 255 bytes that file systems allow.
const MOST_BYTES: usize = 100;

/// A folder name for each scenario name, in order.
///
/// A character that some platform forbids in a name becomes `-`. Names that would share a folder,
/// even on a file system that ignores case, get `-2`, `-3` and so on.
///
/// ```
/// let folders = fuzzyq_report::folder_names(["bank", "Bank", "../up"]);
/// assert_eq!(folders, ["bank", "Bank-2", "up"]);
/// ```
pub fn folder_names<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Vec<String> {
    distinct(names, |c| !is_forbidden(c))
}

/// As [`folder_names`], for figures, whose names must also pass unchanged through LaTeX and
/// Markdown.
pub(crate) fn figure_names<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Vec<String> {
    distinct(names, |c| c.is_alphanumeric() || "-_.".contains(c))
}

fn distinct<S: AsRef<str>>(
    names: impl IntoIterator<Item = S>,
    keep: fn(char) -> bool,
) -> Vec<String> {
    let wanted: Vec<String> = names.into_iter().map(|n| safe(n.as_ref(), keep)).collect();
    // A number is never taken from a scenario that has it in its own name.
    let spoken_for: HashSet<String> = wanted.iter().map(|name| folded(name)).collect();
    let mut last_number = HashMap::from([(INDEX.to_owned(), 1_u64)]);
    let unique = |name: String| {
        let number = last_number.entry(folded(&name)).or_insert(0);
        *number += 1;
        if *number == 1 {
            return name;
        }
        while spoken_for.contains(&folded(&format!("{name}-{number}"))) {
            *number += 1;
        }
        format!("{name}-{number}")
    };
    wanted.into_iter().map(unique).collect()
}

/// `name` without its case. It goes through upper case, so that `ς` and `σ` meet as they do on
/// macOS and Windows.
pub(crate) fn folded(name: &str) -> String {
    let upper = name.to_lowercase().to_uppercase();
    upper.chars().flat_map(char::to_lowercase).collect()
}

fn safe(name: &str, keep: fn(char) -> bool) -> String {
    let mut safe = String::new();
    for c in name.chars() {
        if safe.len() >= MOST_BYTES {
            break;
        } else if keep(c) {
            safe.push(c);
        } else if !safe.ends_with('-') {
            safe.push('-');
        }
    }
    match safe.trim_matches(['-', '.', ' ']) {
        "" => "scenario".into(),
        name if is_device(name) => format!("_{name}"),
        name => name.into(),
    }
}

fn is_forbidden(c: char) -> bool {
    c.is_control() || r#"/\:*?"<>|"#.contains(c)
}

/// Windows keeps these names for devices, whatever the extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).to_ascii_lowercase();
    let port = stem.strip_prefix("com").or(stem.strip_prefix("lpt"));
    let is_digit = |n: &str| n.chars().count() == 1 && n.chars().all(char::is_numeric);
    port.is_some_and(is_digit) || ["con", "prn", "aux", "nul"].contains(&stem.as_str())
}

/// Whether `name` can only mean a visible entry of the folder it is joined to.
pub(crate) fn is_plain(name: &str) -> bool {
    /// Leaves room, within the 255 bytes of a file system, for the mark of an edited copy.
    const LONGEST: usize = 200;

    (1..=LONGEST).contains(&name.len())
        && !name.starts_with('.')
        && !name.ends_with(['.', ' '])
        && !name.contains(is_forbidden)
        && !is_device(name)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn awkward_names_get_folders_of_their_own() {
        let names = [
            "a",
            "A",
            "a-2",
            "..",
            "NUL.x",
            "C:\\x y",
            "index.html",
            "café",
        ];
        let folders = [
            "a",
            "A-3",
            "a-2",
            "scenario",
            "_NUL.x",
            "C-x y",
            "index.html-2",
            "café",
        ];
        assert_eq!(folder_names(names), folders);
    }

    proptest! {
        #[test]
        fn folders_are_plain_and_distinct(
            names in prop::collection::vec("[aA2./ -]{0,4}|.{0,300}", 0..20),
        ) {
            let folders = folder_names(&names);
            prop_assert!(folders.iter().all(|folder| is_plain(folder)));
            let distinct: HashSet<_> = folders.iter().map(|f| f.to_lowercase()).collect();
            prop_assert_eq!(distinct.len(), names.len());
        }
    }
}
