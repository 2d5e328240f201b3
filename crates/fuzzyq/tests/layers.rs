//! The layers of docs/architecture.md, held to by the source.

use std::path::Path;

/// From the bottom up. Each may use only those before it.
const LAYERS: [&str; 11] = [
    "error", "results", "workers", "family", "method", "plan", "forecast", "scenario", "fuzzy",
    "runner", "work",
];

/// The code of a file, or of all the files in a folder, without its comments.
fn code_in(path: &Path) -> String {
    if let Ok(folder) = path.read_dir() {
        return folder
            .map(|entry| code_in(&entry.unwrap().path()))
            .collect();
    }
    let text = std::fs::read_to_string(path.with_extension("rs")).unwrap();
    let code = text
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    code.collect::<Vec<_>>().join("\n")
}

fn source() -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

#[test]
fn no_layer_uses_a_later_one() {
    assert_eq!(source().read_dir().unwrap().count(), LAYERS.len() + 1);
    for (height, layer) in LAYERS.iter().enumerate() {
        for path in code_in(&source().join(layer)).split("crate::").skip(1) {
            let used = match path.strip_prefix('{') {
                Some(list) => list.split('}').next(),
                None => path.split(|c: char| !c.is_alphanumeric()).next(),
            };
            for name in used.unwrap().split(',').map(str::trim) {
                assert!(!LAYERS[height + 1..].contains(&name), "{layer} uses {name}");
            }
        }
    }
}

#[test]
fn the_methods_know_no_queue() {
    let code = code_in(&source().join("method"));
    for word in [
        "fuzzyq_queue",
        "fuzzyq_model",
        "fuzzyq_markov",
        "fuzzyq_simulation",
        ".queue",
        "Quantity::Measure",
    ] {
        assert!(!code.contains(word), "a method mentions {word}");
    }
}
