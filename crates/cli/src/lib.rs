//! The `fuzzyq` command, as a function so that the Python package can offer it too.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod console;
mod failure;
mod fit;
mod log_flags;
mod progress;
mod replay;
mod run;
mod scenarios;
mod starters;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use failure::{Failure, Status};
pub use fit::{Fitted, fitted};
use scenarios::Scenarios;

/// Queues whose rates are only roughly known: fuzzy answers by formula, sampling and simulation
#[derive(Parser)]
#[command(
    name = "fuzzyq",
    bin_name = "fuzzyq",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  fuzzyq new basic                 write a commented scenario, basic.toml
  fuzzyq run basic.toml            answer it, and write results/basic/report.html
  fuzzyq fit calls.csv --out plan  turn a call log into plan/day.toml
  fuzzyq replay plan/day.toml calls.csv   test its plan on the log's own days

Exit status: 0 done, 2 bad input, 1 anything else."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Answer scenarios, and write their tables, figures and report
    #[command(after_help = "\
Examples:
  fuzzyq run desk.toml --set queue.servers=4
  fuzzyq run desk.toml --set 'queue.arrival.rate=(3/4/6)' --json
  fuzzyq run studies/ --out paper --figures pdf

FUZZYQ_SIMD=off forces the portable code path; the results are the same.")]
    Run(run::Options),
    /// Check scenarios, and say what would run and how much work it is
    Check(Scenarios),
    /// List the starter scenarios, or write one
    New {
        /// The starter to write
        #[arg(value_parser = starters::names())]
        name: Option<String>,
        /// The file to create, or - for standard output [default: NAME.toml]
        file: Option<PathBuf>,
    },
    /// Turn a call log or interval counts into a scenario with fuzzy rates
    #[command(after_help = "\
Examples:
  fuzzyq fit calls.csv --by 30min --days mon-fri --out plan
  fuzzyq fit counts.csv --time DateTime --count Calls --mean-service 4min --out plan
  fuzzyq run plan/day.toml")]
    Fit(Box<fit::Flags>),
    /// Run a log's own arrivals and service times through a plan or roster
    #[command(after_help = "\
Examples:
  fuzzyq replay plan/day.toml april.csv --days mon-fri
  fuzzyq replay results/day/results.json april.csv --target 'p_abandon <= 5%' --out results

The log is read as `fuzzyq fit` reads it, so give the same flags.")]
    Replay(Box<replay::Flags>),
    /// Print the JSON Schema of scenarios, for editors
    Schema,
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: Shell,
    },
}

/// Runs the command line, whose first item is the program's name, and gives the exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(message) => {
            // There is nowhere left to report that a message could not be printed.
            _ = message.print();
            return if message.use_stderr() {
                Status::BadInput
            } else {
                Status::Done
            } as u8;
        }
    };
    cli.command.execute().unwrap_or_else(Failure::report) as u8
}

impl Command {
    fn execute(self) -> Result<Status, Failure> {
        match self {
            Self::Run(options) => return run::run(&options),
            Self::Check(scenarios) => return Ok(check(&scenarios)),
            Self::New { name: None, .. } => console::print(&starters::list())?,
            Self::New {
                name: Some(name),
                file,
            } => starters::write(&name, file)?,
            Self::Fit(flags) => fit::fit(*flags)?,
            Self::Replay(flags) => replay::replay(*flags)?,
            Self::Schema => console::print(&fuzzyq::Scenario::schema())?,
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "fuzzyq", &mut script);
                console::print(&String::from_utf8_lossy(&script))?;
            }
        }
        Ok(Status::Done)
    }
}

fn check(scenarios: &Scenarios) -> Status {
    let check_one = |found: scenarios::Found| {
        let summary = found.scenario?.check()?;
        let path = console::shown(&found.path);
        Ok(console::print(&format!("{path} is valid\n{summary}\n"))?)
    };
    let outcomes = scenarios.find().into_iter().map(check_one);
    outcomes
        .filter_map(Result::err)
        .map(Failure::report)
        .fold(Status::Done, Status::worse)
}
