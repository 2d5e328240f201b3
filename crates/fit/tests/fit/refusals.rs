//! What cannot be read rightly is refused, with the cause, the place and the fix.

use crate::common::{assert_refused, clean, day, options};

#[test]
fn ambiguous_values_name_the_flag_that_settles_them() {
    let dates = "time\n03/03/2025 9:00\n03/04/2025 9:00\n";
    assert_refused(dates, "", &["line 3", "03/04/2025", "--date-format"]);
    assert_refused(
        "time;service\n9:00;1.234\n",
        "",
        &["line 2", "1.234", "--decimal"],
    );
    assert_refused(
        "time,service\n9:00,3:20\n",
        "",
        &["line 2", "3:20", "--duration-format"],
    );
    let zones = "time\n2025-03-03T09:00Z\n2025-03-03T09:00-05:00\n";
    assert_refused(zones, "", &["UTC-05, UTC+00", "--time-zone"]);
}

#[test]
fn mixed_conventions_are_refused() {
    assert_refused(
        "time\n13/04/2025 9:00\n04/14/2025 9:00\n",
        "",
        &["line 3", "04/14/2025"],
    );
    assert_refused(
        "time;service\n9:00;1,5\n9:01;2.5\n",
        "",
        &["line 3", "decimal mark"],
    );
    assert_refused(
        "time\n2025-03-03 9:00\n9:01\n",
        "",
        &["some times have a date"],
    );
}

#[test]
fn lines_are_counted_as_an_editor_counts_them() {
    for end in ["\n", "\r\n", "\r"] {
        let file = "Title\n\ntime,service,note\n9:00,1,\"a\nb\"\n\n\n9:01,3:20,\"c\nd\"";
        assert_refused(file.replace('\n', end), "", &["line 8:"]);
    }
}

#[test]
fn columns_that_are_missing_or_wrong() {
    assert_refused(
        clean(),
        "--service servce",
        &["line 1", "`servce`", "did you mean `service`"],
    );
    assert_refused("a,b\n1,2\n", "", &["--time", "`a`, `b`"]);
    assert_refused("time,Time\n9:00,9:00\n", "", &["columns 1, 2"]);
    assert_refused(clean(), "--wait outcome", &["line 2", "`served`", "--wait"]);
    assert_refused(clean(), "--abandoned outcome=HANG", &["`served`"]);
    assert_refused(
        "time,service\n9:00,0\n",
        "--service service",
        &["above zero"],
    );
    assert_refused("time\n5719.375\n", "", &["line 2", "excel"]);
}

#[test]
fn files_that_would_be_misread() {
    assert_refused(
        "a,b,time\n3.3.2025,1.3.2025,9:00\n4.3.2025,1.3.2025,9:00\n",
        "",
        &["`a`", "--date"],
    );
    let counts: String = (8..18)
        .map(|hour| format!("{} {hour}:00,50\n", day(0)))
        .collect();
    assert_refused(format!("time,calls\n{counts}"), "--by 30min", &["--by"]);
    assert_refused(
        "time,calls\n9:00,1\n9:01,1\n9:02,1\n9:17,4\n",
        "",
        &["uneven", "--count"],
    );
    assert_refused(
        "time,calls\n9:00,1\n9:30,1\n10:00,1\n10:20,4\n",
        "",
        &["20 min", "--interval"],
    );
    assert_refused(
        clean().replace('.', ","),
        "",
        &["more cells than the header"],
    );
    let stray = clean().replacen(",abandoned", ",\"abandoned", 1);
    assert_refused(stray, "", &["line 5", "quote"]);
}

#[test]
fn files_with_nothing_to_fit() {
    assert_refused("", "", &["empty"]);
    assert_refused("time,service\n", "", &["no rows"]);
    assert_refused("time\n2025-03-03 9:00\n", "--days sun", &["outside --days"]);
    assert_refused("time,calls\n9:00,0\n9:30,0\n", "", &["every count is zero"]);
    assert_refused(b"\xd0\xcf\x11\xe0\xa1\xb1", "", &["xls", "save it as"]);
    assert_refused(
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x10\0\0\0\x10",
        "",
        &["not text"],
    );
}

#[test]
fn limits() {
    let long = format!("time,note\n9:00,ok\n9:01,{}\n", "x".repeat(2 << 20));
    assert_refused(long, "", &["line 3", "1 MB"]);
    let years: String = (0..1400)
        .map(|index| format!("{} 9:00\n", day(index)))
        .collect();
    assert_refused(
        format!("time\n{years}"),
        "--by 1min",
        &["limit of 2000000", "--by"],
    );
}

#[test]
fn flags_are_checked_before_the_file_is_opened() {
    for flag in [
        "--by=30",
        "--by=7min",
        "--by=0h",
        "--by=2day",
        "--mean-service=-3s",
        "--days=weekend",
        "--credibility=90",
        "--credibility=NaN",
        "--shrinkage=1",
        "--target=fast",
        "--unit=ms",
        "--date-format=dd/mm/yyyy",
        "--time-zone=Mars",
        "--encoding=klingon",
    ] {
        assert!(options(&[flag]).is_err(), "{flag}");
    }
}

#[test]
fn a_misused_option_is_named() {
    for (flags, words) in [
        (&["--bye=1h"][..], "'--bye'; a similar one is '--by'"),
        (&["--by=1h", "--by=2h"], "'--by' cannot be used multiple"),
        (&["--by"], "a value is required for '--by'"),
        (&["--keep_surges=no"], "value 'no' for '--keep-surges'"),
        (&["--rows=calls"], "one of customers, intervals"),
    ] {
        let message = options(flags).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let words = ["--id cannot be used with --count"];
    assert_refused(clean(), "--id 1 --count 2", &words);
}

#[test]
fn text_from_the_file_cannot_steer_the_terminal() {
    assert_refused("a\x1b[2J,b\n1,2\n", "", &["`a\u{fffd}[2J`"]);
}
