//! A day that is to be staffed, or whose given servers are to be put on shifts.

use fuzzyq_queue::{Feature, Queue};
use fuzzyq_study::{Refusal, Rostering, Staffing, System};

use crate::day::{DayTable, SHARED_CANNOT_CHANGE};
use crate::field::Field;
use crate::shift;

/// What a day's roster is made of, if it has a `goal` or shifts. `stations` are the keys of the queue or of
/// the stations.
pub(crate) fn read(
    root: &Field,
    day: &DayTable,
    stations: &[&str],
    goal: Option<&Staffing>,
) -> Result<Option<Rostering>, Refusal> {
    if let Some(goal) = goal {
        let keys = Vec::from_iter(
            goal.stations
                .iter()
                .map(|staffed| stations[staffed.station]),
        );
        return shift::read(root, day, &keys).map(Some);
    }
    let Some(purpose) = root.get("staffing").or_else(|| root.get("shift")) else {
        return Ok(None);
    };
    let (mut keys, mut given) = (Vec::new(), Vec::new());
    // Servers to cover need no queue.
    for &key in if stations.is_empty() {
        &["queue"]
    } else {
        stations
    } {
        if let Some(servers) = day.given_servers(key)? {
            keys.push(key);
            given.extend(servers);
        }
    }
    if keys.is_empty() || root.get("shift").is_none() {
        return Err((purpose.error("there is nothing to staff for"))
            .help("add target = \"service_level(20 s) >= 0.8\" under [staffing], or give shifts the numbers to cover as queue.servers under [day]"));
    }
    Ok(Some(Rostering {
        given: Some(given),
        ..shift::read(root, day, &keys)?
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
    let prices_waits = goal.costs.is_some_and(|costs| costs.waiting > 0.0);
    match table.get("waiting_cost") {
        Some(field) if prices_waits && model.network().is_some() && model.stations.iter().any(Queue::can_turn_away) => {
            Err((field.error("a day's waits cannot be priced in a network with `capacity` or `balking`, since no measure counts those who enter it"))
                .help("set a target on `Wq` instead"))
        }
        _ => Ok(()),
    }
}
