//! `fuzzyq fit`.

use std::path::PathBuf;

use fuzzyq::Scenario;
use fuzzyq_fit::{LogFile, Options, PeriodLength, parse};

use crate::console::{self, shown};
use crate::failure::Failure;
use crate::log_flags::LogFlags;

const DAY: &str = "day.toml";
const PLAN: &str = "The plan";

#[derive(clap::Args)]
pub(crate) struct Flags {
    /// Write day.toml, scenario.toml and periods.csv into DIR
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the estimates as JSON instead of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    log: LogFlags,

    /// The length of a period, such as 15min, 30min or 1h [default: 1h, or a row's if longer]
    #[arg(long, value_name = "DURATION", value_parser = parse::period_length, help_heading = PLAN)]
    by: Option<PeriodLength>,
    /// Let rare surges and lulls widen the cuts
    #[arg(long, help_heading = PLAN)]
    keep_surges: bool,
    /// The condition to staff for; may be repeated
    #[arg(long, value_name = "CONDITION", default_value = Options::DEFAULT_TARGET, value_parser = parse::condition, help_heading = PLAN)]
    target: Vec<String>,
    /// How sure the plan must be of meeting the target
    #[arg(long, value_name = "SHARE", default_value_t = Options::DEFAULT_CREDIBILITY, value_parser = parse::credibility, help_heading = PLAN)]
    credibility: f64,
    /// The share of paid time in which staff are not available
    #[arg(long, value_name = "SHARE", default_value_t = Options::default().shrinkage, value_parser = parse::shrinkage, help_heading = PLAN)]
    shrinkage: f64,
}

/// What a fit hands to its user.
pub struct Fitted {
    /// The name and contents of each file, which belong in one folder.
    pub files: Vec<(String, String)>,
    /// What was guessed, assumed or left out.
    pub notes: Vec<String>,
}

/// The files of a fit, once its scenarios are known to run.
///
/// # Errors
///
/// If they do not. The flags go into them as they are, so a bad `--target` shows only here.
pub fn fitted(fit: &fuzzyq_fit::Fit) -> Result<Fitted, fuzzyq::Error> {
    let (mut files, mut notes) = (fit.files(), fit.notes());
    for (name, text) in files.iter().filter(|(name, _)| name.ends_with(".toml")) {
        let mut scenario = Scenario::from_toml(name, text)?;
        // The table of periods is not on disk yet, so one case stands in for it.
        scenario.set("sweep", "{ seed = [1] }")?;
        scenario.check()?;
    }
    // A day takes fewer periods and targets than a sweep, and that is no reason to lose the sweep.
    let day = fit.day();
    match Scenario::from_toml(DAY, &day).and_then(|scenario| scenario.check()) {
        Ok(_) => files.push((DAY.to_owned(), day)),
        Err(error) => notes.push(format!(
            "There is no {DAY}, since it would not run: {}",
            error.to_string().lines().next().unwrap_or_default()
        )),
    }
    Ok(Fitted { files, notes })
}

pub(crate) fn fit(flags: Flags) -> Result<(), Failure> {
    let log = LogFile::at(&flags.log.file)?;
    let options = Options {
        log: flags.log.options(),
        by: flags.by,
        keep_surges: flags.keep_surges,
        target: flags.target,
        credibility: flags.credibility,
        shrinkage: flags.shrinkage,
    };
    let fit = fuzzyq_fit::fit(&log, &options)?;
    let Fitted { files, notes } = fitted(&fit)?;
    let has_day = files.iter().any(|(name, _)| name == DAY);
    if flags.json {
        console::note(&fit.reading());
    }
    console::print(&if flags.json {
        fit.json() + "\n"
    } else {
        fit.summary()
    })?;
    notes.iter().for_each(|note| console::note(note));
    match &flags.out {
        Some(folder) => {
            console::tell_of_edits(&fuzzyq_report::write_files(folder, files)?);
            console::note(&format!(
                "for the plan: fuzzyq run {} --out {}",
                shown(&folder.join("scenario.toml")),
                shown(folder)
            ));
            if has_day {
                let day = shown(&folder.join(DAY));
                console::note(&format!(
                    "for a roster, uncomment the shifts in {day} and run that; \
                     to test it on a log: fuzzyq replay {day} LOG, with the same flags for reading"
                ));
            }
        }
        None => console::note("nothing was written; add --out DIR for a scenario to run"),
    }
    Ok(())
}
