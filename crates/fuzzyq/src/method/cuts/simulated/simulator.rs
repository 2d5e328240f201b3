//! The main study of a family, with the pilots that place its points.

use fuzzyq_convergence::{Estimate, replications_needed};
use fuzzyq_cost::budget;
use fuzzyq_fuzzy::{Side, evenly_spaced};
use fuzzyq_study::{Simulation, limits};

use super::curve::{Curve, Integral};
use super::descent::Mesh;
use super::extreme::Extreme;
use super::locate::Locator;
use super::pilot::{Budget, Pilot, all_of};
use crate::Error;
use crate::family::replications::{BLOCK, Design, Draws};
use crate::family::{Family, Quantity, Replications};
use crate::method::cuts::finder::{CutFinder, End, Located, Width, level_of_sign_change};
use crate::results::{Answer, Cut, Effort, Method, TracePoint, rounded};
use crate::workers::Workers;

/// The most times that levels are added to shrink the error of integrating over α.
const REFINEMENTS: usize = 4;
/// So many points share the cost of their draws, as a rule.
const MANY: usize = 16;

/// The customers of each replication of the pilot. A point of it costs a thirty-second of one of
/// the main study, and less in a long study, since misplacing an extreme costs only its square.
fn pilot_length(main: Simulation) -> u64 {
    const USUAL: u64 = 12_500;

    let share = main.customers * u64::from(main.replications) / (32 * u64::from(BLOCK));
    share
        .min((USUAL * share).isqrt())
        .max(2000)
        .min(main.customers)
}

/// The pilot of descents along so many `inputs`. It has enough replications for a fair standard error.
/// One round of its moves costs about two points of the main study, and a point at most a quarter of one.
fn pilot_of_descents(main: Simulation, inputs: usize) -> Simulation {
    const REPLICATIONS: u32 = 4 * BLOCK;

    let share = (2.0 / (3 * inputs + 9) as f64).max(if inputs <= Mesh::FEW_INPUTS {
        0.25
    } else {
        0.0
    });
    let customers =
        share * main.customers as f64 * f64::from(main.replications) / f64::from(REPLICATIONS);
    Simulation {
        customers: (customers as u64).max(500).min(main.customers),
        replications: REPLICATIONS,
        ..main
    }
}

/// Simulates the members of one family as they are needed, each at most once.
pub(crate) struct Simulator<'a> {
    family: &'a Family,
    quantities: Vec<Quantity<'a>>,
    settings: Simulation,
    main: Replications<'a>,
    locator: Locator<'a>,
    missed_precision: bool,
}

impl<'a> CutFinder<'a> for Simulator<'a> {
    fn ends(&mut self, ends: &[End<'a>]) -> Result<Vec<Located>, Error> {
        let extremes = (self.locator).complete(|locator| {
            all_of(ends.iter().map(|end| locator.search(end.0, end.2, end.1)))
        })?;
        for extreme in &extremes {
            extreme.add_to(&mut self.main)?;
        }
        (ends.iter().zip(&extremes))
            .map(|(end, extreme)| self.measure(end.0, end.2, extreme))
            .collect()
    }

    fn possibility(&mut self, quantity: Quantity<'a>, side: Side) -> Result<f64, Error> {
        let tolerance = if self.settings.is_rough { 0.02 } else { 0.001 };
        level_of_sign_change(side, tolerance, |level| {
            let extreme =
                (self.locator).complete(|locator| locator.locate(quantity, side, level))?;
            Ok(self.measure(quantity, side, &extreme)?.0.value)
        })
    }

    fn answers(&mut self, levels: usize) -> Result<Vec<Option<Answer>>, Error> {
        let alphas = evenly_spaced(levels);
        let curves = self.converged_curves(&alphas)?;
        let answer = |pair: &[Curve; 2]| match self.answer(pair, &alphas) {
            None => self.main.fault(pair[0].quantity).map_or(Ok(None), Err),
            answer => Ok(answer),
        };
        curves.iter().map(answer).collect()
    }

    fn widths(&mut self) -> Result<Vec<Width>, Error> {
        let curves = self.converged_curves(&evenly_spaced(2))?;
        let width = |pair| {
            let width = Integral::sum(
                &self.integrals(pair, self.main.last_checkpoint()),
                [-1.0, 1.0],
            );
            Width::Simulated(width.series, width.bias)
        };
        Ok(curves.iter().map(width).collect())
    }

    fn unfinished(&self) -> Vec<Quantity<'a>> {
        self.locator.unfinished()
    }

    fn seconds_spent(&self) -> f64 {
        let main =
            (self.family).seconds_to_simulate(&self.quantities, self.settings, self.main.models());
        main + self.locator.seconds_spent()
    }

    fn doubts(&self) -> Vec<String> {
        let mut warnings = self.main.warnings();
        if self.missed_precision {
            warnings.push(format!("`precision` was not reached within the limit of {} replications; raise `customers`.", limits::REPLICATIONS));
        }
        warnings
    }
}

