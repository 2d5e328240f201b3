//! The tables and figures of a run, which the page and the other files share.

use fuzzyq::results::Results;

use crate::cases::{self, Answers};
use crate::figures::Gallery;
use crate::tables::{self, Table, Tables};

pub(crate) struct Contents<'a> {
    pub cases: Vec<Answers<'a>>,
    pub tables: Tables,
    /// The numbers behind the figures.
    pub details: Vec<Table>,
    pub gallery: Gallery,
}

impl<'a> Contents<'a> {
    pub(crate) fn new(results: &'a Results) -> Self {
        let cases = cases::split(results);
        Self {
            tables: Tables::new(results, &cases),
            details: tables::details(results, &cases),
            gallery: Gallery::new(results, &cases),
            cases,
        }
    }
}
