//! A rerun replaces our files, and only ours.

use std::fs;
use std::path::PathBuf;

use fuzzyq_report::{Error, Formats, save, save_index, write_files};
use tempfile::TempDir;

use crate::{contents, documents, saved};

/// A folder in which `a.csv` and `b.csv` were written, inside one that is removed on drop.
fn written() -> (TempDir, PathBuf) {
    let out = tempfile::tempdir().unwrap();
    let folder = out.path().join("run");
    write_files(&folder, [("a.csv", "old\n"), ("b.csv", "old\n")]).unwrap();
    (out, folder)
}

fn names(folder: &std::path::Path) -> Vec<String> {
    contents(folder).into_keys().collect()
}

#[test]
fn a_rerun_leaves_only_what_a_first_run_would() {
    let out = tempfile::tempdir().unwrap();
    let folder = out.path().join("run");
    for results in [documents::paper(), documents::day_plan()] {
        save(&results, &folder, &Formats::default()).unwrap();
    }
    assert!(contents(&folder) == saved(&documents::day_plan()));
    assert_eq!(names(out.path()), ["run"]);
}

#[test]
fn other_files_stay() {
    let (_out, folder) = written();
    fs::write(folder.join("notes.txt"), "mine").unwrap();
    fs::create_dir(folder.join("drafts")).unwrap();
    write_files(&folder, [("b.csv", "new")]).unwrap();
    assert_eq!(
        names(&folder),
        [".fuzzyq-files", "b.csv", "drafts", "notes.txt"]
    );
    assert_eq!(contents(&folder)["b.csv"], "new");
}

#[test]
fn a_file_in_the_way_stops_the_write() {
    let (_out, folder) = written();
    fs::write(folder.join("c.csv"), "mine").unwrap();
    let before = contents(&folder);
    let refusal = write_files(&folder, [("a.csv", "new"), ("c.csv", "new")]);
    assert!(matches!(refusal, Err(Error::NotOurs(path)) if path.ends_with("c.csv")));
    assert_eq!(contents(&folder), before);
}

#[test]
fn edited_files_are_kept() {
    let (_out, folder) = written();
    for (edit, spare) in [("first", "a.edited-1.csv"), ("second", "a.edited-2.csv")] {
        fs::write(folder.join("a.csv"), edit).unwrap();
        fs::write(folder.join("b.csv"), edit).unwrap();
        let saved = write_files(&folder, [("a.csv", "new")]).unwrap();
        assert_eq!(saved.kept, [folder.join(spare)]);
        let files = contents(&folder);
        assert_eq!(
            [&files["a.csv"], &files[spare], &files["b.csv"]],
            ["new", edit, edit]
        );
    }
}

#[test]
fn other_line_ends_are_no_edit_and_a_deleted_file_comes_back() {
    let (_out, folder) = written();
    let before = contents(&folder);
    fs::write(folder.join("a.csv"), "old\r\n").unwrap();
    fs::remove_file(folder.join("b.csv")).unwrap();
    write_files(&folder, [("a.csv", "old\n"), ("b.csv", "old\n")]).unwrap();
    assert_eq!(contents(&folder), before);
}

#[test]
fn paths_in_a_manifest_are_not_followed() {
    let (out, folder) = written();
    let outside = out.path().join("a.csv");
    fs::write(&outside, "old\n").unwrap();
    let manifest = contents(&folder).remove(".fuzzyq-files").unwrap();
    let manifest = manifest.replace("b.csv", "../a.csv");
    let manifest = manifest.replace(" a.csv", &format!(" {}", outside.display()));
    fs::write(folder.join(".fuzzyq-files"), manifest).unwrap();
    write_files(&folder, [("c.csv", "new")]).unwrap();
    assert_eq!(fs::read_to_string(outside).unwrap(), "old\n");
}

#[test]
fn names_that_are_not_plain_are_refused() {
    let (_out, folder) = written();
    for name in ["../x", "a/b", "", ".fuzzyq-files", "nul", "A.CSV"] {
        let refusal = write_files(&folder, [("a.csv", "new"), (name, "new")]);
        assert!(matches!(refusal, Err(Error::BadName(_))), "{name}");
    }
}

#[test]
fn the_three_writers_can_share_a_folder() {
    let (_out, folder) = written();
    save(&documents::overloaded(), &folder, &Formats::default()).unwrap();
    save_index(&folder, &[]).unwrap();
    let files = contents(&folder);
    assert!(
        ["a.csv", "summary.csv", "index.html"]
            .iter()
            .all(|name| files.contains_key(*name))
    );
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (out, folder) = written();
    let link = out.path().join("link");
    symlink(&folder, &link).unwrap();
    fs::set_permissions(&folder, fs::Permissions::from_mode(0o710)).unwrap();
    write_files(&link, [("a.csv", "new")]).unwrap();
    assert!(link.is_symlink() && contents(&folder)["a.csv"] == "new");
    assert_eq!(
        folder.metadata().unwrap().permissions().mode() & 0o777,
        0o710
    );

    fs::remove_file(folder.join("a.csv")).unwrap();
    symlink(out.path().join("elsewhere"), folder.join("a.csv")).unwrap();
    assert!(matches!(
        write_files(&folder, [("a.csv", "newer")]),
        Err(Error::NotOurs(_))
    ));
    assert!(!out.path().join("elsewhere").exists());
}

#[cfg(unix)]
#[test]
fn runs_at_the_same_time_take_turns() {
    let (out, folder) = written();
    std::thread::scope(|scope| {
        for writer in 0..4 {
            let folder = &folder;
            scope.spawn(move || {
                for round in 0..50 {
                    let text = format!("{writer} {round}");
                    let saved = write_files(folder, [("a.csv", &*text), ("b.csv", &*text)]);
                    assert!(saved.unwrap().kept.is_empty());
                }
            });
        }
    });
    let files = contents(&folder);
    assert!(files.len() == 3 && files["a.csv"] == files["b.csv"]);
    assert_eq!(names(out.path()), ["run"]);
}

/// The hard case needs a temporary folder that ignores case, as on macOS and Windows.
#[test]
fn a_name_may_change_only_its_case() {
    for (contents_now, has_other_files) in [("old\n", false), ("old\n", true), ("new", true)] {
        let (_out, folder) = written();
        if has_other_files {
            fs::write(folder.join("notes.txt"), "mine").unwrap();
        }
        write_files(&folder, [("A.csv", contents_now)]).unwrap();
        let files = contents(&folder);
        assert!(files["A.csv"] == contents_now && !files.contains_key("a.csv"));
    }
}
