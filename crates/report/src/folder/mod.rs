//! Replacing our files in a folder without losing anything. Nothing else in the crate touches
//! the disk.
//!
//! A hidden manifest lists the files we wrote, each with a checksum. Only a file that still
//! matches is ever removed. New files are written out in full before any old one is touched, and
//! then take its place: in one step where the platform can, else by renames that can be undone.

mod change;
mod entries;
mod in_place;
mod manifest;
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
mod swap;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use fuzzyq::results::Results;

use crate::batch::IndexEntry;
use crate::error::{Error, at};
use crate::names;
use crate::page::index::index_html;
use crate::report::{File, Formats, Report};
use change::Change;

/// What a write did.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Saved {
    /// The names of the files now in the folder.
    pub files: Vec<String>,
    /// Files that had been edited since we wrote them, at their new paths. Tell the user.
    pub kept: Vec<PathBuf>,
    /// The [`Report::warnings`] of the files. Tell the user.
    pub warnings: Vec<String>,
}

/// Writes the [`Report`] of `results` into `folder`, in place of an earlier run's.
///
/// Files of an earlier run that this one does not have are removed, and other files are left alone.
///
/// # Errors
///
/// When the report cannot be made, a file that is not ours has a name we need, or the file system
/// refuses. The earlier results are then as they were.
pub fn save(results: &Results, folder: &Path, formats: &Formats) -> Result<Saved, Error> {
    let Report { files, warnings } = Report::new(results, formats)?;
    let saved = replace(folder, ".fuzzyq-results", &files)?;
    Ok(Saved { warnings, ..saved })
}

/// Writes `index.html` into `out`, the folder that holds a batch's folders.
///
/// # Errors
///
/// As for [`save`].
pub fn save_index(out: &Path, entries: &[IndexEntry]) -> Result<Saved, Error> {
    let page = (names::INDEX.to_owned(), index_html(entries).into_bytes());
    replace(out, ".fuzzyq-index", &[page])
}

/// Writes `files` (plain names, with their contents) into `folder`, in place of those that an
/// earlier call wrote there. It is as safe as [`save`], and neither removes the
/// other's files.
///
/// # Errors
///
/// When a name is not a plain file name, a file that is not ours has that name, or the file
/// system refuses. The earlier files are then as they were.
pub fn write_files<N: Into<String>, C: Into<Vec<u8>>>(
    folder: &Path,
    files: impl IntoIterator<Item = (N, C)>,
) -> Result<Saved, Error> {
    let files = files.into_iter().map(|(name, c)| (name.into(), c.into()));
    replace(folder, ".fuzzyq-files", &files.collect::<Vec<_>>())
}

/// Makes `files` the only ones listed in the manifest called `manifest_name`.
fn replace(folder: &Path, manifest_name: &str, files: &[File]) -> Result<Saved, Error> {
    let mut seen = HashSet::new();
    for (name, _) in files {
        if !names::is_plain(name) || !seen.insert(name.to_lowercase()) {
            return Err(Error::BadName(name.clone()));
        }
    }
    let folder = match folder.as_os_str().is_empty() {
        true => Path::new("."),
        false => folder,
    };
    fs::create_dir_all(folder).map_err(at(folder))?;
    let _lock = entries::lock(folder);
    in_place::undo(folder, manifest_name)?;

    let change = Change::plan(folder, manifest_name, files)?;
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    let done = swap::apply(&change)?;
    #[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
    let done = false;
    if !done && !change.is_idle {
        in_place::apply(&change)?;
    }
    Ok(Saved {
        files: files.iter().map(|(name, _)| name.clone()).collect(),
        kept: change
            .edited
            .iter()
            .map(|(_, to)| folder.join(to))
            .collect(),
        warnings: Vec::new(),
    })
}
