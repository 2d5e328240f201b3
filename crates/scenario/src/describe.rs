//! Systems in words.

use std::collections::BTreeMap;

use fuzzyq_model::{Model, Route};
use fuzzyq_queue::{
    BalkingStep, Batch, Class, Discipline, Duration, Feature, Part, Scale, Servers, Shape,
};
use fuzzyq_study::{Parameter, Staffing, Study, Term};
use fuzzyq_text::round_decimals;

use crate::describe_groups;
use crate::model::Wording;
use crate::term::Written;

type Fuzzy = Duration<Term>;

/// Kendall's notation, such as `FM/M/3/10+M`, with `F` before each fuzzy part; or the kind of network.
pub fn kendall(studies: &[Study]) -> String {
    let study = &studies[0];
    let Some(model) = &study.system.model else {
        return String::new();
    };
    let name = match model.network() {
        None => of_one_station(studies, model),
        Some(network) => {
            let kind = match (network.circulating(), network.population.contains(&0)) {
                (0, _) => "open",
                (_, false) => "closed",
                (_, true) => "mixed",
            };
            format!(
                "{kind} network of {}",
                counted(model.stations.len(), "station")
            )
        }
    };
    match model.day() {
        Some(day) => format!("{name} over a day of {}", counted(day.periods, "period")),
        None => name,
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn of_one_station(studies: &[Study], model: &Model<Term>) -> String {
    let (study, queue) = (&studies[0], &model.stations[0]);
    let mut queues = studies
        .iter()
        .flat_map(|other| &other.system.model)
        .map(|other| &other.stations[0]);
    let any_servers = study.seeks_servers()
        || model.staff(0).is_some()
        || queues.any(|other| other.servers() != queue.servers());
    let letters = |of: fn(&Class<Term>) -> Option<&Fuzzy>, part: fn(usize) -> Part| {
        let schedules = model.day().into_iter().flat_map(|day| &day.schedules);
        let later = schedules
            .filter(|schedule| (0..queue.classes.len()).any(|k| schedule.input.part == part(k)));
        let durations: Vec<&Fuzzy> = queue.classes.iter().filter_map(of).collect();
        let letter = match durations.first()?.shape {
            shape if durations.iter().any(|other| other.shape != shape) => "G".to_owned(),
            Shape::Exponential => "M".to_owned(),
            Shape::Deterministic => "D".to_owned(),
            Shape::Erlang { phases } => format!("E{phases}"),
            Shape::Hyperexponential { .. } => "H2".to_owned(),
            _ => "G".to_owned(),
        };
        Some(
            if (durations.iter().map(|d| &d.value))
                .chain(later.flat_map(|schedule| &schedule.values))
                .all(|value| value.is_crisp(&study.system.parameters))
            {
                letter
            } else {
                format!("F{letter}")
            },
        )
    };
    let count = |count: Option<u32>| count.map_or("∞".to_owned(), |count| count.to_string());
    let batches = if queue.classes.iter().all(Class::arrives_singly) {
        ""
    } else {
        "[X]"
    };
    let mut parts = vec![
        letters(|class| Some(&class.arrival), Part::Arrival).unwrap_or_default() + batches,
        letters(|class| Some(&class.service), Part::Service).unwrap_or_default(),
        match queue.servers() {
            _ if any_servers => "c".to_owned(),
            Servers::Finite(servers) => servers.to_string(),
            Servers::Infinite => count(None),
        },
    ];
    parts.extend(queue.most_present().map(|_| {
        if study.seeks_servers() && queue.is_loss_system() {
            "c".to_owned()
        } else {
            count(queue.capacity)
        }
    }));
    parts.extend(queue.population.map(|members| members.to_string()));
    let patience =
        letters(|class| class.patience.as_ref(), Part::Patience).map(|letter| format!("+{letter}"));

    let features = [
        (queue.discipline == Discipline::Priority, "priorities"),
        (
            queue.discipline == Discipline::Preemptive,
            "preemptive priorities",
        ),
        (queue.discipline == Discipline::Shared, "processor sharing"),
        (
            queue.discipline == Discipline::LastCome,
            "the last come served first",
        ),
        (
            queue.discipline == Discipline::Random,
            "service in random order",
        ),
        (!study.system.groups[0].is_empty(), "groups of servers"),
        (
            queue.groups().iter().any(|group| group.concurrency() > 1),
            "chats",
        ),
        (queue.has(Feature::Redial), "redials"),
        (!queue.balking.is_empty(), "balking"),
        (queue.retrial.is_some(), "retrials"),
        (queue.vacation.is_some(), "vacations"),
        (queue.start_at > 1, "N-policy"),
        (queue.breakdown.is_some(), "breakdowns"),
    ];
    let features: Vec<&str> = features
        .iter()
        .filter(|feature| feature.0)
        .map(|feature| feature.1)
        .collect();
    let with = if features.is_empty() { "" } else { " with " };
    let lines = if queue.lines > 1 {
        format!("{} × ", queue.lines)
    } else {
        String::new()
    };
    format!(
        "{lines}{}{}{with}{}",
        parts.join("/"),
        patience.unwrap_or_default(),
        features.join(", ")
    )
}

/// The queue, the parameters and the formulas, in a few sentences.
pub(crate) fn in_words(study: &Study, wording: &Wording) -> String {
    let vocabulary = &wording.vocabulary;
    let scope = match (wording.is_steady_period, study.swept_keys()) {
        (false, 0) => None,
        (false, _) => Some("This describes the first case of the sweep"),
        (true, 1) => Some("Each period is a steady state of its own, and this describes the first"),
        (true, _) => Some(
            "Each period is a steady state of its own, and this describes the first of the sweep's first case",
        ),
    };
    let mut sentences = Vec::from_iter(scope.map(str::to_owned));
    sentences.extend((wording.model.iter()).flat_map(|model| of_model(model, study, wording)));
    if let Some(rostering) = study
        .rostering
        .as_ref()
        .filter(|rostering| !rostering.labels.is_empty())
    {
        sentences.push(format!(
            "There are {} to choose from",
            counted(rostering.labels.len(), "shift")
        ));
    }
    let parameters = (vocabulary.parameters.iter()).map(|p| format!("{} is {}", p.name, p.number));
    let formulas = vocabulary.formulas.iter().map(|f| {
        let words: Vec<&str> = f.text.split_whitespace().collect();
        format!("{} = {}", f.name, words.join(" "))
    });
    for (heading, items) in [
        ("Parameters", parameters.collect::<Vec<_>>()),
        ("Formulas", formulas.collect()),
    ] {
        sentences.extend((!items.is_empty()).then(|| format!("{heading}: {}", items.join("; "))));
    }
    sentences.extend(conventions(&study.system.parameters));
    sentences.join(". ") + "."
}

/// The grades that pentagons and hexagons were given.
fn conventions(parameters: &[Parameter]) -> Vec<String> {
    let mut shapes: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for parameter in parameters {
        if let Some(shape) = parameter.number.convention() {
            shapes.entry(shape).or_default().push(&parameter.name);
        }
    }
    let sentence = |(shape, names): (&str, Vec<&str>)| match names[..] {
        [only] => format!("The number {only} is {shape}"),
        [first, second] => format!("Each of {first} and {second} is {shape}"),
        _ => format!(
            "Each of {} and {} more numbers is {shape}",
            names[0],
            names.len() - 1
        ),
    };
    shapes.into_iter().map(sentence).collect()
}

/// A larger network's stations are not described one by one.
const MOST_DESCRIBED: usize = 12;

fn of_model(model: &Model<Written>, study: &Study, wording: &Wording) -> Vec<String> {
    let (system, classes) = (&study.system, wording.vocabulary.classes());
    let mut sentences = Vec::new();
    if let (Some(day), Some(grid)) = (model.day(), system.grid) {
        let ending = match day.repeats {
            true => "and repeats",
            false => "and then runs until all have gone",
        };
        sentences.push(format!(
            "The day has {} from {}, {ending}",
            counted(day.periods, "period"),
            grid.label(0)
        ));
        sentences
            .extend((day.present > 0).then(|| format!("It starts with {} present", day.present)));
    }
    let Some(network) = model.network() else {
        sentences.extend(of_queue(model, 0, classes, study, wording));
        return sentences;
    };
    for (class, &count) in network
        .population
        .iter()
        .enumerate()
        .filter(|&(_, &count)| count > 0)
    {
        let whose = classes
            .get(class)
            .map_or(String::new(), |name| format!(" of class {name}"));
        sentences.push(format!(
            "The network holds {}{whose}, who never leave",
            counted(count as usize, "customer")
        ));
    }
    for (station, node) in network.nodes.iter().enumerate().take(MOST_DESCRIBED) {
        let names: Vec<String> = node
            .classes
            .iter()
            .filter_map(|&k| classes.get(k).cloned())
            .collect();
        let mut of_station = of_queue(model, station, &names, study, wording);
        of_station[0] = format!("At {}, t{}", system.stations[station], &of_station[0][1..]);
        for (k, routes) in node.routes.iter().enumerate() {
            let whose = names
                .get(k)
                .map_or(String::new(), |name| format!(" of class {name}"));
            let way = |route: &Route<Written>| match route.share.plain() {
                Some(1.0) => system.stations[route.to].clone(),
                _ => format!(
                    "{} with a chance of {}",
                    system.stations[route.to], route.share
                ),
            };
            of_station.push(
                match routes.iter().map(way).collect::<Vec<_>>().join(", or to ") {
                    ways if ways.is_empty() => format!("Customers{whose} then leave"),
                    ways => format!("Customers{whose} then go to {ways}"),
                },
            );
        }
        sentences.extend(of_station);
    }
    let others = network.nodes.len().saturating_sub(MOST_DESCRIBED);
    sentences.extend(
        (others > 0).then(|| format!("The scenario has {} more", counted(others, "station"))),
    );
    sentences
}

fn of_queue(
    model: &Model<Written>,
    station: usize,
    classes: &[String],
    study: &Study,
    wording: &Wording,
) -> Vec<String> {
    let queue = &model.stations[station];
    let node = model.node(station);
    let length = |duration: &Duration<Written>| {
        let time_unit = duration.value.span.as_ref().or(wording.time_unit.as_ref());
        let cv = || {
            format!(
                "cv {}",
                round_decimals(duration.shape.variability().sqrt(), 4)
            )
        };
        let shape = match duration.shape {
            Shape::Exponential => "exponential".to_owned(),
            Shape::Deterministic => "constant".to_owned(),
            Shape::Erlang { phases } => format!("Erlang ({phases} phases)"),
            Shape::Gamma { .. } => format!("gamma ({})", cv()),
            Shape::Lognormal { .. } => format!("lognormal ({})", cv()),
            Shape::Weibull { .. } => format!("Weibull ({})", cv()),
            Shape::Hyperexponential { .. } => format!("hyperexponential ({})", cv()),
            Shape::Uniform { .. } => format!("uniform ({})", cv()),
        };
        let (what, unit) = match duration.scale {
            Scale::Rate => ("rate", time_unit.map(|unit| format!(" per {unit}"))),
            Scale::Mean => ("mean", time_unit.map(|unit| format!(" {unit}"))),
        };
        if duration.value.key.starts_with("day.") {
            return format!("{shape}, with a {what} for each period");
        }
        format!(
            "{shape}, with a {what} of {}{}",
            duration.value,
            unit.unwrap_or_default()
        )
    };

    let mut sentences = Vec::new();
    let is_sought =
        |goal: &Staffing| (goal.stations.iter()).any(|staffed| staffed.station == station);
    let servers = match queue.servers() {
        _ if study.seeks_servers() && study.staffing.as_ref().is_some_and(is_sought) => {
            "The servers, whose number is sought, share one line".to_owned()
        }
        _ if model.staff(station).is_some() => {
            "The servers change from period to period".to_owned()
        }
        Servers::Finite(1) => "There is one server".to_owned(),
        Servers::Finite(count) => format!("There are {count} servers"),
        Servers::Infinite => "There is a server for everyone".to_owned(),
    };
    let groups = &study.system.groups[station];
    sentences.push(match queue.discipline {
        _ if !groups.is_empty() => describe_groups::opening(queue),
        _ if queue.retrial.is_some() => format!("{servers}, with no waiting room"),
        Discipline::Fcfs => format!("{servers}, first come, first served"),
        Discipline::LastCome => format!("{servers}, last come, first served"),
        Discipline::Random => format!("{servers}, and those who wait are served in random order"),
        Discipline::Shared => format!("{servers}; all who are present are served at once, in equal shares of at most one server"),
        Discipline::Priority => {
            format!("{servers}; earlier classes go first, without interrupting a service")
        }
        Discipline::Preemptive => {
            format!("{servers}; earlier classes interrupt later ones, which then resume")
        }
    });
    sentences.extend(describe_groups::sentences(model, station, study, wording));
    sentences.extend(
        (queue.lines > 1).then(|| format!("This is one of {} independent lines", queue.lines)),
    );
    sentences.extend(queue.capacity.map(|room| {
        if node.is_some_and(|node| node.blocks) {
            format!("There is room for {room}, and those from other stations wait there for it")
        } else if queue.is_loss_system() {
            "A customer who finds no server free is turned away".to_owned()
        } else {
            format!("There is room for {room}, and others are turned away")
        }
    }));
    let step = |step: &BalkingStep<Written>| format!("{} from {} present", step.chance, step.from);
    let steps: Vec<String> = queue.balking.iter().map(step).collect();
    sentences.extend((!steps.is_empty()).then(|| {
        format!(
            "An arrival turns away with a chance of {}",
            steps.join(", and of ")
        )
    }));
    sentences.extend(
        queue
            .population
            .map(|members| format!("The customers are {members} members of a closed group")),
    );
    for (k, class) in queue.classes.iter().enumerate() {
        let whose = classes
            .get(k)
            .map_or("The".to_owned(), |name| format!("In class {name}, the"));
        let gap = if queue.population.is_some() {
            "time each stays away"
        } else {
            "time between arrivals"
        };
        let enters = node.is_none_or(|node| node.enters[k]);
        sentences.extend(enters.then(|| format!("{whose} {gap} is {}", length(&class.arrival))));
        sentences.extend(match &class.batch {
            Batch::Fixed(1) => None,
            Batch::Fixed(size) => Some(format!("Each arrival brings {size} customers")),
            Batch::Geometric(mean) => Some(format!(
                "Each arrival brings a geometric batch, with a mean size of {mean}"
            )),
        });
        let service = classes
            .get(k)
            .filter(|_| !enters)
            .map_or("Service".to_owned(), |name| {
                format!("In class {name}, service")
            });
        sentences.push(format!("{service} is {}", length(&class.service)));
        sentences.extend(
            class
                .patience
                .as_ref()
                .map(|d| format!("Patience in line is {}", length(d))),
        );
        sentences.extend(class.redial.as_ref().map(|redial| {
            format!(
                "One who is lost redials with a chance of {}, after a time that is {}",
                redial.chance,
                length(&redial.after)
            )
        }));
    }
    sentences.extend(queue.retrial.as_ref().map(|d| {
        format!(
            "A blocked customer retries after a time that is {}",
            length(d)
        )
    }));
    sentences.extend(
        queue
            .vacation
            .as_ref()
            .map(|d| format!("An idle server takes vacations that are {}", length(d))),
    );
    sentences.extend((queue.start_at > 1).then(|| {
        format!(
            "Once empty, service waits until {} are present",
            queue.start_at
        )
    }));
    sentences.extend(queue.breakdown.as_ref().map(|breakdown| {
        format!(
            "The serving time to a failure is {}. Repair is {}",
            length(&breakdown.uptime),
            length(&breakdown.repair)
        )
    }));
    sentences
}
