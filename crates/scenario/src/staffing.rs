//! The `[staffing]` table.

use fuzzyq_model::Model;
use fuzzyq_queue::{Feature, Kind, Queue, Servers};
use fuzzyq_study::{Costs, Refusal, StaffedStation, Staffing, Subject, System, Term, limits};

use crate::field::Field;
use crate::group;
use crate::vocabulary::Vocabulary;

pub(crate) const DEFAULT_CREDIBILITY: f64 = 0.9;

pub(crate) const OVER: [(&str, bool); 2] = [("period", false), ("day", true)];

const PRICES: [&str; 3] = ["waiting_cost", "blocking_cost", "abandonment_cost"];

/// Whether `[staffing]` has a target, or a price on congestion.
pub(crate) fn has_goal(root: &Field) -> bool {
    let has = |table: Field| (PRICES.iter().chain(&["target"])).any(|key| table.get(key).is_some());
    root.get("staffing").is_some_and(has)
}

/// What servers are sought for. `stations` are the tables of the queue or of the stations. In a day with no
/// goal, the table is only for its shifts.
pub(crate) fn read(
    root: &Field,
    system: &System,
    stations: &[Field],
    vocabulary: &Vocabulary,
) -> Result<Option<Staffing>, Refusal> {
    let table = root.get("staffing");
    let for_a_day = root.get("shift").or_else(|| table.as_ref()?.get("over"));
    if let (Some(field), None) = (for_a_day, system.grid) {
        return Err(field.error("this needs a [day]"));
    }
    match (table, &system.model) {
        _ if system.grid.is_some() && !has_goal(root) => Ok(None),
        (Some(table), Some(model)) => goal(root, &table, stations, model, vocabulary).map(Some),
        (Some(table), None) if system.grid.is_some() => Err(match table.get("target") {
            Some(target) => target.error("a target needs a [queue]"),
            None => table.error("a price on waits or losses needs a [queue]"),
        }),
        _ => Ok(None),
    }
}

pub(crate) fn shrinkage(table: &Field) -> Result<f64, Refusal> {
    let share = |field: &Field| {
        field.share_where(
            |x| (0.0..=0.99).contains(&x),
            "a share from 0 to 0.99, such as 0.3",
        )
    };
    Ok(table.optional("shrinkage", share)?.unwrap_or(0.0))
}

/// Each station, or else each of its groups, with its table.
fn pools<'a>(stations: &[Field<'a>]) -> Result<Vec<(usize, Option<usize>, Field<'a>)>, Refusal> {
    let mut pools = Vec::new();
    for (station, table) in stations.iter().enumerate() {
        let groups = group::tables(table)?;
        pools.extend(groups.is_empty().then(|| (station, None, table.clone())));
        pools.extend(
            (0..)
                .zip(groups)
                .map(|(group, (_, table))| (station, Some(group), table)),
        );
    }
    Ok(pools)
}

/// The stations and groups that do not say how many servers they have; if all do, all that have a number.
fn staffed_stations(
    stations: &[Field],
    model: &Model<Term>,
    usual_cost: Option<f64>,
) -> Result<Vec<StaffedStation>, Refusal> {
    let pools = pools(stations)?;
    let is_open = |table: &Field| table.get("servers").is_none();
    let any_is_open = pools.iter().any(|pool| is_open(&pool.2));
    let sought = pools.iter().filter(|(station, _, table)| {
        is_open(table) || (!any_is_open && model.stations[*station].servers() != Servers::Infinite)
    });
    let cost_in = |table: &Field| {
        table.optional("server_cost", |f| {
            f.number_where(
                |x| (1e-9..=limits::MAGNITUDE).contains(&x),
                "a cost above zero",
            )
        })
    };
    let any_has_cost = has_own_costs(stations)?;
    let staffed = |&(station, group, ref table): &(usize, Option<usize>, Field)| {
        let others = if group.is_some() {
            "groups"
        } else {
            "stations"
        };
        match cost_in(table)?
            .or(cost_in(&stations[station])?)
            .or(usual_cost)
        {
            None if any_has_cost => Err(Field::new(
                &table.key,
                table.node.get("name").unwrap_or(table.node),
            )
            .error(format!(
                "other {others} have a `server_cost`, and this one has none"
            ))
            .help("give it one, or put a `server_cost` for all the rest under [staffing]")),
            cost => Ok(StaffedStation {
                station,
                group,
                cost: cost.unwrap_or(1.0),
            }),
        }
    };
    sought.map(staffed).collect()
}

