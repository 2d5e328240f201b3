"""From a log to a plan, and from a plan back to the log's days."""

import io
import json
import os
import tempfile
import tomllib
import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from fuzzyq import _native
from fuzzyq._errors import FuzzyqError, InputError
from fuzzyq._results import Results
from fuzzyq._run import run

if TYPE_CHECKING:
    import pandas

Log: TypeAlias = "str | os.PathLike[str] | pandas.DataFrame"

_FRAME = "data frame"


class _Report:
    def __init__(self, _report: _native.Report) -> None:
        self._report = _report

    @property
    def notes(self) -> list[str]:
        """What was guessed, assumed, drawn or left out."""
        return self._report.notes

    def to_dict(self) -> dict[str, Any]:
        """The document that the command prints with `--json`."""
        document: dict[str, Any] = json.loads(self._report.json)
        return document

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the command's files into a folder."""
        for path in self._report.save(self._destination(Path(folder))):
            warnings.warn(f"a file that you had edited is kept as {path}", stacklevel=2)

    def _destination(self, folder: Path) -> Path:
        return folder

    def _file(self, name: str) -> str:
        files = dict(self._report.files)
        if name not in files:
            raise InputError(f"there is no {name}; the notes say why")
        return files[name]

    def __repr__(self) -> str:
        return self._report.summary + "".join(f"\nnote: {note}" for note in self.notes)


class Fit(_Report):
    """The rates that `fit` found. It prints as the command's table."""

    @property
    def day(self) -> dict[str, Any]:
        """The keys of day.toml, for `run` or `replay`. Add a list of `shift` for a roster."""
        return tomllib.loads(self._file("day.toml"))

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each cut of each period's `arrival_rate` and `service_mean`."""
        import pandas

        return pandas.DataFrame(
            {"period": period["period"], "estimate": estimate} | cut
            for period in self.to_dict()["periods"]
            for estimate in ("arrival_rate", "service_mean")
            for cut in period[estimate]["cuts"]
        )


class Replay(_Report):
    """How a plan, and Erlang C beside it, fared. It prints as the command's tables."""

    def to_pandas(self) -> "pandas.DataFrame":
        """The table of replay.csv: a row for each staffing, day and period."""
        import pandas

        table = io.StringIO(self._file("replay.csv"))
        return pandas.read_csv(table, dtype={"fitted": "boolean", "met": "boolean"})

    def _destination(self, folder: Path) -> Path:
        return folder / "replay"


def fit(log: Log, **flags: Any) -> Fit:
    """Fit fuzzy rates to a log or to interval counts.

    Args:
        log: The path of a file, or a pandas data frame.
        **flags: Those of `fuzzyq fit`, such as `by="30min"`, `keep_surges=True` or
            `skip_dates=["2025-12-24"]`. A list repeats a flag.

    Raises:
        InputError: A flag is wrong, or the log is unreadable or ambiguous.
    """
    return Fit(_read(_native.fit, log, flags))


def replay(
    plan: Fit | Results | str | os.PathLike[str] | Mapping[str, Any], log: Log, **flags: Any
) -> Replay:
    """Run a log's own arrivals and service times through a plan or roster.

    Args:
        plan: A fit, for its day; a scenario as `run` takes it; or results, or their path.
        log: The path of a file, or a pandas data frame.
        **flags: Those of `fuzzyq replay`: `target`, `seed`, and those by which `fit` reads a log.

    Raises:
        InputError: The plan is not one for a day, or as for `fit`.
    """
    source: _native.Results | tuple[str, str] | str | os.PathLike[str]
    if isinstance(plan, Mapping):
        source = run(plan)._results
    elif isinstance(plan, Results):
        source = plan._results
    elif isinstance(plan, Fit):
        source = ("day", plan._file("day.toml"))
    elif isinstance(plan, str | os.PathLike):
        source = plan
    else:
        raise InputError(f"the plan comes first, and cannot be a {type(plan).__name__}")
    return Replay(_read(partial(_native.replay, source), log, flags))


def _read(
    command: Callable[[list[str]], _native.Report], log: Log, flags: Mapping[str, Any]
) -> _native.Report:
    """A data frame goes through a file, so that it means just what the same table would there."""
    arguments = [*_arguments(flags), "--"]
    if isinstance(log, str | os.PathLike):
        return command([*arguments, os.fspath(log)])
    if not hasattr(log, "to_csv"):
        raise InputError(f"a log is a path or a pandas data frame, not a {type(log).__name__}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, _FRAME)
        # Row numbers are no part of the log, but an index of times or of named values is.
        has_index = any(log.index.names) or log.index.dtype.kind == "M"
        log.to_csv(path, index=has_index)
        try:
            return command([*arguments, str(path)])
        except FuzzyqError as error:
            raise type(error)(str(error).replace(str(path), _FRAME)) from None


def _arguments(flags: Mapping[str, Any]) -> Iterator[str]:
    for name, value in flags.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            yield flag
        elif value is not None and value is not False:
            values = value if isinstance(value, list | tuple) else [value]
            yield from (f"{flag}={item}" for item in values)
