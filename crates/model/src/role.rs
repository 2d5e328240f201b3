//! What each number of a model is.

use fuzzyq_queue::Input;

/// The place of one number in a model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A number of this station, at all times or in one period.
    Station(usize, Input),
    /// A share of the routes out of this station, for this one of its classes.
    Route(usize, usize),
}

impl Role {
    /// Whether a greater number means more congestion.
    pub fn adds_congestion(self) -> bool {
        match self {
            Self::Station(_, input) => input.adds_congestion(),
            Self::Route(..) => true,
        }
    }
}
