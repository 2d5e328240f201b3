//! Results go to standard output, and everything else to standard error. Colour appears on a
//! terminal only.

use std::io::{self, Write};
use std::path::Path;

use anstyle::{AnsiColor, Style};

/// Standard output could not be written.
pub(crate) struct OutputError(pub(crate) io::Error);

/// A reader that has seen enough, as `head` does, is no failure.
pub(crate) fn print(text: &str) -> Result<(), OutputError> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(OutputError(error)),
        _ => Ok(()),
    }
}

/// Prints a result for people, where standard output is for a program.
pub(crate) fn aside(text: &str) {
    _ = anstream::stderr().write_all(text.as_bytes());
}

fn say(label: &str, colour: AnsiColor, message: &str) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    // There is nowhere left to report that standard error is closed.
    _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {message}");
}

pub(crate) fn error(message: &str) {
    say("error", AnsiColor::Red, message);
}

pub(crate) fn warning(message: &str) {
    say("warning", AnsiColor::Yellow, message);
}

pub(crate) fn note(message: &str) {
    say("note", AnsiColor::Cyan, message);
}

/// Tells of the user's edits that a write moved aside.
pub(crate) fn tell_of_edits(saved: &fuzzyq_report::Saved) {
    for path in &saved.kept {
        warning(&format!(
            "a file that you had edited is kept as {}",
            shown(path)
        ));
    }
}

/// A path without terminal codes.
pub(crate) fn shown(path: &Path) -> String {
    path.to_string_lossy().replace(char::is_control, " ")
}
