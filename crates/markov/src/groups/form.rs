//! All of a queue with groups or redials that shapes its chain, and none of its rates.

use fuzzyq_queue::{Choose, Class, Duration, Feature, Group, Queue, Skill};

use crate::coxian::Coxian;
use crate::form::{ClassId, balking_steps};

/// The features whose transitions are stated in `moves`.
const ALLOWED: &[Feature] = &[
    Feature::Classes,
    Feature::Priority,
    Feature::Patience,
    Feature::Capacity,
    Feature::Balking,
    Feature::Groups,
    Feature::Redial,
];

/// Some classes, a bit for each.
pub(super) type ClassSet = u64;

pub(super) fn members(set: ClassSet) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), |&rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(first)
}

pub(super) fn first(set: ClassSet) -> usize {
    set.trailing_zeros() as usize
}

/// One class, or all of them.
pub(super) fn covered(class: Option<usize>) -> ClassSet {
    class.map_or(ClassSet::MAX, |class| 1 << class)
}

fn set_of(classes: impl Iterator<Item = usize>) -> ClassSet {
    classes.fold(0, |set, class| set | 1 << class)
}

/// Whether the class of a waiting customer may be left undrawn; see [`ClassForm::pool`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pooling {
    Allowed,
    Barred,
}

#[derive(Clone, PartialEq)]
pub(super) struct GroupsForm {
    pub(super) classes: Vec<ClassForm>,
    /// A queue without groups has one, which serves everyone.
    pub(super) groups: Vec<GroupForm>,
    /// The classes of each line. Two share a line if some group takes them in their order of arrival.
    pub(super) lines: Vec<ClassSet>,
    /// The overloaded classes, of whom one is always waiting.
    pub(super) endless: ClassSet,
    pub(super) choose: Choose,
    pub(super) capacity: Option<u32>,
    /// The number present at which each step of balking begins.
    pub(super) balking: Vec<u32>,
}

#[derive(Clone, PartialEq)]
pub(super) struct ClassForm {
    pub(super) arrival: Coxian,
    pub(super) service: Coxian,
    pub(super) patience: Option<Coxian>,
    /// The time until a lost customer comes back, if any can be lost and may.
    pub(super) redial: Option<Coxian>,
    pub(super) line: usize,
    /// It and the classes of its line that, like it, are Poisson streams with one patience and no
    /// redials. Their customers' classes are independent, so each is drawn only as far as a server
    /// needs to know it. The line then has polynomially many states, and not exponentially many.
    pub(super) pool: ClassSet,
}

#[derive(Clone, PartialEq)]
pub(super) struct GroupForm {
    pub(super) servers: u32,
    pub(super) concurrency: u32,
    /// The classes of each precedence, in order. A group without servers has none.
    pub(super) ranks: Vec<ClassSet>,
    pub(super) serves: ClassSet,
    /// The first of the groups whose servers take turns with its own for an arrival.
    pub(super) rotation: usize,
}

impl GroupsForm {
    /// Whether every queue like this one has a form, whatever its rates.
    pub(super) fn exists_for(queue: &Queue<f64>) -> bool {
        let durations = queue.classes.iter().flat_map(|class| {
            let redial = class.redial.map(|redial| redial.after);
            [
                Some(class.arrival),
                Some(class.service),
                class.patience,
                redial,
            ]
        });
        let mut skills = queue.groups().iter().flat_map(|group| &group.skills);
        queue.has_only(ALLOWED)
            && !queue.has_infinite_servers()
            && queue.classes.len() <= ClassSet::BITS as usize
            && skills.all(|skill| skill.after == 0.0)
            && (durations.flatten()).all(|duration| Coxian::of(duration.shape).is_some())
    }

    /// The form at these rates. A feature that they switch off is left out.
    pub(super) fn of(queue: &Queue<f64>, pooling: Pooling) -> Option<Self> {
        if !Self::exists_for(queue) {
            return None;
        }
        let (groups, count) = (group_forms(queue), queue.classes.len());
        let lines = components(count, groups.iter().flat_map(|group| &group.ranks));
        let (balking, all_balk) = balking_steps(queue);
        let capacity = queue.capacity.into_iter().chain(all_balk).min();

        let phases = |d: Duration<f64>| Coxian::of(d.shape).unwrap_or(Coxian::EXPONENTIAL);
        let patience = |class: &Class<f64>| class.patience.filter(|_| class.gives_up());
        let redial = |class: &Class<f64>| {
            let can_be_lost = class.gives_up() || capacity.is_some() || !balking.is_empty();
            (class.redial).filter(|r| can_be_lost && r.chance > 0.0 && r.after.rate() > 0.0)
        };
        let likeness = |k: usize| {
            let class = &queue.classes[k];
            let is_poisson = class.arrival.shape.is_memoryless() && redial(class).is_none();
            (pooling == Pooling::Allowed && is_poisson)
                .then(|| patience(class).map(|p| (phases(p), p.rate())))
        };
        let classes = queue.classes.iter().enumerate().map(|(k, class)| {
            let line = lines.iter().take_while(|&line| line >> k & 1 == 0).count();
            let is_alike = |&other: &usize| likeness(k).is_some() && likeness(other) == likeness(k);
            ClassForm {
                arrival: phases(class.arrival),
                service: phases(class.service),
                patience: patience(class).map(phases),
                redial: redial(class).map(|redial| phases(redial.after)),
                line,
                pool: 1 << k | set_of(members(lines[line]).filter(is_alike)),
            }
        });
        Some(Self {
            classes: classes.collect(),
            groups,
            lines,
            endless: 0,
            choose: queue.choose,
            capacity,
            balking,
        })
    }

