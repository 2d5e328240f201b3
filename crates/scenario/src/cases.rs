//! The cases of a scenario, and the checks that must see them all.

use fuzzyq_fuzzy::NumberKind;
use fuzzyq_study::{Case, Refusal, Rostering, Study, limits, nearest};
use serde_json::Value as Json;

use crate::document::Document;
use crate::field::Field;
use crate::methods::{self, Draft};
use crate::model::Wording;
use crate::node::{Entry, Node, Origin};
use crate::reference::{self, Reference};
use crate::sweep::Sweep;
use crate::text::Files;
use crate::{
    day, describe, ignored, keys, long_service, parts, periods, resolved, steady_periods, table,
};

/// A scenario with its tables loaded, whose cases can be read in any order.
pub struct Cases<'a> {
    document: &'a Document,
    /// The scenario without its sweep and its references.
    base: Node,
    sweep: Sweep,
    /// Where some numbers have parts, each case of the sweep is one case for each part.
    kind: Option<NumberKind>,
    sweep_table: Option<Node>,
    references: Option<Node>,
    warnings: Vec<String>,
}

/// One case of a sweep, or the whole of a scenario that has none.
pub struct CaseDrafts {
    /// What tells it from the other cases.
    pub case: Case,
    /// Just one, unless it is a day with `carry_over = false`, which has one for each period.
    pub drafts: Vec<Draft>,
    /// The shifts of such a day. They cover the servers that its periods need, unless some are `given`.
    pub shifts: Option<Rostering>,
}

impl<'a> Cases<'a> {
    /// Loads any `table` from `files`.
    ///
    /// # Errors
    /// When a key is unknown, or a table or the sweep is wrong.
    pub fn new(document: &'a Document, files: Files) -> Result<Self, Refusal> {
        let (mut base, mut warnings) = (document.root.clone(), document.warnings.clone());
        keys::check(&Field::new("", &base))?;
        warnings.extend(load_periods(&mut base, files)?);
        let (mut sweep_table, references) = (base.remove("sweep"), base.remove("reference"));
        let sweep = match &mut sweep_table {
            Some(table) => {
                warnings.extend(load_cases(table, files)?);
                Sweep::read(&Field::new("sweep", table), &base)?
            }
            None => Sweep::default(),
        };
        warnings.extend(sweep.warning());
        let overrides = sweep
            .overrides()
            .map(|entry| (entry.key.as_str(), &entry.node));
        let cases = Self {
            kind: parts::kind([("", &base)].into_iter().chain(overrides))?,
            document,
            base,
            sweep,
            sweep_table,
            references,
            warnings,
        };
        cases.check_overrides()?;
        Ok(cases)
    }

    /// How many there are; at least one.
    pub fn count(&self) -> usize {
        self.sweep.len() * self.parts().len().max(1)
    }

