//! The scenarios that a command line names.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use fuzzyq::Scenario;
use walkdir::WalkDir;

use crate::console::shown;
use crate::failure::Failure;

#[derive(clap::Args)]
pub(crate) struct Scenarios {
    /// Scenario files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Override any key, as in queue.servers=4; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// Override the seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

pub(crate) struct Found {
    pub(crate) path: PathBuf,
    pub(crate) scenario: Result<Scenario, Failure>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text
        .split_once('=')
        .ok_or("write KEY=VALUE, as in queue.servers=4")?;
    Ok((key.to_owned(), value.to_owned()))
}

impl Scenarios {
    /// Each scenario once, in the order given, and within a folder by name.
    pub(crate) fn find(&self) -> Vec<Found> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        for given in &self.paths {
            match files(given) {
                Ok(files) => {
                    let fresh = files.into_iter().filter(|path| {
                        seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone()))
                    });
                    found.extend(fresh.map(|path| Found {
                        scenario: self.open(&path),
                        path,
                    }));
                }
                Err(failure) => found.push(Found {
                    path: given.clone(),
                    scenario: Err(failure),
                }),
            }
        }
        found
    }

    /// Whether they make a batch, which gets an index.
    pub(crate) fn are_several(&self) -> bool {
        self.paths.len() > 1 || self.paths.iter().any(|path| path.is_dir())
    }

    fn open(&self, path: &Path) -> Result<Scenario, Failure> {
        let mut scenario = Scenario::open(path)?;
        let seed = self.seed.map(|seed| ("seed".to_owned(), seed.to_string()));
        for (key, value) in self.set.iter().chain(&seed) {
            scenario.set(key, value)?;
        }
        Ok(scenario)
    }
}

/// A file, or the visible `.toml` files below a folder.
fn files(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let walk = WalkDir::new(path)
        .min_depth(1)
        .sort_by_file_name()
        .into_iter();
    let visible =
        walk.filter_entry(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut files = visible
        .map(|entry| entry.map(walkdir::DirEntry::into_path))
        .collect::<Result<Vec<_>, _>>()
        .map_err(Failure::bad_input)?;
    files.retain(|file| {
        file.extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
            && file.is_file()
    });
    if files.is_empty() {
        return Err(Failure::bad_input(format!(
            "{} holds no scenario (.toml) file",
            shown(path)
        )));
    }
    Ok(files)
}
