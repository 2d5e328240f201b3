//! Replacement in one step: a folder of new files and the old folder trade places.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{CWD, RenameFlags, renameat_with};

use super::change::Change;
use super::entries::{is_real_folder, lock};
use crate::error::Error;

/// Makes the change, or returns false with nothing changed when a swap will not do.
pub(super) fn apply(change: &Change) -> Result<bool, Error> {
    let Some((folder, stage)) = paths(change.folder) else {
        return Ok(false);
    };
    // What a killed run left: its unfinished files, or those it had already replaced.
    if is_real_folder(&stage) {
        let _ = fs::remove_dir_all(&stage);
    }
    if change.is_idle || !is_ours_alone(change, &folder) || fs::create_dir(&stage).is_err() {
        return Ok(false);
    }
    // The stage is about to be the folder, and other runs must keep waiting.
    let _lock = lock(&stage);
    let staged = match take_on_access(&stage, &folder) {
        Some(()) => change.stage(&stage).map(|()| true),
        None => Ok(false),
    };
    let swapped = matches!(staged, Ok(true))
        && renameat_with(CWD, &stage, CWD, &folder, RenameFlags::EXCHANGE).is_ok();
    if swapped {
        clear(change, &stage, &folder);
    } else {
        let _ = fs::remove_dir_all(&stage);
    }
    staged.map(|_| swapped)
}

/// The folder behind any link, and a hidden sibling.
fn paths(folder: &Path) -> Option<(PathBuf, PathBuf)> {
    let folder = folder.canonicalize().ok()?;
    let mut name = OsString::from(".fuzzyq-swap-");
    name.push(folder.file_name()?);
    let stage = folder.with_file_name(name);
    Some((folder, stage))
}

fn is_old(change: &Change, name: &OsString) -> bool {
    name == change.manifest_name || change.old.iter().any(|old| name == old.as_str())
}

/// Other people's files must not move, nor the folder that the user's shell stands in.
fn is_ours_alone(change: &Change, folder: &Path) -> bool {
    let is_current = Path::new(".")
        .canonicalize()
        .is_ok_and(|here| here == folder);
    let only_ours = |mut entries: fs::ReadDir| {
        entries.all(|entry| entry.is_ok_and(|entry| is_old(change, &entry.file_name())))
    };
    !is_current && fs::read_dir(folder).is_ok_and(only_ours)
}

/// Gives the stage the folder's permissions. None if it cannot stand in for the folder, having
/// another owner or file system.
fn take_on_access(stage: &Path, folder: &Path) -> Option<()> {
    let (new, old) = (stage.metadata().ok()?, folder.metadata().ok()?);
    let identity = |entry: &fs::Metadata| (entry.dev(), entry.uid(), entry.gid());
    if identity(&new) != identity(&old) || old.permissions().readonly() {
        return None;
    }
    fs::set_permissions(stage, old.permissions()).ok()
}

/// Removes the replaced folder. The new files are in place, so a failure here fails nothing.
fn clear(change: &Change, replaced: &Path, folder: &Path) {
    for entry in fs::read_dir(replaced).into_iter().flatten().flatten() {
        let (name, path) = (entry.file_name(), entry.path());
        if is_old(change, &name) {
            let _ = fs::remove_file(path);
        } else {
            // Someone saved this while we were writing.
            let _ = renameat_with(CWD, path, CWD, folder.join(name), RenameFlags::NOREPLACE);
        }
    }
    let _ = fs::remove_dir(replaced);
}
