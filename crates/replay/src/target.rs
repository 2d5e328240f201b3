//! The conditions that a replay is judged by.

use fuzzyq_queue::{Dimension, Kind, Measure};
use fuzzyq_simulation::TracedPeriod;
use fuzzyq_study::{Condition, Subject};
use fuzzyq_text::round_decimals;

use crate::Error;
use crate::plan::Plan;

const USUAL_TARGET: &str = "service_level(20 s) >= 0.8";

/// A condition of a scenario, put to measures that are in seconds.
#[derive(Debug)]
pub(crate) struct Criterion {
    condition: Condition,
    /// With any time in seconds.
    pub(crate) measure: Measure,
    /// The bytes before the measure's own name, as the `sales.` of `sales.Wq`.
    scope_length: usize,
    /// The seconds in the condition's unit of time.
    time_unit: f64,
}

/// The conditions `asked` for, or else the plan's.
pub(crate) fn choose(
    asked: &[String],
    plan: &Plan,
    notes: &mut Vec<String>,
) -> Result<Vec<Criterion>, Error> {
    let usual = [USUAL_TARGET.to_owned()];
    let texts = [asked, &plan.target]
        .into_iter()
        .find(|texts| !texts.is_empty());
    let texts = texts.unwrap_or_else(|| {
        notes.push(format!(
            "The plan has no target, so it is judged by {USUAL_TARGET} (see --target)."
        ));
        &usual
    });
    let read = |text: &String| {
        Criterion::read(text, plan).map_err(|why| {
            Error::input(format!(
                "a replay cannot judge `{text}`: {why}. Give --target a condition such as \"{USUAL_TARGET}\", \
                 on service_level(t), p_wait, p_abandon, p_block or utilization with a share up to 1, or on \
                 Wq, W, wait_quantile(q) or sojourn_quantile(q) with a time"
            ))
        })
    };
    texts.iter().map(read).collect()
}

impl Criterion {
    fn read(text: &str, plan: &Plan) -> Result<Self, String> {
        let time_unit = plan.time_unit.seconds();
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let condition =
            fuzzyq_scenario::queue_condition(&text, time_unit, &plan.classes, &plan.groups)?;
        let measure = match condition.question.subject {
            Subject::Measure(measure) if TracedPeriod::gives(measure.kind) => measure,
            _ => return Err("it does not measure that".to_owned()),
        };
        let class = measure.class.map(|class| &plan.classes[class]);
        let group = measure.group.map(|group| &plan.groups[usize::from(group)]);
        Ok(Self {
            scope_length: class
                .into_iter()
                .chain(group)
                .map(|name| name.len() + 1)
                .sum(),
            condition,
            measure: Measure {
                kind: match measure.kind {
                    Kind::ServiceLevel(time) => Kind::ServiceLevel(time * time_unit),
                    kind => kind,
                },
                ..measure
            },
            time_unit,
        })
    }

    /// The measure as written. It may begin with the name of a class or a group.
    pub(crate) fn label(&self) -> &str {
        &self.condition.question.label
    }

    /// The measure as it would be written for everyone.
    pub(crate) fn unscoped_label(&self) -> &str {
        &self.label()[self.scope_length..]
    }

    /// The condition as it would be written for everyone, in the plan's unit of time.
    pub(crate) fn unscoped(&self) -> &str {
        &self.condition.text[self.scope_length..]
    }

    /// The condition as it is shown beside tables, which are in seconds whatever the plan's unit is.
    pub(crate) fn shown(&self) -> String {
        let text = &self.condition.text;
        if self.is_time() && self.time_unit != 1.0 && !text.ends_with(char::is_alphabetic) {
            let seconds = round_decimals(self.condition.bound * self.time_unit, 6);
            return format!("{text} ({seconds} s)");
        }
        text.to_owned()
    }

    pub(crate) fn is_time(&self) -> bool {
        self.measure.kind.traits().dimension == Dimension::Time
    }

    /// A measure of those who were let in is NaN if nobody was, and then breaks no condition.
    pub(crate) fn holds(&self, value: f64) -> bool {
        let unit = if self.is_time() { self.time_unit } else { 1.0 };
        value.is_nan() || self.condition.margin(value / unit) >= 0.0
    }
}
