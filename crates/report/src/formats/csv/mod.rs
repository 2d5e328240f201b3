//! Tidy CSV: an observation to a row, every digit kept, the same columns whatever ran.

mod layout;
mod sheet;

use fuzzyq::results::{Answer, Case, Results};
use serde::Serialize;

use crate::references::{self, Verdict};
use crate::{cases, staffing};
pub(crate) use layout::{day, roster, stations};
use sheet::{IN_MEMORY, Sheet, inert, writer};

const ANSWER_COLUMNS: &str = "method,measure,value,half_width,support_lower,core_lower,core_upper,\
                      support_upper,overload_possibility";

/// The columns that only networks and days have.
#[derive(Clone, Copy)]
struct PlaceColumns {
    has_station: bool,
    has_period: bool,
}

impl PlaceColumns {
    fn of(results: &Results) -> Self {
        // Steady periods are cases, and so have their column already.
        let is_steady = |answer: &Answer| answer.period.is_none();
        let has_steady_periods = results.answers.iter().all(is_steady)
            && (results.answers.iter()).any(|answer| answer.case.contains_key("period"));
        Self {
            has_station: !results.networks.is_empty(),
            has_period: !results.days.is_empty()
                || (!results.rosters.is_empty() && !has_steady_periods),
        }
    }

    /// Those of a station's item and a period's whose column there is.
    fn kept<T>(self, both: [T; 2]) -> impl Iterator<Item = T> {
        both.into_iter()
            .zip([self.has_station, self.has_period])
            .filter_map(|(item, is_kept)| is_kept.then_some(item))
    }

    fn before(self, columns: &str) -> String {
        self.kept(["station,", "period,"])
            .chain([columns])
            .collect()
    }

    fn cells(self, station: Option<&str>, period: Option<&str>) -> Vec<Option<String>> {
        self.kept([station, period])
            .map(|name| name.map(inert))
            .collect()
    }

    fn of_answer(self, answer: &Answer) -> Vec<Option<String>> {
        self.cells(answer.station.as_deref(), answer.period.as_deref())
    }
}

/// One row for each case, method and measure: the text of `summary.csv`.
pub fn summary_csv(results: &Results) -> String {
    // Only `[sensitivity]` adds a column, so no other scenario's file changes its shape.
    let has_inputs = results.answers.iter().any(|answer| answer.input.is_some());
    let columns = format!("{ANSWER_COLUMNS}{}", if has_inputs { ",input" } else { "" });
    let places = PlaceColumns::of(results);
    let mut sheet = Sheet::new(
        results.answers.iter().map(|a| &a.case),
        &places.before(&columns),
    );
    for answer in &results.answers {
        sheet.enter(&answer.case);
        let input = has_inputs.then(|| answer.input.as_deref().map(inert));
        sheet.row((
            places.of_answer(answer),
            answer_fields(answer),
            input.as_slice(),
        ));
    }
    sheet.text()
}

fn answer_fields(answer: &Answer) -> impl Serialize {
    let (support, core) = (cases::support(answer), cases::core(answer));
    (
        (answer.method, inert(&answer.measure)),
        (answer.value, answer.half_width),
        (support.map(|c| c.lower), core.map(|c| c.lower)),
        (core.map(|c| c.upper), support.map(|c| c.upper)),
        answer.overload_possibility,
    )
}

pub(crate) fn cuts(results: &Results) -> Option<String> {
    let columns = "method,measure,alpha,lower,upper,lower_half_width,upper_half_width";
    // The cuts of a crisp queue only repeat its summary.
    if !results.answers.iter().any(cases::is_fuzzy) {
        return None;
    }
    let places = PlaceColumns::of(results);
    let mut sheet = Sheet::new(
        results.answers.iter().map(|a| &a.case),
        &places.before(columns),
    );
    // A sweep has millions of cuts, so the words that open an answer's rows are quoted only once.
    let mut bytes = std::mem::replace(&mut sheet.writer, writer())
        .into_inner()
        .expect(IN_MEMORY);
    for answer in &results.answers {
        sheet.enter(&answer.case);
        let mut opening = writer();
        opening
            .serialize((
                &sheet.case,
                places.of_answer(answer),
                answer.method,
                inert(&answer.measure),
            ))
            .expect(IN_MEMORY);
        let opening = opening.into_inner().expect(IN_MEMORY);
        for cut in &answer.cuts {
            bytes.extend_from_slice(&opening[..opening.len() - 1]);
            let ends = [cut.alpha, cut.lower, cut.upper].map(Some);
            for number in ends
                .into_iter()
                .chain([cut.lower_half_width, cut.upper_half_width])
            {
                bytes.push(b',');
                match number {
                    Some(f64::INFINITY) => bytes.extend(b"inf"),
                    Some(f64::NEG_INFINITY) => bytes.extend(b"-inf"),
                    Some(number) => serde_json::to_writer(&mut bytes, &number).expect(IN_MEMORY),
                    None => {}
                }
            }
            bytes.push(b'\n');
        }
    }
    Some(String::from_utf8(bytes).expect("only text was written"))
}

