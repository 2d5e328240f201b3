//! The measures of a scenario that names none.

use fuzzyq_model::{Model, Network};
use fuzzyq_queue::{Feature, Queue, Servers};
use fuzzyq_study::{Question, Term};

use crate::vocabulary::Vocabulary;

/// A larger network has fewer measures at each station.
const MANY_STATIONS: usize = 200;

/// Those that have no meaning for the model are left out.
pub(crate) fn questions(
    model: Option<&Model<Term>>,
    is_staffed: bool,
    vocabulary: &Vocabulary,
) -> Vec<Question> {
    let mut names: Vec<String> = vocabulary.formulas.iter().map(|f| f.name.clone()).collect();
    let by_class = vocabulary.classes().iter().map(|name| format!("{name}.W"));
    match model.map(|model| (&model.stations, model.network())) {
        Some((stations, Some(network))) => {
            let of_all =
                losses(stations).filter(|&loss| loss != "p_block" || can_lose(stations, network));
            let is_open = network.population.contains(&0);
            names.extend(
                ["W", "L", "throughput"]
                    .into_iter()
                    .chain(of_all)
                    .filter(|_| is_open)
                    .map(str::to_owned),
            );
            names.extend(by_class);
            let station_names = vocabulary.queue.iter().flat_map(|names| &names.stations);
            for (queue, (station, _)) in stations.iter().zip(station_names) {
                let measures = of_station(queue, is_open, stations.len() > MANY_STATIONS);
                names.extend(
                    measures
                        .into_iter()
                        .map(|measure| format!("{station}.{measure}")),
                );
            }
        }
        Some((stations, None)) => names.extend(
            of_queue(&stations[0], is_staffed)
                .into_iter()
                .map(str::to_owned)
                .chain(by_class),
        ),
        None => {}
    }
    if let Some(known) = &vocabulary.queue {
        for (station, groups) in known.groups.iter().enumerate() {
            let at = known
                .stations
                .get(station)
                .map_or(String::new(), |(name, _)| format!("{name}."));
            names.extend(
                groups
                    .iter()
                    .map(|group| format!("{at}{group}.utilization")),
            );
        }
    }
    names
        .iter()
        .filter_map(|name| vocabulary.question(name).ok())
        .collect()
}

fn losses(stations: &[Queue<Term>]) -> impl Iterator<Item = &'static str> {
    let wanted = [
        ("p_block", stations.iter().any(Queue::can_turn_away)),
        (
            "p_abandon",
            stations.iter().any(|queue| queue.has(Feature::Patience)),
        ),
    ];
    wanted.into_iter().filter(|loss| loss.1).map(|loss| loss.0)
}

/// A station that blocks loses only those who come from outside.
fn can_lose(stations: &[Queue<Term>], network: &Network<Term>) -> bool {
    (stations.iter().zip(&network.nodes)).any(|(queue, node)| {
        queue.has(Feature::Balking)
            || (queue.capacity.is_some() && (!node.blocks || node.enters.contains(&true)))
    })
}

fn of_station(queue: &Queue<Term>, is_open: bool, is_brief: bool) -> Vec<&'static str> {
    let has_servers = queue.servers() != Servers::Infinite;
    let wanted = [
        ("utilization", has_servers),
        ("throughput", !is_open),
        ("L", !is_brief),
        ("W", true),
        (
            "Wq",
            has_servers && !queue.has(Feature::Sharing) && !is_brief,
        ),
    ];
    wanted
        .into_iter()
        .filter(|&(_, is_wanted)| is_wanted)
        .map(|(name, _)| name)
        .collect()
}

fn of_queue(queue: &Queue<Term>, is_staffed: bool) -> Vec<&'static str> {
    let losses = losses(std::slice::from_ref(queue));
    let is_shared = queue.has(Feature::Sharing);
    let means: &[&str] = if is_shared {
        &["L", "W", "utilization"]
    } else {
        &["L", "Lq", "W", "Wq", "utilization", "p_wait"]
    };
    // A trade-off table shows only its first few measures.
    if is_staffed {
        let waits: &[&str] = if is_shared || queue.is_loss_system() {
            &[]
        } else {
            &["Wq", "p_wait", "Lq"]
        };
        losses
            .chain(["utilization"])
            .chain(waits.iter().copied())
            .chain(["L", "W"])
            .collect()
    } else {
        means.iter().copied().chain(losses).collect()
    }
}
