"""Replays days that a fit never saw against its plan, and against Erlang C with a flat margin.

    python scripts/held_out.py log bank_call_log.tsv
    python scripts/held_out.py counts bank_call_counts.csv

docs/fit.md names the two files, which are not included, and gives the results.
"""

import argparse
import csv
import datetime as dt
import heapq
import json
import math
import random
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

PERIOD = 1800
FIRST_PERIOD = 14  # 07:00
TARGET_SHARE, TARGET_WAIT = 0.8, 20.0
COUNTS_SERVICE = 240.0
LOG_FLAGS = ["--time", "vru_exit", "--date-format", "%y%m%d", "--days", "sun-thu"]
LOG_FLAGS += ["--exclude", "outcome=PHANTOM"]
COUNTS_FLAGS = ["--mean-service", f"{COUNTS_SERVICE}s"]

Plan = dict[int, int]
"""The servers in each period."""


@dataclass(frozen=True, order=True)
class Call:
    """Times are in seconds. The file may leave the service unknown."""

    arrival: float
    service: float = math.nan
    wait: float = 0.0
    gave_up: bool = False


Days = dict[dt.date, list[Call]]
Trace = list[tuple[float, float, float]]
"""Each call's arrival, service and patience."""


def seconds(clock: str) -> int:
    hours, minutes, rest = map(int, clock.split(":"))
    return 3600 * hours + 60 * minutes + rest


def read_log(path: Path) -> Days:
    days: Days = defaultdict(list)
    for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t"):
        date = dt.datetime.strptime(row["date"], "%y%m%d").date()
        if date.weekday() not in (4, 5) and row["outcome"] != "PHANTOM":
            gave_up, service = row["outcome"] == "HANG", float(row["ser_time"])
            service = service if service > 0 and not gave_up else math.nan
            days[date].append(Call(seconds(row["vru_exit"]), service, int(row["q_time"]), gave_up))
    return days


def read_counts(path: Path, rng: random.Random) -> Days:
    """Each five minutes' calls fall at random within them."""
    days: Days = defaultdict(list)
    for row in csv.DictReader(path.read_text().splitlines()):
        date, start = dt.date.fromisoformat(row["DateTime"][:10]), seconds(row["DateTime"][11:19])
        # The last five minutes would stand for a whole half-hour.
        if start < 21 * 3600:
            days[date] += [Call(start + 300 * rng.random()) for _ in range(int(row["Calls"]))]
    return days


def trace(calls: list[Call], rng: random.Random) -> Trace:
    """Unknown services come from the day's others, and patience is exponential at its mean."""
    known = [call.service for call in calls if not math.isnan(call.service)]
    lost = sum(call.gave_up and call.wait > 0 for call in calls)
    patience = sum(call.wait for call in calls) / lost if lost else math.inf

    def service(call: Call) -> float:
        if not math.isnan(call.service):
            return call.service
        return rng.choice(known) if known else rng.expovariate(1 / COUNTS_SERVICE)

    return [(c.arrival, service(c), patience * rng.expovariate(1)) for c in sorted(calls)]


