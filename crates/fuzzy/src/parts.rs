//! Intuitionistic and neutrosophic numbers, each of whose parts is an ordinary fuzzy number.
//!
//! A part that is 0 at the most plausible values, as a non-membership ν is, is held as 1 − ν.

use crate::{FuzzyError, FuzzyNumber, Level};

/// A kind of number that has several parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NumberKind {
    /// Atanassov's: a membership μ and a non-membership ν, with μ + ν ≤ 1.
    Intuitionistic,
    /// Smarandache's: a truth, an indeterminacy and a falsity, which are independent.
    Neutrosophic,
}

impl NumberKind {
    /// Every kind.
    pub const ALL: [Self; 2] = [Self::Intuitionistic, Self::Neutrosophic];

    /// Its name, as an adjective.
    pub fn name(self) -> &'static str {
        match self {
            Self::Intuitionistic => "intuitionistic",
            Self::Neutrosophic => "neutrosophic",
        }
    }

    /// The names of its parts, in the order in which papers write them.
    pub fn parts(self) -> &'static [&'static str] {
        match self {
            Self::Intuitionistic => &["membership", "non_membership"],
            Self::Neutrosophic => &["truth", "indeterminacy", "falsity"],
        }
    }

    /// The kind that has a part of this name.
    pub fn with_part(name: &str) -> Option<Self> {
        (Self::ALL.into_iter()).find(|kind| kind.parts().contains(&name))
    }
}

/// The kind and the parts of text such as `(3, 4, 5; 2, 4, 6)`. It is `None` for any other text, and
/// for `(1,5; 2,5)`, whose commas may be decimal commas.
pub fn parts_of_text(text: &str) -> Option<(NumberKind, Result<Vec<FuzzyNumber>, FuzzyError>)> {
    let inside = |text| {
        let brackets = [('(', ')'), ('[', ']'), ('<', '>'), ('⟨', '⟩')];
        let strip = |(open, close)| str::strip_prefix(text, open)?.strip_suffix(close);
        brackets.into_iter().find_map(strip)
    };
    let pieces = |text| str::split(text, ';').map(str::trim);
    let is_bare = |list: &&str| !list.contains(['(', '[', '<', '⟨', ')', ']', '>', '⟩']);
    // Each list may have brackets of its own, with or without a pair around them all.
    let lists: Vec<&str> = match pieces(text)
        .map(|list| inside(list).filter(is_bare))
        .collect()
    {
        Some(lists) => lists,
        None => (pieces(inside(text.trim())?).map(|list| inside(list).unwrap_or(list))).collect(),
    };
    let kind = (NumberKind::ALL.into_iter()).find(|kind| kind.parts().len() == lists.len())?;
    // One number has at most one decimal comma, and no space after it.
    let is_list =
        |list: &&str| list.matches(',').count() > 1 || list.contains(", ") || list.contains('/');
    let parts = lists.iter().map(|list| format!("({list})").parse());
    lists.iter().all(is_list).then(|| (kind, parts.collect()))
}

/// A value that one number holds more plausible than another does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Protrusion {
    /// The value.
    pub value: f64,
    /// The level of a cut of the one that has it, and of the other that lacks it.
    pub alpha: f64,
}

impl FuzzyNumber {
    /// Where one of its cuts reaches outside the same cut of `outer`, if any does.
    pub fn protrusion_from(&self, outer: &Self) -> Option<Protrusion> {
        /// Ends this close, for the size of the numbers, differ only by rounding.
        const ROUNDING: f64 = 1e-12;

        let points = || self.points().iter().chain(outer.points());
        let slack = ROUNDING * points().map(|point| point.0.abs()).fold(0.0, f64::max);
        // Between the grades of the points, both ends of both cuts are linear in α.
        let mut levels = points().flat_map(|&(_, grade)| [Level::At(grade), Level::Above(grade)]);
        levels.find_map(|level| {
            let (cut, bounds) = (self.cut(level), outer.cut(level));
            let mut ends = [cut.lower, cut.upper].into_iter();
            let beyond =
                ends.find(|end| !(bounds.lower - slack..=bounds.upper + slack).contains(end));
            let between = || {
                let held = outer.values_in(level);
                let mut values = self.values_in(level);
                if !self.is_discrete() {
                    let next = held.iter().find(|&&value| value > cut.lower);
                    values.push(
                        cut.lower
                            .midpoint(next.map_or(cut.upper, |next| next.min(cut.upper))),
                    );
                }
                values.into_iter().find(|value| !held.contains(value))
            };
            Some(Protrusion {
                value: beyond.or_else(|| outer.is_discrete().then(between)?)?,
                alpha: level.alpha(),
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn number(text: &str) -> FuzzyNumber {
        text.parse().unwrap()
    }

    #[test]
    fn parts_are_read_as_papers_print_them() {
        let two = Some((
            NumberKind::Intuitionistic,
            Ok(vec![number("(3/4/5)"), number("(2/4/6)")]),
        ));
        for text in [
            "(3,4,5; 2,4,6)",
            "(3,4,5;2,4,6)",
            "[3, 4, 5; 2, 4, 6]",
            "(3/4/5; 2/4/6)",
            "<(3, 4, 5); (2, 4, 6)>",
            "(3,4,5);(2,4,6)",
        ] {
            assert_eq!(parts_of_text(text), two, "{text}");
        }
        let (kind, parts) = parts_of_text("(3,4,5; 2.5,4,6; 2,4,7)").unwrap();
        assert_eq!(
            (kind, &parts.unwrap()[1]),
            (NumberKind::Neutrosophic, &number("(2.5/4/6)"))
        );
    }

    #[test]
    fn decimal_commas_are_never_taken_for_parts() {
        for text in ["(1,5; 2,5)", "(1,5; 2,5; 3,5)", "(3; 4; 5)", "(1,5; 2; 3)"] {
            assert_eq!(parts_of_text(text), None, "{text}");
        }
        let (_, parts) = parts_of_text("(2,5, 4, 5; 2, 4, 6)").unwrap();
        assert!(matches!(parts, Err(FuzzyError::Comma(_))));
    }

    #[test]
    fn a_discrete_number_holds_nothing_between_its_values() {
        let outer = FuzzyNumber::discrete(&[1.0, 2.0, 3.0], &[1.0; 3]).unwrap();
        let on = FuzzyNumber::discrete(&[1.0, 3.0], &[1.0, 0.5]).unwrap();
        let off = FuzzyNumber::discrete(&[1.0, 2.5], &[1.0, 0.5]).unwrap();
        for (inner, protrudes) in [
            (on, false),
            (number("2"), false),
            (off, true),
            (number("(1/3)"), true),
        ] {
            assert_eq!(
                inner.protrusion_from(&outer).is_some(),
                protrudes,
                "{inner}"
            );
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn nesting_is_the_order_of_the_membership_functions(
            corners in [prop::collection::vec(3..7_u8, 1..=6), prop::collection::vec(0..10_u8, 1..=6)],
        ) {
            let [inner, outer] = corners.map(|mut corners| {
                corners.sort_unstable();
                FuzzyNumber::from_corners(&Vec::from_iter(corners.into_iter().map(f64::from))).unwrap()
            });
            let mut grid = (0..640).map(|step| f64::from(step) / 64.0);
            let is_above = grid.any(|x| inner.membership(x) > outer.membership(x) + 1e-9);
            prop_assert_eq!(inner.protrusion_from(&outer).is_some(), is_above);
        }
    }
}
