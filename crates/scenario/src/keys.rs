//! Every key of a scenario, in one table. It catches misspellings and gives editors their schema.

use fuzzyq_fuzzy::NumberKind;
use fuzzyq_study::{Refusal, nearest, suggestion};
use serde_json::{Value as Json, json};

use crate::duration::DISTRIBUTIONS;
use crate::field::Field;
use crate::node::{Entry, Value};
use crate::queue::DISCIPLINES;
use Type::*;

/// A key's name, type and meaning.
type Key = (&'static str, Type, &'static str);

#[derive(Clone, Copy)]
enum Type {
    Text,
    Whole,
    Number,
    Word(fn() -> Vec<&'static str>),
    /// A list of these, or one alone.
    List(&'static Type),
    /// A table with the keys of all these groups.
    Table(&'static [&'static [Key]]),
    /// A table whose keys are the user's.
    Named(&'static Type),
    /// A table that is checked when it is read.
    Free,
    Either(&'static [Type]),
}

/// The tables that hold users' own names, and whose names are also common headings of labels.
pub(crate) const OPTIONAL_TABLES: [&str; 4] = ["station", "network", "day", "shift"];

/// A number, or a percentage in quotes.
const SHARE: Type = Either(&[Number, Text]);

#[rustfmt::skip]
const SHAPE: &[Key] = &[
    ("points", List(&List(&Number)), "The [value, grade] corners of a polygon."),
    ("values", List(&Number), "The values of a discrete fuzzy number."),
    ("grades", List(&Number), "The grade of each value."),
];
const PART: Type = Either(&[Text, List(&SHARE), Table(&[SHAPE])]);

#[rustfmt::skip]
const FUZZY: Type = Either(&[Text, List(&Number), Table(&[SHAPE, &[
    ("membership", PART, "The first part of an intuitionistic number."),
    ("non_membership", PART, "Its second part, which contains the first."),
    ("truth", PART, "The first part of a neutrosophic number."),
    ("indeterminacy", PART, "Its second part."),
    ("falsity", PART, "Its third part."),
]])]);

#[rustfmt::skip]
const DURATION_KEYS: &[Key] = &[
    ("rate", FUZZY, "Events per unit of time, or per `per`. May be fuzzy, or an expression of parameters."),
    ("mean", FUZZY, "The mean length, in `time_unit` or in `unit`. May be fuzzy, or an expression of parameters."),
    ("per", Either(&[Text, Number]), "The span that `rate` counts over, such as \"30 min\"."),
    ("unit", Text, "The unit of `mean`."),
    ("dist", Word(|| DISTRIBUTIONS.map(|d| d.0).into()), "The distribution; exponential by default."),
    ("cv", Number, "The standard deviation over the mean."),
    ("phases", Whole, "The phases of an Erlang distribution."),
];
const DURATION: Type = Table(&[DURATION_KEYS]);

#[rustfmt::skip]
const BATCH: Type = Either(&[Whole, Table(&[&[
    ("dist", Word(|| vec!["geometric"]), "The distribution of the size, from 1."),
    ("mean", FUZZY, "The mean size. May be fuzzy, or an expression of parameters."),
]])]);

#[rustfmt::skip]
const CUSTOMERS: &[Key] = &[
    ("arrival", Table(&[DURATION_KEYS, &[("batch", BATCH, "How many arrive together.")]]), "The time between arrivals."),
    ("service", DURATION, "The time in service."),
    ("patience", DURATION, "How long a customer waits before giving up."),
    ("redial", Table(&[&[
        ("chance", CHANCE, "That one who gives up or is turned away comes back. May be fuzzy."),
        ("after", DURATION, "The time until they do."),
    ]]), "Lost customers who come back as new arrivals."),
];

#[rustfmt::skip]
const QUEUE: &[Key] = &[
    ("servers", Either(&[Whole, Word(|| vec!["inf"])]), "Servers sharing one line; 1 by default."),
    ("lines", Whole, "Independent copies of the queue, each with the full arrival rate."),
    ("capacity", Whole, "The most customers present, those in service included."),
    ("balking", Named(&CHANCE), "From each number present, the chance that an arrival turns away, as in { 3 = 0.5, 7 = 1 }."),
    ("population", Whole, "A finite source; the arrival rate is then per member outside the queue."),
    ("retrial", DURATION, "With no waiting room, the time between a blocked customer's attempts."),
    ("vacation", DURATION, "An idle server takes vacations until it returns to find work."),
    ("start_at", Whole, "Once empty, service waits until this many are present."),
    ("breakdown", DURATION, "A server's time to failure while serving."),
    ("repair", DURATION, "The time to repair, after which service resumes."),
    ("discipline", Word(|| DISCIPLINES.map(|d| d.0).into()), "Who is served next; with \"shared\", everyone at once."),
    ("concurrency", CONCURRENCY, "Chats: how many a server holds, or how much each number slows them, as in [1, 1.2, 1.5]."),
    ("choose", Word(|| crate::group::CHOICES.map(|c| c.0).into()), "Which free server of the groups an arrival gets."),
    ("group", List(&Table(&[GROUP])), "The groups of servers, in the order in which an arrival tries them."),
];

const CONCURRENCY: Type = Either(&[Whole, List(&FUZZY)]);

#[rustfmt::skip]
const GROUP: &[Key] = &[
    ("name", Text, "Names the group in measures, as in `seniors.utilization`."),
    ("servers", Whole, "How many it has; with [staffing], leave it out to have that found."),
    ("speed", FUZZY, "What the work is divided by; 1 by default. May be fuzzy."),
    ("serves", List(&Either(&[Text, Table(&[&[
        ("class", Text, "The class's name."),
        ("rank", Whole, "A freed server takes the lowest rank first; 1 by default."),
        ("after", LENGTH, "How long a customer must have waited before this group may serve them."),
        ("speed", FUZZY, "The group's speed for this class."),
    ]])])), "The classes that it may serve; all by default."),
    ("concurrency", CONCURRENCY, "Chats, for this group."),
    ("server_cost", Number, "For [staffing], the cost of one of its servers per unit of time."),
];

const CLASS_NAME: &[Key] = &[(
    "name",
    Text,
    "Names the class in measures, as in `urgent.W`.",
)];
const CLASSES: &str = "The kinds of customer, highest priority first.";
const ALONE: &[&[Key]] = &[
    CUSTOMERS,
    QUEUE,
    &[("class", List(&Table(&[CUSTOMERS, CLASS_NAME])), CLASSES)],
];
const CHANCE: Type = Either(&[FUZZY, List(&SHARE)]);
const LENGTH: Type = Either(&[Text, Number]);

#[rustfmt::skip]
const NEXT: &[Key] = &[
    ("next", Named(&CHANCE), "The share of those served who go to each station, as in { doctor = 0.7 }. The rest leave."),
];

#[rustfmt::skip]
const STATION: &[Key] = &[
    ("name", Text, "Names the station in `next`, and in measures, as in `doctor.Wq`."),
    ("when_full", Word(|| crate::network::WHEN_FULL.map(|(word, _)| word).into()), "Whether those from other stations are lost, or wait where they are."),
    ("server_cost", Number, "For [staffing], the cost of one of its servers per unit of time."),
    ("class", List(&Table(&[CUSTOMERS, NEXT, CLASS_NAME])), CLASSES),
];

#[rustfmt::skip]
const SHIFT: &[Key] = &[
    ("name", Text, "Names the shift in the roster."),
    ("station", List(&Text), "In a network, where it may be worked; at any station to staff by default."),
    ("group", List(&Text), "The groups in which it may be worked; in any group to staff by default."),
    ("length", LENGTH, "From its start to its end, breaks included, such as \"8 h\"."),
    ("starts", Either(&[List(&Text), Table(&[&[
        ("from", Text, "The earliest start."),
        ("to", Text, "The latest start."),
        ("every", LENGTH, "The time between starts; a period by default."),
    ]])]), "The clock times at which it may start."),
    ("breaks", List(&Table(&[&[
        ("after", LENGTH, "The time from the shift's start."),
        ("length", LENGTH, "How long the break is."),
    ]])), "When it does not work."),
    ("cost", Number, "That of one person; the hours worked by default."),
    ("most", Whole, "The most people on it, at all its starts together."),
];

#[rustfmt::skip]
const SCENARIO: Type = Table(&[&[
    ("title", Text, "A heading for tables and figures."),
    ("time_unit", Text, "The unit of bare numbers and of results: ms, s, min, h, day, week or year."),
    ("seed", Whole, "The seed of every random stream."),
    ("levels", Whole, "How many cuts to report, from α = 0 to 1."),
    ("measures", List(&Text), "What to work out, such as \"L\" or \"service_level(20 s)\"."),
    ("parameters", Named(&FUZZY), "Named numbers, crisp or fuzzy. Each has one value wherever it is used."),
    ("formulas", Named(&Either(&[Text, Number])), "Measures of your own, such as cost = \"5 * Lq + 2 * mu\"."),
    ("queue", Table(ALONE), "The queue."),
    ("station", List(&Table(&[CUSTOMERS, QUEUE, NEXT, STATION])), "The stations of a network."),
    ("network", Table(&[&[
        ("population", Either(&[Whole, Named(&Whole)]), "How many circulate in a closed network, in all or by class."),
    ]]), "What closes a network."),
    ("day", Free, "A day's `start`, `period`, `present`, `repeat` and `carry_over`, and keys with a value for each period, or a CSV `table` of them."),
    ("shift", List(&Table(&[SHIFT])), "The shifts that a day may be staffed with."),
    ("exact", Table(&[]), "Cuts and expected values from formulas."),
    ("dsw", Table(&[]), "Cuts of formulas by interval arithmetic, beside the exact ones."),
    ("sensitivity", Table(&[]), "How much of each measure's vagueness is owed to each fuzzy input."),
    ("ranking", Table(&[&[
        ("index", Word(|| fuzzyq_fuzzy::Index::NAMES.map(|i| i.0).into()), "The ranking index."),
    ]]), "The crisp queue at the ranked inputs."),
    ("sampling", Table(&[&[
        ("scheme", Word(|| fuzzyq_sampling::Scheme::NAMES.map(|s| s.0).into()), "How points are chosen."),
        ("iterations", List(&Whole), "The numbers of evaluations at which to report."),
        ("repeats", Whole, "Independent runs, which give the band."),
        ("customers", Whole, "The length of each evaluation, where it is a simulation."),
    ]]), "Expected values by Monte Carlo sampling of the inputs."),
    ("simulation", Table(&[&[
        ("customers", Whole, "Customers measured in each replication."),
        ("days", Whole, "For a day, how many are measured in all the replications together."),
        ("replications", Whole, "Independent replications; with `precision`, the fewest."),
        ("warmup", Whole, "Customers discarded first; automatic by default."),
        ("precision", SHARE, "Add replications until each half-width is this share of its value."),
    ]]), "Cuts and expected values by simulation."),
    ("staffing", Table(&[&[
        ("target", List(&Text), "Conditions such as \"service_level(20 s) >= 0.8\"."),
        ("credibility", SHARE, "How sure the target must be, up to 1."),
        ("over", Word(|| crate::staffing::OVER.map(|(word, _)| word).into()), "Whether a day's target is for each period, or for the day as a whole."),
        ("shrinkage", SHARE, "The share of scheduled time that is lost to breaks and absence."),
        ("server_cost", Number, "The cost of a server per unit of time."),
        ("waiting_cost", Number, "The cost of a waiting customer per unit of time."),
        ("blocking_cost", Number, "The cost of each customer turned away."),
        ("abandonment_cost", Number, "The cost of each customer who gives up."),
    ]]), "The fewest, or the cheapest, number of servers."),
    ("sweep", Free, "Keys to vary over lists or { from, to, step }, and a CSV `table` or list of `cases`."),
    ("reference", List(&Table(&[&[
        ("measure", Text, "The measure that was printed."),
        ("value", List(&Number), "The printed value, or one for each of `iterations`."),
        ("iterations", List(&Whole), "The iteration counts at which it was printed."),
        ("method", Word(|| crate::reference::METHODS.into()), "The method that should reproduce it."),
        ("source", Text, "Where it was printed."),
        ("note", Text, "Why it differs from ours, if it does."),
        ("decimals", List(&Number), "The decimal places that were printed; those of `value` as it is written, by default."),
        ("grade", Word(|| NumberKind::ALL.map(NumberKind::parts).concat()), "The part that it is of, where numbers have parts."),
    ]])), "Values printed elsewhere, to be set beside ours."),
]]);

impl Type {
    /// The keys of the table that this is, may be, or is a list of.
    fn keys(self) -> Option<&'static [&'static [Key]]> {
        match self {
            Table(groups) => Some(groups),
            List(item) => item.keys(),
            Either(options) => options.iter().find_map(|option| option.keys()),
            _ => None,
        }
    }

    fn each_key(self) -> impl Iterator<Item = &'static Key> {
        self.keys().into_iter().flatten().copied().flatten()
    }

    fn schema(self) -> Json {
        match self {
            Text => json!({ "type": "string" }),
            Whole => json!({ "type": "integer", "minimum": 0 }),
            Number => json!({ "type": "number" }),
            Word(words) => json!({ "enum": words() }),
            List(item) => {
                json!({ "anyOf": [{ "type": "array", "items": item.schema() }, item.schema()] })
            }
            Named(item) => json!({ "type": "object", "additionalProperties": item.schema() }),
            Free => json!({ "type": "object" }),
            Either(options) => {
                json!({ "anyOf": options.iter().map(|o| o.schema()).collect::<Json>() })
            }
            Table(_) => {
                let properties = self.each_key().map(|&(name, kind, meaning)| {
                    let mut schema = kind.schema();
                    schema["description"] = meaning.into();
                    (name.to_owned(), schema)
                });
                json!({ "type": "object", "properties": Json::Object(properties.collect()), "additionalProperties": false })
            }
        }
    }
}

/// A JSON Schema of the scenario format, for editors.
pub fn schema() -> Json {
    let mut schema = SCENARIO.schema();
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "fuzzyq scenario".into();
    let requiring = |key| json!({ "required": [key] });
    schema["anyOf"] = ["queue", "station", "day", "formulas", "sweep"]
        .map(requiring)
        .into_iter()
        .collect();
    schema
}

/// Refuses unknown keys, and values where tables belong.
pub(crate) fn check(root: &Field) -> Result<(), Refusal> {
    check_as(root, SCENARIO)
}

fn check_as(field: &Field, kind: Type) -> Result<(), Refusal> {
    match (kind, &field.node.value) {
        (List(item), Value::List(items)) => items
            .iter()
            .try_for_each(|node| check_as(&Field::new(&field.key, node), *item)),
        (Named(item), Value::Table(entries)) => (entries.iter())
            .filter_map(|entry| field.get(&entry.key))
            .try_for_each(|child| check_as(&child, *item)),
        (_, Value::Table(entries)) if kind.keys().is_some() => {
            entries.iter().try_for_each(|entry| {
                match (
                    kind.each_key().find(|key| key.0 == entry.key),
                    field.get(&entry.key),
                ) {
                    (Some(key), Some(child)) => check_as(&child, key.1),
                    _ => Err(unknown(field, kind, entry)),
                }
            })
        }
        (Table(_), _) if kind.each_key().any(|key| key.0 == "rate") => Err(field
            .expected("a table")
            .help("say what the number is: { rate = 5 } or { mean = 0.2 }")),
        (Table(_) | Named(_) | List(Table(_)), _) => Err(field.expected("a table")),
        _ => Ok(()),
    }
}

fn unknown(table: &Field, kind: Type, entry: &Entry) -> Refusal {
    let (key, known) = (
        entry.key.as_str(),
        kind.each_key().map(|key| key.0).collect::<Vec<_>>(),
    );
    let at_top = SCENARIO.each_key().any(|top| top.0 == key);
    let home = SCENARIO
        .each_key()
        .find(|top| top.1.each_key().any(|inner| inner.0 == key));
    let help = match home {
        _ if at_top => format!("`{key}` belongs at the top of the file, above every [table]"),
        Some(home) if nearest(key, &known).is_none() => {
            format!("`{key}` belongs under [{}]", home.0)
        }
        _ if known.is_empty() => "this table takes no keys".to_owned(),
        _ => suggestion(key, &known),
    };
    let place = if table.key.is_empty() {
        String::new()
    } else {
        format!(" in `{}`", table.key)
    };
    entry
        .origin
        .error(format!("unknown key `{key}`{place}"))
        .help(help)
}

/// The key that a column, an axis or an override names, where `queue.` may be left out. `None` for a
/// label, which sets nothing.
pub(crate) fn full_key(name: &str) -> Option<String> {
    let (first, rest) = name.split_at(name.find('.').unwrap_or(name.len()));
    let first = first.trim().to_lowercase();
    // Only the user's own names have capitals.
    let is_named = |key: &Key| key.0 == first && matches!(key.1, Named(_));
    let rest = if SCENARIO.each_key().any(is_named)
        || ["class.", "group."]
            .iter()
            .any(|list| format!("{first}{rest}").to_lowercase().contains(list))
        || OPTIONAL_TABLES.contains(&first.as_str())
    {
        rest.to_owned()
    } else {
        rest.to_lowercase()
    };
    if SCENARIO.each_key().any(|key| key.0 == first) {
        Some(first + &rest)
    } else {
        Table(ALONE)
            .each_key()
            .any(|key| key.0 == first)
            .then(|| format!("queue.{first}{rest}"))
    }
}

/// The key that a column of a table sets. One headed by the title, or by the name of a table such as
/// `day`, is a label.
pub(crate) fn column_key(name: &str) -> Option<String> {
    full_key(name).filter(|key| key != "title" && !OPTIONAL_TABLES.contains(&key.as_str()))
}

/// Whether a dotted key holds a chance, of balking or of a route.
pub(crate) fn names_a_chance(key: &str) -> bool {
    if key.ends_with("redial.chance") {
        return true;
    }
    let mut tables = key.rsplit('.').skip(1);
    match (tables.next(), tables.next()) {
        // Directly under these, it is the name of a station or a class.
        (_, Some("class" | "group" | "station")) => false,
        (table, _) => matches!(table, Some("balking" | "next")),
    }
}

/// Whether a dotted key holds one number that may be fuzzy, even if that is written as a table.
pub(crate) fn names_a_number(key: &str) -> bool {
    let (table, last) = key.rsplit_once('.').unwrap_or_default();
    let is_scale = ["rate", "mean", "speed"]
        .iter()
        .any(|scale| last.eq_ignore_ascii_case(scale));
    table == "parameters" || (is_scale && table != "formulas") || names_a_chance(key)
}

/// The key that a label looks like a misspelling of.
pub(crate) fn resembled_key(label: &str) -> Option<&'static str> {
    const LIKELY: [&str; 9] = [
        "servers",
        "capacity",
        "population",
        "arrival.rate",
        "arrival.mean",
        "service.rate",
        "service.mean",
        "patience.mean",
        "patience.rate",
    ];
    let label = label.to_lowercase();
    let bare = label
        .split_once('.')
        .filter(|(first, _)| nearest(first, &["queue"]).is_some());
    let bare = bare.map_or(label.as_str(), |(_, rest)| rest);
    LIKELY
        .into_iter()
        .find(|key| strsim::damerau_levenshtein(bare, key) <= 1)
}
