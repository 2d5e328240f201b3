//! Tables to `\input` into a paper.

use crate::tables::{Cell, Table};

/// A float cannot break across pages, so longer tables are `longtable`s.
const MOST_FLOATING_ROWS: usize = 40;
/// Lets seven columns fit the width of an article.
const COMPACT: &str = r"\small\setlength{\tabcolsep}{3.5pt}";

pub(crate) fn document(title: &str, tables: &[Table]) -> String {
    let mut blocks = vec![r"% Needs \usepackage{booktabs,longtable}.".to_owned()];
    blocks.extend(tables.iter().map(|each| table(title, each)));
    blocks.join("\n\n") + "\n"
}

fn table(scenario: &str, table: &Table) -> String {
    let columns = table.columns.iter();
    let align = |numeric| if numeric { 'r' } else { 'l' };
    let alignment: String = columns.clone().map(|c| align(c.is_numeric())).collect();
    let caption = format!("{scenario}. {}. {}", table.title, table.notes.join(" "));
    let caption = format!(r"\caption{{{}}}", escaped(caption.trim_end()));
    let headings = row(columns.map(|column| escaped(&column.heading)));
    let head = format!("\\toprule\n{headings}\\midrule\n");
    let body: String = table.rows().map(|cells| row(cells.map(cell))).collect();
    if table.height() > MOST_FLOATING_ROWS {
        format!(
            "{{{COMPACT}\n\\begin{{longtable}}{{{alignment}}}\n{caption}\\\\\n{head}\\endfirsthead\n\
             {head}\\endhead\n{body}\\bottomrule\n\\end{{longtable}}}}"
        )
    } else {
        format!(
            "\\begin{{table}}[htbp]\n\\centering{COMPACT}\n{caption}\\smallskip\n\
             \\begin{{tabular}}{{{alignment}}}\n{head}{body}\\bottomrule\n\\end{{tabular}}\n\
             \\end{{table}}"
        )
    }
}

fn row(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(" & ") + " \\\\\n"
}

fn cell(cell: &Cell) -> String {
    match cell {
        Cell::Text(text) => escaped(text),
        Cell::Number(number) => number.split(' ').map(word).collect::<Vec<_>>().join(" "),
    }
}

/// One word of a numeric cell, such as `1.5e-9`, `±` or `to`.
fn word(word: &str) -> String {
    let (number, percent) = word.strip_suffix('%').map_or((word, ""), |n| (n, r"\%"));
    match number.split_once('e') {
        Some((digits, power)) => format!(r"${digits}\times10^{{{power}}}${percent}"),
        None if number.ends_with("inf") => format!("${}$", number.replace("inf", r"\infty")),
        None if number.starts_with(['-', '+']) => format!("${number}${percent}"),
        None => escaped(word),
    }
}

fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => out.extend(['\\', c]),
            // At the start of a row these would be read as arguments of the `\\` before it.
            '[' | ']' | '*' => out.extend(['{', c, '}']),
            _ => match command(c) {
                Some(command) => out += command,
                None => out.push(c),
            },
        }
    }
    out
}

/// Characters that are special, or that pdfLaTeX lacks in text, and that this field uses.
fn command(c: char) -> Option<&'static str> {
    Some(match c {
        '\\' => r"\textbackslash{}",
        '~' => r"\textasciitilde{}",
        '^' => r"\textasciicircum{}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '|' => r"\textbar{}",
        '±' => r"$\pm$",
        '≤' => r"$\le$",
        '≥' => r"$\ge$",
        '∞' => r"$\infty$",
        'α' => r"$\alpha$",
        'θ' => r"$\theta$",
        'λ' => r"$\lambda$",
        'μ' => r"$\mu$",
        'ρ' => r"$\rho$",
        '\u{fffd}' => "?",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_set_as_mathematics() {
        for (number, set) in [
            (
                "9.1e-9 ± 2e-10",
                r"$9.1\times10^{-9}$ $\pm$ $2\times10^{-10}$",
            ),
            ("0.2 to inf", r"0.2 to $\infty$"),
            ("-1.2%", r"$-1.2$\%"),
        ] {
            assert_eq!(cell(&Cell::Number(number.into())), set);
        }
    }
}
