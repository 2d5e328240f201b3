//! Tables to `\input` into a paper.

use crate::tables::{Cell, Table};

/// A float cannot break across pages, so longer tables are `longtable`s.
const MOST_FLOATING_ROWS: usize = 40;
/// Lets seven columns fit the width of an article.
const COMPACT: &str = r"\small\setlength{\tabcolsep}{3.5pt}";
/// pdfLaTeX stops at a character that the document's font encodings lack, and only the document
/// knows which it has. Its default, OT1, even lacks some Latin letters that T1 has. The command expands
/// fully, because a list of tables is read before it is defined.
const ANY_CHARACTER: &str = r"% Sets a character, or its code where pdfLaTeX has no font for it. XeLaTeX and LuaLaTeX set any.
\providecommand{\fuzzyqchar}[2]{\ifdefined\Umathchar#1\else
  \ifcsname u8:\detokenize{#1}\endcsname
    {\ifnum\pdfstrcmp{\encodingdefault}{OT1}=0 \fontencoding{T1}\selectfont\fi#1}%
  \else{[U+#2]}\fi\fi}";

pub(crate) fn document(title: &str, tables: &[Table]) -> String {
    let mut blocks = vec![r"% Needs \usepackage{booktabs,longtable}.".to_owned()];
    blocks.extend(tables.iter().map(|each| table(title, each)));
    if blocks.iter().any(|block| block.contains(r"\fuzzyqchar{")) {
        blocks.insert(1, ANY_CHARACTER.to_owned());
    }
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
        None if number.ends_with("inf") => {
            format!("${}${percent}", number.replace("inf", r"\infty"))
        }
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
            '\\' => out += r"\textbackslash{}",
            '~' => out += r"\textasciitilde{}",
            '^' => out += r"\textasciicircum{}",
            '<' => out += r"\textless{}",
            '>' => out += r"\textgreater{}",
            '|' => out += r"\textbar{}",
            '\u{fffd}' => out.push('?'),
            _ if is_in_every_font(c) => out.push(c),
            _ => match mathematics(c) {
                Some(symbol) => out += &format!("${symbol}$"),
                None => out += &format!(r"\fuzzyqchar{{{c}}}{{{:04X}}}", u32::from(c)),
            },
        }
    }
    out
}

fn is_in_every_font(c: char) -> bool {
    c.is_ascii() || (('À'..='ÿ').contains(&c) && !"ÐðÞþ".contains(c)) || "–—‘’“”…".contains(c)
}

/// Greek letters and signs, each followed by how it is written in a formula.
const MATHEMATICS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta
    ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon
    φ\varphi χ\chi ψ\psi ω\omega ϑ\vartheta ϕ\phi ϖ\varpi ϱ\varrho ϵ\epsilon µ\mu
    Α\mathrm{A} Β\mathrm{B} Γ\Gamma Δ\Delta Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Θ\Theta
    Ι\mathrm{I} Κ\mathrm{K} Λ\Lambda Μ\mathrm{M} Ν\mathrm{N} Ξ\Xi Ο\mathrm{O} Π\Pi Ρ\mathrm{P}
    Σ\Sigma Τ\mathrm{T} Υ\Upsilon Φ\Phi Χ\mathrm{X} Ψ\Psi Ω\Omega
    ά\acute\alpha έ\acute\varepsilon ή\acute\eta ί\acute\iota ό\acute{o} ύ\acute\upsilon
    ώ\acute\omega ϊ\ddot\iota ϋ\ddot\upsilon
    ±\pm ≤\le ≥\ge ≠\ne ≈\approx ∞\infty −- √\surd ∑\sum ∫\int ∈\in ∂\partial ′'
    ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9";

fn mathematics(c: char) -> Option<&'static str> {
    let mut entries = MATHEMATICS.split_whitespace();
    entries.find_map(|entry| entry.strip_prefix(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_character_is_left_for_pdflatex_to_stop_at() {
        assert_eq!(
            escaped("café σ₁ ≤ Ω"),
            r"café $\sigma$${}_1$ $\le$ $\Omega$"
        );
        assert_eq!(escaped("Жą"), r"\fuzzyqchar{Ж}{0416}\fuzzyqchar{ą}{0105}");
        let mut greek = ('α'..='ω').chain('Α'..='Ρ').chain('Σ'..='Ω');
        assert!(greek.all(|letter| mathematics(letter).is_some_and(str::is_ascii)));
    }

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
