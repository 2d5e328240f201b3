//! `fuzzyq replay`.

use std::path::PathBuf;

use fuzzyq_replay::Source;

use crate::console::{self, shown};
use crate::failure::Failure;
use crate::progress;

#[derive(clap::Args)]
#[group(id = "output")]
pub(crate) struct Options {
    /// A scenario that plans a day, such as the day.toml of `fuzzyq fit`, or its results.json
    plan: PathBuf,
    /// Write replay.csv and replay.json, with every day and period, into DIR/replay/
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print every day and period as JSON instead of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    replay: fuzzyq_replay::Options,
}

pub(crate) fn replay(options: &Options) -> Result<(), Failure> {
    let source = Source::open(&options.plan, |scenario| {
        progress::run_with_bar(scenario, &options.plan)
    })?;
    let replay = fuzzyq_replay::replay(&source, &options.replay)?;
    // The notes come first, so that the verdict is the last thing on the screen.
    replay.notes().iter().for_each(|note| console::note(note));
    console::print(&if options.json {
        replay.json() + "\n"
    } else {
        replay.summary()
    })?;
    if let Some(folder) = &options.out {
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