pub(crate) fn convergence(results: &Results) -> Option<String> {
    let columns = "method,measure,iterations,customers,value,low,high";
    let traced = results.answers.iter().filter(|a| !a.trace.is_empty());
    let places = PlaceColumns::of(results);
    let mut sheet = Sheet::new(traced.clone().map(|a| &a.case), &places.before(columns));
    for answer in traced {
        sheet.enter(&answer.case);
        let what = (
            places.of_answer(answer),
            answer.method,
            inert(&answer.measure),
        );
        for p in &answer.trace {
            sheet.row((&what, p.iterations, p.customers, p.value, p.low, p.high));
        }
    }
    sheet.unless_empty()
}

pub(crate) fn comparison(results: &Results) -> Option<String> {
    let columns = "measure,field,alpha,exact,simulated,difference,half_width,agrees";
    let comparisons = results.comparisons();
    let places = PlaceColumns::of(results);
    let mut sheet = Sheet::new(comparisons.iter().map(|c| c.case), &places.before(columns));
    for c in &comparisons {
        sheet.enter(c.case);
        let verdict = (c.difference(), c.half_width, c.agrees());
        sheet.row((
            places.cells(c.station, c.period),
            inert(c.measure),
            c.field,
            c.alpha,
            c.exact,
            c.simulated,
            verdict,
        ));
    }
    sheet.unless_empty()
}

pub(crate) fn references<'a>(results: &'a Results) -> Option<String> {
    if results.references.is_empty() {
        return None;
    }
    let columns = "source,measure,iterations,printed,method,value,half_width,low,high,\
                   relative_difference,verdict,note";
    let (pairs, no_case) = (references::pairs(results), Case::new());
    let case = |answer: Option<&'a Answer>| {
        answer
            .filter(|_| !results.grades.is_empty())
            .map(|a| &a.case)
    };
    let mut sheet = Sheet::new(pairs.iter().filter_map(|pair| case(pair.answer)), columns);
    for pair in pairs {
        sheet.enter(case(pair.answer).unwrap_or(&no_case));
        let (printed, band) = (pair.printed, pair.band());
        let whole_run = pair.answer.filter(|_| pair.point.is_none());
        sheet.row((
            printed.source.as_deref().map(inert),
            (inert(&printed.measure), printed.iterations, printed.value),
            (pair.answer.map(|a| a.method), pair.ours()),
            whole_run.and_then(|a| a.half_width),
            (band.map(|b| b.0), band.map(|b| b.1)),
            pair.relative_difference(),
            pair.verdict().map(Verdict::key),
            printed.note.as_deref().map(inert),
        ));
    }
    sheet.unless_empty()
}

pub(crate) fn staffing(results: &Results) -> Option<String> {
    let columns =
        format!("servers,scheduled,credibility,cost,is_answer,is_single_rate,{ANSWER_COLUMNS}");
    let mut sheet = Sheet::new(results.staffing.iter().map(|s| &s.case), &columns);
    for staffing in &results.staffing {
        sheet.enter(&staffing.case);
        for o in &staffing.options {
            let marks = [staffing.servers, staffing.single_rate_servers];
            let marks = marks.map(|servers| servers == Some(o.servers));
            let option = (o.servers, o.scheduled, o.credibility, o.cost, marks);
            for answer in &o.measures {
                sheet.row((option, answer_fields(answer)));
            }
            if o.measures.is_empty() {
                sheet.row((option, vec![""; ANSWER_COLUMNS.split(',').count()]));
            }
        }
    }
    sheet.unless_empty().or_else(|| layout::mixes(results))
}

pub(crate) fn plan(results: &Results) -> Option<String> {
    let columns = "servers,scheduled,credibility,cost,single_rate_servers,single_rate_credibility";
    let swept = results.staffing.iter().filter(|s| !s.case.is_empty());
    let mut sheet = Sheet::new(swept.clone().map(|s| &s.case), columns);
    for staffing in swept {
        sheet.enter(&staffing.case);
        let chosen = staffing::option(staffing, staffing.servers);
        let single_rate = staffing::option(staffing, staffing.single_rate_servers);
        sheet.row((
            (staffing.servers, chosen.map(|o| o.scheduled)),
            (
                chosen.and_then(|o| o.credibility),
                chosen.and_then(|o| o.cost),
            ),
            staffing.single_rate_servers,
            single_rate.and_then(|o| o.credibility),
        ));
    }
    sheet.unless_empty()
}
