//! A network, a station to a row.

use fuzzyq::results::{Answer, Results};

use super::table::{Builder, Cell, Table};
use crate::cases::{self, Answers};
use crate::glossary::Measure;
use crate::{digits, network, staffing, text};

/// The measures that fit across a page beside a station's own columns.
const MEASURES_ACROSS: usize = 4;

pub(super) fn stations(results: &Results, case: Answers) -> Option<Table> {
    let network = results.networks.first()?;
    let mut table = Builder::new("By station", &network.stations, "stations.csv");
    table.column("Station", |station| Cell::name(&station.name));
    table.numbers("Servers", |station| Some(digits::exact(station.servers)));
    table.numbers("Room", |station| Some(station.capacity?.to_string()));
    table.numbers("Visits", |station| {
        Some(digits::significant(network::visits(network, station), 4))
    });
    table.numbers("Load", |station| {
        Some(digits::significant(station.load.likeliest, 3))
    });
    table.numbers("Possible load", |station| {
        (station.load.lower < station.load.upper)
            .then(|| digits::range(station.load.lower, station.load.upper, 3))
    });
    table.numbers("Bottleneck", |station| {
        station.bottleneck_possibility.map(digits::share)
    });
    table.numbers("Overload", |station| {
        station.overload_possibility.map(digits::share)
    });

    let measure_at_station = |answer: &Answer| {
        Some(
            answer
                .measure
                .strip_prefix(answer.station.as_deref()?)?
                .strip_prefix('.')?
                .to_owned(),
        )
    };
    let names = cases::distinct(case.of_measures().filter_map(measure_at_station));
    for name in names.iter().take(MEASURES_ACROSS) {
        table.numbers(
            &Measure::new(name, results.time_unit.as_deref()).heading(),
            |station| {
                case.best(&format!("{}.{name}", station.name))
                    .map(digits::value)
            },
        );
    }
    table.note(&format!(
        "Visits per {} and loads are at the most plausible inputs. Load: the share of the servers' \
         time that would be asked for if every station kept up. Bottleneck: the possibility that no \
         station has a higher load.",
        text::per(results.time_unit.as_deref())
    ));
    if !results.days.is_empty() {
        table.note("Servers are the most in any period, and loads are over the whole day.");
    }
    if !network.exact_flows {
        table.note("Visits and loads are only a guide here: they leave out losses and blocking.");
    }
    table.finish()
}

pub(super) fn allocation(results: &Results) -> Option<Table> {
    let all = results.allocations.iter();
    let rows: Vec<_> = all
        .flat_map(|allocation| allocation.stations.iter().map(move |row| (allocation, row)))
        .collect();
    let has_groups = rows.iter().any(|(_, row)| row.group.is_some());
    let mut table = match has_groups {
        true => Builder::new("Servers for each group", &rows, "staffing.csv"),
        false => Builder::new("Servers for each station", &rows, "summary.csv"),
    };
    table.column("Case", |(allocation, _)| {
        Cell::text(cases::label(&allocation.case))
    });
    if rows.iter().any(|(_, row)| !row.station.is_empty()) {
        table.column("Station", |(_, row)| Cell::name(&row.station));
    }
    if has_groups {
        table.column("Group", |(_, row)| {
            Cell::name(row.group.as_deref().unwrap_or_default())
        });
    }
    table.numbers("Servers", |(_, row)| Some(row.servers.to_string()));
    if rows.iter().any(|(_, row)| row.scheduled != row.servers) {
        table.numbers("Scheduled", |(_, row)| Some(row.scheduled.to_string()));
    }
    table.numbers("Single rate", |(_, row)| {
        Some(row.single_rate_servers?.to_string())
    });
    if results.allocations.len() > 1 {
        table.numbers("Cost of all", |(allocation, _)| {
            Some(digits::exact(allocation.cost))
        });
        table.column("Proven", |(allocation, _)| {
            Cell::text(if allocation.proven { "yes" } else { "no" })
        });
        table.numbers("Lower bound", |(allocation, _)| {
            allocation.lower_bound.map(digits::exact)
        });
        table.numbers("Specialists alone", |(allocation, _)| {
            Some(digits::exact(allocation.specialists?.cost))
        });
    }
    table.note(staffing::SINGLE_RATE_NOTE);
    if let [only] = &results.allocations[..] {
        for answer in &only.measures {
            let name = Measure::of(results, &answer.measure).heading();
            let cut = cases::support(answer);
            if let Some(range) = cut.map(|cut| digits::range(cut.lower, cut.upper, 3)) {
                let verb = if cases::is_fuzzy(answer) {
                    "may be"
                } else {
                    "is"
                };
                table.note(&format!("With these servers {name} {verb} {range}."));
            }
        }
    }
    table.finish()
}
