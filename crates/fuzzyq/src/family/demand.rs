//! What a search for a roster is told of the day beforehand.

use fuzzyq_fuzzy::{Level, Side};
use fuzzyq_model::{Model, StructuralAnalysis};
use fuzzyq_queue::{Kind, Measure, Queue, Servers};
use fuzzyq_roster::Demand;
use fuzzyq_study::{Staffing, limits};

use super::skills::paces;
use super::{Family, Quantity};

/// After this many mean services, a period with ample servers has forgotten what it was left.
const SERVICES_TO_FORGET: f64 = 8.0;
/// A period has ample servers with this many roots of its load to spare, and this share of what a steady
/// state would hold in reserve for its batches, its vacations and its own six roots.
const AMPLE_SAFETY: f64 = 2.0;
const AMPLE_SHARE_OF_RESERVE: f64 = 0.6;
/// A load below this many servers is the fading trace of earlier periods, and needs nobody.
const TRACE_OF_A_LOAD: f64 = 0.05;

impl Family {
    /// What is known of staffing each station of a goal in each period, at the least or the greatest load
    /// of a cut. It is for a target in each period.
    pub(crate) fn demand(&self, goal: &Staffing, level: Level, side: Side) -> Option<Demand> {
        let (deciding, heaviest) = (
            self.of_extreme_load(level, side).1?,
            self.heaviest(Level::At(0.0))?,
        );
        let (model, day) = (deciding.model(), deciding.model().day()?);
        let by_period = Vec::from_iter((0..day.periods).map(|period| fed_stations(model, period)));
        let queues = |station: usize| by_period.iter().map(move |stations| &stations[station]);
        let lags = Vec::from_iter((0..model.stations.len()).map(|s| lag(queues(s))));
        let stay: f64 = lags.iter().sum();

        let longest_wait = |measure: Measure| match measure.kind {
            Kind::ServiceLevel(time) => time,
            _ => day.period,
        };
        let measures = self.measures(&[Quantity::Margin(&goal.target)]);
        let wait = measures.into_iter().map(longest_wait).fold(0.0, f64::max);
        // In a network, a customer meets the servers of later stations later.
        let ahead = wait + model.network().map_or(0.0, |_| stay);
        let periods = |time: f64| ((time / day.period).ceil() as usize).min(day.periods);
        let mut demand = Demand {
            loads: Vec::new(),
            fewest: Vec::new(),
            ample: Vec::new(),
            reach: (periods(SERVICES_TO_FORGET * stay).max(1), periods(ahead)),
            repeats: day.repeats,
            must_serve: Vec::new(),
            is_for_the_day: false,
            is_priced: goal.costs.is_some(),
            skills: None,
        };
        for pool in &goal.stations {
            // What a station's groups must do between them is in their skills.
            let (station, is_whole) = (pool.station, pool.group.is_none());
            let [slowest, fastest] = paces(model, pool);
            let pace = if is_whole { fastest } else { 1.0 };
            let offered = Vec::from_iter(queues(station).map(|queue| queue.offered_load() / pace));
            let behind = lag_up_to(station, model, &lags) / day.period;
            let loads = lagged(&offered, behind, day.repeats);
            let must_keep_up =
                is_whole && model.network().is_some() && self.ignores_waits(goal, station);
            let mut lines = heaviest.lines().filter(|line| line.station == station);
            let has_stayers = is_whole && !lines.all(|line| heaviest.gives_up(line));
            let must_clear = has_stayers && !day.repeats;
            (demand.must_serve).push(has_stayers && offered.iter().any(|&load| load > 0.0));
            for (period, (queue, load)) in queues(station).zip(loads).enumerate() {
                let left = f64::from(day.present) * (-(period as f64) * day.period / stay).exp();
                let keeping_up = (must_keep_up && load > TRACE_OF_A_LOAD).then(|| load as u32 + 1);
                let is_last = period + 1 == day.periods;
                (demand.fewest).push(keeping_up.unwrap_or(u32::from(is_last && must_clear)));
                let work = load.max(offered[period]) * pace + left;
                (demand.ample).push(ample(queue, work / slowest.min(1.0)));
                demand.loads.push(load);
            }
        }
        if goal.sizes_groups() {
            self.share_out(goal, model, &by_period, &mut demand);
        }
        Some(demand)
    }

