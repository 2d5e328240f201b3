//! Where a log comes from: the disk, memory, or any other bytes that can be read again.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicBool, Ordering};

use fuzzyq_fit::{LogFile, Options, ReadSeek, Reread, fit};

use crate::common::clean;
use crate::workbooks::workbook;

#[test]
fn an_upload_gives_the_files_that_its_path_does() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("calls");
    for contents in [clean().into_bytes(), workbook(&["Calls"])] {
        std::fs::write(&path, &contents).unwrap();
        let files = |log| fit(&log, &Options::default()).unwrap().files();
        assert_eq!(
            files(LogFile::new("calls", &contents[..])),
            files(LogFile::at(&path).unwrap())
        );
    }
}

#[test]
fn a_missing_file_and_a_folder_are_bad_input() {
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path().join("absent.csv"), folder.path().to_owned()] {
        let error = LogFile::at(&path).err().unwrap();
        let is_named = error.to_string().starts_with(path.to_str().unwrap());
        assert!(error.is_bad_input() && is_named, "{error}");
    }
}

/// A log that sets its flag once half of it is read, and must not be read to its end.
#[derive(Clone)]
struct CancelsHalfway<'a>(Cursor<&'a [u8]>, &'a AtomicBool);

impl Read for CancelsHalfway<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let share_read = self.0.position() as f64 / self.0.get_ref().len() as f64;
        assert!(share_read < 0.9, "the reading went on");
        self.1.fetch_or(share_read > 0.5, Ordering::Relaxed);
        self.0.read(buffer)
    }
}

impl Seek for CancelsHalfway<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl Reread for CancelsHalfway<'_> {
    fn reader(&self) -> io::Result<Box<dyn ReadSeek + '_>> {
        Ok(Box::new(self.clone()))
    }
}

#[test]
fn cancelling_stops_the_reading() {
    let text = format!("time\n{}", "2025-03-03 09:00:07\n".repeat(50_000));
    let cancelled = AtomicBool::new(false);
    let contents = CancelsHalfway(Cursor::new(text.as_bytes()), &cancelled);
    let log = LogFile::new("log.csv", contents).cancel_on(&cancelled);
    let error = fit(&log, &Options::default()).unwrap_err();
    assert_eq!(error.to_string(), "log.csv: the work was cancelled");
    assert!(!error.is_bad_input());
}
