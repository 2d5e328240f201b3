"""Time the release binary against plain baselines and other tools, and print a Markdown table.

Run it through scripts/benchmark.sh. Every fuzzyq time is that of a whole process, files included,
and the best of five.
"""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import rivals

RELEASE = Path(__file__).resolve().parent.parent / "target" / "release"
REPLICATIONS = 32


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
        command = [*prefix, str(RELEASE / "fuzzyq"), "run", str(path), "--json", "--quiet"]
        options = ["--out", folder, "--threads", str(threads)]
        return subprocess.run([*command, *options], check=True, stdout=subprocess.PIPE).stdout


def answer(output: bytes, measure: str) -> Any:
    return next(r for r in json.loads(output)["results"] if r["measure"] == measure)


def simulated(queue: str, customers: int, replications: int = REPLICATIONS) -> str:
    return f"""measures = ["L", "W"]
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


def ours(queue: str, customers: int, threads: int = 1) -> float:
    """Nanoseconds a measured customer."""
    return best_time(lambda: run(simulated(queue, customers), threads)) / customers * 1e9


def baseline(method: str, servers: int, customers: int = 20_000_000) -> float:
    """Nanoseconds a customer."""
    command = [str(RELEASE / "examples" / "baselines"), method, str(servers), str(customers)]
    seconds = best_time(lambda: subprocess.run(command, check=True, capture_output=True))
    return seconds / customers * 1e9


def row(work: str, mine: str, other: str = "", result: str = "") -> None:
    print(f"| {work} | {mine} | {other} | {result} |", flush=True)


def short(number: float) -> str:
    """To three significant digits."""
    return f"{float(f'{number:.3g}'):,g}"


def versus(work: str, mine: float, name: str, theirs: float, unit: str = "ns") -> None:
    ratio = theirs / mine
    verdict = f"{short(ratio)} times as fast" if ratio >= 1 else f"{short(1 / ratio)} times as long"
    row(work, f"{short(mine)} {unit}", f"{name}, {short(theirs)} {unit}", verdict)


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
        asked = simulated(retrial, 1_000_000).replace('"L"', '"p_wait"')
        models = {
            "retrial": (retrial, 2 + answer(run(asked), "p_wait")["value"]),
            "abandonment": (markov(servers) + "patience.mean = 2", 2),
            "priority": (two_classes(servers), 2),
        }
        for name, (queue, events) in models.items():
            mine = ours(queue, 16_000_000) / events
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
    jobs: dict[str, tuple[int, Callable[[int], str]]] = {
        "cases": (10_000, lambda n: f"{fuzzy}sweep.seed = {{ from = 1, to = {n} }}"),
        "iterations": (10_000_000, lambda n: f"{fuzzy}sampling.iterations = {n}"),
        "levels, simulated": (100, lambda n: f"{fuzzy}levels = {n}\n[simulation]"),
        "replications": (1000, lambda n: simulated(triangular(1), 20_000 * n, n)),
        "customers, by the engine": (3_200_000, lambda n: simulated(two_classes(10), n)),
        "servers, by formula": (100_000, lambda n: erlang_a + markov(n, 1)),
    }
    print("\n| Job, on two threads | Size | Time, memory | At ten times the size |")
    print("|---|---|---|---|")
    for name, (size, scenario) in jobs.items():
        costs = [gauged(scenario(n), 2)[1:] for n in (size, 10 * size)]
        row(name, f"{size:,}", *(f"{seconds:.2f} s, {memory:.0f} MB" for seconds, memory in costs))


if __name__ == "__main__":
    print("| Work | fuzzyq | Against | Result |\n|---|---|---|---|")
    for part in (first_come, event_engine, other_methods, long_run, control_variates, growth):
        part()
