//! The directions in which a function may move, and the ends of a cut.

/// What is known of how a function moves as one input grows and the others stay.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trend {
    /// It never falls.
    Rising,
    /// It never rises.
    Falling,
    /// It does not turn round, but its direction may depend on the other inputs.
    Monotone,
    /// Nothing is known, so the whole cut is searched.
    Unknown,
}

impl Trend {
    /// The trend of the function's negative.
    #[must_use]
    pub fn reversed(self) -> Self {
        match self {
            Self::Rising => Self::Falling,
            Self::Falling => Self::Rising,
            other => other,
        }
    }

    /// The trend of a function that rises with two others, which have these trends.
    #[must_use]
    pub fn with(self, other: Self) -> Self {
        if self == other && self != Self::Monotone {
            self
        } else {
            Self::Unknown
        }
    }

    /// The trend of f(g(x)), where f has this trend and g has the trend `inner`.
    #[must_use]
    pub fn of(self, inner: Self) -> Self {
        match inner {
            Self::Rising => self,
            Self::Falling => self.reversed(),
            Self::Monotone if self != Self::Unknown => Self::Monotone,
            Self::Monotone | Self::Unknown => Self::Unknown,
        }
    }
}

/// An end of a cut.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The least value.
    Lower,
    /// The greatest value.
    Upper,
}

impl Side {
    /// The other end.
    #[must_use]
    pub fn opposite(self) -> Self {
        match self {
            Self::Lower => Self::Upper,
            Self::Upper => Self::Lower,
        }
    }

    /// The factor that turns the search for this end into a search for a least value.
    pub fn sign(self) -> f64 {
        match self {
            Self::Lower => 1.0,
            Self::Upper => -1.0,
        }
    }
}
