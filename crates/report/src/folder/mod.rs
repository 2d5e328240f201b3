//! Replacing our files in a folder without losing anything.
//!
//! A hidden manifest lists the files we wrote, each with a checksum. Only a file that still
//! matches is ever removed. New files are written out in full before any old one is touched, and
//! then take its place: in one step where the platform can, else by renames that can be undone.

mod in_place;
mod manifest;
pub(crate) mod names;
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
mod swap;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, at};
use manifest::{Manifest, Standing};

/// A file's name and contents.
pub(crate) type File = (String, Vec<u8>);

/// What a write did.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Saved {
    /// The names of the files now in the folder.
    pub files: Vec<String>,
    /// Files that had been edited since we wrote them, at their new paths. Tell the user.
    pub kept: Vec<PathBuf>,
}

/// Writes `files` (plain names, with their contents) into `folder`, in place of those that an
/// earlier call wrote there. It is as safe as [`save`](crate::save), and neither removes the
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
pub(crate) fn replace(folder: &Path, manifest_name: &str, files: &[File]) -> Result<Saved, Error> {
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
    let _lock = lock(folder);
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
    })
}

/// What is to happen in a folder.
struct Change<'a> {
    folder: &'a Path,
    manifest_name: &'a str,
    manifest: Manifest,
    files: &'a [File],
    /// Our files, untouched since we wrote them.
    old: Vec<String>,
    /// Edited files whose names we need, with the names they get instead.
    edited: Vec<(String, String)>,
    /// The folder already holds exactly the new files.
    is_idle: bool,
}

impl<'a> Change<'a> {
    fn plan(folder: &'a Path, manifest_name: &'a str, files: &'a [File]) -> Result<Self, Error> {
        let before = Manifest::read(&folder.join(manifest_name))?;
        let manifest = Manifest::of(files);
        let mut old = Vec::new();
        for name in before.names() {
            if before.standing(folder, name)? == Standing::Intact {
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
            match manifest.standing(folder, name)? {
                Standing::Absent => {}
                // Whoever put it there, it is what we would write, so nothing is lost.
                Standing::Intact => old.push(name.clone()),
                Standing::Different if earlier.is_some() => {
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
    fn stage(&self, stage: &Path) -> Result<(), Error> {
        let manifest = (self.manifest_name.to_owned(), self.manifest.bytes());
        for (name, contents) in self.files.iter().chain([&manifest]) {
            fs::write(stage.join(name), contents).map_err(at(&self.folder.join(name)))?;
        }
        Ok(())
    }
}

/// Whether two names mean one file, as those that differ only in case do on most of the disks of
/// macOS and Windows. Both then open, but the folder lists only one.
fn is_one_file(folder: &Path, a: &str, b: &str) -> bool {
    let is_listed = |name: &&str| {
        let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.any(|entry| entry.file_name() == *name)
    };
    a == b
        || (names::folded(a) == names::folded(b)
            && [a, b].iter().all(|name| exists(&folder.join(name)))
            && !(is_listed(&a) && is_listed(&b)))
}

/// `summary.edited-1.csv`, or the next number that is free.
fn spare_name(folder: &Path, name: &str) -> String {
    let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
    let mut names = (1_u64..).map(|n| format!("{stem}.edited-{n}{extension}"));
    let free = names.find(|name| !exists(&folder.join(name)));
    free.expect("no folder holds every number")
}

/// Unlike [`Path::exists`], true of a dangling link too.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Whether `path` is a folder itself, and not a link to one.
fn is_real_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|entry| entry.is_dir())
}

/// Makes other runs wait until the result is dropped, where the file system can lock a folder.
#[cfg(unix)]
fn lock(folder: &Path) -> Option<fs::File> {
    use std::os::unix::fs::MetadataExt;
    loop {
        let handle = fs::File::open(folder).ok()?;
        handle.lock().ok()?;
        // The run we waited for may have swapped another folder into this path.
        if handle.metadata().ok()?.ino() == folder.metadata().ok()?.ino() {
            return Some(handle);
        }
    }
}

#[cfg(not(unix))]
fn lock(_: &Path) -> Option<fs::File> {
    None
}
