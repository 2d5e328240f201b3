//! What a search for a mix of groups is told beforehand: the work, and who can do it.

use fuzzyq_fuzzy::{Level, Side};
use fuzzyq_model::Model;
use fuzzyq_queue::{Class, Group, Queue, Stability};
use fuzzyq_roster::{Demand, Skills};
use fuzzyq_study::{StaffedStation, Staffing};

use super::Family;
use super::demand::{ample, fed_stations};

/// The work of a class that a full server of a group does in a unit of time.
fn pace(group: &Group<f64>, class: usize) -> f64 {
    (group.skill(class)).map_or(0.0, |skill| skill.speed * group.pace_when_full())
}

/// The least and the greatest work that a full server of a pool does in a unit of time.
pub(super) fn paces(model: &Model<f64>, pool: &StaffedStation) -> [f64; 2] {
    // Chats without named groups are a station's only group.
    let Some(group) = model.stations[pool.station]
        .groups()
        .get(pool.group.unwrap_or(0))
    else {
        return [1.0; 2];
    };
    let paces = group.skills.iter().map(|skill| pace(group, skill.class));
    [f64::min, f64::max].map(|extreme| paces.clone().reduce(extreme).unwrap_or(1.0))
}

impl Family {
    /// What is known of staffing the pools of a steady state, at the least or the greatest load of a cut.
    pub(crate) fn steady_demand(
        &self,
        goal: &Staffing,
        level: Level,
        side: Side,
    ) -> Option<Demand> {
        let deciding = self.of_extreme_load(level, side).1?;
        let (model, fed) = (deciding.model(), fed_stations(deciding.model(), 0));
        let (mut loads, mut fewest, mut most) = (Vec::new(), Vec::new(), Vec::new());
        for pool in &goal.stations {
            let (queue, [slowest, _]) = (&fed[pool.station], paces(model, pool));
            let range = match pool.group {
                Some(_) => 0..=ample(queue, queue.offered_load() / slowest.min(1.0)),
                None => self.servers_worth_trying(pool.station, level, side, &goal.target),
            };
            loads.push(queue.offered_load());
            fewest.push(*range.start());
            most.push(*range.end());
        }
        let mut demand = Demand {
            must_serve: vec![false; loads.len()],
            loads,
            fewest,
            ample: most,
            reach: (0, 0),
            repeats: false,
            is_for_the_day: false,
            is_priced: goal.costs.is_some(),
            skills: None,
        };
        self.share_out(goal, model, &[fed], &mut demand);
        Some(demand)
    }

    /// Gives a `demand`, in which each pool has all the load of its station, the skills of the pools. Each
    /// is left with an even share of the work that it can do. `fed` has the stations in each period.
    pub(super) fn share_out(
        &self,
        goal: &Staffing,
        model: &Model<f64>,
        fed: &[Vec<Queue<f64>>],
        demand: &mut Demand,
    ) {
        let (periods, pools, mut skills) = (fed.len(), &goal.stations, Skills::default());
        let heaviest = self.form().unwrap_or(model);
        for (first, pool) in pools.iter().enumerate() {
            let (station, loads) = (pool.station, &demand.loads[first * periods..][..periods]);
            if pool.group.is_none() {
                skills.work.push(loads.to_vec());
                skills.paces.push(
                    (0..pools.len())
                        .map(|other| f64::from(other == first))
                        .collect(),
                );
                continue;
            }
            if first > 0 && pools[first - 1].station == station {
                continue;
            }
            let queues = model.station_by_period(station);
            let is_given = |group: usize| {
                (pools.iter()).all(|pool| (pool.station, pool.group) != (station, Some(group)))
            };
            let given = |period: usize| {
                let groups = queues[period].groups().iter().enumerate();
                groups
                    .filter(|&(index, _)| is_given(index))
                    .map(|(_, group)| group)
            };
            let left = Vec::from_iter(
                (0..periods).map(|p| work_left(&fed[p][station], loads[p], given(p))),
            );
            for class in 0..queues[0].classes.len() {
                let pace_of = |pool: &StaffedStation| match pool.group {
                    Some(group) if pool.station == station => {
                        pace(&queues[0].groups()[group], class)
                    }
                    _ => 0.0,
                };
                let paces = Vec::from_iter(pools.iter().map(pace_of));
                // Every class has a server at some time. One that stays needs one when a day ends.
                let gives_up =
                    (0..periods).all(|p| heaviest.station_in(station, p).classes[class].gives_up());
                let when = if gives_up || demand.repeats {
                    0
                } else {
                    periods - 1
                }..periods;
                if !(when.clone().flat_map(given)).any(|group| group.has_server_for(class)) {
                    let able = (0..pools.len()).filter(|&pool| paces[pool] > 0.0);
                    let slots = able
                        .flat_map(|pool| when.clone().map(move |period| pool * periods + period));
                    skills.must_attend.push(slots.collect());
                }
                skills
                    .work
                    .push(left.iter().map(|by_class| by_class[class]).collect());
                skills.paces.push(paces);
            }
        }
        for (slot, load) in demand.loads.iter_mut().enumerate() {
            let (pool, period) = (slot / periods, slot % periods);
            let kinds =
                (skills.work.iter().zip(&skills.paces)).filter(|(_, paces)| paces[pool] > 0.0);
            *load = (kinds.map(|(work, paces)| work[period] / paces.iter().sum::<f64>())).sum();
        }
        demand.skills = Some(skills);
    }

    /// The first station, class and period at which customers come from outside, and none of the station's
    /// groups that could serve them has a server.
    pub(crate) fn left_without_a_group(&self) -> Option<(usize, usize, usize)> {
        let model = self.form()?;
        let mut grouped =
            (0..model.stations.len()).filter(|&s| !model.stations[s].groups().is_empty());
        grouped.find_map(|station| {
            let periods = model.station_by_period(station);
            periods.iter().enumerate().find_map(|(period, queue)| {
                let is_served = |k| (queue.groups().iter()).any(|group| group.has_server_for(k));
                let class = (0..queue.classes.len())
                    .find(|&k| queue.classes[k].flow() > 0.0 && !is_served(k))?;
                Some((station, class, period))
            })
        })
    }

    /// Whether some line is known to grow without bound, at the least or the greatest load of a cut.
    pub(crate) fn is_overloaded_at(&self, level: Level, side: Side) -> bool {
        (self.of_extreme_load(level, side).1)
            .is_some_and(|analysis| analysis.worst_stability() == Stability::Overloaded)
    }
}

/// Each class's part of a station's `load`, less what the `given` groups do if each spreads itself over its
/// classes by their work.
fn work_left<'a>(
    queue: &Queue<f64>,
    load: f64,
    given: impl Iterator<Item = &'a Group<f64>>,
) -> Vec<f64> {
    let total = queue
        .classes
        .iter()
        .map(Class::load)
        .sum::<f64>()
        .max(f64::MIN_POSITIVE);
    let work = Vec::from_iter(
        queue
            .classes
            .iter()
            .map(|class| load * (class.load() / total)),
    );
    let mut left = work.clone();
    for group in given {
        let own: f64 = group.skills.iter().map(|skill| work[skill.class]).sum();
        for class in group
            .skills
            .iter()
            .map(|skill| skill.class)
            .filter(|_| own > 0.0)
        {
            let done = f64::from(group.servers) * pace(group, class) * work[class] / own;
            left[class] = (left[class] - done).max(0.0);
        }
    }
    left
}
