//! Tables and figures on a page.

use maud::{Markup, PreEscaped, html};

use crate::chart::PAGE_WIDTH;
use crate::digits;
use crate::figures::Figure;
use crate::tables::{Cell, Table};

pub(super) fn is_wide(figure: &Figure) -> bool {
    figure.drawing.width >= PAGE_WIDTH
}

/// Side by side, where they fit.
pub(super) fn figures<'a>(figures: impl IntoIterator<Item = &'a Figure>) -> Markup {
    let figures = Vec::from_iter(figures);
    html! {
        @if !figures.is_empty() { div.figures { @for each in figures { (figure(each)) } } }
    }
}

pub(super) fn figure(figure: &Figure) -> Markup {
    /// Small text is 9 pixels high at this scale. A figure scrolls rather than shrink further.
    const LEAST_SCALE: f64 = 0.72;

    html! {
        figure.wide[is_wide(figure)] {
            @let least = is_wide(figure).then(|| format!("--least: {:.0}px", LEAST_SCALE * figure.drawing.width));
            div.scroll style=[least] { (PreEscaped(figure.svg())) }
            figcaption { (figure.caption) }
        }
    }
}

pub(super) fn table(table: &Table) -> Markup {
    html! { h3 { (table.title) } (untitled(table)) }
}

pub(super) fn untitled(table: &Table) -> Markup {
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) => html! { td { (text) } },
        Cell::Number(number) => html! { td.number { (digits::with_infinity_sign(number)) } },
    };
    html! {
        div.scroll tabindex="0" {
            table {
                thead { tr {
                    @for column in &table.columns {
                        @if column.is_numeric() { th.number { (column.heading) } }
                        @else { th { (column.heading) } }
                    }
                } }
                tbody { @for row in table.rows() { "\n" tr { @for each in row { (cell(each)) } } } }
            }
        }
        @for note in &table.notes { p.note { (note) } }
    }
}
