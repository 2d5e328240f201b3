//! The networks that have no meaning, or no long run.

use fuzzyq_fuzzy::{Extension, FuzzyNumber, Level, Side, Trend};
use fuzzyq_model::{Network, Route, WHOLE};
use fuzzyq_queue::{Feature, Queue};
use fuzzyq_study::{Refusal, Term, brief};

use super::layout::{NetworkTables, name_of};
use crate::term::Written;
use crate::vocabulary::Vocabulary;

/// The least and the greatest sum of some shares, each with the parameters at which it is reached.
fn sums(routes: &[Route<Written>], vocabulary: &Vocabulary) -> Result<[(f64, String); 2], Refusal> {
    if let Some(sum) = routes
        .iter()
        .map(|route| route.share.plain())
        .sum::<Option<f64>>()
    {
        return Ok([(sum, String::new()), (sum, String::new())]);
    }
    let mut parameters = vocabulary.parameters.clone();
    let terms: Vec<Term> = routes
        .iter()
        .map(|route| route.share.term(&mut parameters))
        .collect();
    let trend = |p: usize| {
        terms
            .iter()
            .filter_map(|term| term.trend(&parameters, p))
            .reduce(Trend::with)
    };
    let trends: Vec<Option<Trend>> = (0..parameters.len()).map(trend).collect();
    let sum = |values: &[f64]| {
        let share = |term: &Term| term.value(&parameters, values);
        // Rounding would send a search after every last digit of a sum that is constant.
        Ok(fuzzyq_text::round_decimals(
            terms.iter().map(share).sum::<Result<f64, Refusal>>()?,
            12,
        ))
    };
    let numbers: Vec<FuzzyNumber> = parameters.iter().map(|p| p.number.clone()).collect();
    let mut extension = Extension::with_trends(
        &numbers,
        trends.iter().map(|t| t.unwrap_or(Trend::Rising)).collect(),
        sum,
    );
    let mut end = |side: Side| {
        let (sum, values) = extension.locate(Level::At(0.0), side)?;
        let named = (0..vocabulary.parameters.len()).filter(|&p| trends[p].is_some());
        let settings: Vec<String> = named
            .map(|p| format!("{} = {}", parameters[p].name, brief(values[p])))
            .collect();
        Ok::<_, Refusal>((
            sum,
            if settings.is_empty() {
                String::new()
            } else {
                format!(" at {}", settings.join(", "))
            },
        ))
    };
    Ok([end(Side::Lower)?, end(Side::Upper)?])
}

/// Shares may not pass 1, those of a closed class must reach it, and an open class must have a way out.
pub(super) fn shares(
    layout: &NetworkTables,
    network: &Network<Written>,
    vocabulary: &Vocabulary,
) -> Result<(), Refusal> {
    const TIED: &str = "where shares are fuzzy, tie them with a parameter, as in { lab = \"p\", scan = \"1 - p\" }";

    let mut exits = Vec::new();
    let next_of = |(station, k): (usize, usize)| {
        let (visited, visitor) = (
            &layout.stations[station],
            &layout.stations[station].visitors[k],
        );
        (visitor
            .table
            .get("next")
            .or_else(|| visited.table.get("next")))
        .unwrap_or_else(|| name_of(&visitor.table))
    };
    for (station, k) in layout.lines() {
        let [least, most] = sums(&network.nodes[station].routes[k], vocabulary)?;
        let (next, is_crisp) = (next_of((station, k)), least.0 == most.0);
        if most.0 > 1.0 + WHOLE {
            let error = next.error(format!(
                "the shares come to {}{}, which is above 1",
                brief(most.0),
                most.1
            ));
            return Err(error.help(if is_crisp {
                "they are shares of those served here, and the rest leave"
            } else {
                TIED
            }));
        }
        if least.0 < 1.0 - WHOLE && network.is_closed(station, k) {
            let of_class = layout.of_class(network.nodes[station].classes[k]);
            let error = next.error(format!("the network is closed, but it leaks: the shares{of_class} come to {}{}, and not to 1", brief(least.0), least.1));
            return Err(error.help(if is_crisp {
                "send everyone on with `next`; a third is written \"1/3\""
            } else {
                TIED
            }));
        }
        exits.extend((least.0 < 1.0 - WHOLE).then_some((station, k)));
    }
    let can_leave = layout.closure(&exits, true);
    match network
        .lines()
        .find(|&(s, k)| !can_leave[s][k] && !network.is_closed(s, k))
    {
        Some((station, k)) => Err(next_of((station, k))
            .error(format!(
                "nobody{} who comes to `{}` can leave the network",
                layout.of_class(network.nodes[station].classes[k]),
                layout.stations[station].name
            ))
            .help(
                "let the shares of some station on their way come to less than 1; the rest leave",
            )),
        None => Ok(()),
    }
}

