"""Running a scenario, here or on an executor."""

import json
import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Protocol

from fuzzyq import _native
from fuzzyq._notation import as_toml, natural, plain
from fuzzyq._panics import catches_panics
from fuzzyq._results import Results


class Executor(Protocol):
    """A `concurrent.futures` executor, or a `dask.distributed` client."""

    def submit(self, function: Callable[[bytes], bytes], unit: bytes, /) -> Any: ...


@catches_panics
def run(
    scenario: str | os.PathLike[str] | Mapping[str, Any],
    *,
    overrides: Mapping[str, Any] | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
) -> Results:
    """Answer a scenario. Neither the threads nor the executor change the results.

    Args:
        scenario: The path of a scenario file, or the same keys as a dict.
        overrides: Values for dotted keys, such as `{"queue.servers": 4, "seed": 2}`.
        threads: How many threads to use here; by default, one for each core.
        executor: Takes the units of work. Its workers need this version of fuzzyq.

    Raises:
        InputError: The scenario is wrong. An overloaded queue is a result, not an error.
        FuzzyqError: A worker has another version of fuzzyq.
    """
    source = (
        ("scenario", json.dumps(plain(scenario))) if isinstance(scenario, Mapping) else scenario
    )
    results = _native.run(
        source,
        [(key, as_toml(value)) for key, value in (overrides or {}).items()],
        None if threads is None else natural("threads", threads),
        None if executor is None else partial(_execute, executor),
    )
    return Results(results)


def _execute(executor: Executor, units: list[bytes]) -> list[bytes]:
    futures = [executor.submit(perform, unit) for unit in units]
    try:
        return [future.result() for future in futures]
    except BaseException:
        for future in futures:
            future.cancel()
        raise


@catches_panics
def perform(unit: bytes) -> bytes:
    """Do one unit of work. Workers find it by this name, which every version must keep."""
    return _native.perform(unit)
