"""How a checkpoint tells one Python function from another.

It takes a function's name, or for a lambda its code, and the numbers, strings and arrays that the
function reads from outside. Lists and other objects are left out, since a function may well keep a
log in one, and so are the variables that it assigns.
"""

import contextlib
import dis
import functools
import hashlib
import numbers
import types
from collections.abc import Iterator

import numpy as np

DEEPEST = 4  # Of functions that call functions. It also ends a recursion.


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _instructions(constant)


def _outer_values(function: types.FunctionType) -> dict[str, object]:
    used = [(each.opname, each.argval) for each in _instructions(function.__code__)]
    names = {name for operation, name in used if operation == "LOAD_GLOBAL"}
    values = {name: function.__globals__.get(name) for name in names}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        with contextlib.suppress(ValueError):  # A variable that has no value yet.
            values[name] = cell.cell_contents
    assigned = {name for operation, name in used if operation in ("STORE_GLOBAL", "STORE_DEREF")}
    return {name: value for name, value in values.items() if name not in assigned}


def _parts(value: object) -> tuple[object, ...] | None:
    """Of a callable or of code."""
    if isinstance(value, types.CodeType):
        return (value.co_code, value.co_names, value.co_consts)
    if isinstance(value, functools.partial):
        return (value.func, value.args, *sorted(value.keywords.items()))
    if isinstance(value, types.FunctionType):
        own = value.__code__ if value.__name__ == "<lambda>" else value.__name__
        keywords = sorted((value.__kwdefaults__ or {}).items())
        return (own, value.__defaults__, *keywords, *sorted(_outer_values(value).items()))
    return None


def _spelt(value: object, depth: int) -> str:
    """As text that is the same in every run of one Python."""
    if isinstance(value, tuple):
        return f"({', '.join(_spelt(item, depth) for item in value)})"
    if isinstance(value, frozenset):
        return f"{{{', '.join(sorted(_spelt(item, depth) for item in value))}}}"
    if isinstance(value, (np.ndarray, np.generic)) and not value.dtype.hasobject:
        return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    if value is None or value is Ellipsis or isinstance(value, (numbers.Number, str, bytes, slice)):
        return repr(value)
    is_code = isinstance(value, types.CodeType)
    # A library's functions read its private state, which a new version may change.
    is_own = not str(getattr(value, "__module__", "")).startswith(("numpy", "scipy"))
    parts = _parts(value) if is_code or (depth < DEEPEST and is_own) else None
    if parts is None:
        return str(getattr(value, "__name__", "")) if callable(value) else ""
    return _spelt(parts, depth + (not is_code))


def digest(function: object) -> str:
    return hashlib.sha256(_spelt(function, 0).encode()).hexdigest()[:12]
