//! What is proven about how a quantity moves, by the chain rule: an input moves some numbers of the
//! queue, those move its measures, and the measures move a formula.

use fuzzyq_expression::Slope;
use fuzzyq_fuzzy::{Interval, Trend};
use fuzzyq_model::Role;
use fuzzyq_queue::{Average, Feature, Input, Measure, Part, Response};

use super::quantity::priced_measures;
use super::{Family, Quantity};
use crate::study::{Costs, Symbol};

/// What grows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Along {
    Input(usize),
    Servers,
}

pub(super) fn trend_of(response: Response) -> Trend {
    match response {
        Response::Rises => Trend::Rising,
        Response::Falls => Trend::Falling,
        Response::Monotone => Trend::Monotone,
        Response::Unknown => Trend::Unknown,
    }
}

/// How congestion moves with one number of the queue.
fn congestion_trend(role: Role) -> Trend {
    if role.adds_congestion() {
        Trend::Rising
    } else {
        Trend::Falling
    }
}

impl Family {
    /// Along how many inputs a quantity's extremes must be searched for.
    pub(crate) fn searched_inputs(&self, quantity: Quantity) -> usize {
        let trends = self.trends(quantity);
        trends
            .iter()
            .filter(|&&trend| trend == Trend::Unknown)
            .count()
    }

    /// How a quantity moves with each input. One that does not move at all never falls.
    pub(crate) fn trends(&self, quantity: Quantity) -> Vec<Trend> {
        let along = |input| self.trend(quantity, Along::Input(input));
        (0..self.inputs.len())
            .map(|input| along(input).unwrap_or(Trend::Rising))
            .collect()
    }

    /// What the reader should know of how a day's cuts were found, if anything.
    pub(crate) fn caveat_on_cuts(&self, quantities: &[Quantity]) -> Option<&'static str> {
        let is_arrival = |own: &(Role, Trend)| {
            matches!(
                own.0,
                Role::Station(
                    _,
                    Input {
                        part: Part::Arrival(_),
                        ..
                    }
                )
            )
        };
        let demands = self
            .moved
            .iter()
            .filter(|moved| moved.iter().any(is_arrival))
            .count();
        let mixes_periods =
            |m: &Measure| m.period.is_none() && m.kind.traits().average == Average::OverCustomers;
        let envelope = self
            .outlook
            .as_ref()
            .filter(|_| !self.system.periods.is_empty())?;
        if self.inputs.len() > 1 && !envelope.proves_responses() {
            Some(
                "A day's cuts are taken at corners of its inputs. For this model it is not proven that no extreme lies between them.",
            )
        } else if demands > 1 && self.measures(quantities).iter().any(mixes_periods) {
            Some(
                "The whole day's cuts take all arrival rates as low together, or as high together. Some high and others low could give slightly wider ones. Each period's own cuts are not affected.",
            )
        } else {
            None
        }
    }

    /// Whether an input bears on a quantity at all.
    pub(crate) fn moves(&self, quantity: Quantity, input: usize) -> bool {
        self.trend(quantity, Along::Input(input)).is_some()
    }

    /// `None` when the quantity does not move.
    pub(super) fn trend(&self, quantity: Quantity, along: Along) -> Option<Trend> {
        match quantity {
            Quantity::Measure(measure) => self.measure_trend(measure, along),
            Quantity::Formula(formula) => {
                let slope_of = |&symbol: &Symbol| self.slope(symbol, along);
                let Ok(slope) = formula.expression.evaluate(&mut Vec::new(), slope_of);
                slope.trend()
            }
            Quantity::Cost(costs) => self.cost_trend(costs, along),
            Quantity::Margin(conditions) => (conditions.iter())
                .filter_map(|condition| {
                    let trend = self.trend((&condition.question).into(), along)?;
                    Some(if condition.is_ceiling() {
                        trend.reversed()
                    } else {
                        trend
                    })
                })
                .reduce(Trend::with),
        }
    }

    fn slope(&self, symbol: Symbol, along: Along) -> Slope {
        let value = self.symbol_range(symbol);
        let is_along = match symbol {
            Symbol::Parameter(p) => self.input_of(p).map(Along::Input) == Some(along),
            Symbol::Servers(_) => along == Along::Servers,
            Symbol::Measure(measure) => {
                return Slope::with_trend(value, self.measure_trend(measure, along));
            }
        };
        let derivative = Interval::point(f64::from(is_along));
        Slope { value, derivative }
    }

    fn measure_trend(&self, measure: Measure, along: Along) -> Option<Trend> {
        let envelope = self.outlook.as_ref()?;
        match along {
            Along::Servers => Some(trend_of(envelope.response_to_servers(measure))),
            Along::Input(input) => self.through_fields(input, |role| {
                Some(trend_of(envelope.response(measure, role)))
            }),
        }
    }

    fn cost_trend(&self, costs: Costs, along: Along) -> Option<Trend> {
        let Along::Input(input) = along else {
            return Some(Trend::Unknown);
        };
        // A cost per customer also moves with the number of arrivals.
        let is_closed = self.form()?.stations[0].has(Feature::Population);
        let volume = self.through_fields(input, |role| match role {
            _ if costs.blocking + costs.abandonment == 0.0 => None,
            _ if is_closed => Some(Trend::Unknown),
            Role::Station(
                _,
                Input {
                    part: Part::Arrival(_) | Part::Batch(_),
                    ..
                },
            ) => Some(congestion_trend(role)),
            _ => None,
        });
        let losses = priced_measures(costs).filter_map(|loss| self.measure_trend(loss, along));
        losses.chain(volume).reduce(Trend::with)
    }

    /// The trend along an input of something that has the trend `with` each number of the queue.
    pub(super) fn through_fields(
        &self,
        input: usize,
        with: impl Fn(Role) -> Option<Trend>,
    ) -> Option<Trend> {
        (self.moved[input].iter())
            .filter_map(|&(role, inner)| Some(with(role)?.of(inner)))
            .reduce(Trend::with)
    }
}
