//! The `[[shift]]` tables, and what else a roster is made of.

use fuzzyq_roster::{Shift, ShiftCatalogue};
use fuzzyq_study::{Grid, Refusal, Rostering, ShiftLabel, limits, suggestion};

use crate::day::DayTable;
use crate::field::Field;
use crate::node::Value;
use crate::staffing;
use crate::units::TimeScale;

/// Servers who are staffed together.
#[derive(Clone, Copy)]
pub(crate) struct Pool<'a> {
    /// The key of the queue or of the station.
    pub(crate) station: &'a str,
    /// The name of one of its groups.
    pub(crate) group: Option<&'a str>,
}

impl Pool<'_> {
    /// The key of its own table.
    pub(crate) fn key(&self) -> String {
        match self.group {
            Some(group) => format!("{}.group.{group}", self.station),
            None => self.station.to_owned(),
        }
    }
}

/// What staffs some pools. With no shifts, each period is staffed on its own.
pub(crate) fn read(root: &Field, day: &DayTable, pools: &[Pool]) -> Result<Rostering, Refusal> {
    let (grid, time_scale, table) = (day.grid, root.time_unit()?, root.get("staffing"));
    let period_costs = pools
        .iter()
        .map(|pool| Ok(hourly_cost(root, pool, time_scale)? * grid.hours()));
    let period_costs = period_costs.collect::<Result<Vec<f64>, Refusal>>()?;
    let shrinkage = table.as_ref().map_or(Ok(0.0), staffing::shrinkage)?;
    let over = table.map(|table| table.optional("over", |over| over.choice(&staffing::OVER)));
    let names = pools
        .iter()
        .filter_map(|pool| pool.station.strip_prefix("station."));
    let mut rostering = Rostering {
        grid,
        stations: names.map(str::to_owned).collect(),
        groups: pools
            .iter()
            .map(|pool| pool.group.map(str::to_owned))
            .collect(),
        catalogue: ShiftCatalogue::of_slots(&period_costs, grid.periods, shrinkage),
        labels: Vec::new(),
        given: None,
        is_for_the_day: over.transpose()?.flatten().unwrap_or(false),
    };
    let Some(list) = root.get("shift") else {
        return Ok(rostering);
    };
    (rostering.catalogue.shifts, rostering.catalogue.most) = (Vec::new(), Vec::new());
    for (name, table) in list.by_name(limits::SHIFTS, "shift", "early")? {
        add(
            &mut rostering,
            &name,
            &table,
            day,
            time_scale,
            &period_costs,
        )?;
    }
    Ok(rostering)
}

/// What an hour of one person costs in a pool: its `server_cost`, or that of its station or of `[staffing]`, or else 1.
fn hourly_cost(root: &Field, pool: &Pool, time_scale: TimeScale) -> Result<f64, Refusal> {
    let field_of = |table: &str| {
        let key = format!("{table}.server_cost");
        Some(Field::new(&key, root.node.find(&key)?))
    };
    let Some(field) = field_of(&pool.key())
        .or_else(|| field_of(pool.station))
        .or_else(|| field_of("staffing"))
    else {
        return Ok(1.0);
    };
    let cost = field.number_where(|x| (1e-9..=1e12).contains(&x), "a cost above zero")?;
    Ok(cost * 3600.0 / time_scale.0.unwrap_or(1.0))
}

