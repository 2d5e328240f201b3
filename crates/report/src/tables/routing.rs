//! Groups of servers, a group and a class to a row.

use fuzzyq::results::{Results, Routing};

use super::table::{Builder, Cell, Table};
use crate::{digits, text};

pub(super) fn tables(results: &Results) -> impl Iterator<Item = Table> {
    (results.routings.iter()).filter_map(|routing| table(results, routing))
}

fn table(results: &Results, routing: &Routing) -> Option<Table> {
    let rows = Vec::from_iter(
        (routing.groups.iter())
            .flat_map(|group| group.serves.iter().map(move |skill| (group, skill))),
    );
    let place = (routing.station.as_deref()).map_or(String::new(), |station| {
        format!(" at {}", text::shortened(station, text::NAME_COLUMNS))
    });
    let number = |value, half_width: Option<f64>| match half_width {
        Some(_) => digits::estimate(value, half_width),
        None => digits::significant(value, 4),
    };
    let mut table = Builder::new(&format!("Who serves whom{place}"), &rows, "groups.csv");
    table.column("Group", |(group, _)| Cell::name(&group.name));
    table.numbers("Servers", |(group, _)| Some(group.servers.to_string()));
    table.numbers("Utilization", |(group, _)| {
        Some(number(group.utilization, group.utilization_half_width))
    });
    table.column("Class", |(_, skill)| {
        Cell::name(skill.class.as_deref().unwrap_or_default())
    });
    table.numbers("Served", |(_, skill)| {
        Some(number(skill.throughput, skill.throughput_half_width))
    });
    table.note(&format!(
        "At the most plausible inputs. Served: customers per {}.",
        text::per(results.time_unit.as_deref())
    ));
    if !results.days.is_empty() {
        table.note("Servers are the most in any period, and the rest is over the whole day.");
    }
    table.finish()
}
