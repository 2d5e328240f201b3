//! What headings mean.

use fuzzyq_text::TimeUnit;

/// A flag, and how its column is guessed. Each list is separated by spaces, the best first.
pub(super) struct Role {
    pub(super) flag: &'static str,
    /// Whole names, in the form that [`plain`] gives.
    pub(super) names: &'static str,
    /// Words, one of which is enough if none of `unless` is there too.
    pub(super) words: &'static str,
    pub(super) unless: &'static str,
}

pub(super) const TIME: Role = Role {
    flag: "--time",
    names: "arrival arrivaltime arrived arrivedat arrivaldatetime queuedat timestamp datetime \
            intervalstart calltime callstart time starttime start startedat createdat created \
            interval startinterval quarterhour halfhour hour hourofday hr period timeslot slot from \
            uhrzeit zeit heure hora ora tijd",
    words: "arrival arrived arrive enqueue enqueued queued initiation opened created received \
            checkin registration start started begin interval hour timestamp",
    unless: "service talk wrap agent wait duration birth scheduled appointment avg average per",
};
pub(super) const DATE: Role = Role {
    flag: "--date",
    names: "date arrivaldate calldate startdate rowdate day datum fecha data jour",
    words: "arrival date",
    unless: "birth dob end close closed discharge departure due export printed",
};
pub(super) const SERVICE: Role = Role {
    flag: "--service",
    names: "service servicetime serviceduration sertime handletime handlingtime handle aht \
            averagehandletime avghandletime talktime talk billsec callduration duration avgacdtime \
            acdtime lengthofstay los stay timetaken dauer bearbeitungszeit gesprächsdauer durée \
            duree duración duracion",
    words: "aht handle handling service talk interaction consultation treatment duration",
    unless: "max maximum longest min minimum percent level id type name code count calls wait queue \
             ring hold ivr wrap after abandon abandoned outbound alert",
};
pub(super) const WRAP_UP: Role = Role {
    flag: "--service",
    names: "",
    words: "wrap wrapup acw after hold",
    unless: "max maximum longest percent code count",
};
pub(super) const SERVICE_START: Role = Role {
    flag: "--service",
    names: "servicestart serstart",
    words: "answered answer connected seen served service",
    unless: "end ended exit finish",
};
pub(super) const SERVICE_END: Role = Role {
    flag: "--service",
    names: "serviceend serexit",
    words: "ended end finished finish departure departed disconnect disconnected hangup",
    unless: "queue wait ivr interval",
};
pub(super) const WAIT: Role = Role {
    flag: "--wait",
    names: "wait waittime waitingtime waiting waited queuetime qtime timeinqueue wartezeit attente",
    words: "wait waiting queue",
    unless: "max maximum longest percent id name count calls length size abandon abandoned answer",
};
pub(super) const SPEED_OF_ANSWER: Role = Role {
    flag: "--wait",
    names: "asa",
    words: "asa speed",
    unless: "",
};
pub(super) const ABANDONED: Role = Role {
    flag: "--abandoned",
    names: "abandoned abandon isabandoned gaveup outcome disposition result status",
    words: "abandoned",
    unless: "time date percent rate",
};
/// In a column of outcomes, 1 and `yes` could as well mean served.
pub(super) const OUTCOMES: &str = "outcome disposition result status";
/// Yes or no.
pub(super) const WAS_SERVED: &str = "answered served handled isanswered connected";

/// These have always meant counts, so uneven times beside one are a fault.
pub(super) const PLAIN_COUNTS: &str = "count calls arrivals offered callsoffered callcount volume";
pub(super) const COUNT: Role = Role {
    flag: "--count",
    names: "offered callsoffered count calls arrivals callcount volume nco n total anzahl anrufe \
            appels llamadas chiamate chamadas oproepen",
    words: "offered offer queued incoming inbound received presented arrivals arrived entered \
            attendances volume calls contacts interactions conversations tickets chats emails \
            requests patients customers visits visitors admissions cases orders hits count",
    unless: "percent rate avg average mean max time duration id abandoned abandon aban abn lost \
             missed answered handled acd out outbound outgoing transferred transfer hold held agent \
             agents pos position within forecast previous prior waiting served closed solved resolved",
};
const NOT_A_COUNT: &str = "percent pct rate avg average mean max time duration wait in within short \
                           outbound out";
pub(super) const SERVED_COUNT: Role = Role {
    flag: "--count",
    names: "acdcalls nch",
    words: "answered handled served acd",
    unless: NOT_A_COUNT,
};
pub(super) const LOST_COUNT: Role = Role {
    flag: "--abandoned",
    names: "abncalls",
    words: "abandoned abandons abandon aban abn lost lwbs",
    unless: NOT_A_COUNT,
};

