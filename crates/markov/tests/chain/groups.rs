//! Groups, chats and redials, against plainer queues that they must equal, and against laws.

use fuzzyq_queue::{BalkingStep, Choose, Discipline, Group, Redial, Skill, SolveError};

use super::*;
use Kind::*;

const CHOICES: [Choose; 3] = [Choose::First, Choose::LongestIdle, Choose::Random];

/// A class whose durations are exponential, by their rates. With no rate of patience it never gives up.
fn class(arrival: f64, service: f64, patience: f64) -> Class<f64> {
    Class {
        patience: (patience > 0.0).then(|| Duration::exponential(patience)),
        ..Class::new(
            Duration::exponential(arrival),
            Duration::exponential(service),
        )
    }
}

/// Servers with skills, each a class, a rank and a speed.
fn group(servers: u32, skills: &[(usize, u32, f64)]) -> Group<f64> {
    let skill = |&(class, rank, speed)| Skill {
        class,
        rank,
        after: 0.0,
        speed,
    };
    Group {
        servers,
        skills: skills.iter().map(skill).collect(),
        slowdowns: Vec::new(),
    }
}

fn generalists(servers: u32, classes: usize) -> Group<f64> {
    group(servers, &Vec::from_iter((0..classes).map(|k| (k, 1, 1.0))))
}

fn grouped(classes: Vec<Class<f64>>, groups: Vec<Group<f64>>) -> Queue<f64> {
    Queue::new(classes).with(|queue| queue.set_groups(groups))
}

fn redial(chance: f64, rate: f64) -> Option<Redial<f64>> {
    let after = Duration::exponential(rate);
    Some(Redial { chance, after })
}

fn of_group(kind: Kind, group: u16, class: Option<usize>) -> Measure {
    Measure {
        group: Some(group),
        ..Measure::of(kind, class)
    }
}

/// Each kind of measure that a chain of groups has.
fn every_kind(class: Option<usize>) -> Vec<Measure> {
    let is_known = |kind: &Kind| !matches!(kind, AllBusyAt(_) | Transition(..) | Traffic);
    let kinds = arbitrary::KINDS.into_iter().filter(is_known);
    kinds
        .map(|kind| Measure::of(kind, class.filter(|_| kind != AllBusy)))
        .collect()
}

#[track_caller]
fn assert_all_close(found: &[f64], expected: &[f64], asked: &[Measure]) {
    for ((found, expected), measure) in found.iter().zip(expected).zip(asked) {
        assert!(
            is_close(*found, *expected, 2e-8),
            "{measure:?}: {found} for {expected}"
        );
    }
}

#[track_caller]
fn assert_same(queue: &Queue<f64>, other: &Queue<f64>, asked: &[Measure]) {
    assert_all_close(&solve(queue, asked), &solve(other, asked), asked);
}

/// Queues of three servers, without groups.
fn plain_queues() -> Vec<Queue<f64>> {
    let mut phased = class(2.0, 1.0, 0.0);
    phased.arrival.shape = Shape::hyperexponential(2.0).unwrap();
    phased.service.shape = Shape::Erlang { phases: 2 };
    let mut phased_patience = class(3.0, 1.0, 0.5);
    phased_patience.patience.as_mut().unwrap().shape = Shape::Erlang { phases: 2 };
    let two = |first, second| Queue::new(vec![class(0.8, 1.0, first), class(0.5, 0.6, second)]);
    let step = |(from, chance)| BalkingStep { from, chance };
    let queues = [
        Queue::new(vec![phased]),
        Queue::new(vec![phased_patience]).with(|queue| queue.capacity = Some(7)),
        mmc(3.5, 1.0, 3).with(|queue| queue.balking = [(1, 0.1), (4, 0.5)].map(step).into()),
        two(0.4, 0.4),
        two(0.4, 0.9).with(|queue| queue.capacity = Some(7)),
        two(2.0, 3.0).with(|queue| queue.discipline = Discipline::Priority),
    ];
    queues
        .map(|queue| queue.with_servers(Servers::Finite(3)))
        .into()
}

