//! However a log is saved, it gives the result of the clean file.

use crate::common::{HEADER, assert_noted, clean, document, stamped, written};

#[track_caller]
fn assert_same(contents: impl AsRef<[u8]>, flags: &str) {
    assert_eq!(document(contents, flags), document(clean(), ""));
}

#[test]
fn delimiters_and_line_ends() {
    for delimiter in [";", "\t", "|", ", ", "\",\""] {
        let quote = if delimiter.contains('"') { "\"" } else { "" };
        let row = |row: &str| format!("{quote}{}{quote}\n", row.replace(',', delimiter));
        assert_same(clean().lines().map(row).collect::<String>(), "");
    }
    for line_end in ["\r\n", "\r", "\n\n  \n,,,\n", ",\n"] {
        assert_same(clean().replace('\n', line_end), "");
    }
    assert_same(clean().trim_end(), "");
}

#[test]
fn encodings() {
    assert_same(format!("\u{feff}{}", clean()), "");
    for text in [format!("\u{feff}{}", clean()), clean()] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_same(text.encode_utf16().flat_map(bytes).collect::<Vec<_>>(), "");
        }
    }
    assert_same(clean().replacen("served", "ser\0ved", 1), "");
    let french = clean()
        .replace("service", "Durée")
        .replace("abandoned", "raccroché");
    let flags = "--service durée --abandoned outcome=RACCROCHÉ";
    assert_same(encoding_rs::WINDOWS_1252.encode(&french).0, flags);
    let russian = clean().replace("time", "Время");
    let flags = "--time Время --encoding windows-1251";
    assert_same(encoding_rs::WINDOWS_1251.encode(&russian).0, flags);
}

#[test]
fn rows_around_the_table() {
    let titles = "sep=,\nCall report; March\nDate,2025-03-15\nStart time,09:00\n\n";
    assert_same(format!("{titles}{}", clean()), "");
    assert_same(
        clean().replace(
            "\n2025-03-08 10:05",
            &format!("\n{HEADER}\n2025-03-08 10:05"),
        ),
        "",
    );
    let commented = clean().replace("served\n", "served,\"rang at 9:30,\nsorry\"\n");
    assert_same(commented.replacen("outcome", "outcome,comment", 1), "");
}

#[test]
fn rows_and_columns_in_any_order() {
    let log = clean();
    let mut rows: Vec<_> = log
        .lines()
        .map(|row| row.rsplit(',').collect::<Vec<_>>().join(","))
        .collect();
    rows[1..].sort();
    assert_same(rows.join("\n"), "");
}

#[test]
fn date_spellings() {
    for stamp in [
        "%FT%T.000Z",
        "%F %T+01:00",
        "%d/%m/%Y %T",
        "%-m/%-d/%y %-I:%M:%S %p",
        "%d.%m.%Y %H:%M",
        "%d-%b-%y %T",
        "\"%a, %B %-d, %Y %T\"",
        "%Y%m%d %T",
    ] {
        assert_same(stamped(stamp), "");
    }
    assert_noted(stamped("%d/%m/%Y %T"), "", "day, month, year");
    assert_same(stamped("%Y%m%d%H%M"), "--date-format %Y%m%d%H%M");
    assert_same(
        format!("date,{}", stamped("%y%m%d,%T")),
        "--date-format %y%m%d",
    );
    assert_same(format!("date,{}", stamped("%F 00:00:00,%T")), "");
}

#[test]
fn duration_spellings() {
    let european = |seconds: f64| seconds.to_string().replace('.', ",");
    assert_same(written("time;wait;service;outcome", "%F %T", european), "");
    let minutes = |seconds: f64| format!("{}:{:06.3}", (seconds / 60.0).floor(), seconds % 60.0);
    assert_same(
        written(HEADER, "%F %T", |seconds| format!("0:{}", minutes(seconds))),
        "",
    );
    assert_same(written(HEADER, "%F %T", minutes), "--duration-format m:ss");
    assert_same(
        written(HEADER, "%F %T", |seconds| format!("{seconds} s")),
        "",
    );
    let thousandths = |seconds: f64| (seconds * 1000.0).to_string();
    assert_same(
        written("Time,wait_ms,Service (ms),outcome", "%F %T", thousandths),
        "",
    );
    assert_same(
        written(&format!("{HEADER}\n,ms,[ms],"), "%F %T", thousandths),
        "",
    );
}
