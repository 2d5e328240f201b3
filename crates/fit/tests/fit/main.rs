//! The crate as the command line uses it: a file and flags in, documents out.

mod common;
mod coverage;
mod estimates;
mod forms;
mod fuzz;
mod refusals;
mod scenario;
mod workbooks;
