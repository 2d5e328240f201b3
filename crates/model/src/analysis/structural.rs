//! Values that follow from a model's structure alone.

use fuzzyq_queue::{Average, Class, Feature, Kind, Measure, Queue, Servers, Shape, Stability};

use super::{ClassAtStation, StructuralAnalysis};

impl StructuralAnalysis {
    /// The measure for one line, if the structure alone decides it.
    pub fn structural_value(&self, measure: Measure) -> Option<f64> {
        if let Some(queue) = self.model.as_queue() {
            return queue.structural_value(measure);
        }
        if !self.model.stations.iter().all(Queue::has_known_structure) {
            return None;
        }
        let is_over_time = measure.kind.traits().average == Average::OverTime;
        if is_over_time
            && measure
                .period
                .is_some_and(|period| self.is_empty_in(period.into()))
        {
            return match measure.kind {
                Kind::Exactly(0) => Some(1.0),
                // With no servers scheduled, none is free.
                Kind::AllBusy => self.by_construction(measure).or(Some(0.0)),
                _ => Some(0.0),
            };
        }
        self.by_construction(measure).or_else(|| {
            self.overload_limit(measure, |line| {
                self.stability(line) == Stability::Overloaded
            })
        })
    }

    /// The station that a measure is of, unless it is of a whole network.
    pub(super) fn station_of(&self, measure: Measure) -> Option<usize> {
        (measure.station.map(usize::from)).or(self.model.network().is_none().then_some(0))
    }

    fn by_construction(&self, measure: Measure) -> Option<f64> {
        let local = measure.local();
        let model = &self.model;
        let turns_away = |(station, queue): (usize, &Queue<f64>)| {
            let node = model.node(station);
            let may_lose = node.is_none_or(|node| !node.blocks || node.enters.contains(&true));
            queue.has(Feature::Balking) || (queue.capacity.is_some() && may_lose)
        };
        let measured = self.station_of(measure);
        let mut stations = (model.stations.iter().enumerate())
            .filter(|s| measured.is_none_or(|station| station == s.0));
        match (measure.kind, measured) {
            (Kind::Blocked, _) if !stations.clone().any(turns_away) => Some(0.0),
            (Kind::Abandoned, _) if !stations.any(|s| s.1.has(Feature::Patience)) => Some(0.0),
            (Kind::Present, None) => {
                let population = &model.network()?.population;
                let covered = measure
                    .class
                    .map_or(&population[..], |k| &population[k..=k]);
                (!covered.contains(&0)).then(|| covered.iter().copied().map(f64::from).sum())
            }
            (_, None) => None,
            (_, Some(station)) if model.day().is_some() => self.over_a_day(station, measure),
            (Kind::Traffic, Some(_)) if model.circulating() > 0 => None,
            (_, Some(station)) => self.stations()[station].by_construction(local),
        }
    }

    /// Whether nobody can be present in a period of a day: nobody has come yet, or all who have had a
    /// server at once and a service that must be over.
    fn is_empty_in(&self, period: usize) -> bool {
        let (model, Some(day)) = (&self.model, self.model.day()) else {
            return false;
        };
        let is_served_at_once = model.as_day().is_some()
            && day.staff[0].is_none()
            && model.stations[0].has_infinite_servers()
            && model.stations[0].has_only(&[Feature::Classes, Feature::Batches, Feature::Patience]);
        let has_gone = |earlier: usize| {
            let longest = |class: &Class<f64>| match class.service.shape {
                Shape::Deterministic if is_served_at_once => class.service.mean(),
                Shape::Uniform { reach } if is_served_at_once => {
                    class.service.mean() * (1.0 + reach)
                }
                _ => f64::INFINITY,
            };
            let since = (period as f64 - earlier as f64 - 1.0) * day.period;
            !model.has_arrivals_in(earlier)
                || (is_served_at_once
                    && (model.station_in(0, earlier).classes.iter())
                        .all(|class| longest(class) <= since))
        };
        !day.repeats && (0..=period).rev().all(has_gone)
    }

    fn over_a_day(&self, station: usize, measure: Measure) -> Option<f64> {
        let day = self.model.day()?;
        let staff = day.staff[station].as_ref();
        let (queue, period) = (
            &self.model.stations[station],
            measure.period.map(usize::from),
        );
        // The servers in each period that the measure is of.
        let servers = match (staff, period) {
            (Some(staff), Some(period)) => &staff[period..=period],
            (Some(staff), None) => &staff[..],
            (None, _) => &[queue.servers()],
        };
        let always = |count: Servers| servers.iter().all(|&servers| servers == count);
        match measure.kind {
            Kind::AllBusy if always(Servers::Finite(0)) => Some(1.0),
            _ if queue.has(Feature::Groups) => None,
            Kind::Utilization if servers.contains(&Servers::Infinite) => Some(0.0),
            Kind::AllBusy if always(Servers::Infinite) => Some(0.0),
            // Whoever is on duty in a period with no servers is finishing a service.
            Kind::Utilization
                if measure.class.is_none() && staff?[period?] == Servers::Finite(0) =>
            {
                let first = (0..day.periods).find(|&p| self.model.has_arrivals_in(p));
                let since = match day.repeats {
                    true => first.map(|_| 0..day.periods),
                    false => Some(first?..period?),
                };
                let staff = staff?;
                Some(f64::from(
                    since.into_iter().flatten().any(|p| staff[p].count() > 0.0),
                ))
            }
            // Those in an orbit since an earlier period wait until they try again.
            Kind::Waiting if staff.is_some() && queue.has(Feature::Retrial) => None,
            kind if kind.traits().is_of_waiting || kind == Kind::Abandoned => {
                (always(Servers::Infinite) && queue.start_at <= 1).then_some(0.0)
            }
            _ => None,
        }
    }

    /// The limit of a measure when the given lines are `overloaded`, if that alone decides it.
    pub fn overload_limit(
        &self,
        measure: Measure,
        overloaded: impl Fn(ClassAtStation) -> bool,
    ) -> Option<f64> {
        let Some(station) = self.station_of(measure) else {
            let is_endless = measure.kind.is_unbounded() && measure.kind.quantile().is_none();
            // Nobody waits for shared servers, however many are present.
            let is_of_waits = measure.kind.traits().is_of_waiting;
            let shows = |line: ClassAtStation| {
                !(is_of_waits && self.stations()[line.station].has(Feature::Sharing))
            };
            let mut lines =
                (self.lines()).filter(|&line| self.covers(measure, line) && shows(line));
            return (is_endless && lines.any(overloaded)).then_some(f64::INFINITY);
        };
        let queue = &self.stations()[station];
        let is_of_servers = matches!(
            measure.kind,
            Kind::Utilization | Kind::Throughput | Kind::AllBusy
        );
        if let (true, Some(whole)) = (is_of_servers, &self.whole) {
            // These also depend on the mix that comes, on blocking and on who is on duty.
            let is_mix_known = whole.is_exact[station] || queue.classes.len() == 1;
            let network = self.model.as_network();
            network.filter(|network| is_mix_known && !network.can_be_blocked(station))?;
        }
        let local = measure.local();
        queue.overload_limit(local, |class| overloaded(ClassAtStation { station, class }))
    }
}
