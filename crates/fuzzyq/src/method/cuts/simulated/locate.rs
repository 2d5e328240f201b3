//! Where in each cut a noisy quantity has its extreme.
//!
//! The widest cut and a narrow one are searched. If both end at the same corner, so do the cuts
//! between them; otherwise each is searched too, or with many inputs the nearest of a few. A search
//! that needs points which the pilot has not simulated asks for them and halts, so that all searches
//! share the pilot's next run.

use std::rc::Rc;

use fuzzyq_fuzzy::{Axis, InputStructure, Level, Side, Trend};
use fuzzyq_study::Simulation;

use super::descent::{Descent, Mesh};
use super::extreme::Extreme;
use super::pilot::{Halt, Pilot};
use super::search::Search;
use crate::Error;
use crate::family::{Family, Quantity};

/// The level of the narrow cut that is searched.
const NARROW: f64 = 0.75;
/// With many inputs, the cuts up to that one are searched at levels this far apart.
const SPACING: f64 = 0.25;

pub(super) struct Locator<'a> {
    family: &'a Family,
    /// That of scans along each input, and that of descents.
    pilots: [Pilot<'a>; 2],
    main: Simulation,
    searches: Vec<Searches<'a>>,
}

/// How one quantity is searched, and what has been found.
struct Searches<'a> {
    quantity: Quantity<'a>,
    trends: Vec<Trend>,
    layout: Option<Rc<InputStructure>>,
    found: Vec<(Side, Level, Extreme)>,
    is_finished: bool,
}

impl<'a> Locator<'a> {
    pub(super) fn new(family: &'a Family, pilots: [Pilot<'a>; 2], main: Simulation) -> Self {
        Self {
            family,
            pilots,
            main,
            searches: Vec::new(),
        }
    }

    pub(super) fn seconds_spent(&self) -> f64 {
        self.pilots.iter().map(Pilot::seconds_spent).sum()
    }

    /// The quantities for which a pilot could not afford all that was wanted.
    pub(super) fn unfinished(&self) -> Vec<Quantity<'a>> {
        let unfinished = self
            .searches
            .iter()
            .filter(|searches| !searches.is_finished);
        unfinished.map(|searches| searches.quantity).collect()
    }

    /// Repeats `work`, with the pilots simulating what it asks for, until it no longer halts.
    pub(super) fn complete<T>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Error> {
        loop {
            match work(self) {
                Ok(output) => return Ok(output),
                Err(Halt::Pending) => self.pilots.iter_mut().try_for_each(Pilot::fill)?,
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
        let number = self.number_of(quantity);
        let extreme = self.search_from(number, side, level, None)?;
        Ok(self.beside_corners(number, side, level, extreme))
    }

    /// The place of one end of one cut among many.
    pub(super) fn locate(
        &mut self,
        quantity: Quantity<'a>,
        side: Side,
        level: Level,
    ) -> Result<Extreme, Halt> {
        let number = self.number_of(quantity);
        let extreme = self.among_many(number, side, level)?;
        Ok(self.beside_corners(number, side, level, extreme))
    }

    fn number_of(&mut self, quantity: Quantity<'a>) -> usize {
        let known = self
            .searches
            .iter()
            .position(|searches| searches.quantity == quantity);
        known.unwrap_or_else(|| {
            self.searches.push(Searches {
                quantity,
                trends: self.family.trends(quantity),
                layout: self.family.layout(quantity).map(Rc::new),
                found: Vec::new(),
                is_finished: true,
            });
            self.searches.len() - 1
        })
    }

    fn axes(&self, number: usize, side: Side, level: Level) -> Vec<Axis> {
        let trends = (self.family.inputs().iter()).zip(&self.searches[number].trends);
        (trends.map(|(input, &trend)| Axis::new(input, level, trend, side))).collect()
    }

    /// The main study has the last word between a descent's end and the corners, which it mostly
    /// measures in any case.
    fn beside_corners(&self, number: usize, side: Side, level: Level, extreme: Extreme) -> Extreme {
        match &self.searches[number].layout {
            Some(layout) => extreme.beside(layout.corners(&self.axes(number, side, level))),
            None => extreme,
        }
    }

    fn among_many(&mut self, number: usize, side: Side, level: Level) -> Result<Extreme, Halt> {
        let axes = self.axes(number, side, level);
        let free = axes.iter().filter(|axis| axis.is_free()).count();
        if free == 0 {
            return Ok(Extreme::at(
                axes.iter().map(|axis| axis.span().lower).collect(),
            ));
        }
        let widest = self.search_from(number, side, Level::At(0.0), None)?;
        if level == Level::At(0.0) || widest.holds_in(&axes) {
            return Ok(widest);
        }
        let narrow = self.search_from(number, side, Level::At(NARROW), Some(&widest))?;
        let (outer, inner, share) = if level.alpha() <= NARROW {
            (widest, narrow, level.alpha() / NARROW)
        } else {
            let core = self.search_from(number, side, Level::At(1.0), Some(&narrow))?;
            (narrow, core, (level.alpha() - NARROW) / (1.0 - NARROW))
        };
        if let Some(corner) = outer.same_corner(&inner, &axes, share) {
            return Ok(corner);
        }
        if self.searches[number].layout.is_none()
            || free <= Mesh::FEW_INPUTS
            || level.alpha() == 1.0
        {
            return self.search_from(number, side, level, Some(&outer));
        }
        let nearest = ((level.alpha() / SPACING).round() * SPACING).min(NARROW);
        let near = self.search_from(number, side, Level::At(nearest), Some(&outer))?;
        Ok(Extreme::found(
            &axes,
            near.moved_to(&axes),
            near.location_error,
            Vec::new(),
        ))
    }

    fn search_from(
        &mut self,
        number: usize,
        side: Side,
        level: Level,
        wider: Option<&Extreme>,
    ) -> Result<Extreme, Halt> {
        let Searches {
            quantity,
            ref layout,
            ref found,
            ..
        } = self.searches[number];
        if let Some(known) = found
            .iter()
            .find(|known| (known.0, known.1) == (side, level))
        {
            return Ok(known.2.clone());
        }
        let axes = self.axes(number, side, level);
        let start = wider.map(|wider| wider.moved_to(&axes));
        let free = axes.iter().filter(|axis| axis.is_free()).count();
        let extreme = if let Some(layout) = layout.clone().filter(|_| free > 0) {
            let mut descent = Descent {
                pilot: &mut self.pilots[1],
                quantity,
                side,
                axes: &axes,
                layout: &layout,
                mesh: Mesh::for_inputs(free),
                is_finished: true,
            };
            let extreme = descent.run(start)?;
            self.searches[number].is_finished &= descent.is_finished;
            extreme
        } else {
            let loads = [side, side.opposite()].map(|end| {
                let point = self.family.extreme_load(quantity, level, end);
                (axes.iter().zip(point).map(|(axis, x)| axis.nearest(x))).collect()
            });
            let search = Search {
                pilot: &mut self.pilots[0],
                quantity,
                guides: self.family.guides(quantity),
                side,
                steps: if wider.is_some() || self.main.is_rough {
                    2
                } else {
                    4
                },
                settles: &|point| self.family.settles_at(point, self.main.customers),
            };
            search.run(&axes, start, loads)?
        };
        (self.searches[number].found).push((side, level, extreme.clone()));
        Ok(extreme)
    }
}
