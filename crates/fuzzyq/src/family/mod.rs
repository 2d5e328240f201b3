//! The seam between methods and models: a fuzzy system as a family of crisp ones.
//!
//! A method sees a box of fuzzy inputs and some [`Quantity`] values over it. It has them evaluated
//! by a [`Solver`] or by [`Replications`], and asks the [`Family`] whatever else it must know. Only
//! this layer and those below it know what a queue, a network or a day is.

mod day;
mod demand;
mod domain;
mod floors;
mod layout;
mod network;
mod overload;
mod quantity;
pub(crate) mod replications;
mod servers;
mod skills;
mod solver;
mod trend;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fuzzyq_fuzzy::{FuzzyNumber, Side, Trend};
use fuzzyq_model::{Model, Role, StructuralAnalysis};
use fuzzyq_queue::Queue;
use fuzzyq_study::{Formula, System, Term, Undefined};

use crate::Error;
pub(crate) use floors::Floor;
pub(crate) use overload::OVERLOAD_REMEDY;
pub(crate) use quantity::Quantity;
pub(crate) use replications::Replications;
pub(crate) use servers::Staff;
pub(crate) use solver::Solver;

#[derive(Debug, Clone)]
pub(crate) struct Family {
    system: System,
    /// The coordinates of a point: the parameters that are fuzzy and in use.
    inputs: Vec<FuzzyNumber>,
    /// Which parameter each input is.
    input_parameters: Vec<usize>,
    /// The model's numbers, in the order of [`Model::map`].
    terms: Vec<Term>,
    /// For each input, the numbers that it moves and how.
    moved: Vec<Vec<(Role, Trend)>>,
    /// The model with each number at its most congested. Where numbers share a parameter it may be
    /// no member, but it bounds them all, and has the form that they share.
    worst_case: Member,
    /// Of a day, the first station with each number at its least congested.
    lightest: Option<Queue<f64>>,
    analysis: Option<StructuralAnalysis>,
    /// That of the worst case served first come first, if some line is served in another order.
    first_come: Option<StructuralAnalysis>,
    known: overload::Known,
    /// Whether what is proven of a measure's direction is used.
    trusts_proofs: bool,
    /// Set once a value contradicts such a proof, here or in a family made from this one.
    is_refuted: Arc<AtomicBool>,
}

/// One crisp system.
#[derive(Debug, Clone)]
struct Member {
    parameters: Vec<f64>,
    model: Option<Model<f64>>,
}

impl Family {
    pub(crate) fn new(system: &System) -> Result<Self, Error> {
        let parameters = &system.parameters;
        let is_input = |&p: &usize| parameters[p].is_used && !parameters[p].number.is_crisp();
        let input_parameters: Vec<usize> = (0..parameters.len()).filter(is_input).collect();
        let (mut terms, mut moved) = (Vec::new(), vec![Vec::new(); input_parameters.len()]);
        let mut note = |role: Role, term: &Term| {
            terms.push(term.clone());
            for (moved, &p) in moved.iter_mut().zip(&input_parameters) {
                moved.extend(term.trend(parameters, p).map(|trend| (role, trend)));
                moved.dedup();
            }
        };
        system
            .model
            .iter()
            .for_each(|model| _ = model.map(&mut note));
        let worst_case = Member {
            parameters: parameters.iter().map(|p| p.number.likeliest()).collect(),
            model: system.worst_case().map_err(Error::refused)?,
        };
        let lightest = match system.model.as_ref().and_then(Model::as_day) {
            Some(_) => system
                .extreme_model(Side::Lower)
                .map_err(Error::refused)?
                .and_then(|mut model| model.stations.pop()),
            None => None,
        };
        let number = |&p: &usize| parameters[p].number.clone();
        let family = Self {
            system: system.clone(),
            inputs: input_parameters.iter().map(number).collect(),
            input_parameters,
            terms,
            moved,
            worst_case,
            lightest,
            analysis: None,
            first_come: None,
            known: overload::Known::default(),
            trusts_proofs: true,
            is_refuted: Arc::default(),
        };
        Ok(family.with_analysis())
    }

    fn with_analysis(mut self) -> Self {
        let twin = self.form().and_then(Model::first_come_twin);
        self.first_come =
            twin.map(|twin| StructuralAnalysis::new(twin).down_to(self.lightest.clone()));
        let analysis = self.worst_case.model.clone().map(StructuralAnalysis::new);
        self.analysis = analysis.map(|analysis| analysis.down_to(self.lightest.clone()));
        self
    }

