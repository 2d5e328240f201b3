//! From text to studies. Everything that can be wrong with a scenario, short of asking the solvers, is
//! found here before any work. Nothing here touches the disk.
//!
//! A [`Document`] is the text as a tree, which overrides may still change. Its [`Cases`] are the trees
//! of a sweep, and each is read into a [`Draft`] of a study.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.

mod cases;
mod clock;
mod day;
mod defaults;
mod describe;
mod describe_groups;
mod document;
mod duration;
mod field;
mod group;
mod ignored;
mod keys;
mod long_service;
mod measure;
mod measure_names;
mod methods;
mod model;
mod network;
mod node;
mod parts;
mod periods;
mod queue;
mod reference;
mod resolved;
mod roster;
mod scope;
mod shift;
mod staffing;
mod steady_periods;
mod sweep;
mod syntax;
mod table;
mod term;
mod text;
mod units;
mod vocabulary;

pub use cases::{CaseDrafts, Cases};
pub use describe::kendall;
pub use document::{Document, fuzzy_number};
pub use keys::schema;
pub use measure::queue_condition;
pub use methods::{Draft, SamplingTable};
pub use model::Wording;
pub use reference::Reference;
pub use text::{File, Files};
