//! A function to be searched, with its type and its error erased, so that the searches are compiled
//! once and not for every caller.

/// The function failed, and [`erased`] holds its error.
#[derive(Debug)]
pub(crate) struct Stopped;

/// A value of the function, and the point that gives it.
pub(crate) type Candidate = (f64, Vec<f64>);

pub(crate) type Objective<'a> = &'a mut dyn FnMut(&[f64]) -> Result<f64, Stopped>;

/// Lets `search` use `function`, whose first error it must pass on.
pub(crate) fn erased<T, E>(
    mut function: impl FnMut(&[f64]) -> Result<f64, E>,
    search: impl FnOnce(Objective) -> Result<T, Stopped>,
) -> Result<T, E> {
    let mut failure = None;
    let found = search(&mut |point| {
        function(point).map_err(|error| {
            failure = Some(error);
            Stopped
        })
    });
    found.map_err(|Stopped| failure.expect("only the function stops a search"))
}
