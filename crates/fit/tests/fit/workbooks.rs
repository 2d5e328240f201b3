//! Workbooks with typed cells give the result of the clean text file.

use jiff::civil::date;
use rust_xlsxwriter::{Format, Workbook};

use crate::common::{HEADER, assert_refused, calls, clean, document, read_as};

/// A cover sheet, then the log on each of `sheets`, below a title and in from the edge.
pub(crate) fn workbook(sheets: &[&str]) -> Vec<u8> {
    let [stamp, clock] = ["dd/mm/yy hh:mm", "mm:ss"].map(|code| Format::new().set_num_format(code));
    let mut workbook = Workbook::new();
    workbook
        .add_worksheet()
        .write(0, 0, "About this export")
        .unwrap();
    for &name in sheets {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write(0, 0, "Calls in March").unwrap();
        sheet.write_row(2, 1, HEADER.split(',')).unwrap();
        for (row, call) in (3..).zip(calls()) {
            let serial = call
                .at
                .duration_since(date(1899, 12, 30).into())
                .as_secs_f64()
                / 86_400.0;
            sheet.write_with_format(row, 1, serial, &stamp).unwrap();
            sheet
                .write_with_format(row, 2, call.wait / 86_400.0, &clock)
                .unwrap();
            if let Some(service) = call.service {
                sheet.write(row, 3, service).unwrap();
            }
            sheet
                .write(row, 4, call.service.map_or("abandoned", |_| "served"))
                .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn the_sheet_with_the_log_is_found() {
    for flags in ["", "--date-format %d/%m/%y"] {
        assert_eq!(document(workbook(&["Calls"]), flags), document(clean(), ""));
    }
}

#[test]
fn two_logs_need_the_flag() {
    let file = workbook(&["Sales", "Support"]);
    assert_refused(&file, "", &["`Sales`, `Support`", "--sheet"]);
    assert_refused(&file, "--sheet Billing", &["`Support`", "--sheet"]);
    assert_eq!(document(&file, "--sheet support"), document(clean(), ""));
}

#[test]
fn a_cut_off_workbook_is_refused() {
    assert_refused(&workbook(&["Calls"])[..2000], "", &["not a readable xlsx"]);
}

/// Numbers below a header, with the first column in this number format.
fn numbers(header: &[&str], rows: &[Vec<f64>], code: &str) -> Workbook {
    let (mut workbook, format) = (Workbook::new(), Format::new().set_num_format(code));
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, header.iter().copied()).unwrap();
    for (row, cells) in (1..).zip(rows) {
        sheet.write_with_format(row, 0, cells[0], &format).unwrap();
        sheet.write_row(row, 1, cells[1..].iter().copied()).unwrap();
    }
    workbook
}

#[test]
fn a_time_may_be_a_fraction_of_a_day() {
    let rows = [9.0, 9.5, 9.75].map(|hour| vec![45_729.0, hour / 24.0, 240.0]);
    let file = numbers(&["date", "time", "service"], &rows, "General")
        .save_to_buffer()
        .unwrap();
    for flags in ["", "--date-format excel"] {
        assert_eq!(read_as(&file, flags), "09:00=3 service=240");
    }
}

#[test]
fn times_filled_down_stay_in_their_period() {
    let times = std::iter::successors(Some(45_719.0), |time| Some(time + 1.0 / 96.0));
    let rows: Vec<_> = times.take(40 * 96).map(|time| vec![time, 2.0]).collect();
    assert!(rows[40 * 96 - 4][0] < 45_758.0 + 23.0 / 24.0);
    let file = numbers(&["time", "calls"], &rows, "yyyy-mm-dd hh:mm")
        .save_to_buffer()
        .unwrap();
    let expected: Vec<_> = (0..24).map(|hour| format!("{hour:02}:00=320")).collect();
    assert_eq!(read_as(file, ""), expected.join(" "));
}

#[test]
fn serial_numbers_count_from_1904_where_the_workbook_says_so() {
    // Two weeks of 25 calls at 09:00 and 10:00 on Mondays, and 11 on other days.
    let file = include_bytes!("dates-from-1904.xlsx");
    for flags in ["--days mon", "--days mon --date-format excel"] {
        assert_eq!(read_as(file, flags), "09:00=50 10:00=50");
    }
}
