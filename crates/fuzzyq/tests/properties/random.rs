//! Random scenarios. Their fuzzy numbers are parameters, so that a sweep can visit their members.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Which models a test can afford.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Models {
    /// Those with small Markov chains, or closed forms.
    Solvable,
    Any,
}

pub(crate) struct Random {
    rng: Xoshiro256PlusPlus,
    pub(crate) models: Models,
    /// The chance that a number is fuzzy, and how many may be.
    vagueness: (f64, usize),
    /// The corners of each triangle.
    pub(crate) parameters: Vec<[f64; 3]>,
    pub(crate) measures: Vec<String>,
    pub(crate) periods: usize,
    /// The tables of the model. That of a day comes last.
    pub(crate) model: String,
}

const MEANS: [&str; 7] = ["L", "Lq", "W", "Wq", "throughput", "p_block", "p_abandon"];
const OF_A_STATION: [&str; 3] = ["utilization", "p_wait", "service_level(0.5)"];
const OF_STATES: [&str; 4] = ["p(0)", "p(2)", "p_more_than(2)", "p_all_busy"];

impl Random {
    pub(crate) fn new(seed: u64, models: Models, most_fuzzy: usize) -> Self {
        Self {
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            models,
            vagueness: (0.45, most_fuzzy),
            parameters: Vec::new(),
            measures: Vec::new(),
            periods: 0,
            model: String::new(),
        }
    }

    /// The scenario, with some keys for its top.
    pub(crate) fn scenario(&self, head: &str) -> String {
        let parameter = |(i, corners)| format!("parameters.x{i} = {corners:?}\n");
        let parameters: String = self.parameters.iter().enumerate().map(parameter).collect();
        let Self {
            measures, model, ..
        } = self;
        format!("time_unit = 'min'\nmeasures = {measures:?}\n{head}\n{parameters}{model}")
    }

    /// The scenario of its crisp members at these points.
    pub(crate) fn members(&self, head: &str, points: &[Vec<f64>]) -> String {
        let case = |point: &Vec<f64>| {
            let setting = |(i, x)| format!("parameters.x{i} = {x:?}");
            let settings: Vec<String> = point.iter().enumerate().map(setting).collect();
            format!("{{ {} }}", settings.join(", "))
        };
        let cases: Vec<String> = points.iter().map(case).collect();
        self.scenario(&format!("{head}\nsweep.cases = [{}]", cases.join(", ")))
    }

    /// About so many points of a cut: a whole grid if it fits, and else corners and points inside.
    pub(crate) fn points(&mut self, alpha: f64, most: usize) -> Vec<Vec<f64>> {
        let count = self.parameters.len() as u32;
        let stops = (most as f64).powf(f64::from(count).recip()) as usize;
        let mut shares: Vec<Vec<f64>> = Vec::new();
        if stops >= 3 {
            let share =
                |index: usize, i| (index / stops.pow(i) % stops) as f64 / (stops - 1) as f64;
            let point = |index| (0..count).map(|i| share(index, i)).collect();
            shares.extend((0..stops.pow(count)).map(point));
        }
        while shares.len() < most {
            let mut share = |_| self.pick(&[0.0, 0.0, 0.0, 0.3, 0.6, 1.0, 1.0, 1.0]);
            shares.push((0..count).map(&mut share).collect());
        }
        let place = |(share, [low, core, high]): (&f64, &[f64; 3])| {
            alpha * core + (1.0 - alpha) * (low + share * (high - low))
        };
        let point = |shares: &Vec<f64>| shares.iter().zip(&self.parameters).map(place).collect();
        shares.iter().map(point).collect()
    }

    /// Whether its exact cuts can take many minutes: those of an orbit with no limit, of classes that redial, of a moment with
    /// classes and none, or of a network's line with none in a chain with phases and a finite room.
    pub(crate) fn needs_a_huge_chain(&self) -> bool {
        let count = |key: &str| self.model.matches(key).count();
        let has_moment = self.measures.iter().any(|own| own.starts_with("W_moment"));
        match count("capacity") {
            _ if count("redial") > 0 => count("[[queue.class]]") > 0,
            0 => count("retrial") > 0 || (count("[[queue.class]]") > 0 && has_moment),
            rooms => rooms < count("[[station]]") && count("dist") > 0 && count("population") == 0,
        }
    }

