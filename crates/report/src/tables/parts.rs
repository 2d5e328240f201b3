//! The tables of the parts of intuitionistic and neutrosophic results, brought together.

use std::borrow::Cow;

use fuzzyq::results::Results;

use super::table::{Cell, Column, Table};
use crate::cases;
use crate::parts::Part;
use crate::text;

/// A longer table is a series, of periods or of servers, that reads better unbroken.
const MOST_INTERLEAVED_ROWS: usize = 12;

/// The tables of every part. Those of one title come together, and become one where they are short
/// and have the same rows.
pub(super) fn merged(
    parts: &[Cow<Results>],
    tables: impl Fn(&Results) -> Vec<Table>,
) -> Vec<Table> {
    if let [only] = parts {
        return tables(only);
    }
    let mut groups: Vec<Vec<(String, Table)>> = Vec::new();
    for part in parts {
        let name = Part::of(part).name();
        for table in tables(part) {
            let has_room = |group: &&mut Vec<(String, Table)>| {
                group[0].1.title == table.title && group.iter().all(|(other, _)| *other != name)
            };
            match groups.iter_mut().find(has_room) {
                Some(group) => group.push((name.clone(), table)),
                None => groups.push(vec![(name.clone(), table)]),
            }
        }
    }
    let apart = |(name, table): (String, Table)| Table {
        title: format!("{}: {name}", table.title),
        ..table
    };
    (groups.into_iter())
        .flat_map(|group| match interleaved(&group) {
            Some(table) => vec![table],
            None => group.into_iter().map(apart).collect(),
        })
        .collect()
}

fn interleaved(group: &[(String, Table)]) -> Option<Table> {
    let first = &group[0].1;
    let is_alike = |(_, table): &(String, Table)| {
        let headings =
            |table: &Table| Vec::from_iter(table.columns.iter().map(|c| c.heading.clone()));
        headings(table) == headings(first) && table.columns[0].cells == first.columns[0].cells
    };
    // Each part's shifts are a roster of their own, to be read and added up alone.
    if first.height() > MOST_INTERLEAVED_ROWS
        || first.columns[0].heading == "Shift"
        || first.columns[0].is_numeric()
        || !group.iter().all(is_alike)
    {
        return None;
    }
    let column = |heading: &str, cell: &dyn Fn(&(String, Table), usize) -> Cell| Column {
        heading: heading.to_owned(),
        cells: ((0..first.height()).flat_map(|row| group.iter().map(move |part| cell(part, row))))
            .collect(),
    };
    let mut columns: Vec<Column> = (first.columns.iter().enumerate())
        .map(|(i, each)| {
            column(&each.heading, &|(_, table), row| {
                table.columns[i].cells[row].clone()
            })
        })
        .collect();
    columns.insert(1, column("Part", &|(name, _), _| Cell::text(name)));
    let notes = group.iter().flat_map(|(name, table)| {
        table.notes.iter().map(move |note| {
            match group.iter().all(|(_, other)| other.notes.contains(note)) {
                true => note.clone(),
                false => format!("{}: {note}", text::capitalised(name)),
            }
        })
    });
    Some(Table {
        title: first.title.clone(),
        columns,
        notes: cases::distinct(notes),
    })
}
