//! Where plain replications saw too few episodes, and whether splitting is worth its cost there.

use fuzzyq_cost::simulating;
use fuzzyq_queue::Measure;
use fuzzyq_simulation::Run;
use fuzzyq_study::Simulation;

use super::delta::{Part, delta_method};
use super::split::{Split, SplittingPilot, commonplace};
use super::trust::round_up;
use super::{Replications, Series};
use crate::Error;
use crate::family::Quantity;

/// A mean rests on as many independent episodes as its square is times its variance. Fewer than this
/// are too few for an interval.
const ENOUGH_EPISODES: f64 = 50.0;
/// Few episodes of a measure above this share of its commonplace value mean a short run, and no rare
/// event.
const UNCOMMON: f64 = 0.01;
/// A measure matters to a quantity when its doubt could move that by this share.
const MATTERS: f64 = 0.1;
/// A measure matters to a target's margin, of which only the sign is wanted, from this share.
const MATTERS_TO_A_TARGET: f64 = 1.0 / 3.0;
/// When a measure is rare at a lesser share of the points, those are only the cuts' light corners.
const MAIN_SHARE: f64 = 1.0 / 3.0;
/// Unless `precision` is asked for, corners may add this share to a run's time.
const FOR_CORNERS: f64 = 0.1;

/// What splitting has been asked, and has found.
#[derive(Default)]
pub(super) struct Rare {
    splits: Vec<Split>,

    surveyed: Vec<Surveyed>,
    /// The measures that have been found rare at more than corners.
    in_the_main: Vec<Measure>,
    pub(super) warnings: Vec<String>,
}

/// A measure of one sample that a pilot has been asked for.
struct Surveyed {
    sample: usize,
    measure: Measure,
    /// A value that it cannot exceed.
    ceiling: f64,
}

impl Rare {
    fn split(&self, sample: usize, measure: Measure) -> Option<usize> {
        (self.splits.iter()).position(|split| split.gives(sample, measure))
    }

    fn ceiling(&self, sample: usize, measure: Measure) -> Option<f64> {
        let mut all = self.surveyed.iter();
        Some(
            all.find(|known| (known.sample, known.measure) == (sample, measure))?
                .ceiling,
        )
    }
}

/// What is not known of a rare measure at one point.
struct Doubt {
    sample: usize,
    measure: Measure,
    episodes: f64,
    /// How far it could move a quantity, as a share of the quantity there.
    local_share: f64,
    /// That movement over the largest allowed. For a value, the largest allowed is a share of the
    /// quantity's greatest size at any point; for a target, a share of its margin there.
    excess: f64,
    is_corner: bool,
    /// Whether it leaves the answer itself open.
    is_grave: bool,
}

