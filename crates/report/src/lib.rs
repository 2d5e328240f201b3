//! Tables, figures and pages of fuzzyq's [`Results`](fuzzyq::results::Results), and the safe
//! writing of output folders.
//!
//! Everything here is a function of the results alone, so the same results give the same bytes.
//! Titles, names and labels stay text in every format. A [`Report`] holds the files of a run in
//! memory, and [`save`] puts them in a folder.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod batch;
mod cases;
mod chart;
mod contents;
mod day_plan;
mod digits;
mod drawing;
mod error;
mod figures;
mod findings;
mod folder;
mod formats;
mod glossary;
mod inflation;
mod missing_glyphs;
mod names;
mod network;
mod page;
mod parts;
mod references;
mod render;
mod report;
mod roster;
mod sensitivity;
mod staffing;
mod tables;
mod target;
mod text;
mod warnings;

pub use batch::IndexEntry;
pub use error::Error;
pub use figures::{Figure, figures};
pub use folder::{Saved, save, save_index, write_files};
pub use formats::csv::summary_csv;
pub use formats::screen::batch_screen;
pub use formats::terminal::terminal;
pub use names::folder_names;
pub use page::index::index_html;
pub use page::report::html;
pub use report::{FOR_EXCEL, File, Formats, Report};
pub use warnings::warnings;
