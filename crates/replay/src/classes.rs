//! Which of the plan's classes each of the log's is.

use fuzzyq_fit::{History, LogOptions, LoggedClass, class_key};

use crate::Error;
use crate::plan::Plan;

/// Refuses classes on one side only, before the log is read.
pub(crate) fn check_flag(plan: &Plan, options: &LogOptions) -> Result<(), Error> {
    match (&options.class, plan.classes.len()) {
        (None, 2..) => Err(Error::input(format!(
            "a replay cannot honour `class` without --class: give it the log's column that tells {} apart",
            listed(&plan.classes)
        ))),
        (Some(_), 0) => Err(Error::input(
            "it has no [[queue.class]] tables for the values of --class; leave that flag out, or fit the plan with it",
        )),
        _ => Ok(()),
    }
}

/// Renumbers the classes of a log as the plan has them, one for each of the plan's.
pub(crate) fn align(
    history: &mut History,
    plan: &Plan,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    if history.classes.is_empty() {
        return Ok(());
    }
    let mut arrivals = vec![0; history.classes.len()];
    for record in &history.records {
        arrivals[usize::from(record.class)] += u64::from(record.entry.arrivals());
    }
    let unseen = |name: &String| LoggedClass {
        name: name.clone(),
        mean_service: None,
        mean_patience: None,
    };
    let mut aligned = Vec::from_iter(plan.classes.iter().map(unseen));
    let (mut numbers, mut lacking) = (vec![None; arrivals.len()], Vec::new());
    let logged = std::mem::take(&mut history.classes).into_iter().enumerate();
    for (at, class) in logged.filter(|&(at, _)| arrivals[at] > 0) {
        let key = class_key(&class.name);
        let mut alike = (0..)
            .zip(&plan.classes)
            .filter(|(_, name)| class_key(name) == key);
        match (alike.next(), alike.next()) {
            (None, _) => lacking.push(format!(
                "`{}` ({} of the arrivals)",
                class.name, arrivals[at]
            )),
            (Some((number, name)), None) => {
                numbers[at] = Some(number);
                aligned[usize::from(number)] = LoggedClass {
                    name: name.clone(),
                    ..class
                };
            }
            (Some((_, first)), Some((_, second))) => {
                return Err(Error::input(format!(
                    "the log's `{}` could be the class `{first}` or `{second}`, since case and punctuation do not count; rename one",
                    class.name
                )));
            }
        }
    }
    if !lacking.is_empty() {
        return Err(Error::input(format!(
            "it has no class for the log's {}. Its classes are {}; add a [[queue.class]] for each that is \
             missing, or leave those rows out with --exclude COLUMN=VALUES",
            lacking.join(", "),
            listed(&plan.classes)
        )));
    }
    let absent = (0..)
        .zip(&plan.classes)
        .filter(|&(number, _)| !numbers.contains(&Some(number)));
    let absent = Vec::from_iter(absent.map(|(_, name)| name));
    if !absent.is_empty() {
        notes.push(format!(
            "The log has nobody of the plan's {}.",
            listed(absent)
        ));
    }
    // The rows of a class without arrivals are counts of zero, which any class may have.
    for record in &mut history.records {
        record.class = numbers[usize::from(record.class)].unwrap_or(0);
    }
    history.classes = aligned;
    Ok(())
}

/// A name as it may be shown: the plan's own text must not steer the terminal.
pub(crate) fn shown(name: &str) -> String {
    name.replace(char::is_control, " ")
}

pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    let quoted = names.into_iter().map(|name| format!("`{}`", shown(name)));
    quoted.collect::<Vec<_>>().join(", ")
}
