//! Our numbers beside numbers found another way.

use fuzzyq::results::{Comparison, Results};
use fuzzyq_text::with_thousands;

use super::table::{Builder, Cell, Table};
use crate::glossary::Measure;
use crate::parts::Part;
use crate::references::{self, Pair, Verdict};
use crate::{cases, digits, inflation, text};

pub(super) fn printed(results: &Results) -> Option<Table> {
    let mut pairs = references::pairs(results);
    // A printed trace reads best in one block for each of our methods.
    let methods = cases::distinct(pairs.iter().map(|pair| pair.answer.map(|a| a.method)));
    pairs.sort_by_key(|p| {
        methods
            .iter()
            .position(|&m| m == p.answer.map(|a| a.method))
    });

    let mut table = Builder::new("Printed values beside ours", &pairs, "references.csv");
    let heading = |pair: &Pair| Measure::of(results, &pair.printed.measure).short_name();
    table.column("Measure", |pair| Cell::text(heading(pair)));
    table.numbers("Iterations", |p| p.printed.iterations.map(with_thousands));
    table.numbers("Printed", |pair| Some(pair.as_printed()));
    table.numbers("Ours", Pair::ours_in_digits);
    table.column("By", |pair| Cell::text(pair.by().unwrap_or_default()));
    table.numbers("95% of our runs", |pair| {
        pair.band().map(|(low, high)| digits::range(low, high, 3))
    });
    table.column("Reproduced", |pair| {
        Cell::text(pair.verdict().map_or("", Verdict::word))
    });
    table.numbers("Off by", Pair::off_by);

    let sources = cases::distinct(pairs.iter().map(|pair| pair.printed.source.as_deref()));
    if let [Some(source)] = sources[..] {
        table.note(&format!("Printed in: {source}"));
    } else {
        table.numbers("Source", |pair| {
            let source = Some(pair.printed.source.as_deref()?);
            Some(format!(
                "{}",
                sources.iter().position(|&s| s == source)? + 1
            ))
        });
        for (place, source) in sources.iter().enumerate() {
            if let Some(source) = source {
                table.note(&format!("Source {}: {source}", place + 1));
            }
        }
    }
    table.note(references::RULE);
    let notes = cases::distinct(pairs.iter().filter_map(|pair| pair.printed.note.as_ref()));
    for note in &notes {
        let noted = pairs
            .iter()
            .filter(|pair| pair.printed.note.as_ref() == Some(note));
        table.note(&format!(
            "On {}: {note}",
            text::listed(cases::distinct(noted.map(heading)), 4)
        ));
    }
    for doubt in cases::distinct(
        pairs
            .iter()
            .filter(|pair| pair.verdict().is_some())
            .filter_map(Pair::doubt),
    ) {
        table.note(doubt);
    }
    table.finish()
}

pub(super) fn interval_arithmetic(results: &Results) -> Option<Table> {
    let (cases, part) = (cases::split(results), Part::of(results));
    let rows = cases.iter().flat_map(|&case| inflation::of_case(case));
    let rows: Vec<_> = rows.collect();
    let mut table = Builder::new("Interval arithmetic against exact cuts", &rows, "cuts.csv");
    table.column("Case", |row| Cell::text(cases::label(&row.answer.case)));
    table.column("Measure", |row| {
        Cell::text(text::shortened(&row.answer.measure, text::MEASURE_COLUMNS))
    });
    if rows.iter().any(|row| row.dsw.alpha > 0.0) {
        table.numbers(part.symbol(), |row| {
            Some(digits::significant(part.grade(row.dsw.alpha), 4))
        });
        table.note("Each cut is the widest at which the two differ.");
    } else {
        table.note(&format!("The cuts are at {}.", part.at(0.0)));
    }
    table.numbers("Exact", |row| Some(digits::cut(row.exact)));
    table.numbers("DSW", |row| Some(digits::cut(row.dsw)));
    table.numbers("Times as wide", |row| {
        row.times_as_wide().map(digits::share)
    });
    table.finish()
}

/// `results` are one part of the `whole`, or all of it.
pub(super) fn simulated_against_exact(results: &Results, whole: &Results) -> Option<Table> {
    let comparisons = results.comparisons();
    // Each value is followed by the ends of its cuts.
    let rows = comparisons.chunk_by(|_, b| b.alpha.is_some());
    let (rows, by_period): (Vec<_>, Vec<_>) = rows.partition(|row| row[0].period.is_none());
    let inside = |numbers: &[Comparison]| {
        let agreeing = numbers.iter().filter(|c| c.agrees()).count();
        let all = with_thousands(numbers.len() as u64);
        format!("{} of {all}", with_thousands(agreeing as u64))
    };
    let mut table = Builder::new("Simulation against formulas", &rows, "comparison.csv");
    table.column("Case", |row| Cell::text(cases::label(row[0].case)));
    table.column("Measure", |row| {
        Cell::text(Measure::of(results, row[0].measure).heading())
    });
    table.numbers("Exact", |row| Some(digits::exact(row[0].exact)));
    table.numbers("Simulated", |row| {
        Some(digits::estimate(row[0].simulated, Some(row[0].half_width)))
    });
    table.numbers("Difference", |row| {
        Some(digits::significant(row[0].difference(), 2))
    });
    table.column("Agrees", |row| {
        Cell::text(if row[0].agrees() { "yes" } else { "no" })
    });
    table.numbers("Cut ends agreeing", |row| {
        (row.len() > 1).then(|| inside(&row[1..]))
    });
    table.note(&format!(
        "{}{} exact numbers lie in the simulation's 95% interval. By chance one in twenty does not, \
         and numbers from one run tend to miss together.",
        if whole.grades.is_empty() { "" } else { "Over all the parts, " },
        inside(&whole.comparisons())
    ));
    if !by_period.is_empty() {
        table.note("That counts each period of the day too; comparison.csv has their rows.");
    }
    table.finish()
}
