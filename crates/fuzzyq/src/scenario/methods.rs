//! From one case's tree to a study: the measures, and the method tables.

use fuzzyq_fuzzy::Index;
use fuzzyq_queue::{Feature, Queue};
use fuzzyq_sampling::Scheme;

use super::field::Field;
use super::term::Written;
use super::vocabulary::Vocabulary;
use super::{describe, keys, queue, staffing};
use crate::family::Family;
use crate::results::Case;
use crate::study::{Formula, Question, Sampling, Simulation, Study, System, Term};
use crate::{Error, limits};

const DEFAULT_SEED: u64 = 1;
const DEFAULT_LEVELS: u32 = 11;

const METHODS: [&str; 7] = [
    "exact",
    "dsw",
    "ranking",
    "sampling",
    "simulation",
    "sensitivity",
    "staffing",
];

/// The user's own words for a system, which a study has no need of.
pub(crate) struct Wording {
    pub(super) queue: Option<Queue<Written>>,
    pub(super) vocabulary: Vocabulary,
}

pub(super) fn read(root: &Field, case: Case) -> Result<(Study, Wording), Error> {
    keys::check(root)?;
    root.optional("title", Field::text)?;
    let vocabulary = Vocabulary::read(root, root.optional("queue", queue::names)?)?;
    let written = root.optional("queue", |table| queue::read(table, &vocabulary))?;
    if written.is_none() {
        check_without_queue(root, &vocabulary)?;
    }
    let mut parameters = vocabulary.parameters.clone();
    let queue = (written.as_ref()).map(|queue| queue.map(|_, number| number.term(&mut parameters)));
    root.limit_fuzzy_inputs("queue", &parameters)?;

    let mut study = Study {
        case,
        seed: root
            .optional("seed", |seed| seed.whole(0..=u64::MAX))?
            .unwrap_or(DEFAULT_SEED),
        levels: root
            .optional("levels", |levels| levels.whole(2..=limits::LEVELS))?
            .unwrap_or(DEFAULT_LEVELS) as usize,
        staffing: match (root.get("staffing"), root.get("queue"), &queue) {
            (Some(goal), Some(table), Some(queue)) => {
                Some(staffing::read(&goal, &table, queue, &vocabulary)?)
            }
            _ => None,
        },
        questions: match root.get("measures") {
            Some(list) => questions(&list, &vocabulary)?,
            None => default_questions(root, queue.as_ref(), &vocabulary),
        },
        system: System { parameters, queue },
        // Interval arithmetic is shown beside the true cuts.
        exact: root.get("exact").or_else(|| root.get("dsw")).is_some(),
        names_methods: METHODS.iter().any(|method| root.get(method).is_some()),
        dsw: root.get("dsw").is_some(),
        sensitivity: root.get("sensitivity").is_some(),
        ranking: root.optional("ranking", |table| {
            Ok(table
                .optional("index", |i| i.choice(&Index::NAMES))?
                .unwrap_or(Index::Robust))
        })?,
        sampling: None,
        simulation: root.optional("simulation", read_simulation)?,
    };
    mark_used_parameters(&mut study, vocabulary.parameters.len());

    let family = Family::new(&study.system)?;
    let unsolved = (study.questions.iter()).find(|&question| !family.is_solvable(question.into()));
    study.sampling = root.optional("sampling", |table| read_sampling(table, unsolved))?;
    if !study.names_methods {
        study.exact = true;
        study.simulation = unsolved.map(|_| Simulation::default());
    }
    let inexact = unsolved
        .and_then(|_| (study.questions.iter()).find(|&q| !family.has_exact_method(q.into())));
    check_methods_apply(root, &study, inexact)?;
    Ok((
        study,
        Wording {
            queue: written,
            vocabulary,
        },
    ))
}

fn check_without_queue(root: &Field, vocabulary: &Vocabulary) -> Result<(), Error> {
    if vocabulary.formulas.is_empty() {
        return Err(root.error("`queue` is missing").help(
            "add a [queue] table with an `arrival` and a `service`, or some [formulas]; `fuzzyq new` writes examples",
        ));
    }
    match root.get("simulation").or_else(|| root.get("staffing")) {
        Some(table) => Err(table
            .error("this method needs a [queue]")
            .help("formulas alone take [exact], [dsw], [ranking], [sampling] and [sensitivity]")),
        None => Ok(()),
    }
}

/// Refuses a method that would have nothing to say.
fn check_methods_apply(
    root: &Field,
    study: &Study,
    unsolved: Option<&Question>,
) -> Result<(), Error> {
    if let (Some(exact), Some(question), None, None) = (
        root.get("exact"),
        unsolved,
        study.simulation,
        &study.staffing,
    ) {
        let (label, model) = (
            &question.label,
            describe::kendall(std::slice::from_ref(study)),
        );
        return Err(exact
            .error(format!(
                "there is no formula for `{label}` in this {model} queue"
            ))
            .help("use [simulation], which handles every model"));
    }
    let mut formulas = study.questions.iter().filter_map(Question::formula);
    match root.get("dsw") {
        Some(table) if !formulas.any(Formula::is_of_parameters_alone) => Err(table
            .error("interval arithmetic needs a formula of parameters alone, and `measures` has none")
            .help("write the paper's expression under [formulas], as in my_L = \"lambda / (mu - lambda)\"")),
        _ => Ok(()),
    }
}

/// A parameter on which nothing depends would only give the searches and samplers more to cover.
/// The first `named` are those of `[parameters]`.
fn mark_used_parameters(study: &mut Study, named: usize) {
    let formulas = study.every_question().filter_map(Question::formula);
    let mut used: Vec<usize> = formulas.flat_map(Formula::parameters).collect();
    if let Some(queue) = &study.system.queue {
        queue.map(|_, term| {
            if let Term::Formula(formula, _) = term {
                used.extend(formula.parameters());
            }
        });
    }
    for (p, parameter) in study.system.parameters[..named].iter_mut().enumerate() {
        parameter.is_used = used.contains(&p);
    }
}

fn questions(list: &Field, vocabulary: &Vocabulary) -> Result<Vec<Question>, Error> {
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
    queue: Option<&Queue<Term>>,
    vocabulary: &Vocabulary,
) -> Vec<Question> {
    let formulas = vocabulary.formulas.iter().map(|f| f.name.clone());
    let measures = queue.map(|queue| default_measures(root, queue));
    let measures = measures.into_iter().flatten().map(str::to_owned);
    let by_class = vocabulary.classes().iter().map(|name| format!("{name}.W"));
    (formulas.chain(measures).chain(by_class))
        .filter_map(|name| vocabulary.question(&name).ok())
        .collect()
}

fn default_measures(root: &Field, queue: &Queue<Term>) -> Vec<&'static str> {
    let wanted = [
        ("p_block", queue.can_turn_away()),
        ("p_abandon", queue.has(Feature::Patience)),
    ];
    let losses = wanted.into_iter().filter(|loss| loss.1).map(|loss| loss.0);
    let is_shared = queue.has(Feature::Sharing);
    let means: &[&str] = if is_shared {
        &["L", "W", "utilization"]
    } else {
        &["L", "Lq", "W", "Wq", "utilization", "p_wait"]
    };
    // A trade-off table shows only its first few measures.
    if root.get("staffing").is_some() {
        let waits: &[&str] = if is_shared || queue.is_loss_system() {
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
        means.iter().copied().chain(losses).collect()
    }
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
        ..default
    })
}

fn read_sampling(table: &Field, unsolved: Option<&Question>) -> Result<Sampling, Error> {
    let simulated = unsolved.is_some();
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
