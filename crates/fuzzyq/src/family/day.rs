//! What is told of a day beside its measures, and what a search for its roster must know.

use fuzzyq_fuzzy::{Level, Side, Trend};
use fuzzyq_model::Model;
use fuzzyq_queue::{Kind, Measure, Queue};
use fuzzyq_roster::Demand;
use fuzzyq_study::{Condition, Question, limits};

use super::{Family, Quantity};
use crate::results::{self, Period, Range};

/// After this many mean services, a period with ample servers has forgotten what it was left.
const SERVICES_TO_FORGET: f64 = 8.0;

impl Family {
    /// The periods, if this is a day.
    pub(crate) fn day(&self) -> Option<results::Day> {
        let grid = self.system.grid?;
        let likeliest = self.system.likeliest_model()?;
        // An input that pulls two ways has a place of its own for each period's extreme.
        let is_at_corners = !self.trends_of_load(None).contains(&Trend::Unknown);
        let corner = |side| is_at_corners.then(|| self.of_extreme_load(Level::At(0.0), side).1)?;
        let corners = [Side::Lower, Side::Upper].map(corner);
        let end = |period: usize, side: Side| match &corners[side as usize] {
            Some(corner) => corner.model().load_in(period),
            None => {
                let load =
                    |point: &[f64]| self.model_at(point).map_or(0.0, |own| own.load_in(period));
                self.locate_load(Level::At(0.0), side, None, load).0
            }
        };
        let period = |period: usize| Period {
            period: grid.label(period),
            servers: likeliest.servers_in(Some(period as u16)),
            load: Range::new([
                end(period, Side::Lower),
                likeliest.load_in(period),
                end(period, Side::Upper),
            ]),
        };
        Some(results::Day {
            case: results::Case::new(),
            periods: (0..grid.periods).map(period).collect(),
        })
    }

    /// The question of each period that has an answer to it.
    pub(crate) fn by_period(&self, question: &Question) -> Vec<Question> {
        (self.form()).map_or_else(Vec::new, |model| question.by_period(model))
    }

    /// The first period in which customers come and nobody serves.
    pub(crate) fn left_unserved(&self, servers: &[u32]) -> Option<usize> {
        let model = self.form()?;
        (0..servers.len()).find(|&period| servers[period] == 0 && model.load_in(period) > 0.0)
    }

    /// Whether some conditions can be met however long customers wait. While nobody has been on duty,
    /// `utilization` is 0, and with no limit to the room nobody is turned away.
    pub(crate) fn ignore_waits(&self, conditions: &[Condition]) -> bool {
        let mut measures = self.measures(&[Quantity::Margin(conditions)]).into_iter();
        measures.all(|own| matches!(own.kind, Kind::Utilization | Kind::Blocked))
    }

    /// What is known beforehand of staffing each period for these quantities, at the least or the
    /// greatest load of a cut.
    pub(crate) fn demand(
        &self,
        quantities: &[Quantity],
        level: Level,
        side: Side,
    ) -> Option<Demand> {
        let (deciding, heaviest) = (
            self.of_extreme_load(level, side).1?,
            self.heaviest(Level::At(0.0))?,
        );
        let (model, day) = (deciding.model(), deciding.model().day()?);
        let queues = model.station_by_period(0);
        let classes = || queues.iter().flat_map(|queue| &queue.classes);
        let service =
            classes().map(|c| c.service.mean() * (0.5 * c.service.shape.moment(2)).sqrt().max(1.0));
        let service = service.fold(0.0, f64::max) * model.stations[0].completion_factor();
        let longest_wait = |measure: Measure| match measure.kind {
            Kind::ServiceLevel(time) => time,
            _ => day.period,
        };
        let ahead = self
            .measures(quantities)
            .into_iter()
            .map(longest_wait)
            .fold(0.0, f64::max);
        let periods = |time: f64| ((time / day.period).ceil() as usize).min(day.periods);

        let loads = lagged_loads(model, service / day.period);
        let ample = |(period, queue): (usize, &Queue<f64>)| {
            let load = loads[period].max(queue.offered_load())
                + f64::from(day.present) * (-(period as f64) * day.period / service).exp();
            let ample = (queue.ample_servers() - queue.offered_load()).min(1e6) * 0.6
                + load
                + 2.0 * load.sqrt();
            (ample.ceil() as u32).min(queue.capacity.unwrap_or(limits::COUNT))
        };
        let mut fewest = vec![0; day.periods];
        let all_give_up = heaviest.lines().all(|line| heaviest.gives_up(line));
        fewest[day.periods - 1] = u32::from(!day.repeats && !all_give_up);
        Some(Demand {
            ample: queues.iter().enumerate().map(ample).collect(),
            loads,
            fewest,
            reach: (periods(SERVICES_TO_FORGET * service).max(1), periods(ahead)),
            repeats: day.repeats,
            is_for_the_day: false,
        })
    }
}

/// Roughly the mean number in service in each period if nobody waited, when services last so many periods.
fn lagged_loads(model: &Model<f64>, service: f64) -> Vec<f64> {
    let Some(day) = model.day() else {
        return Vec::new();
    };
    let (faded, mut load) = (-(-service.recip()).exp_m1(), 0.0);
    let mut pass = || -> Vec<f64> {
        let lagged = |period: usize| {
            let steady = model.load_in(period);
            let excess = load - steady;
            load -= excess * faded;
            steady + excess * faded * service
        };
        (0..day.periods).map(lagged).collect()
    };
    if day.repeats {
        pass();
    }
    pass()
}
