//! Sheets of an xlsx workbook, streamed as rows of text.

use std::io::{BufReader, SeekFrom};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use fuzzyq_text::Row;

use super::{LogFile, ReadSeek, Visitor};
use crate::Error;
use crate::cell::DateFormat;
use crate::words::{listed, printable, quoted};

/// A workbook's strings are held in memory, unlike its rows.
const LARGEST_FILE: u64 = 200_000_000;
const MOST_SHEETS: usize = 100;
/// Excel's own limit.
const MOST_COLUMNS: usize = 16_384;
/// From this millisecond of a minute on, a time is the next minute.
const DRIFTED: u64 = 59_980;

fn open<'a>(file: &'a LogFile) -> Result<Xlsx<impl ReadSeek + 'a>, Error> {
    let mut reader = file.reader()?;
    if reader.seek(SeekFrom::End(0))? > LARGEST_FILE {
        return Err(Error::input(
            "the workbook passes the limit of 200 MB; save it as CSV",
        ));
    }
    reader.rewind()?;
    Xlsx::new(BufReader::new(reader)).map_err(damaged)
}

fn damaged(error: XlsxError) -> Error {
    Error::input(format!(
        "this is not a readable xlsx workbook ({}); save it again as xlsx or CSV",
        printable(&error.to_string())
    ))
}

/// The sheet asked for, or else every visible one.
pub(super) fn sheets(file: &LogFile, wanted: Option<&str>) -> Result<Vec<String>, Error> {
    let workbook = open(file)?;
    let all = workbook.sheets_metadata();
    let chosen = all.iter().filter(|sheet| match wanted {
        Some(name) => sheet.name.to_lowercase() == name.to_lowercase(),
        None => sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible,
    });
    let chosen: Vec<_> = chosen.map(|sheet| sheet.name.clone()).collect();
    if !(1..=MOST_SHEETS).contains(&chosen.len()) {
        let names = listed(all.iter().map(|sheet| quoted(&sheet.name)));
        return Err(Error::input(format!(
            "give one of these sheets with --sheet: {names}"
        )));
    }
    Ok(chosen)
}

/// Whether its serial numbers count from 1904.
pub(super) fn counts_from_1904(file: &LogFile) -> Result<bool, Error> {
    Ok(open(file)?.has_1904_epoch())
}

pub(super) fn rows(file: &LogFile, sheet: &str, visit: &mut Visitor) -> Result<(), Error> {
    let mut workbook = open(file)?;
    let from_1904 = workbook.has_1904_epoch();
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut row, mut line) = (Row::new(), 1);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (cell_row, column) = cell.get_position();
        if u64::from(cell_row) + 1 != line {
            if visit(line, &row)?.is_break() {
                return Ok(());
            }
            row.clear();
            line = u64::from(cell_row) + 1;
        }
        if !(row.len()..MOST_COLUMNS).contains(&(column as usize)) {
            return Err(damaged(XlsxError::Unexpected("a cell is out of place")).at(line));
        }
        while row.len() < column as usize {
            row.push_field(b"");
        }
        row.push_field(spelt(cell.get_value(), from_1904).as_bytes());
    }
    visit(line, &row).map(|_| ())
}

/// Spells a typed cell in a form that has one reading.
fn spelt(value: &DataRef, from_1904: bool) -> String {
    match value {
        DataRef::Int(whole) => whole.to_string(),
        DataRef::Float(whole) if whole.fract() == 0.0 => whole.to_string(),
        // With an exponent, 1.234 cannot be taken for a thousand and more.
        DataRef::Float(number) => format!("{number:e}"),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(moment) => spelt_moment(moment, from_1904),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn spelt_moment(moment: &ExcelDateTime, from_1904: bool) -> String {
    let days = moment.as_f64();
    let exact = (days.abs() * 86_400_000.0).round() as u64;
    // Times filled down drift, and 09:59:59.999 would fall in the wrong hour.
    let ms = match exact % 60_000 {
        past @ DRIFTED.. => exact.saturating_add(60_000 - past),
        _ => exact,
    };
    let (h, m, s) = (ms / 3_600_000, ms / 60_000 % 60, ms / 1000 % 60);
    // Within a year of the epoch, it is a time or a duration, whatever its format.
    if moment.is_duration() || days < 366.0 {
        let sign = if days < 0.0 { "-" } else { "" };
        return format!("{sign}{h}:{m:02}:{s:02}.{:03}", ms % 1000);
    }
    let format = if from_1904 {
        DateFormat::Excel1904
    } else {
        DateFormat::Excel
    };
    match format.read(&(h / 24).to_string()) {
        Some((date, _)) => format!("{date} {:02}:{m:02}:{s:02}", h % 24),
        None => days.to_string(),
    }
}
