//! The `[[reference]]` tables: values printed elsewhere.

use super::field::Field;
use super::vocabulary::Vocabulary;
use crate::results::{Method, Reference};
use crate::study::Study;
use crate::{Error, limits};

pub(super) const METHODS: [(&str, Method); 5] = [
    ("exact", Method::Exact),
    ("dsw", Method::Dsw),
    ("ranking", Method::Ranking),
    ("sampling", Method::Sampling),
    ("simulation", Method::Simulation),
];

pub(super) fn read(
    list: &Field,
    study: &Study,
    vocabulary: &Vocabulary,
) -> Result<Vec<Reference>, Error> {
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
        let method = table.optional("method", |method| method.choice(&METHODS))?;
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
