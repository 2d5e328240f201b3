//! The Markov chain of a queue.
#![expect(dead_code, reason = "nothing solves it yet")]

mod coxian;
mod form;
mod moves;
mod point;
mod row;
mod state;
mod budget;
mod elimination;
mod graph;
mod pattern;
mod size;
mod space;
