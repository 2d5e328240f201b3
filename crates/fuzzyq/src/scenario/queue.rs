//! The `[queue]` table.

use fuzzyq_queue::{BalkingStep, Batch, Breakdown, Class, Discipline, Queue, Servers};

use super::duration::{self, MayBe};
use super::field::Field;
use super::node::Value;
use super::term::{Allowed, Written};
use super::vocabulary::{QueueNames, Vocabulary};
use crate::{Error, limits};

pub(super) const DISCIPLINES: [(&str, Discipline); 4] = [
    ("fcfs", Discipline::Fcfs),
    ("priority", Discipline::Priority),
    ("preemptive", Discipline::Preemptive),
    ("shared", Discipline::Shared),
];

/// What measures refer to. It is read first, since the queue's numbers may use formulas.
pub(super) fn names(table: &Field) -> Result<QueueNames, Error> {
    let mut classes = Vec::new();
    for table in table
        .optional("class", |list| list.items(limits::CLASSES))?
        .unwrap_or_default()
    {
        let field = table.require("name", "name = \"urgent\"")?;
        let name = field.text()?.trim().to_owned();
        if name.is_empty() || classes.contains(&name) {
            return Err(field.error("each class needs a name of its own"));
        }
        classes.push(name);
    }
    let lines = table.optional("lines", |field| field.whole(1..=limits::COUNT))?;
    Ok(QueueNames {
        classes,
        lines: lines.unwrap_or(1),
    })
}

pub(super) fn read(table: &Field, vocabulary: &Vocabulary) -> Result<Queue<Written>, Error> {
    let optional = |key, edge| table.optional(key, |field| duration::read(field, vocabulary, edge));
    let count = |key| table.optional(key, |field| field.whole(1..=limits::COUNT));
    let classes = match table.get("class") {
        Some(list) => classes(table, &list, vocabulary)?,
        None => vec![class(table, table, vocabulary)?],
    };
    let start_at = count("start_at")?.unwrap_or(1);
    let queue = Queue {
        classes,
        discipline: table
            .optional("discipline", |f| f.choice(&DISCIPLINES))?
            .unwrap_or(Discipline::Fcfs),
        servers: table
            .optional("servers", servers)?
            .unwrap_or(Servers::Finite(1)),
        lines: count("lines")?.unwrap_or(1),
        capacity: count("capacity")?,
        balking: balking(table, vocabulary, start_at)?,
        population: count("population")?,
        retrial: optional("retrial", MayBe::Neither)?,
        vacation: optional("vacation", MayBe::Instant)?,
        start_at,
        breakdown: match (
            optional("breakdown", MayBe::Never)?,
            optional("repair", MayBe::Instant)?,
        ) {
            (Some(uptime), Some(repair)) => Some(Breakdown { uptime, repair }),
            (None, None) => None,
            _ => {
                let given = table.get("breakdown").or_else(|| table.get("repair"));
                return Err(given
                    .as_ref()
                    .unwrap_or(table)
                    .error("`breakdown` and `repair` go together; give both"));
            }
        },
    };

    if let Some(conflict) = queue.conflict() {
        return Err(table
            .get(conflict.key)
            .as_ref()
            .unwrap_or(table)
            .node
            .origin
            .error(conflict.reason));
    }
    Ok(queue)
}

fn servers(field: &Field) -> Result<Servers, Error> {
    match &field.node.value {
        Value::Text(text) if text == "inf" => Ok(Servers::Infinite),
        Value::Float(f64::INFINITY) => Ok(Servers::Infinite),
        Value::List(_) => Err(field
            .expected("a whole number")
            .help("to try several, list them under [sweep] as queue.servers")),
        _ => field.whole(1..=limits::COUNT).map(Servers::Finite),
    }
}

fn balking(
    queue: &Field,
    vocabulary: &Vocabulary,
    start_at: u32,
) -> Result<Vec<BalkingStep<Written>>, Error> {
    let mut steps: Vec<BalkingStep<Written>> = Vec::new();
    for (key, field) in queue.named("balking", limits::BALKING_STEPS)? {
        let most = limits::COUNT;
        let from = (key.parse().ok().filter(|&from| from <= most)).ok_or_else(|| {
            field
                .error(format!(
                    "`{key}` is not a number present, from 0 to the limit of {most}"
                ))
                .help("write balking = { 3 = 0.5, 7 = 1 }")
        })?;
        if steps.iter().any(|step| step.from == from) {
            return Err(field.error(format!("there is already a chance for {from} present")));
        }
        let allowed = match from {
            0 => Allowed::ChanceBelowOne("nobody would ever join"),
            _ if from < start_at => Allowed::ChanceBelowOne("`start_at` would never be reached"),
            _ => Allowed::Chance,
        };
        let chance = Written::read(&field, vocabulary, 1.0, allowed)?;
        steps.push(BalkingStep { from, chance });
    }
    steps.sort_by_key(|step| step.from);
    Ok(steps)
}

fn classes(
    queue: &Field,
    list: &Field,
    vocabulary: &Vocabulary,
) -> Result<Vec<Class<Written>>, Error> {
    if let Some(arrival) = queue.get("arrival") {
        return Err(arrival.error("with [[queue.class]] tables, each class has its own `arrival`"));
    }
    let by_name = |(table, name): (Field, &String)| {
        class(
            &Field::new(&format!("{}.{name}", table.key), table.node),
            queue,
            vocabulary,
        )
    };
    let tables = list.items(limits::CLASSES)?.into_iter();
    tables.zip(vocabulary.classes()).map(by_name).collect()
}

/// A class takes the queue's `service` and `patience` unless it has its own.
fn class(table: &Field, queue: &Field, vocabulary: &Vocabulary) -> Result<Class<Written>, Error> {
    let own_or_shared = |key, edge| {
        let field = table.get(key).or_else(|| queue.get(key));
        field
            .map(|field| duration::read(&field, vocabulary, edge))
            .transpose()
    };
    let arrival = table.require("arrival", "arrival = { rate = 4 }")?;
    let no_service = || {
        table
            .error("`service` is missing")
            .help("add service = { mean = 0.2 }")
    };
    Ok(Class {
        arrival: duration::read(&arrival, vocabulary, MayBe::Never)?,
        batch: arrival
            .optional("batch", |field| batch(field, vocabulary))?
            .unwrap_or(Batch::Fixed(1)),
        service: own_or_shared("service", MayBe::Instant)?.ok_or_else(no_service)?,
        patience: own_or_shared("patience", MayBe::Either)?,
    })
}

fn batch(field: &Field, vocabulary: &Vocabulary) -> Result<Batch<Written>, Error> {
    if !matches!(field.node.value, Value::Table(_)) {
        return field.whole(1..=limits::BATCH).map(Batch::Fixed);
    }
    field.optional("dist", |dist| dist.choice(&[("geometric", ())]))?;
    let field = field.require("mean", "mean = 2.5")?;
    Written::read(&field, vocabulary, 1.0, Allowed::BatchSize).map(Batch::Geometric)
}
