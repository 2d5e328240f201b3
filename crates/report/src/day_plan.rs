//! What a day plan adds up to: a sweep with `[staffing]`, each of whose cases is a steady period.

use fuzzyq::results::{Case, Staffing};
use fuzzyq_text::{ClockTime, MINUTES_A_DAY, with_thousands};

use crate::{cases, staffing};

/// A sentence can give the totals of a week's days, and no more.
const MOST_DAYS: usize = 7;

/// Cases whose `period` is a clock time, and that differ in nothing else.
struct SteadyDay<'a> {
    /// The other keys that the sweep varies.
    setting: Case,
    /// Each with its start, in minutes from midnight.
    periods: Vec<(u32, &'a Staffing)>,
}

/// The agent-hours and the peak, if the cases are the periods of one day.
pub(crate) fn summary(plan: &[Staffing]) -> Option<Vec<String>> {
    match &days(plan)?[..] {
        [day] => day.sentences(),
        _ => None,
    }
}

fn days(plan: &[Staffing]) -> Option<Vec<SteadyDay<'_>>> {
    let mut days: Vec<SteadyDay> = Vec::new();
    for period in plan {
        let mut setting = period.case.clone();
        let start =
            ClockTime::parse(setting.shift_remove("period")?.as_str()?)?.starting_minute()?;
        let known = days.iter().position(|day| day.setting == setting);
        let place = known.unwrap_or_else(|| {
            let periods = Vec::new();
            days.push(SteadyDay { setting, periods });
            days.len() - 1
        });
        if place == MOST_DAYS {
            return None;
        }
        days[place].periods.push((start, period));
    }
    Some(days)
}

/// The agent-hours of each day, if the cases are the periods of a few.
pub(crate) fn comparison(plan: &[Staffing]) -> Option<String> {
    let days = days(plan).filter(|days| days.len() > 1)?;
    let total = |day: &SteadyDay| {
        let hours = hours(day.minutes(|period| period.servers)?);
        let more = if day.unmet() > 0 { "over " } else { "" };
        Some(format!("{more}{hours} ({})", cases::label(&day.setting)))
    };
    let totals: Vec<String> = days.iter().map(total).collect::<Option<_>>()?;
    Some(format!("Agent-hours in the day: {}.", totals.join("; ")))
}

impl SteadyDay<'_> {
    /// The least gap between two starts, so that a longer gap is time when nothing is planned.
    fn period_length(&self) -> Option<u32> {
        let mut starts: Vec<u32> = self.periods.iter().map(|&(start, _)| start).collect();
        starts.sort_unstable();
        starts.extend(starts.get(1).map(|_| starts[0] + MINUTES_A_DAY as u32));
        let gaps = starts.windows(2).map(|pair| pair[1] - pair[0]);
        gaps.min().filter(|&length| length > 0)
    }

    /// The time on duty, over the periods that have a `count` of people.
    fn minutes(&self, count: impl Fn(&Staffing) -> Option<u32>) -> Option<u64> {
        let counts = self.periods.iter().filter_map(|(_, period)| count(period));
        Some(counts.map(u64::from).sum::<u64>() * u64::from(self.period_length()?))
    }

    fn unmet(&self) -> usize {
        let periods = self.periods.iter();
        periods
            .filter(|(_, period)| period.servers.is_none())
            .count()
    }

    fn sentences(&self) -> Option<Vec<String>> {
        let periods = self.periods.iter().map(|&(_, period)| period);
        let peak = periods.clone().rev().max_by_key(|period| period.servers)?;
        let most = peak.servers?;
        let at_peak = periods.clone().filter(|p| p.servers == Some(most)).count();
        let when = match at_peak {
            1 => format!("at {}", cases::shown(peak.case.get("period"))),
            all if all == self.periods.len() => "all day".into(),
            _ => format!("first reached at {}", cases::shown(peak.case.get("period"))),
        };
        let subject = match self.unmet() {
            0 => "The day takes",
            _ => "The periods that have an answer take",
        };
        let at_work = self.minutes(|period| period.servers)?;
        let (total, most) = (hours(at_work), staffing::servers(most));
        let mut sentences = vec![
            format!("{subject} {total} agent-hours, with a peak of {most} {when}."),
            format!(
                "The plan has {} periods of {} min.",
                with_thousands(self.periods.len() as u64),
                self.period_length()?
            ),
        ];
        let scheduled = |p: &Staffing| Some(staffing::option(p, p.servers)?.scheduled);
        let on_the_rota = self.minutes(scheduled)?;
        if on_the_rota > at_work {
            sentences.push(format!(
                "After shrinkage, schedule {} hours, with up to {} people at once.",
                hours(on_the_rota),
                with_thousands(periods.filter_map(scheduled).max()?.into())
            ));
        }
        Some(sentences)
    }
}

/// `1,234.25`.
fn hours(minutes: u64) -> String {
    let fraction = format!("{:.2}", (minutes % 60) as f64 / 60.0);
    with_thousands(minutes / 60) + fraction.trim_matches('0').trim_end_matches('.')
}