/// Whether some station or group has a `server_cost`.
fn has_own_costs(stations: &[Field]) -> Result<bool, Refusal> {
    let pools = pools(stations)?;
    let mut tables = stations.iter().chain(pools.iter().map(|pool| &pool.2));
    Ok(tables.any(|table| table.get("server_cost").is_some()))
}

fn goal(
    root: &Field,
    table: &Field,
    stations: &[Field],
    model: &Model<Term>,
    vocabulary: &Vocabulary,
) -> Result<Staffing, Refusal> {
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
    let cost = |key| table.optional(key, Field::cost);
    let [waiting, blocking, abandonment] = PRICES.map(cost);
    let losses = [waiting?, blocking?, abandonment?];
    let [waiting, blocking, abandonment] = losses.map(|cost| cost.unwrap_or(0.0));

    let staffed = staffed_stations(
        stations,
        model,
        cost("server_cost")?.filter(|&cost| cost > 0.0),
    )?;
    let shifts = root.optional("shift", |list| list.items(limits::SHIFTS))?;
    let has_own_costs = has_own_costs(stations)?
        || shifts.is_some_and(|all| all.iter().all(|shift| shift.get("cost").is_some()));
    let sizes_groups = staffed.iter().any(|staffed| staffed.group.is_some());
    let costs = match cost("server_cost")?.or(has_own_costs.then_some(1.0)) {
        // The cost of the servers alone is counted by the search of groups, of a network or of a day.
        Some(_) if (sizes_groups || model.as_queue().is_none()) && losses == [None; 3] => None,
        Some(server) if server > 0.0 => Some(Costs {
            server: if sizes_groups { 0.0 } else { server },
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
    if model
        .stations
        .iter()
        .all(|queue| queue.has_infinite_servers())
    {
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
        shrinkage: shrinkage(table)?,
        costs,
        sets_servers: pools(stations)?
            .iter()
            .any(|pool| pool.2.get("servers").is_none()),
        stations: staffed,
    };
    check_purpose(table, &goal, &model.stations)?;
    check_redials(table, &goal, model)?;
    Ok(goal)
}

/// Refuses a price that is paid on each attempt, where the attempts cannot be counted.
fn check_redials(table: &Field, goal: &Staffing, model: &Model<Term>) -> Result<(), Refusal> {
    let has_redials = (model.stations.iter()).any(|queue| queue.has(Feature::Redial));
    let Some(costs) = goal
        .costs
        .filter(|_| has_redials && model.as_queue().is_none())
    else {
        return Ok(());
    };
    let place = if model.day().is_some() {
        "a day"
    } else {
        "a network"
    };
    for (key, (price, kind)) in PRICES.into_iter().zip(costs.losses()) {
        // A steady state pays for its waits by the length of the line.
        let is_by_attempt = kind != Kind::Waiting || model.day().is_some();
        if let Some(field) = table.get(key).filter(|_| price > 0.0 && is_by_attempt) {
            return Err(field
                .error(format!("`{key}` cannot go with `redial` in {place}: no measure counts the attempts on which it is paid"))
                .help("set a target on `p_abandon`, `p_block` or `Wq` instead"));
        }
    }
    Ok(())
}

/// Refuses a goal that speaks only of losses which this queue cannot have, since one server would
/// meet it however long the line.
fn check_purpose(table: &Field, goal: &Staffing, stations: &[Queue<Term>]) -> Result<(), Refusal> {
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
    let is_shared = stations.iter().all(|queue| queue.has(Feature::Sharing));
    let can_turn_away = stations.iter().any(Queue::can_turn_away);
    for kind in priced.map(|loss| Some(loss.1)).chain(targeted) {
        let never_waits = (
            "waits",
            "with `discipline = \"shared\"` service starts on arrival; set a target on the time present, such as \"W <= 2\"",
        );
        let (loss, help) = match kind {
            Some(kind) if is_shared && (kind.traits().is_of_waiting || kind == Kind::Abandoned) => {
                never_waits
            }
            Some(Kind::ServiceLevel(_)) if is_shared && !can_turn_away => never_waits,
            Some(Kind::Blocked) if !can_turn_away => {
                ("is turned away", "add `capacity` or `balking` to [queue]")
            }
            Some(Kind::Abandoned) if !stations.iter().any(|queue| queue.has(Feature::Patience)) => {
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