    /// The names of the parts of its numbers. Ordinary numbers have none.
    pub fn parts(&self) -> &'static [&'static str] {
        self.kind.map_or(&[], NumberKind::parts)
    }

    /// The tree and the name of one case. The parts vary fastest.
    fn case(&self, index: usize) -> Result<(Node, Case), Refusal> {
        let count = self.parts().len();
        let (mut tree, mut case) = self.sweep.case(&self.base, index / count.max(1))?;
        if count > 0 {
            parts::select("", &mut tree, index % count).map_err(|error| error.in_case(&case))?;
            let part = self.parts()[index % count];
            if case.insert(parts::GRADE.to_owned(), part.into()).is_some() {
                let place = self.sweep_table.as_ref().unwrap_or(&self.base);
                return Err((place.origin)
                    .error("the parts of the numbers are cases named `grade`, and the sweep has a label of that name too")
                    .help("rename the sweep's column"));
            }
        }
        Ok((tree, case))
    }

    /// Reads one.
    ///
    /// # Errors
    /// The first thing wrong with it.
    pub fn read(&self, index: usize) -> Result<CaseDrafts, Refusal> {
        let (tree, case) = self.case(index)?;
        let (mut drafts, shifts) = match steady_periods::applies(&tree) {
            true => steady_periods::read(&tree, &case)?,
            false => (
                vec![methods::read(tree, case.clone()).map_err(|error| error.in_case(&case))?],
                None,
            ),
        };
        for draft in &mut drafts {
            draft.study.is_part = self.kind.is_some();
        }
        let (cases, first) = (self.count() * drafts.len(), &drafts[0].study);
        if cases > limits::CASES {
            return Err(Refusal::new(format!(
                "{cases} cases (the sweep's × periods × parts) are past the limit of {}",
                limits::CASES
            )));
        }
        let cuts = cases * first.questions.len() * first.levels;
        if index == 0 && cuts > limits::CUTS {
            let message = format!(
                "{cuts} cuts (cases × measures × levels) are past the limit of {}",
                limits::CUTS
            );
            return Err(Refusal::new(message).help("ask for fewer `measures` or `levels`"));
        }
        Ok(CaseDrafts {
            case,
            drafts,
            shifts,
        })
    }

    /// The model of the `first` study in a few sentences.
    pub fn in_words(&self, first: &Study, wording: &Wording) -> String {
        let model = describe::in_words(first, wording);
        match (self.kind, self.sweep.case(&self.base, 0)) {
            (Some(kind), Ok((tree, _))) => format!("{model} {}", parts::in_words(kind, &tree)),
            _ => model,
        }
    }

    /// The text at a key of the whole scenario, such as its `title`.
    pub fn text(&self, key: &str) -> Option<String> {
        Some(Field::new("", &self.base).get(key)?.text().ok()?.to_owned())
    }

    /// What the user should know of the scenario, given its `studies` and the `wording` of the first.
    ///
    /// # Errors
    /// When it sets a parameter that no study uses.
    pub fn warnings(&self, studies: &[Study], wording: &Wording) -> Result<Vec<String>, Refusal> {
        let mut warnings = self.warnings.clone();
        warnings.extend(self.check_unused_parameters(studies, wording)?);
        warnings.extend(ignored::warnings(&self.base, &self.sweep, studies));
        warnings.extend(long_service::warning(studies, wording));
        Ok(warnings)
    }

    /// The `[[reference]]` values, for measures of the `first` study.
    ///
    /// # Errors
    /// When one is wrong, or is of a measure that is not worked out.
    pub fn references(&self, first: &Study, wording: &Wording) -> Result<Vec<Reference>, Refusal> {
        self.references.as_ref().map_or(Ok(Vec::new()), |list| {
            reference::read(
                &Field::new("reference", list),
                first,
                &wording.vocabulary,
                self.parts(),
            )
        })
    }

    /// The whole scenario, with its tables' rows and the defaults of the `first` study written out.
    pub fn resolved(&self, first: &Study) -> Json {
        let mut resolved = resolved::with_defaults(&self.base, first);
        if let Some(table) = &self.sweep_table {
            resolved["sweep"] = table.to_json();
        }
        if let Some(list) = &self.references {
            resolved["reference"] = reference::resolved(list);
        }
        resolved
    }

    /// Where an override, or else the sweep, sets a key.
    fn origin_of_change(&self, key: &str) -> Option<&Origin> {
        let mut overridden = self.document.overridden.iter();
        (overridden.find_map(|(changed, origin)| (changed == key).then_some(origin)))
            .or_else(|| self.sweep.origin_of(key))
    }

    /// Refuses a change that the sweep or the day would undo.
    fn check_overrides(&self) -> Result<(), Refusal> {
        let mut overridden = self.document.overridden.iter();
        if let Some((key, origin)) = overridden.find(|(key, _)| self.sweep.varies(key)) {
            return Err(origin
                .error(format!(
                    "the sweep varies `{key}`, so this override would have no effect"
                ))
                .help("change it under [sweep] instead"));
        }
        for key in day::keys_set(&self.base) {
            if let Some(origin) = self.origin_of_change(&key) {
                return Err(origin
                    .error(format!("[day] sets `{key}`, so this would have no effect"))
                    .help(format!(
                        "change `day.{key}`, or write its values with a parameter and change that"
                    )));
            }
        }
        Ok(())
    }

    /// Setting a parameter that nothing uses is most likely a misspelling. One that is merely
    /// written down gets a warning.
    fn check_unused_parameters(
        &self,
        studies: &[Study],
        wording: &Wording,
    ) -> Result<Option<String>, Refusal> {
        let vocabulary = &wording.vocabulary;
        let is_used = |name: &str| {
            let mut all = studies.iter().flat_map(|study| &study.system.parameters);
            all.any(|parameter| parameter.is_used && parameter.name == name)
        };
        let formulas = vocabulary.formulas.iter().flat_map(|f| &f.formula);
        let in_formulas = Vec::from_iter(formulas.flat_map(|formula| formula.parameters()));
        let (mut used, mut unused) = (Vec::new(), Vec::new());
        for (p, parameter) in vocabulary.parameters.iter().enumerate() {
            if is_used(&parameter.name) || in_formulas.contains(&p) {
                used.push(parameter.name.as_str());
            } else {
                unused.push(parameter.name.as_str());
            }
        }
        for name in &unused {
            let key = format!("parameters.{name}");
            if let Some(origin) = self.origin_of_change(&key) {
                let help = nearest(name, &used).map(|meant| format!("did you mean `{meant}`?"));
                let error =
                    origin.error(format!("nothing uses `{key}`, so setting it has no effect"));
                return Err(help.into_iter().fold(error, Refusal::help));
            }
        }
        Ok((!unused.is_empty())
            .then(|| format!("Nothing uses these parameters: {}.", unused.join(", "))))
    }
}

/// Replaces a sweep's `table` by its rows, so that the results hold all they came from.
fn load_cases(sweep: &mut Node, files: Files) -> Result<Option<String>, Refusal> {
    let Some(file) = sweep.remove("table") else {
        return Ok(None);
    };
    let field = Field::new("sweep.table", &file);
    if sweep.get("cases").is_some() {
        return Err(field.error("give a `table` or `cases`, not both"));
    }
    let (node, warning) = rows(&field, files)?;
    sweep.set(Entry {
        key: "cases".to_owned(),
        origin: file.origin,
        node,
    })?;
    Ok(warning)
}

/// Replaces a day's `table` by a list for each of its columns.
fn load_periods(root: &mut Node, files: Files) -> Result<Vec<String>, Refusal> {
    let Some(mut day) = root.get("day").cloned() else {
        return Ok(Vec::new());
    };
    let Some(file) = day.remove("table") else {
        return Ok(Vec::new());
    };
    let (rows, warning) = rows(&Field::new("day.table", &file), files)?;
    root.set(Entry {
        key: "day".to_owned(),
        origin: day.origin.clone(),
        node: day,
    })?;
    Ok(warning
        .into_iter()
        .chain(periods::load(root, &rows)?)
        .collect())
}

/// The rows of the CSV file that a field names, and any warning about its encoding.
fn rows(field: &Field, files: Files) -> Result<(Node, Option<String>), Refusal> {
    let (source, warning) = (files(field.text()?).and_then(|file| file.decode()))
        .map_err(|error| error.at(field.node.origin.place()))?;
    Ok((table::read(&source)?, warning))
}
