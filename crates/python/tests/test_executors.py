import os
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster, wait

import fuzzyq

QUEUE = {"capacity": 5, "arrival": {"rate": [0.5, 1, 1.5]}, "service": {"rate": 1}}
EVERY_METHOD = {
    "measures": ["L", "p(2)", "cost"],
    "formulas": {"cost": "2 * L + 5 * p_block"},
    "queue": QUEUE,
    "exact": {},
    "sampling": {"iterations": 1000, "repeats": 4},
    "simulation": {"customers": 2000, "replications": 16},
}
FORMULAS = {
    "parameters": {"x": [1, 2, 3], "k": 1},
    "formulas": {"y": "k * x / (1 + x^2)"},
    "dsw": {},
    "sampling": {"iterations": 1000, "repeats": 4},
    "sensitivity": {},
    "sweep": {"parameters.k": [1, "(1/2/4)"]},
}
SWEEP = {
    "measures": ["W"],
    "queue": QUEUE,
    "simulation": {"customers": 5000, "replications": 16},
    "sweep": {"queue.capacity": {"from": 2, "to": 25}},
}


@pytest.fixture
def client():
    local = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **local) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
@pytest.mark.parametrize("scenario", [EVERY_METHOD, FORMULAS, SWEEP])
def test_a_pool_gives_the_local_results(pool, scenario):
    local = fuzzyq.run(scenario).to_dict()
    with pool(2) as executor:
        assert fuzzyq.run(scenario, executor=executor).to_dict() == local


def test_a_cluster_saves_the_local_bytes(client, tmp_path):
    fuzzyq.run(EVERY_METHOD).save(tmp_path / "local")
    fuzzyq.run(EVERY_METHOD, executor=client).save(tmp_path / "cluster")
    for file in (tmp_path / "local").iterdir():
        assert file.read_bytes() == (tmp_path / "cluster" / file.name).read_bytes()


def test_a_worker_killed_mid_run_loses_nothing(client):
    before = set(client.run(os.getpid).values())

    class KillsAWorker:
        def __init__(self):
            self.futures = []

        def submit(self, function, unit):
            self.futures.append(client.submit(function, unit))
            if len(self.futures) == 20:
                wait(self.futures[:2])
                self.unfinished = sum(not future.done() for future in self.futures)
                os.kill(min(before), signal.SIGKILL)
            return self.futures[-1]

    executor = KillsAWorker()
    assert fuzzyq.run(SWEEP, executor=executor).to_dict() == fuzzyq.run(SWEEP).to_dict()
    assert executor.unfinished > 0
    assert set(client.run(os.getpid).values()) != before


def test_another_version_is_refused(client):
    class AnotherVersion:
        def submit(self, function, unit):
            return client.submit(function, unit.replace(fuzzyq.__version__.encode(), b"0.0.1", 1))

    with pytest.raises(fuzzyq.FuzzyqError, match=r"0\.0\.1 is refused"):
        fuzzyq.run(SWEEP, executor=AnotherVersion())
