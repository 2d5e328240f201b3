//! The loads on a model's stations.

use fuzzyq_queue::{Queue, Servers};

use super::StructuralAnalysis;
use crate::Model;
use crate::traffic::{self, Equations};

impl Model<f64> {
    /// The share of each station's time that would be asked for if all kept up and lost nobody; over
    /// a day, on average. How fast closed classes circulate is estimated.
    pub fn loads(&self) -> Vec<f64> {
        let Some(network) = self
            .as_network()
            .filter(|network| network.circulating() == 0)
        else {
            let analysis = StructuralAnalysis::new(self.clone());
            return (0..self.stations.len())
                .map(|s| analysis.load_of(s))
                .collect();
        };
        let offered = Equations::new(network).offered(&self.stations);
        self.stations
            .iter()
            .zip(offered)
            .map(|(queue, flows)| traffic::load(queue, &flows))
            .collect()
    }

    /// The offered load of all stations in one period, in erlangs.
    pub fn load_in(&self, period: usize) -> f64 {
        let mut steady = self.in_period(period);
        // With no servers, nothing would go on.
        (steady.stations.iter_mut()).for_each(|queue| queue.set_servers(Servers::Infinite));
        StructuralAnalysis::new(steady)
            .stations()
            .iter()
            .map(Queue::offered_load)
            .sum()
    }
}
