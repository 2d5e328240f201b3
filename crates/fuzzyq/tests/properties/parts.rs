//! Each part of intuitionistic numbers gives what that part gives when it is written alone.

use fuzzyq::results::Answer;

use crate::common::try_run;
use crate::random::{Models, Random};
use crate::{Trial, for_seeds};

fn parts_are_ordinary_runs(mut random: Random) -> Trial {
    let head = "levels = 3\nranking = {}\nsimulation = { customers = 300, replications = 2 }";
    let wide = random.scenario(head);
    let (mut both, outer) = (wide.clone(), random.parameters.clone());
    for (i, [low, peak, high]) in outer.into_iter().enumerate() {
        let inner = [low.midpoint(peak), peak, high.midpoint(peak)];
        let (key, outer) = (format!("parameters.x{i} = "), [low, peak, high]);
        let number = format!("{key}{{ membership = {inner:?}, non_membership = {outer:?} }}");
        both = both.replace(&format!("{key}{outer:?}"), &number);
        random.parameters[i] = inner;
    }
    let (Ok(narrow), Ok(wide), false) = (
        try_run(&random.scenario(head)),
        try_run(&wide),
        both == wide,
    ) else {
        return Trial::Skipped;
    };
    let named = |grade: &str, answers: Vec<Answer>| {
        let name = |mut answer: Answer| {
            answer.case.insert("grade".to_owned(), grade.into());
            answer
        };
        Vec::from_iter(answers.into_iter().map(name))
    };
    let expected = [
        named("membership", narrow.answers),
        named("non_membership", wide.answers),
    ];
    match try_run(&both) {
        Ok(results) if results.answers == expected.concat() => Trial::Held,
        other => Trial::Failed(format!("{other:?} in\n{both}")),
    }
}

#[test]
fn in_queues_networks_and_days() {
    for_seeds(12, |seed| {
        let random = Random::new(seed, Models::Any, 1);
        parts_are_ordinary_runs(match seed % 3 {
            0 => random.queue(),
            1 => random.network(),
            _ => random.day(3),
        })
    });
}
