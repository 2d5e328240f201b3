//! The people of one day, and what they cost.

use fuzzyq::results::Roster;
use fuzzyq_roster::ShiftCatalogue;
use fuzzyq_study::{Grid, Study};

/// The people of one day.
#[derive(Debug, Clone)]
pub(crate) struct Staff {
    /// At work in each period.
    pub(crate) servers: Vec<u32>,
    /// In each period, those of each named group. Empty if there are no such groups.
    pub(crate) groups: Vec<Vec<u32>>,
    /// Those scheduled, before shrinkage.
    pub(crate) hours: f64,
    pub(crate) cost: f64,
}

impl Staff {
    pub(super) fn of_roster(roster: &Roster) -> Self {
        Self {
            servers: roster.periods.iter().map(|period| period.servers).collect(),
            groups: Vec::new(),
            hours: roster.hours,
            cost: roster.cost,
        }
    }
}

/// How a plan's people are hired: on its shifts, or else for each period on its own.
pub(crate) struct Hiring {
    catalogue: ShiftCatalogue,
    has_shifts: bool,
    grid: Grid,
}

impl Hiring {
    /// That of a study, whose unit of time is so many seconds.
    pub(super) fn of(study: &Study, grid: Grid, time_unit: f64) -> Self {
        let (catalogue, has_shifts) = match &study.rostering {
            Some(rostering) => (rostering.catalogue.clone(), !rostering.labels.is_empty()),
            None => {
                let staffing = study.staffing.as_ref();
                let costs = staffing.and_then(|staffing| staffing.costs);
                let hourly = costs.map_or(1.0, |costs| costs.server * 3600.0 / time_unit);
                let shrinkage = staffing.map_or(0.0, |staffing| staffing.shrinkage);
                let cost = hourly * grid.hours();
                (
                    ShiftCatalogue::of_slots(&[cost], grid.periods, shrinkage),
                    false,
                )
            }
        };
        Self {
            catalogue,
            has_shifts,
            grid,
        }
    }

    /// The people of `groups[period][group]`, which the plan gives.
    pub(super) fn staff_groups(&self, groups: Vec<Vec<u32>>) -> Option<Staff> {
        let servers = Vec::from_iter(groups.iter().map(|period| period.iter().sum()));
        Some(Staff {
            groups,
            ..self.staff(&servers)?
        })
    }

    /// The cheapest people who give each period at least so many servers, if the shifts can.
    pub(crate) fn staff(&self, needs: &[u32]) -> Option<Staff> {
        let catalogue = &self.catalogue;
        let people: Vec<u32> = match self.has_shifts {
            true => catalogue.cover(needs).ok()?.people,
            false => needs
                .iter()
                .map(|&servers| catalogue.people_for(servers))
                .collect(),
        };
        let on_duty = catalogue.on_duty(&people).into_iter().map(f64::from);
        Some(Staff {
            servers: catalogue.servers(&people),
            groups: Vec::new(),
            hours: on_duty.sum::<f64>() * self.grid.hours(),
            cost: catalogue.cost(&people),
        })
    }
}