def periods_met(plan: Plan, calls: Trace) -> list[bool]:
    """First come, first served. No service begins while as many are busy as are planned."""
    first, last = min(plan), max(plan)
    offered: dict[int, int] = defaultdict(int)
    in_time: dict[int, int] = defaultdict(int)
    ends: list[float] = []
    now = 0.0
    for arrival, service, patience in calls:
        period = int(arrival // PERIOD)
        if period not in plan:
            continue
        now = max(now, arrival)
        while True:
            while ends and ends[0] <= now:
                heapq.heappop(ends)
            current = int(now // PERIOD)
            if len(ends) < plan[min(max(current, first), last)]:
                break
            now = min(ends[0] if ends else math.inf, (current + 1) * PERIOD)
        offered[period] += 1
        if now - arrival <= patience:
            heapq.heappush(ends, now + service)
            in_time[period] += now - arrival <= TARGET_WAIT
    return [in_time[period] >= TARGET_SHARE * count for period, count in offered.items()]


def erlang_c_servers(load: float, service: float) -> int:
    servers, blocking = 0, 1.0
    while True:
        servers += 1
        blocking = load * blocking / (servers + load * blocking)
        if servers > load:
            waiting = servers * blocking / (servers - load * (1 - blocking))
            if 1 - waiting * math.exp((load - servers) * TARGET_WAIT / service) >= TARGET_SHARE:
                return servers


def rival_plan(seen: list[list[Call]], periods: Plan, margin: float) -> Plan:
    """Erlang C for each period's mean count over the days seen, plus the margin."""
    known = [c.service for day in seen for c in day if not math.isnan(c.service)]
    service = sum(known) / len(known) if known else COUNTS_SERVICE
    rates: dict[int, float] = defaultdict(float)
    for day in seen:
        for call in day:
            rates[int(call.arrival // PERIOD)] += 1 / len(seen) / PERIOD
    return {p: erlang_c_servers(rates[p] * service * (1 + margin), service) for p in periods}


def fitted_plan(fit: str, run: str, flags: list[str], unseen: list[dt.date], last: int) -> Plan:
    with tempfile.TemporaryDirectory() as out:
        skipped = ["--skip-dates", ",".join(map(str, unseen))]
        for command in (
            [fit, "fit", *flags, *skipped, "--by", "30min", "--out", out],
            [run, "run", f"{out}/scenario.toml", "--out", out],
        ):
            subprocess.run(command, check=True, capture_output=True)
        rows = csv.DictReader(Path(out, "scenario/plan.csv").read_text("utf-8-sig").splitlines())
        plan = {seconds(row["period"] + ":00") // PERIOD: int(row["servers"]) for row in rows}
    return {period: servers for period, servers in plan.items() if FIRST_PERIOD <= period <= last}


def designs(dates: list[dt.date]) -> Iterator[tuple[str, list[list[dt.date]]]]:
    """Each way of holding days out: its name, and the days held out of each fit."""
    half, fifth = len(dates) // 2, len(dates) // 5
    yield "the later half", [dates[half:]]
    yield "the earlier half", [dates[:half]]
    yield "each fifth in turn", [dates[at : at + fifth] for at in range(0, len(dates), fifth)]


def score(plans: list[Plan], traces: list[list[Trace]]) -> tuple[float, float]:
    """The mean agent-hours a day, and the share of periods that met the target."""
    pairs = zip(plans, traces, strict=True)
    met = [hit for plan, days in pairs for calls in days for hit in periods_met(plan, calls)]
    hours = sum(sum(plan.values()) for plan in plans) * PERIOD / 3600 / len(plans)
    return hours, sum(met) / len(met)


def rival_hours(
    seen: list[list[list[Call]]], plans: list[Plan], traces: list[list[Trace]], share: float
) -> float:
    """The hours at the least margin that does as well, found by bisection to 0.1%."""
    low, high, hours = -0.5, 1.5, math.inf
    while high - low > 0.001:
        margin = (low + high) / 2
        rivals = [rival_plan(days, plan, margin) for days, plan in zip(seen, plans, strict=True)]
        cost, met = score(rivals, traces)
        low, high, hours = (low, margin, cost) if met >= share else (margin, high, hours)
    return hours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["log", "counts"])
    parser.add_argument("file", type=Path)
    parser.add_argument("--fuzzyq", default="target/release/fuzzyq")
    parser.add_argument("--fit-with", help="another build, to compare its fit")
    parser.add_argument("--replays", type=int, default=1, help="of each day, with fresh draws")
    options = parser.parse_args()
    rng = random.Random(1)
    is_log = options.kind == "log"
    days = read_log(options.file) if is_log else read_counts(options.file, rng)
    flags = [str(options.file), *(LOG_FLAGS if is_log else COUNTS_FLAGS)]
    last = max(int(call.arrival // PERIOD) for calls in days.values() for call in calls)
    replays = {d: [trace(days[d], rng) for _ in range(options.replays)] for d in sorted(days)}
    fit = options.fit_with or options.fuzzyq
    for name, folds in designs(sorted(days)):
        plans = [fitted_plan(fit, options.fuzzyq, flags, unseen, last) for unseen in folds]
        traces = [[one for date in unseen for one in replays[date]] for unseen in folds]
        seen = [[calls for date, calls in days.items() if date not in unseen] for unseen in folds]
        hours, share = score(plans, traces)
        rival = rival_hours(seen, plans, traces, share)
        figures = {"hours": hours, "met": share, "rival": rival, "ratio": hours / rival}
        print(name, json.dumps({key: round(value, 3) for key, value in figures.items()}))


if __name__ == "__main__":
    main()
