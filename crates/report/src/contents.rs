//! The tables and figures of a run, which the page and the other files share.

use std::borrow::Cow;

use fuzzyq::results::Results;

use crate::figures::Gallery;
use crate::parts;
use crate::tables::{self, Table, Tables};

pub(crate) struct Contents<'a> {
    /// Just one, unless the numbers have parts.
    pub parts: Vec<Cow<'a, Results>>,
    pub tables: Tables,
    /// The numbers behind the figures.
    pub details: Vec<Table>,
    pub gallery: Gallery,
}

impl<'a> Contents<'a> {
    pub(crate) fn new(results: &'a Results) -> Self {
        let parts = parts::split(results);
        Self {
            tables: Tables::new(results, &parts),
            details: tables::details(&parts),
            gallery: Gallery::new(&parts),
            parts,
        }
    }
}
