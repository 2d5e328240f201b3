//! The `[[reference]]` tables: values printed elsewhere.

use fuzzyq_study::{Refusal, Study, limits};

use crate::field::Field;
use crate::vocabulary::Vocabulary;

pub(crate) const METHODS: [&str; 5] = ["exact", "dsw", "ranking", "sampling", "simulation"];

/// A value printed elsewhere.
#[expect(missing_docs, reason = "each is the key of the same name")]
pub struct Reference {
    pub source: Option<String>,
    pub method: Option<&'static str>,
    pub measure: String,
    pub iterations: Option<u64>,
    pub value: f64,
}

pub(crate) fn read(
    list: &Field,
    study: &Study,
    vocabulary: &Vocabulary,
) -> Result<Vec<Reference>, Refusal> {
    let mut references = Vec::new();
    for table in list.items(limits::MEASURES)? {
        let field = table.require("measure", "measure = \"L\"")?;
        let measure = vocabulary
            .question(field.text()?)
            .map_err(|message| field.error(message))?
            .label;
        if study
            .questions
            .iter()
            .all(|question| question.label != measure)
        {
            return Err(field
                .error(format!("`{measure}` is not worked out"))
                .help("add it to `measures`"));
        }
        let values = table.require("value", "value = 0.661")?;
        let counts: Vec<_> = match table.get("iterations") {
            Some(list) => list
                .items(limits::ITERATION_COUNTS)?
                .iter()
                .map(|n| n.whole(1..=u64::MAX).map(Some))
                .collect::<Result<_, _>>()?,
            None => vec![None],
        };
        if values.numbers()?.len() != counts.len() {
            return Err(values.error("give one value, or one for each of `iterations`"));
        }
        let source = table.optional("source", Field::text)?.map(str::to_owned);
        let method = table.optional("method", |method| {
            method.choice(&METHODS.map(|name| (name, name)))
        })?;
        references.extend(
            values
                .numbers()?
                .into_iter()
                .zip(counts)
                .map(|(value, iterations)| Reference {
                    source: source.clone(),
                    method,
                    measure: measure.clone(),
                    iterations,
                    value,
                }),
        );
    }
    Ok(references)
}
