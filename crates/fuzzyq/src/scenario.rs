//! The public face of a scenario, and the one place where its files are read from the disk.

use std::io::Read;
use std::path::{Path, PathBuf};

use fuzzyq_scenario::{Document, File};
use fuzzyq_study::{Refusal, limits};

use crate::plan::Plan;
use crate::{Error, forecast};

/// A queue or some formulas, and the questions to ask of it. Reading one checks only its syntax, so that
/// [`set`](Self::set) can still complete it; [`check`](Self::check) and every run check the rest.
#[derive(Debug, Clone)]
pub struct Scenario {
    document: Document,
    /// Where the table of a sweep or a day is looked for.
    folder: PathBuf,
}

impl Scenario {
    /// Reads a TOML file in UTF-8, UTF-16 or Windows-1252. A `.json` file may hold a scenario, or
    /// stored results, whose scenario is then taken.
    ///
    /// # Errors
    /// When the file cannot be read, or its syntax is wrong.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Ok(Self {
            document: Document::from_file(read(path).map_err(Error::refused)?)
                .map_err(Error::refused)?,
            folder: path.parent().unwrap_or(Path::new("")).to_owned(),
        })
    }

    /// Reads TOML text. `name` stands for the file's name, in results and in messages.
    ///
    /// # Errors
    /// When the text is not TOML.
    pub fn from_toml(name: &str, text: &str) -> Result<Self, Error> {
        Ok(Self::new(
            Document::from_toml(name, text).map_err(Error::refused)?,
        ))
    }

    /// Reads the same keys from JSON text, or the scenario out of stored results.
    ///
    /// # Errors
    /// When the text is not JSON.
    pub fn from_json(name: &str, text: &str) -> Result<Self, Error> {
        Ok(Self::new(
            Document::from_json(name, text).map_err(Error::refused)?,
        ))
    }

    fn new(document: Document) -> Self {
        Self {
            document,
            folder: PathBuf::new(),
        }
    }

    /// The name of its file, without the extension.
    pub fn name(&self) -> &str {
        self.document.name()
    }

    /// Overrides a dotted key, such as `queue.servers` or `queue.class.urgent.arrival.rate`. The
    /// value is TOML, or else text. `queue.` may be left off.
    ///
    /// # Errors
    /// When the key leads through something that is not a table.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        self.document.set(key, value).map_err(Error::refused)
    }

    /// Checks everything, and says in words what a run would do and roughly how much work it is.
    ///
    /// # Errors
    /// The first thing wrong with the scenario.
    pub fn check(&self) -> Result<String, Error> {
        forecast::in_words(&self.plan()?)
    }

    /// A JSON Schema of the scenario format, for editors.
    pub fn schema() -> String {
        format!("{:#}\n", fuzzyq_scenario::schema())
    }

    pub(crate) fn plan(&self) -> Result<Plan, Error> {
        Plan::new(&self.document, &|name| read(&self.folder.join(name)))
    }
}

fn read(path: &Path) -> Result<File, Refusal> {
    let (name, mut bytes) = (path.display().to_string(), Vec::new());
    std::fs::File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| Refusal::new(format!("cannot read {name}: {error}")))?;
    Ok(File { name, bytes })
}
