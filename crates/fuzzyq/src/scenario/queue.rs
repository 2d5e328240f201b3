//! The `[queue]` table.

use fuzzyq_fuzzy::FuzzyNumber;
use fuzzyq_queue::{
    Batch, Breakdown, Class, Discipline, Duration, Queue, Scale, Servers, Shape, ShapeError,
};

use super::field::Field;
use super::node::Value;
use super::units::Clock;
use crate::{Error, limits};

/// What a distribution needs beside its rate or mean.
#[derive(Clone, Copy)]
pub(super) enum Needs {
    Nothing(Shape),
    Phases,
    Cv(fn(f64) -> Result<Shape, ShapeError>),
}

pub(super) const DISTRIBUTIONS: [(&str, Needs); 8] = [
    ("exponential", Needs::Nothing(Shape::Exponential)),
    ("deterministic", Needs::Nothing(Shape::Deterministic)),
    ("erlang", Needs::Phases),
    ("gamma", Needs::Cv(Shape::gamma)),
    ("lognormal", Needs::Cv(Shape::lognormal)),
    ("weibull", Needs::Cv(Shape::weibull)),
    ("hyperexponential", Needs::Cv(Shape::hyperexponential)),
    ("uniform", Needs::Cv(Shape::uniform)),
];

pub(super) const DISCIPLINES: [(&str, Discipline); 3] = [
    ("fcfs", Discipline::Fcfs),
    ("priority", Discipline::Priority),
    ("preemptive", Discipline::Preemptive),
];

/// What a duration may come to at the edge of its range.
#[derive(Clone, Copy, PartialEq)]
enum MayBe {
    /// A mean of zero.
    Instant,
    /// A rate of zero.
    Never,
    Either,
    Neither,
}

/// A fuzzy number in the scenario's unit, and as the user wrote it.
#[derive(Debug, Clone)]
pub(crate) struct Written {
    pub(crate) number: FuzzyNumber,
    pub(crate) original: FuzzyNumber,
    /// Its `per` or `unit`.
    pub(crate) span: Option<String>,
}