#[test]
fn groups_that_all_serve_everyone_are_one_pool() {
    for (plain, choose) in plain_queues().into_iter().zip(CHOICES.into_iter().cycle()) {
        let classes = plain.classes.len();
        let mut split = plain.clone().with(|queue| queue.choose = choose);
        split.set_groups(
            [1, 0, 2]
                .map(|servers| generalists(servers, classes))
                .into(),
        );
        assert_same(&split, &plain, &every_kind(None));
        let mut of_class = every_kind(Some(classes - 1));
        of_class.retain(|m| !matches!(m.kind, Exactly(_) | MoreThan(_) | FactorialMoment(_)));
        assert_same(&split, &plain, &of_class);
    }
}

#[test]
fn a_chat_that_does_not_slow_is_more_servers() {
    for plain in plain_queues() {
        let chatting = Group {
            slowdowns: vec![1.0; 3],
            ..generalists(1, plain.classes.len())
        };
        let chats = plain.clone().with(|queue| queue.set_groups(vec![chatting]));
        assert_same(&chats, &plain, &every_kind(None));
    }
}

#[test]
fn groups_with_no_class_in_common_are_separate_queues() {
    let classes = vec![class(1.0, 1.0, 0.0), class(2.0, 0.5, 1.5)];
    let both = grouped(
        classes,
        vec![group(2, &[(0, 1, 1.0)]), group(1, &[(1, 1, 3.0)])],
    );
    let alone = [mmc(1.0, 1.0, 2), Queue::new(vec![class(2.0, 1.5, 1.5)])];
    for (k, alone) in alone.iter().enumerate() {
        let [mut asked, mut of_all] = [Some(k), None].map(every_kind);
        for measures in [&mut asked, &mut of_all] {
            measures.retain(|m| !matches!(m.kind, AllBusy | Utilization));
        }
        asked.extend([Utilization, Throughput].map(|kind| of_group(kind, k as u16, None)));
        of_all.extend([Utilization, Throughput].map(Measure::from));
        assert_all_close(&solve(&both, &asked), &solve(alone, &of_all), &asked);
    }
}

/// The balance equations of M/M/2 with rates 2 and 1, in which an arrival to an empty queue takes the
/// fast server with a given chance. Its line is geometric, and is summed near full load.
#[test]
fn two_unequal_servers_have_their_closed_form() {
    let servers = vec![group(1, &[(0, 1, 2.0)]), group(1, &[(0, 1, 1.0)])];
    // Taking the longest idle balances as a choice at random does, with half of the empty time in each order.
    for (choose, fast_first) in CHOICES.into_iter().zip([1.0, 0.5, 0.5]) {
        for arrival in [0.01, 2.0, 2.9, 3.0 - 1e-5] {
            let mut queue = grouped(vec![class(arrival, 1.0, 0.0)], servers.clone());
            queue.choose = choose;
            // With an empty queue at 1: 2 fast + slow = λ, and (λ + 1) slow = λ (1 - chance) + 2 both.
            let load = arrival / 3.0;
            let slow = arrival * (1.0 - fast_first + load) / (arrival + 1.0 - load);
            let one = slow + (arrival - slow) / 2.0;
            let total = 1.0 + one / (1.0 - load);
            let delayed = one * load / (1.0 - load) / total;
            let expected = [
                one / (1.0 - load).powi(2) / total,
                slow / total + delayed,
                1.0 - delayed * f64::exp((arrival - 3.0) * 0.7),
            ];
            let asked = [
                Present.into(),
                of_group(Utilization, 1, None),
                ServiceLevel(0.7).into(),
            ];
            assert_all_close(&solve(&queue, &asked), &expected, &asked);
        }
    }
}

/// A patience that differs in its last digits keeps the classes from being pooled.
#[test]
fn drawing_classes_late_agrees_with_listing_the_line() {
    let groups = vec![
        group(1, &[(0, 1, 1.0), (1, 1, 0.8)]),
        group(1, &[(0, 2, 1.3), (1, 1, 1.0), (2, 1, 1.0)]),
    ];
    let queue = |apart: f64| {
        let classes = [(0.9, 1.0), (0.6, 0.7), (0.4, 1.2)]
            .into_iter()
            .zip([0.0, 1.0, 2.0]);
        let classes =
            classes.map(|((arrival, service), k)| class(arrival, service, 0.5 + k * apart));
        grouped(classes.collect(), groups.clone()).with(|queue| queue.capacity = Some(5))
    };
    let kinds = [
        Waiting,
        Sojourn,
        Delayed,
        Abandoned,
        Blocked,
        ServiceLevel(0.5),
        SojournMoment(2),
    ];
    let asked = Vec::from_iter((0..3).flat_map(|k| kinds.map(|kind| Measure::of(kind, Some(k)))));
    assert_same(&queue(0.0), &queue(1e-12), &asked);
}

