"""What a run found."""

import html
import json
import math
import os
import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fuzzyq import _native
from fuzzyq._errors import InputError
from fuzzyq._fuzzy import Grade
from fuzzyq._panics import catches_panics, methods_catch_panics

if TYPE_CHECKING:
    import pandas

_BEST_FIRST = ("exact", "simulation", "sampling", "ranking", "staffing", "dsw")
_NAMES = ("method", "measure", "station", "group", "period", "input")
_TABLES = ("summary", "cuts", "trace", "staffing", "roster")
_INFINITIES = {"inf": math.inf, "-inf": -math.inf}


@dataclass(frozen=True)
class Figure:
    """One figure, which shows itself in a notebook."""

    name: str
    caption: str
    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


@methods_catch_panics
class Results:
    """The results of `run`. They print as tables, and show as the whole report in a notebook."""

    def __init__(self, _results: _native.Results) -> None:
        self._results = _results

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Results":
        """Read a results.json stored by this or any earlier version."""
        return _from_json(Path(path).read_text(encoding="utf-8"))

    def to_dict(self) -> dict[str, Any]:
        """The document that `fuzzyq run --json` prints. Infinities are "inf" and "-inf"."""
        document: dict[str, Any] = json.loads(self._results.json())
        return document

    def to_pandas(
        self, table: Literal["summary", "cuts", "trace", "staffing", "roster"] = "summary"
    ) -> "pandas.DataFrame":
        """A tidy table: a row for each answer, cut, point of a trace, number of servers or shift.

        In a sweep, the case's keys and labels come first, and then any part, as `grade`. Answers
        for one `station`, `group` or `period` have those columns, which are empty for the whole.
        """
        import pandas

        if table not in _TABLES:
            known = f"{', '.join(_TABLES[:-1])} or {_TABLES[-1]}"
            raise InputError(f"there is no table {table!r}; use {known}")
        document = self.to_dict()
        sources = document.get(
            {"staffing": "staffing", "roster": "rosters"}.get(table, "results"), []
        )
        names = [key for key in _NAMES if any(key in source for source in sources)]
        rows = []
        for source in sources:
            for row in _rows(source, table, names):
                case = {
                    f"case.{k}" if k in row else k: v for k, v in source.get("case", {}).items()
                }
                rows.append(case | {k: _number(k, v) for k, v in row.items()})
        return pandas.DataFrame(rows)

    def value(
        self, measure: str, method: str | None = None, *, grade: Grade | None = None
    ) -> float:
        """The expected value of a measure, by the named method or else the best that ran.

        Over a day, it is that of the whole day. Where numbers are intuitionistic or neutrosophic,
        `grade` names the part.
        """
        document = self.to_dict()
        answers, grades = document["results"], document.get("grades", [])
        if grades:
            if grade not in grades:
                raise InputError(f"each part has a value; give grade= one of {', '.join(grades)}")
            answers = [answer for answer in answers if answer["case"]["grade"] == grade]
        elif grade is not None:
            raise InputError("no number of the scenario has parts, so leave out `grade`")
        if any(answer.get("case") != answers[0].get("case") for answer in answers):
            raise InputError("a sweep has a value for each case; use to_pandas()")
        if method == "sensitivity":
            raise InputError("[sensitivity] has a share for each input; use to_pandas()")
        answers = [a for a in answers if a["method"] in _BEST_FIRST and "period" not in a]
        for answer in sorted(answers, key=lambda answer: _BEST_FIRST.index(answer["method"])):
            if answer["measure"] == measure and method in (None, answer["method"]):
                return float(answer["value"])
        known = ", ".join(f"{answer['measure']} ({answer['method']})" for answer in answers)
        raise InputError(f"there is no such answer; these results hold {known}")

    @property
    def warnings(self) -> list[str]:
        """What to know before trusting the answers."""
        return self._results.warnings()

    @property
    def figures(self) -> dict[str, Figure]:
        """The figures, by the names of their files."""
        return {figure[0]: Figure(*figure) for figure in self._results.figures()}

    def save(
        self, folder: str | os.PathLike[str], *, figures: Collection[Literal["png", "pdf"]] = ()
    ) -> None:
        """Write the files of `fuzzyq run` into a folder, with figures in any further formats."""
        formats = {figures} if isinstance(figures, str) else set(figures)
        if unknown := formats - {"svg", "png", "pdf"}:
            raise InputError(f"figures can be png or pdf beside svg, not {unknown.pop()!r}")
        for path in self._results.save(folder, "png" in formats, "pdf" in formats):
            warnings.warn(f"a file that you had edited is kept as {path}", stacklevel=3)

    def __reduce__(self) -> tuple[Any, tuple[str]]:
        return _from_json, (self._results.json(),)

    def __repr__(self) -> str:
        return self._results.text() + "".join(f"\nwarning: {line}" for line in self.warnings)

    def _repr_html_(self) -> str:
        # The frame keeps the report's styles out of the notebook.
        page = html.escape(self._results.html())
        return f'<iframe sandbox srcdoc="{page}" width="100%" height="700"></iframe>'


def _rows(source: dict[str, Any], table: str, names: list[str]) -> Iterator[dict[str, Any]]:
    """The rows that one answer, or one case's staffing or roster, adds to a table."""
    if table == "roster":
        for shift in source["shifts"]:
            keys = ("name", "station", "group", "start", "end", "people", "cost")
            yield {key: shift[key] for key in keys if key in shift}
        return
    if table == "staffing":
        for option in source["options"]:
            values = {answer["measure"]: answer["value"] for answer in option.pop("measures")}
            yield option | {"is_answer": option["servers"] == source["servers"]} | values
        return
    summary = {
        key: source.get(key, math.nan) for key in ("value", "half_width", "overload_possibility")
    }
    for part in [summary] if table == "summary" else source.get(table, []):
        yield {key: source.get(key) for key in names} | part


def _number(column: str, value: Any) -> Any:
    """A formula, a parameter or a shift may be called "inf", and stays text."""
    return _INFINITIES.get(value, value) if column not in (*_NAMES, "name") else value


@catches_panics
def _from_json(text: str) -> Results:
    return Results(_native.Results(text))
