"""Time the release binary against plain baselines and other tools, and print a Markdown table.

Run it through scripts/benchmark.sh. Every fuzzyq time is that of a whole process, files included,
and the best of five. FUZZYQ names another binary to time.
"""

import argparse
import functools
import json
import math
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import rivals

RELEASE = Path(__file__).resolve().parent.parent / "target" / "release"
FUZZYQ = os.environ.get("FUZZYQ", str(RELEASE / "fuzzyq"))
REPLICATIONS = 32
BASELINE_CUSTOMERS = 20_000_000

# The measures of each model, and its queue. examples/baselines.rs and rivals.py have the same.
CALL_MEASURES = ("service_level(0.1)", "p_abandon", "Wq")
CALL_CENTRE = """servers = 20
    arrival.rate = 19
    service = { dist = "lognormal", cv = 1.2, mean = 1 }
    patience.mean = 2"""
FUZZY_CALL_CENTRE = """servers = 20
    arrival.rate = [17, 19, 21]
    service = { dist = "lognormal", cv = 1.2, mean = [0.9, 1, 1.1] }
    patience.mean = [1.5, 2, 3]"""


def best_time(work: Callable[[], object], tries: int = 5) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(tries))


def run(scenario: str, threads: int = 1, prefix: tuple[str, ...] = ()) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.toml")
        path.write_text(scenario)
        command = [*prefix, FUZZYQ, "run", str(path), "--json", "--quiet"]
        options = ["--out", folder, "--threads", str(threads)]
        return subprocess.run([*command, *options], check=True, stdout=subprocess.PIPE).stdout


def answer(output: bytes, measure: str) -> Any:
    return next(r for r in json.loads(output)["results"] if r["measure"] == measure)


def simulated(
    queue: str,
    customers: int,
    replications: int = REPLICATIONS,
    measures: tuple[str, ...] = ("L", "W"),
) -> str:
    return f"""measures = {list(measures)}
        simulation = {{ customers = {customers // replications}, replications = {replications} }}
        [queue]
        {queue}"""


def markov(servers: int, load: float = 0.9) -> str:
    return f"servers = {servers}\narrival.rate = {load * servers}\nservice.rate = 1\n"


def triangular(servers: int) -> str:
    rates = [share * servers for share in (0.7, 0.8, 0.855)]
    return f"servers = {servers}\narrival.rate = {rates}\nservice.rate = [0.95, 1, 1.1]\n"


def two_classes(servers: int) -> str:
    table = f"arrival.rate = {0.45 * servers}\nservice.rate = 1\n"
    classes = "".join(f"[[queue.class]]\nname = '{name}'\n{table}" for name in "ab")
    return f"servers = {servers}\ndiscipline = 'priority'\n{classes}"


def ours(
    queue: str,
    customers: int,
    threads: int = 1,
    measures: tuple[str, ...] = ("L", "W"),
    prefix: tuple[str, ...] = (),
) -> float:
    """Nanoseconds a measured customer."""
    scenario = simulated(queue, customers, measures=measures)
    return best_time(lambda: run(scenario, threads, prefix)) / customers * 1e9


def run_baseline(program: str, servers: int) -> dict[str, float]:
    command = [RELEASE / "examples" / "baselines", program, str(servers), str(BASELINE_CUSTOMERS)]
    lines = subprocess.check_output([str(word) for word in command], text=True).splitlines()
    return {measure: float(value) for measure, value in map(str.split, lines)}


@functools.cache
def baseline(program: str, servers: int) -> float:
    """Nanoseconds a customer."""
    return best_time(lambda: run_baseline(program, servers)) / BASELINE_CUSTOMERS * 1e9


def require_same_model(program: str, servers: int, queue: str) -> None:
    """Stops unless the baseline and fuzzyq agree, to several times the noise of either."""
    theirs = run_baseline(program, servers)
    output = run(simulated(queue, BASELINE_CUSTOMERS, measures=tuple(theirs)))
    for measure, value in theirs.items():
        mine = answer(output, measure)["value"]
        if not math.isclose(mine, value, rel_tol=0.03):
            raise SystemExit(f"{measure} is {mine}, but the baseline {program} gives {value}")


def row(work: str, mine: str, other: str = "", result: str = "") -> None:
    print(f"| {work} | {mine} | {other} | {result} |", flush=True)


