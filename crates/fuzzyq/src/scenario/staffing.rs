//! The `[staffing]` table.

use fuzzyq_queue::{Feature, Kind, Queue, Servers};

use super::field::Field;
use super::vocabulary::Vocabulary;
use crate::study::{Costs, Staffing, Subject, Term};
use crate::{Error, limits};

const DEFAULT_CREDIBILITY: f64 = 0.9;

pub(super) fn read(
    table: &Field,
    queue_table: &Field,
    queue: &Queue<Term>,
    vocabulary: &Vocabulary,
) -> Result<Staffing, Error> {
    let condition = |item: &Field| {
        vocabulary
            .condition(item.text()?)
            .map_err(|message| item.error(message))
    };
    let target = table.optional("target", |list| {
        list.items(limits::MEASURES)?
            .iter()
            .map(condition)
            .collect()
    })?;
    let cost = |key| {
        table.optional(key, |f| {
            f.number_where(
                |x| (0.0..=limits::MAGNITUDE).contains(&x),
                "a cost that is not negative",
            )
        })
    };
    let losses = [
        cost("waiting_cost")?,
        cost("blocking_cost")?,
        cost("abandonment_cost")?,
    ];
    let [waiting, blocking, abandonment] = losses.map(|cost| cost.unwrap_or(0.0));

    let costs = match cost("server_cost")? {
        Some(server) if server > 0.0 => Some(Costs {
            server,
            waiting,
            blocking,
            abandonment,
        }),
        None if losses == [None; 3] => None,
        _ => {
            return Err(table.error(
                "costs need a `server_cost` above zero, or more servers would always be better",
            ));
        }
    };
    if queue.servers == Servers::Infinite {
        return Err(table
            .error("`[staffing]` chooses the number of servers, so `servers` cannot be \"inf\""));
    }
    let share =
        |key, holds: fn(f64) -> bool, what| table.optional(key, |f| f.share_where(holds, what));
    let goal = Staffing {
        target: target.unwrap_or_default(),
        credibility: share(
            "credibility",
            |x| x > 0.0 && x <= 1.0,
            "a share above 0 and at most 1, such as 0.9",
        )?
        .unwrap_or(DEFAULT_CREDIBILITY),
        shrinkage: share(
            "shrinkage",
            |x| (0.0..=0.99).contains(&x),
            "a share from 0 to 0.99, such as 0.3",
        )?
        .unwrap_or(0.0),
        costs,
        sets_servers: queue_table.get("servers").is_none(),
    };
    check_purpose(table, &goal, queue)?;
    Ok(goal)
}

/// Refuses a goal that speaks only of losses which this queue cannot have, since one server would
/// meet it however long the line.
fn check_purpose(table: &Field, goal: &Staffing, queue: &Queue<Term>) -> Result<(), Error> {
    let priced = goal
        .costs
        .iter()
        .flat_map(|costs| costs.losses())
        .filter(|loss| loss.0 > 0.0);
    let targeted = goal
        .target
        .iter()
        .map(|condition| match condition.question.subject {
            Subject::Measure(measure) => Some(measure.kind),
            Subject::Formula(_) => None,
        });
    let mut error = table.error("there is nothing to staff for").help(
        "add target = \"service_level(20 s) >= 0.8\", or a `server_cost` with a `waiting_cost`, \
         `blocking_cost` or `abandonment_cost`",
    );
    let is_shared = queue.has(Feature::Sharing);
    for kind in priced.map(|loss| Some(loss.1)).chain(targeted) {
        let never_waits = (
            "waits",
            "with `discipline = \"shared\"` service starts on arrival; set a target on the time present, such as \"W <= 2\"",
        );
        let (loss, help) = match kind {
            Some(
                Kind::Waiting
                | Kind::Wait
                | Kind::WaitQuantile(_)
                | Kind::Delayed
                | Kind::Abandoned,
            ) if is_shared => never_waits,
            Some(Kind::ServiceLevel(_)) if is_shared && !queue.can_turn_away() => never_waits,
            Some(Kind::Blocked) if !queue.can_turn_away() => {
                ("is turned away", "add `capacity` or `balking` to [queue]")
            }
            Some(Kind::Abandoned) if !queue.has(Feature::Patience) => {
                ("gives up", "add `patience` to [queue]")
            }
            _ => return Ok(()),
        };
        error = table
            .error(format!(
                "nobody {loss} in this queue, so there is nothing to staff for"
            ))
            .help(help);
    }
    Err(error)
}
