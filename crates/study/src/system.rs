//! A fuzzy system: some parameters, and the model whose numbers they decide.

use fuzzyq_fuzzy::{Side, Trend};
use fuzzyq_model::{Day, Model, Role};
use serde::{Deserialize, Serialize};

use crate::formula::Formula;
use crate::grid::Grid;
use crate::parameter::Parameter;
use crate::refusal::Refusal;

/// Some parameters, and the model whose numbers they decide.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct System {
    /// Those of `[parameters]`, and then the fuzzy numbers written in the model itself.
    pub parameters: Vec<Parameter>,
    /// Without one, formulas stand alone.
    pub model: Option<Model<Term>>,
    /// The names of a network's stations.
    pub stations: Vec<String>,
    /// For each station, the names of its groups of servers. Chats alone make a group that has none.
    pub groups: Vec<Vec<String>>,
    /// For each station, the names of its classes; none if there is one kind of customer.
    pub classes: Vec<Vec<String>>,
    /// The clock times of a day's periods.
    pub grid: Option<Grid>,
}

/// What a rate, a mean or a chance of the model holds.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Term {
    /// A crisp number.
    Constant(f64),
    /// The parameter with this index.
    Parameter(usize),
    /// A formula of parameters alone, and the least and the greatest value that its field allows.
    Formula(Box<Formula>, [f64; 2]),
}

impl System {
    /// Whether it is neither a network nor a day.
    pub fn is_one_steady_queue(&self) -> bool {
        self.stations.is_empty() && self.grid.is_none()
    }

    /// The model's day, if it has one.
    pub fn day(&self) -> Option<&Day<Term>> {
        self.model.as_ref()?.day()
    }

    /// The model with each number at its most congested. Where numbers share a parameter, no values of
    /// the parameters may give this model, but it bounds all those that they do give.
    ///
    /// # Errors
    /// When a formula in the model has no value somewhere.
    pub fn worst_case(&self) -> Result<Option<Model<f64>>, Refusal> {
        self.extreme_model(Side::Upper)
    }

    /// The model with each number at its least or its greatest `congestion`.
    ///
    /// # Errors
    /// As [`Self::worst_case`].
    pub fn extreme_model(&self, congestion: Side) -> Result<Option<Model<f64>>, Refusal> {
        self.convert(|role, term| term.at_end(role, &self.parameters, congestion))
    }

    /// The model with each parameter at its most plausible value, if all its numbers have a value there.
    pub fn likeliest_model(&self) -> Option<Model<f64>> {
        let values = Vec::from_iter(self.parameters.iter().map(|p| p.number.likeliest()));
        (self.convert(|_, term| term.value(&self.parameters, &values))).ok()?
    }

    fn convert(
        &self,
        number: impl Fn(Role, &Term) -> Result<f64, Refusal>,
    ) -> Result<Option<Model<f64>>, Refusal> {
        let mut outcome = Ok(());
        let model = self.model.as_ref().map(|model| {
            model.map(|role, term| {
                (number(role, term).map_err(|refusal| outcome = Err(refusal))).unwrap_or(f64::NAN)
            })
        });
        outcome.map(|()| model)
    }
}

impl Term {
    /// The parameters that it depends on.
    pub fn parameters(&self) -> Vec<usize> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Parameter(p) => vec![*p],
            Self::Formula(formula, _) => formula.parameters().collect(),
        }
    }

    /// Whether it has just one value.
    pub fn is_crisp(&self, parameters: &[Parameter]) -> bool {
        (self.parameters().into_iter()).all(|p| parameters[p].number.is_crisp())
    }

    /// How it moves with one parameter, if it does.
    pub fn trend(&self, parameters: &[Parameter], along: usize) -> Option<Trend> {
        match self {
            Self::Constant(_) => None,
            Self::Parameter(p) => (*p == along).then_some(Trend::Rising),
            Self::Formula(formula, _) => formula.trend(parameters, along),
        }
    }

    /// Its value when the parameters have these `values`.
    ///
    /// # Errors
    /// When it is a formula that has none there.
    pub fn value(&self, parameters: &[Parameter], values: &[f64]) -> Result<f64, Refusal> {
        match self {
            Self::Constant(value) => Ok(*value),
            Self::Parameter(p) => Ok(values[*p]),
            Self::Formula(formula, _) => formula.value(parameters, values, &mut Vec::new()),
        }
    }

    /// The value at which, in this `role`, it brings the least or the most `congestion`.
    fn at_end(
        &self,
        role: Role,
        parameters: &[Parameter],
        congestion: Side,
    ) -> Result<f64, Refusal> {
        let side = match role.adds_congestion() {
            true => congestion,
            false => congestion.opposite(),
        };
        match self {
            Self::Constant(value) => Ok(*value),
            Self::Parameter(p) => Ok(parameters[*p].number.support().end(side)),
            Self::Formula(formula, _) => Ok(formula.extreme(parameters, side)?.0),
        }
    }
}