def short(number: float) -> str:
    """To three significant digits."""
    return f"{float(f'{number:.3g}'):,g}"


def versus(work: str, mine: float, name: str, theirs: float, unit: str = "ns") -> None:
    ratio = theirs / mine
    verdict = f"{short(ratio)} times as fast" if ratio >= 1 else f"{short(1 / ratio)} times as long"
    row(work, f"{short(mine)} {unit}", f"{name}, {short(theirs)} {unit}", verdict)


def call_centre() -> None:
    require_same_model("call-centre", 20, CALL_CENTRE)
    theirs = baseline("call-centre", 20)
    crisp = ours(CALL_CENTRE, 64_000_000, measures=CALL_MEASURES)
    versus("call centre", crisp, "scalar recursion", theirs)
    fuzzy = ours(FUZZY_CALL_CENTRE, 16_000_000, measures=CALL_MEASURES)
    versus("call centre, three fuzzy inputs, 11 levels", fuzzy, "one crisp scalar", theirs)


def against_ciw() -> None:
    """The call centre's time and answers, from as many customers in each tool."""
    replications, customers = 16, 20_000
    start = time.perf_counter()
    runs = [rivals.call_centre_with_ciw(customers, seed) for seed in range(replications)]
    theirs = (time.perf_counter() - start) / (replications * customers) * 1e9
    versus("call centre", ours(CALL_CENTRE, 64_000_000, measures=CALL_MEASURES), "Ciw", theirs)
    output = run(simulated(CALL_CENTRE, replications * customers, replications, CALL_MEASURES))
    students_t = 2.131  # at 97.5%, with 15 degrees of freedom
    for measure in CALL_MEASURES:
        mine, values = answer(output, measure), [one[measure] for one in runs]
        mean = statistics.mean(values)
        half_width = students_t * statistics.stdev(values) / math.sqrt(replications)
        agree = abs(mine["value"] - mean) <= math.hypot(mine["half_width"], half_width)
        row(
            f"call centre, `{measure}` from {replications * customers:,} customers",
            f"{mine['value']:.4f} ± {mine['half_width']:.4f}",
            f"Ciw, {mean:.4f} ± {half_width:.4f}",
            "agree" if agree else "differ",
        )


def finite_room() -> None:
    def queue(arrival: object, service: object) -> str:
        return f"""servers = 3
            capacity = 10
            arrival.rate = {arrival}
            service = {{ dist = "erlang", phases = 3, mean = {service} }}"""

    require_same_model("finite-room", 3, queue(2.7, 1))
    mine = ours(queue([2.4, 2.7, 3], [0.9, 1, 1.1]), 16_000_000, measures=("L", "W", "p_block"))
    work = "M/E₃/3/10, two fuzzy inputs, 11 levels"
    versus(work, mine, "one crisp scalar", baseline("finite-room", 3))


def quantile() -> None:
    require_same_model("quantile", 10, markov(10))
    mine = ours(markov(10), 64_000_000, measures=("wait_quantile(0.95)",))
    versus("M/M/10, `wait_quantile`", mine, "scalar recursion", baseline("quantile", 10))


def in_baseline_customers(work: str, scenario: str) -> None:
    seconds, theirs = best_time(lambda: run(scenario)), baseline("call-centre", 20)
    worth = f"the time of {short(seconds * 1e3 / theirs)} million of its customers"
    row(work, f"{short(seconds)} s", f"scalar call centre, {short(theirs)} ns", worth)


def staffing() -> None:
    scenario = """staffing.target = "service_level(0.1) >= 0.8"
        [queue]
        arrival.rate = [160, 175, 190]
        service = { dist = "lognormal", cv = 1.2, mean = [0.95, 1, 1.05] }
        patience.mean = [1.5, 2, 3]"""
    in_baseline_customers("staffing by simulation, about 200 servers, three fuzzy inputs", scenario)


def polygon(core: float, spread: float, phase: float) -> str:
    """A fuzzy number like those of `fuzzyq fit`: a corner at each tenth of α, and long tails."""

    def reach(tenth: int) -> float:
        uneven = tenth + 0.4 * math.sin(phase + 2.4 * tenth) * (0 < tenth < 10)
        return spread * statistics.NormalDist().inv_cdf(1 - max(uneven, 0.1) / 20)

    rising = [[round(core * math.exp(-reach(k)), 2), k / 10] for k in range(11)]
    falling = [[round(core * math.exp(reach(k)), 2), k / 10] for k in range(9, -1, -1)]
    return f"{{ points = {rising + falling} }}"


