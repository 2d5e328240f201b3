//! What `fuzzyq run` says of its figures.

mod common;

use common::{Desk, text};

const SCENARIO: &str = r#"
measures = ["W", "受付.L"]

[[station]]
name = "受付"
arrival = { rate = [1, 2, 3] }
service = { rate = 4 }
"#;

#[test]
fn a_run_warns_once_of_a_name_that_png_and_pdf_cannot_show() {
    let desk = Desk::new();
    desk.write("clinic.toml", SCENARIO);
    let warnings = |options: &[&str]| {
        let mut command = desk.command(&["run", "clinic.toml"]);
        let output = command.args(options).output().unwrap();
        assert!(output.status.success(), "{}", text(&output.stderr));
        let warning = "warning: the PNG and PDF figures show boxes in \"受付\", because";
        text(&output.stderr).matches(warning).count()
    };
    assert_eq!(warnings(&["--figures", "png,pdf"]), 1);
    assert_eq!(warnings(&["--figures", "png,pdf", "--quiet"]), 0);
    assert_eq!(warnings(&[]), 0);
}