    /// The counts that are cut off: each line, and then each class's orbit of those who will redial.
    pub(super) fn dimensions(&self) -> usize {
        self.lines.len() + self.classes.len()
    }

    pub(super) fn orbit_of(&self, class: ClassId) -> usize {
        self.lines.len() + usize::from(class)
    }

    pub(super) fn line_of(&self, classes: ClassSet) -> usize {
        self.classes[first(classes)].line
    }

    /// The classes that are counted in a dimension.
    pub(super) fn classes_in(&self, dimension: usize) -> ClassSet {
        (self.lines.get(dimension).copied()).unwrap_or_else(|| 1 << (dimension - self.lines.len()))
    }

    /// How many customers can be in service at once.
    pub(super) fn places(&self) -> f64 {
        let places = |group: &GroupForm| f64::from(group.servers) * f64::from(group.concurrency);
        self.groups.iter().map(places).sum()
    }

    pub(super) fn has_chats(&self) -> bool {
        self.groups.iter().any(|group| group.concurrency > 1)
    }

    /// Whether a line's customers never give up or redial, and are all alike to every server. Its
    /// length then says all there is to say of it.
    pub(super) fn is_homogeneous(&self, line: ClassSet) -> bool {
        let class = &self.classes[first(line)];
        let mut ranks = self.groups.iter().flat_map(|group| &group.ranks);
        class.pool == line
            && class.patience.is_none()
            && class.redial.is_none()
            && ranks.all(|&rank| rank & line == 0 || rank == line)
    }

    /// Whether no server ever takes a later arrival, or one of another line, before one of this line.
    pub(super) fn is_never_overtaken(&self, line: ClassSet) -> bool {
        (self.groups.iter()).all(|group| group.ranks.iter().skip(1).all(|rank| rank & line == 0))
    }

    /// In how many ways one who has just joined a line can differ from the next, phases included.
    pub(super) fn kinds_of_waiter(&self, line: ClassSet) -> u32 {
        let pools = members(line).filter(|&k| first(self.classes[k].pool) == k);
        (pools.map(|k| self.classes[k].patience.map_or(1, Coxian::phases))).sum()
    }
}

fn group_forms(queue: &Queue<f64>) -> Vec<GroupForm> {
    let skill = |class| Skill {
        class,
        rank: 1,
        after: 0.0,
        speed: 1.0,
    };
    let everyone = [Group {
        servers: queue.server_count() as u32,
        skills: (0..queue.classes.len()).map(skill).collect(),
        slowdowns: Vec::new(),
    }];
    let groups = match queue.groups() {
        [] => &everyone,
        groups => groups,
    };
    let form = |(rotation, group): (usize, &Group<f64>)| {
        let mut skills = Vec::from_iter(group.skills.iter().filter(|_| group.servers > 0));
        skills.sort_by_key(|skill| queue.precedence(skill));
        let classes = |skills: &[&Skill<f64>]| set_of(skills.iter().map(|skill| skill.class));
        let ranks = skills.chunk_by(|a, b| queue.precedence(a) == queue.precedence(b));
        GroupForm {
            servers: group.servers,
            concurrency: group.concurrency() as u32,
            ranks: ranks.map(classes).collect(),
            serves: classes(&skills),
            rotation,
        }
    };
    let mut forms: Vec<GroupForm> = groups.iter().enumerate().map(form).collect();
    if queue.choose == Choose::LongestIdle {
        for linked in components(queue.classes.len(), forms.iter().map(|group| &group.serves)) {
            let mut rotation = None;
            for group in forms.iter_mut().filter(|group| group.serves & linked != 0) {
                group.rotation = *rotation.get_or_insert(group.rotation);
            }
        }
    }
    forms
}

/// The finest partition of so many classes that splits none of `links`, by each part's first class.
fn components<'a>(classes: usize, links: impl Iterator<Item = &'a ClassSet>) -> Vec<ClassSet> {
    let mut parts: Vec<ClassSet> = (0..classes).map(|class| 1 << class).collect();
    for &link in links.filter(|&&link| link != 0) {
        let joined = parts.extract_if(.., |part| *part & link != 0).sum();
        parts.push(joined);
    }
    parts.sort_by_key(|&part| first(part));
    parts
}