    /// Whether a goal can be met however long customers wait at a station. While nobody has been on duty,
    /// `utilization` is 0, and with no limit to the room nobody is turned away.
    pub(crate) fn ignores_waits(&self, goal: &Staffing, station: usize) -> bool {
        let cost = goal.costs.map(Quantity::Cost);
        let quantities = Vec::from_iter(cost.into_iter().chain([Quantity::Margin(&goal.target)]));
        self.measures(&quantities).into_iter().all(|measure| {
            matches!(measure.kind, Kind::Utilization | Kind::Blocked)
                || measure
                    .station
                    .is_some_and(|other| usize::from(other) != station)
        })
    }

    /// The first period in which customers come and nobody serves, if one station is staffed.
    pub(crate) fn left_unserved(&self, servers: &[u32]) -> Option<usize> {
        let model = self.form().filter(|model| model.as_day().is_some())?;
        (0..model.day()?.periods)
            .find(|&period| servers[period] == 0 && model.load_in(period) > 0.0)
    }
}

/// Each station in one period, with all that would flow to it if nobody waited.
pub(super) fn fed_stations(model: &Model<f64>, period: usize) -> Vec<Queue<f64>> {
    let mut steady = model.in_period(period);
    (steady.stations.iter_mut()).for_each(|queue| queue.set_servers(Servers::Infinite));
    StructuralAnalysis::new(steady).stations().to_vec()
}

/// The longest that a station's load lags its arrivals in any period: a mean service, or more where
/// services vary more than exponential ones.
fn lag<'a>(periods: impl Iterator<Item = &'a Queue<f64>>) -> f64 {
    let of_period = |queue: &Queue<f64>| {
        let services = queue.classes.iter().map(|class| class.service);
        let lags = services.map(|time| time.mean() * (0.5 * time.shape.moment(2)).sqrt().max(1.0));
        lags.fold(0.0, f64::max) * queue.completion_factor()
    };
    periods.map(of_period).fold(0.0, f64::max)
}

/// The `lags` of a station and of all that lead to it. Those after it do not delay its load.
fn lag_up_to(station: usize, model: &Model<f64>, lags: &[f64]) -> f64 {
    let leads_to_it = |from: usize| {
        (model.network()).is_some_and(|network| network.downstream_of(|s| s == from)[station])
    };
    let before = (0..lags.len()).filter(|&from| from == station || leads_to_it(from));
    before.map(|from| lags[from]).sum()
}

/// So many servers that almost nobody waits under this load, by square-root staffing.
pub(super) fn ample(queue: &Queue<f64>, load: f64) -> u32 {
    let reserve = (queue.ample_servers() - queue.offered_load()).min(limits::COUNT.into());
    let servers = reserve * AMPLE_SHARE_OF_RESERVE + load + AMPLE_SAFETY * load.sqrt();
    (servers.ceil() as u32).min(queue.capacity.unwrap_or(limits::COUNT))
}

/// Roughly the mean number in service in each period if nobody waited, when that number follows the
/// `offered` load with a `lag` of so many periods.
fn lagged(offered: &[f64], lag: f64, repeats: bool) -> Vec<f64> {
    let (faded, mut load) = (-(-lag.recip()).exp_m1(), 0.0);
    let mut pass = || -> Vec<f64> {
        let in_period = |&steady: &f64| {
            let excess = load - steady;
            load -= excess * faded;
            steady + excess * faded * lag
        };
        offered.iter().map(in_period).collect()
    };
    if repeats {
        pass();
    }
    pass()
}
