//! A state space with all that has been built on it, kept from one point to the next.

use fuzzyq_queue::{Kind, Measure, SolveError};

use crate::budget::Budget;
use crate::departures::Departures;
use crate::elimination::Elimination;
use crate::form::Form;
use crate::law::Law;
use crate::point::Point;
use crate::space::Space;
use crate::tagged::{Horizon, Question, Tagged};
use crate::tail;

/// Past about this many bytes, the chains that are kept are dropped.
pub(crate) const MOST_KEPT: usize = 400 << 20;

#[derive(Default)]
pub(crate) struct Chains(Vec<Chain>);

impl Chains {
    pub(crate) fn get(
        &mut self,
        form: &Form,
        bounds: &[u32],
        budget: &mut Budget,
    ) -> Result<&mut Chain, SolveError> {
        let is_same = |chain: &Chain| chain.space.bounds == bounds && chain.space.form == *form;
        if let Some(index) = self.0.iter().position(is_same) {
            return Ok(&mut self.0[index]);
        }
        if self.0.iter().map(Chain::bytes).sum::<usize>() > MOST_KEPT {
            self.0.clear();
        }
        let space = Space::new(form, bounds, budget)?;
        budget.states_listed += space.graph.len();
        Ok(self.0.push_mut(Chain {
            space,
            solvers: Solvers::default(),
        }))
    }
}

pub(crate) struct Chain {
    pub(crate) space: Space,
    pub(crate) solvers: Solvers,
}

impl Chain {
    fn bytes(&self) -> usize {
        let Solvers {
            stationary,
            tagged,
            departures,
        } = &self.solvers;
        let others = (tagged.iter().map(|t| t.chain.graph.len()))
            .chain(departures.iter().map(|d| d.graph.len()));
        let filled = stationary.as_ref().map_or(0, Elimination::size);
        600 * self.space.graph.len() + 200 * others.sum::<usize>() + 12 * filled
    }
}

/// Each is built when it is first needed.
#[derive(Default)]
pub(crate) struct Solvers {
    stationary: Option<Elimination>,
    tagged: Vec<Tagged>,
    departures: Vec<Departures>,
}

impl Solvers {
    /// The stationary law; with the tail of a dimension `summed`, to that order, if it can be.
    pub(crate) fn law<'a>(
        &mut self,
        space: &'a Space,
        point: Point<'a>,
        summed: Option<(usize, u32)>,
        budget: &mut Budget,
    ) -> Result<Option<Law<'a>>, SolveError> {
        let elimination = match &mut self.stationary {
            Some(elimination) => elimination,
            none => none.insert(Elimination::new(&space.graph, space.by_level(), budget)?),
        };
        if let Some((dimension, order)) = summed {
            return tail::law(space, elimination, point, dimension, order, budget);
        }
        let rates = space.graph.rates(&point);
        elimination.factor(&space.graph, |_, edge| edge.rate(&rates), budget)?;
        Ok(Some(Law::new(space, point, elimination.stationary(), None)))
    }

    pub(crate) fn measure(
        &mut self,
        law: &Law,
        measure: Measure,
        budget: &mut Budget,
    ) -> Result<f64, SolveError> {
        let Measure { kind, class, .. } = measure;
        if let Some(horizon) = Horizon::of(&law.space.form, kind) {
            let tail = law.tail.as_ref().map(|tail| (tail.dimension, tail.anchor));
            let question = Question {
                horizon,
                class,
                tail,
            };
            let build = || Tagged::new(law.space, question, budget);
            kept(
                &mut self.tagged,
                |tagged| tagged.question == question,
                build,
            )?
            .measure(kind, law, budget)
        } else if let Kind::Transition(from, to) = kind {
            let build = || Departures::new(law.space, class, budget);
            kept(&mut self.departures, |d| d.class == class, build)?
                .transition(from, to, law, budget)
        } else {
            law.measure(measure).ok_or(SolveError::Unknown)
        }
    }
}

/// The item that is wanted, which is built if it is not there.
pub(crate) fn kept<T>(
    items: &mut Vec<T>,
    is_wanted: impl Fn(&T) -> bool,
    build: impl FnOnce() -> Result<T, SolveError>,
) -> Result<&mut T, SolveError> {
    Ok(match items.iter().position(is_wanted) {
        Some(index) => &mut items[index],
        None => items.push_mut(build()?),
    })
}
