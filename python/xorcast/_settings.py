"""Python values as the text that a flag would take. The library does all the checking."""

import itertools
import math
import numbers
import os
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

Value: TypeAlias = str | float | Fraction | Decimal | np.number[Any]
Values: TypeAlias = Value | Iterable[Value]

# One more than the library takes, so that it refuses an endless list.
MOST_ITEMS = 100_001


def as_list(value: object) -> list[Any]:
    """The items of a list, range or array; anything else is one item."""
    if isinstance(value, np.ndarray):
        value = value.flat
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [value]
    return list(itertools.islice(value, MOST_ITEMS))


def as_text(name: str, value: object) -> str:
    """A float means what its user wrote: 0.6 is 3/5, and 4/3 and 0.1 * 3 lose their rounding errors."""
    if isinstance(value, float | np.floating) and math.isfinite(value) and len(str(value)) > 15:
        simple = Fraction(float(value)).limit_denominator(100_000)
        if math.isclose(simple, value, rel_tol=1e-14) and name not in ("precision", "program_timeout"):
            return str(simple)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise ValueError(f"{name}: {value!r:.60} is neither a number nor a name")  # noqa: TRY004
    return str(value)


def as_settings(**keywords: object) -> dict[str, list[str]]:
    """The keywords that are not None."""
    given = {name: value for name, value in keywords.items() if value is not None}
    return {name: [as_text(name, item) for item in as_list(value)] for name, value in given.items()}
