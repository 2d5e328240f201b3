//! A day with `carry_over = false`. Each period is a case of its own in a steady state, named by its
//! clock time, and any shifts then cover the servers that those need.

use fuzzyq_study::{Case, Refusal, Rostering};

use crate::day::DayTable;
use crate::field::Field;
use crate::methods::{self, Draft};
use crate::node::{Node, Value};
use crate::{keys, roster};

/// The keys that speak of a day as it unfolds.
const OF_A_WHOLE_DAY: [&str; 2] = ["day.present", "simulation.days"];

/// Whether a case's day is of this kind.
pub(crate) fn applies(tree: &Node) -> bool {
    (tree.find("day.carry_over")).is_some_and(|flag| matches!(flag.value, Value::Flag(false)))
}

/// A draft for each period, and the shifts if there are any.
pub(crate) fn read(tree: &Node, case: &Case) -> Result<(Vec<Draft>, Option<Rostering>), Refusal> {
    let in_case = |refusal: Refusal| refusal.in_case(case);
    let day = read_day(tree, case).map_err(in_case)?;
    let draft = |period: usize| {
        let (mut case, mut tree) = (case.clone(), day.period_tree(period)?);
        case.insert("period".to_owned(), day.grid.label(period).into());
        tree.remove("shift");
        // With no goal, [staffing] only gives the shifts their shrinkage and their price.
        if !crate::staffing::has_goal(&Field::new("", &tree)) {
            tree.remove("staffing");
        }
        tree.remove_at("staffing", "over");
        let mut draft =
            methods::read(tree, case.clone()).map_err(|refusal| refusal.in_case(&case))?;
        draft.wording.is_steady_period = true;
        Ok(draft)
    };
    let drafts = (0..day.grid.periods)
        .map(draft)
        .collect::<Result<Vec<_>, Refusal>>()?;

    let (root, first) = (Field::new("", &day.base), &drafts[0].study);
    let mut keys = Vec::from_iter(
        first
            .system
            .stations
            .iter()
            .map(|name| format!("station.{name}")),
    );
    keys.extend(keys.is_empty().then(|| "queue".to_owned()));
    let keys = Vec::from_iter(keys.iter().map(String::as_str));
    let rostering = roster::read(
        &root,
        &day,
        &keys,
        &first.system.groups,
        first.staffing.as_ref(),
    )
    .map_err(in_case)?;
    Ok((drafts, rostering.filter(|_| root.get("shift").is_some())))
}

fn read_day<'a>(tree: &'a Node, case: &Case) -> Result<DayTable<'a>, Refusal> {
    let root = Field::new("", tree);
    keys::check(&root)?;
    let table = root.require("day", "a [day]")?;
    if case.contains_key("period") {
        return Err((table.error(
            "its periods are cases named `period`, and the sweep has a label of that name too",
        ))
        .help("rename the sweep's column"));
    }
    let over = (root
        .get("staffing")
        .map(|table| table.optional("over", |over| over.choice(&crate::staffing::OVER))))
    .transpose()?;
    let whole = (over.flatten() == Some(true)).then_some("staffing.over");
    for key in OF_A_WHOLE_DAY.into_iter().chain(whole) {
        if let Some(node) = tree.find(key) {
            return Err((Field::new(key, node).error(
                "with carry_over = false each period stands alone, and there is no whole day",
            ))
            .help("leave out this key, or `carry_over`"));
        }
    }
    DayTable::read(&root, table, root.time_unit()?)
}
