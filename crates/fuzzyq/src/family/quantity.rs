//! A number that each member has: a measure, or something made of measures and parameters.

use fuzzyq_expression::Fault;
use fuzzyq_fuzzy::Interval;
use fuzzyq_model::{Day, Model};
use fuzzyq_queue::{Class, Feature, Kind, Measure, Queue};
use fuzzyq_study::{Condition, Costs, Formula, Question, Subject, Symbol, Undefined};

use super::{Family, Member};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Quantity<'a> {
    Measure(Measure),
    Formula(&'a Formula),
    /// The cost per unit of time of one line; or over a day, that of all its waits and losses.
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
                        Symbol::Servers {
                            station,
                            group,
                            period,
                        } => model.map_or(f64::NAN, |model| servers(model, station, group, period)),
                    });
                value.map_err(|fault| formula.undefined(fault))
            }
            Self::Cost(costs) => Ok(model.map_or(f64::NAN, |model| match model.day() {
                Some(day) => cost_of_a_day(costs, model, day, of),
                None => cost(costs, model, of),
            })),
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

/// The ways in which an attempt is lost.
const LOSSES: [Kind; 2] = [Kind::Blocked, Kind::Abandoned];

/// The steady queue, if it has redials and a price is paid on each attempt that is lost.
fn with_priced_redials(costs: Costs, model: &Model<f64>) -> Option<&Queue<f64>> {
    (model.as_queue())
        .filter(|queue| costs.blocking + costs.abandonment > 0.0 && queue.has(Feature::Redial))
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
    if let Some(queue) = with_priced_redials(costs, model) {
        let attempts = |(k, class): (usize, &Class<f64>)| {
            let lost: f64 = LOSSES
                .map(|kind| of(Measure::of(kind, Some(k))))
                .iter()
                .sum();
            // Each attempt that is lost brings another with the chance of a redial.
            match class.flow() {
                0.0 => 0.0,
                flow => flow / (1.0 - class.redial_chance() * lost).max(0.0),
            }
        };
        let attempts: f64 = queue.classes.iter().enumerate().map(attempts).sum();
        return wages + waiting + attempts * (blocking + abandonment);
    }
    wages + waiting + model.stations.iter().map(arrivals).sum::<f64>() * (blocking + abandonment)
}

/// Waits are counted by the customer and not by the time, or those left at closing would wait for nothing.
fn cost_of_a_day(
    costs: Costs,
    model: &Model<f64>,
    day: &Day<f64>,
    of: &impl Fn(Measure) -> f64,
) -> f64 {
    let arrivals = model.customers_a_day() - f64::from(day.present);
    let paid = |price: f64, kind: Kind| {
        if price > 0.0 && arrivals > 0.0 {
            price * arrivals * of(kind.into())
        } else {
            0.0
        }
    };
    let admitted = match model.stations.iter().any(Queue::can_turn_away) {
        true => 1.0 - of(Kind::Blocked.into()),
        false => 1.0,
    };
    paid(costs.waiting * admitted, Kind::Wait)
        + paid(costs.blocking, Kind::Blocked)
        + paid(costs.abandonment, Kind::Abandoned)
}

/// The servers of one group, of one station or of all, in one period or on average.
fn servers(
    model: &Model<f64>,
    station: Option<u16>,
    group: Option<u16>,
    period: Option<u16>,
) -> f64 {
    let count = |queue: &Queue<f64>| match group {
        Some(group) => queue.groups()[usize::from(group)].servers.into(),
        None => queue.server_count(),
    };
    match (station.or(group.and(Some(0))).map(usize::from), period) {
        (None, _) => model.servers_in(period),
        (Some(station), Some(period)) => count(&model.station_in(station, period.into())),
        (Some(station), None) => {
            let periods = model.station_by_period(station);
            periods.iter().map(count).sum::<f64>() / periods.len() as f64
        }
    }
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

    /// The measures on which some costs are paid.
    pub(super) fn priced_measures(&self, costs: Costs) -> impl Iterator<Item = Measure> {
        let priced = costs.losses().into_iter().filter(|&(price, _)| price > 0.0);
        priced.map(|(_, kind)| match kind {
            Kind::Waiting if self.system.day().is_some() => Kind::Wait.into(),
            kind => kind.into(),
        })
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
                // A finite source and a day need one more, to count the customers on whom a price is paid.
                let counting = self.form().and_then(|model| match model.day() {
                    Some(_) => {
                        (model.stations.iter().any(Queue::can_turn_away)).then_some(Kind::Blocked)
                    }
                    None => model.as_queue()?.population.map(|_| Kind::Present),
                });
                let redialling = self
                    .form()
                    .and_then(|model| with_priced_redials(costs, model));
                let classes = 0..redialling.map_or(0, |queue| queue.classes.len());
                (self
                    .priced_measures(costs)
                    .chain(classes.flat_map(|k| LOSSES.map(|kind| Measure::of(kind, Some(k)))))
                    .chain(counting.map(Measure::from)))
                .for_each(add);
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
            // Only in a day, or in a group, may there be none.
            Symbol::Servers { group, .. } => Interval::around([
                f64::from(self.system.grid.is_none() && group.is_none()),
                f64::INFINITY,
            ]),
        }
    }
}
