"""Python values in the forms that the engine reads."""

import json
import math
import os
from collections.abc import Mapping
from typing import Any

from fuzzyq._errors import InputError

# A dict that holds itself must end in a clear error, well within Python's limit of recursion.
_DEEPEST = 80


def plain(value: Any, depth: int = 0) -> Any:
    """The value in JSON's types alone. NumPy values, ranges and fuzzy numbers are unpacked."""
    if depth > _DEEPEST:
        raise InputError(f"the scenario is nested past the limit of {_DEEPEST}")
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item, depth + 1) for item in value]
    for unpack in ("_as_written", "tolist"):
        if hasattr(value, unpack):
            return plain(getattr(value, unpack)(), depth + 1)
    raise InputError(f"a scenario cannot hold a value of type {type(value).__name__}")


def as_toml(value: Any) -> str:
    """The value as TOML writes it after an equals sign."""
    value = plain(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{as_toml(k)} = {as_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def natural(name: str, value: int) -> int:
    """The value, if it is a whole number that is not negative."""
    number = plain(value)
    if not isinstance(number, int) or not 0 <= number < 2**64:
        raise InputError(f"`{name}` must be a whole number that is not negative, not {value!r}")
    return number
