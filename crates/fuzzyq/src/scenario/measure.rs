//! Measures and targets as text: `urgent.W`, `p(2)`, `service_level(20 s) >= 0.8`.

use fuzzyq_queue::{Kind, Measure};

use super::units::{Clock, share};
use crate::error::choose;
use crate::limits;
use crate::study::{Condition, Question, Relation};

/// What a measure takes in its brackets.
#[derive(Clone, Copy)]
enum Takes {
    Nothing(Kind),
    Time(fn(f64) -> Kind),
    Quantile,
    Count(fn(u32) -> Kind),
    Order(fn(u32) -> Kind),
    TwoCounts,
}

const MEASURES: [(&str, Takes); 20] = [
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
    ("wait_quantile", Takes::Quantile),
    ("p", Takes::Count(Kind::Exactly)),
    ("p_more_than", Takes::Count(Kind::MoreThan)),
    ("p_all_busy", Takes::Nothing(Kind::AllBusy)),
    ("p_all_busy_at", Takes::Time(Kind::AllBusyAt)),
    ("busy_product", Takes::Nothing(Kind::Traffic)),
    ("transition", Takes::TwoCounts),
    ("W_moment", Takes::Order(Kind::SojournMoment)),
    ("L_factorial_moment", Takes::Order(Kind::FactorialMoment)),
];

/// What the words in a measure refer to.
#[derive(Clone, Copy)]
pub(super) struct Vocabulary<'a> {
    pub(super) clock: Clock,
    pub(super) classes: &'a [String],
}

impl Vocabulary<'_> {
    pub(super) fn question(self, text: &str) -> Result<Question, String> {
        let text = text.trim();
        let call = text
            .strip_suffix(')')
            .and_then(|open| open.rsplit_once('('));
        let (head, argument) = call.map_or((text, None), |(head, inside)| {
            (head.trim_end(), Some(inside.trim()))
        });
        let (class, name) = match head.rsplit_once('.') {
            Some((class, name))
                if !name.contains(['(', ')'])
                    && !name.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                (Some(self.class(class)?), name)
            }
            _ => (None, head),
        };
        let takes =
            choose(name, &MEASURES).map_err(|help| format!("unknown measure `{name}`; {help}"))?;

        let needs = |example: &str| {
            argument.ok_or_else(|| format!("`{name}` needs an argument, as in `{name}({example})`"))
        };
        let kind = match takes {
            Takes::Nothing(kind) if argument.is_none() => kind,
            Takes::Nothing(_) => return Err(format!("`{name}` takes no argument")),
            Takes::Time(kind) => kind(self.clock.span(needs("20 s")?)?),
            Takes::Count(kind) => kind(whole(needs("2")?, 0, limits::COUNT)?),
            Takes::Order(kind) => kind(whole(needs("2")?, 1, limits::MOMENT)?),
            Takes::Quantile => match share(needs("0.95")?)? {
                q if q > 0.0 && q < 1.0 => Kind::WaitQuantile(q),
                q => {
                    return Err(format!(
                        "a quantile lies between 0 and 1, as 0.95 does and {q} does not"
                    ));
                }
            },
            Takes::TwoCounts => {
                let (from, to) = needs("1,2")?
                    .split_once(',')
                    .ok_or("`transition` needs two states, as in `transition(1,2)`")?;
                Kind::Transition(whole(from, 0, limits::COUNT)?, whole(to, 0, limits::COUNT)?)
            }
        };
        let is_product = name == "busy_product";
        if class.is_some() && (is_product || kind.traits().spans_lines) {
            return Err(format!(
                "`{name}` is a measure of the servers, not of one class"
            ));
        }
        let label = match (kind, argument) {
            (Kind::Transition(from, to), _) => format!("{head}({from},{to})"),
            (_, Some(argument)) => format!("{head}({argument})"),
            (_, None) => head.to_owned(),
        };
        Ok(Question {
            label,
            measure: Measure { kind, class },
            is_product,
        })
    }

    fn class(self, name: &str) -> Result<usize, String> {
        if self.classes.is_empty() {
            return Err(format!(
                "there is no class `{name}`, since the queue has no [[queue.class]] tables"
            ));
        }
        let classes: Vec<_> = self.classes.iter().map(String::as_str).zip(0..).collect();
        choose(name, &classes).map_err(|help| format!("there is no class `{name}`; {help}"))
    }

    pub(super) fn condition(self, text: &str) -> Result<Condition, String> {
        let text = text.trim();
        let signs = [
            ("<=", Relation::AtMost),
            ("≤", Relation::AtMost),
            (">=", Relation::AtLeast),
            ("≥", Relation::AtLeast),
            ("<", Relation::Below),
            (">", Relation::Above),
        ];
        let ((measure, bound), relation) = (signs.iter())
            .find_map(|&(sign, relation)| Some((text.rsplit_once(sign)?, relation)))
            .ok_or_else(|| format!("`{text}` is not a condition such as \"service_level(20 s) >= 0.8\" or \"Wq <= 2\""))?;
        let question = self.question(measure).map_err(|message| {
            if text.matches(['<', '>', '≤', '≥']).count() > 1 {
                return "give several conditions as a list, as in [\"Wq <= 2\", \"p_wait <= 0.2\"]"
                    .to_owned();
            }
            message
        })?;
        let (kind, bound) = (question.measure.kind, bound.trim());
        let is_time = matches!(kind, Kind::Sojourn | Kind::Wait | Kind::WaitQuantile(_));
        let bound = if is_time {
            self.clock.span(bound)?
        } else {
            share(bound)?
        };

        if question.is_product {
            return Err(
                "`busy_product` is a single number with no credibility; use `p_all_busy`"
                    .to_owned(),
            );
        }
        if kind.is_probability() && bound > 1.0 {
            return Err(format!(
                "`{}` is a share, at most 1; write {} or {bound}%",
                question.label,
                bound / 100.0
            ));
        }
        let condition = Condition {
            text: text.to_owned(),
            question,
            relation,
            bound,
        };
        let perfect = match kind {
            Kind::WaitQuantile(_) => false,
            _ if condition.is_ceiling() => bound == 0.0,
            _ => kind.is_probability() && bound == 1.0,
        };
        if perfect {
            return Err(format!(
                "`{text}` cannot be met: with random arrivals no number of servers makes it certain; leave a little room, such as 0.1%"
            ));
        }
        Ok(condition)
    }
}

fn whole(text: &str, least: u32, most: u32) -> Result<u32, String> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|n| (least..=most).contains(n));
    number.ok_or_else(|| {
        format!("`{text}` is not a whole number from {least} to the limit of {most}")
    })
}
