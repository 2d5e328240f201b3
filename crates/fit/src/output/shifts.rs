//! Example shifts that fit a day's hours and its grid of periods.

use std::ops::Range;

use fuzzyq_text::ClockTime;

// The example is an ordinary working day, for the user to edit. All are in minutes.
const FULL_SHIFT: usize = 8 * 60;
const SHORTEST_WITH_BREAK: usize = 6 * 60;
const BREAK: usize = 30;
const LONGEST_BREAK: usize = 60;
const BETWEEN_STARTS: usize = 30;

/// A full and a part-time shift over the periods in `open`, of `by` minutes, as comments. The
/// shorter has no break and reaches both ends of the day, so every period can be staffed.
pub(super) fn commented(open: &Range<usize>, by: usize, repeats: bool) -> String {
    let length = |periods: usize| match periods * by {
        minutes if minutes % 60 == 0 => format!("\"{} h\"", minutes / 60),
        minutes => format!("\"{minutes} min\""),
    };
    let shift = |name: &str, periods: usize| {
        let room = open.len() - if repeats { 0 } else { periods };
        let steps = 1..=(BETWEEN_STARTS / by).min(periods);
        let every = steps
            .rev()
            .find(|&step| room.is_multiple_of(step))
            .unwrap_or(1);
        let last = open.start + room - if repeats { every } else { 0 };
        format!(
            "\n# [[shift]]\n# name = \"{name}\"\n# length = {}\n\
             # starts = {{ from = \"{}\", to = \"{}\", every = {} }}\n",
            length(periods),
            ClockTime::at_minute(open.start * by),
            ClockTime::at_minute(last * by),
            length(every)
        )
    };
    let full = (FULL_SHIFT / by).clamp(1, open.len());
    let mut text = String::from(
        "## As written, each period gets its own number of servers. For a roster, uncomment the shifts\n\
         ## below and make them yours. Each may also have a `cost` for one person (the hours worked by\n\
         ## default) and the `most` people who can work it.\n",
    );
    text += &shift("full", full);
    if full * by >= SHORTEST_WITH_BREAK && by <= LONGEST_BREAK {
        let (after, pause) = (length(full / 2), length(BREAK.div_ceil(by)));
        text += &format!("# breaks = [{{ after = {after}, length = {pause} }}]\n");
    }
    if full > 1 {
        text += &shift("part", full / 2);
    }
    text
}