impl Replications<'_> {
    /// Follows [`Self::fill`]. Splits wherever a rare measure leaves one of these quantities in
    /// doubt, and splits for longer until it does not or the limit is reached.
    pub(crate) fn resolve_rare_events(
        &mut self,
        quantities: &[Quantity],
        settings: Simulation,
    ) -> Result<(), Error> {
        let customers = settings.customers as f64;
        // In events: a split starts at a quarter of the plain run, and may grow to 4 or 16 times it.
        let first_work = (customers / 4.0).clamp(5e3, 2.5e5);
        let most_work = (customers * if settings.is_rough { 4.0 } else { 16.0 })
            .min(2e6)
            .max(customers / 4.0);
        loop {
            self.fill_splits()?;
            let mut doubts = Vec::new();
            for &quantity in quantities {
                for measure in self.family.measures(&[quantity]) {
                    doubts.extend(self.doubts(quantity, measure, settings));
                }
            }
            let corners = doubts.iter().filter(|doubt| doubt.is_corner).count();
            let each = simulating::SPLITTING_EVENT * first_work * 2.0 * f64::from(self.count());
            let plain = (self.family).seconds_to_simulate(quantities, settings, self.samples.len());
            let has_time = !settings.is_rough
                && (settings.precision.is_some() || each * corners as f64 <= FOR_CORNERS * plain);
            let worthy = doubts.iter().filter(|doubt| has_time || !doubt.is_corner);
            let is_new = self.survey(worthy, first_work, customers)?;
            if !is_new && !self.lengthen_splits(&doubts, most_work) {
                let grave = doubts.iter().filter(|doubt| doubt.is_grave);
                let worst = grave.min_by(|a, b| a.episodes.total_cmp(&b.episodes));
                self.rare.warnings = Vec::from_iter(worst.map(|doubt| self.warning(doubt)));
                return Ok(());
            }
        }
    }

    /// One line's measure: by splitting where that has seen it, and else from the plain run.
    pub(super) fn best_series(&self, sample: usize, measure: Measure, checkpoint: usize) -> Series {
        let split = self.rare.split(sample, measure);
        let found = split.and_then(|split| self.rare.splits[split].series(measure, checkpoint));
        found.unwrap_or_else(|| {
            let mut plain = self.samples[sample].series(&self.template, measure, checkpoint);
            if let Some(ceiling) = self.rare.ceiling(sample, measure)
                && plain.mean() == 0.0
            {
                plain.resolution = plain.resolution.min(ceiling);
            }
            plain
        })
    }

    /// At how many distinct queues a quantity rests on splitting.
    pub(crate) fn points_split(&self, quantity: Quantity) -> u32 {
        let measures = self.family.measures(&[quantity]);
        let is_split = |&sample: &usize| {
            (measures.iter()).any(|&measure| self.rare.split(sample, measure).is_some())
        };
        (0..self.samples.len()).filter(is_split).count() as u32
    }

    /// The doubts that a measure casts on a quantity, at the points where it is rare.
    fn doubts(&mut self, quantity: Quantity, measure: Measure, settings: Simulation) -> Vec<Doubt> {
        let rare: Vec<_> = (0..self.points.len())
            .filter_map(|point| Some((point, self.reach(self.points[point].1, measure)?)))
            .collect();
        if rare.is_empty() {
            return Vec::new();
        }
        let is_target = matches!(quantity, Quantity::Margin(_));
        let main_share = if settings.is_rough { 1.0 } else { MAIN_SHARE };
        if rare.len() as f64 >= main_share * self.points.len() as f64
            && !self.rare.in_the_main.contains(&measure)
        {
            self.rare.in_the_main.push(measure);
        }
        let is_corner = !is_target && !self.rare.in_the_main.contains(&measure);
        let sizes = (0..self.points.len()).map(|point| self.latest(point, quantity).mean().abs());
        let greatest = sizes.filter(|size| size.is_finite()).fold(0.0, f64::max);

        let doubt = |(point, (episodes, high)): (usize, (f64, f64))| {
            let value = self.latest(point, quantity).mean();
            let change = (self.value_if(point, quantity, measure, high) - value).abs();
            let local_share = change / value.abs();
            let (matters, excess, is_open) = if is_target {
                let excess = local_share / MATTERS_TO_A_TARGET;
                (excess > 1.0, excess, excess > 2.0)
            } else {
                let wanted = settings.precision.unwrap_or(MATTERS).min(MATTERS);
                let is_open = change > 2.0 * MATTERS * greatest;
                (local_share > wanted, change / (wanted * greatest), is_open)
            };
            matters.then_some(Doubt {
                sample: self.points[point].1,
                measure,
                episodes,
                local_share,
                excess,
                is_corner,
                is_grave: is_open && episodes < ENOUGH_EPISODES,
            })
        };
        rare.into_iter().filter_map(doubt).collect()
    }

    /// For a measure that is rare in a sample, the episodes seen and the most that it may well be.
    fn reach(&self, sample: usize, measure: Measure) -> Option<(f64, f64)> {
        let (plain, analysis) = (&self.samples[sample], &self.samples[sample].analysis);
        // A calm period is no rare event to warn of, and its half-width allows for what was not seen.
        let station = measure.station.map_or(0, usize::from);
        let usual = commonplace(&analysis.stations()[station], measure)
            .filter(|_| measure.period.is_none())?;
        let is_known = analysis.structural_value(measure).is_some()
            || analysis.lines().any(|line| plain.found_overloaded(line));
        if is_known {
            return None;
        }
        let series = self.best_series(sample, measure, self.last_checkpoint());
        let episodes = match series.mean() {
            ..=0.0 => 0.0,
            _ if self.count() < 2 => f64::INFINITY,
            mean => (mean / series.standard_error()).powi(2),
        };
        let is_scarce = episodes < ENOUGH_EPISODES && series.mean() < UNCOMMON * usual;
        let high = series.mean() + series.estimate(0.0).half_width;
        (is_scarce || self.rare.split(sample, measure).is_some()).then_some((episodes, high))
    }

    /// A quantity at a point, were one of its measures to have another value.
    fn value_if(&self, point: usize, quantity: Quantity, changed: Measure, value: f64) -> f64 {
        let (member, sample) = &self.points[point];
        let part = |measure| {
            let mean = self
                .best_series(*sample, measure, self.last_checkpoint())
                .mean();
            let mean = if measure == changed { value } else { mean };
            Part::new(measure, Series::constant(mean, 1))
        };
        let parts = Vec::from_iter(self.family.measures(&[quantity]).into_iter().map(part));
        delta_method(quantity, member, &parts, 1).map_or(f64::INFINITY, |series| series.mean())
    }

    /// Runs a pilot for each of these that has had none, and says whether there were any.
    fn survey<'d>(
        &mut self,
        doubts: impl Iterator<Item = &'d Doubt>,
        first_work: f64,
        customers: f64,
    ) -> Result<bool, Error> {
        let known = self.rare.surveyed.len();
        let mut wanted = std::collections::BTreeMap::<usize, Vec<Measure>>::new();
        for &Doubt {
            sample, measure, ..
        } in doubts
        {
            if self.rare.ceiling(sample, measure).is_none() {
                // Where nobody comes, what a vanishing arrival rate does not show has the limit 0.
                let ceiling = if self.samples[sample].analysis.counted_rate() == 0.0 {
                    0.0
                } else {
                    f64::INFINITY
                };
                self.rare.surveyed.push(Surveyed {
                    sample,
                    measure,
                    ceiling,
                });
                if self.samples[sample].can_split(measure) {
                    wanted.entry(sample).or_default().push(measure);
                }
            }
        }
        let most_work = 10.0 * customers * f64::from(self.count()) / (wanted.len() as f64).sqrt();
        let pilot = |(&sample, measures): (&usize, &Vec<Measure>)| SplittingPilot {
            run: Run {
                measures: measures.clone(),
                warmup: self.samples[sample].warmup,
                models: vec![self.samples[sample].analysis.model().clone()],
                ..self.template.clone()
            },
            most_work: most_work.max(5e6) as u64,
        };
        let surveys = self.workers.map(wanted.iter().map(pilot).collect())?;
        for (&sample, survey) in wanted.keys().zip(surveys) {
            let queue = self.samples[sample].queue();
            for new in &mut self.rare.surveyed[known..] {
                let is_planned =
                    (survey.plans.iter()).any(|plan| plan.measures.contains(&new.measure));
                if new.sample == sample
                    && self.samples[sample].can_split(new.measure)
                    && !is_planned
                {
                    new.ceiling =
                        survey.ceiling * commonplace(queue, new.measure).unwrap_or(f64::INFINITY);
                }
            }
            let split = |plan| Split::new(sample, queue, plan, first_work);
            self.rare.splits.extend(survey.plans.into_iter().map(split));
        }
        Ok(self.rare.surveyed.len() > known)
    }

    /// Lengthens the splits that leave too much doubt, and says whether any could be.
    fn lengthen_splits(&mut self, doubts: &[Doubt], most_work: f64) -> bool {
        let mut is_longer = false;
        for split in &mut self.rare.splits {
            let of_split =
                (doubts.iter()).filter(|d| !d.is_corner && split.gives(d.sample, d.measure));
            let shortfall = |doubt: &Doubt| {
                let for_interval =
                    (ENOUGH_EPISODES / doubt.episodes).min(doubt.local_share / MATTERS);
                doubt.excess.powi(2).max(for_interval)
            };
            let shortfall = of_split.map(shortfall).fold(0.0, f64::max);
            // Overshooting spares a second look, and with it the luck of stopping when all looks well.
            let factor = (2.0 * shortfall).min(16.0).min(most_work / split.work());
            if shortfall > 1.0 && factor > 1.2 {
                split.lengthen(factor);
                is_longer = true;
            }
        }
        is_longer
    }

    /// Gives each split all its replications, and drops any that runs away.
    fn fill_splits(&mut self) -> Result<(), Error> {
        let (mut jobs, mut owners) = (Vec::new(), Vec::new());
        for (owner, split) in self.rare.splits.iter().enumerate() {
            jobs.extend(split.jobs(&self.template, &self.samples[split.sample]));
            owners.resize(jobs.len(), owner);
        }
        if !jobs.is_empty() {
            for (owner, values) in owners.into_iter().zip(self.workers.map(jobs)?) {
                (self.rare.splits[owner].values).extend(values.into_iter().flatten());
            }
        }
        let count = self.count() as usize;
        self.rare.splits.retain(|split| split.values.len() == count);
        Ok(())
    }

    fn warning(&self, doubt: &Doubt) -> String {
        let (sample, measure) = (doubt.sample, doubt.measure);
        let splitting = if self.rare.split(sample, measure).is_some() {
            "even with splitting"
        } else if self.samples[sample].can_split(measure) {
            "and splitting did not reach it within its limits"
        } else {
            "and splitting does not apply to this model"
        };
        if doubt.episodes == 0.0 {
            return format!(
                "A rare event was never seen, {splitting}. That does not show that it cannot happen: only that its measure is probably within the half-width of 0."
            );
        }
        let needed = self.effort().customers as f64 * 2.0 * ENOUGH_EPISODES / doubt.episodes;
        format!(
            "A rare event was seen too seldom to trust, {splitting}. Values may be low and half-widths too narrow; it needs about {} customers a replication.",
            round_up(needed)
        )
    }
}
