//! Who serves whom.

use fuzzyq::results::Results;

use super::sheet::{Sheet, inert};

pub(crate) fn groups(results: &Results) -> Option<String> {
    let columns = "station,group,servers,utilization,utilization_half_width,class,rank,after,throughput,throughput_half_width";
    let mut sheet = Sheet::new(
        results.routings.iter().map(|routing| &routing.case),
        columns,
    );
    for routing in &results.routings {
        sheet.enter(&routing.case);
        for group in &routing.groups {
            for skill in &group.serves {
                sheet.row((
                    (
                        routing.station.as_deref().map(inert),
                        inert(&group.name),
                        group.servers,
                    ),
                    (group.utilization, group.utilization_half_width),
                    (skill.class.as_deref().map(inert), skill.rank, skill.after),
                    (skill.throughput, skill.throughput_half_width),
                ));
            }
        }
    }
    sheet.unless_empty()
}
