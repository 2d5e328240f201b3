//! Measures that the order of service does not change, taken from the same model served first come first.
//!
//! An order that looks at no service time only changes which of the waiting customers goes next. Where
//! those are alike in all that lies ahead of them, the numbers present move just as they would in any
//! other order, and by Little's law the mean times are the same too (Kingman, 1962).

use fuzzyq_queue::{Class, Discipline, Evaluator, Feature, Kind, Measure, Queue, SolveError};

use crate::Model;

impl Model<f64> {
    /// The same model with each line served in order of arrival, unless it is so already.
    pub fn first_come_twin(&self) -> Option<Self> {
        let is_reordered = |queue: &Queue<f64>| queue.has(Feature::Reordering);
        self.stations.iter().any(is_reordered).then(|| {
            let mut twin = self.clone();
            let reordered = twin.stations.iter_mut().filter(|queue| is_reordered(queue));
            reordered.for_each(|queue| queue.discipline = Discipline::Fcfs);
            twin
        })
    }

    /// Whether a measure of this model equals that of its first-come `twin`.
    pub fn shares_with_twin(&self, twin: &Self, measure: Measure) -> bool {
        let mut reordered = (self.stations.iter()).filter(|queue| queue.has(Feature::Reordering));
        let is_unchanged = match measure.kind {
            Kind::Present
            | Kind::Waiting
            | Kind::Traffic
            | Kind::Utilization
            | Kind::Throughput => true,
            Kind::Exactly(_)
            | Kind::MoreThan(_)
            | Kind::FactorialMoment(_)
            | Kind::Transition(..) => true,
            Kind::AllBusy | Kind::AllBusyAt(_) | Kind::Blocked => true,
            // The order moves waits between periods, and to or from those present at the start.
            Kind::Sojourn | Kind::Wait | Kind::Abandoned => {
                measure.period.is_none() && self.day().is_none_or(|day| day.present == 0)
            }
            // Whoever completes a threshold may be served at once, and a journey has several lines.
            Kind::Delayed => {
                !reordered.clone().any(|queue| queue.has(Feature::Threshold))
                    && (measure.station.is_some() || self.network().is_none())
            }
            Kind::ServiceLevel(_)
            | Kind::WaitQuantile(_)
            | Kind::SojournQuantile(_)
            | Kind::SojournMoment(_) => false,
        };
        is_unchanged && reordered.all(|queue| twin.has_alike_customers(queue))
    }

    /// Whether nothing tells one customer who waits at this station from another.
    fn has_alike_customers(&self, queue: &Queue<f64>) -> bool {
        let forgets_waiting = |class: &Class<f64>| {
            class
                .patience
                .is_none_or(|patience| patience.shape.is_memoryless())
        };
        let is_drawn_afresh = |class: &Class<f64>| {
            class.arrival.shape.is_memoryless()
                && class.arrives_singly()
                && class.patience.is_none()
                && class.redial.is_none()
        };
        match (&queue.classes[..], self.as_network()) {
            // A service and a patience are those of the period of arrival.
            ([only], _) => {
                forgets_waiting(only) && self.day().is_none_or(|day| day.keeps_durations())
            }
            // Product form holds in any such order (Kelly, 1979).
            (_, Some(network)) => network.has_product_form(&self.stations),
            // Each customer's class might as well be drawn when their service starts.
            (classes, None) => self.as_queue().is_some() && classes.iter().all(is_drawn_afresh),
        }
    }
}

/// Puts an evaluator to a model's first-come twin, for the measures that the two share.
pub struct AsFirstCome(pub Box<dyn Evaluator<Model<f64>>>);

/// The twin, if it shares all these measures.
fn twin_for(model: &Model<f64>, measures: &[Measure]) -> Result<Model<f64>, SolveError> {
    (model.first_come_twin())
        .filter(|twin| {
            measures
                .iter()
                .all(|&measure| model.shares_with_twin(twin, measure))
        })
        .ok_or(SolveError::Unknown)
}

impl Evaluator<Model<f64>> for AsFirstCome {
    fn supports(&self, model: &Model<f64>, measure: Measure) -> bool {
        twin_for(model, &[measure]).is_ok_and(|twin| self.0.supports(&twin, measure))
    }

    fn cost(
        &self,
        model: &Model<f64>,
        measures: &[Measure],
        solves: f64,
        most: f64,
    ) -> Result<f64, SolveError> {
        (self.0).cost(&twin_for(model, measures)?, measures, solves, most)
    }

    fn allow(&mut self, seconds: f64) {
        self.0.allow(seconds);
    }

    fn seconds_spent(&self) -> f64 {
        self.0.seconds_spent()
    }

    fn evaluate(
        &mut self,
        model: &Model<f64>,
        measures: &[Measure],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        (self.0).evaluate(&twin_for(model, measures)?, measures, values)
    }
}
