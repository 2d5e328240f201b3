//! The units of time, and how they are spelt.

/// A unit of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum TimeUnit {
    Millisecond,
    Second,
    Minute,
    Hour,
    Day,
    Week,
    /// 365.25 days.
    Year,
}

impl TimeUnit {
    /// From the shortest to the longest.
    pub const ALL: [Self; 7] = [
        Self::Millisecond,
        Self::Second,
        Self::Minute,
        Self::Hour,
        Self::Day,
        Self::Week,
        Self::Year,
    ];

    /// The spellings, with the symbol first, and the length in seconds.
    const fn entry(self) -> (&'static [&'static str], f64) {
        match self {
            Self::Millisecond => (&["ms", "msec", "milli", "millisecond"], 0.001),
            Self::Second => (&["s", "sec", "second"], 1.0),
            Self::Minute => (&["min", "minute"], 60.0),
            Self::Hour => (&["h", "hr", "hour"], 3600.0),
            Self::Day => (&["day", "d"], 86_400.0),
            Self::Week => (&["week"], 604_800.0),
            Self::Year => (&["year"], 31_557_600.0),
        }
    }

    /// The unit spelt by `word`, in any case, singular or plural. `m` could be a month, so is none.
    pub fn named(word: &str) -> Option<Self> {
        let singular = word.strip_suffix(['s', 'S']).filter(|stem| stem.len() > 1);
        let spells = |name: &&str| {
            name.eq_ignore_ascii_case(word)
                || singular.is_some_and(|s| name.eq_ignore_ascii_case(s))
        };
        (Self::ALL.into_iter()).find(|unit| unit.entry().0.iter().any(spells))
    }

    /// As [`Self::named`], for the length of one visit: `m` is a minute, and a day is the longest.
    pub fn named_in_log(word: &str) -> Option<Self> {
        match word {
            "m" | "M" => Some(Self::Minute),
            _ => Self::named(word).filter(|&unit| unit <= Self::Day),
        }
    }

    /// The usual short form, such as `min`.
    pub const fn symbol(self) -> &'static str {
        self.entry().0[0]
    }

    /// The length in seconds.
    pub const fn seconds(self) -> f64 {
        self.entry().1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_named_in_any_case_and_number() {
        for (word, seconds) in [
            ("ms", Some(0.001)),
            ("Millis", Some(0.001)),
            ("SECS", Some(1.0)),
            ("hrs", Some(3600.0)),
            ("weeks", Some(604_800.0)),
            ("m", None),
            ("ds", None),
            ("", None),
        ] {
            assert_eq!(TimeUnit::named(word).map(TimeUnit::seconds), seconds);
        }
        assert_eq!(TimeUnit::named_in_log("m"), Some(TimeUnit::Minute));
        assert_eq!(TimeUnit::named_in_log("year"), None);
    }
}
