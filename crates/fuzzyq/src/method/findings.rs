//! What the methods gather on their way to the results.

use serde::{Deserialize, Serialize};

use crate::results::{self, Answer, Warning};

/// What some cases gave.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Findings {
    pub(crate) answers: Vec<Answer>,
    pub(crate) staffing: Vec<results::Staffing>,
    pub(crate) networks: Vec<results::Network>,
    pub(crate) routings: Vec<results::Routing>,
    pub(crate) allocations: Vec<results::Allocation>,
    pub(crate) days: Vec<results::Day>,
    pub(crate) rosters: Vec<results::Roster>,
    pub(crate) warnings: Vec<Warning>,
    /// For each study, the servers that it needs, if any were sought and found.
    pub(crate) servers: Vec<Option<Vec<u32>>>,
}

impl FromIterator<Self> for Findings {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.answers.extend(part.answers);
            all.staffing.extend(part.staffing);
            all.networks.extend(part.networks);
            all.routings.extend(part.routings);
            all.allocations.extend(part.allocations);
            all.days.extend(part.days);
            all.rosters.extend(part.rosters);
            all.warnings.extend(part.warnings);
            all.servers.extend(part.servers);
        }
        all
    }
}

impl Findings {
    pub(super) fn belong_to(&mut self, case: &results::Case) {
        let Self {
            answers,
            staffing,
            networks,
            routings,
            allocations,
            days,
            rosters,
            warnings,
            servers: _,
        } = self;
        (answers.iter_mut().map(|part| &mut part.case))
            .chain(staffing.iter_mut().map(|part| &mut part.case))
            .chain(networks.iter_mut().map(|part| &mut part.case))
            .chain(routings.iter_mut().map(|part| &mut part.case))
            .chain(allocations.iter_mut().map(|part| &mut part.case))
            .chain(days.iter_mut().map(|part| &mut part.case))
            .chain(rosters.iter_mut().map(|part| &mut part.case))
            .chain(warnings.iter_mut().map(|part| &mut part.case))
            .for_each(|part| part.clone_from(case));
    }

    pub(super) fn warn_of_all(&mut self, messages: impl IntoIterator<Item = String>) {
        messages.into_iter().for_each(|message| self.warn(message));
    }

    pub(super) fn warn(&mut self, message: impl Into<String>) {
        let warning = Warning {
            case: results::Case::new(),
            message: message.into(),
        };
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
