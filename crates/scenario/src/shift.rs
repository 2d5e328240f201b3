//! The `[[shift]]` tables.

use fuzzyq_roster::{Shift, ShiftCatalogue};
use fuzzyq_study::{Grid, Refusal, Rostering, ShiftLabel, limits};

use crate::day::DayTable;
use crate::field::Field;
use crate::node::Value;
use crate::units::Clock;

/// With no shifts, each period is staffed on its own, and an hour of one person costs `hourly`.
pub(crate) fn read(
    list: Option<Field>,
    day: &DayTable,
    clock: Clock,
    hourly: f64,
    shrinkage: f64,
) -> Result<Rostering, Refusal> {
    let (grid, hours) = (day.grid, day.grid.hours());
    let mut rostering = Rostering {
        catalogue: ShiftCatalogue::of_periods(grid.periods, hourly * hours, shrinkage),
        labels: Vec::new(),
        grid,
        given: None,
        is_for_the_day: false,
    };
    let Some(list) = list else {
        return Ok(rostering);
    };
    (rostering.catalogue.shifts, rostering.catalogue.most) = (Vec::new(), Vec::new());
    for (kind, (name, table)) in list
        .by_name(limits::SHIFTS, "shift", "early")?
        .into_iter()
        .enumerate()
    {
        let field = table.require("length", "length = \"8 h\"")?;
        let length = field.periods(grid, clock)?;
        if length > grid.periods {
            return Err(field.error(format!(
                "the shift is longer than the day, which runs from {} to {}",
                grid.label(0),
                grid.label(grid.periods)
            )));
        }
        let worked = worked(&table, length, grid, clock)?;
        let cost = table.optional("cost", |cost| {
            cost.number_where(|x| (1e-6..=1e12).contains(&x), "a cost above zero")
        })?;
        (rostering.catalogue.most)
            .push(table.optional("most", |most| most.whole(0..=limits::COUNT))?);
        for (start, field) in starts(&table, grid, clock)? {
            if start + if day.repeats { 1 } else { length } > grid.periods {
                return Err((field.error(format!(
                    "the shift from {} to {} is outside the day, which runs from {} to {}",
                    grid.label(start), grid.label(start + length), grid.label(0), grid.label(grid.periods)
                )))
                .help("keep its starts within the day, lengthen the day, or let shifts pass midnight with repeat = true"));
            }
            if rostering.labels.len() == limits::SHIFT_STARTS {
                return Err(field.error(format!(
                    "the shifts are past the limit of {} starts in all",
                    limits::SHIFT_STARTS
                )));
            }
            rostering.catalogue.shifts.push(Shift {
                kind,
                periods: worked
                    .iter()
                    .map(|period| (start + period) % grid.periods)
                    .collect(),
                cost: cost.unwrap_or(hourly * hours * worked.len() as f64),
            });
            let end = if day.repeats {
                (start + length) % grid.periods
            } else {
                start + length
            };
            rostering.labels.push(ShiftLabel {
                name: name.clone(),
                start,
                end,
            });
        }
    }
    Ok(rostering)
}

/// The periods in which a shift works, from its start.
fn worked(table: &Field, length: usize, grid: Grid, clock: Clock) -> Result<Vec<usize>, Refusal> {
    let mut worked: Vec<usize> = (0..length).collect();
    let list = table
        .get("breaks")
        .filter(|list| !matches!(&list.node.value, Value::List(all) if all.is_empty()));
    for pause in list
        .map(|list| list.items(limits::PERIODS))
        .transpose()?
        .unwrap_or_default()
    {
        let periods = |key: &str, example: &str| {
            let field = pause.require(key, example)?;
            field.periods(grid, clock)
        };
        let after = periods("after", "after = \"4 h\"")?;
        let span = after..after + periods("length", "length = \"30 min\"")?;
        if span.end >= length {
            return Err(pause.error("the break is outside its shift").help("`after` counts from the shift's start, and the break must end before the shift does"));
        }
        if worked
            .extract_if(.., |period| span.contains(period))
            .count()
            < span.len()
        {
            return Err(pause.error("the break overlaps another"));
        }
    }
    Ok(worked)
}

/// The periods at which a shift may start, each with where that is written.
fn starts<'a>(
    table: &Field<'a>,
    grid: Grid,
    clock: Clock,
) -> Result<Vec<(usize, Field<'a>)>, Refusal> {
    let field = table.require("starts", "starts = [\"08:00\", \"12:00\"], or { from = \"06:00\", to = \"14:00\", every = \"30 min\" }")?;
    let period = |time: &Field| time.period_starting(grid);
    let mut starts: Vec<(usize, Field)> = match field.node.value {
        Value::Table(_) => {
            let (from, to) = (
                field.require("from", "from = \"06:00\"")?,
                field.require("to", "to = \"14:00\"")?,
            );
            let every = field.optional("every", |every| every.periods(grid, clock))?;
            let (first, last) = (period(&from)?, period(&to)?);
            // A range may run on past the start of a day that is a whole one.
            let round = (Grid::DAY / grid.period) as usize;
            let wraps = last < first && grid.periods == round;
            if last < first && !wraps {
                return Err(from.error(format!("the shift is outside the day, or `from` comes after `to`; the day runs from {} to {}", grid.label(0), grid.label(grid.periods))));
            }
            let range = (first..=last + round * usize::from(wraps)).step_by(every.unwrap_or(1));
            let place = |start: usize| {
                if start == first {
                    from.clone()
                } else {
                    to.clone()
                }
            };
            range
                .take(limits::SHIFT_STARTS + 1)
                .map(|start| (if wraps { start % round } else { start }, place(start)))
                .collect()
        }
        _ => (field
            .items(limits::SHIFT_STARTS)?
            .into_iter()
            .map(|time| Ok((period(&time)?, time))))
        .collect::<Result<_, Refusal>>()?,
    };
    starts.sort_by_key(|start| start.0);
    starts.dedup_by_key(|start| start.0);
    Ok(starts)
}
