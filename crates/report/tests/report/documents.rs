//! Made-up results of every shape. They are plausible, not right: only their display is tested.

use fuzzyq::results::Results;
use serde_json::{Value, json};

pub(crate) fn number(value: f64) -> Value {
    match value.is_finite() {
        true => json!(value),
        false => json!(value.to_string()),
    }
}

/// A document with `parts` in place of its defaults.
pub(crate) fn document(parts: Value) -> Results {
    let mut document = json!({
        "format": 1, "version": "0.1.0", "name": "desk", "seed": 1, "time_unit": "min",
        "model": { "kendall": "FM/M/1", "description": "One server, with one line." },
        "scenario": { "seed": 1, "queue": { "arrival": { "rate": [3, 4, 5] } } },
        "results": [],
    });
    for (key, part) in parts.as_object().unwrap() {
        document[key] = part.clone();
    }
    serde_json::from_value(document).unwrap()
}

fn mean_present(load: f64) -> f64 {
    load / (1.0 - load).max(0.0)
}

/// An exact answer for a monotone function of a triangular load.
pub(crate) fn exact(measure: &str, load: [f64; 3], f: impl Fn(f64) -> f64) -> Value {
    let ends = |alpha: f64| {
        let [a, b] = [load[0], load[2]].map(|end| f(end + alpha * (load[1] - end)));
        (a.min(b), a.max(b))
    };
    let levels = (0..=10).map(|level| f64::from(level) / 10.0);
    let value: f64 = levels.clone().map(ends).map(|(a, b)| (a + b) / 22.0).sum();
    let cut = |alpha| {
        let (lower, upper) = ends(alpha);
        json!({ "alpha": alpha, "lower": number(lower), "upper": number(upper) })
    };
    let overload = (load[2] >= 1.0).then(|| ((load[2] - 1.0) / (load[2] - load[1])).min(1.0));
    json!({
        "method": "exact", "measure": measure, "value": number(value),
        "overload_possibility": overload, "cuts": levels.map(cut).collect::<Value>(),
    })
}

/// `exact` as a simulation might find it: 1% high, give or take 3%.
fn simulated(exact: &Value) -> Value {
    let mut answer = exact.clone();
    let blur = |part: &mut Value, field: &str, half_width: &str| {
        if let Some(value) = part[field].as_f64() {
            (part[field], part[half_width]) = (json!(1.01 * value), json!(0.03 * value));
        }
    };
    blur(&mut answer, "value", "half_width");
    for cut in answer["cuts"].as_array_mut().unwrap() {
        blur(cut, "lower", "lower_half_width");
        blur(cut, "upper", "upper_half_width");
    }
    answer["method"] = json!("simulation");
    answer["effort"] = json!({ "customers": 200_000, "replications": 32, "warmup": 1000 });
    answer["trace"] = trace("customers", &answer["value"]);
    answer
}

fn trace(work: &str, limit: &Value) -> Value {
    let point = |n: u32| {
        let at = |off: f64| {
            limit
                .as_f64()
                .map_or(f64::INFINITY, |v| v * (1.0 - off / f64::from(n).sqrt()))
        };
        json!({ work: n, "value": number(at(1.0)), "low": number(at(3.0)), "high": number(at(-1.0)) })
    };
    [100, 1000, 10_000, 30_000].map(point).into_iter().collect()
}

/// Every method, with printed values.
pub(crate) fn paper() -> Results {
    let load = [0.3, 0.5, 0.8];
    let mut answers = vec![
        exact("L", load, mean_present),
        exact("p(0)", load, |load| 1.0 - load),
        exact("p(1)", [0.1, 0.3, 0.5], |load| (1.0 - load) * load),
    ];
    let value = answers[0]["value"].clone();
    let by_simulation: Vec<Value> = answers.iter().map(simulated).collect();
    answers.push(json!({ "method": "ranking", "measure": "L", "value": 1.105 }));
    answers.push(json!({
        "method": "sampling", "measure": "L", "value": value, "trace": trace("iterations", &value),
    }));
    answers.extend(by_simulation);
    document(json!({
        "title": "A desk", "results": answers,
        "references": [
            { "source": "Table 1", "method": "sampling", "measure": "L", "iterations": 100, "value": 1.1 },
            { "source": "Table 1", "method": "ranking", "measure": "L", "value": 1.09 },
        ],
    }))
}

