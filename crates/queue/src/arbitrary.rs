//! Random queues with every feature in every combination, for property tests.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Kind::{self, *};
use crate::{
    BalkingStep, Batch, Breakdown, Choose, Class, Discipline, Duration, Group, Measure, Queue,
    Redial, Servers, Shape, Skill,
};

/// One of each kind of measure.
pub const KINDS: [Kind; 21] = [
    Present,
    Waiting,
    Sojourn,
    Wait,
    Traffic,
    Utilization,
    Throughput,
    Delayed,
    Blocked,
    Abandoned,
    ServiceLevel(0.7),
    WaitQuantile(0.9),
    SojournQuantile(0.8),
    Exactly(0),
    Exactly(4),
    MoreThan(5),
    AllBusy,
    AllBusyAt(2.0),
    Transition(1, 2),
    SojournMoment(2),
    FactorialMoment(3),
];

/// Each kind of measure for all customers, and the means for each class.
pub fn measures(queue: &Queue<f64>) -> impl Iterator<Item = Measure> {
    let classes = if queue.classes.len() > 1 {
        queue.classes.len()
    } else {
        0
    };
    let of_class = |k| [Sojourn, Waiting, Delayed].map(|kind| Measure::of(kind, Some(k)));
    KINDS
        .map(Measure::from)
        .into_iter()
        .chain((0..classes).flat_map(of_class))
}

/// An endless, repeatable series of queues that have a meaning. Some are overloaded.
pub fn queues(seed: u64) -> impl Iterator<Item = Queue<f64>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    // A generator of their own, so that these features leave the rest of the series as it is.
    let mut variations = Xoshiro256PlusPlus::seed_from_u64(!seed);
    let mut routings = Xoshiro256PlusPlus::seed_from_u64(seed ^ 1 << 63);
    std::iter::repeat_with(move || random_queue(&mut rng))
        .flat_map(move |queue| {
            [
                varied(&queue, &mut variations),
                routed(&queue, &mut routings),
                Some(queue),
            ]
        })
        .flatten()
        .filter(|q| q.conflict().is_none())
}

/// Now and then, the same queue with another discipline, or balking, or both.
fn varied(queue: &Queue<f64>, rng: &mut Xoshiro256PlusPlus) -> Option<Queue<f64>> {
    let mut varied = queue.clone();
    if rng.random_ratio(1, 4) {
        varied.discipline = Discipline::Shared;
    }
    if rng.random_ratio(1, 4) {
        let tables: [&[(u32, f64)]; 4] = [
            &[(2, 0.4)],
            &[(1, 0.3), (5, 1.0)],
            &[(0, 0.1), (3, 0.5), (4, 0.7)],
            &[(1, 0.7), (3, 0.1), (5, 0.6)],
        ];
        let step = |&(from, chance)| BalkingStep { from, chance };
        varied.balking = tables[rng.random_range(0..4)].iter().map(step).collect();
    }
    if rng.random_ratio(1, 4) {
        varied.discipline = [Discipline::LastCome, Discipline::Random][rng.random_range(0..2)];
    }
    (varied != *queue).then_some(varied)
}

/// Now and then, the same queue with its servers in groups, or with redials, or both.
fn routed(queue: &Queue<f64>, rng: &mut Xoshiro256PlusPlus) -> Option<Queue<f64>> {
    let (mut routed, classes) = (queue.clone(), queue.classes.len());
    if rng.random_ratio(1, 4) {
        let count = rng.random_range(1..=3);
        let mut group = |g: usize| {
            // Each class has one group that is sure to serve it.
            let skill = |class: usize| {
                (class % count == g || class == g % classes || rng.random_ratio(1, 2)).then(|| {
                    Skill {
                        class,
                        rank: 1 + u32::from(rng.random_ratio(1, 4)),
                        after: if rng.random_ratio(1, 6) { 0.5 } else { 0.0 },
                        speed: [1.0, 1.0, 0.7, 1.6][rng.random_range(0..4)],
                    }
                })
            };
            Group {
                skills: (0..classes).filter_map(skill).collect(),
                servers: rng.random_range(1..=2),
                slowdowns: if rng.random_ratio(1, 4) {
                    vec![1.0, 1.4]
                } else {
                    Vec::new()
                },
            }
        };
        routed.set_groups((0..count).map(&mut group).collect());
        routed.choose =
            [Choose::First, Choose::LongestIdle, Choose::Random][rng.random_range(0..3)];
    }
    if rng.random_ratio(1, 8) {
        routed.classes[0].redial = Some(Redial {
            chance: 0.6,
            after: Duration::exponential(0.8),
        });
    }
    (routed != *queue).then_some(routed)
}

fn random_queue(rng: &mut Xoshiro256PlusPlus) -> Queue<f64> {
    let duration = |rng: &mut Xoshiro256PlusPlus, rate: f64| {
        let shapes = [
            Shape::lognormal(0.6),
            Shape::weibull(0.7),
            Shape::hyperexponential(1.5),
            Shape::uniform(0.4),
            Ok(Shape::Deterministic),
        ];
        let shape = shapes
            .get(rng.random_range(0..15))
            .and_then(|s| s.ok())
            .unwrap_or(Shape::Exponential);
        Duration {
            shape,
            ..Duration::exponential(rate * rng.random_range(0.3..2.0))
        }
    };
    let (count, servers) = (
        if rng.random_ratio(1, 4) { 3 } else { 1 },
        [1, 1, 3][rng.random_range(0..3)],
    );
    let classes = (0..count).map(|_| Class {
        batch: if rng.random_ratio(1, 8) {
            Batch::Geometric(1.5)
        } else {
            Batch::Fixed(1)
        },
        patience: rng.random_ratio(1, 4).then(|| duration(rng, 1.0)),
        ..Class::new(
            duration(rng, 0.6 * f64::from(servers) / f64::from(count)),
            duration(rng, 1.0),
        )
    });
    Queue {
        servers: Servers::Finite(servers),
        classes: classes.collect(),
        discipline: [
            Discipline::Fcfs,
            Discipline::Priority,
            Discipline::Preemptive,
        ][rng.random_range(0..count) as usize],
        groups: Vec::new(),
        choose: Choose::First,
        lines: 1,
        balking: Vec::new(),
        capacity: rng.random_ratio(1, 5).then_some(6),
        population: rng.random_ratio(1, 5).then_some(8),
        retrial: rng.random_ratio(1, 8).then(|| duration(rng, 1.0)),
        vacation: rng.random_ratio(1, 8).then(|| duration(rng, 1.0)),
        start_at: if rng.random_ratio(1, 8) { 3 } else { 1 },
        breakdown: rng.random_ratio(1, 8).then(|| Breakdown {
            uptime: duration(rng, 0.2),
            repair: duration(rng, 1.0),
        }),
    }
}
