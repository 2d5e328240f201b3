//! The place of one end of a cut, and what it says of the cuts inside.

use fuzzyq_fuzzy::{Axis, Side};

use crate::Error;
use crate::family::Replications;

pub(super) type Point = Vec<f64>;

/// Where one coordinate of an extreme lies.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Position {
    /// At the only value that needs trying.
    Given,
    Wall(Side),
    Interior,
}

/// The place of one end of a cut.
#[derive(Debug, Clone)]
pub(super) struct Extreme {
    point: Point,
    positions: Vec<Position>,
    /// By how much the true extreme may be beyond the value here.
    pub(super) location_error: f64,
    /// Points that the pilot could not tell from it, for the main study to decide.
    rivals: Vec<Point>,
}

impl Extreme {
    /// The only place that it can be.
    pub(super) fn at(point: Point) -> Self {
        Self {
            positions: vec![Position::Given; point.len()],
            point,
            location_error: 0.0,
            rivals: Vec::new(),
        }
    }

    /// What a search of these axes found.
    pub(super) fn found(
        axes: &[Axis],
        point: Point,
        location_error: f64,
        rivals: Vec<Point>,
    ) -> Self {
        let position = |(axis, &x): (&Axis, &f64)| match axis.bound_at(x) {
            _ if !axis.is_free() => Position::Given,
            wall => wall.map_or(Position::Interior, Position::Wall),
        };
        Self {
            positions: axes.iter().zip(&point).map(position).collect(),
            point,
            location_error,
            rivals,
        }
    }

    /// The same, with more points for the main study to set beside it.
    pub(super) fn beside(mut self, others: [Point; 2]) -> Self {
        (self.rivals).extend(others.into_iter().filter(|other| *other != self.point));
        self
    }

    /// The points that the main study must measure.
    pub(super) fn candidates(&self) -> impl Iterator<Item = &[f64]> {
        self.rivals.iter().chain([&self.point]).map(Vec::as_slice)
    }

    /// Asks the main study for the candidates, and gives their numbers.
    pub(super) fn add_to(&self, main: &mut Replications) -> Result<Vec<usize>, Error> {
        self.candidates().map(|point| main.add(point)).collect()
    }

    /// Whether it lies in a narrower cut too, with its rivals, and so is that cut's extreme.
    pub(super) fn holds_in(&self, axes: &[Axis]) -> bool {
        let holds = |point: &[f64]| (axes.iter().zip(point)).all(|(axis, &x)| axis.nearest(x) == x);
        self.candidates().all(holds)
    }

    /// Its place in a narrower cut. What lies on a wall moves with that wall.
    pub(super) fn moved_to(&self, axes: &[Axis]) -> Point {
        let coordinate = |((axis, &x), position): ((&Axis, &f64), &Position)| match position {
            Position::Wall(side) => axis.span().end(*side),
            Position::Given | Position::Interior => axis.nearest(x),
        };
        axes.iter()
            .zip(&self.point)
            .zip(&self.positions)
            .map(coordinate)
            .collect()
    }

    /// If this and an `inner` extreme are one corner, that corner of a cut `share` of the way in.
    pub(super) fn same_corner(&self, inner: &Self, axes: &[Axis], share: f64) -> Option<Self> {
        let agree = |(position, other): (&Position, &Position)| {
            *position != Position::Interior && (*other == Position::Given || position == other)
        };
        let is_settled = self.rivals.is_empty() && inner.rivals.is_empty();
        (is_settled && self.positions.iter().zip(&inner.positions).all(agree)).then(|| Self {
            location_error: (1.0 - share) * self.location_error + share * inner.location_error,
            ..Self::at(self.moved_to(axes))
        })
    }
}
