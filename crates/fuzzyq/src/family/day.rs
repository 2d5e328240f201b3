//! What is told of a day beside its measures.

use fuzzyq_fuzzy::{Level, Side, Trend};
use fuzzyq_study::Question;

use super::Family;
use crate::results::{self, Period, Range};

impl Family {
    /// The periods, if this is a day.
    pub(crate) fn day(&self) -> Option<results::Day> {
        let grid = self.system.grid?;
        let likeliest = self.system.likeliest_model()?;
        // An input that pulls two ways has a place of its own for each period's extreme.
        let is_at_corners = !self.trends_of_load(None).contains(&Trend::Unknown);
        let corner = |side| is_at_corners.then(|| self.of_extreme_load(Level::At(0.0), side).1)?;
        let corners = [Side::Lower, Side::Upper].map(corner);
        let end = |period: usize, side: Side| match &corners[side as usize] {
            Some(corner) => corner.model().load_in(period),
            None => {
                let load = |point: &[f64]| {
                    self.model_at(point)
                        .map_or(0.0, |model| model.load_in(period))
                };
                self.locate_load(Level::At(0.0), side, None, load).0
            }
        };
        let period = |period: usize| Period {
            period: grid.label(period),
            servers: likeliest.servers_in(Some(period as u16)),
            load: Range::new([
                end(period, Side::Lower),
                likeliest.load_in(period),
                end(period, Side::Upper),
            ]),
        };
        Some(results::Day {
            case: results::Case::new(),
            periods: (0..grid.periods).map(period).collect(),
        })
    }

    /// The question of each period that has an answer to it.
    pub(crate) fn by_period(&self, question: &Question) -> Vec<Question> {
        (self.form()).map_or_else(Vec::new, |model| question.by_period(model))
    }
}
