//! The most extreme values seen in each cut, whatever was being sought when they were.

use crate::Side;

pub(crate) struct Witnesses {
    /// The α of each cut, in rising order.
    levels: Vec<f64>,
    dimensions: usize,
    /// For each level and side, the most extreme value at a point that lies in no higher level's cut,
    /// signed so that less is more extreme, and then that point.
    records: Vec<f64>,
}

impl Witnesses {
    pub(crate) fn new(levels: &[f64], dimensions: usize) -> Self {
        Self {
            levels: levels.to_vec(),
            dimensions,
            records: vec![f64::INFINITY; 2 * levels.len() * (1 + dimensions)],
        }
    }

    fn start(&self, level: usize, side: Side) -> usize {
        (2 * level + side as usize) * (1 + self.dimensions)
    }

    /// Notes the value at a point whose membership is `alpha`.
    pub(crate) fn note(&mut self, alpha: f64, point: &[f64], value: f64) {
        let Some(level) = self
            .levels
            .partition_point(|&level| level <= alpha)
            .checked_sub(1)
        else {
            return;
        };
        for side in [Side::Lower, Side::Upper] {
            let start = self.start(level, side);
            if side.sign() * value < self.records[start] {
                self.records[start] = side.sign() * value;
                self.records[start + 1..][..self.dimensions].copy_from_slice(point);
            }
        }
    }

    /// The record of the level with this number: a signed value, and its point.
    pub(crate) fn of(&self, level: usize, side: Side) -> (f64, &[f64]) {
        let record = &self.records[self.start(level, side)..][..=self.dimensions];
        (record[0], &record[1..])
    }

    /// The size of the greatest finite value seen.
    pub(crate) fn scale(&self) -> f64 {
        let values = self.records.iter().step_by(1 + self.dimensions);
        (values.filter(|value| value.is_finite())).fold(0.0, |most, value| value.abs().max(most))
    }
}
