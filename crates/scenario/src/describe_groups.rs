//! Groups of servers and chats, in words.

use fuzzyq_model::Model;
use fuzzyq_queue::{Choose, Discipline, Group, Queue, Skill};
use fuzzyq_study::{Study, brief};

use crate::model::Wording;
use crate::term::Written;

/// More groups than this are not described one by one.
const MOST_GROUPS: usize = 12;

/// The routing of a queue that has named groups.
pub(crate) fn opening(queue: &Queue<Written>) -> String {
    let server = match queue.choose {
        Choose::First => "a free server of the first group listed that may serve it",
        Choose::LongestIdle => "the longest idle server that may serve it",
        Choose::Random => "any free server that may serve it, at random",
    };
    let customer = match queue.discipline {
        _ if queue.retrial.is_some() => "there is no waiting room",
        Discipline::Priority => {
            "a freed server takes the lowest rank, then the earliest class, then the longest waiting"
        }
        _ => "a freed server takes the lowest rank, and then the longest waiting",
    };
    format!("The servers are in groups. An arrival takes {server}; {customer}")
}

/// A sentence for each group, or one on the chats of a queue that names none.
pub(crate) fn sentences(
    model: &Model<Written>,
    station: usize,
    study: &Study,
    wording: &Wording,
) -> Vec<String> {
    let (groups, names) = (
        model.stations[station].groups(),
        &study.system.groups[station],
    );
    if names.is_empty() {
        return Vec::from_iter(
            groups
                .first()
                .and_then(chats)
                .map(|chats| format!("Each {chats}")),
        );
    }
    let skill = |skill: &Skill<Written>| {
        let unit = wording
            .time_unit
            .as_ref()
            .map_or(String::new(), |unit| format!(" {unit}"));
        let terms = [
            (skill.rank != 1).then(|| format!("rank {}", skill.rank)),
            (skill.after > 0.0).then(|| format!("after {}{unit}", brief(skill.after))),
            (skill.speed.plain() != Some(1.0)).then(|| format!("at speed {}", skill.speed)),
        ];
        let whom = study.system.classes[station]
            .get(skill.class)
            .map_or("everyone", String::as_str);
        match Vec::from_iter(terms.into_iter().flatten()).join(", ") {
            terms if terms.is_empty() => whom.to_owned(),
            terms => format!("{whom} ({terms})"),
        }
    };
    let sentence = |(index, (group, name)): (usize, (&Group<Written>, &String))| {
        let changes = (model.day().iter().flat_map(|day| &day.group_staff))
            .any(|staff| (staff.station, staff.group) == (station, index));
        let mut staffed = study.staffing.iter().flat_map(|goal| &goal.stations);
        let is_sought = study.seeks_servers()
            && staffed.any(|staffed| (staffed.station, staffed.group) == (station, Some(index)));
        let size = match changes {
            _ if is_sought => "whose number is sought".to_owned(),
            true => "whose number changes from period to period".to_owned(),
            false => format!("of {}", group.servers),
        };
        let skills = Vec::from_iter(group.skills.iter().map(skill)).join(", ");
        let chats = chats(group).map_or(String::new(), |chats| format!("; each server {chats}"));
        format!("Group {name}, {size}, serves {skills}{chats}")
    };
    let mut sentences = Vec::from_iter(
        groups
            .iter()
            .zip(names)
            .enumerate()
            .take(MOST_GROUPS)
            .map(sentence),
    );
    let others = groups.len().saturating_sub(MOST_GROUPS);
    sentences.extend((others > 0).then(|| format!("The scenario has {others} more")));
    sentences
}

fn chats(group: &Group<Written>) -> Option<String> {
    let holds = format!("holds up to {} at once", group.slowdowns.len());
    let slowdowns = Vec::from_iter(group.slowdowns.iter().map(Written::to_string)).join(", ");
    match &group.slowdowns[..] {
        [] => None,
        all if all.iter().all(|slowdown| slowdown.plain() == Some(1.0)) => Some(holds),
        _ => Some(format!(
            "{holds}, and with 1 or more the work takes {slowdowns} times as long"
        )),
    }
}
