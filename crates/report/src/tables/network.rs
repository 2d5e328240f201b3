//! A network, a station to a row.

use fuzzyq::results::{Answer, Results};

use super::{Builder, Cell, Table};
use crate::cases::{self, Answers};
use crate::glossary::Measure;
use crate::{digits, network, text};

const MEASURES_ACROSS: usize = 4;

pub(super) fn stations(results: &Results, case: Answers) -> Option<Table> {
    let network = results.networks.first()?;
    let mut table = Builder::new("By station", &network.stations, "stations.csv");
    table.column("Station", |own| Cell::text(text::shortened(&own.name, 40)));
    table.numbers("Servers", |own| Some(digits::exact(own.servers)));
    table.numbers("Room", |own| Some(own.capacity?.to_string()));
    table.numbers("Visits", |own| {
        Some(digits::significant(network::visits(network, own), 4))
    });
    table.numbers("Load", |own| {
        Some(digits::significant(own.load.likeliest, 3))
    });
    table.numbers("Possible load", |own| {
        (own.load.lower < own.load.upper).then(|| digits::range(own.load.lower, own.load.upper, 3))
    });
    table.numbers("Bottleneck", |own| {
        own.bottleneck_possibility.map(digits::share)
    });
    table.numbers("Overload", |own| {
        own.overload_possibility.map(digits::share)
    });

    let own_name = |answer: &Answer| {
        Some(
            answer
                .measure
                .strip_prefix(answer.station.as_deref()?)?
                .strip_prefix('.')?
                .to_owned(),
        )
    };
    let names = cases::distinct(case.of_measures().filter_map(own_name));
    for name in names.iter().take(MEASURES_ACROSS) {
        table.numbers(
            &Measure::new(name).heading(results.time_unit.as_deref()),
            |own| {
                case.best(&format!("{}.{name}", own.name))
                    .map(digits::value)
            },
        );
    }
    table.note(&format!(
        "Visits per {} and loads are at the most plausible inputs. Load: the share of the servers' \
         time that would be asked for if every station kept up. Bottleneck: the possibility that no \
         station has a higher load.",
        results.time_unit.as_deref().unwrap_or("unit of time")
    ));
    if !network.exact_flows {
        table.note("Visits and loads are only a guide here: they leave out losses and blocking.");
    }
    table.finish()
}

pub(super) fn allocation(results: &Results) -> Option<Table> {
    let all = results.allocations.iter();
    let rows: Vec<_> = all
        .flat_map(|own| own.stations.iter().map(move |row| (own, row)))
        .collect();
    let mut table = Builder::new("Servers for each station", &rows, "summary.csv");
    table.column("Case", |(own, _)| Cell::text(cases::label(&own.case)));
    table.column("Station", |(_, row)| {
        Cell::text(text::shortened(&row.station, 40))
    });
    table.numbers("Servers", |(_, row)| Some(row.servers.to_string()));
    if rows.iter().any(|(_, row)| row.scheduled != row.servers) {
        table.numbers("Scheduled", |(_, row)| Some(row.scheduled.to_string()));
    }
    table.numbers("Single rate", |(_, row)| {
        Some(row.single_rate_servers?.to_string())
    });
    if results.allocations.len() > 1 {
        table.numbers("Cost of all", |(own, _)| Some(digits::exact(own.cost)));
        table.column("Proven", |(own, _)| {
            Cell::text(if own.proven { "yes" } else { "no" })
        });
    }
    table.note("Single rate: the servers a calculator would give at the most plausible rates.");
    if let [only] = &results.allocations[..] {
        for answer in &only.measures {
            let name = Measure::of(results, &answer.measure).heading(results.time_unit.as_deref());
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
