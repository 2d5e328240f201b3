//! Systems in words.

use fuzzyq_queue::{BalkingStep, Batch, Class, Discipline, Duration, Queue, Scale, Servers, Shape};

use super::Plan;
use super::term::Written;
use crate::study::{Study, Term};

type Fuzzy = Duration<Term>;

/// Kendall's notation, such as `FM/M/3/10+M`, with `F` before each fuzzy part.
pub(crate) fn kendall(studies: &[Study]) -> String {
    let study = &studies[0];
    let Some(queue) = &study.system.queue else {
        return String::new();
    };
    let mut queues = studies.iter().flat_map(|other| &other.system.queue);
    let any_servers = study.seeks_servers() || queues.any(|other| other.servers != queue.servers);
    let letters = |of: fn(&Class<Term>) -> Option<&Fuzzy>| {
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
            if durations
                .iter()
                .all(|d| d.value.is_crisp(&study.system.parameters))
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
        letters(|class| Some(&class.arrival)).unwrap_or_default() + batches,
        letters(|class| Some(&class.service)).unwrap_or_default(),
        match queue.servers {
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
    let patience = letters(|class| class.patience.as_ref()).map(|letter| format!("+{letter}"));

    let features = [
        (queue.discipline == Discipline::Priority, "priorities"),
        (
            queue.discipline == Discipline::Preemptive,
            "preemptive priorities",
        ),
        (queue.discipline == Discipline::Shared, "processor sharing"),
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
pub(crate) fn in_words(plan: &Plan) -> String {
    let (is_swept, vocabulary) = (!plan.studies[0].case.is_empty(), &plan.wording.vocabulary);
    let mut sentences =
        Vec::from_iter(is_swept.then(|| "This describes the first case of the sweep".to_owned()));
    sentences.extend((plan.wording.queue.iter()).flat_map(|queue| of_queue(queue, plan)));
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
    sentences.join(". ") + "."
}

fn of_queue(queue: &Queue<Written>, plan: &Plan) -> Vec<String> {
    let (study, classes) = (&plan.studies[0], plan.wording.vocabulary.classes());
    let length = |duration: &Duration<Written>| {
        let time_unit = duration.value.span.as_ref().or(plan.time_unit.as_ref());
        let cv = || {
            format!(
                "cv {}",
                (duration.shape.variability().sqrt() * 1e4).round() / 1e4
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
        format!(
            "{shape}, with a {what} of {}{}",
            duration.value,
            unit.unwrap_or_default()
        )
    };

    let mut sentences = Vec::new();
    let servers = match queue.servers {
        _ if study.seeks_servers() => {
            "The servers, whose number is sought, share one line".to_owned()
        }
        Servers::Finite(1) => "There is one server".to_owned(),
        Servers::Finite(count) => format!("There are {count} servers"),
        Servers::Infinite => "There is a server for everyone".to_owned(),
    };
    sentences.push(match queue.discipline {
        _ if queue.retrial.is_some() => format!("{servers}, with no waiting room"),
        Discipline::Fcfs => format!("{servers}, first come, first served"),
Discipline::Shared => format!("{servers}; all who are present are served at once, in equal shares of at most one server"),
        Discipline::Priority => {
            format!("{servers}; earlier classes go first, without interrupting a service")
        }
        Discipline::Preemptive => {
            format!("{servers}; earlier classes interrupt later ones, which then resume")
        }
    });
    sentences.extend(
        (queue.lines > 1).then(|| format!("This is one of {} independent lines", queue.lines)),
    );
    sentences.extend(queue.capacity.map(|room| {
        if queue.is_loss_system() {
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
        sentences.push(format!("{whose} {gap} is {}", length(&class.arrival)));
        sentences.extend(match &class.batch {
            Batch::Fixed(1) => None,
            Batch::Fixed(size) => Some(format!("Each arrival brings {size} customers")),
            Batch::Geometric(mean) => Some(format!(
                "Each arrival brings a geometric batch, with a mean size of {mean}"
            )),
        });
        sentences.push(format!("Service is {}", length(&class.service)));
        sentences.extend(
            class
                .patience
                .as_ref()
                .map(|d| format!("Patience in line is {}", length(d))),
        );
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
