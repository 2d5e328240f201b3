//! What is told of a network beside its measures: its flows, its loads, and where the bottleneck may be.

use std::convert::Infallible;
use std::ops::RangeInclusive;

use fuzzyq_fuzzy::{Axis, Level, Side, Trend, highest_level};
use fuzzyq_model::{Role, StructuralAnalysis};
use fuzzyq_queue::{Kind, Part, Queue, Servers};
use fuzzyq_study::{Condition, limits};
use fuzzyq_text::round_decimals;

use super::overload::POSSIBILITY_PLACES;
use super::{Family, Member, Quantity};
use crate::results::{self, Flow, Range, rounded};

/// Loads this near each other are tied.
const TIE: f64 = 1e-9;
/// A greater load stands for that of a circle which nobody leaves.
const ENDLESS: f64 = 1e20;
/// With this many standard deviations of the number in service to spare, almost nobody waits.
const AMPLE_SAFETY: f64 = 6.0;
/// A larger network's loads are given at the ends of its greatest load alone, and not each at its own.
const MOST_SEARCHED: usize = 200;

/// The stations' loads at one point after another.
struct Loads<'a> {
    family: &'a Family,
    member: Member,
}

impl Loads<'_> {
    fn at(&mut self, point: &[f64]) -> Vec<f64> {
        // A point that has no model is reported by whoever evaluates it.
        _ = self
            .family
            .move_to(&mut self.member, point, &mut Vec::new());
        (self.member.model.as_ref()).map_or_else(Vec::new, |model| model.loads())
    }

    /// The greatest `score` in a cut, or the first that is `enough`. It improves one input at a time:
    /// loads are linear in each, or nearly so, and one's lead over the others has a single peak.
    fn climb(
        &mut self,
        trends: &[Trend],
        level: Level,
        enough: f64,
        score: &dyn Fn(&[f64]) -> f64,
    ) -> f64 {
        /// Passes over the inputs.
        const SWEEPS: usize = 3;
        /// Steps of a ternary search, which leave a third of a percent of the range.
        const THIRDS: usize = 14;

        let axis = |(input, &trend)| Axis::new(input, level, trend, Side::Upper);
        let axes: Vec<Axis> = self.family.inputs.iter().zip(trends).map(axis).collect();
        let mut point: Vec<f64> = axes.iter().map(|axis| axis.span().upper).collect();
        let mut best = score(&self.at(&point));
        for _ in 0..SWEEPS {
            let before = best;
            for (input, axis) in axes.iter().enumerate().filter(|(_, axis)| axis.is_free()) {
                if best >= enough {
                    return best;
                }
                let mut trial = point.clone();
                let mut at = |x: f64| {
                    trial[input] = axis.nearest(x);
                    let value = score(&self.at(&trial));
                    if value > best {
                        (best, point[input]) = (value, trial[input]);
                    }
                    value
                };
                let (mut low, mut high) = (axis.span().lower, axis.span().upper);
                let (ends, step) = ([at(low), at(high)], 1e-3 * (high - low));
                if at(low + step) > ends[0] && at(high - step) > ends[1] {
                    for _ in 0..THIRDS {
                        let third = (high - low) / 3.0;
                        match at(low + third) < at(high - third) {
                            true => low += third,
                            false => high -= third,
                        }
                    }
                }
            }
            if best <= before {
                break;
            }
        }
        best
    }
}

