//! Choosing among the layouts that a file may have.

use super::header::{Head, Likeness};
use super::layout::{Layout, layouts};
use super::{LogFile, Table};
use crate::words::{listed, quoted};
use crate::{Error, LogOptions};

impl<'a> Table<'a> {
    /// Tries every delimiter or sheet, and keeps the one with the most convincing header.
    pub(crate) fn open(
        file: &'a LogFile,
        options: &LogOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        options.check()?;
        let mut best: Option<(Likeness, Self)> = None;
        let (mut failure, mut sheets) = (None, Vec::new());
        for layout in layouts(file, options)? {
            // Most text splits at spaces somehow, so that is the last resort.
            let is_found = best.as_ref().is_some_and(|best| best.0.is_log());
            if is_found && matches!(layout, Layout::Spaced(_)) {
                continue;
            }
            // Quotes can run away under the wrong delimiter; under the right one, the error
            // comes again when the rows are read.
            let mut head = Head::default();
            failure = head.read(file, &layout).err().or(failure);
            let Some((likeness, table)) = head.table(file, layout, options) else {
                continue;
            };
            sheets.extend(table.sheet().filter(|_| likeness.named > 0).map(quoted));
            let is_spaced_prose = matches!(table.layout, Layout::Spaced(_)) && !likeness.has_times;
            if best
                .as_ref()
                .is_none_or(|best| likeness > best.0 && !is_spaced_prose)
            {
                best = Some((likeness, table));
            }
        }
        if sheets.len() > 1 {
            return Err(Error::input(format!(
                "several sheets could be the log ({}); choose one with --sheet",
                listed(sheets)
            )));
        }
        let (_, table) =
            best.ok_or(failure.unwrap_or_else(|| Error::input("the file is empty")))?;
        if let (Some(sheet), None) = (table.sheet(), &options.sheet) {
            notes.push(format!("Read the sheet {}.", quoted(sheet)));
        }
        if table.code_page_assumed {
            notes.push("The header is not UTF-8: read it as Windows-1252 (see --encoding).".into());
        }
        if matches!(table.layout, Layout::AccessLog(_)) {
            notes.push("Read the file as a web server's access log.".into());
        } else if table.header_line == 0 {
            notes.push("The file has no header, so its columns go by number, from 1.".into());
        }
        Ok(table)
    }
}
