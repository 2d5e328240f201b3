//! Roughly how many states a chain has, without listing them.

use fuzzyq_queue::{Batch, Servers};
use statrs::function::gamma::ln_gamma;

use crate::coxian::Coxian;
use crate::form::{ClassForm, ClassId, Form};
use crate::row::Order;

pub(crate) fn estimate(form: &Form, bounds: &[u32]) -> f64 {
    let phases = |duration: Option<Coxian>| duration.map_or(1.0, |d| d.phases().into());
    let arriving = || form.classes.iter().filter(|class| !class.is_overloaded);
    let members = form.population.map_or(1.0, f64::from);
    let sources: f64 = arriving()
        .map(|class| multisets(members, class.arrival.phases().into()))
        .product();
    let within_batch = |class: &ClassForm| match class.batch {
        Batch::Fixed(size) => f64::from(size - 1),
        Batch::Geometric(()) => 1.0,
    };
    let batches = 1.0 + arriving().map(within_batch).sum::<f64>();

    let health = (form.breakdown).map_or(1.0, |(uptime, repair)| {
        f64::from(uptime.phases() + repair.phases())
    });
    let jobs = |class: &ClassForm| f64::from(class.service.phases()) * health;
    let (servers, busy_and_idle) = match form.servers {
        Servers::Finite(count) if !form.serves_all_at_once() => {
            let count = f64::from(count.min(form.room()));
            let others =
                (form.vacation.map(Coxian::phases)).unwrap_or(form.retrial.is_some().into());
            let kinds = form.classes.iter().map(jobs).sum::<f64>() + f64::from(others);
            (multisets(count, kinds), multisets(count, kinds + 1.0))
        }
        _ => (1.0, 0.0),
    };

    let may_idle = form.vacation.is_some() || form.start_at > 1 || form.retrial.is_some();
    let seated = if may_idle || form.serves_all_at_once() {
        0.0
    } else {
        form.servers.count()
    };
    let line = |(dimension, &bound): (usize, &u32)| {
        let length = f64::from(bound).min((f64::from(form.room()) - seated).max(0.0));
        let line_classes = (0..)
            .zip(&form.classes)
            .filter(|&(k, class): &(ClassId, _)| {
                form.dimension_of(k) == dimension
                    && !class.is_overloaded
                    && (k == 0 || !form.is_pooled)
            });
        if form.serves_all_at_once() {
            return multisets(
                length,
                line_classes.map(|(_, class)| jobs(class)).sum::<f64>() + 1.0,
            );
        }
        let kinds: f64 = line_classes
            .map(|(_, c)| phases(c.patience) * phases(form.retrial))
            .sum();
        if form.line_order() == Order::Matters && kinds > 1.0 {
            (kinds.powf(length + 1.0) - 1.0) / (kinds - 1.0)
        } else {
            multisets(length, kinds + 1.0)
        }
    };
    let mut lines: f64 = bounds.iter().enumerate().map(line).product();
    if form.dimensions() > 1
        && form
            .classes
            .iter()
            .all(|c| phases(c.patience) * phases(form.retrial) * jobs(c) == 1.0)
    {
        lines = lines.min(multisets(form.room().into(), bounds.len() as f64 + 1.0));
    }
    let unlined = if may_idle { 0.0 } else { busy_and_idle };
    let choices = if form.balking.is_empty() {
        1.0
    } else {
        1.0 + arriving().count() as f64
    };
    (sources * batches * choices * (servers * lines + unlined)).round()
}

/// The ways in which `count` things that are alike can be of `kinds` kinds.
fn multisets(count: f64, kinds: f64) -> f64 {
    (ln_gamma(count + kinds) - ln_gamma(count + 1.0) - ln_gamma(kinds)).exp()
}
