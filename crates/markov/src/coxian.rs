//! Durations as chains of exponential phases. In Coxian form each starts in phase 0, so beginning
//! one needs no choice.

use fuzzyq_queue::Shape;

pub(crate) type Phase = u32;

/// A phase-type distribution with mean 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Coxian {
    Erlang { phases: u32 },
    Hyperexponential { rare: f64 },
}

impl Coxian {
    pub(crate) const EXPONENTIAL: Self = Self::Erlang { phases: 1 };

    /// The Coxian form of a shape, if it has phases.
    pub(crate) fn of(shape: Shape) -> Option<Self> {
        match shape {
            _ if shape.is_memoryless() => Some(Self::EXPONENTIAL),
            Shape::Erlang { phases } => Some(Self::Erlang { phases }),
            Shape::Hyperexponential { rare } => Some(Self::Hyperexponential { rare }),
            Shape::Gamma { shape } if (shape / shape.round() - 1.0).abs() < 1e-14 => {
                let phases = shape.round() as u32;
                Some(Self::Erlang { phases })
            }
            _ => None,
        }
    }

    pub(crate) fn phases(self) -> u32 {
        match self {
            Self::Erlang { phases } => phases,
            Self::Hyperexponential { .. } => 2,
        }
    }

    /// The ways out of a phase: each with its rate, and the next phase unless the duration ends.
    pub(crate) fn steps(self, phase: Phase) -> impl Iterator<Item = (f64, Option<Phase>)> {
        let (ends, goes_on) = match self {
            Self::Erlang { phases } if phase + 1 < phases => (0.0, f64::from(phases)),
            Self::Erlang { phases } => (f64::from(phases), 0.0),
            // The branches have rates 2(1 - rare) and 2 rare, and the fast one comes first.
            Self::Hyperexponential { rare } if phase == 0 => (
                2.0 * (rare * rare + (1.0 - rare).powi(2)),
                2.0 * rare * (1.0 - 2.0 * rare),
            ),
            Self::Hyperexponential { rare } => (2.0 * rare, 0.0),
        };
        [(ends, None), (goes_on, Some(phase + 1))]
            .into_iter()
            .filter(|&(rate, _)| rate > 0.0)
    }
}
