//! The crate as the command line uses it: a file and flags in, documents out.

mod common;
mod coverage;
mod estimates;
mod exports;
mod files;
mod forms;
mod fuzz;
mod rates;
mod refusals;
mod row_kinds;
mod scenario;
mod workbooks;
