//! Where in each cut a noisy quantity has its extreme.
//!
//! The widest cut and a narrow one are searched. If both end at the same corner, so do the cuts
//! between them; otherwise each is searched too. A search that needs points which the pilot has not
//! simulated asks for them and halts, so that all searches share the pilot's next run.

use fuzzyq_fuzzy::{Axis, Level, Side};

use super::extreme::Extreme;
use super::pilot::{Halt, Pilot};
use super::search::Search;
use crate::Error;
use crate::family::{Family, Quantity, Replications};

/// The level of the narrow cut that is searched.
const NARROW: f64 = 0.75;

pub(super) struct Locator<'a> {
    family: &'a Family,
    pilot: Pilot<'a>,
    /// The steps along each input of a first search. One that starts from another's end takes two.
    steps: usize,
    found: Vec<(Quantity<'a>, Side, Level, Extreme)>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(family: &'a Family, pilot: Replications<'a>, steps: usize) -> Self {
        Self {
            family,
            pilot: Pilot::new(pilot),
            steps,
            found: Vec::new(),
        }
    }

    /// Repeats `work`, with the pilot simulating what it asks for, until it no longer halts.
    pub(super) fn complete<T>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Error> {
        loop {
            match work(self) {
                Ok(output) => return Ok(output),
                Err(Halt::Pending) => self.pilot.fill()?,
                Err(Halt::Failed(error)) => return Err(error),
            }
        }
    }

    /// The place of one end of the only cut that is wanted.
    pub(super) fn search(
        &mut self,
        quantity: Quantity<'a>,
        side: Side,
        level: Level,
    ) -> Result<Extreme, Halt> {
        self.search_from(quantity, side, level, None)
    }

    /// The place of one end of one cut among many.
    pub(super) fn locate(
        &mut self,
        quantity: Quantity<'a>,
        side: Side,
        level: Level,
    ) -> Result<Extreme, Halt> {
        let axes = self.axes(quantity, side, level);
        if !axes.iter().any(Axis::is_free) {
            return Ok(Extreme::at(
                axes.iter().map(|axis| axis.span().lower).collect(),
            ));
        }
        let widest = self.search(quantity, side, Level::At(0.0))?;
        if level == Level::At(0.0) || widest.holds_in(&axes) {
            return Ok(widest);
        }
        let narrow = self.search_from(quantity, side, Level::At(NARROW), Some(&widest))?;
        let (outer, inner, share) = if level.alpha() <= NARROW {
            (widest, narrow, level.alpha() / NARROW)
        } else {
            let core = self.search_from(quantity, side, Level::At(1.0), Some(&narrow))?;
            (narrow, core, (level.alpha() - NARROW) / (1.0 - NARROW))
        };
        match outer.same_corner(&inner, &axes, share) {
            Some(corner) => Ok(corner),
            None => self.search_from(quantity, side, level, Some(&outer)),
        }
    }

    fn axes(&self, quantity: Quantity, side: Side, level: Level) -> Vec<Axis> {
        let trends = self
            .family
            .inputs()
            .iter()
            .zip(self.family.trends(quantity));
        trends
            .map(|(input, trend)| Axis::new(input, level, trend, side))
            .collect()
    }

    fn search_from(
        &mut self,
        quantity: Quantity<'a>,
        side: Side,
        level: Level,
        wider: Option<&Extreme>,
    ) -> Result<Extreme, Halt> {
        let key = (quantity, side, level);
        if let Some(known) = self.found.iter().find(|f| (f.0, f.1, f.2) == key) {
            return Ok(known.3.clone());
        }
        let axes = self.axes(quantity, side, level);
        let loads = [side, side.opposite()].map(|end| {
            let point = self.family.extreme_load(quantity, level, end);
            axes.iter()
                .zip(point)
                .map(|(axis, x)| axis.nearest(x))
                .collect()
        });
        let search = Search {
            pilot: &mut self.pilot,
            quantity,
            guides: self.family.guides(quantity),
            side,
            steps: if wider.is_some() { 2 } else { self.steps },
        };
        let extreme = search.run(&axes, wider.map(|wider| wider.moved_to(&axes)), loads)?;
        self.found.push((quantity, side, level, extreme.clone()));
        Ok(extreme)
    }
}
