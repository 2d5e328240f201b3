//! Figures as PNG and PDF: their text, their resolution and their warnings.

use std::collections::HashMap;
use std::io::{Cursor, ErrorKind, Read};
use std::process::Command;

use fuzzyq::results::Results;
use fuzzyq_report::{Figure, Formats, Report, figures, save};
use serde_json::{Value, json};

use crate::documents::{self, share};

const PNG_AND_PDF: Formats = Formats {
    png: true,
    pdf: true,
};

const FROM_THE_LEFT: [&str; 9] = [
    "office traffic ﬁ",
    "AVATAR To",
    "λ μ ρ Ουρά",
    "σ₁ x² Wₙ⁺",
    "Очередь",
    "Vie\u{323}\u{302}t Việt",
    "受付窓口",
    "ประชาสัมพันธ์",
    "प्रतीक्षा कक्ष",
];

/// With the lam-alef ligature, vowel marks, and Persian's zero-width non-joiner.
const FROM_THE_RIGHT: [&str; 6] = [
    "خدمة العملاء",
    "السلام",
    "بَنْك",
    "می\u{200c}شود",
    "שירות לקוחות",
    "שָׁלוֹם",
];

/// Results with two figures, each of which has a bar labelled with each of `names`.
fn labelled(names: &[&str]) -> Results {
    let shares = |measure| {
        names
            .iter()
            .map(move |name| share(measure, name, 0.5, None))
    };
    documents::document(json!({ "results": Value::from_iter(shares("L").chain(shares("W"))) }))
}

fn figure(names: &[&str]) -> Figure {
    figures(&labelled(names)).remove(0)
}

/// The characters that a PDF's page shows, from the left of each line, as its map to Unicode says.
fn characters_shown(pdf: &[u8]) -> String {
    let text = String::from_utf8_lossy(pdf);
    let hex = |digits: &str| u16::from_str_radix(digits, 16).ok();
    let pair = |line: &str| {
        let (code, unit) = line
            .strip_prefix('<')?
            .strip_suffix('>')?
            .split_once("> <")?;
        Some((hex(code)?, hex(unit)?))
    };
    let to_unicode: HashMap<u16, u16> = text.lines().filter_map(pair).collect();

    // The page's content is the first stream.
    let start = pdf
        .windows(7)
        .position(|bytes| bytes == b"stream\n")
        .unwrap()
        + 7;
    let mut content = Vec::new();
    flate2::read::ZlibDecoder::new(&pdf[start..])
        .read_to_end(&mut content)
        .unwrap();
    let units = strings(&content).into_iter().flat_map(|codes| {
        let codes = codes.as_chunks().0.iter();
        Vec::from_iter(codes.map(|&code| to_unicode[&u16::from_be_bytes(code)]))
    });
    String::from_utf16(&Vec::from_iter(units)).unwrap()
}

/// The strings among a page's operators, whether written as `<0001>` or as `(\000\001)`.
fn strings(content: &[u8]) -> Vec<Vec<u8>> {
    let number =
        |digits: &[u8], radix| u8::from_str_radix(str::from_utf8(digits).unwrap(), radix).unwrap();
    let (mut strings, mut bytes) = (Vec::new(), content.iter().copied());
    while let Some(opening) = bytes.find(|byte| b"<(".contains(byte)) {
        if opening == b'<' {
            let digits = Vec::from_iter(bytes.by_ref().take_while(|&byte| byte != b'>'));
            strings.push(digits.chunks(2).map(|pair| number(pair, 16)).collect());
            continue;
        }
        let (mut string, mut depth) = (Vec::new(), 1);
        loop {
            let mut next = || bytes.next().unwrap();
            let byte = next();
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            string.push(match byte {
                _ if depth == 0 => break,
                b'\\' => match next() {
                    digit @ b'0'..=b'7' => number(&[digit, next(), next()], 8),
                    b'b' => 8,
                    b't' => b'\t',
                    b'n' => b'\n',
                    b'f' => 12,
                    b'r' => b'\r',
                    itself => itself,
                },
                _ => byte,
            });
        }
        strings.push(string);
    }
    strings
}

#[test]
fn a_pdf_holds_each_typed_character_once_and_in_its_place() {
    let shown = characters_shown(&figure(&FROM_THE_LEFT).pdf().unwrap());
    for name in FROM_THE_LEFT {
        assert!(shown.contains(&format!("{name}: 50%")), "{name} in {shown}");
    }
    let shown = characters_shown(&figure(&FROM_THE_RIGHT).pdf().unwrap());
    for name in FROM_THE_RIGHT {
        let from_the_left: String = name.chars().rev().collect();
        assert!(shown.contains(&from_the_left), "{name} in {shown}");
    }
}

/// Needs `pdftotext`, of Poppler, and says so if it is not installed.
#[test]
fn poppler_extracts_text_as_it_was_typed() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("figure.pdf");
    for name in FROM_THE_LEFT.into_iter().chain(FROM_THE_RIGHT) {
        std::fs::write(&file, figure(&[name]).pdf().unwrap()).unwrap();
        let mut pdftotext = Command::new("pdftotext");
        let output = match pdftotext
            .args(["-enc", "UTF-8"])
            .arg(&file)
            .arg("-")
            .output()
        {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return eprintln!("skipped: pdftotext is not installed");
            }
            output => output.unwrap(),
        };
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(text.contains(name), "{name} in {text}");
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    }
}

#[test]
fn a_png_states_its_resolution() {
    let file = figure(&["a"]).png().unwrap();
    let reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let resolution = reader.info().pixel_dims.unwrap();
    assert_eq!(resolution.unit, png::Unit::Meter);
    let dots_per_inch =
        [resolution.xppu, resolution.yppu].map(|dots| (0.0254 * f64::from(dots)).round());
    assert_eq!((dots_per_inch, reader.info().width), ([300.0; 2], 1440));
}

#[test]
fn one_warning_names_the_words_that_the_font_lacks_and_the_formats() {
    let results = labelled(&["queue.受付.rate", "คิว", "Café", "कतार"]);
    let warnings = |formats| Report::new(&results, &formats).unwrap().warnings;
    assert_eq!(
        warnings(PNG_AND_PDF),
        [
            "the PNG and PDF figures show boxes in \"कतार\", \"คิว\" and \"受付\", because their font \
          lacks those characters; use the SVG figures, which are shown in the viewer's fonts, or \
          choose other names"
        ]
    );
    let pdf_alone = Formats {
        png: false,
        pdf: true,
    };
    assert!(warnings(pdf_alone)[0].starts_with("the PDF figures show"));
    assert!(warnings(Formats::default()).is_empty());
}

#[test]
fn scripts_that_the_font_has_bring_no_warning() {
    let results = labelled(&[&FROM_THE_LEFT[..6], &FROM_THE_RIGHT].concat());
    assert!(
        Report::new(&results, &PNG_AND_PDF)
            .unwrap()
            .warnings
            .is_empty()
    );
}

#[test]
fn the_folder_gets_just_what_was_made_in_memory() {
    let (results, folder) = (labelled(&["受付"]), tempfile::tempdir().unwrap());
    let report = Report::new(&results, &PNG_AND_PDF).unwrap();
    let saved = save(&results, folder.path(), &PNG_AND_PDF).unwrap();
    assert_eq!(
        (saved.files.len(), saved.warnings),
        (report.files.len(), report.warnings)
    );
    for (name, contents) in report.files {
        assert!(
            std::fs::read(folder.path().join(&name)).unwrap() == contents,
            "{name}"
        );
    }
}
