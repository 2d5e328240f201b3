//! Replacement a file at a time, for folders that cannot be swapped whole.
//!
//! Every old file is moved aside before the first new one is moved in, so the two are never seen
//! together. Moving the manifest in commits the change. Until then it is undone: at once after an
//! error, and by the next run after a kill.

use std::fs;
use std::path::{Path, PathBuf};

use super::change::Change;
use super::entries::{exists, is_real_folder};
use super::manifest::{FileState, Manifest};
use crate::error::{Error, at};

/// The hidden folder where new files wait and old ones are set aside.
struct WorkFolder {
    root: PathBuf,
    new: PathBuf,
    old: PathBuf,
}

impl WorkFolder {
    fn new(folder: &Path, manifest_name: &str) -> Self {
        let root = folder.join(format!("{manifest_name}-work"));
        Self {
            new: root.join("new"),
            old: root.join("old"),
            root,
        }
    }
}

pub(super) fn apply(change: &Change) -> Result<(), Error> {
    let outcome = prepare(change).and_then(|moves| moves.iter().try_for_each(rename));
    // After a commit this only tidies up, and the next run will if it cannot.
    let _ = undo(change.folder, change.manifest_name);
    outcome
}

/// Writes the new files, and lists the moves that put them in place.
fn prepare(change: &Change) -> Result<Vec<[PathBuf; 2]>, Error> {
    let folder = change.folder;
    let work = WorkFolder::new(folder, change.manifest_name);
    for path in [&work.root, &work.new, &work.old] {
        fs::create_dir(path).map_err(at(folder))?;
    }
    change.stage(&work.new)?;
    let edited = change.edited.iter();
    let edited = edited.map(|(name, spare)| [folder.join(name), folder.join(spare)]);
    let old = change.old.iter();
    let old = old.map(|name| [folder.join(name), work.old.join(name)]);
    let new = change.manifest.names().chain([change.manifest_name]);
    let new = new.map(|name| [work.new.join(name), folder.join(name)]);
    Ok(old.chain(edited).chain(new).collect())
}

fn rename([from, to]: &[PathBuf; 2]) -> Result<(), Error> {
    fs::rename(from, to).map_err(at(from))
}

/// Undoes an uncommitted change and removes the work folder. Safe to interrupt and repeat.
pub(super) fn undo(folder: &Path, manifest_name: &str) -> Result<(), Error> {
    let work = WorkFolder::new(folder, manifest_name);
    if !is_real_folder(&work.root) {
        return Ok(());
    }
    let pending = work.new.join(manifest_name);
    if is_real_folder(&work.new) && is_real_folder(&work.old) && exists(&pending) {
        let manifest = Manifest::read(&pending)?;
        for name in manifest.names() {
            let waiting = work.new.join(name);
            if !exists(&waiting) && manifest.state_of(folder, name)? == FileState::Intact {
                rename(&[folder.join(name), waiting])?;
            }
        }
        for entry in fs::read_dir(&work.old).map_err(at(&work.old))? {
            let entry = entry.map_err(at(&work.old))?;
            let home = folder.join(entry.file_name());
            if !exists(&home) {
                rename(&[entry.path(), home])?;
            }
        }
        // First to go: with it there, a missing new file is taken to have been moved in.
        fs::remove_file(&pending).map_err(at(&pending))?;
    }
    fs::remove_dir_all(&work.root).map_err(at(&work.root))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::folder::replace;
    use crate::report::File;

    const MANIFEST: &str = ".fuzzyq-results";

    fn files(names: &[&str], contents: &str) -> Vec<File> {
        let file = |name: &&str| ((*name).to_owned(), contents.into());
        names.iter().map(file).collect()
    }

    fn visible(folder: &Path) -> Vec<File> {
        let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
        let names = entries.map(|entry| entry.file_name().into_string().unwrap());
        let names = names.filter(|name| !name.starts_with('.'));
        let read = |name: String| (name.clone(), fs::read(folder.join(name)).unwrap());
        let mut found: Vec<File> = names.map(read).collect();
        found.sort();
        found
    }

    #[test]
    fn a_kill_after_any_move_shows_no_mix_and_is_undone() {
        let (old, new) = (files(&["a", "b"], "old"), files(&["b", "c"], "new"));
        let all_moves = old.len() + new.len() + 1;
        for made in 0..=all_moves {
            let folder = tempfile::tempdir().unwrap();
            let folder = folder.path();
            replace(folder, MANIFEST, &old).unwrap();
            let moves = prepare(&Change::plan(folder, MANIFEST, &new).unwrap()).unwrap();
            assert_eq!(moves.len(), all_moves);
            moves[..made].iter().try_for_each(rename).unwrap();

            let seen = visible(folder);
            assert!(seen.windows(2).all(|pair| pair[0].1 == pair[1].1));
            undo(folder, MANIFEST).unwrap();
            let whole = if made == all_moves { &new } else { &old };
            assert_eq!(&visible(folder), whole, "after {made} moves");
            assert_eq!(fs::read_dir(folder).unwrap().count(), 3);
        }
    }
}
