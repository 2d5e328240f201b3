//! Exact values at a point: every measure from one solve, remembered for when the point recurs.

use std::hash::BuildHasher;

use fuzzyq_cost::solving;
use fuzzyq_fuzzy::Level;
use fuzzyq_markov::{DayChain, MarkovChain, NetworkChain};
use fuzzyq_model::{AsFirstCome, ByStation, ClosedNetwork, Model, UnlimitedDay};
use fuzzyq_queue::{ClosedForm, Evaluator, Kind, Measure, Recurrence, SolveError};
use hashbrown::HashTable;

use super::{Family, Member, Quantity, Staff};
use crate::Error;
use crate::workers::Workers;

type Boxed = Box<dyn Evaluator<Model<f64>>>;

/// The exact evaluators. A measure goes to the first that supports it.
const EVALUATORS: [fn() -> Boxed; 8] = [
    || Box::new(ByStation::<ClosedForm>::default()),
    || Box::new(ClosedNetwork::quick()),
    || Box::new(UnlimitedDay::default()),
    || Box::new(ByStation::<Recurrence>::default()),
    || Box::new(ClosedNetwork::default()),
    || Box::new(DayChain::default()),
    || Box::new(ByStation::<MarkovChain>::default()),
    || Box::new(NetworkChain::default()),
];
/// So many of the first take next to no time.
const QUICK: usize = 3;

/// Past this many numbers, what was solved is forgotten.
const MOST_REMEMBERED: usize = 1 << 20;

impl Family {
    /// Whether a [`Solver`] gives the quantity by formulas that take next to no time.
    pub(crate) fn is_solvable(&self, quantity: Quantity) -> bool {
        self.is_given_by(&EVALUATORS[..QUICK], quantity)
    }

    /// Whether a costly solve must do much more for the quantity than find a stationary distribution.
    pub(crate) fn needs_own_solve(&self, quantity: Quantity) -> bool {
        let is_average = |kind: Kind| {
            kind.is_mean_congestion()
                || matches!(
                    kind,
                    Kind::Traffic
                        | Kind::Utilization
                        | Kind::Throughput
                        | Kind::Delayed
                        | Kind::Blocked
                        | Kind::Abandoned
                        | Kind::AllBusy
                        | Kind::Exactly(_)
                        | Kind::MoreThan(_)
                )
        };
        self.queue().is_some()
            && !self
                .measures(&[quantity])
                .iter()
                .all(|measure| is_average(measure.kind))
    }

    /// Whether a [`Solver`] gives it at some cost, as far as the limits of a Markov chain allow.
    pub(crate) fn has_exact_method(&self, quantity: Quantity) -> bool {
        self.is_given_by(&EVALUATORS, quantity)
    }

    fn is_given_by(&self, evaluators: &[fn() -> Boxed], quantity: Quantity) -> bool {
        let is_supported = |measure| {
            evaluators
                .iter()
                .any(|new| self.suits(&self.evaluator(new), measure))
        };
        self.measures(&[quantity]).into_iter().all(is_supported)
    }

    fn evaluator(&self, new: &fn() -> Boxed) -> Boxed {
        match self.first_come {
            Some(_) => Box::new(AsFirstCome(new())),
            None => new(),
        }
    }

    fn suits(&self, evaluator: &Boxed, measure: Measure) -> bool {
        (self.form()).is_some_and(|model| evaluator.supports(model, measure))
    }
}

/// Gives some quantities, and no others, at any point of a family.
pub(crate) struct Solver<'a> {
    family: &'a Family,
    quantities: Vec<Quantity<'a>>,
    workers: Workers<'a>,
    /// Those of the first evaluator, then those of the next.
    measures: Vec<Measure>,
    /// Each with the number of its measures.
    evaluators: Vec<(Boxed, usize)>,
    member: Member,
    /// The member's measures.
    values: Vec<f64>,
    scratch: Vec<f64>,
    solved: Solved,
    /// The points that it has been moved to, and those at which it has solved.
    visits: u64,
    solves: u64,
}

/// A clone starts afresh, to work on another thread.
impl Clone for Solver<'_> {
    fn clone(&self) -> Self {
        Self::new(self.family, &self.quantities, self.workers)
    }
}

