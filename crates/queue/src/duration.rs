//! A random length of time: a shape, and one number that scales it.

use serde::{Deserialize, Serialize};

use crate::Shape;

/// Stands for an arrival rate of zero, so that a mean over customers is its limit as they become rare.
/// Its cube is still a normal float.
pub const VANISHING_RATE: f64 = 1e-100;

/// What the number of a [`Duration`] is. Ranking a rate and ranking a mean differ, so the form in
/// which it was written is kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scale {
    /// Events per unit of time. Zero means never.
    Rate,
    /// The mean length.
    Mean,
}

/// A random length of time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Duration<T> {
    /// The form of its distribution.
    pub shape: Shape,
    /// What `value` is.
    pub scale: Scale,
    /// The rate or the mean.
    pub value: T,
}

impl Duration<f64> {
    /// A memoryless duration.
    pub fn exponential(rate: f64) -> Self {
        Self {
            shape: Shape::Exponential,
            scale: Scale::Rate,
            value: rate,
        }
    }

    /// The mean length.
    pub fn mean(&self) -> f64 {
        match self.scale {
            Scale::Rate => self.value.recip(),
            Scale::Mean => self.value,
        }
    }

    /// One over the mean.
    pub fn rate(&self) -> f64 {
        match self.scale {
            Scale::Rate => self.value,
            Scale::Mean => self.value.recip(),
        }
    }

    /// E[X^k].
    pub fn moment(&self, k: u32) -> f64 {
        self.shape.moment(k) * self.mean().powi(k as i32)
    }
}
