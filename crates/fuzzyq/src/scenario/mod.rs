//! From text to studies. Everything that can be wrong with a scenario is found here, before any work.

mod clock;
mod day;
mod defaults;
pub(crate) mod describe;
mod duration;
mod field;
mod ignored;
mod keys;
mod long_service;
mod measure;
mod methods;
mod model;
mod network;
mod node;
mod periods;
mod queue;
mod reference;
mod scope;
mod shift;
mod staffing;
mod sweep;
mod syntax;
mod table;
mod term;
mod text;
mod units;
mod vocabulary;

use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use crate::error::nearest;
use crate::results::Reference;
use crate::study::Study;
use crate::workers::in_parallel;
use crate::{Error, limits};
use field::Field;
use model::Wording;
use node::{Entry, Node, Origin};
use sweep::Sweep;

/// A queue or some formulas, and the questions to ask of it. Reading one checks only its syntax, so that
/// [`set`](Self::set) can still complete it; [`check`](Self::check) and every run check the rest.
#[derive(Debug, Clone)]
pub struct Scenario {
    name: String,
    /// Where the table of a sweep or a day is looked for.
    folder: PathBuf,
    root: Node,
    /// The keys given to `set`, and where.
    overridden: Vec<(String, Origin)>,
    warnings: Vec<String>,
}

/// A checked scenario.
pub(crate) struct Plan {
    pub(crate) title: Option<String>,
    pub(crate) time_unit: Option<String>,
    /// That of the first case.
    pub(crate) wording: Wording,
    /// At least one.
    pub(crate) studies: Vec<Study>,
    pub(crate) references: Vec<Reference>,
    pub(crate) resolved: Json,
    pub(crate) warnings: Vec<String>,
}

