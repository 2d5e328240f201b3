//! The groups of servers, and the measures that say who serves whom.

use fuzzyq_queue::{Kind, Measure};

use super::{Family, Quantity};
use crate::results::{Case, Routing, ServerGroup, Skill, rounded};

/// A value, and its half-width if it was simulated.
type Estimate = (f64, Option<f64>);

impl Family {
    /// For each named group, its utilization and then the throughput of each class that it serves.
    pub(crate) fn routing_quantities(&self) -> Vec<Quantity<'static>> {
        let mut all = Vec::new();
        self.routings_by(|measure| {
            all.push(Quantity::Measure(measure));
            Some((0.0, None))
        });
        all
    }

    /// Who serves whom, given the values of [`Self::routing_quantities`]; `None` if any is missing.
    pub(crate) fn routings(
        &self,
        mut values: impl Iterator<Item = Option<Estimate>>,
    ) -> Option<Vec<Routing>> {
        self.routings_by(|_| {
            let (value, half_width) = values.next()??;
            let is_known = value.is_finite() && half_width.is_none_or(f64::is_finite);
            is_known.then(|| (rounded(value), half_width.map(rounded)))
        })
    }

    fn routings_by(&self, mut of: impl FnMut(Measure) -> Option<Estimate>) -> Option<Vec<Routing>> {
        let (system, model) = (&self.system, self.form()?);
        let periods = model.day().map_or(1, |day| day.periods);
        let mut routings = Vec::new();
        for (station, names) in system
            .groups
            .iter()
            .enumerate()
            .filter(|(_, names)| !names.is_empty())
        {
            let (place, classes) = (system.stations.get(station), &system.classes[station]);
            let mut groups = Vec::new();
            for (index, (name, group)) in names
                .iter()
                .zip(model.stations[station].groups())
                .enumerate()
            {
                let measure = |kind: Kind, class| Measure {
                    class,
                    station: place.map(|_| station as u16),
                    group: Some(index as u16),
                    ..kind.into()
                };
                let (utilization, utilization_half_width) = of(measure(Kind::Utilization, None))?;
                let mut serves = Vec::new();
                for skill in &group.skills {
                    let class = classes.get(skill.class);
                    let (throughput, throughput_half_width) =
                        of(measure(Kind::Throughput, class.map(|_| skill.class)))?;
                    serves.push(Skill {
                        class: class.cloned(),
                        rank: skill.rank,
                        after: skill.after,
                        throughput,
                        throughput_half_width,
                    });
                }
                let on_duty = |period| {
                    model
                        .station_in(station, period)
                        .groups()
                        .get(index)
                        .map(|group| group.servers)
                };
                groups.push(ServerGroup {
                    name: name.clone(),
                    servers: (0..periods).filter_map(on_duty).max().unwrap_or(0),
                    utilization,
                    utilization_half_width,
                    serves,
                });
            }
            routings.push(Routing {
                case: Case::new(),
                station: place.cloned(),
                groups,
            });
        }
        Some(routings)
    }
}
