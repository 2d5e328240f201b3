//! The crate as its users meet it: a log and flags in, documents out.

mod classes;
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
