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

/// A log that sets its flag once a `share` of it has been read, and must then be read no further.
#[derive(Clone)]
struct Cancelling<'a> {
    bytes: Cursor<&'a [u8]>,
    share: f64,
    cancelled: &'a AtomicBool,
}

impl Read for Cancelling<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let share_read = self.bytes.position() as f64 / self.bytes.get_ref().len() as f64;
        assert!(share_read < self.share + 0.1, "the reading went on");
        (self.cancelled).fetch_or(share_read >= self.share, Ordering::Relaxed);
        self.bytes.read(buffer)
    }
}

impl Seek for Cancelling<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}

impl Reread for Cancelling<'_> {
    fn reader(&self) -> io::Result<Box<dyn ReadSeek + '_>> {
        Ok(Box::new(self.clone()))
    }
}

#[test]
fn cancelling_stops_the_reading_and_the_estimating() {
    let text = format!("time\n{}", "2025-03-03 09:00:07\n".repeat(50_000));
    // At 1 the flag is set after the last row, so only the estimating can notice it.
    for share in [0.5, 1.0] {
        let cancelled = &AtomicBool::new(false);
        let bytes = Cursor::new(text.as_bytes());
        let log = LogFile::new(
            "log.csv",
            Cancelling {
                bytes,
                share,
                cancelled,
            },
        );
        let error = fit(&log.cancel_on(cancelled), &Options::default()).unwrap_err();
        assert_eq!(error.to_string(), "log.csv: the work was cancelled");
        assert!(!error.is_bad_input());
    }
}
