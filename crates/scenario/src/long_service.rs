//! The warning for a day plan whose service is long beside its periods.
//!
//! A plan takes each period as a steady state, with offered load a = λ E[S]. The load really lags
//! the arrivals: with a server for everyone, the mean number in service obeys m' = (a - m) / τ. The
//! lag τ = E[S²] / 2E[S] makes that exact for exponential service, and right to first order for any.

use std::collections::BTreeMap;

use fuzzyq_study::Study;
use fuzzyq_text::{ClockTime, MINUTES_A_DAY, round_decimals};

use crate::model::Wording;

const DAY: f64 = MINUTES_A_DAY as f64;
/// Service is long when its mean is more than this share of a period.
const LONG: f64 = 0.2;
/// A smaller error in the load, in servers, is lost in rounding to whole servers.
const NOTICEABLE: f64 = 0.5;

/// One period at the most plausible rates. Times are in minutes.
#[derive(Debug, Clone, Copy)]
struct Period {
    start: u32,
    service: f64,
    lag: f64,
    steady_load: f64,
}

/// A period, with the mean load that it really carries.
#[derive(Clone, Copy)]
struct Lagged {
    period: Period,
    length: f64,
    load: f64,
}

/// Says by how much the plan's load is off, if the cases are periods named by clock times and
/// service is long beside them.
pub(crate) fn warning(studies: &[Study], wording: &Wording) -> Option<String> {
    let unit = wording.vocabulary.time_scale.0;
    let unless = if wording.is_steady_period {
        " unless it has carry_over = false"
    } else {
        ""
    };
    // Whatever else the sweep varies makes another day.
    let mut days: BTreeMap<String, Vec<Period>> = BTreeMap::new();
    for study in studies {
        let period = Period::of(study, unit? / 60.0)?;
        let others = study.case.iter();
        let others = others.filter(|(key, _)| !["period", "row"].contains(&key.as_str()));
        let day = others.map(|(_, value)| format!("{value},")).collect();
        days.entry(day).or_default().push(period);
    }
    let lagged: Vec<Lagged> = days.into_values().filter_map(lagged).flatten().collect();
    let longest = lagged
        .iter()
        .filter(|each| each.period.service > LONG * each.length)
        .max_by(|a, b| a.period.service.total_cmp(&b.period.service))?;

    let worst = |sign: f64, verdict: &str| {
        let error = |each: &Lagged| sign * (each.load - each.period.steady_load);
        let worst = lagged.iter().max_by(|a, b| error(a).total_cmp(&error(b)))?;
        (error(worst) >= NOTICEABLE).then(|| {

            format!(
                "up to about {:.0} too {verdict} (at {} it reckons with {:.1} in service, where there would be {:.1})",
                error(worst).round(),
                ClockTime::at_minute(worst.period.start as usize),
                worst.period.steady_load,
                worst.load,
            )
        })
    };
    let errors = [
        worst(1.0, "few as demand falls"),
        worst(-1.0, "many as demand rises"),
    ];
    let errors: Vec<String> = errors.into_iter().flatten().collect();
    (!errors.is_empty()).then(|| {
        format!(
            "Service is long beside the period ({} against {}), so customers carry over, and the plan takes each period alone. Its servers are {}. These figures are for the most plausible rates, with no arrivals outside the periods listed. A [day] carries them over{unless}.",
            span(longest.period.service),
            span(longest.length),
            errors.join(", and "),
        )
    })
}

impl Period {
    /// `None` unless the case is named by a clock time and its customers come from outside.
    fn of(study: &Study, minutes_per_unit: f64) -> Option<Self> {
        let start = ClockTime::parse(study.case.get("period")?.as_str()?)?.starting_minute()?;
        let queue = study.system.likeliest_model()?.as_queue()?.clone();
        if queue.population.is_some() {
            return None;
        }
        // Where nobody arrives, the classes count alike.
        let flows = queue.classes.iter().map(|class| class.flow().max(1e-100));
        let moment = |k| {
            let weighted = flows.clone().zip(&queue.classes);
            let sum: f64 = weighted.map(|(flow, c)| flow * c.service.moment(k)).sum();
            sum / flows.clone().sum::<f64>()
        };
        let period = Self {
            start,
            service: moment(1) * minutes_per_unit,
            lag: moment(2) / (2.0 * moment(1)) * minutes_per_unit,
            steady_load: queue.flow() * moment(1),
        };
        (period.lag.is_normal() && period.steady_load.is_finite()).then_some(period)
    }
}

/// The loads of a day that repeats. A period lasts as long as the least gap between two starts.
fn lagged(mut day: Vec<Period>) -> Option<Vec<Lagged>> {
    day.sort_unstable_by_key(|period| period.start);
    let gaps = day.windows(2).map(|pair| pair[1].start - pair[0].start);
    let mut gaps: Vec<f64> = gaps.map(f64::from).collect();
    gaps.push(DAY - gaps.iter().sum::<f64>());
    let length = gaps.iter().copied().fold(DAY, f64::min);
    if day.len() < 2 || length == 0.0 {
        return None;
    }
    let run_from = |mut load: f64| {
        let mut periods = Vec::new();
        for (&period, gap) in day.iter().zip(&gaps) {
            let excess = load - period.steady_load;
            let faded = -(-length / period.lag).exp_m1();
            periods.push(Lagged {
                period,
                length,
                load: period.steady_load + excess * faded * period.lag / length,
            });
            load = (load - excess * faded) * (-(gap - length) / period.lag).exp();
        }
        (periods, load)
    };
    // The load at the day's end is linear in that at its start, and the two must be equal.
    let lags_in_a_day: f64 = day.iter().zip(&gaps).map(|(p, gap)| gap / p.lag).sum();
    Some(run_from(run_from(0.0).1 / -(-lags_in_a_day).exp_m1()).0)
}

fn span(minutes: f64) -> String {
    let tenths = |x: f64| round_decimals(x, 1);
    match minutes < 60.0 {
        true => format!("{} min", tenths(minutes)),
        false => format!("{} h", tenths(minutes / 60.0)),
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// For a = A + B sin ωt the load is A + B (sin ωt - ωτ cos ωt) / (1 + ω²τ²).
    #[test]
    fn a_sinusoidal_day_has_the_load_of_the_closed_form() {
        let omega = TAU / DAY;
        let phase = |start: u32| omega * (f64::from(start) + 0.5);
        for lag in [20.0, 180.0, 6000.0] {
            let period = |start| Period {
                start,
                service: lag,
                lag,
                steady_load: 30.0 + 20.0 * phase(start).sin(),
            };
            for each in lagged((0..1440).map(period).collect()).unwrap() {
                let (sin, cos) = phase(each.period.start).sin_cos();
                let swing = (sin - omega * lag * cos) / (1.0 + (omega * lag).powi(2));
                assert!((each.load - 30.0 - 20.0 * swing).abs() < 1e-3);
            }
        }
    }
}
