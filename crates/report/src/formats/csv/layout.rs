//! The stations of a network, the periods of a day and the shifts of a roster.

use fuzzyq::results::{Range, Results};

use super::sheet::{Sheet, inert};
use crate::{network, staffing};

fn ends(range: Range) -> [f64; 3] {
    [range.lower, range.likeliest, range.upper]
}

pub(crate) fn stations(results: &Results) -> Option<String> {
    let columns = "station,servers,capacity,visits,load_lower,load,load_upper,\
                   bottleneck_possibility,overload_possibility";
    let mut sheet = Sheet::new(
        results.networks.iter().map(|network| &network.case),
        columns,
    );
    for network in &results.networks {
        sheet.enter(&network.case);
        for station in &network.stations {
            sheet.row((
                (inert(&station.name), station.servers, station.capacity),
                (network::visits(network, station), ends(station.load)),
                (station.bottleneck_possibility, station.overload_possibility),
            ));
        }
    }
    sheet.unless_empty()
}

/// A row for each period of a roster and each condition of its target. With stations or groups, those are
/// for all together, and each has a row of its own after them.
pub(crate) fn day(results: &Results) -> Option<String> {
    let (mut sheet, place) = of_rosters(
        results,
        "period,servers,scheduled,needed,measure,bound,deciding,half_width,lower,likeliest,upper",
    );
    for roster in &results.rosters {
        sheet.enter(&roster.case);
        for period in &roster.periods {
            let staff = (
                place(None, None),
                inert(&period.period),
                period.servers,
                period.scheduled,
                period.needed,
            );
            for band in &period.measures {
                let verdict = (band.bound, band.deciding, band.half_width);
                sheet.row((&staff, inert(&band.measure), verdict, ends(band.range)));
            }
            if period.measures.is_empty() {
                sheet.row((&staff, [""; 7]));
            }
            for at in &period.stations {
                let staff = (inert(&period.period), at.servers, at.scheduled, at.needed);
                sheet.row((
                    place(Some(&at.station), at.group.as_deref()),
                    staff,
                    [""; 7],
                ));
            }
        }
    }
    sheet.unless_empty()
}

/// A sheet with a row for each part of each roster, and the cells with which such a row opens: its
/// station, in a network, and its group, where some are staffed.
fn of_rosters<'a>(
    results: &'a Results,
    columns: &str,
) -> (
    Sheet<'a>,
    impl Fn(Option<&str>, Option<&str>) -> Vec<String> + use<>,
) {
    let is_network = !results.networks.is_empty();
    let has_groups = results.rosters.iter().any(staffing::has_groups);
    let columns = format!(
        "{}{}{columns}",
        if is_network { "station," } else { "" },
        if has_groups { "group," } else { "" }
    );
    let sheet = Sheet::new(results.rosters.iter().map(|roster| &roster.case), &columns);
    (sheet, move |station: Option<&str>, group: Option<&str>| {
        let cells = [is_network.then_some(station), has_groups.then_some(group)];
        (cells
            .into_iter()
            .flatten()
            .map(|name| inert(name.unwrap_or_default())))
        .collect()
    })
}

/// A row for each pool of each mix of groups, with what is known of the whole mix.
pub(crate) fn mixes(results: &Results) -> Option<String> {
    let columns = "station,group,servers,scheduled,single_rate_servers,\
                   cost,lower_bound,proven,specialists_cost,saving";
    let mixes = (results.allocations.iter()).filter(|mix| mix.lower_bound.is_some());
    let mut sheet = Sheet::new(mixes.clone().map(|mix| &mix.case), columns);
    for mix in mixes {
        sheet.enter(&mix.case);
        for pool in &mix.stations {
            sheet.row((
                (inert(&pool.station), pool.group.as_deref().map(inert)),
                (pool.servers, pool.scheduled, pool.single_rate_servers),
                (mix.cost, mix.lower_bound, mix.proven),
                mix.specialists.map(|alone| alone.cost),
                mix.specialists.map(|alone| alone.saving),
            ));
        }
    }
    sheet.unless_empty()
}

pub(crate) fn roster(results: &Results) -> Option<String> {
    let (mut sheet, place) = of_rosters(results, "shift,start,end,breaks,people,cost");
    for roster in &results.rosters {
        sheet.enter(&roster.case);
        for shift in &roster.shifts {
            let breaks = crate::roster::breaks(roster, shift);
            let words = [&shift.name, &shift.start, &shift.end, &breaks].map(|words| inert(words));
            sheet.row((
                place(shift.station.as_deref(), shift.group.as_deref()),
                words,
                shift.people,
                shift.cost,
            ));
        }
    }
    sheet.unless_empty()
}
