//! From the reader's drafts to studies. The default methods, and a few refusals, depend on what the
//! solvers can do.

use fuzzyq_scenario::{CaseDrafts, Cases, Document, Draft, Files, SamplingTable, kendall};
use fuzzyq_study::{Case, Refusal, Rostering, Sampling, Simulation, Study};

use crate::Error;
use crate::family::Family;
use crate::results::{Model, Reference};
use crate::workers::in_parallel;

/// A checked scenario.
pub(crate) struct Plan {
    pub(crate) title: Option<String>,
    pub(crate) time_unit: Option<String>,
    /// At least one.
    pub(crate) studies: Vec<Study>,
    pub(crate) covers: Vec<Cover>,
    pub(crate) model: Model,
    pub(crate) grades: Vec<String>,
    pub(crate) references: Vec<Reference>,
    pub(crate) resolved: serde_json::Value,
    pub(crate) warnings: Vec<String>,
}

/// The shifts of a day whose periods are studies of their own.
pub(crate) struct Cover {
    pub(crate) case: Case,
    /// The number of the first period's study.
    first: usize,
    shifts: Rostering,
}

impl Cover {
    /// The shifts with the servers to cover, unless some period found none. `chosen` has those of each study.
    pub(crate) fn rostering(&self, chosen: &[Option<Vec<u32>>]) -> Option<Rostering> {
        let mut rostering = self.shifts.clone();
        if rostering.given.is_none() {
            let periods = &chosen[self.first..][..rostering.grid.periods];
            let pool = |pool: usize| {
                periods
                    .iter()
                    .map(move |servers| Some(servers.as_ref()?[pool]))
            };
            rostering.given = Some(
                (0..rostering.catalogue.pools)
                    .flat_map(pool)
                    .collect::<Option<_>>()?,
            );
        }
        Some(rostering)
    }
}

impl Plan {
    pub(crate) fn new(document: &Document, files: Files) -> Result<Self, Error> {
        let cases = Cases::new(document, files).map_err(Error::refused)?;
        let read = |index| {
            let mut reading = cases.read(index).map_err(Error::refused)?;
            for draft in &mut reading.drafts {
                choose_methods(draft).map_err(|error| error.in_case(&draft.study.case))?;
            }
            Ok::<_, Error>(reading)
        };
        // The first case words the results, and is read alone so that a scenario too large is refused at once.
        let wording = read(0)?.drafts.swap_remove(0).wording;
        let keep_studies = |index| {
            let CaseDrafts {
                case,
                drafts,
                shifts,
            } = read(index)?;
            Ok((
                case,
                Vec::from_iter(drafts.into_iter().map(|draft| draft.study)),
                shifts,
            ))
        };
        let (mut studies, mut covers) = (Vec::new(), Vec::new());
        for (case, periods, shifts) in in_parallel((0..cases.count()).collect(), keep_studies)? {
            let first = studies.len();
            covers.extend(shifts.map(|shifts| Cover {
                case,
                first,
                shifts,
            }));
            studies.extend(periods);
        }
        let (warnings, time_unit) = (
            cases.warnings(&studies, &wording).map_err(Error::refused)?,
            cases.text("time_unit"),
        );
        let references = cases
            .references(&studies[0], &wording)
            .map_err(Error::refused)?;
        Ok(Self {
            title: cases.text("title"),
            model: Model {
                kendall: kendall(&studies),
                description: cases.in_words(&studies[0], &wording),
            },
            grades: cases.parts().iter().map(|&name| name.to_owned()).collect(),
            time_unit,
            references: references.into_iter().map(as_result).collect(),
            resolved: cases.resolved(&studies[0]),
            studies,
            covers,
            warnings,
        })
    }
}

fn as_result(reference: fuzzyq_scenario::Reference) -> Reference {
    Reference {
        source: reference.source,
        method: (reference.method).and_then(|name| serde_json::from_value(name.into()).ok()),
        measure: reference.measure,
        iterations: reference.iterations,
        value: reference.value,
        decimals: Some(reference.decimals),
        grade: reference.grade.map(str::to_owned),
        note: reference.note,
    }
}

/// A scenario that names no method gets formulas, and a simulation too if some question has no quick one.
fn choose_methods(draft: &mut Draft) -> Result<(), Error> {
    let family = Family::new(&draft.study.system)?;
    let study = &mut draft.study;
    let needs_more = (study.questions.iter()).any(|question| !family.is_solvable(question.into()));
    study.sampling = draft.sampling.take().map(|table| match needs_more {
        // Only repeats show a simulated evaluator's noise.
        true => sampling(table, &[100, 500, 1000], 8),
        // These are the counts of the published convergence tables.
        false => sampling(table, &[100, 500, 1000, 10_000, 20_000, 30_000], 1),
    });
    if !study.names_methods {
        study.exact = true;
        study.simulation = needs_more.then(|| Simulation::usual_for(&study.system));
    }
    if needs_more {
        check_exact(draft, &family).map_err(Error::refused)?;
    }
    check_roster(draft, &family).map_err(Error::refused)
}

fn sampling(table: SamplingTable, usual_iterations: &[u64], usual_repeats: u32) -> Sampling {
    Sampling {
        scheme: table.scheme,
        iterations: (table.iterations).unwrap_or_else(|| usual_iterations.to_vec()),
        repeats: table.repeats.unwrap_or(usual_repeats),
        customers: table.customers,
    }
}

/// Refuses `[exact]` where it would leave a question with no answer at all.
fn check_exact(draft: &Draft, family: &Family) -> Result<(), Refusal> {
    let study = &draft.study;
    let is_alone = study.simulation.is_none() && study.staffing.is_none() && draft.has("exact");
    let mut questions = study.questions.iter().filter(|_| is_alone);
    let Some(question) = questions.find(|&question| !family.has_exact_method(question.into()))
    else {
        return Ok(());
    };
    let (label, model) = (&question.label, kendall(std::slice::from_ref(study)));
    let noun = if study.system.is_one_steady_queue() {
        " queue"
    } else {
        ""
    };
    Err(draft
        .refusal(
            "exact",
            format!("there is no formula for `{label}` in this {model}{noun}"),
        )
        .help("use [simulation], which handles every model"))
}

/// A roster is found by adding people until the target holds, so they must help.
fn check_roster(draft: &Draft, family: &Family) -> Result<(), Refusal> {
    let goal = (draft.study.staffing.iter()).filter(|_| draft.study.rostering.is_some());
    let mut conditions = goal.flat_map(|goal| &goal.target);
    let Some(condition) = conditions.find(|condition| !family.servers_should_help(condition))
    else {
        return Ok(());
    };
    let message = format!(
        "more servers may break `{}`, so a roster cannot be sought for it",
        condition.text
    );
    Err(draft
        .refusal("staffing.target", message)
        .help("set a target that they help, on the waits, the losses or the most `utilization`"))
}
