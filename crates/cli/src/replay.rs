//! `fuzzyq replay`.

use std::path::PathBuf;

use fuzzyq_fit::LogFile;
use fuzzyq_replay::{Options, PlanSource};

use crate::console::{self, shown};
use crate::failure::Failure;
use crate::log_flags::LogFlags;
use crate::progress;

#[derive(clap::Args)]
pub(crate) struct Flags {
    /// A scenario that plans a day, such as the day.toml of `fuzzyq fit`, or its results.json
    plan: PathBuf,
    /// Write replay.csv and replay.json, with every day and period, into DIR/replay/
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print every day and period as JSON instead of tables
    #[arg(long)]
    json: bool,
    /// The condition to judge by; may be repeated [default: the plan's]
    #[arg(long, value_name = "CONDITION")]
    target: Vec<String>,
    /// The seed for what the log cannot show, such as the patience of those who were served
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_SEED)]
    seed: u64,
    #[command(flatten)]
    log: LogFlags,
}

pub(crate) fn replay(flags: Flags) -> Result<(), Failure> {
    let source = PlanSource::open(&flags.plan, |scenario| {
        progress::run_with_bar(scenario, &flags.plan)
    })?;
    let log = LogFile::at(&flags.log.file)?;
    let options = Options {
        target: flags.target,
        seed: flags.seed,
        log: flags.log.options(),
    };
    let replay = fuzzyq_replay::replay(&source, &log, &options)?;
    // The notes come first, so that the verdict is the last thing on the screen.
    replay.notes().iter().for_each(|note| console::note(note));
    console::print(&if flags.json {
        replay.json() + "\n"
    } else {
        replay.summary()
    })?;
    if let Some(folder) = &flags.out {
        // In a folder of their own, or they would replace those of a fit.
        let folder = folder.join("replay");
        console::tell_of_edits(&fuzzyq_report::write_files(&folder, replay.files())?);
        console::note(&format!(
            "every day and period is in {}",
            shown(&folder.join("replay.csv"))
        ));
    }
    Ok(())
}
