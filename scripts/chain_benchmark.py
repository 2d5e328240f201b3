"""Time fuzzyq's Markov chains beside SciPy's sparse solver on the same chains.

Run it through `scripts/benchmark.sh chains`. fuzzyq's time is that of a whole process, listing the
states included. SciPy's is that of `spsolve` alone, with the best of its orderings.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import spsolve

from benchmark import answer, best_time, row, run, short, versus

State = tuple[int, ...]
Moves = Callable[[State], Iterator[tuple[State, float]]]


def retrial(servers: int, room: int, arrival: float, retry: float) -> Moves:
    """A state is the number of busy servers, and of customers in the orbit."""

    def moves(state: State) -> Iterator[tuple[State, float]]:
        busy, orbit = state
        if busy + orbit < room:
            yield ((busy + 1, orbit) if busy < servers else (busy, orbit + 1)), arrival
        if busy:
            yield (busy - 1, orbit), busy
        if orbit and busy < servers:
            yield (busy + 1, orbit - 1), orbit * retry

    return moves


def impatient_classes(room: int, arrival: float, patience: float) -> Moves:
    """A state is whether each class is being served, and how many of each wait."""

    def moves(state: State) -> Iterator[tuple[State, float]]:
        *served, high, low = state
        if not any(served):
            yield from (((1, 0, 0, 0), arrival), ((0, 1, 0, 0), arrival))
            return
        if 1 + high + low < room:
            yield from (((*served, high + 1, low), arrival), ((*served, high, low + 1), arrival))
        if high:
            yield from (((*served, high - 1, low), high * patience), ((1, 0, high - 1, low), 1))
        if low:
            yield (*served, high, low - 1), low * patience
        if not high:
            yield ((0, 1, 0, low - 1) if low else (0, 0, 0, 0)), 1

    return moves


def with_scipy(moves: Moves, likely: State) -> tuple[int, float, float]:
    """The number of states, the mean number present, and the seconds of the solve."""
    states, index, entries = [likely], {likely: 0}, []
    for source, state in enumerate(states):
        for target, rate in moves(state):
            if target not in index:
                index[target] = len(states)
                states.append(target)
            entries += [(index[target], source, rate), (source, source, -rate)]
    rows, columns, rates = zip(*entries, strict=True)
    balance = csc_array((rates, (rows, columns)))
    # Fixing one likely state's mass keeps the system sparse, as a row of ones would not.
    matrix, inflow = balance[1:, 1:], -balance[1:, [0]].toarray().ravel()
    seconds = min(
        best_time(partial(spsolve, matrix, inflow, permc_spec=order), 3)
        for order in ("COLAMD", "MMD_AT_PLUS_A")
    )
    mass = np.append(1, spsolve(matrix, inflow))
    return len(states), float(mass @ np.sum(states, axis=1) / mass.sum()), seconds


def crisp(name: str, queue: str, moves: Moves, likely: State) -> None:
    # Asking for p_block keeps fuzzyq from cutting the chain short of the room.
    scenario = f"measures = ['L', 'p_block']\n[exact]\n[queue]\n{queue}"
    states, present, seconds = with_scipy(moves, likely)
    mine = answer(run(scenario), "L")["value"]
    if not math.isclose(mine, present, rel_tol=1e-8):
        raise SystemExit(f"L of {name} is {mine}, but SciPy gives {present}")
    versus(f"{name}, {states:,} states", best_time(lambda: run(scenario)), "SciPy", seconds, "s")


def chains() -> None:
    for servers, room, arrival in ((10, 9100, 9.97), (100, 1040, 96)):
        queue = f"servers = {servers}\ncapacity = {room}\narrival.rate = {arrival}\n"
        queue += "service.rate = 1\nretrial.rate = 1"
        moves = retrial(servers, room, arrival, 1)
        crisp(f"retrials, {servers} servers", queue, moves, (servers, 20))

    table = "arrival.rate = 3\nservice.rate = 1\npatience.rate = 0.02\n"
    classes = "".join(f"[[queue.class]]\nname = '{name}'\n{table}" for name in "ab")
    queue = f"capacity = 317\ndiscipline = 'priority'\n{classes}"
    crisp("two impatient classes", queue, impatient_classes(317, 3, 0.02), (1, 0, 100, 150))

    fuzzy = """[exact]
        [queue]
        servers = 10
        arrival.rate = [7, 8, 8.55]
        service.rate = [0.95, 1, 1.1]
        retrial.rate = [1, 2, 4]"""
    seconds = best_time(lambda: run(fuzzy))
    # At the core, an orbit of 100 leaves out less than 1e-8.
    one_point = with_scipy(retrial(10, 110, 8, 2), (8, 0))[2]
    row(
        "retrials, 10 servers, three fuzzy rates, six measures",
        f"{short(seconds)} s",
        f"SciPy, one point, {short(one_point * 1e3)} ms",
        f"the time of {short(seconds / one_point)} of its solves",
    )
