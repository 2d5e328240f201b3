//! The `[[station]]` tables, and `[network]`.

mod checks;
mod layout;

use fuzzyq_model::{Model, Network, Node, Route};
use fuzzyq_queue::{Duration, Queue, Scale};
use fuzzyq_study::Refusal;

use crate::field::Field;
use crate::queue;
use crate::term::{Allowed, Given, Written};
use crate::vocabulary::Vocabulary;
pub(crate) use layout::NetworkTables;
use layout::Station;

pub(crate) const WHEN_FULL: [(&str, bool); 2] = [("lose", false), ("block", true)];

impl<'a> NetworkTables<'a> {
    pub(crate) fn model(&self, vocabulary: &Vocabulary) -> Result<Model<Written>, Refusal> {
        let (mut stations, mut nodes) = (Vec::new(), Vec::new());
        for station in &self.stations {
            let queue = self.queue(station, vocabulary)?;
            nodes.push(self.node(station, &queue, vocabulary)?);
            stations.push(queue);
        }
        let mut routes = nodes.iter().flat_map(|node| &node.routes).flatten();
        let network = Network {
            has_sure_routes: routes.all(|route| route.share.plain() == Some(1.0)),
            nodes,
            population: self.population.clone(),
        };
        checks::shares(self, &network, vocabulary)?;
        checks::stations(self, &network, &stations)?;
        Ok(Model::new(stations, Some(network), None))
    }

    /// Each station's table.
    pub(crate) fn tables(&self) -> Vec<Field<'a>> {
        self.stations
            .iter()
            .map(|station| station.table.clone())
            .collect()
    }

    fn queue(
        &self,
        Station {
            table, visitors, ..
        }: &Station,
        vocabulary: &Vocabulary,
    ) -> Result<Queue<Written>, Refusal> {
        for (key, help) in [
            (
                "lines",
                "give each copy a [[station]] of its own, and share the customers among them",
            ),
            (
                "population",
                "close the network with `population` under [network], and let a station with servers = \"inf\" be the time away",
            ),
        ] {
            if let Some(field) = table.get(key) {
                return Err(field
                    .error("it has no meaning at a station of a network")
                    .help(help));
            }
        }
        let classes = visitors
            .iter()
            .map(|visitor| queue::class(&visitor.table, table, vocabulary));
        let named = (visitors.iter()).filter_map(|visitor| {
            Some((self.classes.get(visitor.class)?.as_str(), &visitor.table))
        });
        let (classes, named) = (classes.collect::<Result<_, _>>()?, Vec::from_iter(named));
        let mut queue = queue::with_classes(table, classes, &named, vocabulary)?;
        let circulates = |visitor: &&layout::Visitor| self.population[visitor.class] > 0;
        let closed = visitors.iter().filter(circulates);
        if let Some(field) = (closed.map(|visitor| &visitor.table))
            .find_map(|own| own.get("redial").or_else(|| table.get("redial")))
        {
            return Err(
                field.error("customers who circulate are never lost, so they cannot redial")
            );
        }
        // A room for all who circulate is never full, and leaving it out keeps any product form.
        let circulating = visitors
            .iter()
            .map(|visitor| Some(u64::from(self.population[visitor.class])).filter(|&n| n > 0));
        let most = circulating.sum::<Option<u64>>();
        queue
            .capacity
            .take_if(|room| most.is_some_and(|most| most <= u64::from(*room)));
        Ok(queue)
    }

    fn node(
        &self,
        Station {
            table, visitors, ..
        }: &Station,
        queue: &Queue<Written>,
        vocabulary: &Vocabulary,
    ) -> Result<Node<Written>, Refusal> {
        let blocks = table.optional("when_full", |field| {
            table
                .get("capacity")
                .ok_or_else(|| field.error("a station with no `capacity` is never full"))?;
            field.choice(&WHEN_FULL)
        })?;
        let routes = |visitor: &layout::Visitor| {
            let route = |(to, share): &(usize, Field)| {
                Ok(Route {
                    to: *to,
                    class: self.place(*to, visitor.class),
                    share: Written::read(share, vocabulary, 1.0, Allowed::Chance)?,
                })
            };
            visitor
                .next
                .iter()
                .map(route)
                .collect::<Result<Vec<_>, Refusal>>()
        };
        Ok(Node {
            classes: visitors.iter().map(|visitor| visitor.class).collect(),
            enters: visitors
                .iter()
                .map(|visitor| visitor.table.get("arrival").is_some())
                .collect(),
            routes: visitors.iter().map(routes).collect::<Result<_, _>>()?,
            blocks: blocks == Some(true) && queue.capacity.is_some(),
            serves_alike: (queue.classes.iter())
                .all(|class| is_same(&class.service, &queue.classes[0].service)),
        })
    }
}

/// Whether two durations are the same whatever the parameters are.
fn is_same(one: &Duration<Written>, other: &Duration<Written>) -> bool {
    let mean = |duration: &Duration<Written>| {
        duration.value.plain().map(|x| {
            if duration.scale == Scale::Rate {
                x.recip()
            } else {
                x
            }
        })
    };
    let is_same_expression = match (&one.value.given, &other.value.given) {
        (Given::Expression { original: a, .. }, Given::Expression { original: b, .. }) => {
            a == b && one.scale == other.scale && one.value.span == other.value.span
        }
        _ => false,
    };
    one.shape == other.shape
        && (one.value.key == other.value.key
            || is_same_expression
            || mean(one).is_some_and(|first| Some(first) == mean(other)))
}
