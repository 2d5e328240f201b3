//! A number that each member has: a measure, or something made of measures and parameters.

use fuzzyq_expression::Fault;
use fuzzyq_fuzzy::Interval;
use fuzzyq_model::Model;
use fuzzyq_queue::{Kind, Measure, Queue};
use fuzzyq_study::{Condition, Costs, Formula, Question, Subject, Symbol, Undefined};

use super::{Family, Member};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Quantity<'a> {
    Measure(Measure),
    Formula(&'a Formula),
    /// The cost per unit of time of one line.
    Cost(Costs),
    /// The least margin of some conditions, which is negative just when one of them fails.
    Margin(&'a [Condition]),
}

impl<'a> From<&'a Question> for Quantity<'a> {
    fn from(question: &'a Question) -> Self {
        match &question.subject {
            Subject::Measure(measure) => Self::Measure(*measure),
            Subject::Formula(formula) => Self::Formula(formula),
        }
    }
}

impl<'a> Quantity<'a> {
    /// Those that it uses itself, and not through a measure.
    pub(super) fn parameters(self) -> Vec<usize> {
        match self {
            Self::Measure(_) | Self::Cost(_) => Vec::new(),
            Self::Formula(formula) => formula.parameters().collect(),
            Self::Margin(conditions) => (conditions.iter())
                .flat_map(|condition| Self::from(&condition.question).parameters())
                .collect(),
        }
    }

    /// Its value for a member, given the values of the member's measures.
    #[inline]
    pub(super) fn value(
        self,
        member: &Member,
        scratch: &mut Vec<f64>,
        of: &impl Fn(Measure) -> f64,
    ) -> Result<f64, Undefined<'a>> {
        let model = member.model.as_ref();
        match self {
            Self::Measure(measure) => Ok(of(measure)),
            Self::Formula(formula) => {
                let value = formula
                    .expression
                    .evaluate(scratch, |symbol| match *symbol {
                        Symbol::Parameter(p) => member.parameters[p],
                        Symbol::Measure(measure) => of(measure),
                        Symbol::Servers { period, .. } => {
                            model.map_or(f64::NAN, |model| model.servers_in(period))
                        }
                    });
                value.map_err(|fault| formula.undefined(fault))
            }
            Self::Cost(costs) => Ok(model.map_or(f64::NAN, |model| cost(costs, model, of))),
            Self::Margin(conditions) => {
                let mut least = f64::INFINITY;
                for condition in conditions {
                    let margin = match Self::from(&condition.question).value(member, scratch, of) {
                        Ok(value) => condition.margin(value),
                        // Too few servers can leave a formula with no value, which meets no target.
                        Err(Undefined {
                            fault: Fault::Indeterminate,
                            ..
                        }) => f64::NEG_INFINITY,
                        Err(undefined) => return Err(undefined),
                    };
                    // A measure that was never observed must not pass for one that holds.
                    if margin < least || margin.is_nan() {
                        least = margin;
                    }
                }
                Ok(least)
            }
        }
    }
}

fn cost(costs: Costs, model: &Model<f64>, of: &impl Fn(Measure) -> f64) -> f64 {
    let [waiting, blocking, abandonment] = costs.losses().map(|(price, kind)| {
        if price > 0.0 {
            price * of(kind.into())
        } else {
            0.0
        }
    });
    let arrivals = |queue: &Queue<f64>| {
        queue.flow()
            * (queue.population).map_or(1.0, |all| f64::from(all) - of(Kind::Present.into()))
    };
    let wages = model
        .as_queue()
        .map_or(0.0, |queue| costs.server * queue.server_count());
    wages + waiting + model.stations.iter().map(arrivals).sum::<f64>() * (blocking + abandonment)
}

/// The measures on which some costs are paid.
pub(super) fn priced_measures(costs: Costs) -> impl Iterator<Item = Measure> {
    let priced = costs.losses().into_iter().filter(|loss| loss.0 > 0.0);
    priced.map(|loss| loss.1.into())
}

pub(super) fn measure_range(measure: Measure) -> Interval {
    let is_share = measure.kind.is_probability();
    Interval::around([0.0, if is_share { 1.0 } else { f64::INFINITY }])
}

impl Family {
    /// Every measure that the values of these quantities need, once.
    pub(super) fn measures(&self, quantities: &[Quantity]) -> Vec<Measure> {
        let mut measures = Vec::new();
        for &quantity in quantities {
            self.add_measures(quantity, &mut measures);
        }
        measures
    }

    fn add_measures(&self, quantity: Quantity, measures: &mut Vec<Measure>) {
        let mut add = |measure| {
            if !measures.contains(&measure) {
                measures.push(measure);
            }
        };
        match quantity {
            Quantity::Measure(measure) => add(measure),
            Quantity::Formula(formula) => formula.measures().for_each(add),
            Quantity::Cost(costs) => {
                let sources = self.queue().and_then(|queue| queue.population);
                let at_source = sources.map(|_| Kind::Present.into());
                priced_measures(costs).chain(at_source).for_each(add);
            }
            Quantity::Margin(conditions) => (conditions.iter())
                .for_each(|condition| self.add_measures((&condition.question).into(), measures)),
        }
    }

    /// Whether a simulation would have anything to observe.
    pub(crate) fn is_observable(&self, quantity: Quantity) -> bool {
        !self.measures(&[quantity]).is_empty()
    }

    /// Shares that pass from 0 to 1 just where a quantity may have a narrow peak, and so lead a
    /// search to it even from points at which the quantity itself is never seen.
    pub(crate) fn guides<'q>(&self, quantity: Quantity<'q>) -> Vec<Quantity<'q>> {
        let guide = |measure: Measure| match measure.kind {
            Kind::Exactly(n @ 1..) => Some(Quantity::Measure(Measure {
                kind: Kind::MoreThan(n),
                ..measure
            })),
            _ => None,
        };
        self.measures(&[quantity])
            .into_iter()
            .filter_map(guide)
            .collect()
    }

    /// Bounds that the quantity cannot pass, whatever a simulation's noise suggests.
    pub(crate) fn range(&self, quantity: Quantity) -> Interval {
        match quantity {
            Quantity::Measure(measure) => measure_range(measure),
            Quantity::Formula(formula) => {
                let range_of = |&symbol: &Symbol| self.symbol_range(symbol);
                let Ok(range) = formula.expression.evaluate(&mut Vec::new(), range_of);
                range
            }
            Quantity::Cost(_) => Interval::around([0.0, f64::INFINITY]),
            Quantity::Margin(conditions) => {
                let greatest = |condition: &Condition| {
                    let range = self.range((&condition.question).into());
                    condition
                        .margin(range.lower)
                        .max(condition.margin(range.upper))
                };
                let upper = conditions
                    .iter()
                    .map(greatest)
                    .fold(f64::INFINITY, f64::min);
                Interval::around([f64::NEG_INFINITY, upper])
            }
        }
    }

    pub(super) fn symbol_range(&self, symbol: Symbol) -> Interval {
        match symbol {
            Symbol::Parameter(p) => self.system.parameters[p].number.support(),
            Symbol::Measure(measure) => measure_range(measure),
            // Only in a day may there be none.
            Symbol::Servers { .. } => {
                Interval::around([f64::from(self.system.grid.is_none()), f64::INFINITY])
            }
        }
    }
}
