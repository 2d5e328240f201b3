//! The list of the files we wrote.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use twox_hash::XxHash3_64;

use crate::error::{Error, at};
use crate::names;
use crate::report::File;

const HEADER: &str = "# The files fuzzyq wrote here and may replace, with their XXH3 checksums.\n";

/// Checksums by file name.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Manifest(BTreeMap<String, u64>);

/// How a file on disk compares with its line in a manifest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum FileState {
    Absent,
    Intact,
    Different,
    /// A folder, a link or a device, none of which we write.
    NotAFile,
}

impl Manifest {
    pub(super) fn of(files: &[File]) -> Self {
        let line = |(name, contents): &File| (name.clone(), XxHash3_64::oneshot(contents));
        Self(files.iter().map(line).collect())
    }

    /// Anyone may have written the manifest, so a line counts only if it names a file beside it.
    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        match path.symlink_metadata() {
            Ok(entry) if entry.is_file() => {}
            Ok(_) => return Err(Error::NotOurs(path.to_owned())),
            Err(_) => return Ok(Self::default()),
        }
        let bytes = fs::read(path).map_err(at(path))?;
        let entry = |line: &str| {
            let (checksum, name) = line.split_once(' ')?;
            let checksum = u64::from_str_radix(checksum, 16).ok()?;
            names::is_plain(name).then(|| (name.to_owned(), checksum))
        };
        let text = String::from_utf8_lossy(&bytes);
        Ok(Self(text.lines().filter_map(entry).collect()))
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        let lines = self
            .0
            .iter()
            .map(|(name, sum)| format!("{sum:016x} {name}\n"));
        (HEADER.to_owned() + &lines.collect::<String>()).into_bytes()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub(super) fn state_of(&self, folder: &Path, name: &str) -> Result<FileState, Error> {
        let path = folder.join(name);
        match path.symlink_metadata() {
            Ok(entry) if entry.is_file() => {}
            Ok(_) => return Ok(FileState::NotAFile),
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(FileState::Absent),
            Err(error) => return Err(at(&path)(error)),
        }
        let contents = fs::read(&path).map_err(at(&path))?;
        let matches = |bytes: &[u8]| self.0.get(name) == Some(&XxHash3_64::oneshot(bytes));
        // Git on Windows changes the line ends of committed results, which is no edit.
        let matches_but_for_line_ends =
            || str::from_utf8(&contents).is_ok_and(|t| matches(t.replace("\r\n", "\n").as_bytes()));
        Ok(match matches(&contents) || matches_but_for_line_ends() {
            true => FileState::Intact,
            false => FileState::Different,
        })
    }
}
