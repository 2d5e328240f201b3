//! A kill or a full disk, suffered by a real process: this test program, run again as a writer.
#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use fuzzyq_report::{Error, Saved, write_files};

use crate::contents;

const FOLDER: &str = "FUZZYQ_TEST_WRITER_FOLDER";
const FILES: usize = 8;

fn write_round(folder: &Path, round: u32) -> Result<Saved, Error> {
    let file = |i| {
        (
            format!("{i}.csv"),
            format!("{round}\n").repeat(1 + 5000 * i),
        )
    };
    write_files(folder, (0..FILES).map(file))
}

/// The round that each visible file is from.
fn rounds(folder: &Path) -> Vec<String> {
    let files = contents(folder).into_iter();
    let round = |(name, text): (String, String)| {
        let index: usize = name.strip_suffix(".csv")?.parse().unwrap();
        assert_eq!(
            text.lines().count(),
            1 + 5000 * index,
            "{name} is cut short"
        );
        text.lines().next().map(str::to_owned)
    };
    files.filter_map(round).collect()
}

/// Runs the test called `name` again as the writer, after the shell commands in `limits`.
fn writer(name: &str, folder: &Path, limits: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!(r#"{limits} exec "$0" "$@""#)]);
    command.arg(env::current_exe().unwrap());
    command.args(["--exact", "--nocapture", &format!("interruptions::{name}")]);
    command.env(FOLDER, folder).stdout(Stdio::piped());
    command
}

/// Runs `test` on a folder that is ours alone, and on one that we share.
fn in_both_kinds_of_folder(test: impl Fn(&Path, bool)) {
    for is_shared in [false, true] {
        let out = tempfile::tempdir().unwrap();
        let folder = out.path().join("run");
        write_round(&folder, 0).unwrap();
        if is_shared {
            fs::write(folder.join("notes.txt"), "mine").unwrap();
        }
        test(&folder, is_shared);

        assert!(write_round(&folder, 0).unwrap().kept.is_empty());
        assert_eq!(contents(&folder).len(), FILES + 1 + usize::from(is_shared));
        assert_eq!(contents(out.path()).len(), 1);
    }
}

#[test]
fn a_kill_never_mixes_two_runs() {
    if let Some(folder) = env::var_os(FOLDER) {
        println!("writing");
        return (1..100_000).for_each(|round| drop(write_round(folder.as_ref(), round).unwrap()));
    }
    in_both_kinds_of_folder(|folder, is_shared| {
        for delay in 0..25 {
            let mut child = writer("a_kill_never_mixes_two_runs", folder, "")
                .spawn()
                .unwrap();
            let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
            assert!(lines.any(|line| line.unwrap().ends_with("writing")));
            thread::sleep(Duration::from_micros(400 * delay));
            child.kill().unwrap();
            assert_eq!(
                child.wait().unwrap().code(),
                None,
                "the writer stopped by itself"
            );

            let rounds = rounds(folder);
            assert!(rounds.iter().all(|round| *round == rounds[0]), "{rounds:?}");
            if cfg!(target_os = "linux") && !is_shared {
                assert_eq!(rounds.len(), FILES);
            }
        }
    });
}

#[test]
fn a_full_disk_leaves_the_earlier_files() {
    if let Some(folder) = env::var_os(FOLDER) {
        return println!("{}", write_round(folder.as_ref(), 1).unwrap_err());
    }
    in_both_kinds_of_folder(|folder, _| {
        let before = contents(folder);
        // A limit on file size fails a write part-way, as a full disk does.
        let limits = "trap '' XFSZ; ulimit -f 40;";
        let output = writer("a_full_disk_leaves_the_earlier_files", folder, limits).output();
        assert!(String::from_utf8_lossy(&output.unwrap().stdout).contains("cannot write"));
        assert!(contents(folder) == before);
    });
}
