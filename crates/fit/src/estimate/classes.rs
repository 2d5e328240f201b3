//! Each class's own arrivals, service and patience, over the days and hours of the whole log.

use std::cmp::Reverse;
use std::ops::Range;

use super::{FittedClass, FittedModel, Period, ServiceSource, arrivals, durations};
use crate::cancellation::Cancellation;
use crate::read::{Class, Day, Log, RowKind, Sums};
use crate::words::{counted, listed, quoted};
use crate::{Error, Options};

/// A mean of fewer exponential times has a standard error of over 30%.
const FEW_EVENTS: f64 = 10.0;
/// Margins that add up to this many times the whole log's deserve a note.
const NOTABLE_EXCESS: f64 = 1.05;

/// Whether a class's sums are enough for a mean service of its own.
pub(crate) fn shows_service(class: &Sums) -> bool {
    class.served >= FEW_EVENTS
}

/// Whether they are enough for a patience of its own: many gave up, or would have at the patience of
/// the `whole` log. So a class that waits long and never leaves does not get the others' impatience.
pub(crate) fn shows_patience(class: &Sums, whole: &Sums) -> bool {
    class.abandoned >= FEW_EVENTS || class.wait * whole.abandoned / whole.wait >= FEW_EVENTS
}

/// The classes that have arrivals, beside the model of the `whole` log, whose periods are `open`.
pub(super) fn fit(
    log: &Log,
    whole: &FittedModel,
    open: Range<usize>,
    options: &Options,
    cancellation: Cancellation,
    notes: &mut Vec<String>,
) -> Result<Vec<FittedClass>, Error> {
    let fitter = Fitter {
        log,
        whole,
        total: Day::total_of(&log.days),
        open,
        options,
        cancellation,
    };
    let with_total = |class| (class, Day::total_of(&Class::days(class, &log.days)));
    let mut found = Vec::from_iter(log.classes.iter().map(with_total));
    found.sort_by_cached_key(|(class, total)| (Reverse(total.arrivals as u64), class.name()));
    let (found, absent): (Vec<_>, Vec<_>) = found
        .into_iter()
        .partition(|(_, total)| total.arrivals > 0.0);
    if !absent.is_empty() {
        notes.push(format!(
            "There is no class for {}: no arrival that counts has that value.",
            listed(absent.iter().map(|(class, _)| quoted(class.value())))
        ));
    }
    let mut classes = Vec::new();
    for (class, total) in found {
        notes.extend(class.note(&total));
        let mut remarks = Vec::new();
        classes.push(fitter.class(class, &total, &mut remarks)?);
        let name = quoted(&class.name());
        notes.extend(
            remarks
                .iter()
                .map(|remark| format!("Class {name}: {remark}")),
        );
    }
    notes.extend(margin_note(whole, &classes));
    Ok(classes)
}

struct Fitter<'a> {
    log: &'a Log,
    whole: &'a FittedModel,
    /// Of the whole log.
    total: Sums,
    open: Range<usize>,
    options: &'a Options,
    cancellation: Cancellation<'a>,
}

impl Fitter<'_> {
    fn class(
        &self,
        class: &Class,
        total: &Sums,
        notes: &mut Vec<String>,
    ) -> Result<FittedClass, Error> {
        let Self {
            log,
            whole,
            options,
            cancellation,
            ..
        } = *self;
        let (days, open) = (class.days(&log.days), &self.open);
        let arrivals = arrivals::fit(&days, open.clone(), log.by, options, cancellation, notes)?;

        let is_measured = whole.service_source == ServiceSource::Measured;
        let cv =
            durations::service_cv(total).filter(|_| !matches!(log.row, RowKind::Interval { .. }));
        let service = match is_measured && shows_service(total) {
            true => {
                durations::service(&days, open.clone(), cv.unwrap_or(1.0), cancellation, notes)?
            }
            false => None,
        };
        let pools_service = is_measured && service.is_none();
        if pools_service {
            notes.push(format!(
                "With {}, under {FEW_EVENTS}, it has the whole log's mean service.",
                counted(total.served as u64, "service time")
            ));
        }

        let pools_patience = whole.patience_mean.is_some() && !shows_patience(total, &self.total);
        let patience_mean = if pools_patience {
            notes.push(format!(
                "With {} who gave up after waiting, under {FEW_EVENTS}, it has the whole log's mean patience.",
                total.abandoned
            ));
            whole.patience_mean.clone()
        } else {
            durations::patience(&days, cancellation, notes)?
        };
        if patience_mean.is_none() && whole.patience_mean.is_some() {
            notes.push(
                "Nobody gave up in all its waiting, so in the plan nobody of it does.".into(),
            );
        }

        let period = |period: &Period| {
            let seen = days.iter().filter_map(|day| day.periods[period.index]);
            let at = period.index - open.start;
            Period {
                arrivals: seen.map(|seen| seen.sums.arrivals).sum(),
                arrival_rate: arrivals.period(at).rate(),
                service_mean: (service.as_ref())
                    .map_or(&whole.service_mean, |(_, periods)| &periods[at])
                    .clone(),
                ..period.clone()
            }
        };
        Ok(FittedClass {
            name: class.name(),
            value: class.value().to_owned(),
            model: FittedModel {
                dates: whole.dates.clone(),
                periods: whole.periods.iter().map(period).collect(),
                service_cv: if service.is_some() {
                    cv
                } else {
                    whole.service_cv
                },
                service_mean: service.map_or_else(|| whole.service_mean.clone(), |(mean, _)| mean),
                patience_mean,
                classes: Vec::new(),
                ..*whole
            },
            pools_service,
            pools_patience,
        })
    }
}

/// A scenario takes all classes at the same α. That is right for servers of one class, and cautious for a pool.
fn margin_note(whole: &FittedModel, classes: &[FittedClass]) -> Option<String> {
    let busy = |model: &FittedModel| -> f64 {
        let periods = model.periods.iter();
        periods
            .map(|period| period.arrival_rate.eight_in_ten().1)
            .sum()
    };
    let excess = classes.iter().map(|class| busy(&class.model)).sum::<f64>() / busy(whole);
    (excess > NOTABLE_EXCESS).then(|| {
        format!(
            "The plan takes all classes to be busy at once. At a credibility of 0.9 that is {:.0}% more \
             arrivals than a fit without --class plans for, which is cautious where they share servers.",
            100.0 * (excess - 1.0)
        )
    })
}
