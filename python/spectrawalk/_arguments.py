"""Checking what the user passes, and turning it into what C takes.

ctypes would wrap an integer that is too large, and C cannot see an array's length. So nothing
reaches the library but through these functions. Each takes the argument's name, for its message.
"""

import datetime
import difflib
import math
import numbers
import os
import re
from collections.abc import Iterable, Sequence
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from .errors import UsageError

Doubles = NDArray[np.float64]
PathLike = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]

LARGEST_INT = 2**31 - 1
LARGEST_WHOLE = 2**63 - 1
LARGEST_SEED = 2**64 - 1


def suggestion(word: str, known: Iterable[str]) -> str:
    near = difflib.get_close_matches(word, list(known), 1)
    return f"; did you mean {near[0]!r}?" if near else ""


def _wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"`{name}` must be {wanted}, not {type(value).__name__}")


def _scalar(name: str, value: object) -> Any:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise _wrong_type(name, "a number", value)
    return value


def flag(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_, numbers.Integral)) or value not in (0, 1):
        raise _wrong_type(name, "True or False", value)
    return bool(value)


def whole(name: str, value: object, low: int = 1, high: int = LARGEST_INT) -> int:
    """A float such as 1e6 will do."""
    number = _scalar(name, value)
    if not (-math.inf < number < math.inf and number == int(number) and low <= int(number) <= high):
        raise UsageError(f"`{name}` must be a whole number from {low} to {high}, not {number}")
    return int(number)


def count(name: str, value: object, low: int = 1) -> int:
    return whole(name, value, low, LARGEST_WHOLE)


def real(name: str, value: object) -> float:
    number = float(_scalar(name, value))
    if not math.isfinite(number):
        raise UsageError(f"`{name}` must be finite, not {number}")
    return number


def positive(name: str, value: object) -> float:
    number = real(name, value)
    if number <= 0:
        raise UsageError(f"`{name}` must be positive, not {number:g}")
    return number


def seconds(name: str, value: object) -> float:
    """From a number, a timedelta or SLURM's "[D-]HH:MM:SS"."""
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if not isinstance(value, str):
        return real(name, value)
    match = re.fullmatch(r"(?:(\d+)-)?(\d+):([0-5]?\d):([0-5]?\d)", value)
    if not match:
        raise UsageError(f'`{name}` must be a number of seconds or "[D-]HH:MM:SS", not {value!r}')
    return sum(float(part or 0) * unit for part, unit in zip(match.groups(), (86400, 3600, 60, 1)))


def choice(name: str, value: object, words: Sequence[str]) -> int:
    """The place of a word, in any letter case and with "_" for "-"."""
    if not isinstance(value, str):
        raise _wrong_type(name, "a string", value)
    word = value.strip().lower().replace("_", "-")
    if word not in words:
        listed = ", ".join(map(repr, words))
        raise UsageError(
            f"`{name}` must be one of {listed}, not {value!r}{suggestion(word, words)}"
        )
    return words.index(word)


def string(name: str, value: object) -> bytes:
    """C would cut it short at a null character."""
    if not isinstance(value, str):
        raise _wrong_type(name, "a string", value)
    if "\0" in value:
        raise UsageError(f"`{name}` holds a null character")
    return value.encode(errors="backslashreplace")


def path(name: str, value: object) -> bytes:
    """With a leading "~" expanded, as a shell would."""
    if not isinstance(value, (str, bytes, os.PathLike)):
        raise _wrong_type(name, "a path", value)
    encoded = os.path.expanduser(os.fsencode(value))
    if b"\0" in encoded or not encoded:
        raise UsageError(f"`{name}` is not a path: {value!r}")
    return encoded


def _densified(value: Any) -> Any:
    if isinstance(value, (list, tuple)) and any(hasattr(item, "toarray") for item in value):
        return [_densified(item) for item in value]
    return value.toarray() if hasattr(value, "toarray") else value


def numeric(name: str, value: object) -> NDArray[Any]:
    """Real or complex numbers of any type, which may be the caller's own array."""
    parts = value if isinstance(value, (list, tuple)) else [value]
    if any(isinstance(part, np.ma.MaskedArray) and np.any(part.mask) for part in parts):
        raise UsageError(f"`{name}` has masked values")
    try:
        given = np.asarray(_densified(value))
        if given.dtype == object and all(isinstance(item, numbers.Number) for item in given.flat):
            given = given.astype(complex)
            given = given if given.imag.any() else given.real
    except (ValueError, OverflowError) as error:
        raise UsageError(f"`{name}` is not a rectangular array of numbers: {error}") from None
    if given.dtype.kind not in "biufc":
        what = given.dtype if given.ndim > 0 else type(value).__name__
        raise TypeError(f"`{name}` must hold numbers, not {what}")
    return given


def doubles(name: str, value: object) -> Doubles:
    """A contiguous copy, which is real and finite."""
    given = numeric(name, value)
    if given.dtype.kind == "c" and given.imag.any():
        raise UsageError(f"`{name}` must be real")
    with np.errstate(over="ignore"):
        copy: Doubles = np.array(given.real, dtype=np.float64, order="C")
    if not np.isfinite(copy).all():
        raise UsageError(f"`{name}` holds a value that is not finite")
    return copy


def vector(name: str, value: object, length: int) -> Doubles:
    """A row or a column will do too."""
    values = doubles(name, value)
    if values.size != length or values.ndim > 2 or values.squeeze().ndim > 1:
        raise UsageError(f"`{name}` must have {length} values, not the shape {values.shape}")
    return values.reshape(length)
