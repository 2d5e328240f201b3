//! Workbooks with typed cells give the result of the clean text file.

use jiff::civil::date;
use rust_xlsxwriter::{Format, Workbook};

use crate::common::{HEADER, assert_refused, calls, clean, document};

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