/// Each caller is served or quits in the end, and attempts are first ones or redials.
#[test]
fn redials_conserve_customers() {
    let mut plain = Queue::new(vec![class(4.5, 1.0, 0.7)]).with_servers(Servers::Finite(4));
    plain.classes[0].redial = redial(0.6, 0.5);
    plain.balking = vec![BalkingStep {
        from: 5,
        chance: 0.4,
    }];
    let classes = vec![class(1.0, 1.0, 0.0), class(0.8, 0.7, 1.0)];
    let mut skilled = grouped(classes, vec![group(1, &[(0, 1, 1.0)]), generalists(1, 2)]);
    (skilled.capacity, skilled.classes[0].redial) = (Some(4), redial(0.3, 2.0));
    skilled.classes[1].redial = redial(0.5, 1.0);
    let mut insistent = mmc(1.0, 1.0, 2).with(|queue| queue.capacity = Some(3));
    insistent.classes[0].redial = redial(1.0, 1.0);
    insistent.classes[0].redial.as_mut().unwrap().after.shape = Shape::Erlang { phases: 2 };
    for queue in [plain, skilled, insistent] {
        for (k, class) in queue.classes.iter().enumerate() {
            let asked = [Throughput, Blocked, Abandoned].map(|kind| Measure::of(kind, Some(k)));
            let found = solve(&queue, &asked);
            let lost = found[1] + found[2];
            let attempts = class.flow() / (1.0 - class.redial_chance() * lost);
            assert_all_close(&found[..1], &[attempts * (1.0 - lost)], &asked);
        }
    }
}

/// With no room to wait, those who always redial are the orbit of a retrial queue.
#[test]
fn certain_redials_from_a_full_room_are_retrials() {
    let mut redialling = mmc(1.8, 1.0, 3).with(|queue| queue.capacity = Some(3));
    redialling.classes[0].redial = redial(1.0, 1.5);
    let retrial = mmc(1.8, 1.0, 3).with(|queue| queue.retrial = Some(Duration::exponential(1.5)));
    assert_same(&redialling, &retrial, &[AllBusy.into(), Utilization.into()]);
}

#[test]
fn a_small_chance_keeps_its_digits() {
    let plain = Queue::new(vec![class(1.0, 1.0, 0.2)]).with_servers(Servers::Finite(2));
    let plain = plain.with(|queue| queue.capacity = Some(60));
    let split = plain
        .clone()
        .with(|queue| queue.set_groups(vec![generalists(1, 1); 2]));
    for kind in [Blocked, MoreThan(30), Exactly(25)] {
        assert_same(&split, &plain, &[kind.into()]);
    }
}

/// The second class has a server only when the first leaves it one, so no load decides its stability.
#[test]
fn an_overloaded_class_is_an_endless_line() {
    for arrival in [0.3, 1.9, 2.5] {
        let classes = vec![class(1.5, 1.0, 0.5), class(arrival, 1.0, 0.0)];
        let plain = Queue::new(classes.clone()).with_servers(Servers::Finite(2));
        let plain = plain.with(|queue| queue.discipline = Discipline::Priority);
        let ranked = grouped(classes, vec![group(1, &[(0, 1, 1.0), (1, 2, 1.0)]); 2]);
        for class in [None, Some(0), Some(1)] {
            let kinds = [Present, Wait, Utilization, Throughput, Delayed, Abandoned];
            assert_same(&ranked, &plain, &kinds.map(|kind| Measure::of(kind, class)));
        }
    }
}

/// The ends of a fuzzy number's support may be at zero.
#[test]
fn rates_of_zero_and_infinity_give_their_limits() {
    let kinds = [
        Present,
        Waiting,
        Sojourn,
        Delayed,
        Abandoned,
        Utilization,
        ServiceLevel(0.5),
    ];
    for class in [
        class(0.0, 1.0, 0.5),
        class(2.0, 1.0, f64::INFINITY),
        class(2.0, f64::INFINITY, 0.5),
    ] {
        let plain = Queue::new(vec![class.clone()]).with_servers(Servers::Finite(2));
        let split = grouped(vec![class], vec![generalists(1, 1); 2]);
        assert_same(&split, &plain, &kinds.map(Measure::from));
    }
}

