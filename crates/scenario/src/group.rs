//! The `[[queue.group]]` tables, `concurrency` and `choose`.

use fuzzyq_queue::{Choose, Group, Queue, Skill};
use fuzzyq_study::{Refusal, limits, suggestion};

use crate::field::Field;
use crate::node::Value;
use crate::term::{Allowed, Written};
use crate::vocabulary::Vocabulary;

pub(crate) const CHOICES: [(&str, Choose); 3] = [
    ("first", Choose::First),
    ("longest idle", Choose::LongestIdle),
    ("random", Choose::Random),
];

/// The groups of a queue or a station, each with its name.
pub(crate) fn tables<'a>(queue: &Field<'a>) -> Result<Vec<(String, Field<'a>)>, Refusal> {
    let tables = queue.optional("group", |list| {
        list.by_name(limits::GROUPS, "group", "seniors")
    })?;
    Ok(tables.unwrap_or_default())
}

/// Their names, which must differ from those `taken` by each kind of thing that a measure can be of.
pub(crate) fn names(queue: &Field, taken: &[(&str, &[String])]) -> Result<Vec<String>, Refusal> {
    let name = |(name, table): (String, Field)| {
        let field = table.require("name", "a name")?;
        if let Some(sign) = name.chars().find(|&c| ".()<>≤≥".contains(c)) {
            return Err(field.error(format!("a group's name cannot hold `{sign}`, since measures are written as in `seniors.utilization`")));
        }
        match taken.iter().find(|(_, names)| names.contains(&name)) {
            Some((kind, _)) => Err((field
                .error(format!("`{name}` names both a group and a {kind}")))
            .help(format!(
                "rename one, so that `{name}.throughput` has one meaning"
            ))),
            None => Ok(name),
        }
    };
    tables(queue)?.into_iter().map(name).collect()
}

/// Gives a queue the groups of its `table`. `classes` has the name and the table of each of its classes,
/// and is empty if it has one kind of customer.
pub(crate) fn read(
    table: &Field,
    classes: &[(&str, &Field)],
    vocabulary: &Vocabulary,
    queue: &mut Queue<Written>,
) -> Result<(), Refusal> {
    let groups = tables(table)?;
    queue.choose = (table.optional("choose", |field| field.choice(&CHOICES))?).unwrap_or_default();
    let usual = slowdowns(table, vocabulary)?.unwrap_or_default();
    let everyone = |speed: &Written| {
        let skill = |class| Skill {
            class,
            rank: 1,
            after: 0.0,
            speed: speed.clone(),
        };
        Vec::from_iter((0..queue.classes.len()).map(skill))
    };
    match (table.get("servers"), &groups[..]) {
        (_, []) if usual.is_empty() => return Ok(()),
        (Some(field), []) if queue.has_infinite_servers() => {
            return Err(field.error(
                "`concurrency` cannot go with `servers = \"inf\"`: everyone has a server alone",
            ));
        }
        (_, []) => {
            let (servers, skills) = (
                queue.server_count() as u32,
                everyone(&Written::constant(1.0)?),
            );
            queue.set_groups(vec![Group {
                servers,
                skills,
                slowdowns: usual,
            }]);
            return Ok(());
        }
        (Some(field), _) => {
            return Err(
                (field.error("there are groups, and each has its own `servers`"))
                    .help("leave this out; the servers are those of all the groups together"),
            );
        }
        (None, _) => {}
    }

    let group = |(_, table): &(String, Field)| {
        let speed = speed(table, vocabulary)?.map_or_else(|| Written::constant(1.0), Ok)?;
        Ok(Group {
            // One whose number is sought has one for now.
            servers: table.optional("servers", servers)?.unwrap_or(1),
            skills: match table.get("serves") {
                Some(list) => skills(&list, classes, &speed, vocabulary)?,
                None => everyone(&speed),
            },
            slowdowns: slowdowns(table, vocabulary)?.unwrap_or_else(|| usual.clone()),
        })
    };
    let all: Vec<Group<Written>> = groups.iter().map(group).collect::<Result<_, Refusal>>()?;
    let total: u64 = all.iter().map(|group| u64::from(group.servers)).sum();
    if total > limits::COUNT.into() {
        return Err(groups[0].1.error(format!(
            "the groups have {total} servers, past the limit of {}",
            limits::COUNT
        )));
    }
    for class in 0..queue.classes.len() {
        if !all.iter().any(|group| group.has_server_for(class)) {
            let (whom, place) = match classes.get(class) {
                Some((name, table)) => (format!("class `{name}`"), *table),
                None => ("the customers".to_owned(), &groups[0].1),
            };
            return Err((place
                .get("name")
                .as_ref()
                .unwrap_or(place)
                .error(format!("nobody serves {whom}")))
            .help("name it in the `serves` of a group that has servers"));
        }
    }
    queue.set_groups(all);
    Ok(())
}

