//! The bar that shows how far a run has come, and the time left.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use fuzzyq::results::Results;
use fuzzyq::{Runner, Scenario};
use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};

use crate::console::shown;

/// In characters, so that a path and the times fit beside the bar in 80 columns.
const WIDTH: usize = 30;

/// Runs a scenario, with a bar if standard error is a terminal.
pub(crate) fn run_with_bar(scenario: &Scenario, path: &Path) -> Result<Results, fuzzyq::Error> {
    // The milliseconds from the start at which the run should end.
    let end = Arc::new(AtomicU64::new(0));
    let bar = ProgressBar::no_length().with_message(shown(path));
    if bar.is_hidden() {
        return fuzzyq::run(scenario);
    }
    let expected = Arc::clone(&end);
    let draw = move |state: &ProgressState, out: &mut dyn Write| {
        let end = Duration::from_millis(expected.load(Ordering::Relaxed));
        _ = out.write_str(&line(state.elapsed(), end));
    };
    let style = ProgressStyle::with_template("{msg} {time}").expect("the template is valid");
    bar.set_style(style.with_key("time", draw));
    bar.enable_steady_tick(Duration::from_millis(250));
    let revise = |left: Duration| {
        let millis = bar.elapsed().saturating_add(left).as_millis();
        end.store(millis.try_into().unwrap_or(u64::MAX), Ordering::Relaxed);
    };
    let results = Runner::new().on_time_left(&revise).run(scenario);
    bar.finish_and_clear();
    results
}

fn line(elapsed: Duration, end: Duration) -> String {
    let share = if end.is_zero() {
        0.0
    } else {
        elapsed.div_duration_f64(end)
    };
    let filled = "=".repeat(((share * WIDTH as f64) as usize).min(WIDTH - 1));
    let time_left = match end.checked_sub(elapsed) {
        Some(left) if left.as_secs() > 0 => format!(", about {:#} left", HumanDuration(left)),
        None if !end.is_zero() && (elapsed - end).as_secs() > 1 => {
            ", longer than forecast".to_owned()
        }
        _ => String::new(),
    };
    format!(
        "[{:WIDTH$}] {:#}{time_left}",
        filled + ">",
        HumanDuration(elapsed)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_gives_the_time_left_and_admits_an_overrun() {
        let at = |elapsed, end| line(Duration::from_secs(elapsed), Duration::from_secs(end));
        assert_eq!(
            at(10, 30),
            "[==========>                   ] 10s, about 20s left"
        );
        assert!(at(40, 30).ends_with("=>] 40s, longer than forecast"));
    }
}
