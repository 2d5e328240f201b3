//! What is proven about how a quantity moves, by the chain rule: an input moves some numbers of the
//! queue, those move its measures, and the measures move a formula.

use std::sync::atomic::Ordering;

use fuzzyq_expression::Slope;
use fuzzyq_fuzzy::{Interval, Trend};
use fuzzyq_model::{Role, StructuralAnalysis};
use fuzzyq_queue::{Feature, Input, Measure, Part, Response};
use fuzzyq_study::{Costs, Symbol};

use super::{Family, Quantity};

/// What grows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Along {
    Input(usize),
    /// The servers, by what is proven.
    Servers,
    /// The same, by how most models respond.
    ServersAsUsual,
    /// Those of a period, as in [`StructuralAnalysis::response_to_period_servers`](fuzzyq_model::StructuralAnalysis).
    OwnServers,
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

    /// Whether each end of a quantity's cut is known to lie at one corner of the box.
    pub(crate) fn is_at_one_corner(&self, quantity: Quantity) -> bool {
        (self.trends(quantity).iter()).all(|trend| matches!(trend, Trend::Rising | Trend::Falling))
    }

    /// Notes that a value has contradicted one of the [`Self::trends`].
    pub(crate) fn refute(&self) {
        self.is_refuted.store(true, Ordering::Relaxed);
    }

    /// If a trend has been contradicted, the same family with every measure's direction unknown.
    pub(crate) fn if_refuted(&self) -> Option<Self> {
        self.is_refuted.load(Ordering::Relaxed).then(|| Self {
            trusts_proofs: false,
            ..self.clone()
        })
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
            Symbol::Servers { station, group, .. } => {
                // A server more may go to another station, or group.
                let is_more = f64::from(!matches!(along, Along::Input(_)));
                let derivative =
                    Interval::around([is_more * f64::from(station.or(group).is_none()), is_more]);
                return Slope { value, derivative };
            }
            Symbol::Measure(measure) => {
                return Slope::with_trend(value, self.measure_trend(measure, along));
            }
        };
        let derivative = Interval::point(f64::from(is_along));
        Slope { value, derivative }
    }

    fn measure_trend(&self, measure: Measure, along: Along) -> Option<Trend> {
        let is_shared = |twin: &&StructuralAnalysis| {
            (self.form()).is_some_and(|model| model.shares_with_twin(twin.model(), measure))
        };
        let worst_case = (self.first_come.as_ref().filter(is_shared)).or(self.analysis.as_ref())?;
        match along {
            Along::Servers => Some(trend_of(worst_case.response_to_servers(measure))),
            Along::ServersAsUsual => Some(trend_of(worst_case.usual_response_to_servers(measure))),
            Along::OwnServers => Some(trend_of(worst_case.response_to_period_servers(measure))),
            Along::Input(input) => self.through_fields(input, |role| match self.trusts_proofs {
                true => Some(trend_of(worst_case.response(measure, role))),
                false => Some(Trend::Unknown),
            }),
        }
    }

    fn cost_trend(&self, costs: Costs, along: Along) -> Option<Trend> {
        let (Along::Input(input), None) = (along, self.system.day()) else {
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
        let losses = self
            .priced_measures(costs)
            .filter_map(|loss| self.measure_trend(loss, along));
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