/// Adds one kind of shift, at each of its starts and in each of its pools.
fn add(
    rostering: &mut Rostering,
    name: &str,
    table: &Field,
    day: &DayTable,
    time_scale: TimeScale,
    period_costs: &[f64],
) -> Result<(), Refusal> {
    let (grid, kind) = (day.grid, rostering.catalogue.most.len());
    let (opening, closing) = (grid.label(0), grid.label(grid.periods));
    let field = table.require("length", "length = \"8 h\"")?;
    let length = field.periods(grid, time_scale)?;
    if length > grid.periods {
        return Err(field.error(format!(
            "the shift is longer than the day, which runs from {opening} to {closing}"
        )));
    }
    let worked = worked(table, length, grid, time_scale)?;
    let cost = table.optional("cost", |cost| {
        cost.number_where(|x| (1e-6..=1e12).contains(&x), "a cost above zero")
    })?;
    (rostering.catalogue.most).push(table.optional("most", |most| most.whole(0..=limits::COUNT))?);
    let starts = starts(table, grid, time_scale)?;
    for pool in pools(table, rostering)? {
        for &(start, ref field) in &starts {
            if start + if day.repeats { 1 } else { length } > grid.periods {
                let (from, to) = (grid.label(start), grid.label(start + length));
                return Err((field.error(format!("the shift from {from} to {to} is outside the day, which runs from {opening} to {closing}")))
                    .help("keep its starts within the day, lengthen the day, or let shifts pass midnight with repeat = true"));
            }
            if rostering.labels.len() == limits::SHIFT_STARTS {
                return Err(field.error(format!(
                    "the shifts are past the limit of {} starts in all",
                    limits::SHIFT_STARTS
                )));
            }
            let slot = |period: &usize| pool * grid.periods + (start + period) % grid.periods;
            rostering.catalogue.shifts.push(Shift {
                kind,
                slots: worked.iter().map(slot).collect(),
                cost: cost.unwrap_or(period_costs[pool] * worked.len() as f64),
            });
            let end = match day.repeats {
                true => (start + length) % grid.periods,
                false => start + length,
            };
            let name = name.to_owned();
            rostering.labels.push(ShiftLabel { name, start, end });
        }
    }
    Ok(())
}

/// The pools in which a shift may be worked: those of the stations and groups that it names, or else all.
fn pools(table: &Field, rostering: &Rostering) -> Result<Vec<usize>, Refusal> {
    let mut pools = Vec::from_iter(0..rostering.catalogue.pools);
    if let Some(list) = table.get("station") {
        if rostering.stations.is_empty() {
            return Err(list.error("only a network has stations"));
        }
        pools = named(&list, "stations", &pools, |pool| {
            Some(&rostering.stations[pool])
        })?;
    }
    if let Some(list) = table.get("group") {
        if pools.iter().all(|&pool| rostering.groups[pool].is_none()) {
            return Err((list.error("there is no group to staff here"))
                .help("shifts staff each [[queue.group]] whose `servers` are sought, or with no target, listed under [day]"));
        }
        pools = named(&list, "groups", &pools, |pool| {
            rostering.groups[pool].as_ref()
        })?;
    }
    Ok(pools)
}

/// Those of some `pools` whose names are in a `list` of stations or of groups.
fn named<'a>(
    list: &Field,
    kind: &str,
    pools: &[usize],
    name_of: impl Fn(usize) -> Option<&'a String>,
) -> Result<Vec<usize>, Refusal> {
    let mut known = Vec::from_iter(
        pools
            .iter()
            .filter_map(|&pool| Some(name_of(pool)?.as_str())),
    );
    known.dedup();
    let mut chosen = Vec::new();
    for item in list.items(limits::STATIONS)? {
        let name = item.text()?.trim();
        if !known.contains(&name) {
            return Err(
                (item.error(format!("`{name}` is not one of the {kind} to staff")))
                    .help(suggestion(name, &known)),
            );
        }
        chosen.extend(
            pools
                .iter()
                .filter(|&&pool| name_of(pool).is_some_and(|own| own == name)),
        );
    }
    chosen.sort_unstable();
    chosen.dedup();
    Ok(chosen)
}

/// The periods in which a shift works, from its start.
fn worked(
    table: &Field,
    length: usize,
    grid: Grid,
    time_scale: TimeScale,
) -> Result<Vec<usize>, Refusal> {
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
            field.periods(grid, time_scale)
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
    time_scale: TimeScale,
) -> Result<Vec<(usize, Field<'a>)>, Refusal> {
    let field = table.require("starts", "starts = [\"08:00\", \"12:00\"], or { from = \"06:00\", to = \"14:00\", every = \"30 min\" }")?;
    let period = |time: &Field| time.period_starting(grid);
    let mut starts: Vec<(usize, Field)> = match field.node.value {
        Value::Table(_) => {
            let (from, to) = (
                field.require("from", "from = \"06:00\"")?,
                field.require("to", "to = \"14:00\"")?,
            );
            let every = field.optional("every", |every| every.periods(grid, time_scale))?;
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
