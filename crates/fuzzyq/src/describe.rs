//! Queues and plans in words.

use fuzzyq_fuzzy::FuzzyNumber;
use fuzzyq_queue::{Batch, Class, Discipline, Duration, Queue, Scale, Servers, Shape};

use crate::scenario::Plan;
use crate::study::Study;

type Fuzzy = Duration<FuzzyNumber>;

/// Kendall's notation, such as `FM/M/3/10+M`, with `F` before each fuzzy part.
pub(crate) fn kendall(queue: &Queue<FuzzyNumber>) -> String {
    let letters = |of: fn(&Class<FuzzyNumber>) -> Option<&Fuzzy>| {
        let durations: Vec<&Fuzzy> = queue.classes.iter().filter_map(of).collect();
        let letter = match durations.first()?.shape {
            shape if durations.iter().any(|other| other.shape != shape) => "G".to_owned(),
            Shape::Exponential => "M".to_owned(),
            Shape::Deterministic => "D".to_owned(),
            Shape::Erlang { phases } => format!("E{phases}"),
            Shape::Hyperexponential { .. } => "H2".to_owned(),
            _ => "G".to_owned(),
        };
        Some(if durations.iter().all(|d| d.value.is_crisp()) {
            letter
        } else {
            format!("F{letter}")
        })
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
        count(if let Servers::Finite(servers) = queue.servers {
            Some(servers)
        } else {
            None
        }),
    ];
    parts.extend(queue.most_present().map(|_| count(queue.capacity)));
    parts.extend(queue.population.map(|members| members.to_string()));
    let patience = letters(|class| class.patience.as_ref()).map(|letter| format!("+{letter}"));

    let features = [
        (queue.discipline == Discipline::Priority, "priorities"),
        (
            queue.discipline == Discipline::Preemptive,
            "preemptive priorities",
        ),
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
    format!(
        "{}{}{with}{}",
        parts.join("/"),
        patience.unwrap_or_default(),
        features.join(", ")
    )
}

/// The queue in a few sentences.
pub(crate) fn in_words(study: &Study, classes: &[String], time_unit: Option<&str>) -> String {
    let queue = &study.queue;
    let length = |duration: &Fuzzy| {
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
        _ if study
            .staffing
            .as_ref()
            .is_some_and(|goal| goal.sets_servers) =>
        {
            "The servers, whose number is sought, share one line".to_owned()
        }
        Servers::Finite(1) => "There is one server".to_owned(),
        Servers::Finite(count) => format!("There are {count} servers"),
        Servers::Infinite => "There is a server for everyone".to_owned(),
    };
    sentences.push(match queue.discipline {
        _ if queue.retrial.is_some() => format!("{servers}, with no waiting room"),
        Discipline::Fcfs => format!("{servers}, first come, first served"),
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
    sentences.extend(
        queue
            .capacity
            .map(|room| format!("At most {room} customers fit, and others are turned away")),
    );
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
    if !study.case.is_empty() {
        sentences.push("This is the first case of the sweep".to_owned());
    }
    sentences.join(". ") + "."
}

/// What a run would do, and roughly how much work it is.
pub(crate) fn plan(plan: &Plan) -> String {
    let first = &plan.studies[0];
    let labels: Vec<&str> = first
        .questions
        .iter()
        .map(|question| question.label.as_str())
        .collect();
    let mut lines = vec![
        ("model", kendall(&first.queue)),
        ("measures", labels.join(", ")),
    ];
    lines.extend((!first.case.is_empty()).then(|| ("cases", plan.studies.len().to_string())));
    let evaluator = if first.has_every_formula() {
        "by formula"
    } else {
        "by simulation where there is no formula"
    };
    lines.extend(
        first
            .staffing
            .as_ref()
            .map(|_| ("staffing", "a search over the number of servers".to_owned())),
    );
    lines.extend(first.exact.then(|| {
        (
            "exact",
            format!(
                "{} cuts and the expected value of each measure",
                first.levels
            ),
        )
    }));
    lines.extend(
        first
            .ranking
            .map(|_| ("ranking", format!("one crisp queue, {evaluator}"))),
    );
    lines.extend(first.sampling.as_ref().map(|sampling| {
        (
            "sampling",
            format!(
                "{} repeats of {} evaluations, {evaluator}",
                sampling.repeats,
                sampling.iterations.iter().sum::<u64>()
            ),
        )
    }));
    lines.extend(first.simulation.map(|run| {
        let more = if run.precision.is_some() {
            ", and more until `precision` is reached"
        } else {
            ""
        };
        (
            "simulation",
            format!(
                "{} replications of {} customers at {}{more}",
                run.replications,
                run.customers,
                match points(first) {
                    1 => "one point".to_owned(),
                    points => format!("about {points} points"),
                }
            ),
        )
    }));
    let time = match plan.studies.iter().map(seconds).sum::<f64>() {
        ..1.0 => "under a second".to_owned(),
        seconds @ ..120.0 => format!("roughly {seconds:.0} s"),
        seconds @ ..7200.0 => format!("roughly {:.0} min", seconds / 60.0),
        seconds => format!("roughly {:.0} h", seconds / 3600.0),
    };
    lines.push(("work", format!("{time} on one core")));
    lines
        .iter()
        .map(|(heading, text)| format!("{heading:<11}{}\n", text.replace(char::is_control, " ")))
        .collect()
}

fn points(study: &Study) -> usize {
    let mut crisp = true;
    study.queue.map(|_, number| crisp &= number.is_crisp());
    if crisp {
        1
    } else {
        2 * study.levels.max(11) - 1
    }
}

/// An order of magnitude, from the costs in the benchmarks.
fn seconds(study: &Study) -> f64 {
    const EVALUATION: f64 = 1e-7;
    const ENGINE_CUSTOMER: f64 = 7e-8;
    const KERNEL_DRAW: f64 = 3e-9;
    const KERNEL_POINT: f64 = 1e-9;

    let (points, questions) = (points(study) as f64, study.questions.len() as f64);
    let measures: Vec<_> = study
        .questions
        .iter()
        .map(|question| question.measure)
        .collect();
    let a_customer = if fuzzyq_simulation::suits_kernel(&study.queue, &measures) {
        KERNEL_DRAW + points * KERNEL_POINT
    } else {
        points * ENGINE_CUSTOMER
    };
    let simulated = |run: crate::study::Simulation| {
        run.customers as f64 * f64::from(run.replications) * a_customer
    };
    let unsolved = f64::from(!study.has_every_formula());
    let by_method = [
        study
            .exact
            .then_some(questions * points * 10.0 * EVALUATION),
        study
            .ranking
            .map(|_| unsolved * simulated(study.simulation.unwrap_or_default()) / points),
        study.sampling.as_ref().map(|sampling| {
            let evaluations =
                sampling.iterations.iter().sum::<u64>() as f64 * f64::from(sampling.repeats);
            evaluations * questions * EVALUATION
                + unsolved * (evaluations * 4000.0).max(2e8) * ENGINE_CUSTOMER
        }),
        study.simulation.map(simulated),
        study
            .staffing
            .as_ref()
            .map(|_| 0.02 + unsolved * 5e6 * a_customer),
    ];
    by_method.into_iter().flatten().sum()
}
