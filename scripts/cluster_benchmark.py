"""Time a study of about a minute on one local Dask worker and on two, and size up its units.

It needs the fuzzyq wheel and `distributed` installed, and an idle machine.
"""

import time
from collections.abc import Callable
from typing import Any

from distributed import Client, LocalCluster

import fuzzyq

STUDY = {
    "measures": ["L", "W"],
    "queue": {"capacity": 20, "arrival": {"rate": [2, 2.5, 3]}, "service": {"rate": 1}},
    "simulation": {"customers": 20_000},
    "sweep": {"queue.servers": [2, 3, 4, 5], "queue.capacity": {"from": 6, "to": 19}},
}
TRIFLES = {
    "measures": ["L"],
    "queue": {"arrival": {"rate": 1}, "service": {"rate": 2}},
    "sweep": {"seed": {"from": 1, "to": 256}},
}


class Meter:
    """Passes units on to a client, and keeps their sizes and futures."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self.sent: list[int] = []
        self.futures: list[Any] = []

    def submit(self, function: Callable[[bytes], bytes], unit: bytes, /) -> Any:
        self.sent.append(len(unit))
        self.futures.append(self.client.submit(function, unit))
        return self.futures[-1]


def timed(scenario: dict[str, Any], workers: int) -> float:
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=workers, **local) as cluster, Client(cluster) as client:
        meter, start = Meter(client), time.perf_counter()
        fuzzyq.run(scenario, executor=meter)
        seconds, units = time.perf_counter() - start, len(meter.sent)
        returned = sum(len(future.result()) for future in meter.futures)
    print(
        f"{workers} workers: {seconds:.1f} s for {units} units,"
        f" {seconds / units * 1e3:.1f} ms each; {sum(meter.sent) / units:.0f} bytes out"
        f" and {returned / units:.0f} back"
    )
    return seconds


if __name__ == "__main__":
    print(f"two workers are {timed(STUDY, 1) / timed(STUDY, 2):.2f} times as fast as one")
    print("units with almost no work:")
    timed(TRIFLES, 1)