impl<'a> Solver<'a> {
    pub(crate) fn new(
        family: &'a Family,
        quantities: &[Quantity<'a>],
        workers: Workers<'a>,
    ) -> Self {
        let (mut open, mut measures) = (family.measures(quantities), Vec::new());
        let mut chosen = Vec::new();
        let mut evaluators = EVALUATORS
            .iter()
            .map(|new| family.evaluator(new))
            .peekable();
        while let Some(evaluator) = evaluators.next().filter(|_| !open.is_empty()) {
            // The last is left to say that it cannot.
            let is_last = evaluators.peek().is_none();
            let before = measures.len();
            measures.extend(open.extract_if(.., |m| is_last || family.suits(&evaluator, *m)));
            chosen.extend((measures.len() > before).then(|| (evaluator, measures.len() - before)));
        }
        Self {
            family,
            quantities: quantities.to_vec(),
            workers,
            values: vec![0.0; measures.len()],
            measures,
            evaluators: chosen,
            member: family.worst_case.clone(),
            scratch: Vec::new(),
            solved: Solved::default(),
            visits: 0,
            solves: 0,
        }
    }

    /// Lets it give up once its solves from now on have cost about this many seconds.
    pub(crate) fn allow(&mut self, seconds: f64) {
        for (evaluator, _) in &mut self.evaluators {
            evaluator.allow(evaluator.seconds_spent() + seconds);
        }
    }

    /// Roughly what it has cost so far, by a count of operations.
    pub(crate) fn seconds_spent(&self) -> f64 {
        let (numbers, measures) = (self.family.terms.len() as f64, self.measures.len() as f64);
        let costly: f64 = self
            .evaluators
            .iter()
            .map(|(evaluator, _)| evaluator.seconds_spent())
            .sum();
        costly
            + self.visits as f64 * numbers * solving::PLACING_A_NUMBER
            + self.solves as f64 * (numbers + measures) * solving::FORMULA_TERM
    }

    /// Turns to the family with other servers. Its evaluators keep whatever that leaves as it was.
    pub(crate) fn restaff(&mut self, staff: Staff) {
        self.member
            .model
            .iter_mut()
            .for_each(|model| staff.apply(model));
        self.solved = Solved::default();
    }

    /// The seconds that so many solves of the most congested member would cost, beyond those of quick
    /// formulas. It is an error if they are more than `most`.
    pub(crate) fn cost(&self, solves: f64, most: f64) -> Result<f64, Error> {
        // A network's worst_case may send on more customers than it serves.
        let heaviest = (self.family.queue().is_none())
            .then(|| self.family.heaviest(Level::At(0.0)))
            .flatten();
        let model = heaviest
            .as_ref()
            .map(|analysis| analysis.model())
            .or(self.family.form());
        let (Some(model), mut measures) = (model, &self.measures[..]) else {
            return Ok(0.0);
        };
        let mut seconds = 0.0;
        for (evaluator, count) in &self.evaluators {
            let given;
            (given, measures) = measures.split_at(*count);
            seconds += evaluator
                .cost(model, given, solves, most - seconds)
                .map_err(refusal)?;
            if seconds > most {
                return Err(refusal(SolveError::OutOfTime));
            }
        }
        Ok(seconds)
    }

    /// One of the quantities at a point that may have been solved before, or be asked for again.
    pub(crate) fn value(&mut self, quantity: Quantity, point: &[f64]) -> Result<f64, Error> {
        self.move_to(point)?;
        if !self.measures.is_empty() {
            self.member.write_key(&mut self.solved.key);
            if !self.solved.recall(&mut self.values) {
                self.solve()?;
                self.solved.remember(&self.values);
            }
        }
        self.of_member(quantity)
    }

    /// All the quantities at a point that will not recur.
    #[inline]
    pub(crate) fn values(&mut self, point: &[f64], values: &mut [f64]) -> Result<(), Error> {
        self.move_to(point)?;
        self.solve()?;
        for (index, value) in values.iter_mut().enumerate() {
            *value = match self.quantities[index] {
                // Measures asked for as such keep their order, which spares looking for each.
                Quantity::Measure(m) if self.measures.get(index) == Some(&m) => self.values[index],
                quantity => self.of_member(quantity)?,
            };
        }
        Ok(())
    }

    #[inline]
    fn move_to(&mut self, point: &[f64]) -> Result<(), Error> {
        self.workers.check_cancelled()?;
        self.visits += 1;
        (self.family).move_to(&mut self.member, point, &mut self.scratch)
    }

    #[inline]
    fn solve(&mut self) -> Result<(), Error> {
        let Some(model) = &self.member.model else {
            return Ok(());
        };
        let mut first = 0;
        self.solves += 1;
        for (evaluator, count) in &mut self.evaluators {
            let places = first..first + *count;
            first = places.end;
            evaluator
                .evaluate(
                    model,
                    &self.measures[places.clone()],
                    &mut self.values[places],
                )
                .map_err(refusal)?;
        }
        Ok(())
    }

    fn of_member(&mut self, quantity: Quantity) -> Result<f64, Error> {
        let of = |measure| {
            let index = self.measures.iter().position(|&known| known == measure);
            index.map_or(f64::NAN, |index| self.values[index])
        };
        (quantity.value(&self.member, &mut self.scratch, &of))
            .map_err(|undefined| self.family.refusal(undefined, &self.member))
    }
}

fn refusal(error: SolveError) -> Error {
    Error::input(error).help("use [simulation] instead")
}

/// The measures of each queue solved so far.
#[derive(Default)]
struct Solved {
    /// That of the queue in hand.
    key: Vec<u64>,
    /// Each queue's key, followed by the bits of its measures.
    records: Vec<u64>,
    /// Where each record starts.
    starts: HashTable<usize>,
}

impl Solved {
    /// Fills `values` if the queue in hand has been solved, and says whether it has.
    fn recall(&self, values: &mut [f64]) -> bool {
        let is_same = |&start: &usize| self.records[start..][..self.key.len()] == self.key;
        let Some(start) = self.starts.find(hash(&self.key), is_same) else {
            return false;
        };
        for (value, &bits) in values
            .iter_mut()
            .zip(&self.records[start + self.key.len()..])
        {
            *value = f64::from_bits(bits);
        }
        true
    }

    fn remember(&mut self, values: &[f64]) {
        let Self {
            key,
            records,
            starts,
        } = self;
        if records.len() > MOST_REMEMBERED {
            records.clear();
            starts.clear();
        }
        let start = records.len();
        records.extend(
            key.iter()
                .copied()
                .chain(values.iter().map(|v| v.to_bits())),
        );
        starts.insert_unique(hash(key), start, |&start| {
            hash(&records[start..][..key.len()])
        });
    }
}

fn hash(key: &[u64]) -> u64 {
    foldhash::fast::FixedState::default().hash_one(key)
}
