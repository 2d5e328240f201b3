//! From one case's tree to its system: a queue or a network, perhaps over a day.

use fuzzyq_model::Model;
use fuzzyq_study::{Refusal, System};

use crate::day::DayTable;
use crate::field::Field;
use crate::network::NetworkTables;
use crate::queue;
use crate::term::Written;
use crate::vocabulary::{Names, Vocabulary};

/// The user's own words for a system, which a study has no need of.
pub struct Wording {
    /// Whether the system is one period of a day that carries nobody over.
    pub(crate) is_steady_period: bool,
    pub(crate) time_unit: Option<String>,
    pub(crate) model: Option<Model<Written>>,
    pub(crate) vocabulary: Vocabulary,
}

/// A system as it is read, and the table of each of its stations.
pub(crate) type Read<'a> = (System, Wording, Vec<Field<'a>>);

/// `root` is the first period's tree, if there is a `day`.
pub(crate) fn read<'a>(root: &Field<'a>, day: Option<&DayTable>) -> Result<Read<'a>, Refusal> {
    // Servers to put on shifts need no queue.
    let is_only_servers = |table: &Field| {
        day.is_some()
            && table
                .node
                .entries()
                .iter()
                .all(|entry| entry.key == "servers")
    };
    let queue = root.get("queue").filter(|table| !is_only_servers(table));
    let layout = match (root.get("station"), root.get("queue"), root.get("network")) {
        (Some(_), Some(table), _) => {
            return Err((table.error("a scenario has a [queue] or [[station]] tables, not both"))
                .help("make the queue a [[station]] with a name; its keys are then set as in station.doctor.servers"));
        }
        (None, _, Some(table)) => return Err(table.error("a network needs [[station]] tables")),
        (list, ..) => list
            .map(|list| NetworkTables::read(root, &list))
            .transpose()?,
    };
    let mut names = (queue.as_ref().map(queue::names).transpose()?)
        .or(layout.as_ref().map(NetworkTables::names).transpose()?);
    if let Some(names) = &mut names {
        (names.is_day, names.ends) = (day.is_some(), day.is_some_and(|day| !day.repeats));
    }
    let vocabulary = Vocabulary::read(root, names)?;

    let (mut model, tables) = match (&layout, queue) {
        (Some(layout), _) => (Some(layout.model(&vocabulary)?), layout.tables()),
        (None, Some(table)) => (Some(queue::read(&table, &vocabulary)?.into()), vec![table]),
        (None, None) => (None, Vec::new()),
    };
    let keys: Vec<String> = tables.iter().map(|table| table.key.clone()).collect();
    if let Some(day) = day {
        model = model
            .map(|model| day.apply(model, &keys, &vocabulary))
            .transpose()?;
    }

    let mut parameters = vocabulary.parameters.clone();
    let terms = (model.as_ref()).map(|model| model.map(|_, number| number.term(&mut parameters)));
    for key in ["queue", "station"] {
        root.limit_fuzzy_inputs(key, &parameters)?;
    }
    let stations = vocabulary.queue.iter().flat_map(|names| &names.stations);
    let mut system = System {
        parameters,
        model: terms,
        stations: stations.map(|(name, _)| name.clone()).collect(),
        groups: (vocabulary.queue.as_ref()).map_or(Vec::new(), |names| names.groups.clone()),
        classes: (vocabulary.queue.as_ref()).map_or(Vec::new(), Names::classes_by_station),
        grid: day.map(|day| day.grid),
    };
    if let Some(day) = day
        && let Some(worst_case) = system.worst_case()?
    {
        day.check_ending(&worst_case, &keys, &system)?;
        let customers = system
            .likeliest_model()
            .map_or(1.0, |model| model.customers_a_day());
        let days = system.model.iter_mut().filter_map(Model::day_mut);
        days.for_each(|day| day.customers = customers.clamp(1.0, 1e15).round() as u64);
    }
    let time_unit = root.optional("time_unit", Field::text)?.map(str::to_owned);
    Ok((
        system,
        Wording {
            is_steady_period: false,
            time_unit,
            model,
            vocabulary,
        },
        tables,
    ))
}
