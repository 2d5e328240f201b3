//! The measures that are put to the formulas, and the values found so far.

use crate::{Measure, SolveError};

pub(super) type Solved = Result<f64, SolveError>;

/// The measures wanted of one line, with NaN for each value that is still open.
pub(super) struct Answers<'a> {
    pub(super) measures: &'a [Measure],
    pub(super) values: &'a mut [f64],
    pub(super) open: usize,
}

impl Answers<'_> {
    /// Puts each open measure to `answer`.
    #[inline]
    pub(super) fn fill(
        &mut self,
        mut answer: impl FnMut(Measure) -> Solved,
    ) -> Result<(), SolveError> {
        for (&measure, value) in self.measures.iter().zip(self.values.iter_mut()) {
            if !value.is_nan() {
                continue;
            }
            match answer(measure) {
                Ok(found) if found.is_nan() => {
                    return Err(SolveError::TooLarge("floating-point range"));
                }
                Ok(found) => (*value, self.open) = (found, self.open - 1),
                Err(SolveError::Unknown) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
