//! What a write is to do in a folder, worked out before anything is touched.

use std::fs;
use std::path::Path;

use super::entries::{exists, is_one_file};
use super::manifest::{FileState, Manifest};
use crate::error::{Error, at};
use crate::report::File;

/// What is to happen in a folder.
pub(super) struct Change<'a> {
    pub folder: &'a Path,
    pub manifest_name: &'a str,
    pub manifest: Manifest,
    files: &'a [File],
    /// Our files, untouched since we wrote them.
    pub old: Vec<String>,
    /// Edited files whose names we need, with the names they get instead.
    pub edited: Vec<(String, String)>,
    /// The folder already holds exactly the new files.
    pub is_idle: bool,
}

impl<'a> Change<'a> {
    pub(super) fn plan(
        folder: &'a Path,
        manifest_name: &'a str,
        files: &'a [File],
    ) -> Result<Self, Error> {
        let before = Manifest::read(&folder.join(manifest_name))?;
        let manifest = Manifest::of(files);
        let mut old = Vec::new();
        for name in before.names() {
            if before.state_of(folder, name)? == FileState::Intact {
                old.push(name.to_owned());
            }
        }
        let is_idle = before == manifest && old.len() == files.len() && !files.is_empty();
        let mut edited = Vec::new();
        for (name, _) in files {
            let earlier = before.names().find(|ours| is_one_file(folder, ours, name));
            if old.iter().any(|old| Some(old.as_str()) == earlier) {
                continue;
            }
            match manifest.state_of(folder, name)? {
                FileState::Absent => {}
                // Whoever put it there, it is what we would write, so nothing is lost.
                FileState::Intact => old.push(name.clone()),
                FileState::Different if earlier.is_some() => {
                    edited.push((name.clone(), spare_name(folder, name)));
                }
                _ => return Err(Error::NotOurs(folder.join(name))),
            }
        }
        Ok(Self {
            folder,
            manifest_name,
            manifest,
            files,
            old,
            edited,
            is_idle,
        })
    }

    /// Writes the new files into the empty folder `stage`. The manifest comes last, so its
    /// presence proves that the others were all there.
    pub(super) fn stage(&self, stage: &Path) -> Result<(), Error> {
        let manifest = (self.manifest_name.to_owned(), self.manifest.bytes());
        for (name, contents) in self.files.iter().chain([&manifest]) {
            fs::write(stage.join(name), contents).map_err(at(&self.folder.join(name)))?;
        }
        Ok(())
    }
}

/// `summary.edited-1.csv`, or the next number that is free.
fn spare_name(folder: &Path, name: &str) -> String {
    let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
    let mut names = (1_u64..).map(|n| format!("{stem}.edited-{n}{extension}"));
    let free = names.find(|name| !exists(&folder.join(name)));
    free.expect("no folder holds every number")
}
