//! Fuzzy numbers, and fuzzy answers for a function of your own.
//!
//! ```
//! use fuzzyq::fuzzy::{self, FuzzyNumber, Sampler, Scheme};
//!
//! let rates: [FuzzyNumber; 2] = ["(1/2/3)".parse()?, "4 ± 1".parse()?];
//! let load = |x: &[f64]| Ok::<_, fuzzyq::Error>(x[0] / x[1]);
//!
//! let exact = fuzzy::extend(&rates, 11, load)?;
//! assert_eq!((exact.cuts[0].lower, exact.cuts[0].upper), (0.2, 1.0));
//!
//! let sampled = Sampler::new(Scheme::STRATIFIED, 30_000).expected_value(&rates, load)?;
//! assert!((sampled - exact.value).abs() < 1e-5);
//! # Ok::<(), fuzzyq::Error>(())
//! ```

use std::fmt;
use std::str::FromStr;

use fuzzyq_fuzzy::{Extension, Level, evenly_spaced};
use fuzzyq_study::{choose, limits};

use crate::Error;
use crate::results::{Cut, rounded};

/// A way to stand for a fuzzy number by one crisp value. It parses from its name in a scenario.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Index(fuzzyq_fuzzy::Index);

impl Index {
    /// Yager's index, ½∫(lower + upper) dα, which is also the credibility expected value.
    pub const ROBUST: Self = Self(fuzzyq_fuzzy::Index::Robust);
    /// The centre of the area under the membership function.
    pub const CENTROID: Self = Self(fuzzyq_fuzzy::Index::Centroid);
    /// Chen and Hsieh's ∫α(lower + upper) dα.
    pub const GRADED_MEAN: Self = Self(fuzzyq_fuzzy::Index::GradedMean);
}

impl FromStr for Index {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        named(name, &fuzzyq_fuzzy::Index::NAMES).map(Self)
    }
}

/// How a [`Sampler`] chooses its points. It parses from its name in a scenario.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Scheme(fuzzyq_sampling::Scheme);

impl Scheme {
    /// On and in the cuts of stratified levels.
    pub const STRATIFIED: Self = Self(fuzzyq_sampling::Scheme::Stratified);
    /// Uniformly from the supports, as Liu and Liu do. It is biased low.
    pub const UNIFORM: Self = Self(fuzzyq_sampling::Scheme::Uniform);
}

impl FromStr for Scheme {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        named(name, &fuzzyq_sampling::Scheme::NAMES).map(Self)
    }
}

fn named<T: Copy>(name: &str, options: &[(&str, T)]) -> Result<T, Error> {
    choose(name, options).map_err(|help| Error::input(format!("`{name}` is unknown")).help(help))
}

/// A quantity that is only roughly known. It parses from every notation of a scenario, such as
/// `[3, 4, 5]`, `5 ± 20%` and `{ values = [1, 2], grades = [1, 0.6] }`.
#[derive(Debug, Clone, PartialEq)]
pub struct FuzzyNumber(fuzzyq_fuzzy::FuzzyNumber);

impl FuzzyNumber {
    /// A crisp number, interval, triangle, trapezoid, pentagon or hexagon, from its one to six corners.
    ///
    /// # Errors
    /// When the corners are not finite, not in order, or too many.
    pub fn new(corners: &[f64]) -> Result<Self, Error> {
        fuzzyq_fuzzy::FuzzyNumber::from_corners(corners)
            .map(Self)
            .map_err(Error::input)
    }

    /// One part of an intuitionistic or neutrosophic number, with α = 1 at its most plausible values.
    /// An ordinary number is the same in all parts.
    ///
    /// ```
    /// let wide = fuzzyq::fuzzy::FuzzyNumber::part("(3, 4, 5; 2, 4, 6)", "non_membership")?;
    /// assert_eq!(wide.cut(0.5).upper, 5.0);
    /// # Ok::<(), fuzzyq::Error>(())
    /// ```
    ///
    /// # Errors
    /// When the text is no number, or has no part called `grade`.
    pub fn part(text: &str, grade: &str) -> Result<Self, Error> {
        let number = fuzzyq_scenario::fuzzy_number(text, Some(grade));
        number.map(Self).map_err(Error::refused)
    }

    /// The least and greatest values whose membership is at least `alpha`; at 0, the support.
    pub fn cut(&self, alpha: f64) -> Cut {
        Cut::exact(alpha, self.0.cut(Level::At(alpha)))
    }

    /// The grade of a value, from 0 to 1.
    pub fn membership(&self, value: f64) -> f64 {
        self.0.membership(value)
    }

    /// The possibility that it lies in `lower..=upper`.
    pub fn possibility(&self, lower: f64, upper: f64) -> f64 {
        self.0.possibility(lower, upper)
    }

    /// The necessity that it lies in `lower..=upper`.
    pub fn necessity(&self, lower: f64, upper: f64) -> f64 {
        self.0.necessity(lower, upper)
    }