/// No station may lose a customer who circulates, and the stations may not stop each other for good.
pub(super) fn stations(
    layout: &NetworkTables,
    network: &Network<Written>,
    queues: &[Queue<Written>],
) -> Result<(), Refusal> {
    let key_of = |station: usize, key: &str| {
        let table = &layout.stations[station].table;
        table.get(key).unwrap_or_else(|| name_of(table))
    };
    for (station, k) in network.lines().filter(|&(s, k)| network.is_closed(s, k)) {
        let (queue, visitor) = (
            &queues[station],
            &layout.stations[station].visitors[k].table,
        );
        let leak = if queue.classes[k].patience.is_some() {
            Some((
                visitor
                    .get("patience")
                    .unwrap_or_else(|| key_of(station, "patience")),
                "give up",
                "remove it",
            ))
        } else if queue.has(Feature::Balking) {
            Some((key_of(station, "balking"), "turn away", "remove it"))
        } else {
            (queue.capacity.is_some() && !network.nodes[station].blocks).then(|| {
                (
                    key_of(station, "capacity"),
                    "are lost at a full station",
                    "add when_full = \"block\"",
                )
            })
        };
        if let Some((field, what, help)) = leak {
            return Err(field
                .error(format!(
                    "the network is closed, but it leaks: customers {what} here"
                ))
                .help(help));
        }
    }
    for (class, &population) in network.population.iter().enumerate() {
        let visited = || {
            network
                .lines()
                .filter(|&(s, k)| network.nodes[s].classes[k] == class)
                .map(|line| line.0)
        };
        let room = visited()
            .map(|s| queues[s].capacity.map(u64::from))
            .sum::<Option<u64>>();
        let gathering: u64 = visited().map(|s| u64::from(queues[s].start_at - 1)).sum();
        if let Some(station) =
            visited().find(|_| population > 0 && room.is_some_and(|room| room < population.into()))
        {
            return Err(key_of(station, "capacity").error(format!(
                "the stations have no room for the whole population of {population}"
            )));
        }
        if let Some(station) = visited()
            .find(|&s| population > 0 && gathering >= population.into() && queues[s].start_at > 1)
        {
            return Err((key_of(station, "start_at").error(format!("the network can deadlock: all {population} customers could be waiting for others to gather")))
                .help("lower `start_at`, or raise the population"));
        }
    }
    if let Some(station) =
        (0..queues.len()).find(|&s| queues[s].has(Feature::Sharing) && network.can_be_blocked(s))
    {
        return Err((key_of(station, "discipline").error("a shared station cannot lead to one that blocks: a blocked customer holds a server, and a shared one has none"))
            .help("let the next station lose customers instead, or put a station between them"));
    }
    match network.deadlock(queues) {
        Some(circle) => {
            let names: Vec<&str> = circle
                .iter()
                .chain(&circle[..1])
                .map(|&s| layout.stations[s].name.as_str())
                .collect();
            Err(key_of(circle[0], "when_full")
                .error(format!("blocking can deadlock: {} can all be full, each waiting for the next", names.join(" → ")))
                .help("let one of them lose customers, or give it no `capacity`; in a closed network, give the circle more room than there are customers"))
        }
        None => Ok(()),
    }
}