/// The queue, and the names of its classes.
pub(super) fn read(table: &Field, clock: Clock) -> Result<(Queue<Written>, Vec<String>), Error> {
    let optional = |key, edge| table.optional(key, |field| duration(field, clock, edge));
    let count = |key| table.optional(key, |field| field.whole(1..=limits::COUNT));
    let (classes, names) = match table.get("class") {
        Some(list) => classes(table, &list, clock)?,
        None => (vec![class(table, table, clock)?], Vec::new()),
    };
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
        population: count("population")?,
        retrial: optional("retrial", MayBe::Neither)?,
        vacation: optional("vacation", MayBe::Instant)?,
        start_at: count("start_at")?.unwrap_or(1),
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
    let mut fuzzy = 0;
    queue.map(|_, written| fuzzy += usize::from(!written.number.is_crisp()));
    if fuzzy > limits::FUZZY_INPUTS {
        return Err(table.error(format!(
            "{fuzzy} fuzzy numbers are past the limit of {}",
            limits::FUZZY_INPUTS
        )));
    }
    Ok((queue, names))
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

fn classes(
    queue: &Field,
    list: &Field,
    clock: Clock,
) -> Result<(Vec<Class<Written>>, Vec<String>), Error> {
    if let Some(arrival) = queue.get("arrival") {
        return Err(arrival.error("with [[queue.class]] tables, each class has its own `arrival`"));
    }
    let (mut classes, mut names) = (Vec::new(), Vec::new());
    for table in list.items(limits::CLASSES)? {
        let field = table.require("name", "name = \"urgent\"")?;
        let name = field.text()?.trim().to_owned();
        if name.is_empty() || names.contains(&name) {
            return Err(field.error("each class needs a name of its own"));
        }
        names.push(name);
        classes.push(class(&table, queue, clock)?);
    }
    Ok((classes, names))
}

/// A class takes the queue's `service` and `patience` unless it has its own.
fn class(table: &Field, queue: &Field, clock: Clock) -> Result<Class<Written>, Error> {
    let own_or_shared = |key, edge| match table.get(key) {
        Some(own) => duration(&own, clock, edge).map(Some),
        None => queue.optional(key, |shared| {
            Some(duration(shared, clock, edge)?)
                .filter(|d| d.value.number.is_crisp())
                .ok_or_else(|| {
                    (shared.error("classes cannot share one fuzzy number")).help(format!(
                        "write `{key}` in each class, where each then varies on its own"
                    ))
                })
        }),
    };
    let arrival = table.require("arrival", "arrival = { rate = 4 }")?;
    let no_service = || {
        table
            .error("`service` is missing")
            .help("add service = { mean = 0.2 }")
    };
    Ok(Class {
        arrival: duration(&arrival, clock, MayBe::Never)?,
        batch: arrival.optional("batch", batch)?.unwrap_or(Batch::Fixed(1)),
        service: own_or_shared("service", MayBe::Instant)?.ok_or_else(no_service)?,
        patience: own_or_shared("patience", MayBe::Either)?,
    })
}

fn batch(field: &Field) -> Result<Batch<Written>, Error> {
    if !matches!(field.node.value, Value::Table(_)) {
        return field.whole(1..=limits::BATCH).map(Batch::Fixed);
    }
    field.optional("dist", |dist| dist.choice(&[("geometric", ())]))?;
    let field = field.require("mean", "mean = 2.5")?;
    let mean = field.fuzzy()?;
    if mean.support().lower < 1.0 || mean.support().upper > f64::from(limits::BATCH) {
        return Err(field.error(format!(
            "a batch's mean size lies between 1 and the limit of {}",
            limits::BATCH
        )));
    }
    Ok(Batch::Geometric(Written {
        number: mean.clone(),
        original: mean,
        span: None,
    }))
}

fn duration(table: &Field, clock: Clock, edge: MayBe) -> Result<Duration<Written>, Error> {
    let (scale, field, [span_key, stray_key], zero) = match (table.get("rate"), table.get("mean")) {
        (Some(rate), None) => (Scale::Rate, rate, ["per", "unit"], MayBe::Never),
        (None, Some(mean)) => (Scale::Mean, mean, ["unit", "per"], MayBe::Instant),
        (Some(_), Some(_)) => {
            return Err(table
                .error("it has both a `rate` and a `mean`")
                .help("keep one; each is one over the other"));
        }
        (None, None) => return Err(table.error("it needs a `rate` or a `mean`")),
    };
    if let Some(stray) = table.get(stray_key) {
        return Err(stray
            .error("a `rate` takes `per`, and a `mean` takes `unit`")
            .help(format!("write `{span_key}` here")));
    }
    let span = table.optional(span_key, |span| {
        let length = match &span.node.value {
            Value::Text(text) => clock.span(text).map_err(|message| span.error(message))?,
            _ => span.number()?,
        };
        if length > 0.0 {
            Ok(length)
        } else {
            Err(span.expected("a length of time above zero"))
        }
    })?;

    let written = field.fuzzy()?;
    let least = written.support().lower;
    if least < 0.0 {
        return Err(field
            .error(format!("{least} is negative"))
            .help("rates and means start from zero"));
    }
    if least == 0.0 && edge != zero && edge != MayBe::Either {
        let meaning = if zero == MayBe::Never {
            "would never end"
        } else {
            "would repeat without end in no time"
        };
        return Err(field
            .error(format!("it reaches zero, at which this duration {meaning}"))
            .help("start it above zero"));
    }
    let span = span.unwrap_or(1.0);
    let number = written.scaled(if scale == Scale::Rate {
        span.recip()
    } else {
        span
    });
    let in_range = |x: f64| (limits::MAGNITUDE.recip()..=limits::MAGNITUDE).contains(&x);
    if !written
        .points()
        .iter()
        .zip(number.points())
        .all(|(before, after)| before.0 == 0.0 || in_range(after.0))
    {
        return Err(field
            .error(format!(
                "it is outside the limits of 1e-15 to {:e}",
                limits::MAGNITUDE
            ))
            .help("choose another `time_unit`"));
    }
    let span = table.get(span_key).map(|field| {
        field
            .text()
            .map_or_else(|_| format!("{span} time units"), str::to_owned)
    });
    Ok(Duration {
        shape: shape(table)?,
        scale,
        value: Written {
            number,
            original: written,
            span,
        },
    })
}

fn shape(table: &Field) -> Result<Shape, Error> {
    let needs = table
        .optional("dist", |dist| dist.choice(&DISTRIBUTIONS))?
        .unwrap_or(DISTRIBUTIONS[0].1);
    if let (Some(cv), Needs::Nothing(_) | Needs::Phases) = (table.get("cv"), needs) {
        return Err(cv
            .error("this distribution takes no `cv`")
            .help("set dist to gamma, lognormal, weibull, hyperexponential or uniform"));
    }
    if let (Some(phases), Needs::Nothing(_) | Needs::Cv(_)) = (table.get("phases"), needs) {
        return Err(phases.error("only dist = \"erlang\" takes `phases`"));
    }
    match needs {
        Needs::Nothing(shape) => Ok(shape),
        Needs::Phases => Ok(Shape::Erlang {
            phases: table
                .require("phases", "phases = 3")?
                .whole(1..=limits::COUNT)?,
        }),
        Needs::Cv(build) => {
            let cv = table.require("cv", "cv = 0.5, the standard deviation over the mean")?;
            build(cv.number()?).map_err(|error| cv.error(error))
        }
    }
}
