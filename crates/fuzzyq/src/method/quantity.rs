//! A number that a crisp queue has: a measure, or something made of measures.

use fuzzyq_fuzzy::Trend;
use fuzzyq_queue::{Input, Kind, Measure, Part, Queue, Response};

use super::Family;
use crate::study::{Condition, Costs};

#[derive(Debug, Clone, Copy)]
pub(super) enum Quantity<'a> {
    Measure(Measure),
    /// The cost per unit of time of one line.
    Cost(Costs),
    /// The least margin of some conditions, which is negative just when one of them fails.
    Margin(&'a [Condition]),
}

impl Quantity<'_> {
    /// The measures it is made of, each with whether it rises with them.
    fn terms(self) -> Vec<(Measure, bool)> {
        match self {
            Self::Measure(measure) => vec![(measure, true)],
            Self::Cost(costs) => costs
                .losses()
                .into_iter()
                .filter(|term| term.0 > 0.0)
                .map(|term| (term.1.into(), true))
                .collect(),
            Self::Margin(conditions) => conditions
                .iter()
                .map(|c| (c.question.measure, !c.is_ceiling()))
                .collect(),
        }
    }

    /// Every measure that [`Self::value`] may ask for.
    pub(super) fn measures(self, shape: &Queue<f64>) -> impl Iterator<Item = Measure> {
        let counts_source = matches!(self, Self::Cost(_)) && shape.population.is_some();
        self.terms()
            .into_iter()
            .map(|term| term.0)
            .chain(counts_source.then(|| Kind::Present.into()))
    }

    pub(super) fn has_formula(self, family: &Family) -> bool {
        self.measures(family.shape())
            .all(|measure| family.shape().has_formula(measure))
    }

    /// Its value, given the values of the queue's measures.
    pub(super) fn value<E>(
        self,
        queue: &Queue<f64>,
        mut of: impl FnMut(Measure) -> Result<f64, E>,
    ) -> Result<f64, E> {
        match self {
            Self::Measure(measure) => of(measure),
            Self::Cost(costs) => {
                let mut priced = |price: f64, kind: Kind| {
                    Ok(if price > 0.0 {
                        price * of(kind.into())?
                    } else {
                        0.0
                    })
                };
                let per_arrival = priced(costs.blocking, Kind::Blocked)?
                    + priced(costs.abandonment, Kind::Abandoned)?;
                let waiting = priced(costs.waiting, Kind::Waiting)?;
                let sources = match queue.population {
                    Some(members) => f64::from(members) - of(Kind::Present.into())?,
                    None => 1.0,
                };
                let arrivals = sources * queue.flow();
                Ok(costs.server * queue.servers.count() + waiting + arrivals * per_arrival)
            }
            Self::Margin(conditions) => {
                conditions
                    .iter()
                    .try_fold(f64::INFINITY, |least, condition| {
                        let margin = condition.margin(of(condition.question.measure)?);
                        // A measure that was never observed must not pass for one that holds.
                        Ok(if margin < least || margin.is_nan() {
                            margin
                        } else {
                            least
                        })
                    })
            }
        }
    }

    /// What is known of how it moves with each input.
    pub(super) fn trends(self, family: &Family) -> Vec<Trend> {
        let (terms, shape) = (self.terms(), family.shape());
        let trend = |&input: &Input| {
            let of_term = |&(measure, rises): &(Measure, bool)| match shape.response(measure, input)
            {
                response if rises => response,
                response => response.reversed(),
            };
            // A cost per customer also moves with the number of arrivals.
            let by_volume =
                matches!(self, Self::Cost(costs) if costs.blocking + costs.abandonment > 0.0).then(
                    || match input.part {
                        _ if shape.population.is_some() => Some(Response::Unknown),
                        Part::Arrival(_) | Part::Batch(_) if input.adds_congestion() => {
                            Some(Response::Rises)
                        }
                        Part::Arrival(_) => Some(Response::Falls),
                        _ => None,
                    },
                );
            let agreed = |a, b| {
                if a == b && a != Response::Monotone {
                    a
                } else {
                    Response::Unknown
                }
            };
            match terms
                .iter()
                .map(of_term)
                .chain(by_volume.flatten())
                .reduce(agreed)
            {
                Some(Response::Rises) | None => Trend::Rising,
                Some(Response::Falls) => Trend::Falling,
                Some(Response::Monotone) => Trend::Monotone,
                Some(Response::Unknown) => Trend::Unknown,
            }
        };
        family.roles.iter().map(trend).collect()
    }
}