def day_plan() -> None:
    def period(half_hour: int) -> str:
        calls = 20 + 580 * math.sin(math.pi * half_hour / 48) ** 4
        rate = polygon(calls, math.sqrt(0.01 + 2 / calls), half_hour)
        start = f"{half_hour // 2:02}:{half_hour % 2 * 30:02}"
        return f"{{ period = '{start}', 'queue.arrival.rate' = {rate} }}"

    scenario = f"""time_unit = "s"
        measures = ["service_level(20 s)", "p_abandon", "Wq", "utilization"]
        staffing.target = "service_level(20 s) >= 0.8"
        sweep.cases = [{", ".join(map(period, range(48)))}]
        [queue]
        arrival = {{ per = "1 h", rate = 600 }}
        service.mean = {polygon(250, 0.06, 1)}
        patience.mean = {polygon(180, 0.25, 2)}"""
    in_baseline_customers("48-period Erlang A plan, three fuzzy inputs, four measures", scenario)


def first_come() -> None:
    scalar = {servers: baseline("recursion", servers) for servers in (1, 10)}
    crisp = {servers: ours(markov(servers), 128_000_000) for servers in scalar}
    for servers, theirs in scalar.items():
        versus(f"M/M/{servers}", crisp[servers], "scalar recursion", theirs)
        fuzzy = ours(triangular(servers), 32_000_000)
        versus(f"M/M/{servers}, triangular rates, all 11 levels", fuzzy, "one crisp scalar", theirs)
    versus("M/M/1000", ours(markov(1000), 32_000_000), "scalar, ten servers", scalar[10])
    versus("M/M/1, two threads", ours(markov(1), 128_000_000, 2), "one thread", crisp[1])
    for name, rival in (("SimPy", rivals.with_simpy), ("Ciw", rivals.with_ciw)):
        start = time.perf_counter()
        rival(200_000)
        versus("M/M/1", crisp[1], name, (time.perf_counter() - start) / 200_000 * 1e9)


def event_engine() -> None:
    """Only events that change the queue are counted: arrivals, exits and successful retrials."""
    for servers in (1, 10):
        bare = baseline("calendar", servers) / 2
        retrial = markov(servers) + "retrial.rate = 1"
        asked = simulated(retrial, 1_000_000, measures=("p_wait",))
        models = {
            "retrial": (retrial, 2 + answer(run(asked), "p_wait")["value"]),
            "abandonment": (markov(servers) + "patience.mean = 2", 2),
            "priority": (two_classes(servers), 2),
        }
        for name, (queue, events) in models.items():
            mine = ours(queue, 16_000_000, prefix=("env", "FUZZYQ_KERNEL=off")) / events
            versus(f"engine, {name}, c = {servers}, an event", mine, "bare calendar", bare)
    threads = [ours(two_classes(10), 16_000_000, count) for count in (1, 2)]
    versus("engine, two threads", threads[1], "one thread", threads[0])


def other_methods() -> None:
    sampling = """measures = ["traffic"]
        queue = { arrival.rate = [1, 2, 3], service.rate = [3, 4, 5] }
        sampling = { scheme = "uniform", iterations = 10_000_000 }"""
    mine = best_time(lambda: run(sampling, 2)) * 1e3
    numpy = best_time(lambda: rivals.with_numpy(10_000_000)) * 1e3
    versus("uniform sampling, 10 million, two threads", mine, "NumPy", numpy, "ms")

    exact = """measures = ["L", "W"]
        [queue]
        servers = 1000
        arrival.rate = [900, 980, 1050]
        service.rate = [0.95, 1, 1.05]
        patience.mean = [1, 2, 4]"""
    row("exact, three fuzzy inputs, 1,000 servers", f"{best_time(lambda: run(exact)) * 1e3:.0f} ms")

    sweep = """queue = { arrival.rate = [1, 2, 3], service.rate = 4 }
        sweep.queue.servers = { from = 1, to = 10 }
        sweep.queue.service.rate = { from = 4, to = 9, count = 1000 }"""
    seconds = best_time(lambda: run(sweep, 2))
    row("10,000 exact cases, six measures, two threads", f"{seconds:.2f} s")


