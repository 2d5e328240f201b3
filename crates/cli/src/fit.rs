//! `fuzzyq fit`.

use std::path::PathBuf;

use fuzzyq::Scenario;

use crate::console::{self, shown};
use crate::failure::Failure;

#[derive(clap::Args)]
#[group(id = "output")]
pub(crate) struct Options {
    /// Write scenario.toml and periods.csv into DIR
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the estimates as JSON instead of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    fit: fuzzyq_fit::Options,
}

pub(crate) fn fit(options: &Options) -> Result<(), Failure> {
    let fit = fuzzyq_fit::fit(&options.fit)?;
    let files = fit.files();
    // The flags go into the scenario as they are, so a bad `--target` shows only there.
    for (name, text) in files.iter().filter(|(name, _)| name.ends_with(".toml")) {
        let mut scenario = Scenario::from_toml(name, text)?;
        // The table of periods is not on disk yet, so one case stands in for it.
        scenario.set("sweep", "{ seed = [1] }")?;
        scenario.check()?;
    }
    if options.json {
        console::note(&fit.reading());
    }
    console::print(&if options.json {
        fit.json() + "\n"
    } else {
        fit.summary()
    })?;
    fit.notes().iter().for_each(|note| console::note(note));
    match &options.out {
        Some(folder) => {
            console::tell_of_edits(&fuzzyq_report::write_files(folder, files)?);
            console::note(&format!(
                "for the plan: fuzzyq run {} --out {}",
                shown(&folder.join("scenario.toml")),
                shown(folder)
            ));
        }
        None => console::note("nothing was written; add --out DIR for a scenario to run"),
    }
    Ok(())
}
