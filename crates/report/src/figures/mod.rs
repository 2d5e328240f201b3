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
mod routing;
mod sensitivity;
mod sweep;
mod trade_off;

use std::borrow::Cow;

use fuzzyq::results::Results;

use crate::cases;
use crate::names::figure_names;
use crate::parts::{self, GRADE, Part};
use crate::references::Pair;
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
    /// `parts` are from [`parts::split`].
    pub(crate) fn new(parts: &[Cow<Results>]) -> Self {
        let mut gallery = match parts {
            [only] => Self::of_part(only),
            _ => Self::of_parts(parts),
        };
        let names = figure_names(gallery.iter().map(|figure| &figure.name));
        let all = gallery.answers.iter_mut().chain(&mut gallery.convergence);
        all.zip(names).for_each(|(figure, name)| figure.name = name);
        gallery
    }

    /// The parts share a figure wherever they can be told apart in it, and otherwise have one each.
    fn of_parts(parts: &[Cow<Results>]) -> Self {
        let each = Vec::from_iter(parts.iter().map(|part| Self::of_part(part)));
        let parts = Vec::from_iter(parts.iter().map(|part| &**part));
        let names = |of: fn(&Self) -> &Vec<Figure>| {
            cases::distinct(each.iter().flat_map(of).map(|figure| &figure.name))
        };
        let apart = |name: &String| {
            let figures = each.iter().zip(&parts).filter_map(|(gallery, part)| {
                Some(
                    gallery
                        .iter()
                        .find(|figure| &figure.name == name)?
                        .of_part(Part::of(part)),
                )
            });
            Vec::from_iter(figures)
        };
        let own_staff = parts::own_staff(&parts);
        let staffed = |figure| {
            own_staff
                .as_deref()
                .into_iter()
                .fold(figure, Figure::noting)
        };
        let together = |name: &String| match name.split_once('-').unwrap_or((name, "")) {
            ("membership", measure) => membership::of_measure(&parts, measure).map(staffed),
            ("sweep", measure) => sweep::of_parts(&parts, measure).map(staffed),
            ("day", measure) => day::of_measure(&parts, measure).map(staffed),
            ("staffing", "") => trade_off::credibility(&parts),
            _ => None,
        };
        Self {
            answers: (names(|gallery| &gallery.answers).into_iter())
                .flat_map(|name| together(name).map_or_else(|| apart(name), |figure| vec![figure]))
                .collect(),
            convergence: names(|gallery| &gallery.convergence)
                .into_iter()
                .flat_map(apart)
                .collect(),
            is_capped: each.iter().any(|gallery| gallery.is_capped),
        }
    }

    fn of_part(results: &Results) -> Self {
        let (mut gallery, cases) = (Self::default(), &cases::split(results)[..]);
        gallery.answers = match results.staffing.as_slice() {
            [] => Vec::new(),
            [only] => gallery.capped(trade_off::figures(results, only)),
            _ => vec![plan::figure(results)],
        };
        if let [only] = &results.rosters[..] {
            gallery.answers.extend(roster::figures(results, only));
        }
        if let [only] = cases {
            gallery.answers.extend(network::figure(results));
            let routings = gallery.capped(routing::figures(results));
            gallery.answers.extend(routings);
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
        gallery
    }

    /// A copy of the figure in which a printed value is a point, if there is one.
    pub(crate) fn convergence_of(&self, pair: Pair) -> Option<Figure> {
        let answer = pair.answer.filter(|_| pair.point.is_some())?;
        let name = match answer.case.get(GRADE).and_then(|grade| grade.as_str()) {
            Some(grade) => figure::name_in(&convergence::name(answer), Part(grade)),
            None => convergence::name(answer),
        };
        let name = figure_names([name]).pop()?;
        self.convergence
            .iter()
            .find(|figure| figure.name == name)
            .cloned()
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
    let gallery = Gallery::new(&parts::split(results));
    gallery
        .answers
        .into_iter()
        .chain(gallery.convergence)
        .collect()
}
