"""What a run found."""

import html
import json
import os
import warnings
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fuzzyq import _native
from fuzzyq._errors import InputError

if TYPE_CHECKING:
    import pandas

_MAY_BE_INFINITE = ("value", "half_width", "lower", "upper", "low", "high")


@dataclass(frozen=True)
class Figure:
    """One figure, which shows itself in a notebook."""

    name: str
    caption: str
    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


class Results:
    """The results of `run`. They print as tables, and show as the whole report in a notebook."""

    def __init__(self, _results: _native.Results) -> None:
        self._results = _results

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Results":
        """Read a results.json stored by this or any earlier version."""
        return _from_json(Path(path).read_text(encoding="utf-8"))

    def to_dict(self) -> dict[str, Any]:
        """The document that `fuzzyq run --json` prints. Infinity is the string "inf"."""
        document: dict[str, Any] = json.loads(self._results.json())
        return document

    def to_pandas(
        self, table: Literal["summary", "cuts", "trace"] = "summary"
    ) -> "pandas.DataFrame":
        """A tidy table, with a row for each answer, each cut, or each point of a trace.

        In a sweep, the case's keys and labels come first.
        """
        import pandas

        if table not in ("summary", "cuts", "trace"):
            raise InputError(f"there is no table {table!r}; use summary, cuts or trace")
        rows = []
        for answer in self.to_dict()["results"]:
            single = ("value", "half_width", "overload_possibility")
            summary = [{key: answer.get(key, float("nan")) for key in single}]
            for part in summary if table == "summary" else answer.get(table, []):
                numbers = {k: float(v) if k in _MAY_BE_INFINITE else v for k, v in part.items()}
                own = {"method": answer["method"], "measure": answer["measure"], **numbers}
                case = answer.get("case", {}).items()
                rows.append({f"case.{k}" if k in own else k: v for k, v in case} | own)
        return pandas.DataFrame(rows)

    def value(self, measure: str, method: str | None = None) -> float:
        """The expected value of a measure, by the named method or the first that gave it."""
        answers = self.to_dict()["results"]
        if any(answer.get("case") != answers[0].get("case") for answer in answers):
            raise InputError("a sweep has a value for each case; use to_pandas()")
        for answer in answers:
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
            warnings.warn(f"a file that you had edited is kept as {path}", stacklevel=2)

    def __reduce__(self) -> tuple[Any, tuple[str]]:
        return _from_json, (self._results.json(),)

    def __repr__(self) -> str:
        return self._results.text() + "".join(f"\nwarning: {line}" for line in self.warnings)

    def _repr_html_(self) -> str:
        # The frame keeps the report's styles out of the notebook.
        page = html.escape(self._results.html())
        return f'<iframe sandbox srcdoc="{page}" width="100%" height="700"></iframe>'


def _from_json(text: str) -> Results:
    return Results(_native.Results(text))
