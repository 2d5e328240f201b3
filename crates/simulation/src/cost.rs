//! How long a simulation takes. The figures are nanoseconds on one core of the processor in
//! `docs/speed.md`.

use fuzzyq_model::{ModelShape, StructuralAnalysis};
use fuzzyq_queue::{Batch, Duration, Feature, Kind, Measure, Queue, Servers, Shape};

use crate::kernel::{suits_kernel, thresholds};
use crate::random::{BLOCK, MOST_MULTIPLIED_PHASES};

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
                Batch::Fixed(_) => 3.0,
                Batch::Geometric(_) => 9.0,
            };
            0.4 + draws + batches + points * kernel_point(queue, measures)
        }
        (true, ModelShape::Network(_)) => {
            let quantiles = measures
                .iter()
                .any(|measure| measure.kind.quantile().is_some());
            stations.len() as f64 * (0.6 * draws + points) + points * 4.0 * f64::from(quantiles)
        }
        (true, ModelShape::Day(day)) => {
            // Each period draws whole blocks, and each change of servers sorts them.
            let (each, servers) = (
                day.customers as f64 / day.periods as f64,
                queue.server_count(),
            );
            let period = (BLOCK as f64 * draws + 100.0 + points * (40.0 + 8.0 * servers)) / each;
            draws + period + points * (1.5 + pool(servers as u32))
        }
        (false, ModelShape::Queue) => {
            // Each time that is asked about has starts from empty of its own, which are dear to set up.
            let is_transient = |measure: &&Measure| matches!(measure.kind, Kind::AllBusyAt(_));
            let runs = 1.0 + 4.0 * measures.iter().filter(is_transient).count() as f64;
            1.5 * draws + runs * points * engine_point(queue)
        }
        (_, ModelShape::Network(_) | ModelShape::Day(_) | ModelShape::NetworkDay(..)) => {
            let alarms = analysis.in_service().max(stations.len() as f64);
            let visits = analysis
                .visits()
                .min(1000f64.max(20.0 * stations.len() as f64));
            let periods = model.day().map_or(0.0, |day| {
                (day.periods * stations.len()) as f64 / day.customers as f64
            });
            points * ((1.0 + visits) * (22.0 + 4.0 * alarms.log2() + draws) + 150.0 * periods)
        }
    };
    nanoseconds * 1e-9
}

fn draws(queue: &Queue<f64>) -> f64 {
    let of_class = queue.classes.iter().map(|class| {
        let durations = [&class.arrival, &class.service].into_iter();
        durations.chain(&class.patience).map(draw).sum::<f64>()
    });
    of_class.sum::<f64>() / queue.classes.len() as f64
}

fn draw<T>(duration: &Duration<T>) -> f64 {
    match duration.shape {
        Shape::Deterministic => 0.1,
        Shape::Uniform { .. } => 0.6,
        Shape::Exponential => 1.5,
        Shape::Hyperexponential { .. } => 2.1,
        Shape::Erlang { phases } if phases <= MOST_MULTIPLIED_PHASES => {
            0.9 + 0.7 * f64::from(phases)
        }
        Shape::Lognormal { .. } | Shape::Weibull { .. } => 3.5,
        Shape::Gamma { shape } if shape < 1.0 => 11.0,
        Shape::Gamma { .. } | Shape::Erlang { .. } => 7.5,
    }
}

fn kernel_point<T>(queue: &Queue<T>, measures: &[Measure]) -> f64 {
    let servers = match queue.servers() {
        Servers::Finite(servers) if queue.capacity.is_none_or(|room| room > servers) => servers,
        _ => 0,
    };
    // A room or a count is kept only as far as it fills, which is seldom far beyond the servers.
    let filled = |size: u32| pool(size.min(servers.saturating_mul(2).max(256)));
    let of_measure = |measure: &Measure| match measure.kind {
        kind if kind.quantile().is_some() => 4.0,
        Kind::ServiceLevel(_) | Kind::Delayed | Kind::AllBusy => 0.2,
        Kind::SojournMoment(_) => 0.4,
        _ => 0.0,
    };
    let counts = thresholds(measures)
        .into_iter()
        .map(|n| 0.3 + filled(n + 1));
    0.5 + pool(servers)
        + 0.4 * f64::from(queue.has(Feature::Patience))
        + queue.capacity.map_or(0.0, |room| 0.8 + filled(room))
        + measures.iter().map(of_measure).chain(counts).sum::<f64>()
}

/// A pool's merges take about ½ log² of its size in steps.
fn pool(size: u32) -> f64 {
    let levels = f64::from(size.max(1)).log2();
    // Thousands of times no longer fit in the first cache.
    let step = if size > 2000 { 0.14 } else { 0.07 };
    0.2 * levels.min(2.0) + step * (levels.powi(2) - 4.0).max(0.0)
}

fn engine_point<T>(queue: &Queue<T>) -> f64 {
    let adding_events = [
        Feature::Patience,
        Feature::Retrial,
        Feature::Vacation,
        Feature::Breakdown,
    ];
    let events = 2.0 + 0.5 * adding_events.iter().filter(|&&f| queue.has(f)).count() as f64;
    let alarms = queue.server_count().min(1000.0) + f64::from(queue.population.unwrap_or(1));
    events * (17.0 + 2.5 * alarms.log2())
}
