"""The benchmark's models, written for other tools as their own manuals would write them."""

import math
import random
from collections.abc import Generator

import ciw
import numpy as np
import simpy

ARRIVAL_RATE = 0.9


def with_simpy(customers: int) -> float:
    """The mean time present in M/M/1."""
    rng = random.Random(1)
    env = simpy.Environment()
    server = simpy.Resource(env, capacity=1)
    total = 0.0

    def customer() -> Generator[simpy.Event, None, None]:
        nonlocal total
        arrived = env.now
        with server.request() as turn:
            yield turn
            yield env.timeout(rng.expovariate(1.0))
        total += env.now - arrived

    def source() -> Generator[simpy.Event, None, None]:
        for _ in range(customers):
            yield env.timeout(rng.expovariate(ARRIVAL_RATE))
            env.process(customer())

    env.process(source())
    env.run()
    return total / customers


def with_ciw(customers: int) -> float:
    """The mean time present in M/M/1."""
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(ARRIVAL_RATE)],
        service_distributions=[ciw.dists.Exponential(1.0)],
        number_of_servers=[1],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(customers)
    records = simulation.get_all_records()
    return float(sum(r.waiting_time + r.service_time for r in records) / len(records))


def call_centre_with_ciw(customers: int, seed: int) -> dict[str, float]:
    """Twenty servers at load 0.95, lognormal service with cv 1.2, and patience of mean 2."""
    ciw.seed(seed)
    sigma = math.sqrt(math.log1p(1.2**2))
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(19.0)],
        service_distributions=[ciw.dists.Lognormal(-(sigma**2) / 2, sigma)],
        number_of_servers=[20],
        reneging_time_distributions=[ciw.dists.Exponential(0.5)],
    )
    simulation = ciw.Simulation(network)
    # As in fuzzyq, the first are discarded and the last are given time to leave.
    warmup, drain = 1000, 1000
    simulation.simulate_until_max_customers(warmup + customers + drain, method="Arrive")
    records = [r for r in simulation.get_all_records() if 0 < r.id_number - warmup <= customers]
    served = [r for r in records if r.record_type == "service"]
    return {
        "service_level(0.1)": sum(r.waiting_time <= 0.1 for r in served) / len(records),
        "p_abandon": 1 - len(served) / len(records),
        "Wq": sum(r.waiting_time for r in records) / len(records),
    }


def ring_with_ciw(size: int, customers: int, seed: int) -> float:
    """The mean time from entry to exit in the ring of network_benchmark.py."""
    ciw.seed(seed)
    shares = {1: 0.5, size // 2: 0.25}
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(0.2) for _ in range(size)],
        service_distributions=[ciw.dists.Exponential(1.0) for _ in range(size)],
        number_of_servers=[1] * size,
        routing=[[shares.get((b - a) % size, 0.0) for b in range(size)] for a in range(size)],
    )
    simulation = ciw.Simulation(network)
    warmup, drain = 500, 500
    simulation.simulate_until_max_customers(warmup + customers + drain, method="Arrive")
    records = [r for r in simulation.get_all_records() if 0 < r.id_number - warmup <= customers]
    return float(sum(r.exit_date - r.arrival_date for r in records) / customers)


def with_numpy(iterations: int) -> float:
    """E[λ/μ] for λ = (1/2/3) and μ = (3/4/5), by the uniform scheme."""
    rng = np.random.default_rng(1)
    arrival, service = rng.uniform(1, 3, iterations), rng.uniform(3, 5, iterations)
    values = arrival / service
    order = np.argsort(values)
    grades = (1 - np.maximum(np.abs(arrival - 2), np.abs(service - 4)))[order]
    from_below = np.diff(np.maximum.accumulate(grades), prepend=0)
    from_above = np.diff(np.maximum.accumulate(grades[::-1]), prepend=0)[::-1]
    return float(values[order] @ (from_below + from_above) / 2)
