"""Ctrl-C, panics and forks."""

import multiprocessing
import re
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest
from test_executors import EVERY_METHOD
from test_logs import LOG, ONE_SERVER

import fuzzyq
from fuzzyq import _native


def bytes_read():
    return int(re.search(r"rchar: (\d+)", Path("/proc/self/io").read_text())[1])


@pytest.fixture(scope="module")
def long_log(tmp_path_factory):
    path = tmp_path_factory.mktemp("logs") / "long.csv"
    path.write_text("time,service\n" + "2025-03-03 08:00:07,1\n" * 5_000_000)
    yield path
    path.unlink()


@pytest.mark.skipif(sys.platform != "linux", reason="it counts the bytes read, in /proc")
@pytest.mark.parametrize("command", ["fit", "replay"])
def test_ctrl_c_stops_the_reading_of_a_log(command, long_log):
    plan = [fuzzyq.run(ONE_SERVER)] if command == "replay" else []
    size, start, returned = long_log.stat().st_size, bytes_read(), threading.Event()

    def interrupt_once_reading():
        while not returned.wait(0.001):
            if bytes_read() - start > size / 50:
                signal.raise_signal(signal.SIGINT)
                return

    threading.Thread(target=interrupt_once_reading).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            getattr(fuzzyq, command)(*plan, long_log)
    finally:
        returned.set()
    assert bytes_read() - start < size


def panic(*_):
    """PyO3 turns this exception back into a panic, which unwinds through the Rust that called."""
    raise _native.PanicException("boom")


class Panicking:
    submit = panic

    def __getattr__(self, _):
        panic()


@pytest.mark.parametrize(
    "call",
    [
        lambda: fuzzyq.extend(panic, [0, 1]),
        lambda: fuzzyq.sample(panic, [0, 1]),
        lambda: fuzzyq.run(EVERY_METHOD, executor=Panicking()),
    ],
)
def test_a_panic_on_any_thread_is_a_fuzzyq_error(call):
    with pytest.raises(fuzzyq.FuzzyqError, match=r"a bug in fuzzyq.*boom"):
        call()
    assert fuzzyq.extend(abs, [1, 3]).value == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: fuzzyq.run(ONE_SERVER),
        lambda: fuzzyq._run.perform(b""),
        lambda: fuzzyq.fit(LOG),
        lambda: fuzzyq.replay("day.toml", LOG),
        lambda: fuzzyq.FuzzyNumber(1),
        lambda: fuzzyq.Results.load(__file__),
        lambda: fuzzyq.Results(Panicking()).to_dict(),
        lambda: fuzzyq.Results(Panicking()).warnings,
        lambda: repr(fuzzyq.Fit(Panicking())),
        lambda: fuzzyq.Replay(Panicking()).save("out"),
    ],
)
def test_every_way_into_the_extension_catches_panics(call, monkeypatch):
    for name in ("run", "perform", "fit", "replay", "FuzzyNumber", "Results"):
        monkeypatch.setattr(_native, name, panic)
    with pytest.raises(fuzzyq.FuzzyqError, match="boom"):
        call()


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_forked_workers_need_none_of_their_parents_threads(tmp_path):
    # `fuzzyq replay` starts rayon's global pool, whose threads a forked child would wait for.
    fuzzyq.fit(LOG).save(tmp_path)
    assert _native.command(["fuzzyq", "replay", str(tmp_path / "day.toml"), str(LOG)]) == 0
    local = fuzzyq.run(EVERY_METHOD).to_dict()
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as executor:
        assert fuzzyq.run(EVERY_METHOD, executor=executor).to_dict() == local
