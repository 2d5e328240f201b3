//! Any input gives a valid scenario or a bad-input error. `PROPTEST_CASES` sets the effort.

use std::sync::LazyLock;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::common::{clean, day, options, try_fit};
use crate::scenario::read_back;
use crate::workbooks::workbook;

static SAMPLES: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| [clean().into(), workbook(&["Calls"])]);

const FLAGS: &[&str] = &[
    "",
    "--by 5min",
    "--by 1day --unit day",
    "--keep-quiet-days",
    "--time-zone Asia/Kolkata",
    "--date-format excel",
    "--date-format unix",
    "--date-format %d/%m/%y",
    "--days mon-wed",
    "--decimal comma --duration-format h:mm",
    "--interval 30min",
    "--rows intervals --time-marks end --durations totals",
    "--id 2",
    "--time 1-2 --service 3-1 --wait 2+3",
    "--count 2-4 --abandoned 4 --wait 3 --keep-surges",
];
const CELL: &str = "[-+0-9:.,/ eETZ]{0,12}|[0-9]{1,4}(e-?[0-9]{1,3}| ?[a-z]{1,3})?|\\PC{0,6}|\
    [0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}[ T][0-9]{1,2}:[0-9]{2}(Z|[-+][0-9é]{1,4}| pm)?";

fn check(contents: impl AsRef<[u8]>, flags: &str) {
    match try_fit(contents, flags) {
        Ok(fit) => {
            read_back(&fit);
            let (json, summary) = (fit.json(), fit.summary());
            assert!(
                !json.contains("er\":null") && !summary.contains("NaN"),
                "{json}"
            );
        }
        Err(error) => assert!(error.is_bad_input(), "{error}"),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn odd_cells(
        header in select(&["time;wait;service;outcome", "date;time;calls;aht", "service;wait;time"][..]),
        rows in vec(vec(CELL, 1..5), 0..3),
        extra in CELL,
        flags in select(FLAGS),
    ) {
        let rows: String = rows.iter().map(|row| row.join(";") + "\n").collect();
        check(format!("{header};{extra}\n{rows}"), flags);
        // Behind a good time, so that the other cells are reached.
        check(format!("time;service;wait;abandoned\n9:00;{}", rows.replace('\n', "\n9:30;")), flags);
    }

    #[test]
    fn damaged_files(sample in 0..2usize, edits in vec(any::<(Index, u8)>(), 1..6), flags in select(FLAGS)) {
        let mut bytes = SAMPLES[sample].clone();
        for (index, byte) in edits {
            *index.get_mut(&mut bytes) = byte;
        }
        check(bytes, flags);
    }

    #[test]
    fn extreme_numbers(
        rows in vec((0..6usize, 0..8, "0|1|[0-9]{1,9}", "0|[1-9]e-?[0-8]"), 1..40),
        header in select(&["time,calls,aht,id", "time,wait,service,abandoned"][..]),
        flags in select(FLAGS),
    ) {
        let row = |(index, slot, count, duration): &(usize, i32, String, String)| {
            format!("{} {}:{:02},{count},{duration},{}\n", day(*index), slot / 2, slot % 2 * 30, count.len() % 2)
        };
        check(format!("{header}\n{}", rows.iter().map(row).collect::<String>()), flags);
    }

    #[test]
    fn odd_flags(
        flag in select(&["by", "days", "date-format", "mean-service", "target", "abandoned", "exclude", "time", "service", "id"][..]),
        value in "(%[-a-zA-Z:.0-9]{1,2}|[0-9]{1,3}|min|h|mon|outcome|[-=<,/]|%F|[^\\pC\\s]){1,4}",
    ) {
        let flag = format!("--{flag}={value}");
        match options(&[&flag]) {
            Ok(_) => check(&SAMPLES[0], &shlex::try_quote(&flag).unwrap()),
            Err(error) => prop_assert!(error.to_string().contains("expected"), "{}", error),
        }
    }
}
