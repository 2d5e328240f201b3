"""A panic in the extension as a `FuzzyqError`.

PyO3 raises a panic as a `BaseException`, which `except Exception` lets through and which cannot be
pickled back from a worker. Whatever calls `_native` is decorated with one of these.
"""

import functools
import inspect
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from fuzzyq import _native
from fuzzyq._errors import FuzzyqError

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
Class = TypeVar("Class", bound=type)


def catches_panics(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Make a function raise `FuzzyqError` for a panic."""

    @functools.wraps(function)
    def catching(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        try:
            return function(*args, **kwargs)
        except _native.PanicException as panic:
            raise FuzzyqError(f"this is a bug in fuzzyq; please report it: {panic}") from None

    return catching


def methods_catch_panics(cls: Class) -> Class:
    """Do the same for each method and read-only property that a class defines."""
    for name, member in list(vars(cls).items()):
        if inspect.isfunction(member):
            setattr(cls, name, catches_panics(member))
        elif isinstance(member, property) and member.fget:
            setattr(cls, name, property(catches_panics(member.fget)))
    return cls
