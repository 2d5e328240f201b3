//! A day's CSV table, with one period a row.

use fuzzyq_study::{Grid, Refusal};
use fuzzyq_text::ClockTime;

use crate::clock;
use crate::field::Field;
use crate::keys::{column_key, resembled_key};
use crate::node::{Entry, Node, Value};
use crate::units::TimeScale;

/// The headings of a column of clock times.
const TIMES: [&str; 4] = ["period", "start", "time", "from"];

/// Puts each column of `rows` into `[day]` as a list, so that the results hold all they came from.
/// Gives a warning about any column that sets nothing.
pub(crate) fn load(root: &mut Node, rows: &Node) -> Result<Option<String>, Refusal> {
    let list = Field::new("day.table", rows);
    let rows = list.items(fuzzyq_study::limits::PERIODS)?;
    let mut columns: Vec<&Entry> = Vec::new();
    for entry in rows.iter().flat_map(|row| row.node.entries()) {
        if columns.iter().all(|known| known.key != entry.key) {
            columns.push(entry);
        }
    }
    let mut labels = Vec::new();
    for Entry { key, origin, .. } in columns {
        let in_day = format!("day.{key}");
        if TIMES.contains(&key.to_lowercase().as_str()) {
            set_times(root, &rows, key)?;
        } else if let Some(meant) = resembled_key(key).filter(|_| column_key(key).is_none()) {
            return Err(origin
                .error(format!("the column `{key}` is not a key"))
                .help(format!("did you mean `queue.{meant}`?")));
        } else if column_key(key).is_none() {
            labels.push(key.as_str());
        } else if root.find(&in_day).is_some() {
            return Err(origin.error(format!(
                "`{key}` is both a column of the table and a key of [day]"
            )));
        } else {
            let cell = |row: &Field| {
                let missing = || {
                    row.error(format!(
                        "the cell of `{key}` is empty, and the scenario has no value for it to keep"
                    ))
                };
                row.node
                    .get(key)
                    .or_else(|| root.find(key))
                    .cloned()
                    .ok_or_else(missing)
            };
            let value = Value::List(rows.iter().map(cell).collect::<Result<_, _>>()?);
            let node = Node {
                value,
                origin: origin.clone(),
            };
            root.set(Entry {
                key: in_day,
                origin: origin.clone(),
                node,
            })?;
        }
    }
    Ok((!labels.is_empty()).then(|| format!(
        "These columns of the day's table set nothing: {}. To set a key, head the column with it, as in queue.arrival.rate.",
        labels.join(", ")
    )))
}

/// A column of clock times gives the day's start and its period, or must agree with those given.
fn set_times(root: &mut Node, rows: &[Field], column: &str) -> Result<(), Refusal> {
    let time = |row: &Field| {
        let cell = row.require(column, "a clock time to every row")?;
        // A range is named by its start.
        let start = cell.text()?.split(['-', '–']).next().and_then(clock::parse);
        Ok(start
            .ok_or_else(|| cell.expected("a clock time such as 08:30"))?
            .0)
    };
    let times: Vec<u64> = rows.iter().map(time).collect::<Result<_, Refusal>>()?;
    let start = ClockTime::after_midnight(times[0]).to_string();
    let step = times
        .get(1)
        .map(|second| format!("{} s", (second + Grid::DAY - times[0] - 1) % Grid::DAY + 1));
    for (key, text) in [("day.start", Some(start)), ("day.period", step)] {
        if let (None, Some(text)) = (root.find(key), text) {
            let origin = rows[0].node.origin.clone();
            let node = Node {
                value: Value::Text(text),
                origin: origin.clone(),
            };
            root.set(Entry {
                key: key.to_owned(),
                origin,
                node,
            })?;
        }
    }
    let unit = Field::new("", root).time_unit()?.0;
    let (Some(start), Some(period), Some(_)) =
        (root.find("day.start"), root.find("day.period"), unit)
    else {
        return Ok(());
    };
    let grid = Grid {
        start: Field::new("day.start", start).clock_time()?.0,
        period: Field::new("day.period", period).seconds(TimeScale(unit))?,
        periods: 1,
    };
    match (0..times.len())
        .find(|&row| times[row] != (grid.start + row as u64 * grid.period) % Grid::DAY)
    {
        Some(row) => Err((rows[row].error(format!(
            "this row should be the period from {}",
            grid.label(row)
        )))
        .help("list every period in order, with a rate of 0 where nobody comes")),
        None => Ok(()),
    }
}
