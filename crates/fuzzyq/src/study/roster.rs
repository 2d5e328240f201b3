//! The shifts that a day may be staffed with.

use fuzzyq_roster::Menu;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Rostering {
    pub(crate) menu: Menu,
    /// One for each shift of the menu; none if it has just one for each period.
    pub(crate) labels: Vec<ShiftLabel>,
    /// The length of a period.
    pub(crate) hours: f64,
    /// The servers to cover, where there is no target.
    pub(crate) given: Option<Vec<u32>>,
    /// Whether the target is for the day as a whole.
    pub(crate) is_for_the_day: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct ShiftLabel {
    pub(crate) name: String,
    /// Clock times.
    pub(crate) start: String,
    pub(crate) end: String,
}

impl Rostering {
    /// How many whole days pass before a period begins, if the periods span more than one.
    fn days_before(&self, period: usize) -> Option<usize> {
        // A hair more than rounding, which could put a day's first period at the end of the last.
        const NUDGE: f64 = 1e-9;

        let days = |periods: usize| periods as f64 * self.hours / 24.0;
        (days(self.menu.periods) > 1.0 + NUDGE).then(|| (days(period) + NUDGE) as usize)
    }

    /// A period's label, with its day where there are several.
    pub(crate) fn when(&self, period: usize, labels: &[String]) -> String {
        match self.days_before(period) {
            Some(days) => format!("{} (day {})", labels[period], days + 1),
            None => labels[period].clone(),
        }
    }

    /// What to add to the news that no shift works in a period.
    pub(crate) fn hint_on_starts(&self, period: usize) -> &'static str {
        match self.days_before(period) {
            Some(_) => {
                ". A start such as \"08:00\" is for the first day only; write \"08:00+1\" for the second, and so on"
            }
            None => "",
        }
    }
}
