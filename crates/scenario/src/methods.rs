//! From one case's tree to a study: the measures, and the method tables.

use std::collections::BTreeSet;

use fuzzyq_fuzzy::Index;
use fuzzyq_sampling::Scheme;
use fuzzyq_study::{Case, Formula, Question, Refusal, Simulation, Study, System, Term, limits};

use crate::day::DayTable;
use crate::field::Field;
use crate::model::{self, Wording};
use crate::node::Node;
use crate::vocabulary::Vocabulary;
use crate::{defaults, group, keys, roster, staffing};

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

/// One case as it was written. Whoever knows the solvers must still choose its default methods.
pub struct Draft {
    /// It has no `sampling` yet, and no method that the scenario does not name.
    pub study: Study,
    /// The scenario's `[sampling]`.
    pub sampling: Option<SamplingTable>,
    /// The user's own words for the system.
    pub wording: Wording,
    tree: Node,
}

/// The keys of `[sampling]`, whose defaults depend on whether it must simulate.
#[expect(missing_docs, reason = "each is the key of the same name")]
pub struct SamplingTable {
    pub scheme: Scheme,
    pub iterations: Option<Vec<u64>>,
    pub repeats: Option<u32>,
    pub customers: Option<u64>,
}

impl Draft {
    /// Whether the case has a dotted key.
    pub fn has(&self, key: &str) -> bool {
        self.tree.find(key).is_some()
    }

    /// A refusal that names a dotted key and points at it.
    pub fn refusal(&self, key: &str, message: impl std::fmt::Display) -> Refusal {
        Field::new(key, self.tree.find(key).unwrap_or(&self.tree)).error(message)
    }
}

pub(crate) fn read(tree: Node, case: Case) -> Result<Draft, Refusal> {
    let root = &Field::new("", &tree);
    keys::check(root)?;
    root.optional("title", Field::text)?;
    let day = root.optional("day", |table| {
        DayTable::read(root, table.clone(), root.time_unit()?)
    })?;
    let first_period = day.as_ref().map(|day| Field::new("", &day.base));
    first_period.as_ref().map_or(Ok(()), keys::check)?;
    let root = first_period.as_ref().unwrap_or(root);
    let (system, wording, tables) = model::read(root, day.as_ref())?;
    let vocabulary = &wording.vocabulary;
    let goal = staffing::read(root, &system, &tables, vocabulary)?;
    if goal.is_none() {
        group::check_sizes(&tables)?;
    }
    let keys = Vec::from_iter(tables.iter().map(|table| table.key.as_str()));
    let rostering = (day
        .as_ref()
        .map(|day| roster::read(root, day, &keys, &system.groups, goal.as_ref())))
    .transpose()?
    .flatten();
    if let (Some(table), Some(day), Some(goal), Some(rostering)) =
        (root.get("staffing"), &day, &goal, &rostering)
    {
        roster::check(&table, day, &system, goal, rostering)?;
    }
    if system.model.is_none() {
        check_without_queue(root, vocabulary, rostering.is_some())?;
    }

    // Only a steady queue has a trade-off in which `[staffing]` shows the measures asked for.
    let leaves_measures = root.get("measures").is_some() && !system.is_one_steady_queue();
    let names =
        |method: &str| root.get(method).is_some() && !(method == "staffing" && leaves_measures);
    let mut study = Study {
        case,
        is_part: false,
        seed: root
            .optional("seed", |seed| seed.whole(0..=u64::MAX))?
            .unwrap_or(DEFAULT_SEED),
        levels: root
            .optional("levels", |levels| levels.whole(2..=limits::LEVELS))?
            .unwrap_or(DEFAULT_LEVELS) as usize,
        questions: match root.get("measures") {
            Some(list) => questions(&list, vocabulary)?,
            None => defaults::questions(system.model.as_ref(), goal.is_some(), vocabulary),
        },
        staffing: goal,
        rostering,
        // Interval arithmetic is shown beside the true cuts.
        exact: root.get("exact").or_else(|| root.get("dsw")).is_some(),
        names_methods: METHODS.iter().any(|method| names(method)),
        dsw: root.get("dsw").is_some(),
        sensitivity: root.get("sensitivity").is_some(),
        ranking: root.optional("ranking", |table| {
            Ok(table
                .optional("index", |i| i.choice(&Index::NAMES))?
                .unwrap_or(Index::Robust))
        })?,
        sampling: None,
        simulation: root.optional("simulation", |table| read_simulation(table, &system))?,
        system,
    };
    mark_used_parameters(&mut study, vocabulary.parameters.len());

    add_periods(root, &mut study)?;
    let sampling = root.optional("sampling", read_sampling)?;
    check_dsw(root, &study)?;
    Ok(Draft {
        study,
        sampling,
        wording,
        tree,
    })
}

