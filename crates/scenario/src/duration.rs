//! A duration: its distribution, and its rate or mean with the unit.

use fuzzyq_queue::{Duration, Scale, Shape, ShapeError};
use fuzzyq_study::{Refusal, limits};

use crate::field::Field;
use crate::term::{Allowed, Written};
use crate::vocabulary::Vocabulary;

/// What a distribution needs beside its rate or mean.
#[derive(Clone, Copy)]
pub(crate) enum Needs {
    Nothing(Shape),
    Phases,
    Cv(fn(f64) -> Result<Shape, ShapeError>),
}

pub(crate) const DISTRIBUTIONS: [(&str, Needs); 8] = [
    ("exponential", Needs::Nothing(Shape::Exponential)),
    ("deterministic", Needs::Nothing(Shape::Deterministic)),
    ("erlang", Needs::Phases),
    ("gamma", Needs::Cv(Shape::gamma)),
    ("lognormal", Needs::Cv(Shape::lognormal)),
    ("weibull", Needs::Cv(Shape::weibull)),
    ("hyperexponential", Needs::Cv(Shape::hyperexponential)),
    ("uniform", Needs::Cv(Shape::uniform)),
];

/// What a duration may come to at the edge of its range.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MayBe {
    /// A mean of zero.
    Instant,
    /// A rate of zero.
    Never,
    Either,
    Neither,
}

pub(crate) fn read(
    table: &Field,
    vocabulary: &Vocabulary,
    edge: MayBe,
) -> Result<Duration<Written>, Refusal> {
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
    let span = table.optional(span_key, |span| span.length(vocabulary.time_scale))?;

    let allowed = match zero {
        _ if edge == zero || edge == MayBe::Either => Allowed::FromZero,
        MayBe::Never => Allowed::AboveZero("would never end"),
        _ => Allowed::AboveZero("would repeat without end in no time"),
    };
    let span = span.unwrap_or(1.0);
    let factor = if scale == Scale::Rate {
        span.recip()
    } else {
        span
    };
    let written = Written::read(&field, vocabulary, factor, allowed)?;
    let span = table.get(span_key).map(|field| {
        field
            .text()
            .map_or_else(|_| format!("{span} time units"), str::to_owned)
    });
    Ok(Duration {
        shape: shape(table)?,
        scale,
        value: Written { span, ..written },
    })
}

fn shape(table: &Field) -> Result<Shape, Refusal> {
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
