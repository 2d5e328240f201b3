//! Simulated values beside analytic ones.

use super::{Answer, Case, Method, Results};

/// One simulated number beside the same number by formula.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Comparison<'a> {
    /// The case of the sweep.
    pub case: &'a Case,
    /// The measure.
    pub measure: &'a str,
    /// The station of a network that it is of.
    pub station: Option<&'a str>,
    /// The group of servers that it is of.
    pub group: Option<&'a str>,
    /// The period of a day that it is of.
    pub period: Option<&'a str>,
    /// Which number of the answer: `value`, `lower` or `upper`.
    pub field: &'static str,
    /// The level of a `lower` or an `upper`.
    pub alpha: Option<f64>,
    /// The number by formula.
    pub exact: f64,
    /// The number by simulation.
    pub simulated: f64,
    /// The 95% half-width of the simulated number.
    pub half_width: f64,
}

impl Comparison<'_> {
    /// Simulated minus exact; zero when both are infinite.
    pub fn difference(&self) -> f64 {
        if self.simulated == self.exact {
            0.0
        } else {
            self.simulated - self.exact
        }
    }

    /// Whether the exact number lies in the 95% interval. By chance one in twenty does not, and
    /// numbers of one run share their draws, so they tend to miss together.
    pub fn agrees(&self) -> bool {
        self.difference().abs() <= self.half_width
    }
}

impl Results {
    /// Every number that both `[exact]` and `[simulation]` gave.
    pub fn comparisons(&self) -> Vec<Comparison<'_>> {
        let mut comparisons = Vec::new();
        for answers in self.answers.chunk_by(|a, b| a.case.iter().eq(&b.case)) {
            let by = |method| answers.iter().filter(move |a| a.method == method);
            for simulated in by(Method::Simulation) {
                if let Some(exact) = by(Method::Exact)
                    .find(|a| a.period == simulated.period && a.measure == simulated.measure)
                {
                    compare(exact, simulated, &mut comparisons);
                }
            }
        }
        comparisons
    }
}

fn compare<'a>(exact: &'a Answer, simulated: &'a Answer, out: &mut Vec<Comparison<'a>>) {
    let mut push = |field, alpha, by_formula, by_simulation, half_width: Option<f64>| {
        out.push(Comparison {
            case: &exact.case,
            measure: &exact.measure,
            station: exact.station.as_deref(),
            group: exact.group.as_deref(),
            period: exact.period.as_deref(),
            field,
            alpha,
            exact: by_formula,
            simulated: by_simulation,
            half_width: half_width.unwrap_or(0.0),
        });
    };
    push(
        "value",
        None,
        exact.value,
        simulated.value,
        simulated.half_width,
    );
    // The cuts of a crisp answer only repeat its value.
    if exact.cuts.iter().all(|cut| cut.lower == cut.upper) {
        return;
    }
    for (e, s) in exact.cuts.iter().zip(&simulated.cuts) {
        push("lower", Some(e.alpha), e.lower, s.lower, s.lower_half_width);
        push("upper", Some(e.alpha), e.upper, s.upper, s.upper_half_width);
    }
}
