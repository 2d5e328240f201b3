//! The name of each measure, and what it takes in its brackets.

use fuzzyq_queue::Kind;

/// What a measure takes in its brackets.
#[derive(Clone, Copy)]
pub(crate) enum Takes {
    Nothing(Kind),
    Time(fn(f64) -> Kind),
    Quantile(fn(f64) -> Kind),
    Count(fn(u32) -> Kind),
    Order(fn(u32) -> Kind),
    TwoCounts,
}

pub(crate) const MEASURES: [(&str, Takes); 21] = [
    ("L", Takes::Nothing(Kind::Present)),
    ("Lq", Takes::Nothing(Kind::Waiting)),
    ("W", Takes::Nothing(Kind::Sojourn)),
    ("Wq", Takes::Nothing(Kind::Wait)),
    ("traffic", Takes::Nothing(Kind::Traffic)),
    ("utilization", Takes::Nothing(Kind::Utilization)),
    ("throughput", Takes::Nothing(Kind::Throughput)),
    ("p_wait", Takes::Nothing(Kind::Delayed)),
    ("p_block", Takes::Nothing(Kind::Blocked)),
    ("p_abandon", Takes::Nothing(Kind::Abandoned)),
    ("service_level", Takes::Time(Kind::ServiceLevel)),
    ("wait_quantile", Takes::Quantile(Kind::WaitQuantile)),
    ("sojourn_quantile", Takes::Quantile(Kind::SojournQuantile)),
    ("p", Takes::Count(Kind::Exactly)),
    ("p_more_than", Takes::Count(Kind::MoreThan)),
    ("p_all_busy", Takes::Nothing(Kind::AllBusy)),
    ("p_all_busy_at", Takes::Time(Kind::AllBusyAt)),
    ("busy_product", Takes::Nothing(Kind::Traffic)),
    ("transition", Takes::TwoCounts),
    ("W_moment", Takes::Order(Kind::SojournMoment)),
    ("L_factorial_moment", Takes::Order(Kind::FactorialMoment)),
];

pub(crate) fn names<'a>() -> impl Iterator<Item = &'a str> {
    MEASURES.iter().map(|measure| measure.0)
}

pub(crate) fn is_known(name: &str) -> bool {
    names().any(|known| known == name)
}