def gauged(scenario: str, threads: int) -> tuple[bytes, float, float]:
    """The output of one run, its seconds, and its peak memory in MB."""
    with tempfile.NamedTemporaryFile("r") as usage:
        output = run(scenario, threads, ("/usr/bin/time", "--format=%e %M", "-o", usage.name))
        seconds, kilobytes = map(float, usage.read().split())
    return output, seconds, kilobytes / 1024


def long_run() -> None:
    output, _, memory = gauged(simulated(markov(1), 1_000_000_000), 1)
    sojourn = answer(output, "W")
    found = f"W = {sojourn['value']:.4f} ± {sojourn['half_width']:.4f}"
    row("a billion customers", f"{memory:.0f} MB", "exact W = 10", found)


def control_variates() -> None:
    """Sets the variance of W beside that of a plain average, which is known for M/M/1."""
    load, customers = 0.8, 100_000_000
    half_width = answer(run(simulated(markov(1, load), customers, 1000), 2), "W")["half_width"]
    plain = 1.96 * (1 + load) / (1 - load) ** 2 / customers**0.5
    fewer = f"{(plain / half_width) ** 2:.0f} times fewer customers"
    row("half-width of W at ρ = 0.8", f"{half_width:.2g}", f"plain average, {plain:.2g}", fewer)


def growth() -> None:
    """Sets each kind of job beside the same at ten times the size."""
    fuzzy = "queue = { arrival.rate = [1, 2, 3], service.rate = 4 }\nmeasures = ['L', 'W']\n"
    erlang_a = "measures = ['L', 'W']\n[queue]\npatience.mean = [1, 2, 4]\n"

    def rare(n: int) -> str:
        asked = f"measures = ['p_more_than({n})']\nsimulation.precision = 0.05\n"
        return f"{asked}[queue]\n{markov(1, 0.5)}"

    jobs: dict[str, tuple[int, Callable[[int], str]]] = {
        "cases": (10_000, lambda n: f"{fuzzy}sweep.seed = {{ from = 1, to = {n} }}"),
        "iterations": (10_000_000, lambda n: f"{fuzzy}sampling.iterations = {n}"),
        "levels, simulated": (100, lambda n: f"{fuzzy}levels = {n}\n[simulation]"),
        "replications": (1000, lambda n: simulated(triangular(1), 20_000 * n, n)),
        "customers, by the engine": (3_200_000, lambda n: simulated(two_classes(10), n)),
        "servers, by formula": (100_000, lambda n: erlang_a + markov(n, 1)),
        "n in a rare `p_more_than(n)`, about 2⁻ⁿ, to 5%": (30, rare),
    }
    print("\n| Job, on two threads | Size | Time, memory | At ten times the size |")
    print("|---|---|---|---|")
    for name, (size, scenario) in jobs.items():
        costs = [gauged(scenario(n), 2)[1:] for n in (size, 10 * size)]
        row(name, f"{size:,}", *(f"{seconds:.2f} s, {memory:.0f} MB" for seconds, memory in costs))


def chains() -> None:
    import chain_benchmark  # It imports this module.

    chain_benchmark.chains()


def networks() -> None:
    import network_benchmark  # It imports this module.

    network_benchmark.networks()


def days() -> None:
    import network_benchmark

    network_benchmark.days()


PARTS = {
    "call-centre": call_centre,
    "ciw": against_ciw,
    "finite-room": finite_room,
    "quantile": quantile,
    "staffing": staffing,
    "day-plan": day_plan,
    "markov": first_come,
    "engine": event_engine,
    "other-methods": other_methods,
    "chains": chains,
    "networks": networks,
    "days": days,
    "long-run": long_run,
    "controls": control_variates,
    "growth": growth,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    names = parser.parse_args().rows or PARTS
    for unknown in set(names) - set(PARTS):
        parser.error(f"no rows are named {unknown}; there are {', '.join(PARTS)}")
    print("| Work | fuzzyq | Against | Result |\n|---|---|---|---|")
    for name, part in PARTS.items():
        if name in names:
            part()
