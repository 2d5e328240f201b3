//! What every mix of groups must have to meet a target in a steady state, whatever the routing does. Each
//! floor is a theorem, so a mix below one is ruled out untried.

use fuzzyq_queue::{Class, Duration, Feature, Group, Kind, Measure, Queue, Servers};
use fuzzyq_roster::bisect;
use fuzzyq_study::{Staffing, Subject, limits};

use super::Family;
use super::demand::fed_stations;

/// A floor is lowered by this share, so that rounding rules nothing out.
const ROUNDING: f64 = 1e-9;

/// The servers of each pool, each times its weight, must come to at least so much.
pub(crate) struct Floor {
    pub(crate) weights: Vec<f64>,
    pub(crate) least: f64,
}

impl Floor {
    /// What is missing when the first pools have these servers, and the rest none.
    pub(crate) fn lack(&self, servers: &[u32]) -> f64 {
        let each = self.weights.iter().zip(servers);
        let sum: f64 = each.map(|(weight, &count)| weight * f64::from(count)).sum();
        (self.least * (1.0 - ROUNDING) - sum).max(0.0)
    }
}

/// One station with groups, and the bounds that a target puts on its own measures.
struct Centre<'a> {
    goal: &'a Staffing,
    station: usize,
    queue: &'a Queue<f64>,
    /// Whether the target's measures are this queue's, and not a network's.
    stands_alone: bool,
}

impl Family {
    /// The floors at one member, which is all that this family must have.
    pub(crate) fn floors(&self, goal: &Staffing) -> Vec<Floor> {
        let Some(analysis) = &self.analysis else {
            return Vec::new();
        };
        let (model, mut floors) = (analysis.model(), Vec::new());
        for (station, mut queue) in fed_stations(model, 0).into_iter().enumerate() {
            let groups = model.stations[station].groups();
            if groups.is_empty() || !analysis.has_exact_flow(station) || queue.population.is_some()
            {
                continue;
            }
            queue.set_groups(groups.to_vec());
            let centre = Centre {
                goal,
                station,
                queue: &queue,
                stands_alone: model.as_queue().is_some(),
            };
            for classes in centre.sets() {
                floors.extend(centre.work_floor(&classes, &|_| 1.0));
                floors.extend(centre.pooled_floor(&classes));
            }
            let all = Vec::from_iter(0..queue.classes.len());
            floors.extend(centre.work_floor(&all, &|class| centre.least_price(class)));
        }
        floors
    }
}

/// The most work of a class that one server of a group does in a unit of time.
fn top_pace(group: &Group<f64>, class: usize) -> f64 {
    group.skill(class).map_or(0.0, |skill| skill.speed) * group.best_pace()
}

