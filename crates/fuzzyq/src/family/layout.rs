//! Which searches go one input at a time, and how their inputs belong together.

use std::collections::BTreeMap;

use fuzzyq_fuzzy::{Axis, InputStructure, Level, Side, Trend};
use fuzzyq_model::{Day, Model, ModelShape, Role};
use fuzzyq_study::Term;

use super::{Family, Quantity};

/// A network's lattice over more inputs than this is too coarse, or too dear.
pub(super) const MOST_FOR_A_LATTICE: usize = 3;
/// Arrivals may first show in a measure this many mean services later, at each station on their way.
const SERVICES_OF_DELAY: f64 = 3.0;
/// The periods by which each further ring reaches both ways.
const PERIODS_A_RING: usize = 2;

impl Family {
    /// Whether a quantity's extremes are sought by descent. A day has too many answers for a lattice
    /// over even a few inputs.
    pub(crate) fn is_descended(&self, quantity: Quantity) -> bool {
        let most_for_a_lattice = match self.form().map(|model| &model.shape) {
            Some(ModelShape::Day(_) | ModelShape::NetworkDay(..)) => 0,
            Some(ModelShape::Network(_)) => MOST_FOR_A_LATTICE,
            Some(ModelShape::Queue) | None => return false,
        };
        self.is_observable(quantity) && self.searched_inputs(quantity) > most_for_a_lattice
    }

    /// The period that all the measures of a quantity are of, if there is one.
    fn period_of(&self, quantity: Quantity) -> Option<usize> {
        let measures = self.measures(&[quantity]);
        let is_shared = |&period: &u16| {
            measures
                .iter()
                .all(|measure| measure.period == Some(period))
        };
        measures.first()?.period.filter(is_shared).map(usize::from)
    }

    pub(crate) fn is_of_a_period(&self, quantity: Quantity) -> bool {
        self.period_of(quantity).is_some()
    }

    /// Whether a quantity's descent will mostly visit points that no other's does. That of a period
    /// stays near a few corners, and tries the same changes there as its neighbours'.
    pub(crate) fn strays_from_others(&self, quantity: Quantity) -> bool {
        self.is_descended(quantity)
            && !self.is_of_a_period(quantity)
            && self.searched_inputs(quantity) > MOST_FOR_A_LATTICE
    }

    /// How a quantity is searched by descent, if it is.
    pub(crate) fn layout(&self, quantity: Quantity) -> Option<InputStructure> {
        if !self.is_descended(quantity) {
            return None;
        }
        let mut layout = self.plain_layout();
        let Some((model, day)) = self
            .system
            .model
            .as_ref()
            .and_then(|model| Some((model, model.day()?)))
        else {
            return Some(layout);
        };
        let mut places = self.places_in_the_day(model, day);
        for input in quantity
            .parameters()
            .into_iter()
            .filter_map(|p| self.input_of(p))
        {
            places[input] = None;
        }
        // The numbers of one schedule make a block.
        layout.blocks = grouped(places.len(), |input| {
            places[input].map(|(schedule, _)| schedule).ok_or(input)
        });

        if let Some(period) = self.period_of(quantity) {
            let delay = self.periods_of_delay();
            let ring = |other: usize| {
                let (count, earlier, later) = (
                    day.periods,
                    period + day.periods - other,
                    other + day.periods - period,
                );
                let before = (day.repeats || other <= period)
                    .then(|| (earlier % count).saturating_sub(delay));
                let after =
                    (day.repeats || other > period).then(|| (later % count).saturating_sub(1));
                before
                    .into_iter()
                    .chain(after)
                    .min()
                    .unwrap_or(0)
                    .div_ceil(PERIODS_A_RING)
            };
            layout.rings = grouped(places.len(), |input| {
                places[input].map_or(0, |(_, period)| ring(period))
            });
        }
        Some(layout)
    }

    /// The corner of a cut at which a margin is likely to have one end: where its trends say, and
    /// otherwise at the most congested for the lower end.
    pub(crate) fn likely_end(&self, margin: Quantity, level: Level, side: Side) -> Vec<f64> {
        let axis = |(input, trend)| Axis::new(input, level, trend, side);
        let axes: Vec<Axis> = self
            .inputs
            .iter()
            .zip(self.trends(margin))
            .map(axis)
            .collect();
        let [heavy, light] = self.plain_layout().corners(&axes);
        if side == Side::Lower { heavy } else { light }
    }

    /// Each input on its own, with the corner at which each adds most to the congestion.
    pub(super) fn plain_layout(&self) -> InputStructure {
        let heavy_end = |moved: &Vec<(Role, Trend)>| match moved.first() {
            Some(&(role, trend)) if role.adds_congestion() == (trend == Trend::Falling) => {
                Side::Lower
            }
            _ => Side::Upper,
        };
        let inputs = 0..self.inputs.len();
        InputStructure {
            corner: self.moved.iter().map(heavy_end).collect(),
            blocks: inputs.clone().map(|input| vec![input]).collect(),
            rings: vec![inputs.collect()],
        }
    }

    /// For each input that is of one period alone, the first schedule that it is in and that period.
    fn places_in_the_day(
        &self,
        model: &Model<Term>,
        day: &Day<Term>,
    ) -> Vec<Option<(usize, usize)>> {
        let (mut places, mut is_wider) = (
            vec![None; self.inputs.len()],
            vec![false; self.inputs.len()],
        );
        let inputs_of = |term: &Term| {
            term.parameters()
                .into_iter()
                .filter_map(|p| self.input_of(p))
        };
        for (number, schedule) in day.schedules.iter().enumerate() {
            for (period, term) in schedule.values.iter().enumerate() {
                for input in inputs_of(term) {
                    is_wider[input] |= places[input].get_or_insert((number, period)).1 != period;
                }
            }
        }
        let is_scheduled = |role| {
            (day.schedules.iter())
                .any(|schedule| Role::Station(schedule.station, schedule.input) == role)
        };
        model.map(|role, term| {
            if !is_scheduled(role) {
                inputs_of(term).for_each(|input| is_wider[input] = true);
            }
        });
        (places.into_iter().zip(is_wider))
            .map(|(place, is_wider)| place.filter(|_| !is_wider))
            .collect()
    }

    /// How many periods may pass before what comes in one has shown everywhere.
    fn periods_of_delay(&self) -> usize {
        let Some((model, day)) = self.form().and_then(|model| Some((model, model.day()?))) else {
            return 0;
        };
        let longest = |station: usize| {
            let periods = model.station_by_period(station);
            let classes = periods.iter().flat_map(|queue| &queue.classes);
            classes
                .map(|class| class.service.mean())
                .fold(0.0, f64::max)
        };
        let stay: f64 = (0..model.stations.len()).map(longest).sum();
        (SERVICES_OF_DELAY * stay / day.period).ceil() as usize
    }
}

/// The numbers below `count` in groups of one key, by rising key.
fn grouped<K: Ord>(count: usize, key: impl Fn(usize) -> K) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<K, Vec<usize>> = BTreeMap::new();
    (0..count).for_each(|number| groups.entry(key(number)).or_default().push(number));
    groups.into_values().collect()
}