/// What one arrival is known by, and so should not come twice.
pub(super) const ID: Role = Role {
    flag: "--id",
    names: "ticket ticketid ticketnumber ticketno case caseid casenumber caseconceptname incident \
            incidentid incidentnumber number issue issueid issuekey documentkey linkedid callid \
            conversationid interactionid contactid sessionid requestid visit visitid encounter \
            encounterid attendanceid stayid orderid uniqueid id",
    words: "",
    unless: "",
};
pub(super) const EVENTS: &str = "event activity action eventtype eventname conceptname transition \
                                 field fieldname incidentstate";
/// Words in the headings of numbers that count nothing.
pub(super) const LABELS: &str = "id index row rownames unnamed agent agents staff servers server \
    queue skill split priority age room bed desk counter code type class category level acuity \
    triage line ext extension phone caller customer patient year month week weekday day hour minute \
    percent score rating amount price cost bytes status time duration wait minutes seconds";
pub(super) const MEANS: &str = "avg average mean aht asa att";
pub(super) const TOTALS: &str = "total sum tot";

pub(super) fn is_one_of(name: &str, list: &str) -> bool {
    let forms = [letters(name), plain(name)];
    list.split(' ')
        .any(|known| !known.is_empty() && forms.iter().any(|form| form == known))
}

pub(super) fn has_word(name: &str, list: &str) -> bool {
    words(name)
        .iter()
        .any(|word| list.split(' ').any(|known| known == word))
}

/// The words of a name, in lower case, even when they are joined up as in `AvgTalkTime`.
fn words(name: &str) -> Vec<String> {
    let chars: Vec<_> = name.replace('%', " percent ").chars().collect();
    let mut spaced = String::new();
    for (at, &c) in chars.iter().enumerate() {
        let is_lower = |at: usize| chars.get(at).is_some_and(|c| c.is_lowercase());
        if c.is_uppercase() && (is_lower(at.wrapping_sub(1)) || is_lower(at + 1)) {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c } else { ' ' });
    }
    let spaced = spaced.to_lowercase();
    let split = |word| run_together(word).unwrap_or(vec![word]);
    spaced
        .split_whitespace()
        .flat_map(split)
        .map(str::to_owned)
        .collect()
}

/// The parts of `avgtalktime`, if all are known.
fn run_together(word: &str) -> Option<Vec<&str>> {
    const PARTS: &str = "avg average mean total max talk handle handling service wait queue hold wrap \
        acd acw duration time date interval arrival start end call calls contacts count number of \
        offered queued incoming inbound answered handled abandoned aban abn";
    if word.is_empty() {
        return Some(Vec::new());
    }
    PARTS
        .split(' ')
        .filter(|_| word.len() < 40)
        .find_map(|part| {
            let rest = run_together(word.strip_prefix(part)?)?;
            Some([vec![&word[..part.len()]], rest].concat())
        })
}

/// The unit at the end of a name such as `wait_min`, `WaitSeconds` or `Service (s)`.
pub(crate) fn unit_in(name: &str) -> Option<TimeUnit> {
    // Microsoft's web server gives this heading to milliseconds.
    split_unit(name)
        .1
        .or((name == "time-taken").then_some(TimeUnit::Millisecond))
}

fn split_unit(name: &str) -> (&str, Option<TimeUnit>) {
    let name = name.trim_end_matches(|c: char| !c.is_alphanumeric());
    let mut stem = name.trim_end_matches(char::is_lowercase);
    if !stem.ends_with(char::is_uppercase) || stem.len() == name.len() {
        stem = name.trim_end_matches(char::is_alphabetic);
    } else {
        stem = &stem[..stem.floor_char_boundary(stem.len() - 1)];
    }
    match TimeUnit::named_in_log(&name[stem.len()..]).filter(|_| !stem.is_empty()) {
        Some(unit) => (stem, Some(unit)),
        None => (name, None),
    }
}

pub(super) fn letters(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

/// A name without its case, punctuation and unit.
pub(super) fn plain(name: &str) -> String {
    letters(split_unit(name).0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_split_into_words() {
        for name in ["AvgTalkDuration", "AVGTALKDURATION"] {
            assert_eq!(words(name), ["avg", "talk", "duration"]);
        }
        assert_eq!(
            words("% Aban_calls (ACDTime)"),
            ["percent", "aban", "calls", "acd", "time"]
        );
    }

    #[test]
    fn units_are_found_only_as_a_last_word() {
        for (name, stem, unit) in [
            ("wait_min", "wait", Some(TimeUnit::Minute)),
            ("WAIT_SECONDS", "wait", Some(TimeUnit::Second)),
            ("WaitMs", "wait", Some(TimeUnit::Millisecond)),
            ("Service time (h)", "servicetime", Some(TimeUnit::Hour)),
            ("Calls", "calls", None),
            ("CALLS", "calls", None),
            ("day", "day", None),
        ] {
            assert_eq!(
                (plain(name).as_str(), unit_in(name)),
                (stem, unit),
                "{name}"
            );
        }
    }
}
