//! A state space of groups with all that has been built on it, kept from one point to the next.

use fuzzyq_queue::{Measure, Queue, SolveError};

use super::form::{GroupsForm, covered};
use super::law::GroupsLaw;
use super::rates::Rates;
use super::space::GroupsSpace;
use super::tagged::{Question, Tagged, horizon};
use crate::budget::Budget;
use crate::chain::{MOST_KEPT, kept};
use crate::elimination::Elimination;
use crate::space::by_level;

#[derive(Default)]
pub(crate) struct GroupsChains(Vec<GroupsChain>);

pub(super) struct GroupsChain {
    pub(super) space: GroupsSpace,
    pub(super) solvers: Solvers,
}

pub(super) struct Solvers {
    stationary: Elimination,
    tagged: Vec<Tagged>,
}

impl GroupsChains {
    pub(super) fn get(
        &mut self,
        form: &GroupsForm,
        bounds: &[u32],
        budget: &mut Budget,
    ) -> Result<&mut GroupsChain, SolveError> {
        let is_same =
            |chain: &GroupsChain| chain.space.bounds == bounds && chain.space.form == *form;
        if !self.0.iter().any(is_same)
            && self.0.iter().map(GroupsChain::bytes).sum::<usize>() > MOST_KEPT
        {
            self.0.clear();
        }
        kept(&mut self.0, is_same, || {
            let space = GroupsSpace::new(form, bounds, budget)?;
            let order = by_level(space.graph.len(), &space.levels);
            let solvers = Solvers {
                stationary: Elimination::new(&space.graph, order, budget)?,
                tagged: Vec::new(),
            };
            Ok(GroupsChain { space, solvers })
        })
    }
}

impl GroupsChain {
    fn bytes(&self) -> usize {
        let tagged = self
            .solvers
            .tagged
            .iter()
            .map(|tagged| tagged.chain.graph.len());
        600 * self.space.graph.len()
            + 200 * tagged.sum::<usize>()
            + 12 * self.solvers.stationary.size()
    }
}

impl Solvers {
    /// The stationary law; with the tail of a line `summed`, if it can be.
    pub(super) fn law<'a>(
        &mut self,
        space: &'a GroupsSpace,
        queue: &'a Queue<f64>,
        summed: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Option<GroupsLaw<'a>>, SolveError> {
        let rates = Rates::new(queue);
        let timed = rates.of_all(&space.timings);
        (self.stationary).factor(&space.graph, |_, edge| edge.rate(&timed), budget)?;
        Ok(GroupsLaw::new(
            space,
            rates,
            self.stationary.stationary(),
            summed,
        ))
    }

    pub(super) fn measure(
        &mut self,
        law: &GroupsLaw,
        measure: Measure,
        budget: &mut Budget,
    ) -> Result<f64, SolveError> {
        let Some(horizon) = horizon(measure.kind) else {
            return law.measure(measure).ok_or(SolveError::Unknown);
        };
        let question = Question {
            horizon,
            classes: covered(measure.class),
            summed: law.summed,
        };
        let build = || Tagged::new(law.space, question, budget);
        kept(
            &mut self.tagged,
            |tagged| tagged.question == question,
            build,
        )?
        .measure(measure.kind, law, budget)
    }
}
