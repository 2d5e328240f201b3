//! What a search for a roster is told of the day, and how it has servers judged.

use crate::Skills;

/// Tells how a day goes with some servers in each [slot](crate::ShiftCatalogue).
///
/// A target must hold in many cases, such as all the rates in a box, and searching those is dear. So
/// a judge tries only the cases that have broken some roster so far, until it is asked to confirm one.
pub trait Judge {
    /// Why it could not tell.
    type Error;

    /// By how much each period meets the target in the known cases, negative where it fails; or one
    /// such number, if the target is for the day as a whole.
    ///
    /// # Errors
    /// When it cannot tell.
    fn margins(&mut self, servers: &[u32]) -> Result<Vec<f64>, Self::Error>;

    /// The same for those of the target's conditions that [`Grounds::help`] speaks of.
    ///
    /// # Errors
    /// When it cannot tell.
    fn provable_margins(&mut self, servers: &[u32]) -> Result<Vec<f64>, Self::Error>;

    /// Whether servers that meet the target in the known cases meet it in all. If not, the cases that
    /// break it become known.
    ///
    /// # Errors
    /// When it cannot tell.
    fn confirms(&mut self, servers: &[u32]) -> Result<bool, Self::Error>;

    /// The expected cost of the day's waits and losses. It is asked only if the [`Demand`] is priced.
    ///
    /// # Errors
    /// When it cannot tell.
    fn congestion(&mut self, servers: &[u32]) -> Result<f64, Self::Error>;

    /// What a proof may rest on; nothing once any margin has been simulated.
    fn grounds(&self) -> Option<Grounds>;

    /// Roughly how long all its work has taken, by a count of operations.
    fn seconds_spent(&self) -> f64;
}

/// What is proven of a target whose margins are exact.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Grounds {
    /// How servers bear on some of its conditions.
    pub help: Help,
    /// Whether those are all of them.
    pub is_of_all: bool,
}

/// Where a server more is proven never to lower a period's margin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Help {
    /// In any period.
    Everywhere,
    /// In that period, if the next has a server for everyone, which is the best that it can have. In an
    /// earlier one, a server more never raises it.
    InOwnPeriod,
    /// Nothing is proven.
    Unproven,
}

/// What is known of a day beforehand. A list has an item for each slot, unless it says otherwise.
pub struct Demand {
    /// Roughly the servers that would be kept busy.
    pub loads: Vec<f64>,
    /// The fewest allowed.
    pub fewest: Vec<u32>,
    /// So many that almost nobody waits.
    pub ample: Vec<u32>,
    /// How many periods before one, and after it, bear on it.
    pub reach: (usize, usize),
    /// Whether the last period leads to the first.
    pub repeats: bool,
    /// For each pool, whether some customers would wait for ever unless it has a server in some period.
    pub must_serve: Vec<bool>,
    /// Whether the target is for the day as a whole.
    pub is_for_the_day: bool,
    /// Whether congestion has a cost, beside that of the people.
    pub is_priced: bool,
    /// Who can do which work, where one pool may stand in for another.
    pub skills: Option<Skills>,
}

impl Demand {
    /// Whether some servers would leave customers to wait for ever. Such a day cannot be judged.
    pub fn is_stranded_by(&self, servers: &[u32]) -> bool {
        let pools = servers.chunks(servers.len() / self.must_serve.len());
        (pools.zip(&self.must_serve)).any(|(pool, &must)| must && pool.iter().all(|&n| n == 0))
            || (self.skills.as_ref()).is_some_and(|skills| skills.unattended(servers).is_some())
    }

    /// The square-root rule for each slot: its load, and `safety` times the root of that.
    pub(crate) fn with_safety(&self, safety: f64) -> impl Iterator<Item = u32> {
        (self.loads.iter()).map(move |load| (load + safety * load.sqrt()).round() as u32)
    }
}
