//! The stations of a network, the periods of a day and the shifts of a roster.

use fuzzyq::results::{Range, Results};

use super::sheet::{Sheet, inert};
use crate::network;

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

/// A row for each period of a roster and each condition of its target. In a network, those are for all
/// the stations together, and each station has a row of its own after them.
pub(crate) fn day(results: &Results) -> Option<String> {
    let (mut sheet, place) = of_rosters(
        results,
        "period,servers,scheduled,needed,measure,bound,deciding,half_width,lower,likeliest,upper",
    );
    for roster in &results.rosters {
        sheet.enter(&roster.case);
        for period in &roster.periods {
            let staff = (
                place(None),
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
                sheet.row((place(Some(&at.station)), staff, [""; 7]));
            }
        }
    }
    sheet.unless_empty()
}

/// A sheet with a row for each part of each roster, and the cells with which such a row opens: its
/// station, in a network.
fn of_rosters<'a>(
    results: &'a Results,
    columns: &str,
) -> (Sheet<'a>, impl Fn(Option<&str>) -> Vec<String> + use<>) {
    let is_network = !results.networks.is_empty();
    let columns = format!("{}{columns}", if is_network { "station," } else { "" });
    let sheet = Sheet::new(results.rosters.iter().map(|roster| &roster.case), &columns);
    (sheet, move |station: Option<&str>| {
        Vec::from_iter(is_network.then(|| inert(station.unwrap_or_default())))
    })
}

pub(crate) fn roster(results: &Results) -> Option<String> {
    let (mut sheet, place) = of_rosters(results, "shift,start,end,breaks,people,cost");
    for roster in &results.rosters {
        sheet.enter(&roster.case);
        for shift in &roster.shifts {
            let breaks = crate::roster::breaks(roster, shift);
            let words = [&shift.name, &shift.start, &shift.end, &breaks].map(|words| inert(words));
            sheet.row((
                place(shift.station.as_deref()),
                words,
                shift.people,
                shift.cost,
            ));
        }
    }
    sheet.unless_empty()
}
