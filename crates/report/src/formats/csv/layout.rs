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

/// A row for each period of a roster and each condition of its target.
pub(crate) fn day(results: &Results) -> Option<String> {
    let columns = "period,servers,scheduled,needed,measure,bound,deciding,half_width,lower,\
                   likeliest,upper";
    let mut sheet = Sheet::new(results.rosters.iter().map(|roster| &roster.case), columns);
    for roster in &results.rosters {
        sheet.enter(&roster.case);
        for period in &roster.periods {
            let staff = (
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
        }
    }
    sheet.unless_empty()
}

pub(crate) fn roster(results: &Results) -> Option<String> {
    let columns = "shift,start,end,breaks,people,cost";
    let mut sheet = Sheet::new(results.rosters.iter().map(|roster| &roster.case), columns);
    for roster in &results.rosters {
        sheet.enter(&roster.case);
        for shift in &roster.shifts {
            let breaks = crate::roster::breaks(roster, shift);
            let words = [&shift.name, &shift.start, &shift.end, &breaks].map(|words| inert(words));
            sheet.row((words, shift.people, shift.cost));
        }
    }
    sheet.unless_empty()
}
