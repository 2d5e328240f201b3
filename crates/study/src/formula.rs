//! An expression of parameters and measures, with the formulas that it uses written into it.

use std::fmt::Display;

use fuzzyq_expression::{Arithmetic, Expression, Fault, Slope};
use fuzzyq_fuzzy::{Extension, FuzzyNumber, Interval, Level, Side, Trend};
use fuzzyq_queue::Measure;
use fuzzyq_text::round_significant;
use serde::{Deserialize, Serialize};

use crate::parameter::Parameter;
use crate::refusal::{Place, Refusal};

/// An expression, with where it was written.

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Formula {
    /// The dotted key at which it is written.
    pub key: String,
    /// Its place in the file.
    pub place: Option<Place>,
    /// What it works out.
    pub expression: Expression<Symbol>,
}

/// What a name in a formula stands for.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Symbol {
    /// The parameter with this index.
    Parameter(usize),
    /// A measure of the model.
    Measure(Measure),
    /// A number of servers.
    Servers {
        /// Those of one station, or else of all together.
        station: Option<u16>,
        /// Only those of one group of that station, or of the queue.
        group: Option<u16>,
        /// Those in one period, or else on average.
        period: Option<u16>,
    },
}

/// A formula that has no value at some point.
#[derive(Debug, Clone, Copy)]
pub struct Undefined<'a> {
    formula: &'a Formula,
    /// Why it has none.
    pub fault: Fault,
}

impl Formula {
    /// The parameters that it uses itself, and not through a measure.
    pub fn parameters(&self) -> impl Iterator<Item = usize> {
        self.expression.symbols().filter_map(|symbol| match symbol {
            Symbol::Parameter(p) => Some(*p),
            _ => None,
        })
    }

    /// The measures that it uses.
    pub fn measures(&self) -> impl Iterator<Item = Measure> {
        self.expression.symbols().filter_map(|symbol| match symbol {
            Symbol::Measure(measure) => Some(*measure),
            _ => None,
        })
    }

    pub(crate) fn in_period(&self, period: Option<u16>) -> Self {
        let Ok(expression) = self.expression.substitute(|&symbol| {
            Ok::<_, std::convert::Infallible>(Expression::symbol(match symbol {
                Symbol::Measure(measure) => Symbol::Measure(Measure { period, ..measure }),
                Symbol::Servers { station, group, .. } => Symbol::Servers {
                    station,
                    group,
                    period,
                },
                Symbol::Parameter(_) => symbol,
            }))
        });
        Self {
            expression,
            ..self.clone()
        }
    }

    /// Whether it has a value without the model.
    pub fn is_of_parameters_alone(&self) -> bool {
        self.parameters().count() == self.expression.symbols().count()
    }

    /// The value of a formula of parameters alone, when they have these `values`.
    ///
    /// # Errors
    /// When it has none there.
    #[inline]
    pub fn value(
        &self,
        parameters: &[Parameter],
        values: &[f64],
        scratch: &mut Vec<f64>,
    ) -> Result<f64, Refusal> {
        (self.of_parameters(scratch, |p| values[p]))
            .map_err(|fault| self.undefined(fault).refusal(parameters, values))
    }

    /// The same in any arithmetic.
    ///
    /// # Errors
    /// The arithmetic's.
    #[inline]
    pub fn of_parameters<T: Arithmetic>(
        &self,
        scratch: &mut Vec<T>,
        value_of: impl Fn(usize) -> T,
    ) -> Result<T, T::Fault> {
        self.expression.evaluate(scratch, |symbol| match *symbol {
            Symbol::Parameter(p) => value_of(p),
            Symbol::Measure(_) | Symbol::Servers { .. } => T::number(f64::NAN),
        })
    }

    /// How a formula of parameters alone moves with one of them, if it does.
    pub fn trend(&self, parameters: &[Parameter], along: usize) -> Option<Trend> {
        self.parameters().find(|&p| p == along)?;
        let Ok(slope) = self.of_parameters(&mut Vec::new(), |p| Slope {
            value: parameters[p].number.support(),
            derivative: Interval::point(f64::from(p == along)),
        });
        slope.trend()
    }

    /// The least or the greatest value of a formula of parameters alone, and their values there.
    ///
    /// # Errors
    /// When the search meets a point at which it has no value.
    pub fn extreme(
        &self,
        parameters: &[Parameter],
        side: Side,
    ) -> Result<(f64, Vec<f64>), Refusal> {
        let numbers: Vec<FuzzyNumber> = parameters.iter().map(|p| p.number.clone()).collect();
        let trend = |p| self.trend(parameters, p).unwrap_or(Trend::Rising);
        let mut scratch = Vec::new();
        let value = |values: &[f64]| self.value(parameters, values, &mut scratch);
        Extension::with_trends(&numbers, (0..numbers.len()).map(trend).collect(), value)
            .locate(Level::At(0.0), side)
    }

    /// Itself, with the reason why it has no value.
    pub fn undefined(&self, fault: Fault) -> Undefined<'_> {
        Undefined {
            formula: self,
            fault,
        }
    }

    /// Words such as ` at lambda = 2, mu = 3`, for the parameters that bear on it.
    pub fn at(&self, parameters: &[Parameter], values: &[f64]) -> String {
        let bears = |&p: &usize| {
            let through_queue = !self.is_of_parameters_alone() && !parameters[p].number.is_crisp();
            (through_queue && parameters[p].is_used) || self.parameters().any(|used| used == p)
        };
        let setting = |p: usize| format!("{} = {}", parameters[p].name, brief(values[p]));
        let settings: Vec<_> = (0..parameters.len()).filter(bears).map(setting).collect();
        if settings.is_empty() {
            String::new()
        } else {
            format!(" at {}", settings.join(", "))
        }
    }

    /// A refusal that names the formula and points at it.
    pub fn error(&self, message: impl Display) -> Refusal {
        Refusal::new(format!("`{}`: {message}", self.key)).at(self.place.clone())
    }

    /// Refuses a value that the formula's field does not allow.
    pub fn out_of_range(&self, value: f64, at: &str, why: &str) -> Refusal {
        self.error(format!("it comes to {}{at}, {why}", brief(value)))
            .help("narrow the parameters, or bound the expression with `min` or `max`")
    }
}

impl Undefined<'_> {
    /// The error that names the formula and the values of the parameters.
    pub fn refusal(self, parameters: &[Parameter], values: &[f64]) -> Refusal {
        let at = self.formula.at(parameters, values);
        let help = match self.fault {
            Fault::Indeterminate => {
                "overload makes the measures infinite there; write the formula with just one of them"
            }
            _ => {
                "a formula needs a value for all that its inputs may be; narrow them, or bound the operand with `min` or `max`"
            }
        };
        (self.formula.error(format!("there is {}{at}", self.fault))).help(help)
    }
}

/// To six significant digits.
pub fn brief(value: f64) -> String {
    let short: f64 = round_significant(value, 6);
    if short == 0.0 || (1e-5..1e15).contains(&short.abs()) {
        (short + 0.0).to_string()
    } else {
        format!("{short:e}")
    }
}
