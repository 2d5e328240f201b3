"""From a log to a plan, and from a plan back to the log's days."""

import io
import json
import os
import tomllib
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from fuzzyq import _native
from fuzzyq._errors import InputError
from fuzzyq._notation import plain
from fuzzyq._panics import catches_panics, methods_catch_panics
from fuzzyq._results import Results

if TYPE_CHECKING:
    import pandas

Log: TypeAlias = "str | os.PathLike[str] | pandas.DataFrame"


@methods_catch_panics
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
            warnings.warn(f"a file that you had edited is kept as {path}", stacklevel=3)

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
        """A row for each cut of each period's `arrival_rate` and `service_mean`.

        A fit with `class_` has those rows for each class, and a column `class`.
        """
        import pandas

        document = self.to_dict()
        return pandas.DataFrame(
            ({"class": fitted["class"]} if "class" in fitted else {})
            | {"period": period["period"], "estimate": estimate}
            | cut
            for fitted in document.get("classes", [document])
            for period in fitted["periods"]
            for estimate in ("arrival_rate", "service_mean")
            for cut in period[estimate]["cuts"]
        )


class Replay(_Report):
    """How a plan, and Erlang C beside it, fared. It prints as the command's tables."""

    def to_pandas(
        self, table: Literal["replay", "classes", "groups"] = "replay"
    ) -> "pandas.DataFrame":
        """The table of replay.csv, with a row for each staffing, day and period.

        Args:
            table: With "classes" or "groups", a row for each of those too.

        Raises:
            InputError: The replay has no such table.
        """
        import pandas

        tables = [name.removesuffix(".csv") for name, _ in self._report.files if ".csv" in name]
        if table not in tables:
            raise InputError(f"this replay has no table {table!r}; it has: {', '.join(tables)}")
        frame = pandas.read_csv(
            io.StringIO(self._file(f"{table}.csv")),
            dtype={"fitted": "boolean", "met": "boolean"},
        )
        if table != "replay":
            # A name in a cell may be guarded against spreadsheets, or be read as a number.
            column = "class" if table == "classes" else "group"
            names = [entry[column] for entry in self.to_dict()["plan"][table]]
            frame[column] = names * (len(frame) // len(names))
        return frame

    def _destination(self, folder: Path) -> Path:
        return folder / "replay"


@catches_panics
def fit(log: Log, **flags: Any) -> Fit:
    """Fit fuzzy rates to a log or to interval counts.

    Args:
        log: The path of a file, or a pandas data frame.
        **flags: Those of `fuzzyq fit`, such as `by="30min"`, `keep_surges=True` or
            `skip_dates=["2025-12-24"]`. A list repeats a flag, and `--class` is `class_`.

    Raises:
        InputError: A flag is wrong, or the log is unreadable or ambiguous.
    """
    return Fit(_native.fit(_readable(log), list(_keywords(flags))))


@catches_panics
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
    source: _native.Results | tuple[str, str] | dict[str, str] | str | os.PathLike[str]
    if isinstance(plan, Mapping):
        source = {"name": "scenario", "json": json.dumps(plain(plan))}
    elif isinstance(plan, Results):
        source = plan._results
    elif isinstance(plan, Fit):
        source = ("day", plan._file("day.toml"))
    elif isinstance(plan, str | os.PathLike):
        source = plan
    else:
        raise InputError(f"the plan comes first, and cannot be a {type(plan).__name__}")
    return Replay(_native.replay(source, _readable(log), list(_keywords(flags))))


def _readable(log: Log) -> tuple[str, bytes] | str | os.PathLike[str]:
    """A data frame is read as CSV, so that it means just what the same table would in a file."""
    if isinstance(log, str | os.PathLike):
        return log
    if not hasattr(log, "to_csv"):
        raise InputError(f"a log is a path or a pandas data frame, not a {type(log).__name__}")
    # Row numbers are no part of the log, but an index of times or of named values is.
    has_index = any(log.index.names) or log.index.dtype.kind == "M"
    table = io.BytesIO()
    log.to_csv(table, index=has_index)
    return "data frame", table.getvalue()


def _keywords(flags: Mapping[str, Any]) -> Iterator[tuple[str, str | None]]:
    """Each name with each of its values, or with None for a switch that is on."""
    for keyword, value in flags.items():
        name = "class" if keyword == "class_" else keyword
        if value is True:
            yield name, None
        elif value is not None and value is not False:
            values = value if isinstance(value, list | tuple) else [value]
            yield from ((name, f"{item}") for item in values)
