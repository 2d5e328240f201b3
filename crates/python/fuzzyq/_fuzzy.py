"""Fuzzy numbers, and fuzzy answers for a function of your own."""

import math
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from fuzzyq import _native
from fuzzyq._errors import InputError
from fuzzyq._notation import as_toml, natural, plain
from fuzzyq._panics import catches_panics, methods_catch_panics

Notation: TypeAlias = "FuzzyNumber | float | str | Iterable[float] | Mapping[str, Any]"
Grade: TypeAlias = Literal["membership", "non_membership", "truth", "indeterminacy", "falsity"]


@methods_catch_panics
class FuzzyNumber:
    """A quantity that is only roughly known, in any notation of a scenario.

    >>> calls = FuzzyNumber([80, 100, 140])
    >>> calls.cut(0.5)
    Cut(alpha=0.5, lower=90.0, upper=120.0)
    >>> calls.credibility(upper=120)
    0.75
    >>> FuzzyNumber("5 ± 20%").expected_value()
    5.0

    An intuitionistic or neutrosophic number is taken a part at a time, which `grade` names. Alpha
    is 1 at the most plausible values of every part, and an ordinary number is the same in all.

    >>> FuzzyNumber("(3, 4, 5; 2, 4, 6)", grade="non_membership").cut(0.5)
    Cut(alpha=0.5, lower=3.0, upper=5.0)
    """

    def __init__(self, notation: Notation, *, grade: Grade | None = None) -> None:
        self._written = plain(notation)
        self._number = _native.FuzzyNumber(as_toml(self._written), grade)
        if grade is not None:
            # From here on it is that part alone, in a scenario too.
            self._written = tomllib.loads(f"part = {self._number.notation()}")["part"]

    def cut(self, alpha: float) -> "Cut":
        """The least and greatest values whose membership is at least alpha; at 0, the support."""
        if not 0 <= alpha <= 1:
            raise InputError(f"alpha must lie between 0 and 1, not {alpha}")
        return Cut(alpha, *self._number.cut(alpha))

    def membership(self, value: float) -> float:
        """The grade of a value, from 0 to 1."""
        return self._number.membership(value)

    def possibility(self, lower: float = -math.inf, upper: float = math.inf) -> float:
        """The possibility that it lies from lower to upper."""
        return self._number.possibility(lower, upper)

    def necessity(self, lower: float = -math.inf, upper: float = math.inf) -> float:
        """The necessity that it lies from lower to upper."""
        return self._number.necessity(lower, upper)

    def credibility(self, lower: float = -math.inf, upper: float = math.inf) -> float:
        """The mean of the possibility and the necessity that it lies from lower to upper."""
        return self._number.credibility(lower, upper)

    def expected_value(self) -> float:
        """The credibility expected value, which is also the robust index."""
        return self.rank("robust")

    def rank(self, index: Literal["robust", "yager", "centroid", "graded_mean"]) -> float:
        """One crisp value to stand for it."""
        return self._number.rank(index)

    def _as_written(self) -> Any:
        return self._written

    def __reduce__(self) -> tuple[type["FuzzyNumber"], tuple[Any]]:
        return FuzzyNumber, (self._written,)

    def __repr__(self) -> str:
        return f"FuzzyNumber({self._written!r})"

    def __str__(self) -> str:
        return str(self._number)


@dataclass(frozen=True)
class Cut:
    """The range of the values whose membership is at least alpha."""

    alpha: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Extended:
    """What a function makes of fuzzy inputs: its expected value, and its cuts from 0 to 1."""

    value: float
    cuts: list[Cut]


@catches_panics
def extend(
    function: Callable[..., float], *inputs: Notation, levels: int = 11, grade: Grade | None = None
) -> Extended:
    """Apply a function to fuzzy inputs by the extension principle.

    The function takes one float for each input, and may return an infinity. Extremes inside a cut
    are searched for, so it need not be monotone. Where inputs have parts, `grade` names one.

    >>> extend(lambda load: load * (1 - load), [0.2, 0.4, 0.9]).cuts[0]
    Cut(alpha=0.0, lower=0.09, upper=0.25)
    """
    value, cuts = _native.extend(function, _numbers(inputs, grade), natural("levels", levels))
    return Extended(value, [Cut(*cut) for cut in cuts])


@catches_panics
def sample(
    function: Callable[..., float],
    *inputs: Notation,
    scheme: Literal["stratified", "uniform"] = "stratified",
    iterations: int = 30_000,
    seed: int = 1,
    grade: Grade | None = None,
) -> float:
    """Estimate the expected value of a function of fuzzy inputs from `iterations` calls of it.

    >>> round(sample(lambda arrival, service: arrival / service, "(1/2/3)", "(3/4/5)"), 4)
    0.5325
    """
    counts = natural("iterations", iterations), natural("seed", seed)
    return _native.sample(function, _numbers(inputs, grade), scheme, *counts)


def _numbers(inputs: Iterable[Notation], grade: Grade | None) -> list[_native.FuzzyNumber]:
    return [FuzzyNumber(notation, grade=grade)._number for notation in inputs]
