//! Questions about the entries of a folder, and the lock on it.

use std::fs;
use std::path::Path;

use crate::names;

/// Whether two names mean one file, as those that differ only in case do on most of the disks of
/// macOS and Windows. Both then open, but the folder lists only one.
pub(super) fn is_one_file(folder: &Path, a: &str, b: &str) -> bool {
    let is_listed = |name: &&str| {
        let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.any(|entry| entry.file_name() == *name)
    };
    a == b
        || (names::folded(a) == names::folded(b)
            && [a, b].iter().all(|name| exists(&folder.join(name)))
            && !(is_listed(&a) && is_listed(&b)))
}

/// Unlike [`Path::exists`], true of a dangling link too.
pub(super) fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Whether `path` is a folder itself, and not a link to one.
pub(super) fn is_real_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|entry| entry.is_dir())
}

/// Makes other runs wait until the result is dropped, where the file system can lock a folder.
#[cfg(unix)]
pub(super) fn lock(folder: &Path) -> Option<fs::File> {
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
pub(super) fn lock(_: &Path) -> Option<fs::File> {
    None
}
