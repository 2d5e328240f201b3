//! The wait of customers who never come is the limit as they become rare, so a vanishing rate
//! stands in for a rate or a share of zero.

use fuzzyq_model::{ClassAtStation, Model, ModelShape, StructuralAnalysis};
use fuzzyq_queue::{Duration, Measure, Part, Queue, Scale};

use crate::totals::counts_customers;

/// A vanishing rate, as a share of the others. It is too small to show in their measures.
const VANISHING_SHARE: f64 = 1e-4;
/// The customers expected in a period that should have none: so few that they seldom meet.
const IN_A_PERIOD: f64 = 0.01;

/// Where nobody comes at all, the arrivals during the slowest service: so few that they never meet.
const WHEN_ALONE: f64 = 1e-9;
/// A line with less than this share of the flow has only what rounding has left it.
const UNVISITED: f64 = 1e-20;

/// The model with a vanishing rate for any customers whom a measure is of, and who never come.
pub(crate) fn observable(mut model: Model<f64>, measures: &[Measure]) -> Model<f64> {
    let asks_of_nobody = model.as_network().is_some() && asks_of_nobody(&model, measures);
    let pace: f64 = model.stations.iter().map(Queue::flow).sum();
    if let ModelShape::Day(day) = &mut model.shape {
        let arrivals = day
            .schedules
            .iter_mut()
            .filter(|schedule| matches!(schedule.input.part, Part::Arrival(_)));
        for schedule in arrivals {
            for (period, rate) in (0..)
                .zip(&mut schedule.values)
                .filter(|(_, rate)| **rate == 0.0)
            {
                let is_asked = |m: &Measure| {
                    let is_of_class = matches!(schedule.input.part, Part::Arrival(k) if m.class.unwrap_or(0) == k);
                    is_of_class && m.period == Some(period) && counts_customers(m.kind)
                };
                if measures.iter().any(is_asked) {
                    *rate = IN_A_PERIOD / day.period;
                }
            }
        }
    } else if let ModelShape::Network(network) = &mut model.shape {
        let routes = network.nodes.iter_mut().flat_map(|node| &mut node.routes);
        for routes in
            routes.filter(|routes| asks_of_nobody && routes.iter().any(|r| r.share == 0.0))
        {
            let spared = VANISHING_SHARE * routes.iter().filter(|r| r.share == 0.0).count() as f64;
            for route in routes {
                route.share = if route.share == 0.0 {
                    VANISHING_SHARE
                } else {
                    route.share * (1.0 - spared)
                };
            }
        }
        let slowest = model.stations.iter().map(slowest).fold(0.0, f64::max);
        if pace == 0.0 && network.circulating() == 0 {
            return model.with_vanishing_arrivals(WHEN_ALONE / slowest);
        } else if asks_of_nobody {
            return model.with_vanishing_arrivals(VANISHING_SHARE * pace);
        }
    } else {
        in_a_queue(&mut model.stations[0], measures);
    }
    model
}

fn asks_of_nobody(model: &Model<f64>, measures: &[Measure]) -> bool {
    let analysis = StructuralAnalysis::new(model.clone());
    let flow = |line: ClassAtStation| analysis.stations()[line.station].classes[line.class].flow();
    let mut unvisited = analysis
        .lines()
        .filter(|&line| flow(line) < UNVISITED * analysis.counted_rate())
        .peekable();
    unvisited.peek().is_some()
        && measures.iter().any(|&measure| {
            let mut covered = analysis
                .lines()
                .filter(|&line| analysis.covers(measure, line));
            counts_customers(measure.kind)
                && covered.all(|line| unvisited.clone().any(|other| other == line))
        })
}

fn slowest(queue: &Queue<f64>) -> f64 {
    let services = queue.classes.iter().map(|c| c.service.mean());
    let slowest = services
        .chain(queue.vacation.map(|v| v.mean()))
        .reduce(f64::max);
    slowest.filter(|&mean| mean > 0.0).unwrap_or(1.0)
}

/// Beside other classes, a vanishing rate adds at most its share to the arrivals, and to the second moment
/// of the work.
fn in_a_queue(queue: &mut Queue<f64>, measures: &[Measure]) {
    let (flow, slowest) = (queue.flow(), slowest(queue));
    let burden: f64 = queue
        .classes
        .iter()
        .map(|c| c.flow() * c.service.moment(2))
        .sum();
    for (k, class) in queue.classes.iter_mut().enumerate() {
        let asked = (measures.iter()).any(|m| m.class == Some(k) && counts_customers(m.kind));
        if class.flow() == 0.0 && (asked || flow == 0.0) {
            let value = if flow == 0.0 {
                WHEN_ALONE / slowest
            } else {
                VANISHING_SHARE * flow.min(burden / class.service.moment(2))
                    / class.batch.mean().powi(2)
            };
            class.arrival = Duration {
                scale: Scale::Rate,
                value,
                ..class.arrival
            };
        }
    }
}
