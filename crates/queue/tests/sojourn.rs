//! Quantiles of the time present, against closed forms and against its moments.

use fuzzyq_queue::Kind::{SojournMoment, SojournQuantile};
use fuzzyq_queue::{Class, Duration, Queue, Servers, Shape};

fn markov(arrival_rate: f64, servers: u32, patience_rate: f64) -> Queue<f64> {
    let [arrival, service] = [arrival_rate, 1.0].map(Duration::exponential);
    let class = Class {
        patience: Some(Duration::exponential(patience_rate)),
        ..Class::new(arrival, service)
    };
    Queue::new(vec![class]).with_servers(Servers::Finite(servers))
}

fn quantile(queue: &Queue<f64>, q: f64) -> f64 {
    queue.exact(SojournQuantile(q).into()).unwrap()
}

#[test]
fn an_exponential_time_present_is_met() {
    // With patience as long as service, everyone leaves at rate 1, waiting or not.
    for (queue, rate) in [
        (markov(0.999, 1, 0.0), 0.001),
        (markov(7.0, 1, 1.0), 1.0),
        (markov(900.0, 500, 1.0), 1.0),
    ] {
        for q in [0.01, 0.5, 0.999_999] {
            let ratio = quantile(&queue, q) * rate / -(1.0 - q).ln();
            assert!((ratio - 1.0).abs() < 1e-9, "{ratio} at {q}: {queue:?}");
        }
    }
}

/// A moment is the integral of a power of the quantile, taken here by the tanh-sinh rule.
#[test]
fn the_quantiles_add_up_to_the_moments() {
    let with_room =
        |capacity, queue: Queue<f64>| queue.with(|queue| queue.capacity = Some(capacity));
    let mut queues = vec![
        markov(2.0, 3, 0.0),
        markov(4.0, 3, 0.05),
        markov(4.0, 2, 30.0),
        markov(1.5, 1, 0.02),
        with_room(6, markov(2.0, 1, 0.0)),
        with_room(9, markov(5.0, 2, 0.4)),
        markov(0.4, 3, 0.3).with(|queue| queue.population = Some(12)),
    ];
    let shapes = [
        Shape::gamma(0.3),
        Shape::gamma(3.0),
        Shape::lognormal(0.6),
        Shape::weibull(1.5),
        Shape::hyperexponential(2.0),
        Shape::uniform(0.5),
    ];
    for shape in shapes.map(Result::unwrap) {
        let (mut loss, mut renewal) = (with_room(2, markov(2.0, 2, 0.0)), markov(0.6, 1, 0.0));
        loss.classes[0].service.shape = shape;
        (
            renewal.classes[0].arrival.shape,
            renewal.classes[0].patience,
        ) = (shape, None);
        queues.extend([loss, renewal]);
    }
    for queue in queues {
        let mut moments = [0.0; 2];
        for z in (-96..=96).map(|step| f64::from(step) / 32.0) {
            let q = (1.0 + (-3.0 * z.sinh()).exp()).recip();
            let (time, weight) = (quantile(&queue, q), 3.0 * z.cosh() * q * (1.0 - q) / 32.0);
            moments = [
                moments[0] + weight * time,
                moments[1] + weight * time * time,
            ];
        }
        for (k, found) in (1..).zip(moments) {
            let ratio = found / queue.exact(SojournMoment(k).into()).unwrap();
            assert!((ratio - 1.0).abs() < 1e-7, "{ratio} for {k}: {queue:?}");
        }
    }
}
