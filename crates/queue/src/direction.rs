//! The directions in which a measure can move.

/// How a measure moves as one number grows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Response {
    /// It never falls.
    Rises,
    /// It never rises.
    Falls,
    /// It does not turn round, but its direction depends on the other numbers.
    Monotone,
    /// Nothing is proven.
    Unknown,
}

impl Response {
    /// The response of the measure's negative.
    #[must_use]
    pub fn reversed(self) -> Self {
        match self {
            Self::Rises => Self::Falls,
            Self::Falls => Self::Rises,
            other => other,
        }
    }
}
