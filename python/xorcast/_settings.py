"""Python values as the text that a flag would take. The library does all the checking."""

import itertools
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

Path: TypeAlias = str | os.PathLike[str]
Value: TypeAlias = str | float | Fraction | Decimal | np.number[Any]
Values: TypeAlias = Value | Iterable[Value]
Demands: TypeAlias = Values | Mapping[str, Iterable[Value] | Mapping[Any, Value]]

# One more than the library takes, so that it refuses an endless list.
MOST_ITEMS = 100_001
MOST_WEIGHTS = 2**20 + 1


def as_list(value: object, most: int = MOST_ITEMS) -> list[Any]:
    """The items of a list, range or array; anything else is one item. So is a dict, whose values must not be lost."""
    if isinstance(value, np.ndarray):
        value = value.flat
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        return [value]
    return list(itertools.islice(value, most))


def as_text(name: str, value: object) -> str:
    """A float means what its user wrote: 0.6 is 3/5, and 4/3 and 0.1 * 3 lose their rounding errors."""
    if isinstance(value, float | np.floating) and math.isfinite(value) and len(str(value)) > 15:
        simple = Fraction(float(value)).limit_denominator(100_000)
        if math.isclose(simple, value, rel_tol=1e-14) and name not in ("precision", "program_timeout", "budget"):
            return str(simple)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise ValueError(f"{name}: {value!r:.60} is neither a number nor a name")  # noqa: TRY004
    return str(value)


def as_demands(demands: object) -> object:
    """Weights as the text `weights:...`, and any other demands as they are.

    A list of whole numbers gives the file of each user, so it holds weights only if one of its numbers is not whole.
    A dict with the key "weights" always does.
    """
    if isinstance(demands, Mapping):
        if list(demands) != ["weights"] or not isinstance(demands["weights"], Iterable):
            raise ValueError('demands: a dict must be of the form {"weights": [900, 60, 30]}')
        weights = demands["weights"]
        return _as_weights(as_list(_in_order(weights) if isinstance(weights, Mapping) else weights, MOST_WEIGHTS))
    if demands is None:
        return None
    items = as_list(demands, MOST_WEIGHTS)
    are_numbers = all(isinstance(item, numbers.Real | Decimal) for item in items)
    return _as_weights(items) if are_numbers and any(not float(item).is_integer() for item in items) else items


def _in_order(weights: Mapping[Any, object]) -> list[object]:
    """The values, by their keys if those number all the files from 0 or 1, as in a table."""
    for first in (0, 1):
        keys = range(first, first + len(weights))
        if all(key in weights for key in keys):
            return [weights[key] for key in keys]
    return list(weights.values())


def _as_weights(weights: list[Any]) -> str:
    for weight in weights:
        if not isinstance(weight, numbers.Real | Decimal):
            raise ValueError(f"demands: the weight {weight!r:.60} is not a number")  # noqa: TRY004
    return "weights:" + "|".join(repr(float(weight)) for weight in weights)


def as_assignments(value: object) -> object:
    """A dict as the NAME=TEXT items that its flag would take."""
    if isinstance(value, Mapping):
        return [f"{name}={text}" for name, text in value.items()]
    return value


def as_path(name: str, path: Path | None) -> str | None:
    if path is not None and not isinstance(path, str | os.PathLike):
        raise ValueError(f"{name}: {path!r:.60} is not a path")
    return None if path is None else os.path.expanduser(path)


def as_settings(**keywords: object) -> dict[str, list[str]]:
    """The keywords that are not None."""
    given = {name: value for name, value in keywords.items() if value is not None}
    return {name: [as_text(name, item) for item in as_list(value)] for name, value in given.items()}
