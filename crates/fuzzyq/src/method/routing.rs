//! Who serves whom, at the most plausible inputs.

use fuzzyq_fuzzy::FuzzyNumber;
use fuzzyq_study::{Simulation, Study};

use super::cuts::best;
use super::findings::Findings;
use crate::Error;
use crate::family::Family;
use crate::workers::Workers;

pub(super) fn run(
    study: &Study,
    family: &Family,
    workers: Workers,
    findings: &mut Findings,
) -> Result<(), Error> {
    let quantities = family.routing_quantities();
    if quantities.is_empty() {
        return Ok(());
    }
    // Nobody asked for these numbers, so they never get more than the usual effort.
    let usual = Simulation::usual_for(&study.system);
    let effort = Simulation {
        customers: usual.customers.min(study.effort().customers),
        warmup: study.effort().warmup,
        ..usual
    };
    let likeliest = family.only(FuzzyNumber::likeliest)?;
    let mut finder = best(&likeliest, &quantities, effort, study.seed, workers);
    let found = finder.answers(study.levels)?.into_iter();
    let values = found.map(|found| found.map(|found| (found.value, found.half_width)));
    match family.routings(values) {
        Some(routings) => findings.routings = routings,
        None => {
            findings.warn("Who serves whom is left out, since the simulation could not measure it.")
        }
    }
    let mut doubts = finder.doubts();
    doubts.retain(|doubt| findings.warnings.iter().all(|said| &said.message != doubt));
    findings.warn_of_all(
        doubts
            .into_iter()
            .map(|doubt| format!("For who serves whom: {doubt}")),
    );
    Ok(())
}