/// Over a day, each question is asked of the whole and of each period.
fn add_periods(root: &Field, study: &mut Study) -> Result<(), Refusal> {
    let Some(grid) = study.system.grid else {
        return Ok(());
    };
    let (count, most) = (
        study.questions.len() * grid.periods,
        limits::MEASURES_OF_A_DAY,
    );
    if count > most {
        let message = format!("{count} answers (measures × periods) are past the limit of {most}");
        return Err(root
            .get("measures")
            .as_ref()
            .unwrap_or(root)
            .error(message)
            .help("ask for fewer `measures`, or for longer periods"));
    }
    let Some(worst_case) = study.system.worst_case()? else {
        return Ok(());
    };
    let with_periods = |question: Question| {
        let periods = question.by_period(&worst_case);
        std::iter::once(question).chain(periods)
    };
    study.questions = std::mem::take(&mut study.questions)
        .into_iter()
        .flat_map(with_periods)
        .collect();
    Ok(())
}

fn check_without_queue(
    root: &Field,
    vocabulary: &Vocabulary,
    has_shifts: bool,
) -> Result<(), Refusal> {
    if vocabulary.formulas.is_empty() && !has_shifts {
        return Err(root.error("`queue` is missing").help(
            "add a [queue] table with an `arrival` and a `service`, [[station]] tables, or some [formulas]; `fuzzyq new` writes examples",
        ));
    }
    match root
        .get("simulation")
        .or_else(|| root.get("staffing").filter(|_| !has_shifts))
    {
        Some(table) => Err(table
            .error("this method needs a [queue]")
            .help("formulas alone take [exact], [dsw], [ranking], [sampling] and [sensitivity]")),
        None => Ok(()),
    }
}

/// Refuses interval arithmetic that would have nothing to say.
fn check_dsw(root: &Field, study: &Study) -> Result<(), Refusal> {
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
    if let Some(model) = &study.system.model {
        model.map(|_, term| {
            if let Term::Formula(formula, _) = term {
                used.extend(formula.parameters());
            }
        });
    }
    for (p, parameter) in study.system.parameters[..named].iter_mut().enumerate() {
        parameter.is_used = used.contains(&p);
    }
}

fn questions(list: &Field, vocabulary: &Vocabulary) -> Result<Vec<Question>, Refusal> {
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

fn read_simulation(table: &Field, system: &System) -> Result<Simulation, Refusal> {
    let default = Simulation::usual_for(system);
    let replications = |field: &Field| {
        field.whole(2..=limits::REPLICATIONS).map_err(|error| {
            error.help("the half-widths come from the spread between replications")
        })
    };
    let replications = table
        .optional("replications", replications)?
        .unwrap_or(default.replications);
    let customers = table.optional("customers", |f| f.whole(1..=limits::CUSTOMERS))?;
    let of_days = table.optional("days", |field| match system.day() {
        Some(_) if customers.is_some() => Err(field.error("give `days` or `customers`, not both")),
        Some(day) => {
            let most = (limits::CUSTOMERS / day.customers).clamp(1, limits::DAYS);
            Ok(field.whole(1..=most)?.div_ceil(replications.into()) * day.customers)
        }
        None => Err(field
            .error("there is no [day] to simulate")
            .help("a steady state is measured in `customers`")),
    })?;
    Ok(Simulation {
        customers: customers.or(of_days).unwrap_or(default.customers),
        replications,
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

fn read_sampling(table: &Field) -> Result<SamplingTable, Refusal> {
    let iterations = table.optional("iterations", |list| {
        let items = list.items(limits::ITERATION_COUNTS)?;
        let counts = items.iter().map(|n| n.whole(1..=limits::ITERATIONS));
        Ok(Vec::from_iter(counts.collect::<Result<BTreeSet<_>, _>>()?))
    })?;
    Ok(SamplingTable {
        scheme: table
            .optional("scheme", |f| f.choice(&Scheme::NAMES))?
            .unwrap_or(Scheme::Stratified),
        iterations,
        repeats: table.optional("repeats", |f| f.whole(1..=limits::REPLICATIONS))?,
        customers: table.optional("customers", |f| f.whole(1..=limits::CUSTOMERS))?,
    })
}
