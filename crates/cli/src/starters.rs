//! `fuzzyq new`: commented scenarios to start from. The first line of each says what it is.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use crate::console::{self, shown};
use crate::failure::Failure;

const STARTERS: [(&str, &str); 10] = [
    ("basic", include_str!("../starters/basic.toml")),
    ("staffing", include_str!("../starters/staffing.toml")),
    ("simulation", include_str!("../starters/simulation.toml")),
    ("priority", include_str!("../starters/priority.toml")),
    ("groups", include_str!("../starters/groups.toml")),
    ("network", include_str!("../starters/network.toml")),
    ("day", include_str!("../starters/day.toml")),
    ("sweep", include_str!("../starters/sweep.toml")),
    ("formula", include_str!("../starters/formula.toml")),
    ("paper", include_str!("../starters/paper.toml")),
];

pub(crate) fn names() -> PossibleValuesParser {
    STARTERS.map(|(name, _)| name).into()
}

pub(crate) fn list() -> String {
    let line = |(name, text): (&str, &str)| {
        format!(
            "{name:<12}{}\n",
            text.lines().next().unwrap_or("").trim_start_matches("# ")
        )
    };
    STARTERS.map(line).concat() + "\nWrite one with: fuzzyq new NAME [FILE]\n"
}

pub(crate) fn write(name: &str, file: Option<PathBuf>) -> Result<(), Failure> {
    let text = STARTERS
        .iter()
        .find(|starter| starter.0 == name)
        .map_or("", |starter| starter.1);
    let path = file.unwrap_or_else(|| format!("{name}.toml").into());
    if path.as_os_str() == "-" {
        return Ok(console::print(text)?);
    }
    let written = File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => Failure::bad_input(format!(
            "{} exists; name another file, as in: fuzzyq new {name} mine.toml",
            shown(&path)
        )),
        _ => Failure::other(format!("cannot write {}: {error}", shown(&path))),
    })?;
    console::note(&format!(
        "wrote {0}; edit it, then: fuzzyq run {0}",
        shown(&path)
    ));
    Ok(())
}