#[test]
fn those_whom_nobody_serves_all_give_up() {
    let queue = grouped(vec![class(2.0, 1.0, 0.5)], vec![generalists(0, 1)]);
    let asked = [Present, Abandoned, Wait, Throughput, ServiceLevel(1.0)].map(Measure::from);
    assert_all_close(&solve(&queue, &asked), &[4.0, 1.0, 2.0, 0.0, 0.0], &asked);
}

#[test]
fn what_has_no_chain_is_declined() {
    let pair = grouped(vec![class(1.0, 1.0, 0.5)], vec![generalists(1, 1); 2]);
    let changes: [fn(&mut Queue<f64>); 4] = [
        |queue| queue.change_group(1, |group| group.skills[0].after = 0.5),
        |queue| queue.classes[0].service.shape = Shape::Deterministic,
        |queue| queue.vacation = Some(Duration::exponential(1.0)),
        |queue| queue.start_at = 2,
    ];
    for queue in changes.map(|change| pair.clone().with(change)) {
        let mut chain = MarkovChain::default();
        assert!(!chain.supports(&queue, Present.into()), "{queue:?}");
        assert_eq!(
            chain.evaluate(&queue, &[Present.into()], &mut [0.0]),
            Err(SolveError::Unknown)
        );
    }

    // Each order of a long line is a state, where its classes differ in patience.
    let classes = vec![class(1.0, 1.0, 0.01), class(1.0, 1.0, 0.02)];
    let long = grouped(classes, vec![generalists(1, 2); 2]).with(|queue| queue.capacity = Some(50));
    let solved = MarkovChain::default().evaluate(&long, &[Blocked.into()], &mut [0.0]);
    assert!(
        matches!(solved, Err(SolveError::ChainTooLarge { .. })),
        "{solved:?}"
    );

    // Nobody ever quits, and more come than can be served.
    let mut endless = pair.with(|queue| queue.classes[0].arrival = Duration::exponential(3.0));
    endless.classes[0].redial = redial(1.0, 1.0);
    assert!(!is_quick(&endless, &[Present.into()], 0.1));
}

/// The random queues with groups, less the features that this chain lacks. Most with several classes
/// get a small room, some get redials, and some get classes that can be pooled.
pub(super) fn small_queues(seed: u64) -> impl Iterator<Item = Queue<f64>> {
    let routed = arbitrary::queues(seed).filter(|queue| !queue.groups().is_empty());
    let small = routed
        .map(with_phases)
        .zip(0_u32..)
        .map(|(mut queue, index)| {
            (queue.population, queue.retrial, queue.vacation) = (None, None, None);
            (queue.breakdown, queue.start_at) = (None, 1);
            for (k, class) in (0..).zip(&mut queue.classes) {
                class.batch = fuzzyq_queue::Batch::Fixed(1);
                class.redial = redial(0.5, 1.5).filter(|_| (index + k) % 5 == 0);
                if index % 3 == 0 {
                    class.arrival.shape = Shape::Exponential;
                    class.patience = Some(Duration::exponential(1.0));
                }
            }
            for group in 0..queue.groups().len() {
                queue.change_group(group, |group| {
                    group.skills.iter_mut().for_each(|skill| skill.after = 0.0)
                });
            }
            if queue.classes.len() > 1 && index % 4 != 0 {
                queue.capacity = Some(4 + index % 3);
            }
            let load = [0.6, 0.9][index as usize % 2];
            loaded(queue, load)
        });
    small.filter(|queue| queue.conflict().is_none())
}

/// Servers who chat with customers of two classes differ by whom they hold, so which of the least
/// loaded gets a newcomer matters.
pub(super) fn mixed_chats() -> impl Iterator<Item = Queue<f64>> {
    CHOICES.into_iter().map(|choose| {
        let chatting = Group {
            slowdowns: vec![1.0, 3.0],
            ..group(2, &[(0, 1, 1.0), (1, 1, 1.5)])
        };
        let classes = vec![class(1.5, 3.0, 1.0), class(0.3, 0.2, 1.0)];
        let queue = grouped(classes, vec![chatting, group(1, &[(0, 1, 0.5)])]);
        queue.with(|queue| (queue.choose, queue.capacity) = (choose, Some(6)))
    })
}
