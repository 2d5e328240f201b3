//! The day plan: how many people in each period.

use fuzzyq::results::{Results, Staffing};
use fuzzyq_text::with_thousands;

use super::day;
use super::figure::Figure;
use crate::chart::style::{BLUE, Marker, VERMILION};
use crate::chart::{self, Axis, Chart};
use crate::drawing::{INK, Pen, Shade};
use crate::{cases, staffing, target};

/// As many as a week has half hours.
const MOST_BARS: usize = 336;
/// Bars with less room than this, in pixels, touch.
const LEAST_SPACED_SLOT: f64 = 6.0;
/// The share of its slot that a bar fills, where there is room for gaps.
const BAR_WIDTH: f64 = 0.84;
/// The share of the plot's height that a number takes, with its margins.
const TEXT_HEIGHT: f64 = 0.08;

struct Bar {
    x: f64,
    servers: Option<u32>,
    scheduled: Option<u32>,
    single_rate: Option<u32>,
    is_in_doubt: bool,
}

pub(super) fn figure(results: &Results) -> Figure {
    let plan = &results.staffing;
    let shown: Vec<&Staffing> = cases::spread(plan, MOST_BARS).collect();
    let bar = |(i, case): (usize, &&Staffing)| Bar {
        x: i as f64,
        servers: case.servers,
        scheduled: staffing::option(case, case.servers)
            .map(|o| o.scheduled)
            .or(case.servers),
        single_rate: case.single_rate_servers,
        is_in_doubt: case.doubt.is_some(),
    };
    let bars: Vec<Bar> = shown.iter().enumerate().map(bar).collect();
    let has_shrinkage = bars.iter().any(|bar| bar.scheduled != bar.servers);
    let heights = bars.iter().flat_map(|bar| [bar.scheduled, bar.single_rate]);
    let heights = heights.flatten().chain([0, 1]).map(f64::from);
    let counted = if has_shrinkage { "People" } else { "Servers" };
    let heading = format!("{counted} needed {}", target::common_aim(results));
    let y = Axis::whole(counted, heights).with_headroom(0.09);
    let mut chart = Chart::headed(case_axis(&shown), y, &heading);

    draw(&mut chart, &bars);
    let mut caption = String::from(
        "The bars are our answer. The line is that of a calculator that takes only the most \
         plausible rates.",
    );
    if shown.len() < plan.len() {
        let (shown, all) = (shown.len(), with_thousands(plan.len() as u64));
        caption += &format!(" Shows {shown} of {all} cases; plan.csv has them all.");
    }
    Figure::new("plan", &caption, chart.drawing())
}

/// Names each case by as few keys as tell it from the others.
fn case_axis(plan: &[&Staffing]) -> Axis {
    let variety = |key: &str| cases::distinct(plan.iter().map(|case| case.case.get(key))).len();
    let mut keys = cases::keys(plan.iter().map(|case| &case.case));
    keys.retain(|key| variety(key) > 1);
    if let Some(&telling) = keys.iter().find(|key| variety(key) == plan.len()) {
        keys = vec![telling];
    }
    let name = |case: &&Staffing| {
        let values = keys.iter().map(|&key| cases::shown(case.case.get(key)));
        values.collect::<Vec<_>>().join(", ")
    };
    let label = match keys[..] {
        ["period"] => "Start of the period".to_owned(),
        _ => keys.join(", "),
    };
    Axis::named(&label, &plan.iter().map(name).collect::<Vec<_>>())
}

fn draw(chart: &mut Chart, bars: &[Bar]) {
    let slot = chart.slot_width();
    let half = if slot < LEAST_SPACED_SLOT {
        0.5
    } else {
        BAR_WIDTH / 2.0
    };
    let block =
        |x: f64, from: u32, to: u32| chart::block([x - half, x + half], [from.into(), to.into()]);
    let working = bars.iter().filter_map(|b| Some(block(b.x, 0, b.servers?)));
    let working = chart.areas(working, Shade(BLUE, 0.55));
    chart.name_in_legend(working, "servers at work");
    let absent = bars.iter().filter(|bar| bar.scheduled != bar.servers);
    let absent = absent.filter_map(|b| Some(block(b.x, b.servers?, b.scheduled?)));
    let absent = chart.areas(absent, Shade(BLUE, 0.2));
    chart.name_in_legend(absent, "also scheduled, for shrinkage");

    let single_rate = |bar: &Bar| bar.single_rate.map_or(f64::INFINITY, f64::from);
    let steps = chart.curve(&day::steps(bars.iter().map(single_rate)), Pen::solid(INK));
    chart.name_in_legend(steps, "servers by a single rate");

    let top = chart.y.high;
    for (is_in_doubt, arrow, words) in [
        (false, Marker::ArrowUp(VERMILION), "no number is enough"),
        (
            true,
            Marker::HollowArrowUp(VERMILION),
            "none shown to be enough",
        ),
    ] {
        let unmet = bars.iter().filter(|bar| bar.servers.is_none());
        let unmet = unmet.filter(|bar| bar.is_in_doubt == is_in_doubt);
        let unmet = chart.markers(unmet.map(|bar| (bar.x, top)), arrow);
        chart.name_in_legend(unmet, words);
    }

    let mut counts = Vec::new();
    for bar in bars {
        let (Some(servers), Some(people)) = (bar.servers, bar.scheduled) else {
            continue;
        };
        let top = people.max(bar.single_rate.unwrap_or(0));
        counts.push(((bar.x, top.into()), people));
        // The servers at work go at the foot of their bar, if they fit under the line.
        let clear = servers.min(bar.single_rate.unwrap_or(servers));
        if servers != people && chart.y.share(clear.into()) > TEXT_HEIGHT {
            counts.push(((bar.x, 0.0), servers));
        }
    }
    chart.counts(&counts);
}
