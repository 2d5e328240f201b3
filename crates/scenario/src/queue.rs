//! The `[queue]` table.

use fuzzyq_queue::{
    BalkingStep, Batch, Breakdown, Class, Discipline, Duration, Queue, Redial, Scale, Servers,
    Shape,
};
use fuzzyq_study::{Refusal, limits};

use crate::duration::{self, MayBe};
use crate::field::Field;
use crate::group;
use crate::node::Value;
use crate::term::{Allowed, Written};
use crate::vocabulary::{Names, Vocabulary};

pub(crate) const DISCIPLINES: [(&str, Discipline); 6] = [
    ("fcfs", Discipline::Fcfs),
    ("last", Discipline::LastCome),
    ("random", Discipline::Random),
    ("priority", Discipline::Priority),
    ("preemptive", Discipline::Preemptive),
    ("shared", Discipline::Shared),
];

/// What measures refer to. It is read first, since the queue's numbers may use formulas.
pub(crate) fn names(table: &Field) -> Result<Names, Refusal> {
    let lines = table.optional("lines", |field| field.whole(1..=limits::COUNT))?;
    let classes = Vec::from_iter(class_tables(table)?.into_iter().map(|class| class.0));
    Ok(Names {
        groups: vec![group::names(table, &[("class", &classes)])?],
        classes,
        lines: lines.unwrap_or(1),
        ..Names::default()
    })
}

pub(crate) fn class_tables<'a>(table: &Field<'a>) -> Result<Vec<(String, Field<'a>)>, Refusal> {
    let tables = table.optional("class", |list| {
        list.by_name(limits::CLASSES, "class", "urgent")
    })?;
    Ok(tables.unwrap_or_default())
}

pub(crate) fn read(table: &Field, vocabulary: &Vocabulary) -> Result<Queue<Written>, Refusal> {
    let named = class_tables(table)?;
    let mut tables: Vec<Field> = named.iter().map(|class| class.1.clone()).collect();
    match table.get("arrival") {
        _ if tables.is_empty() => tables.push(table.clone()),
        Some(arrival) => {
            return Err(
                arrival.error("with [[queue.class]] tables, each class has its own `arrival`")
            );
        }
        None => {}
    }
    let of_table = |class_table: &Field| {
        class_table.require("arrival", "arrival = { rate = 4 }")?;
        class(class_table, table, vocabulary)
    };
    with_classes(
        table,
        tables.iter().map(of_table).collect::<Result<_, _>>()?,
        &Vec::from_iter(named.iter().map(|(name, table)| (name.as_str(), table))),
        vocabulary,
    )
}

/// The servers and the features of a queue or a station. Its classes are `named`, each with its table,
/// unless there is just one kind of customer.
pub(crate) fn with_classes(
    table: &Field,
    classes: Vec<Class<Written>>,
    named: &[(&str, &Field)],
    vocabulary: &Vocabulary,
) -> Result<Queue<Written>, Refusal> {
    let optional = |key, edge| table.optional(key, |field| duration::read(field, vocabulary, edge));
    let count = |key| table.optional(key, |field| field.whole(1..=limits::COUNT));
    let start_at = count("start_at")?.unwrap_or(1);
    let mut queue = Queue::new(classes);
    queue.discipline = table
        .optional("discipline", |f| f.choice(&DISCIPLINES))?
        .unwrap_or(Discipline::Fcfs);
    queue.set_servers(
        table
            .optional("servers", servers)?
            .unwrap_or(Servers::Finite(1)),
    );
    group::read(table, named, vocabulary, &mut queue)?;
    queue.lines = count("lines")?.unwrap_or(1);
    queue.capacity = count("capacity")?;
    queue.balking = balking(table, vocabulary, start_at)?;
    queue.population = count("population")?;
    queue.retrial = optional("retrial", MayBe::Neither)?;
    queue.vacation = optional("vacation", MayBe::Instant)?;
    queue.start_at = start_at;
    queue.breakdown = match (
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
    };

    if let Some(conflict) = queue.conflict() {
        return Err(table
            .get(conflict.key)
            .as_ref()
            .unwrap_or(table)
            .node
            .origin
            .error(conflict.reason.replace(
                "queue.class",
                &format!("{}.class", table.key.split('.').next().unwrap_or_default()),
            )));
    }
    Ok(queue)
}

fn servers(field: &Field) -> Result<Servers, Refusal> {
    match &field.node.value {
        Value::List(_) => Err(field.expected("a whole number").help(format!(
            "to try several, list them under [sweep] as {}; for one a period, under [day]",
            field.key
        ))),
        _ => field.servers(1),
    }
}

fn balking(
    queue: &Field,
    vocabulary: &Vocabulary,
    start_at: u32,
) -> Result<Vec<BalkingStep<Written>>, Refusal> {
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

/// A class takes the queue's `service`, `patience` and `redial` unless it has its own. With no `arrival`, it
/// comes only from other stations.
pub(crate) fn class(
    table: &Field,
    queue: &Field,
    vocabulary: &Vocabulary,
) -> Result<Class<Written>, Refusal> {
    let own_or_shared = |key, edge| {
        let field = table.get(key).or_else(|| queue.get(key));
        field
            .map(|field| duration::read(&field, vocabulary, edge))
            .transpose()
    };
    let arrival = table.get("arrival");
    let no_service = || {
        table
            .error("`service` is missing")
            .help("add service = { mean = 0.2 }")
    };
    Ok(Class {
        arrival: match &arrival {
            Some(arrival) => duration::read(arrival, vocabulary, MayBe::Never)?,
            None => Duration {
                shape: Shape::Exponential,
                scale: Scale::Rate,
                value: Written::constant(0.0)?,
            },
        },
        batch: match arrival.and_then(|arrival| arrival.get("batch")) {
            Some(field) => batch(&field, vocabulary)?,
            None => Batch::Fixed(1),
        },
        service: own_or_shared("service", MayBe::Instant)?.ok_or_else(no_service)?,
        patience: own_or_shared("patience", MayBe::Either)?,
        redial: (table.get("redial").or_else(|| queue.get("redial")))
            .map(|table| redial(&table, vocabulary))
            .transpose()?,
    })
}

fn redial(table: &Field, vocabulary: &Vocabulary) -> Result<Redial<Written>, Refusal> {
    // Only the end of a day stops those who always come back.
    let allowed = match vocabulary.queue.as_ref().is_some_and(|names| names.ends) {
        true => Allowed::Chance,
        false => Allowed::ChanceBelowOne(
            "nobody ever leaves unserved, and nothing bounds how many are waiting to redial",
        ),
    };
    Ok(Redial {
        chance: Written::read(
            &table.require("chance", "chance = 0.6")?,
            vocabulary,
            1.0,
            allowed,
        )?,
        after: duration::read(
            &table.require("after", "after = { mean = 2 }")?,
            vocabulary,
            MayBe::Neither,
        )?,
    })
}

fn batch(field: &Field, vocabulary: &Vocabulary) -> Result<Batch<Written>, Refusal> {
    if !matches!(field.node.value, Value::Table(_)) {
        return field.whole(1..=limits::BATCH).map(Batch::Fixed);
    }
    field.optional("dist", |dist| dist.choice(&[("geometric", ())]))?;
    let field = field.require("mean", "mean = 2.5")?;
    Written::read(&field, vocabulary, 1.0, Allowed::BatchSize).map(Batch::Geometric)
}
