//! Tables, figures and pages of fuzzyq's [`Results`](fuzzyq::results::Results), and the safe
//! writing of output folders.
//!
//! Everything here is a function of the results alone, so the same results give the same bytes.
//! Titles, names and labels stay text in every format.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod cases;
mod chart;
mod day;
mod digits;
mod error;
mod figures;
mod findings;
mod folder;
mod formats;
mod glossary;
mod inflation;
mod network;
mod page;
mod references;
mod render;
mod roster;
mod save;
mod sensitivity;
mod tables;
mod target;
mod text;
mod warnings;

pub use error::Error;
pub use figures::{Figure, figures};
pub use folder::names::folder_names;
pub use folder::{Saved, write_files};
pub use formats::csv::summary_csv;
pub use formats::terminal::terminal;
pub use page::index::{IndexEntry, batch_summary};
pub use page::report::html;
pub use save::{FOR_EXCEL, Formats, save, save_index};
pub use warnings::warnings;
