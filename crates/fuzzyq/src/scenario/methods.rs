//! From one case's tree to a study: the measures, and the method tables.

use fuzzyq_fuzzy::{FuzzyNumber, Index};
use fuzzyq_queue::Queue;
use fuzzyq_sampling::Scheme;

use super::field::Field;
use super::measure::Vocabulary;
use super::units::{self, Clock};
use super::{keys, queue, staffing};
use crate::results::Case;
use crate::study::{Question, Sampling, Simulation, Study};
use crate::{Error, limits};

const DEFAULT_SEED: u64 = 1;
const DEFAULT_LEVELS: u32 = 11;

pub(super) fn clock(root: &Field) -> Result<Clock, Error> {
    root.optional("time_unit", |unit| {
        units::seconds(unit.text()?).map_err(|message| unit.error(message))
    })
    .map(Clock)
}

/// The user's own words for a queue, which a study has no need of.
pub(crate) struct Wording {
    pub(crate) queue: Queue<queue::Written>,
    pub(crate) classes: Vec<String>,
}

pub(super) fn read(root: &Field, case: Case) -> Result<(Study, Wording), Error> {
    keys::check(root)?;
    root.optional("title", Field::text)?;
    let clock = clock(root)?;
    let table = root.require(
        "queue",
        "a [queue] table with an `arrival` and a `service`; `fuzzyq new` writes examples",
    )?;
    let (written, classes) = queue::read(&table, clock)?;
    let queue = written.map(|_, written| written.number.clone());
    let vocabulary = Vocabulary {
        clock,
        classes: &classes,
    };

    let staffing = root.optional("staffing", |goal| {
        staffing::read(goal, &table, &queue, vocabulary)
    })?;
    let mut study = Study {
        case,
        seed: root
            .optional("seed", |seed| seed.whole(0..=u64::MAX))?
            .unwrap_or(DEFAULT_SEED),
        levels: root
            .optional("levels", |levels| levels.whole(2..=limits::LEVELS))?
            .unwrap_or(DEFAULT_LEVELS) as usize,
        questions: match root.get("measures") {
            Some(list) => questions(&list, vocabulary)?,
            None => default_questions(root, &queue, vocabulary),
        },
        queue,
        exact: root.get("exact").is_some(),
        ranking: root.optional("ranking", |table| {
            Ok(table
                .optional("index", |i| i.choice(&Index::NAMES))?
                .unwrap_or(Index::Robust))
        })?,
        sampling: None,
        simulation: root.optional("simulation", read_simulation)?,
        staffing,
    };
    study.sampling = root.optional("sampling", |table| read_sampling(table, &study))?;

    if ["exact", "ranking", "sampling", "simulation", "staffing"]
        .iter()
        .all(|method| root.get(method).is_none())
    {
        study.exact = true;
        study.simulation = (!study.has_every_formula()).then(Simulation::default);
    }
    if let (Some(exact), None, None) = (root.get("exact"), study.simulation, &study.staffing)
        && let Some(question) = study
            .questions
            .iter()
            .find(|q| !study.queue.has_formula(q.measure))
    {
        let model = super::describe::kendall(std::slice::from_ref(&study));
        return Err((exact.error(format!(
            "there is no formula for `{}` in this {model} queue",
            question.label
        )))
        .help("use [simulation], which handles every model"));
    }
    Ok((
        study,
        Wording {
            queue: written,
            classes,
        },
    ))
}

fn questions(list: &Field, vocabulary: Vocabulary) -> Result<Vec<Question>, Error> {
    let mut questions: Vec<Question> = Vec::new();
    for item in list.items(limits::MEASURES)? {
        let question = vocabulary
            .question(item.text()?)
            .map_err(|message| item.error(message))?;
        if !questions.contains(&question) {
            questions.push(question);
        }
    }
    Ok(questions)
}

fn default_questions(
    root: &Field,
    queue: &Queue<FuzzyNumber>,
    vocabulary: Vocabulary,
) -> Vec<Question> {
    let gives_up = queue.classes.iter().any(|class| class.patience.is_some());
    let wanted = [
        ("p_block", queue.capacity.is_some()),
        ("p_abandon", gives_up),
    ];
    let losses = wanted.into_iter().filter(|loss| loss.1).map(|loss| loss.0);
    let means = ["L", "Lq", "W", "Wq", "utilization", "p_wait"];
    // A trade-off table shows only its first few measures.
    let names: Vec<&str> = if root.get("staffing").is_some() {
        let waits: &[&str] = if queue.is_loss_system() {
            &[]
        } else {
            &["Wq", "p_wait", "Lq"]
        };
        losses
            .chain(["utilization"])
            .chain(waits.iter().copied())
            .chain(["L", "W"])
            .collect()
    } else {
        means.into_iter().chain(losses).collect()
    };
    let mut names: Vec<String> = names.into_iter().map(str::to_owned).collect();
    names.extend(vocabulary.classes.iter().map(|class| format!("{class}.W")));
    names
        .iter()
        .filter_map(|name| vocabulary.question(name).ok())
        .collect()
}

fn read_simulation(table: &Field) -> Result<Simulation, Error> {
    let default = Simulation::default();
    let replications = |field: &Field| {
        field.whole(2..=limits::REPLICATIONS).map_err(|error| {
            error.help("the half-widths come from the spread between replications")
        })
    };
    Ok(Simulation {
        customers: table
            .optional("customers", |f| f.whole(1..=limits::CUSTOMERS))?
            .unwrap_or(default.customers),
        replications: table
            .optional("replications", replications)?
            .unwrap_or(default.replications),
        warmup: table.optional("warmup", |f| f.whole(0..=limits::CUSTOMERS))?,
        precision: table.optional("precision", |f| {
            f.share_where(
                |x| x > 0.0 && x < 1.0,
                "a share between 0 and 1, such as 0.01",
            )
        })?,
    })
}

fn read_sampling(table: &Field, study: &Study) -> Result<Sampling, Error> {
    let simulated = !study.has_every_formula();
    let mut iterations = match table.get("iterations") {
        Some(list) => list
            .items(limits::ITERATION_COUNTS)?
            .iter()
            .map(|n| n.whole(1..=limits::ITERATIONS))
            .collect::<Result<_, _>>()?,
        None if simulated => vec![100, 500, 1000],
        None => vec![100, 500, 1000, 10_000, 20_000, 30_000],
    };
    iterations.sort_unstable();
    iterations.dedup();
    // Only repeats show a simulated evaluator's noise.
    let default_repeats = if simulated { 8 } else { 1 };
    Ok(Sampling {
        scheme: table
            .optional("scheme", |f| f.choice(&Scheme::NAMES))?
            .unwrap_or(Scheme::Stratified),
        iterations,
        repeats: table
            .optional("repeats", |f| f.whole(1..=limits::REPLICATIONS))?
            .unwrap_or(default_repeats),
        customers: table.optional("customers", |f| f.whole(1..=limits::CUSTOMERS))?,
    })
}
