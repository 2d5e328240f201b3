//! An expression as a list of steps, each of which uses only earlier ones.
//!
//! No step is listed twice. So a formula that uses another many times holds it once, and nothing
//! that walks an expression needs to recurse.

use serde::{Deserialize, Serialize};

/// Arithmetic on numbers and on symbols of type `S`. The last step is its value.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Expression<S> {
    pub(crate) steps: Vec<Step<S>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Step<S> {
    Number(f64),
    Symbol(S),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

/// An operation on one value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unary {
    Negate,
    Exp,
    Ln,
    Sqrt,
}

/// An operation on two values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

/// A kind of value on which expressions can be worked out.
pub trait Arithmetic: Copy {
    /// Why an operation has no result.
    type Fault;

    /// A constant.
    fn number(value: f64) -> Self;

    /// Applies an operation.
    ///
    /// # Errors
    /// When it has no result for this value.
    fn unary(self, operation: Unary) -> Result<Self, Self::Fault>;

    /// Applies an operation, with `self` on its left.
    ///
    /// # Errors
    /// When it has no result for these values.
    fn binary(self, operation: Binary, right: Self) -> Result<Self, Self::Fault>;
}

impl<S> Expression<S> {
    /// A constant.
    pub fn number(value: f64) -> Self {
        Self {
            steps: vec![Step::Number(value)],
        }
    }

    /// One symbol.
    pub fn symbol(symbol: S) -> Self {
        Self {
            steps: vec![Step::Symbol(symbol)],
        }
    }

    /// How many distinct numbers, symbols and operations it holds.
    pub fn size(&self) -> usize {
        self.steps.len()
    }

    /// Each of its symbols, once.
    pub fn symbols(&self) -> impl Iterator<Item = &S> + Clone {
        self.steps.iter().filter_map(|step| match step {
            Step::Symbol(symbol) => Some(symbol),
            _ => None,
        })
    }

    /// Its value, given that of each symbol. `values` is left holding the value of each step.
    ///
    /// # Errors
    /// The first operation that has no result.
    #[inline]
    pub fn evaluate<T: Arithmetic>(
        &self,
        values: &mut Vec<T>,
        mut value_of: impl FnMut(&S) -> T,
    ) -> Result<T, T::Fault> {
        values.clear();
        for step in &self.steps {
            values.push(match *step {
                Step::Number(value) => T::number(value),
                Step::Symbol(ref symbol) => value_of(symbol),
                Step::Unary(operation, at) => values[at].unary(operation)?,
                Step::Binary(operation, left, right) => {
                    values[left].binary(operation, values[right])?
                }
            });
        }
        Ok(values[values.len() - 1])
    }

    /// The same expression with another in the place of each symbol.
    ///
    /// # Errors
    /// The first error of `replacement`.
    pub fn substitute<R: PartialEq + Clone, E>(
        &self,
        mut replacement: impl FnMut(&S) -> Result<Expression<R>, E>,
    ) -> Result<Expression<R>, E> {
        let mut result = Expression { steps: Vec::new() };
        let root = result.copy(&self.steps, |result, symbol| {
            let inner = replacement(symbol)?;
            result.copy(&inner.steps, |result, symbol| {
                Ok(result.push(Step::Symbol(symbol.clone())))
            })
        })?;
        Ok(result.part(root))
    }
}

impl<S: PartialEq + Clone> Expression<S> {
    /// This expression times a constant.
    #[must_use]
    pub fn scaled(mut self, factor: f64) -> Self {
        if factor != 1.0 {
            let (root, factor) = (self.steps.len() - 1, self.push(Step::Number(factor)));
            self.push(Step::Binary(Binary::Multiply, root, factor));
        }
        self
    }

    /// The place of a step, which is added unless it is there.
    pub(crate) fn push(&mut self, step: Step<S>) -> usize {
        let found = self.steps.iter().position(|known| *known == step);
        found.unwrap_or_else(|| {
            self.steps.push(step);
            self.steps.len() - 1
        })
    }

    /// Adds the steps of another expression, and gives the place of the last.
    fn copy<R, E>(
        &mut self,
        steps: &[Step<R>],
        mut add_symbol: impl FnMut(&mut Self, &R) -> Result<usize, E>,
    ) -> Result<usize, E> {
        let mut places: Vec<usize> = Vec::with_capacity(steps.len());
        for step in steps {
            places.push(match *step {
                Step::Number(value) => self.push(Step::Number(value)),
                Step::Symbol(ref symbol) => add_symbol(self, symbol)?,
                Step::Unary(operation, at) => self.push(Step::Unary(operation, places[at])),
                Step::Binary(operation, left, right) => {
                    self.push(Step::Binary(operation, places[left], places[right]))
                }
            });
        }
        Ok(places[places.len() - 1])
    }

    /// The expression whose value is the step at `root`, without the steps that it does not use.
    pub(crate) fn part(&self, root: usize) -> Self {
        let mut is_used = vec![false; root + 1];
        is_used[root] = true;
        for at in (0..=root).rev() {
            match self.steps[at] {
                Step::Unary(_, operand) if is_used[at] => is_used[operand] = true,
                Step::Binary(_, left, right) if is_used[at] => {
                    (is_used[left], is_used[right]) = (true, true);
                }
                _ => {}
            }
        }
        let (mut steps, mut places) = (Vec::new(), vec![0; root + 1]);
        for at in (0..=root).filter(|&at| is_used[at]) {
            places[at] = steps.len();
            steps.push(match self.steps[at] {
                Step::Unary(operation, operand) => Step::Unary(operation, places[operand]),
                Step::Binary(operation, left, right) => {
                    Step::Binary(operation, places[left], places[right])
                }
                ref leaf => leaf.clone(),
            });
        }
        Self { steps }
    }
}