pub(crate) fn overloaded() -> Results {
    let answer = exact("L", [0.3, 0.5, 1.2], mean_present);
    document(json!({
        "results": [answer, simulated(&answer)],
        "warnings": [{ "message": "The run is too short to trust." }],
    }))
}

/// `rates` arrival rates for each of `servers` numbers of servers.
pub(crate) fn sweep(rates: u32, servers: u32) -> Results {
    let case = |(rate, servers): (u32, u32)| {
        let rate = f64::from(rate) / f64::from(rates);
        let load = [0.7, 0.9, 1.15].map(|spread| spread * rate / f64::from(servers));
        let mut answer = exact("L", load, mean_present);
        answer["case"] = json!({ "queue.servers": servers, "queue.arrival.rate": rate });
        answer
    };
    let cases = (1..=servers).flat_map(|servers| (1..=rates).map(move |rate| (rate, servers)));
    document(json!({ "results": cases.map(case).collect::<Value>() }))
}

fn staffing(need: u32, listed: impl Iterator<Item = u32>) -> Value {
    let option = |servers: u32| {
        let spare = f64::from(servers) - f64::from(need);
        let level = |load: f64| (1.0 - load.powf(spare + 7.0)).max(0.0);
        json!({
            "servers": servers, "scheduled": (servers * 10).div_ceil(7),
            "credibility": (0.92 + 0.11 * spare).clamp(0.0, 1.0),
            "cost": number(f64::from(servers) + 9.0 / (spare + 4.0).max(0.0)),
            "measures": [exact("service_level(20 s)", [0.4, 0.6, 0.85], level)],
        })
    };
    json!({
        "target": ["service_level(20 s) >= 0.8"], "credibility": 0.9, "servers": need,
        "single_rate_servers": need * 4 / 5, "options": listed.map(option).collect::<Value>(),
    })
}

pub(crate) fn trade_off() -> Results {
    document(json!({
        "results": [{ "method": "staffing", "measure": "servers", "value": 21 }],
        "staffing": [staffing(21, 14..=24)],
    }))
}

/// Sixteen hours, the last of which cannot be staffed.
pub(crate) fn day_plan() -> Results {
    let period = |hour: u32| {
        let need = 2 + (hour - 6) * (23 - hour) / 3;
        let mut plan = staffing(need, [need * 4 / 5, need].into_iter());
        plan["case"] = json!({ "period": format!("{hour:02}:00") });
        if hour == 22 {
            plan["servers"] = Value::Null;
        }
        plan
    };
    let plan: Vec<Value> = (7..=22).map(period).collect();
    let answer = |period: &Value| {
        let value = number(period["servers"].as_f64().unwrap_or(f64::INFINITY));
        json!({ "case": period["case"], "method": "staffing", "measure": "servers", "value": value })
    };
    document(json!({ "results": plan.iter().map(answer).collect::<Value>(), "staffing": plan }))
}

pub(crate) fn share(measure: &str, input: &str, value: f64, half_width: Option<f64>) -> Value {
    json!({
        "method": "sensitivity", "measure": measure, "input": input, "value": value,
        "half_width": half_width,
    })
}

/// A formula with no queue, by interval arithmetic too, and with its sensitivity.
pub(crate) fn formulas() -> Results {
    let mut dsw = exact("W", [-3.0, 0.0, 6.0], |x| x);
    dsw["method"] = json!("dsw");
    let mut answers = [exact("W", [-1.0, 0.0, 2.0], |x| x), dsw];
    answers
        .iter_mut()
        .for_each(|a| a["overload_possibility"] = Value::Null);
    let shares = [share("W", "x", 0.7, None), share("W", "y", 0.2, None)];
    document(json!({
        "model": { "kendall": "", "description": "Two parameters." },
        "scenario": { "formulas": { "W": "x - 2" } },
        "results": ([answers, shares].concat()),
        "references": [{ "measure": "W", "value": 0.25 }],
    }))
}
