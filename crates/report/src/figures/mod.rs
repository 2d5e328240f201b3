//! The figures of a run.

mod band;
mod convergence;
mod day;
mod figure;
mod membership;
mod network;
mod outline;
mod plan;
mod roster;
mod sensitivity;
mod sweep;
mod trade_off;

use fuzzyq::results::Results;

use crate::cases::{self, Answers};
use crate::names::figure_names;
pub use figure::Figure;

/// The most figures of each kind. Nobody looks at more, and the CSV files have the numbers.
const MOST_FIGURES: usize = 12;

/// The figures of a run, by what they are for.
#[derive(Default)]
pub(crate) struct Gallery {
    pub answers: Vec<Figure>,
    pub convergence: Vec<Figure>,
    /// Whether [`MOST_FIGURES`] left some measures without a figure.
    pub is_capped: bool,
}

impl Gallery {
    pub(crate) fn new(results: &Results, cases: &[Answers]) -> Self {
        let mut gallery = Self::default();
        gallery.answers = match results.staffing.as_slice() {
            [] => Vec::new(),
            [only] => gallery.capped(trade_off::figures(results, only)),
            _ => vec![plan::figure(results)],
        };
        if let [only] = cases {
            gallery.answers.extend(roster::figures(results));
            gallery.answers.extend(network::figure(results));
            let by_period = gallery.capped(day::figures(results, *only));
            gallery.answers.extend(by_period);
        }
        let mut of_measures = match cases {
            [only] => {
                gallery.convergence = gallery.capped(convergence::figures(results, *only));
                gallery.capped(membership::figures(results, *only))
            }
            _ => gallery.capped(sweep::figures(results, cases)),
        };
        let of_inputs = match cases {
            [only] => gallery.capped(sensitivity::figures(*only)),
            _ => gallery.capped(sweep::shares(cases)),
        };
        // The page leads with two figures, and each question that was asked should have one.
        let others = of_measures.split_off(of_measures.len().min(1));
        gallery
            .answers
            .extend([of_measures, of_inputs, others].into_iter().flatten());

        let names = figure_names(gallery.iter().map(|figure| &figure.name));
        let all = gallery.answers.iter_mut().chain(&mut gallery.convergence);
        all.zip(names).for_each(|(figure, name)| figure.name = name);
        gallery
    }

    fn capped(&mut self, mut figures: impl Iterator<Item = Figure>) -> Vec<Figure> {
        let taken = figures.by_ref().take(MOST_FIGURES).collect();
        self.is_capped |= figures.next().is_some();
        taken
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Figure> {
        self.answers.iter().chain(&self.convergence)
    }
}

/// The figures that suit the results: staffing, the network and the day, membership functions or
/// sweeps with sensitivity, then convergence.
pub fn figures(results: &Results) -> Vec<Figure> {
    let gallery = Gallery::new(results, &cases::split(results));
    gallery
        .answers
        .into_iter()
        .chain(gallery.convergence)
        .collect()
}
