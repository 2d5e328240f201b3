//! Measures and targets as text: `urgent.W`, `doctor.p(2)`, `service_level(20 s) >= 0.8`.

use fuzzyq_queue::{Dimension, Kind, Measure};
use fuzzyq_study::{
    Condition, Formula, Question, Relation, Subject, choose, limits, nearest, suggestion,
};

use crate::measure_names::{MEASURES, Takes};
use crate::units::{TimeScale, share};
use crate::vocabulary::{Names, Vocabulary};

/// The name, and what is in the brackets after it.
fn split_call(text: &str) -> (&str, Option<&str>) {
    let call = text
        .strip_suffix(')')
        .and_then(|open| open.rsplit_once('('));
    call.map_or((text, None), |(head, inside)| {
        (head.trim_end(), Some(inside.trim()))
    })
}

/// Reads a condition on a measure of one queue, where a bare time is in a unit of so many seconds.
/// The queue has these `classes` and `groups`. It may ask for perfection, as `p_wait <= 0` does, which the customers of a past day can meet.
///
/// # Errors
/// What is wrong with it.
pub fn queue_condition(
    text: &str,
    time_unit: f64,
    classes: &[String],
    groups: &[String],
) -> Result<Condition, String> {
    let vocabulary = Vocabulary {
        time_scale: TimeScale(Some(time_unit)),
        queue: Some(Names {
            classes: classes.to_vec(),
            groups: vec![groups.to_vec()],
            lines: 1,
            ..Names::default()
        }),
        parameters: Vec::new(),
        formulas: Vec::new(),
    };
    vocabulary.any_condition(text)
}

impl Vocabulary {
    /// A formula, a parameter, or a measure of the queue.
    pub(crate) fn question(&self, text: &str) -> Result<Question, String> {
        let text = text.trim();
        if let Some(expression) = self.defined(text) {
            let formula = self.definition(text).cloned().unwrap_or_else(|| Formula {
                key: format!("parameters.{text}"),
                place: None,
                expression,
            });
            return Ok(Question {
                label: text.to_owned(),
                subject: Subject::Formula(Box::new(formula)),
                power: None,
                period: None,
            });
        }
        let (measure, power) = self.measure(text)?;
        let label = match (measure.kind, split_call(text)) {
            (Kind::Transition(from, to), (head, _)) => format!("{head}({from},{to})"),
            (_, (head, Some(argument))) => format!("{head}({argument})"),
            (_, (head, None)) => head.to_owned(),
        };
        Ok(Question {
            label,
            subject: Subject::Measure(measure),
            power,
            period: None,
        })
    }

    /// A measure of the queue, and the power of its expected value if that is what is meant.
    pub(crate) fn measure(&self, text: &str) -> Result<(Measure, Option<u32>), String> {
        let defined: Vec<&str> = self.defined_names().collect();
        let Some(queue) = &self.queue else {
            let help = suggestion(text, &defined);
            return Err(format!(
                "there is no formula `{text}`, and no [queue] to measure; {help}"
            ));
        };
        let (head, argument) = split_call(text);
        let (scope, name) = match head.rsplit_once('.') {
            Some((scope, name))
                if !name.contains(['(', ')'])
                    && !name.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                (Some(scope), name)
            }
            _ => (None, head),
        };
        let takes = choose(name, &MEASURES).map_err(|help| match nearest(text, &defined) {
            Some(meant) => format!("unknown measure `{text}`; did you mean `{meant}`?"),
            None if text.contains(['*', '+', '/', '^']) => {
                format!("unknown measure `{text}`; give an expression a name under [formulas]")
            }
            None => format!("unknown measure `{name}`; {help}"),
        })?;

        let needs = |example: &str| {
            argument.ok_or_else(|| format!("`{name}` needs an argument, as in `{name}({example})`"))
        };
        let kind = match takes {
            Takes::Nothing(kind) if argument.is_none() => kind,
            Takes::Nothing(_) => return Err(format!("`{name}` takes no argument")),
            Takes::Time(kind) => kind(self.time_scale.span(needs("20 s")?)?),
            Takes::Count(kind) => kind(whole(needs("2")?, 0, limits::COUNT)?),
            Takes::Order(kind) => kind(whole(needs("2")?, 1, limits::MOMENT)?),
            Takes::Quantile(kind) => match share(needs("0.95")?)? {
                q if q > 0.0 && q < 1.0 => kind(q),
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
        let measure = scope.map_or(Ok(kind.into()), |scope| queue.scope(scope, kind))?;
        if measure.class.is_some() && (is_product || kind.traits().spans_lines) {
            return Err(format!(
                "`{name}` is a measure of the servers, not of one class"
            ));
        }
        queue.check_scope(measure, name)?;
        Ok((measure, is_product.then_some(queue.lines)))
    }

    /// A condition that some number of servers could meet.
    pub(crate) fn condition(&self, text: &str) -> Result<Condition, String> {
        let condition = self.any_condition(text)?;
        let Subject::Measure(Measure { kind, .. }) = condition.question.subject else {
            return Ok(condition);
        };
        let perfect = match kind {
            Kind::WaitQuantile(_) => false,
            _ if condition.is_ceiling() => condition.bound == 0.0,
            _ => kind.is_probability() && condition.bound == 1.0,
        };
        if perfect {
            return Err(format!(
                "`{}` cannot be met: with random arrivals no number of servers makes it certain; leave a little room, such as 0.1%",
                condition.text
            ));
        }
        Ok(condition)
    }

    fn any_condition(&self, text: &str) -> Result<Condition, String> {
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
        let (bound, text) = (bound.trim(), text.to_owned());
        let Subject::Measure(Measure { kind, .. }) = question.subject else {
            return Ok(Condition {
                bound: self.any_bound(bound)?,
                text,
                question,
                relation,
            });
        };
        let is_time = kind.traits().dimension == Dimension::Time;
        let bound = if is_time {
            self.time_scale.span(bound)?
        } else {
            share(bound)?
        };

        if question.power.is_some() {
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
        Ok(Condition {
            text,
            question,
            relation,
            bound,
        })
    }

    /// A formula may be a time, a share or a loss, so its bound may be written as any of them.
    fn any_bound(&self, text: &str) -> Result<f64, String> {
        let size = text.strip_prefix(['-', '−']).unwrap_or(text);
        let sign = if size == text { 1.0 } else { -1.0 };
        Ok(sign * share(size).or_else(|_| self.time_scale.span(size))?)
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
