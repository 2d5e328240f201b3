//! How long a simulation takes: which of the steps in [`fuzzyq_cost::simulating`] a model needs.

use fuzzyq_cost::simulating::{NANOSECOND, draw, engine, kernel};
use fuzzyq_model::{ModelShape, StructuralAnalysis};
use fuzzyq_queue::{Batch, Duration, Feature, Kind, Measure, Queue, Servers, Shape};

use crate::engine::most_events_a_customer;
use crate::kernel::{suits_kernel, thresholds};
use crate::random::{BLOCK, MOST_MULTIPLIED_PHASES};

/// A server is in the calendar only once it has been needed, and more than this seldom are.
const MOST_BUSY_SERVERS: f64 = 1000.0;

/// The seconds that one customer of one replication takes, at `points` models like this one that
/// share a [`Run`](crate::Run). In the kernel, that is with no lane idle.
pub fn seconds_per_customer(
    analysis: &StructuralAnalysis,
    measures: &[Measure],
    points: usize,
) -> f64 {
    let (model, stations, points) = (analysis.model(), analysis.stations(), points as f64);
    let queue = &stations[0];
    let draws = stations.iter().map(draws).sum::<f64>() / stations.len() as f64;
    let nanoseconds = match (suits_kernel(model, measures), &model.shape) {
        (true, ModelShape::Queue) => {
            let batches = match queue.classes[0].batch {
                Batch::Fixed(1) => 0.0,
                Batch::Fixed(_) => kernel::FIXED_BATCHES,
                Batch::Geometric(_) => kernel::GEOMETRIC_BATCHES,
            };
            kernel::ARRIVAL + draws + batches + points * kernel_point(queue, measures)
        }
        (true, ModelShape::Network(_)) => {
            let quantiles = measures
                .iter()
                .any(|measure| measure.kind.quantile().is_some());
            stations.len() as f64 * kernel::tandem_station(draws, points)
                + points * kernel::QUANTILE * f64::from(quantiles)
        }
        (true, ModelShape::Day(day)) => {
            let servers = queue.server_count();
            let period = kernel::period(BLOCK as f64 * draws, points, servers);
            let customers_a_period = day.customers as f64 / day.periods as f64;
            let recursion = kernel::DAY_RECURSION + kernel::pool(servers as u32);
            draws + period / customers_a_period + points * recursion
        }
        (false, ModelShape::Queue) => {
            let is_transient = |measure: &&Measure| matches!(measure.kind, Kind::AllBusyAt(_));
            let transients = measures.iter().filter(is_transient).count() as f64;
            let runs = 1.0 + engine::TRANSIENT_FACTOR * transients;
            engine::DRAW_FACTOR * draws + runs * points * engine_point(queue)
        }
        (_, ModelShape::Network(_) | ModelShape::Day(_) | ModelShape::NetworkDay(..)) => {
            let scheduled = analysis.in_service().max(stations.len() as f64);
            let visits = (analysis.visits()).min(most_events_a_customer(stations.len()) as f64);
            let periods = model.day().map_or(0.0, |day| {
                (day.periods * stations.len()) as f64 / day.customers as f64
            });
            points
                * ((1.0 + visits) * (engine::visit(scheduled) + draws) + engine::PERIOD * periods)
        }
    };
    nanoseconds * NANOSECOND
}

/// The draws of one customer, on average over the classes.
fn draws(queue: &Queue<f64>) -> f64 {
    let of_class = queue.classes.iter().map(|class| {
        let durations = [&class.arrival, &class.service].into_iter();
        durations.chain(&class.patience).map(draw).sum::<f64>()
    });
    of_class.sum::<f64>() / queue.classes.len() as f64
}

fn draw<T>(duration: &Duration<T>) -> f64 {
    match duration.shape {
        Shape::Deterministic => draw::DETERMINISTIC,
        Shape::Uniform { .. } => draw::UNIFORM,
        Shape::Exponential => draw::EXPONENTIAL,
        Shape::Hyperexponential { .. } => draw::HYPEREXPONENTIAL,
        Shape::Erlang { phases } if phases <= MOST_MULTIPLIED_PHASES => draw::erlang(phases),
        Shape::Lognormal { .. } | Shape::Weibull { .. } => draw::LOGNORMAL_OR_WEIBULL,
        Shape::Gamma { shape } if shape < 1.0 => draw::GAMMA_BELOW_ONE,
        Shape::Gamma { .. } | Shape::Erlang { .. } => draw::GAMMA,
    }
}

fn kernel_point<T>(queue: &Queue<T>, measures: &[Measure]) -> f64 {
    let servers = match queue.servers() {
        Servers::Finite(servers) if queue.capacity.is_none_or(|room| room > servers) => servers,
        _ => 0,
    };
    let of_measure = |measure: &Measure| match measure.kind {
        kind if kind.quantile().is_some() => kernel::QUANTILE,
        Kind::ServiceLevel(_) | Kind::Delayed | Kind::AllBusy => kernel::SHARE,
        Kind::SojournMoment(_) => kernel::MOMENT,
        _ => 0.0,
    };
    let counts = (thresholds(measures).into_iter())
        .map(|n| kernel::THRESHOLD + kernel::filled_pool(n + 1, servers));
    kernel::RECURSION
        + kernel::pool(servers)
        + kernel::PATIENCE * f64::from(queue.has(Feature::Patience))
        + (queue.capacity).map_or(0.0, |room| {
            kernel::ROOM + kernel::filled_pool(room, servers)
        })
        + measures.iter().map(of_measure).chain(counts).sum::<f64>()
}

fn engine_point<T>(queue: &Queue<T>) -> f64 {
    use Feature::*;
    let with_events = [Patience, Retrial, Vacation, Breakdown, Groups, Redial].into_iter();
    let sources = f64::from(queue.population.unwrap_or(1));
    engine::queue_customer(
        with_events.filter(|&feature| queue.has(feature)).count(),
        queue.places().min(MOST_BUSY_SERVERS) + sources,
    )
}
