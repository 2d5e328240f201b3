"""Replays days that a fit never saw against its plan, and against Erlang C with a flat margin.

    python scripts/held_out.py log bank_call_log.tsv
    python scripts/held_out.py counts bank_call_counts.csv

docs/replay.md names the two files, which are not included, and gives the results.
"""

import argparse
import json
import math
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PERIOD = 1800
TARGET_SHARE, TARGET_WAIT = 0.8, 20.0
LOG_FLAGS = ["--time", "vru_exit", "--date-format", "%y%m%d", "--days", "sun-thu"]
LOG_FLAGS += ["--exclude", "outcome=PHANTOM"]
# For each file, its flags and the first and last periods that count. The counts end at 21:05.
KINDS = {
    "log": (LOG_FLAGS, "07:00", "23:30"),
    "counts": (["--mean-service", "240s"], "07:00", "20:30"),
}


@dataclass(frozen=True)
class Log:
    fuzzyq: str
    arguments: list[str]
    first: str
    last: str
    folder: Path

    def ask(self, command: list[str], skipped: list[str]) -> Any:
        flags = [f"--skip-dates={date}" for date in skipped]
        line = [self.fuzzyq, *command, *self.arguments, *flags, "--json"]
        return json.loads(subprocess.run(line, check=True, capture_output=True).stdout)

    def replay(self, plan: Path, skipped: list[str]) -> list[Any]:
        days: list[Any] = self.ask(["replay", str(plan)], skipped)["plan"]["days"]
        return days

    def given(self, start: str, servers: list[int]) -> Path:
        """A day with these servers. A replay takes its customers from the log, so any will do."""
        queue = {"arrival": {"rate": 1e-6}, "service": {"mean": 1}}
        day = {"start": start, "period": PERIOD, "queue": {"servers": servers}}
        path = self.folder / "given.json"
        path.write_text(json.dumps({"time_unit": "s", "queue": queue, "day": day, "exact": {}}))
        return path

    def score(self, days: list[Any]) -> tuple[float, float]:
        """The mean agent-hours a day, and the share of periods that met the target."""
        periods = [p for d in days for p in d["periods"] if self.first <= p["period"] <= self.last]
        met = [period["met"] for period in periods if period["arrivals"]]
        hours = sum(period["servers"] for period in periods) * PERIOD / 3600
        return hours / len(days), sum(met) / len(met)


def erlang_c_servers(load: float, service: float) -> int:
    servers, blocking = 0, 1.0
    while True:
        servers += 1
        blocking = load * blocking / (servers + load * blocking)
        if servers > load:
            waiting = servers * blocking / (servers - load * (1 - blocking))
            if 1 - waiting * math.exp((load - servers) * TARGET_WAIT / service) >= TARGET_SHARE:
                return servers


def rival_plan(log: Log, fit: Any, margin: float) -> Path:
    """Erlang C for each period's mean count over the days fitted, plus the margin."""
    service = fit["service_mean"]["cuts"][-1]["lower"]
    rates = [period["arrivals"] / period["days"] / PERIOD for period in fit["periods"]]
    servers = [erlang_c_servers(rate * service * (1 + margin), service) for rate in rates]
    return log.given(fit["periods"][0]["period"], servers)


def rival_hours(log: Log, fits: list[tuple[Any, list[str]]], share: float) -> float:
    """The hours at the least margin that does as well, found by bisection to 0.1%."""
    low, high, hours = -0.5, 1.5, math.inf
    while high - low > 0.001:
        margin = (low + high) / 2
        days = [day for fit, seen in fits for day in log.replay(rival_plan(log, fit, margin), seen)]
        cost, met = log.score(days)
        low, high, hours = (low, margin, cost) if met >= share else (margin, high, hours)
    return hours


def designs(dates: list[str]) -> Iterator[tuple[str, list[list[str]]]]:
    """Each way of holding days out: its name, and the days held out of each fit."""
    half, fifth = len(dates) // 2, len(dates) // 5
    yield "the later half", [dates[half:]]
    yield "the earlier half", [dates[:half]]
    yield "each fifth in turn", [dates[at : at + fifth] for at in range(0, len(dates), fifth)]


def compare(log: Log) -> None:
    dates = [day["date"] for day in log.replay(log.given("00:00", [1000] * 48), [])]
    for name, folds in designs(dates):
        fits, days = [], []
        for unseen in folds:
            seen = [date for date in dates if date not in unseen]
            fits.append((log.ask(["fit", "--by=30min", f"--out={log.folder}"], unseen), seen))
            days += log.replay(log.folder / "day.toml", seen)
        hours, share = log.score(days)
        rival = rival_hours(log, fits, share)
        figures = {"hours": hours, "met": share, "rival": rival, "ratio": hours / rival}
        print(name, json.dumps({key: round(value, 3) for key, value in figures.items()}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("file")
    parser.add_argument("--fuzzyq", default="target/release/fuzzyq")
    options = parser.parse_args()
    flags, first, last = KINDS[options.kind]
    with tempfile.TemporaryDirectory() as folder:
        compare(Log(options.fuzzyq, [options.file, *flags], first, last, Path(folder)))


if __name__ == "__main__":
    main()
