//! A CSV table, with one case of a sweep, or one period of a day, a row.

use fuzzyq_study::{Refusal, limits};
use fuzzyq_text::{Row, Rows, separators};

use crate::keys::{column_key, full_key, resembled_key};
use crate::node::{Entry, Node, Origin, Value};
use crate::syntax;

/// The rows as a list of tables. An empty cell is left out, and so keeps the scenario's value.
pub(crate) fn read(source: &Origin) -> Result<Node, Refusal> {
    let names_a_key = |cell: &String| column_key(cell).is_some() || resembled_key(cell).is_some();
    // The header is the first row that names a key; any above it are titles. The separator is the
    // one that finds the most keys there.
    let (header, rows) = (separators(source.text().as_bytes()).into_iter().rev())
        .filter_map(|separator| {
            let mut rows = rows(source, separator);
            Some((
                rows.by_ref()
                    .take(100)
                    .find(|(cells, _)| cells.iter().any(names_a_key))?,
                rows,
            ))
        })
        .max_by_key(|((cells, _), _)| cells.len())
        .ok_or_else(|| {
            (source
                .at(0..usize::MAX)
                .error("no column of the table names a key of the scenario"))
            .help("head a column with a key such as `queue.arrival.rate` or `parameters.mu`; other columns are labels")
        })?;

    let (names, header_origin) = header;
    let column = |name: &String| {
        column_key(name).unwrap_or_else(|| {
            if full_key(name).is_some_and(|key| key == "title") {
                "title".to_owned()
            } else {
                name.to_owned()
            }
        })
    };
    let columns: Vec<String> = names.iter().map(column).collect();
    let mut seen = std::collections::HashSet::new();
    if let Some(twice) = columns
        .iter()
        .find(|name| !name.is_empty() && !seen.insert(*name))
    {
        return Err(header_origin.error(format!("two columns are headed `{twice}`")));
    }

    let mut cases = Vec::new();
    for (cells, origin) in rows.filter(|(cells, _)| *cells != names) {
        if cells.len() < columns.len()
            || cells
                .iter()
                .skip(columns.len())
                .any(|cell| !cell.is_empty())
        {
            let message = format!(
                "the row has {} cells, but the header has {}",
                cells.len(),
                columns.len()
            );
            let help = if cells.len() < columns.len() {
                "give every column a cell, even an empty one"
            } else {
                "put a cell that holds commas in double quotes, or write it as (3/4/5)"
            };
            return Err(origin.error(message).help(help));
        }
        if cases.len() == limits::CASES {
            return Err(origin.error(format!(
                "the table is past the limit of {} cases",
                limits::CASES
            )));
        }
        let entry = |(i, (name, cell)): (usize, (&String, &String))| {
            let node = match column_key(name) {
                Some(_) => syntax::value(cell, &origin)?,
                _ => Node {
                    value: Value::Text(cell.to_owned()),
                    origin: origin.clone(),
                },
            };
            let key = if name.is_empty() {
                format!("column {}", i + 1)
            } else {
                name.clone()
            };
            Ok(Entry {
                key,
                origin: header_origin.clone(),
                node,
            })
        };
        let filled = columns
            .iter()
            .zip(&cells)
            .enumerate()
            .filter(|(_, (_, cell))| !cell.is_empty());
        let value = Value::Table(filled.map(entry).collect::<Result<_, Refusal>>()?);
        cases.push(Node { value, origin });
    }
    if cases.is_empty() {
        return Err(header_origin.error("the table has no rows below its header"));
    }
    Ok(Node {
        value: Value::List(cases),
        origin: header_origin,
    })
}

/// The rows that are not blank, each with its line.
fn rows(source: &Origin, separator: u8) -> impl Iterator<Item = (Vec<String>, Origin)> {
    let text = source.text();
    let mut rows = Rows::new(text.as_bytes(), separator, usize::MAX);
    let mut line_starts = (1..).zip(
        [0].into_iter()
            .chain(text.match_indices('\n').map(|(end, _)| end + 1)),
    );
    let mut row = Row::new();
    std::iter::from_fn(move || {
        // Text that is already in memory, with rows of any length, cannot fail to be read.
        let line = rows.read(&mut row).ok()??;
        let (_, start) = line_starts.find(|&(number, _)| number == line)?;
        let trimmed = |cell| String::from_utf8_lossy(cell).trim().to_owned();
        let cells: Vec<_> = row.iter().map(trimmed).collect();
        Some((cells, source.at(start..text.len())))
    })
    .filter(|(cells, _)| cells.iter().any(|cell| !cell.is_empty()))
}
