//! A day that is to be staffed, or whose given servers are to be put on shifts.

use fuzzyq_model::{GroupStaff, Model};
use fuzzyq_queue::{Feature, Queue};
use fuzzyq_study::{Refusal, Rostering, StaffedStation, Staffing, System};

use crate::day::{DayTable, SHARED_CANNOT_CHANGE};
use crate::field::Field;
use crate::shift::{self, Pool};

/// What a day's roster is made of, if it has a `goal` or shifts. `stations` are the keys of the queue or of
/// the stations, and `groups` the names of the groups of each.
pub(crate) fn read(
    root: &Field,
    day: &DayTable,
    stations: &[&str],
    groups: &[Vec<String>],
    goal: Option<&Staffing>,
) -> Result<Option<Rostering>, Refusal> {
    if let Some(goal) = goal {
        let pool = |staffed: &StaffedStation| Pool {
            station: stations[staffed.station],
            group: (staffed.group).map(|group| groups[staffed.station][group].as_str()),
        };
        return shift::read(root, day, &Vec::from_iter(goal.stations.iter().map(pool))).map(Some);
    }
    let Some(purpose) = root.get("staffing").or_else(|| root.get("shift")) else {
        return Ok(None);
    };
    let (mut pools, mut given) = (Vec::new(), Vec::new());
    // Servers to cover need no queue.
    let stations = if stations.is_empty() {
        &["queue"]
    } else {
        stations
    };
    for (index, &station) in stations.iter().enumerate() {
        let names = groups.get(index).into_iter().flatten();
        for group in [None]
            .into_iter()
            .chain(names.map(|name| Some(name.as_str())))
        {
            let pool = Pool { station, group };
            if let Some(servers) = day.given_servers(&pool.key())? {
                pools.push(pool);
                given.extend(servers);
            }
        }
    }
    if pools.is_empty() || root.get("shift").is_none() {
        return Err((purpose.error("there is nothing to staff for"))
            .help("add target = \"service_level(20 s) >= 0.8\" under [staffing], or give shifts the numbers to cover as queue.servers under [day]"));
    }
    Ok(Some(Rostering {
        given: Some(given),
        ..shift::read(root, day, &pools)?
    }))
}

/// Refuses a goal for servers that cannot change, or for shifts that cannot see everyone out, and a price
/// whose waits cannot be counted.
pub(crate) fn check(
    table: &Field,
    day: &DayTable,
    system: &System,
    goal: &Staffing,
    rostering: &Rostering,
) -> Result<(), Refusal> {
    let Some(model) = system.worst_case()? else {
        return Ok(());
    };
    let (most, last) = (rostering.catalogue.most_servers(), day.grid.periods - 1);
    for (staffed, most) in goal.stations.iter().zip(most.chunks(day.grid.periods)) {
        if model.stations[staffed.station].has(Feature::Sharing) {
            return Err((table.get("target").as_ref().unwrap_or(table)).error(SHARED_CANNOT_CHANGE));
        }
        if staffed.group.is_some() {
            continue;
        }
        let periods = model.station_by_period(staffed.station);
        let all_give_up =
            (periods.iter().flat_map(|queue| &queue.classes)).all(|class| class.gives_up());
        let is_never_staffed = match day.repeats {
            true => model.network().is_some() && most.iter().all(|&most| most == 0),
            false => most[last] == 0,
        };
        if is_never_staffed && !all_give_up {
            let station = system.stations.get(staffed.station);
            let place = station.map_or(String::new(), |name| format!(" at `{name}`"));
            return Err((day.table.error(format!("no shift works at {}{place}, so some customers would wait for ever", day.grid.label(last))))
                .help("the last period's servers stay until all have gone; let a shift reach the end of the day"));
        }
    }
    check_skills(day, system, goal, &most, model.clone())?;
    let prices_waits = goal.costs.is_some_and(|costs| costs.waiting > 0.0);
    match table.get("waiting_cost") {
        Some(field) if prices_waits && model.network().is_some() && model.stations.iter().any(Queue::can_turn_away) => {
            Err((field.error("a day's waits cannot be priced in a network with `capacity` or `balking`, since no measure counts those who enter it"))
                .help("set a target on `Wq` instead"))
        }
        _ => Ok(()),
    }
}

/// Refuses shifts that leave a class to wait for ever, even when each slot has the `most` that they allow.
fn check_skills(
    day: &DayTable,
    system: &System,
    goal: &Staffing,
    most: &[u32],
    mut model: Model<f64>,
) -> Result<(), Refusal> {
    for (staffed, most) in goal.stations.iter().zip(most.chunks(day.grid.periods)) {
        if let Some(group) = staffed.group {
            model.set_group_staff(GroupStaff {
                station: staffed.station,
                group,
                servers: most.iter().map(|&most| most.min(1)).collect(),
            });
        }
    }
    for staffed in goal
        .stations
        .iter()
        .filter(|staffed| staffed.group.is_some())
    {
        let periods = model.station_by_period(staffed.station);
        let last = if day.repeats { 0 } else { periods.len() - 1 };
        for class in 0..periods[0].classes.len() {
            let gives_up = periods.iter().all(|queue| queue.classes[class].gives_up());
            let (deciding, when) = match gives_up || day.repeats {
                true => (&periods[..], "in any period".to_owned()),
                false => (
                    &periods[last..],
                    format!("at {}, and some would wait for ever", day.grid.label(last)),
                ),
            };
            let mut groups = deciding.iter().flat_map(Queue::groups);
            if !groups.any(|group| group.has_server_for(class)) {
                let name = system.classes[staffed.station].get(class);
                let whom =
                    name.map_or("the customers".to_owned(), |name| format!("class `{name}`"));
                return Err((day.table.error(format!("no shift serves {whom} {when}")))
                    .help("give one of the groups that serve them a [[shift]] then"));
            }
        }
    }
    Ok(())
}