    /// The credibility that it lies in `lower..=upper`: the mean of possibility and necessity.
    pub fn credibility(&self, lower: f64, upper: f64) -> f64 {
        self.0.credibility(lower, upper)
    }

    /// One crisp value to stand for it. [`Index::ROBUST`] gives its expected value.
    pub fn rank(&self, index: Index) -> f64 {
        self.0.rank(index.0)
    }

    /// The number as a scenario can write it, with every digit.
    pub fn to_toml(&self) -> String {
        let points = self.0.points().iter().copied();
        if self.0.is_discrete() {
            let (values, grades): (Vec<f64>, Vec<f64>) = points.unzip();
            return format!("{{ values = {values:?}, grades = {grades:?} }}");
        }
        format!(
            "{{ points = {:?} }}",
            Vec::from_iter(points.map(<[f64; 2]>::from))
        )
    }
}

impl FromStr for FuzzyNumber {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(Self(
            fuzzyq_scenario::fuzzy_number(text, None).map_err(Error::refused)?,
        ))
    }
}

/// A summary for people, such as `about 4 (3 to 5)`.
impl fmt::Display for FuzzyNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// What a function makes of fuzzy inputs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Extended {
    /// The credibility expected value; infinite when its integral diverges.
    pub value: f64,
    /// The cuts, from α = 0 to α = 1.
    pub cuts: Vec<Cut>,
}

/// Applies a function to fuzzy inputs by the extension principle, giving `levels` cuts. Extremes
/// inside a cut are searched for. The function may give an infinity.
///
/// # Errors
/// The function's first error. Also when it gives NaN, or the arguments are past their limits.
pub fn extend<E: From<Error>>(
    inputs: &[FuzzyNumber],
    levels: usize,
    mut function: impl FnMut(&[f64]) -> Result<f64, E>,
) -> Result<Extended, E> {
    within("levels", levels as u64, 2, limits::LEVELS.into())?;
    let (inputs, alphas) = (unwrapped(inputs)?, evenly_spaced(levels));
    let mut extension = Extension::new(&inputs, |point: &[f64]| {
        Ok::<_, E>(defined(function(point)?, point)?)
    });
    let summary = extension.summary(&alphas)?;
    let cuts = alphas.iter().zip(summary.cuts);
    Ok(Extended {
        value: rounded(bounded_on_one_side(summary.expected_value)?),
        cuts: cuts.map(|(&alpha, cut)| Cut::exact(alpha, cut)).collect(),
    })
}

/// Estimates expected values by Monte Carlo sampling, on every core.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Sampler(fuzzyq_sampling::Sampler);

impl Sampler {
    /// A sampler that spends `iterations` evaluations, with seed 1.
    pub fn new(scheme: Scheme, iterations: u64) -> Self {
        Self(fuzzyq_sampling::Sampler {
            scheme: scheme.0,
            iterations,
            seed: 1,
            repeat: 0,
        })
    }

    /// Uses another seed.
    pub fn seed(self, seed: u64) -> Self {
        Self(fuzzyq_sampling::Sampler { seed, ..self.0 })
    }

    /// The expected value of a function of fuzzy inputs.
    ///
    /// # Errors
    /// As [`extend`].
    pub fn expected_value<E: From<Error> + Send>(
        &self,
        inputs: &[FuzzyNumber],
        function: impl Fn(&[f64]) -> Result<f64, E> + Sync,
    ) -> Result<f64, E> {
        within("iterations", self.0.iterations, 1, limits::ITERATIONS)?;
        let evaluate = |point: &[f64], out: &mut [f64]| -> Result<(), E> {
            out[0] = defined(function(point)?, point)?;
            Ok(())
        };
        let values = self.0.expected_values(&unwrapped(inputs)?, 1, evaluate)?;
        Ok(rounded(bounded_on_one_side(values[0])?))
    }
}

fn within(name: &str, count: u64, least: u64, most: u64) -> Result<(), Error> {
    if (least..=most).contains(&count) {
        return Ok(());
    }
    Err(Error::input(format!(
        "{name} run from {least} to the limit of {most}, not {count}"
    )))
}

fn unwrapped(inputs: &[FuzzyNumber]) -> Result<Vec<fuzzyq_fuzzy::FuzzyNumber>, Error> {
    within(
        "inputs",
        inputs.len() as u64,
        1,
        limits::FUZZY_INPUTS as u64,
    )?;
    Ok(inputs.iter().map(|input| input.0.clone()).collect())
}

fn defined(value: f64, point: &[f64]) -> Result<f64, Error> {
    if value.is_nan() {
        Err(Error::input(format!("the function gave NaN at {point:?}")))
    } else {
        Ok(value)
    }
}

fn bounded_on_one_side(expected_value: f64) -> Result<f64, Error> {
    if expected_value.is_nan() {
        return Err(Error::input(
            "the function is unbounded both above and below, so it has no expected value",
        ));
    }
    Ok(expected_value)
}