impl Centre<'_> {
    /// Each class alone, the classes of each group, and all together.
    fn sets(&self) -> Vec<Vec<usize>> {
        let all = 0..self.queue.classes.len();
        let of_group = |group: &Group<f64>| group.skills.iter().map(|skill| skill.class).collect();
        let mut sets = Vec::from_iter(all.clone().map(|class| vec![class]));
        sets.extend(self.queue.groups().iter().map(of_group));
        sets.push(all.collect());
        sets.sort_unstable();
        sets.dedup();
        sets
    }

    /// The least that a unit of a class's work can cost; nothing if no group for it is sought.
    fn least_price(&self, class: usize) -> f64 {
        let here = (self.goal.stations.iter()).filter(|staffed| staffed.station == self.station);
        let prices = here.filter_map(|staffed| {
            Some(staffed.cost / top_pace(&self.queue.groups()[staffed.group?], class))
        });
        (prices.filter(|price| price.is_finite()).reduce(f64::min)).unwrap_or(0.0)
    }

    /// The bounds that the target puts on a class's measures, or the whole's: from above, or else from below.
    fn bounds(&self, class: Option<usize>) -> impl Iterator<Item = (Kind, bool, f64)> {
        let conditions = self.goal.target.iter().filter(|_| self.stands_alone);
        conditions.filter_map(move |condition| match condition.question.subject {
            Subject::Measure(measure) if measure == Measure::of(measure.kind, class) => {
                Some((measure.kind, condition.is_ceiling(), condition.bound))
            }
            _ => None,
        })
    }

    fn ceiling(&self, kind: Kind, class: Option<usize>) -> f64 {
        let ceilings = self
            .bounds(class)
            .filter(|bound| (bound.0, bound.1) == (kind, true));
        ceilings.map(|bound| bound.2).fold(f64::INFINITY, f64::min)
    }

    /// The least share of a class, or of all, that must be served. Redials only add to those who are.
    fn share_served(&self, class: Option<usize>) -> f64 {
        let blocked = match self.queue.can_turn_away() {
            true => self.ceiling(Kind::Blocked, class),
            false => 0.0,
        };
        let abandoned = match class.is_some_and(|k| !self.queue.classes[k].gives_up()) {
            true => 0.0,
            false => self.ceiling(Kind::Abandoned, class),
        };
        let in_time =
            (self.bounds(class)).filter(|bound| matches!(bound, (Kind::ServiceLevel(_), false, _)));
        (in_time.map(|bound| bound.2)).fold((1.0 - blocked - abandoned).max(0.0), f64::max)
    }

    /// The floor that makes the groups' servers, each times its weight, come to `least`.
    fn floor(&self, weight: impl Fn(&Group<f64>) -> f64, mut least: f64) -> Option<Floor> {
        let mut weights = vec![0.0; self.goal.stations.len()];
        for (index, group) in self.queue.groups().iter().enumerate() {
            let mut pools = self.goal.stations.iter();
            match pools.position(|pool| (pool.station, pool.group) == (self.station, Some(index))) {
                Some(pool) => weights[pool] = weight(group),
                None => least -= weight(group) * f64::from(group.servers),
            }
        }
        (least > 0.0 && least.is_finite()).then_some(Floor { weights, least })
    }

    /// Conservation of work: at any `price` for each class's work, the groups can do no less than must be
    /// done. Who is served does not depend on the work that they bring.
    fn work_floor(&self, classes: &[usize], price: &dyn Fn(usize) -> f64) -> Option<Floor> {
        let each = |k: usize| price(k) * self.queue.classes[k].service.mean();
        let all_of = |k: usize| each(k) * self.queue.classes[k].flow();
        let by_class: f64 = (classes
            .iter()
            .map(|&k| all_of(k) * self.share_served(Some(k))))
        .sum();
        // A target on the whole is met with least work by losing those who bring most.
        let lost = (1.0 - self.share_served(None)) * self.queue.flow();
        let dearest = classes.iter().map(|&k| each(k)).fold(0.0, f64::max);
        let as_a_whole = classes.iter().map(|&k| all_of(k)).sum::<f64>() - lost * dearest;
        let worth = |group: &Group<f64>| {
            (classes.iter().map(|&k| price(k) * top_pace(group, k))).fold(0.0, f64::max)
        };
        self.floor(worth, by_class.max(as_a_whole))
    }

    /// Erlang A, or C, for some classes with all their groups' places pooled. Give that pool the greatest rate
    /// of giving up, and a rate of service no less than that or than any here. With as many present, it then
    /// loses them no slower, so its line is stochastically the shorter. By Little's law, a ceiling on
    /// `p_abandon` or on `Wq` is one on the line.
    fn pooled_floor(&self, classes: &[usize]) -> Option<Floor> {
        use Feature::{Classes, Groups, Patience, Priority};

        let queue = self.queue;
        let members = || classes.iter().map(|&k| &queue.classes[k]);
        let is_markov = |class: &Class<f64>| {
            let durations = [class.arrival, class.service]
                .into_iter()
                .chain(class.patience);
            durations
                .into_iter()
                .all(|duration| duration.shape.is_memoryless())
        };
        if !queue.has_only(&[Classes, Priority, Patience, Groups]) || !members().all(is_markov) {
            return None;
        }
        let impatience =
            |class: &Class<f64>| class.patience.map_or(0.0, |patience| patience.rate());
        let longest_line = |class: Option<usize>, flow: f64, impatience: f64| {
            let by_loss = self.ceiling(Kind::Abandoned, class) * flow / impatience;
            (by_loss.min(self.ceiling(Kind::Wait, class) * flow))
                .min(self.ceiling(Kind::Waiting, class))
        };
        let of_class = |(&k, class): (&usize, &Class<f64>)| {
            longest_line(Some(k), class.flow(), impatience(class))
        };
        let least_impatience = members().map(impatience).fold(f64::INFINITY, f64::min);
        let longest = (classes.iter().zip(members()).map(of_class).sum::<f64>()).min(longest_line(
            None,
            queue.flow(),
            least_impatience,
        ));

        let giving_up = members().map(impatience).fold(0.0, f64::max);
        let top_rate = |group: &Group<f64>| {
            let least = (1..=group.concurrency())
                .map(|held| group.slowdown(held))
                .fold(f64::INFINITY, f64::min);
            let rates = (classes.iter())
                .filter_map(|&k| Some(group.skill(k)?.speed * queue.classes[k].service.rate()));
            rates.fold(0.0, f64::max) / least
        };
        let rate = queue
            .groups()
            .iter()
            .map(top_rate)
            .fold(giving_up, f64::max);
        let flow: f64 = members().map(Class::flow).sum();
        if ![longest, rate, flow]
            .iter()
            .all(|x| x.is_finite() && *x > 0.0)
        {
            return None;
        }
        let pool = Queue::new(vec![Class {
            patience: (giving_up > 0.0).then(|| Duration::exponential(giving_up)),
            ..Class::new(Duration::exponential(flow), Duration::exponential(rate))
        }]);
        let is_enough = |places| {
            let pool = pool.clone().with_servers(Servers::Finite(places));
            (pool.exact(Kind::Waiting.into())).map(|line| line <= longest * (1.0 + ROUNDING))
        };
        let least = bisect((flow / rate) as u32, 1..=limits::COUNT, is_enough).ok()??;
        let places = |group: &Group<f64>| match classes.iter().any(|&k| group.skill(k).is_some()) {
            true => group.concurrency() as f64,
            false => 0.0,
        };
        self.floor(places, least.into()).filter(|_| least > 1)
    }
}