    pub(crate) fn system(&self) -> &System {
        &self.system
    }

    /// The fuzzy numbers whose values make a point.
    pub(crate) fn inputs(&self) -> &[FuzzyNumber] {
        &self.inputs
    }

    /// The input that a parameter is, if it is one.
    pub(crate) fn input_of(&self, parameter: usize) -> Option<usize> {
        self.input_parameters.iter().position(|&p| p == parameter)
    }

    /// The family in which some inputs are known, each with its value.
    pub(crate) fn fixing(&self, known: impl Iterator<Item = (usize, f64)>) -> Result<Self, Error> {
        let mut system = self.system.clone();
        for (input, value) in known {
            system.parameters[self.input_parameters[input]].number =
                FuzzyNumber::from_corners(&[value]).map_err(Error::input)?;
        }
        Ok(Self {
            trusts_proofs: self.trusts_proofs,
            is_refuted: Arc::clone(&self.is_refuted),
            ..Self::new(&system)?
        })
    }

    /// The family of one member, which has each input at a value of its own.
    pub(crate) fn only(&self, value_of: impl Fn(&FuzzyNumber) -> f64) -> Result<Self, Error> {
        self.fixing(self.inputs.iter().map(value_of).enumerate())
    }

    /// The worst_case's model, for what all members share.
    pub(crate) fn form(&self) -> Option<&Model<f64>> {
        self.worst_case.model.as_ref()
    }

    /// The same, if it is a single queue.
    fn queue(&self) -> Option<&Queue<f64>> {
        self.form()?.as_queue()
    }

    fn member(&self, point: &[f64]) -> Result<Member, Error> {
        let mut member = self.worst_case.clone();
        self.move_to(&mut member, point, &mut Vec::new())?;
        Ok(member)
    }

    /// A point that has no model is passed over here, and reported by whoever evaluates it.
    fn model_at(&self, point: &[f64]) -> Option<Model<f64>> {
        self.member(point).ok()?.model
    }

    fn analysis_at(&self, point: &[f64]) -> Option<StructuralAnalysis> {
        self.model_at(point).map(StructuralAnalysis::new)
    }

    /// Turns one member into the one at `point`.
    #[inline]
    fn move_to(
        &self,
        member: &mut Member,
        point: &[f64],
        scratch: &mut Vec<f64>,
    ) -> Result<(), Error> {
        let Member { parameters, model } = member;
        for (&p, &value) in self.input_parameters.iter().zip(point) {
            parameters[p] = value;
        }
        let Some(model) = model else { return Ok(()) };
        let (mut terms, mut outcome) = (self.terms.iter(), Ok(()));
        model.for_each_mut(
            #[inline(always)]
            |number| match terms.next() {
                None | Some(Term::Constant(_)) => {}
                Some(Term::Parameter(p)) => *number = parameters[*p],
                Some(Term::Formula(formula, range)) => {
                    match self.value_of_field(formula, *range, parameters, scratch) {
                        Ok(value) => *number = value,
                        Err(error) => outcome = Err(error),
                    }
                }
            },
        );
        outcome
    }

    /// Reading the scenario searched for these faults, but a search is no proof.
    fn value_of_field(
        &self,
        formula: &Formula,
        [least, most]: [f64; 2],
        values: &[f64],
        scratch: &mut Vec<f64>,
    ) -> Result<f64, Error> {
        let parameters = &self.system.parameters;
        let value = formula
            .value(parameters, values, scratch)
            .map_err(Error::refused)?;
        if (least..=most).contains(&value) {
            return Ok(value);
        }
        let at = formula.at(parameters, values);
        Err(Error::refused(formula.out_of_range(
            value,
            &at,
            "which is out of range",
        )))
    }

    fn refusal(&self, undefined: Undefined, member: &Member) -> Error {
        Error::refused(undefined.refusal(&self.system.parameters, &member.parameters))
    }
}

impl Member {
    /// Replaces `key` by what tells this member's model from the others'. A price does not.
    #[inline]
    fn write_key(&mut self, key: &mut Vec<u64>) {
        key.clear();
        if let Some(model) = &mut self.model {
            model.for_each_mut(|number| key.push(number.to_bits()));
        }
    }
}