    pub(crate) fn one_in(&mut self, count: u32) -> bool {
        self.rng.random_ratio(1, count)
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.rng).unwrap()
    }

    /// To three decimals.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        (self.rng.random_range(low..high) * 1e3).round() / 1e3
    }

    /// A constant near `usual`, a new parameter, or now and then one that is in use already.
    pub(crate) fn number(&mut self, usual: f64) -> String {
        let (value, known) = (
            self.between(0.6 * usual, 1.4 * usual),
            self.parameters.len(),
        );
        if known > 0 && self.one_in(12) {
            let shared = self.rng.random_range(0..known);
            return format!("'{:.4} * x{shared}'", value / self.parameters[shared][1]);
        }
        if known >= self.vagueness.1 || !self.rng.random_bool(self.vagueness.0) {
            return value.to_string();
        }
        let corners = [
            self.between(0.3 * value, 0.95 * value),
            value,
            self.between(1.05 * value, 1.7 * value),
        ];
        self.parameters.push(corners);
        format!("'x{known}'")
    }

    /// The keys of a distribution, which is mostly exponential.
    fn shape(&mut self, has_phases: bool) -> &'static str {
        const SHAPES: [&str; 4] = [
            ", dist = 'erlang', phases = 2",
            ", dist = 'hyperexponential', cv = 1.5",
            ", dist = 'deterministic'",
            ", dist = 'lognormal', cv = 0.7",
        ];
        let models = self.models;
        match models {
            Models::Any if self.one_in(2) => self.pick(&SHAPES),
            Models::Solvable if has_phases && self.one_in(4) => self.pick(&SHAPES[..2]),
            _ => "",
        }
    }

    pub(crate) fn duration(&mut self, key: &str, mean: f64, has_phases: bool) -> String {
        let (mean, shape) = (self.number(mean), self.shape(has_phases));
        format!("{key} = {{ mean = {mean}{shape} }}\n")
    }

    pub(crate) fn arrival(&mut self, rate: f64) -> String {
        format!("arrival.rate = {}\n", self.number(rate))
    }

    /// Some of the features that any station may have.
    fn features(&mut self, servers: u32, rarity: u32) -> String {
        let mut keys = String::new();
        if self.one_in(rarity) {
            keys += self.pick(&[
                "balking = { 2 = 0.4 }\n",
                "balking = { 1 = 0.7, 3 = 0.2 }\n",
            ]);
        }
        if self.one_in(rarity) {
            let key = self.pick(&["retrial", "vacation"]);
            keys += &self.duration(key, 1.0, false);
        } else if self.one_in(2 * rarity) {
            keys += &format!("start_at = {}\n", servers + 1);
        }
        if self.one_in(2 * rarity) {
            keys +=
                &(self.duration("breakdown", 5.0, false) + &self.duration("repair", 1.0, false));
        }
        keys
    }

    pub(crate) fn ask(&mut self, mut choices: Vec<String>, count: usize) {
        choices.shuffle(&mut self.rng);
        self.measures.extend(choices.into_iter().take(count));
    }

    /// Some are overloaded, in a part of the box or in all of it.
    pub(crate) fn queue(mut self) -> Self {
        let servers = self.pick(&[1, 1, 2, 3]);
        let (rate, has_classes) = (0.6 * f64::from(servers), self.one_in(4));
        let mut keys = format!("[queue]\nservers = {servers}\n");
        keys += &self.duration("service", 1.0, true);
        if self.one_in(6) {
            keys += "discipline = 'shared'\n";
        } else {
            if has_classes {
                let discipline = self.pick(&["fcfs", "priority", "preemptive"]);
                keys += &format!("discipline = '{discipline}'\n");
            }
            if self.one_in(3) {
                keys += &self.duration("patience", 1.0, false);
            }
            keys += &self.features(servers, 5);
            if !keys.contains("discipline") && !keys.contains("retrial") && self.one_in(5) {
                keys += &format!("discipline = '{}'\n", self.pick(&["last", "random"]));
            }
        }
        let is_plain = keys.lines().count() < 5 && !has_classes && !keys.contains("shared");
        let is_plain = is_plain && !(keys.contains("retrial") && keys.contains("dist"));
        let is_unbounded = self.models == Models::Any
            || is_plain
            || (keys.contains("shared") && !keys.contains("dist"));
        if self.one_in(3) || !is_unbounded {
            keys += &format!("capacity = {}\n", servers + self.pick(&[0, 1, 2, 3]));
        }
        let mut measures = Vec::from_iter(MEANS.iter().chain(&OF_A_STATION).map(|&m| m.to_owned()));
        if has_classes {
            for class in ["u", "v"] {
                keys += &format!("[[queue.class]]\nname = '{class}'\n");
                keys += &self.arrival(rate / 2.0);
                measures.extend(MEANS.map(|measure| format!("{class}.{measure}")));
            }
            keys += &self.duration("service", 1.0, false);
        } else if self.one_in(6) {
            keys += &format!("population = 5\n{}", self.arrival(rate / 3.0));
        } else {
            keys += &self.arrival(rate);
            if self.one_in(6) {
                keys += "arrival.batch = 2\n";
            }
        }
        measures.extend(OF_STATES.map(str::to_owned));
        measures.extend(["wait_quantile(0.8)", "W_moment(2)"].map(str::to_owned));
        self.ask(measures, 4);
        self.model = keys;
        self
    }

    /// Open or closed, with product form or with small rooms, and perhaps overloaded or blocking.
    pub(crate) fn network(self) -> Self {
        self.stations(0)
    }

    /// The same through a day, if it has any `periods`.
    fn stations(mut self, periods: usize) -> Self {
        let names = &["a", "b", "c"][..self.pick(&[2, 2, 3])];
        let is_closed = periods == 0 && self.one_in(4);
        let has_product_form = self.one_in(2);
        let is_small = has_product_form || names.len() == 2;
        let has_classes = !is_closed && periods == 0 && is_small && self.one_in(4);
        let mut measures =
            Vec::from_iter(MEANS.iter().filter(|_| !is_closed).map(|&m| m.to_owned()));
        self.ask(std::mem::take(&mut measures), 2);
        if is_closed {
            self.model = format!("[network]\npopulation = {}\n", self.pick(&[2, 3, 4]));
        }
        for (place, name) in names.iter().enumerate() {
            let (servers, is_last) = (self.pick(&[1, 1, 2]), place + 1 == names.len());
            let mut keys = format!("[[station]]\nname = '{name}'\nservers = {servers}\n");
            let is_shared = self.one_in(4);
            let mean = 0.6 * f64::from(servers);
            keys += &self.duration("service", mean, is_shared || !has_product_form);
            if is_shared {
                keys += "discipline = 'shared'\n";
            }
            // The last station of an open network may have any features, and still stand alone.
            let stands_alone = has_product_form && is_last && !is_closed && self.one_in(2);
            if !has_product_form || stands_alone {
                if !is_closed || self.one_in(2) {
                    keys += &format!("capacity = {}\n", servers + self.pick(&[0, 1, 2]));
                    if is_closed || (place > 0 && !has_product_form && self.one_in(2)) {
                        keys += "when_full = 'block'\n";
                    }
                }
                if !is_shared && !is_closed {
                    if self.one_in(4) {
                        keys += &self.duration("patience", 1.0, false);
                    }
                    keys += &self.features(servers, 10);
                }
            }
            for class in &["u", "v"][..1 + usize::from(has_classes)] {
                if has_classes {
                    keys += &format!("[[station.class]]\nname = '{class}'\n");
                    measures.extend(["W", "L"].map(|measure| format!("{class}.{measure}")));
                }
                if !is_closed && periods == 0 && (place == 0 || self.one_in(5)) {
                    let rate = self.pick(&[0.8, 0.8, 1.6]) / f64::from(1 + u8::from(has_classes));
                    keys += &self.arrival(rate);
                }
                let next = names[(place + 1) % names.len()];
                if is_closed || (!is_last && self.one_in(2)) {
                    keys += &format!("next.{next} = 1\n");
                } else if !is_last || (!stands_alone && self.one_in(3)) {
                    keys += &format!("next.{next} = {}\n", self.number(0.2));
                }
            }
            self.model += &keys;
            let own = MEANS.iter().chain(&OF_A_STATION[..2]).chain(&OF_STATES);
            measures.extend(own.map(|measure| format!("{name}.{measure}")));
        }
        measures.sort();
        measures.dedup();
        self.ask(measures, 3);
        // The shares of journeys by their wait are only simulated.
        if self.models == Models::Any && !is_closed {
            self.ask(OF_A_STATION[1..].iter().map(|&m| m.to_owned()).collect(), 1);
        }
        self
    }

    pub(crate) fn by_period(&mut self, key: &str, mut value: impl FnMut(&mut Self) -> String) {
        let values: Vec<String> = (0..self.periods).map(|_| value(self)).collect();
        self.model += &format!("{key} = [{}]\n", values.join(", "));
    }

    fn rates(&mut self, key: &str) {
        self.by_period(key, |random| {
            match random.pick(&[0.0, 0.5, 1.0, 1.0, 1.5, 1.5, 2.5]) {
                0.0 => "0".to_owned(),
                rate => random.number(rate),
            }
        });
    }

    /// A day with no servers yet, of a few periods that last a few services each.
    pub(crate) fn unstaffed_day(mut self, most_periods: usize) -> Self {
        self.periods = self.rng.random_range(2..=most_periods);
        let mut keys = format!("[queue]\n{}", self.duration("service", 1.2, false));
        let is_patient = self.one_in(3);
        if !is_patient {
            let mean = self.pick(&[0.5, 1.2, 3.0]);
            keys += &self.duration("patience", mean, false);
        }
        if self.one_in(5) {
            keys += self.pick(&["capacity = 6\n", "balking = { 2 = 0.3, 4 = 0.6 }\n"]);
        } else if self.models == Models::Any && self.one_in(4) {
            keys += &self.features(2, 2);
        }
        let minutes = self.pick(&[2, 5, 10]);
        self.model = format!("{keys}[day]\nperiod = '{minutes} min'\n");
        if !is_patient && self.one_in(4) {
            self.model += "repeat = true\n";
        } else if self.one_in(4) {
            self.model += "present = 4\n";
        }
        self.rates("queue.arrival.rate");
        if self.models == Models::Any && self.one_in(4) {
            self.by_period("queue.service.mean", |random| random.number(1.2));
        }
        self
    }

    pub(crate) fn day(mut self, most_periods: usize) -> Self {
        if self.models == Models::Any && self.one_in(4) {
            self.periods = self.rng.random_range(2..=most_periods);
            let periods = self.periods;
            self = self.stations(periods);
            self.model += "[day]\nperiod = '5 min'\n";
            self.rates("station.a.arrival.rate");
            return self;
        }
        self = self.unstaffed_day(most_periods);
        let mut left = self.periods;
        self.by_period("queue.servers", |random| {
            left -= 1;
            let servers = ["0", "1", "2", "2", "3", "3", "5", "'inf'"];
            random.pick(&servers[usize::from(left == 0)..]).to_owned()
        });
        let mut measures = Vec::from_iter(MEANS.iter().chain(&OF_A_STATION).map(|&m| m.to_owned()));
        if self.models == Models::Any {
            measures.push("wait_quantile(0.8)".to_owned());
        }
        self.ask(measures, 3);
        self.ask(OF_STATES.map(str::to_owned).into(), 1);
        self
    }
}
