"""The benchmark's rows for networks, days and rosters."""

import json
import math
import statistics
import time

import rivals
from benchmark import answer, baseline, best_time, gauged, row, run, short, versus

ENGINE = ("env", "FUZZYQ_KERNEL=off")
MEASURES = "measures = ['L', 'W']\n"


def station(number: int, keys: str, onward: dict[int, float]) -> str:
    shares = ", ".join(f"s{other} = {share}" for other, share in onward.items())
    return f"[[station]]\nname = 's{number}'\n{keys}\nnext = {{ {shares} }}\n"


def ring(size: int, fuzzy: int = 0) -> str:
    """Each station has arrivals of its own and load 0.8, and a customer makes four visits."""

    def one(number: int) -> str:
        rate = [0.18, 0.2, 0.22] if number < fuzzy else 0.2
        onward = {(number + 1) % size: 0.5, (number + size // 2) % size: 0.25}
        return station(number, f"arrival.rate = {rate}\nservice.rate = 1", onward)

    return "".join(map(one, range(size)))


def line(size: int, rate: object) -> str:
    doors = [f"arrival.rate = {rate}\n"] + [""] * (size - 1)
    onward: list[dict[int, float]] = [*({number: 1.0} for number in range(1, size)), {}]
    return "".join(station(n, doors[n] + "service.rate = 1", onward[n]) for n in range(size))


def simulated(stations: str, customers: int, replications: int = 32) -> str:
    effort = f"customers = {customers // replications}, replications = {replications}"
    return f"{MEASURES}simulation = {{ {effort}, warmup = 0 }}\n{stations}"


def each(scenario: str, count: float, prefix: tuple[str, ...] = ()) -> float:
    return best_time(lambda: run(scenario, prefix=prefix), 3) / count * 1e9


def networks() -> None:
    # A customer of the ring arrives once and is served four times.
    five = each(simulated(ring(5), 6_400_000), 5 * 6_400_000)
    versus("five stations, an event", five, "bare calendar", baseline("calendar", 10) / 2)
    thousand = each(simulated(ring(1000), 6_400_000, 4), 5 * 6_400_000)
    versus("1,000 stations, an event", thousand, "five stations", five)
    in_line = simulated(line(5, 0.8), 12_800_000)
    kernel, engine = (each(in_line, 5 * 12_800_000, prefix) for prefix in ((), ENGINE))
    versus("five single servers in line, a visit", kernel, "the engine", engine)
    seconds = best_time(lambda: run(MEASURES + ring(50, 20)))
    row("50 stations, 20 fuzzy rates, exact", f"{short(seconds)} s")

    replications, customers = 16, 4000
    start = time.perf_counter()
    runs = [rivals.ring_with_ciw(5, customers, seed) for seed in range(replications)]
    theirs = (time.perf_counter() - start) / (5 * replications * (customers + 1000)) * 1e9
    versus("five stations, an event", five, "Ciw", theirs)
    effort = f"simulation = {{ customers = {customers}, replications = {replications} }}\n"
    mine = answer(run(MEASURES + effort + ring(5)), "W")
    students_t = 2.131  # at 97.5%, with 15 degrees of freedom
    mean, noise = statistics.mean(runs), students_t * statistics.stdev(runs) / replications**0.5
    agree = abs(mine["value"] - mean) <= math.hypot(mine["half_width"], noise)
    row(
        "five stations, `W` (exactly 20)",
        f"{mine['value']:.2f} ± {mine['half_width']:.2f}",
        f"Ciw, {mean:.2f} ± {noise:.2f}",
        "agree" if agree else "differ",
    )


def loads(periods: int, peak: float) -> list[float]:
    return [peak * (0.04 + 0.96 * math.sin(math.pi * p / periods) ** 4) for p in range(periods)]


def day(periods: int, peak: float, service: str = "") -> str:
    """Calls of four minutes, as many as keep `peak` agents busy at noon."""
    rates = [f"{load / 4:.3f} * demand" for load in loads(periods, peak)]
    return f"""time_unit = "min"
        measures = ["service_level(20 s)", "p_abandon", "Wq"]
        parameters.demand = [0.85, 1, 1.2]
        queue = {{ service = {{ mean = 4{service} }}, patience.mean = 6 }}
        [day]
        start = "00:00"
        period = "{1440 // periods} min"
        queue.arrival.rate = {rates}
        """


ROSTER = """[staffing]
    target = "service_level(20 s) >= 0.8"
    credibility = 0.9
    [[shift]]
    name = "full"
    length = "9 h"
    starts = { from = "00:00", to = "15:00", every = "30 min" }
    breaks = [{ after = "4 h", length = "1 h" }]
    [[shift]]
    name = "half"
    length = "4 h"
    starts = { from = "06:00", to = "20:00", every = "30 min" }
    cost = 5"""


def days() -> None:
    servers = [math.ceil(load + load**0.5) for load in loads(48, 18)]
    lognormal = ", dist = 'lognormal', cv = 1.2"
    staffed = f"{day(48, 18, lognormal)}queue.servers = {servers}\n[simulation]\n"
    calls = sum(loads(48, 18)) / 4 * 30
    mine = each(f"{staffed}days = 3200", 3200 * calls)
    work = "fuzzy day of 48 periods, 11 levels, a customer"
    versus(work, mine, "scalar call centre", baseline("call-centre", 20))
    memory = [gauged(f"{staffed}days = {count}", 1)[2] for count in (3200, 32_000)]
    row("3,200 days", f"{memory[0]:.0f} MB", f"32,000 days, {memory[1]:.0f} MB")
    for periods, peak, service in (
        (48, 12, ""),
        (48, 12, lognormal),
        (96, 400, ""),
        (96, 400, lognormal),
    ):
        output, seconds, _ = gauged(day(periods, peak, service) + ROSTER, 1)
        roster = json.loads(output)["rosters"][0]
        most = max(period["servers"] for period in roster["periods"])
        how = "simulated" if service else "exact"
        proven = roster["lower_bound"] / roster["cost"]
        gap = f"proven within {1 - proven:.1%} of the least cost" if proven else "no proven bound"
        if likely := roster.get("likely_bound"):
            gap += f"; likely within {1 - likely / roster['cost']:.1%}"
        row(
            f"roster, {periods} periods, 60 shifts, up to {most} agents, {how}",
            f"{seconds:.1f} s",
            "",
            gap,
        )
