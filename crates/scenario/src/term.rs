//! One rate, mean or chance of the queue: a fuzzy number, or an expression of parameters.

use std::fmt;

use fuzzyq_fuzzy::{FuzzyNumber, Side};
use fuzzyq_study::{Formula, Parameter, Refusal, Term, brief, limits};

use crate::field::Field;
use crate::vocabulary::Vocabulary;

/// A number of the queue, in the scenario's unit and as the user wrote it.
#[derive(Debug, Clone)]
pub(crate) struct Written {
    pub(crate) key: String,
    pub(crate) given: Given,
    /// Its `per` or `unit`.
    pub(crate) span: Option<String>,
}

#[derive(Debug, Clone)]
pub(crate) enum Given {
    Number {
        scaled: FuzzyNumber,
        original: FuzzyNumber,
    },
    Expression {
        scaled: Term,
        original: String,
    },
}

/// The values that a field may take.
#[derive(Clone, Copy)]
pub(crate) enum Allowed {
    FromZero,
    /// With what the duration would do at zero.
    AboveZero(&'static str),
    BatchSize,
    /// A speed or a slowdown.
    Factor,
    Chance,
    /// A chance, with what would happen at 1.
    ChanceBelowOne(&'static str),
}

/// No server is a million times as fast as another, and beyond that their clocks would not resolve each other.
const FACTORS: [f64; 2] = [1e-6, 1e6];

impl Allowed {
    fn range(self) -> [f64; 2] {
        match self {
            Self::FromZero => [0.0, f64::MAX],
            Self::AboveZero(_) => [limits::MAGNITUDE.recip(), f64::MAX],
            Self::BatchSize => [1.0, f64::MAX],
            Self::Factor => FACTORS,
            Self::Chance => [0.0, 1.0],
            Self::ChanceBelowOne(_) => [0.0, 1f64.next_down()],
        }
    }

    /// What is wrong with a value in the scenario's unit, and what to do about it.
    fn objection(self, value: f64) -> Option<(String, &'static str)> {
        let (size, most) = (limits::MAGNITUDE, limits::BATCH);
        match self {
            Self::BatchSize if !(1.0..=f64::from(most)).contains(&value) => Some((
                format!("but a batch's mean size lies between 1 and the limit of {most}"),
                "keep it within them",
            )),
            Self::Factor if !(FACTORS[0]..=FACTORS[1]).contains(&value) => Some((
                "but a speed or a slowdown lies between the limits of 1e-6 and 1e6".to_owned(),
                "it multiplies the usual pace or time, so 1 changes nothing",
            )),
            Self::Chance | Self::ChanceBelowOne(_) if !(0.0..=1.0).contains(&value) => Some((
                "but a chance lies between 0 and 1".to_owned(),
                "write a half as 0.5 or \"50%\"",
            )),
            Self::ChanceBelowOne(meaning) if value == 1.0 => {
                Some((format!("and then {meaning}"), "keep it below 1"))
            }
            Self::Chance | Self::ChanceBelowOne(_) => None,
            _ if value < 0.0 => Some((
                "which is negative".to_owned(),
                "rates and means start from zero",
            )),
            Self::AboveZero(meaning) if value == 0.0 => Some((
                format!("and at zero this duration {meaning}"),
                "start it above zero",
            )),
            _ if value != 0.0 && !(size.recip()..=size).contains(&value) => Some((
                format!("which in the scenario's unit is outside the limits of 1e-15 to {size:e}"),
                "choose another `time_unit`",
            )),
            _ => None,
        }
    }
}

impl Written {
    /// `factor` converts the field to the scenario's unit.
    pub(crate) fn read(
        field: &Field,
        vocabulary: &Vocabulary,
        factor: f64,
        allowed: Allowed,
    ) -> Result<Self, Refusal> {
        let given = match field.expression()? {
            Some(names) => {
                let formula = vocabulary.formula(field, &names)?;
                check_range(&formula, &vocabulary.parameters, factor, allowed)
                    .map_err(|error| error.at(field.node.origin.place()))?;
                let expression = formula.expression.scaled(factor);
                Given::Expression {
                    scaled: Term::Formula(
                        Box::new(Formula {
                            expression,
                            ..formula
                        }),
                        allowed.range(),
                    ),
                    original: field.text()?.trim().to_owned(),
                }
            }
            None => {
                let original = match allowed {
                    Allowed::Chance | Allowed::ChanceBelowOne(_) => field.fuzzy_share()?,
                    _ => field.fuzzy()?,
                };
                for &(value, _) in original.points() {
                    if let Some((why, help)) = allowed.objection(value * factor) {
                        return Err(field
                            .error(format!("it reaches {}, {why}", brief(value)))
                            .help(help));
                    }
                }
                Given::Number {
                    scaled: original.scaled(factor),
                    original,
                }
            }
        };
        Ok(Self {
            key: field.key.clone(),
            given,
            span: None,
        })
    }

    /// A number that the user left out.
    pub(crate) fn constant(value: f64) -> Result<Self, Refusal> {
        let number = FuzzyNumber::from_corners(&[value]).map_err(Refusal::new)?;
        Ok(Self {
            key: String::new(),
            given: Given::Number {
                scaled: number.clone(),
                original: number,
            },
            span: None,
        })
    }

    /// Its value, if it is written as a plain number.
    pub(crate) fn plain(&self) -> Option<f64> {
        match &self.given {
            Given::Number { scaled, .. } => scaled.is_crisp().then(|| scaled.likeliest()),
            Given::Expression { .. } => None,
        }
    }

    /// A fuzzy number written in place becomes a parameter, named by its key. So classes that take
    /// one from `[queue]` share it.
    pub(crate) fn term(&self, parameters: &mut Vec<Parameter>) -> Term {
        match &self.given {
            Given::Expression { scaled, .. } => scaled.clone(),
            Given::Number { scaled, .. } if scaled.is_crisp() => Term::Constant(scaled.likeliest()),
            Given::Number { scaled, .. } => {
                let known = parameters.iter().position(|p| p.name == self.key);
                Term::Parameter(known.unwrap_or_else(|| {
                    parameters.push(Parameter {
                        name: self.key.clone(),
                        number: scaled.clone(),
                        is_used: true,
                    });
                    parameters.len() - 1
                }))
            }
        }
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.given {
            Given::Number { original, .. } => original.fmt(f),
            Given::Expression { original, .. } => original.fmt(f),
        }
    }
}

fn check_range(
    formula: &Formula,
    parameters: &[Parameter],
    factor: f64,
    allowed: Allowed,
) -> Result<(), Refusal> {
    if !formula.is_of_parameters_alone() {
        return Err(formula
            .error("it is circular: it uses a measure of the queue that it describes")
            .help(
                "a rate, a mean or a chance may use parameters, and formulas of parameters alone",
            ));
    }
    for side in [Side::Lower, Side::Upper] {
        let (value, point) = formula.extreme(parameters, side)?;
        // A search ends a hair's breadth from a zero that lies inside the supports.
        let is_all_but_zero =
            side == Side::Lower && (0.0..limits::MAGNITUDE.recip()).contains(&(value * factor));
        let scaled = if is_all_but_zero { 0.0 } else { value * factor };
        if let Some((why, _)) = allowed.objection(scaled) {
            return Err(formula.out_of_range(value, &formula.at(parameters, &point), &why));
        }
    }
    Ok(())
}
