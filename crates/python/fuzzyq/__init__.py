"""Queues whose rates are only roughly known: fuzzy answers by formula, sampling and simulation.

>>> import fuzzyq
>>> results = fuzzyq.run({"queue": {"arrival": {"rate": [1, 2, 3]}, "service": {"rate": 4}}})
>>> round(results.value("L"), 4)
1.1972
"""

from fuzzyq._errors import FuzzyqError, InputError
from fuzzyq._fuzzy import Cut, Extended, FuzzyNumber, extend, sample
from fuzzyq._logs import Fit, Replay, fit, replay
from fuzzyq._native import VERSION
from fuzzyq._results import Figure, Results
from fuzzyq._run import run

__version__ = VERSION
del VERSION

__all__ = [
    "Cut",
    "Extended",
    "Figure",
    "Fit",
    "FuzzyNumber",
    "FuzzyqError",
    "InputError",
    "Replay",
    "Results",
    "extend",
    "fit",
    "replay",
    "run",
    "sample",
]