impl Scenario {
    /// Reads a TOML file in UTF-8, UTF-16 or Windows-1252. A `.json` file may hold a scenario, or
    /// stored results, whose scenario is then taken.
    ///
    /// # Errors
    /// When the file cannot be read, or its syntax is wrong.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let (text, name) = (
            text::read(path)?,
            path.file_stem().unwrap_or_default().to_string_lossy(),
        );
        let scenario = if path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
        {
            Self::from_json(&name, &text.content)?
        } else {
            Self::new(
                &name,
                syntax::document(&Origin::whole(path.display().to_string(), text.content))?,
            )
        };
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        Ok(Self {
            folder,
            warnings: text.warning.into_iter().collect(),
            ..scenario
        })
    }

    /// Reads TOML text. `name` stands for the file's name, in results and in messages.
    ///
    /// # Errors
    /// When the text is not TOML.
    pub fn from_toml(name: &str, text: &str) -> Result<Self, Error> {
        Ok(Self::new(
            name,
            syntax::document(&Origin::whole(name, text.trim_start_matches('\u{feff}')))?,
        ))
    }

    /// Reads the same keys from JSON text, or the scenario out of stored results.
    ///
    /// # Errors
    /// When the text is not JSON.
    pub fn from_json(name: &str, text: &str) -> Result<Self, Error> {
        let json: Json = serde_json::from_str(text)
            .map_err(|error| Error::input(format!("{name} is not valid JSON: {error}")))?;
        Ok(match (json.get("format"), json.get("scenario")) {
            (Some(_), Some(stored)) => Self::new(
                json["name"].as_str().unwrap_or(name),
                Node::from_json(stored),
            ),
            _ => Self::new(name, Node::from_json(&json)),
        })
    }

    fn new(name: &str, root: Node) -> Self {
        Self {
            name: name.to_owned(),
            folder: PathBuf::new(),
            root,
            overridden: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The name of its file, without the extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Overrides a dotted key, such as `queue.servers` or `queue.class.urgent.arrival.rate`. The
    /// value is TOML, or else text. `queue.` may be left off.
    ///
    /// # Errors
    /// When the key leads through something that is not a table.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let written = Origin::whole("override", format!("{key}={value}"));
        let node = syntax::value(value.trim(), &written.at(key.len() + 1..usize::MAX))?;
        let origin = written.at(0..key.len());
        let key = keys::full_key(key).unwrap_or_else(|| key.to_owned());
        self.overridden.push((key.clone(), origin.clone()));
        self.root.set(Entry { key, origin, node })
    }

    /// A JSON Schema of the scenario format, for editors.
    pub fn schema() -> String {
        format!("{:#}\n", keys::schema())
    }

    pub(crate) fn plan(&self) -> Result<Plan, Error> {
        let (mut base, mut warnings) = (self.root.clone(), self.warnings.clone());
        keys::check(&Field::new("", &base))?;
        warnings.extend(self.load_periods(&mut base)?);
        let (mut sweep_table, references) = (base.remove("sweep"), base.remove("reference"));
        let sweep = match &mut sweep_table {
            Some(table) => {
                warnings.extend(self.load_cases(table)?);
                Sweep::read(&Field::new("sweep", table), &base)?
            }
            None => Sweep::default(),
        };

        if let Some((key, origin)) = self.overridden.iter().find(|(key, _)| sweep.varies(key)) {
            return Err(origin
                .error(format!(
                    "the sweep varies `{key}`, so this override would have no effect"
                ))
                .help("change it under [sweep] instead"));
        }
        for key in day::keys_set(&base) {
            let overridden = self.overridden.iter().find(|own| own.0 == key);
            if let Some(origin) = overridden.map(|own| &own.1).or(sweep.origin_of(&key)) {
                return Err(origin
                    .error(format!("[day] sets `{key}`, so this would have no effect"))
                    .help(format!(
                        "change `day.{key}`, or write its values with a parameter and change that"
                    )));
            }
        }
        warnings.extend(sweep.warning());

        let read_case = |index| {
            let (tree, case) = sweep.case(&base, index)?;
            methods::read(&Field::new("", &tree), case.clone())
                .map_err(|error| error.in_case(&case))
        };
        let (first, wording) = read_case(0)?;
        let cuts = sweep.len() * first.questions.len() * first.levels;
        if cuts > limits::CUTS {
            let message = format!(
                "{cuts} cuts (cases × measures × levels) are past the limit of {}",
                limits::CUTS
            );
            return Err(Error::input(message).help("ask for fewer `measures` or `levels`"));
        }
        let studies = in_parallel((0..sweep.len()).collect(), |index| Ok(read_case(index)?.0))?;

        let root = Field::new("", &base);
        warnings.extend(self.check_unused_parameters(&sweep, &studies, &wording)?);
        warnings.extend(ignored::warnings(&base, &sweep, &studies));
        warnings.extend(long_service::warning(&studies, wording.vocabulary.clock.0));
        let mut resolved = resolve(&base, &first);
        for (key, table) in [("sweep", &sweep_table), ("reference", &references)] {
            table
                .iter()
                .for_each(|table| resolved[key] = table.to_json());
        }
        Ok(Plan {
            title: root.optional("title", Field::text)?.map(str::to_owned),
            time_unit: root.optional("time_unit", Field::text)?.map(str::to_owned),
            references: match &references {
                Some(list) => {
                    reference::read(&Field::new("reference", list), &first, &wording.vocabulary)?
                }
                None => Vec::new(),
            },
            wording,
            studies,
            resolved,
            warnings,
        })
    }

    /// Setting a parameter that nothing uses is most likely a misspelling. One that is merely
    /// written down gets a warning.
    fn check_unused_parameters(
        &self,
        sweep: &Sweep,
        studies: &[Study],
        wording: &Wording,
    ) -> Result<Option<String>, Error> {
        let vocabulary = &wording.vocabulary;
        let is_used = |name: &str| {
            let mut all = studies.iter().flat_map(|study| &study.system.parameters);
            all.any(|parameter| parameter.is_used && parameter.name == name)
        };
        let formulas = || vocabulary.formulas.iter().flat_map(|f| &f.formula);
        let (mut used, mut unused) = (Vec::new(), Vec::new());
        for (p, parameter) in vocabulary.parameters.iter().enumerate() {
            if is_used(&parameter.name) || formulas().any(|f| f.parameters().any(|own| own == p)) {
                used.push(parameter.name.as_str());
            } else {
                unused.push(parameter.name.as_str());
            }
        }
        for name in &unused {
            let key = format!("parameters.{name}");
            let overridden = self.overridden.iter().find(|(own, _)| *own == key);
            if let Some(origin) = overridden
                .map(|own| &own.1)
                .or_else(|| sweep.origin_of(&key))
            {
                let help = nearest(name, &used).map(|meant| format!("did you mean `{meant}`?"));
                let error =
                    origin.error(format!("nothing uses `{key}`, so setting it has no effect"));
                return Err(help.into_iter().fold(error, Error::help));
            }
        }
        Ok((!unused.is_empty())
            .then(|| format!("Nothing uses these parameters: {}.", unused.join(", "))))
    }

    /// Replaces a sweep's `table` by its rows, so that the results hold all they came from.
    fn load_cases(&self, sweep: &mut Node) -> Result<Option<String>, Error> {
        let Some(file) = sweep.remove("table") else {
            return Ok(None);
        };
        let field = Field::new("sweep.table", &file);
        if sweep.get("cases").is_some() {
            return Err(field.error("give a `table` or `cases`, not both"));
        }
        let (node, warning) = self.table(&field)?;
        sweep.set(Entry {
            key: "cases".to_owned(),
            origin: file.origin,
            node,
        })?;
        Ok(warning)
    }

    /// The same for a day's `table`, whose columns become lists.
    fn load_periods(&self, root: &mut Node) -> Result<Vec<String>, Error> {
        let Some(mut day) = root.get("day").cloned() else {
            return Ok(Vec::new());
        };
        let Some(file) = day.remove("table") else {
            return Ok(Vec::new());
        };
        let (rows, warning) = self.table(&Field::new("day.table", &file))?;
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
    fn table(&self, field: &Field) -> Result<(Node, Option<String>), Error> {
        let path = self.folder.join(field.text()?);
        let text = text::read(&path).map_err(|error| error.at(field.node.origin.place()))?;
        Ok((
            table::read(&Origin::whole(path.display().to_string(), text.content))?,
            text.warning,
        ))
    }
}

/// The scenario with the defaults that decide its numbers written out, so that it gives the same
/// results even if a later version has other defaults.
fn resolve(base: &Node, study: &Study) -> Json {
    let mut json = base.to_json();
    let mut fill = |table: &str, key: &str, default: Json| {
        let table = if table.is_empty() {
            Some(&mut json)
        } else {
            json.get_mut(table)
        };
        if let Some(Json::Object(table)) = table {
            table.entry(key).or_insert(default);
        }
    };
    fill("", "seed", study.seed.into());
    fill("", "levels", study.levels.into());
    fill("ranking", "index", "robust".into());
    fill("sampling", "scheme", "stratified".into());
    if let Some(staffing) = &study.staffing {
        fill("staffing", "credibility", staffing.credibility.into());
        fill("staffing", "shrinkage", staffing.shrinkage.into());
    }
    if let Some(simulation) = study.simulation {
        let day = study.system.model.as_ref().and_then(|model| model.day());
        match day.filter(|_| base.find("simulation.customers").is_none()) {
            Some(day) if study.case.is_empty() => {
                let days = day.days_for(simulation.customers) * u64::from(simulation.replications);
                fill("simulation", "days", days.into());
            }
            Some(_) => {}
            None => fill("simulation", "customers", simulation.customers.into()),
        }
        fill("simulation", "replications", simulation.replications.into());
    }
    // These defaults depend on the model, which may differ from case to case.
    if study.case.is_empty() && !study.questions.is_empty() {
        // Beside the staffing of a network or a day, `measures` would ask for more to be run.
        if study.staffing.is_none() || study.system.is_one_steady_queue() {
            let wholes = study
                .questions
                .iter()
                .filter(|question| question.period.is_none());
            fill(
                "",
                "measures",
                wholes.map(|question| question.label.as_str()).collect(),
            );
        }
        if let Some(sampling) = &study.sampling {
            fill("sampling", "iterations", sampling.iterations.clone().into());
            fill("sampling", "repeats", sampling.repeats.into());
        }
    }
    json
}

/// Reads a fuzzy number in any notation of a scenario.
pub(crate) fn fuzzy_number(text: &str) -> Result<fuzzyq_fuzzy::FuzzyNumber, Error> {
    Field::new("", &syntax::value(text.trim(), &Origin::default())?).fuzzy()
}