/// Refuses a group with no `servers`, where nothing will choose their number.
pub(crate) fn check_sizes(queues: &[Field]) -> Result<(), Refusal> {
    for queue in queues {
        for (name, table) in tables(queue)? {
            let open = || {
                table
                    .require("name", "a name")
                    .map(|name| name.error("this group has no `servers`"))
            };
            if table.get("servers").is_none() {
                return Err(open()?.help(format!(
                    "say how many `{name}` has, or add a [staffing] target to find that"
                )));
            }
        }
    }
    Ok(())
}

fn servers(field: &Field) -> Result<u32, Refusal> {
    field
        .whole(0..=limits::COUNT)
        .map_err(|error| match field.node.value {
            Value::List(_) => error.help(format!(
                "to try several, list them under [sweep] as {}; for one a period, under [day]",
                field.key
            )),
            _ => error,
        })
}

fn speed(table: &Field, vocabulary: &Vocabulary) -> Result<Option<Written>, Refusal> {
    table.optional("speed", |field| {
        Written::read(field, vocabulary, 1.0, Allowed::Factor)
    })
}

/// Those of a table's `concurrency`; none for one customer at a time.
fn slowdowns(table: &Field, vocabulary: &Vocabulary) -> Result<Option<Vec<Written>>, Refusal> {
    table.optional("concurrency", |field| {
        let slowdowns: Vec<Written> = match field.node.value {
            Value::List(_) => {
                let slowdown = |(place, item): (usize, Field)| {
                    let item = Field::new(&format!("{}.{place}", field.key), item.node);
                    Written::read(&item, vocabulary, 1.0, Allowed::Factor)
                };
                let items = field.items(limits::CONCURRENCY as usize)?;
                items.into_iter().enumerate().map(slowdown).collect::<Result<_, _>>()?
            }
            _ => {
                let count = field.whole(1..=limits::CONCURRENCY).map_err(|error| {
                    error.help("write how many a server holds, as 3, or how much each number slows them, as [1, 1.2, 1.5]")
                })?;
                vec![Written::constant(1.0)?; count as usize]
            }
        };
        let is_plain = matches!(&slowdowns[..], [only] if only.plain() == Some(1.0));
        Ok(if is_plain { Vec::new() } else { slowdowns })
    })
}

fn skills(
    list: &Field,
    classes: &[(&str, &Field)],
    usual_speed: &Written,
    vocabulary: &Vocabulary,
) -> Result<Vec<Skill<Written>>, Refusal> {
    let names = Vec::from_iter(classes.iter().map(|class| class.0));
    let mut skills: Vec<Skill<Written>> = Vec::new();
    for item in list.items(limits::CLASSES)? {
        let field = match item.node.value {
            // With one kind of customer, a table needs no class to give them an `after`.
            Value::Table(_) if names.is_empty() && item.get("class").is_none() => None,
            Value::Table(_) => Some(item.require("class", "class = \"sales\"")?),
            _ => Some(item.clone()),
        };
        let name = field.as_ref().map(Field::text).transpose()?.map(str::trim);
        let place = field.as_ref().unwrap_or(&item);
        let class = match name {
            None => 0,
            Some(name) => names
                .iter()
                .position(|&known| known == name)
                .ok_or_else(|| {
                    let help = match names.is_empty() {
                        true => {
                            "there are no [[class]] tables here, so leave out `serves`".to_owned()
                        }
                        false => suggestion(name, &names),
                    };
                    place
                        .error(format!("there is no class `{name}` here"))
                        .help(help)
                })?,
        };
        if skills.iter().any(|skill| skill.class == class) {
            return Err(place.error("this class is listed twice"));
        }
        let item = Field::new(&format!("{}.{}", list.key, name.unwrap_or("0")), item.node);
        let after = |field: &Field| match field.node.value {
            Value::Text(ref text) => vocabulary
                .time_scale
                .span(text)
                .map_err(|message| field.error(message)),
            _ => field.number_where(
                |time| (0.0..=limits::MAGNITUDE).contains(&time),
                "a length of time",
            ),
        };
        skills.push(Skill {
            class,
            rank: (item.optional("rank", |rank| rank.whole(0..=limits::COUNT))?).unwrap_or(1),
            after: item.optional("after", after)?.unwrap_or(0.0),
            speed: speed(&item, vocabulary)?.unwrap_or_else(|| usual_speed.clone()),
        });
    }
    skills.sort_by_key(|skill| skill.class);
    Ok(skills)
}