impl Family {
    fn loads(&self) -> Loads<'_> {
        Loads {
            family: self,
            member: self.worst_case.clone(),
        }
    }

    /// How a station's load moves with each input, or else its `lead` over the other stations'.
    fn load_trends(&self, station: usize, lead: bool) -> Vec<Trend> {
        let is_closed = self.form().is_some_and(|model| model.circulating() > 0);
        let with = |role: Role| {
            let rising = if role.adds_congestion() {
                Trend::Rising
            } else {
                Trend::Falling
            };
            match role {
                Role::Station(at, input)
                    if !matches!(input.part, Part::Arrival(_) | Part::Batch(_)) =>
                {
                    match at == station {
                        true => Some(rising),
                        false => (lead || is_closed).then(|| rising.reversed()),
                    }
                }
                _ if lead || is_closed => Some(Trend::Unknown),
                _ => Some(rising),
            }
        };
        (0..self.inputs.len())
            .map(|input| self.through_fields(input, with).unwrap_or(Trend::Rising))
            .collect()
    }

    /// One end of a station's load in a cut.
    fn load_end(&self, loads: &mut Loads, station: usize, level: Level, side: Side) -> f64 {
        let mut trends = self.load_trends(station, false);
        if side == Side::Lower {
            trends
                .iter_mut()
                .for_each(|trend| *trend = trend.reversed());
        }
        -side.sign()
            * loads.climb(&trends, level, f64::INFINITY, &|loads| {
                -side.sign() * loads[station]
            })
    }

    /// The numbers of servers worth trying at a station, for the least or the greatest load of a cut:
    /// from the fewest that keep up, if that is known, to so many that almost nobody waits.
    pub(crate) fn servers_worth_trying(
        &self,
        station: usize,
        level: Level,
        side: Side,
        target: &[Condition],
    ) -> RangeInclusive<u32> {
        let (Some(worst_case), Some(network)) =
            (&self.analysis, self.form().and_then(|m| m.network()))
        else {
            return 1..=1;
        };
        let queue = &worst_case.model().stations[station];
        let load = self.load_end(&mut self.loads(), station, level, side) * queue.server_count();
        let counts_idle = || {
            let mut measures = self.measures(&[Quantity::Margin(target)]).into_iter();
            measures.any(|measure| {
                matches!(
                    measure.kind,
                    Kind::Utilization | Kind::Traffic | Kind::AllBusy
                )
            })
        };
        let most = match queue.capacity.filter(|_| !queue.is_loss_system()) {
            Some(room) => room,
            // Servers beyond those who can come stand idle, which only some measures show.
            None if network.has_open_visitors(station) || counts_idle() => limits::COUNT,
            None => network.circulating().min(limits::COUNT.into()) as u32,
        };
        let must_keep_up = queue.serves_everyone() && worst_case.has_exact_flow(station);
        let fewest = if must_keep_up {
            (load + TIE) as u32 + 1
        } else {
            1
        };
        let with_reserve = load + AMPLE_SAFETY * (load.sqrt() + 1.0);
        let ample = match network.circulating() {
            0 => (queue.ample_servers().max(with_reserve)) as u32,
            circulating => (circulating + with_reserve as u64).min(limits::COUNT.into()) as u32,
        };
        fewest.min(most)..=ample.max(fewest).min(most)
    }

    /// The stations and the flows, if this is a network.
    pub(crate) fn network(&self) -> Option<results::Network> {
        self.form()?.network()?;
        let likeliest = StructuralAnalysis::new(self.system.likeliest_model()?);
        let (flows, exact_flows) = likeliest.flows();
        let (names, mut loads) = (&self.system.stations, self.loads());
        let ends =
            [Side::Lower, Side::Upper].map(|side| self.of_extreme_load(Level::At(0.0), side).1);
        // The analysis gives such a station a sliver of one server, so as not to divide by zero.
        let is_never_staffed = |station: usize| {
            (likeliest.model().staff(station))
                .is_some_and(|staff| staff.iter().all(|&n| n == Servers::Finite(0)))
        };
        let load = |(station, queue): (usize, &Queue<f64>)| {
            let work = |(class, flow): (&fuzzyq_queue::Class<f64>, &[f64; 2])| {
                flow[0] * class.service.mean()
            };
            let exact = queue
                .classes
                .iter()
                .zip(&flows[station])
                .map(work)
                .sum::<f64>()
                / queue.server_count();
            let is_closed = likeliest.model().circulating() > 0;
            let middle = if is_closed && exact_flows {
                exact
            } else {
                likeliest.load_of(station)
            };
            let [lower, upper] = [Side::Lower, Side::Upper].map(|side| {
                match &ends[usize::from(side == Side::Upper)] {
                    _ if self.inputs.is_empty() => middle,
                    Some(end) if names.len() > MOST_SEARCHED => end.load_of(station),
                    _ => self.load_end(&mut loads, station, Level::At(0.0), side),
                }
            });
            let most = if is_never_staffed(station) {
                0.0
            } else {
                ENDLESS
            };
            Range::new(
                [lower, middle, upper].map(|load| if load > most { f64::INFINITY } else { load }),
            )
        };
        let ranges: Vec<Range> = likeliest.stations().iter().enumerate().map(load).collect();
        let least_greatest = ranges.iter().map(|range| range.lower).fold(0.0, f64::max);
        let station = |(station, queue): (usize, &Queue<f64>)| {
            let overloads = self
                .overload()
                .iter()
                .filter(|(line, _)| line.station == station);
            let is_rival = ranges[station].upper >= least_greatest * (1.0 - TIE)
                && ranges[station].upper > 0.0;
            results::Station {
                name: names[station].clone(),
                servers: if is_never_staffed(station) {
                    0.0
                } else {
                    queue.server_count()
                },
                capacity: queue.capacity,
                load: ranges[station],
                bottleneck_possibility: match self.inputs[..] {
                    [] => is_rival.then_some(1.0),
                    _ => is_rival
                        .then(|| self.bottleneck_possibility(&mut loads, station))
                        .flatten(),
                },
                overload_possibility: overloads
                    .map(|&(_, possibility)| round_decimals(possibility, POSSIBILITY_PLACES))
                    .reduce(f64::max),
            }
        };
        Some(results::Network {
            case: results::Case::new(),
            stations: likeliest
                .stations()
                .iter()
                .enumerate()
                .map(station)
                .collect(),
            flows: self.flows(&likeliest, &flows),
            exact_flows,
        })
    }

    fn bottleneck_possibility(&self, loads: &mut Loads, station: usize) -> Option<f64> {
        let trends = self.load_trends(station, true);
        let lead = |loads: &[f64]| {
            let others = loads.iter().enumerate().filter(|other| other.0 != station);
            loads[station]
                / others
                    .map(|other| *other.1)
                    .fold(f64::MIN_POSITIVE, f64::max)
                - 1.0
        };
        let reaches = |level| Ok::<_, Infallible>(loads.climb(&trends, level, -TIE, &lead) >= -TIE);
        let Ok(possibility) = highest_level(9, reaches);
        possibility.map(|possibility| round_decimals(possibility, 2))
    }

    /// `flows` holds what comes to each line and what it serves.
    fn flows(&self, analysis: &StructuralAnalysis, flows: &[Vec<[f64; 2]>]) -> Vec<Flow> {
        let Some(network) = analysis.model().network() else {
            return Vec::new();
        };
        let mut all = Vec::new();
        for (station, node) in network.nodes.iter().enumerate() {
            let name = |station: usize| Some(self.system.stations[station].clone());
            let mut onward: Vec<(Option<usize>, f64)> = Vec::new();
            for (k, routes) in node.routes.iter().enumerate() {
                let way_out = (node.leaving(k) > 0.0).then(|| (None, node.leaving(k)));
                for (to, share) in routes
                    .iter()
                    .map(|route| (Some(route.to), route.share))
                    .chain(way_out)
                {
                    match onward.iter_mut().find(|(known, _)| *known == to) {
                        Some((_, rate)) => *rate += share * flows[station][k][1],
                        None => onward.push((to, share * flows[station][k][1])),
                    }
                }
            }
            all.extend(node.enters.contains(&true).then(|| Flow {
                from: None,
                to: name(station),
                rate: rounded(analysis.entering(station)),
            }));
            all.extend(onward.into_iter().map(|(to, rate)| Flow {
                from: name(station),
                to: to.and_then(name),
                rate: rounded(rate),
            }));
        }
        all
    }
}
