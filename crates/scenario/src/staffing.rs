//! The `[staffing]` table.

use fuzzyq_model::Model;
use fuzzyq_queue::{Feature, Kind, Queue, Servers};
use fuzzyq_study::{
    Costs, Refusal, Rostering, StaffedStation, Staffing, Subject, System, Term, limits,
};

use crate::day::DayTable;
use crate::field::Field;
use crate::shift;
use crate::vocabulary::Vocabulary;

pub(crate) const DEFAULT_CREDIBILITY: f64 = 0.9;

pub(crate) const OVER: [(&str, bool); 2] = [("period", false), ("day", true)];

/// What servers are sought for, and for a day, the shifts to find them on. `stations` are the tables
/// of the queue or of the stations.
pub(crate) fn read(
    root: &Field,
    system: &System,
    stations: &[Field],
    day: Option<&DayTable>,
    vocabulary: &Vocabulary,
) -> Result<(Option<Staffing>, Option<Rostering>), Refusal> {
    let (table, shifts) = (root.get("staffing"), root.get("shift"));
    let of_table = |key: &str| table.as_ref().and_then(|table| table.get(key));
    let goal = |table: &Field| {
        (system.model.as_ref())
            .map(|model| goal(table, stations, model, vocabulary))
            .transpose()
    };
    let Some(day) = day else {
        if let Some(field) = shifts.or_else(|| of_table("over")) {
            return Err(field.error("this needs a [day]"));
        }
        return Ok((table.as_ref().map(goal).transpose()?.flatten(), None));
    };
    let Some(purpose) = table.as_ref().or(shifts.as_ref()) else {
        return Ok((None, None));
    };
    if !system.stations.is_empty() {
        return Err((purpose.error("a day is staffed for one queue, and not for a network"))
            .help("list each station's servers under [day], or staff the network's steady state without it"));
    }
    if let Some(field) = ["waiting_cost", "blocking_cost", "abandonment_cost"]
        .into_iter()
        .find_map(of_table)
    {
        return Err(field.error("a day is staffed for a `target`, at the least cost of its people"));
    }
    let hourly = of_table("server_cost")
        .map(|f| f.number_where(|x| (1e-9..=1e12).contains(&x), "a cost above zero"));
    let hourly = hourly.transpose()?.map_or(1.0, |cost| {
        cost * 3600.0 / vocabulary.clock.0.unwrap_or(1.0)
    });
    let mut rostering = shift::read(
        shifts.clone(),
        day,
        vocabulary.clock,
        hourly,
        table.as_ref().map_or(Ok(0.0), shrinkage)?,
    )?;
    rostering.is_for_the_day = of_table("over")
        .map(|field| field.choice(&OVER))
        .transpose()?
        .unwrap_or(false);

    let (Some(target), Some(table)) = (of_table("target"), &table) else {
        if shifts.is_some() {
            rostering.given = day.given_servers()?;
        }
        return match rostering.given {
            Some(_) => Ok((None, Some(rostering))),
            None => Err((purpose.error("there is nothing to staff for"))
                .help("add target = \"service_level(20 s) >= 0.8\" under [staffing], or give shifts the numbers to cover as queue.servers under [day]")),
        };
    };
    let mut goal = goal(table)?.ok_or_else(|| target.error("a target needs a [queue]"))?;
    goal.costs = None;
    check_roster(&target, system, &rostering, day)?;
    Ok((Some(goal), Some(rostering)))
}

/// Refuses a day whose servers cannot change, or whose shifts cannot see everyone out.
fn check_roster(
    target: &Field,
    system: &System,
    rostering: &Rostering,
    day: &DayTable,
) -> Result<(), Refusal> {
    let Some(model) = system.worst_case()? else {
        return Ok(());
    };
    if model.stations[0].has(Feature::Sharing) {
        return Err(target.error("shared servers cannot change over a day: one who goes off duty finishes a customer, and a shared one has none"));
    }
    let all_give_up = (model
        .station_by_period(0)
        .iter()
        .flat_map(|queue| &queue.classes))
    .all(|class| class.gives_up());
    if !day.repeats && !all_give_up && rostering.catalogue.most_servers().last() == Some(&0) {
        return Err((day.table.error(format!("no shift works at {}, so some customers would wait for ever", day.grid.label(day.grid.periods - 1))))
            .help("the last period's servers stay until all have gone; let a shift reach the end of the day"));
    }
    Ok(())
}

fn shrinkage(table: &Field) -> Result<f64, Refusal> {
    let share = |field: &Field| {
        field.share_where(
            |x| (0.0..=0.99).contains(&x),
            "a share from 0 to 0.99, such as 0.3",
        )
    };
    Ok(table.optional("shrinkage", share)?.unwrap_or(0.0))
}

/// The stations that do not say how many servers they have; if all do, all that have a number.
fn posts(
    stations: &[Field],
    model: &Model<Term>,
    usual_cost: Option<f64>,
) -> Result<Vec<StaffedStation>, Refusal> {
    let is_open = |station: usize| stations[station].get("servers").is_none();
    let any_is_open = (0..stations.len()).any(is_open);
    let sought = (0..stations.len()).filter(|&s| {
        is_open(s) || (!any_is_open && model.stations[s].servers() != Servers::Infinite)
    });
    let own_cost = |station: usize| {
        stations[station].optional("server_cost", |f| {
            f.number_where(
                |x| (1e-9..=limits::MAGNITUDE).contains(&x),
                "a cost above zero",
            )
        })
    };
    let any_has_cost = stations
        .iter()
        .any(|table| table.get("server_cost").is_some());
    let post = |station: usize| match own_cost(station)?.or(usual_cost) {
        None if any_has_cost => Err((Field::new(
            &stations[station].key,
            stations[station]
                .node
                .get("name")
                .unwrap_or(stations[station].node),
        ))
        .error("other stations have a `server_cost`, and this one has none")
        .help("give it one, or put a `server_cost` for all the rest under [staffing]")),
        cost => Ok(StaffedStation {
            station,
            cost: cost.unwrap_or(1.0),
        }),
    };
    sought.map(post).collect()
}

fn goal(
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
    let losses = [
        cost("waiting_cost")?,
        cost("blocking_cost")?,
        cost("abandonment_cost")?,
    ];
    let [waiting, blocking, abandonment] = losses.map(|cost| cost.unwrap_or(0.0));

    let posts = match model.network() {
        Some(_) => posts(
            stations,
            model,
            cost("server_cost")?.filter(|&cost| cost > 0.0),
        )?,
        None => Vec::new(),
    };
    let has_own_costs = stations
        .iter()
        .any(|table| table.get("server_cost").is_some());
    let costs = match cost("server_cost")?.or(has_own_costs.then_some(1.0)) {
        Some(_) if !posts.is_empty() && losses == [None; 3] => None,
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
        sets_servers: stations.iter().any(|table| table.get("servers").is_none()),
        posts,
    };
    check_purpose(table, &goal, &model.stations)?;
    Ok(goal)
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
            Some(
                Kind::Waiting
                | Kind::Wait
                | Kind::WaitQuantile(_)
                | Kind::Delayed
                | Kind::Abandoned,
            ) if is_shared => never_waits,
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