impl<'a> Simulator<'a> {
    /// A simulator for these quantities and no others.
    pub(crate) fn new(
        family: &'a Family,
        quantities: &[Quantity<'a>],
        settings: Simulation,
        seed: u64,
        workers: Workers<'a>,
    ) -> Result<Self, Error> {
        let Simulation {
            customers,
            replications,
            ..
        } = settings;
        let warmup = match settings.warmup {
            Some(warmup) => warmup,
            None => family.automatic_warmup(settings, seed, workers)?,
        };
        let study = |quantities: &[Quantity], draws, count, warmup, checkpoints| {
            let design = Design {
                seed,
                draws,
                replications: 0..count,
                warmup,
                adapts_warmup: matches!(draws, Draws::Main) && settings.warmup.is_none(),
                checkpoints,
            };
            Replications::new(family, quantities, design, workers)
        };
        let halvings = (0..8)
            .rev()
            .map(|halvings| customers >> halvings)
            .filter(|&n| (n >= 100 && !settings.is_rough) || n == customers);
        let guides = quantities
            .iter()
            .flat_map(|&quantity| family.guides(quantity));
        let guided: Vec<Quantity> = quantities.iter().copied().chain(guides).collect();
        let of_scans = Simulation {
            customers: pilot_length(settings),
            replications: BLOCK,
            ..settings
        };
        let searched = quantities.iter().map(|&q| family.searched_inputs(q)).max();
        let for_a_point =
            |effort| family.seconds_to_simulate(quantities, effort, MANY) / MANY as f64;
        let for_a_main_point = for_a_point(settings);
        let pilots = [of_scans, pilot_of_descents(settings, searched.unwrap_or(0))].map(|effort| {
            let warmup = warmup.min(effort.customers);
            let budget = Budget {
                for_a_point: for_a_point(Simulation {
                    warmup: Some(warmup),
                    ..effort
                }),
                for_a_choice: for_a_main_point,
                most: budget::SIMULATED_DESCENT
                    .max(budget::SIMULATED_DESCENT_POINTS * for_a_main_point),
            };
            let (count, checkpoints) = (effort.replications, vec![effort.customers]);
            Pilot::new(
                study(&guided, Draws::Pilot, count, warmup, checkpoints),
                budget,
            )
        });
        Ok(Self {
            family,
            quantities: quantities.to_vec(),
            settings,
            main: study(
                quantities,
                Draws::Main,
                replications,
                warmup,
                halvings.collect(),
            ),
            locator: Locator::new(family, pilots, settings),
            missed_precision: false,
        })
    }

    /// For each point, the value of each quantity.
    pub(crate) fn values(&mut self, points: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        let points = points.iter().map(|point| self.main.add(point));
        let points = points.collect::<Result<Vec<usize>, _>>()?;
        self.main.fill()?;
        let at = |point| {
            Vec::from_iter(
                self.quantities
                    .iter()
                    .map(|&q| self.main.latest(point, q).mean()),
            )
        };
        Ok(points.into_iter().map(at).collect())
    }

    fn measure(
        &mut self,
        quantity: Quantity,
        side: Side,
        extreme: &Extreme,
    ) -> Result<Located, Error> {
        let points = extreme.add_to(&mut self.main)?;
        self.main.fill()?;
        self.main.resolve_rare_events(&[quantity], self.settings)?;
        let estimate = |point| {
            self.main
                .latest(point, quantity)
                .estimate(extreme.location_error)
        };
        // What was never observed is the last resort.
        let score = |estimate: &Estimate| (side.sign() * estimate.value).min(f64::INFINITY);
        let (estimate, point) = (points.into_iter().map(estimate).zip(extreme.candidates()))
            .min_by(|a, b| score(&a.0).total_cmp(&score(&b.0)))
            .expect("an extreme is its own candidate");
        Ok((estimate, point.to_vec()))
    }

    fn integrals(&self, pair: &[Curve; 2], checkpoint: usize) -> [Integral; 2] {
        pair.each_ref()
            .map(|curve| curve.integral(&self.main, checkpoint))
    }

    /// Both ends of each quantity, with the levels and the replications that their integrals need.
    fn converged_curves(&mut self, alphas: &[f64]) -> Result<Vec<[Curve<'a>; 2]>, Error> {
        let both_sides = |&quantity| {
            [Side::Lower, Side::Upper]
                .map(|side| Curve::new(quantity, side, self.family, alphas, self.settings))
        };
        let mut curves: Vec<[Curve; 2]> = self.quantities.iter().map(both_sides).collect();
        let mut refinements = if self.settings.is_rough {
            REFINEMENTS - 1
        } else {
            0
        };
        loop {
            self.locator.complete(|locator| {
                let curves = curves.iter_mut().flatten();
                all_of(curves.map(|curve| curve.place(locator, &mut self.main)))
            })?;
            self.main.fill()?;
            self.main
                .resolve_rare_events(&self.quantities, self.settings)?;

            let (done, mut needed, mut refined) = (self.main.count(), 0, false);
            for pair in &mut curves {
                let integrals = self.integrals(pair, self.main.last_checkpoint());
                let expected = Integral::mean(&integrals);
                let noise = expected.series.estimate(0.0);
                if refinements < REFINEMENTS {
                    let allowed = if self.settings.is_rough {
                        noise.half_width.max(0.01 * noise.value.abs())
                    } else {
                        (0.5 * noise.half_width).max(1e-5 * noise.value.abs())
                    };
                    (pair.iter_mut().zip(&integrals))
                        .for_each(|(curve, integral)| refined |= curve.refine(integral, allowed));
                }
                if let (Some(precision), true) = (self.settings.precision, noise.value.is_finite())
                {
                    needed = needed.max(replications_needed(expected.estimate(), done, precision));
                }
            }
            if refined {
                refinements += 1;
            } else if needed > done && done < limits::REPLICATIONS {
                (self.main).replicate(needed.next_multiple_of(BLOCK).min(limits::REPLICATIONS));
                refinements = refinements.min(REFINEMENTS - 1);
            } else {
                self.missed_precision |= needed > done;
                return Ok(curves);
            }
        }
    }

    fn answer(&self, pair: &[Curve; 2], alphas: &[f64]) -> Option<Answer> {
        let range = self.family.range(pair[0].quantity);
        let possible = |value: f64| rounded(value.clamp(range.lower, range.upper));
        let at_checkpoint =
            |checkpoint| Integral::mean(&self.integrals(pair, checkpoint)).estimate();
        let estimates: Vec<Estimate> = (0..self.main.checkpoints().len())
            .map(at_checkpoint)
            .collect();
        let last = estimates
            .last()
            .filter(|estimate| !estimate.value.is_nan())?;

        let [lowers, uppers] = pair.each_ref().map(|curve| curve.ends(&self.main));
        // A run that is too short to trust proves nothing.
        if pair[0].contradicts_trends(&pair[1], self.family, &self.main) && self.doubts().is_empty()
        {
            self.family.refute();
        }
        let cut = |((&alpha, lower), upper): ((&f64, Estimate), Estimate)| Cut {
            alpha: rounded(alpha),
            lower: possible(lower.value),
            upper: possible(upper.value),
            lower_half_width: Some(rounded(lower.half_width)),
            upper_half_width: Some(rounded(upper.half_width)),
        };
        let trace_point =
            |(&customers, &Estimate { value, half_width }): (&u64, &Estimate)| TracePoint {
                iterations: None,
                customers: Some(customers),
                value: possible(value),
                low: possible(value - half_width),
                high: possible(value + half_width),
            };
        let cuts: Vec<Cut> = alphas.iter().zip(lowers).zip(uppers).map(cut).collect();
        // What follows from the model alone has nothing to converge.
        let varies = estimates.iter().any(|estimate| estimate != last);
        let observed = self
            .main
            .checkpoints()
            .iter()
            .zip(&estimates)
            .filter(|(_, estimate)| varies && !estimate.value.is_nan());
        let answer = Answer {
            half_width: Some(rounded(last.half_width)),
            overload_possibility: pair
                .iter()
                .filter_map(|curve| curve.overload_seen(&self.main))
                .reduce(f64::max),
            effort: Some(Effort {
                split_points: Some(self.main.points_split(pair[0].quantity)).filter(|&n| n > 0),
                ..self.main.effort()
            }),
            trace: observed.map(trace_point).collect(),
            ..Answer::new(Method::Simulation, "", possible(last.value))
        };
        Some(answer.with_cuts(cuts))
    }
}
