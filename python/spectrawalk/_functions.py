"""The user's functions, as the library's: Python callables, expressions, plug-ins and bodies."""

import ctypes
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _identity, _structs
from ._arguments import Doubles
from ._call import Call, Handle
from ._library import lib
from ._model import Model
from .errors import UsageError

Vectorized = Callable[[Doubles], ArrayLike]

# One type for an array of any length, since ctypes takes long to make a type for each.
_Memory: Any = ctypes.c_char * sys.maxsize


class Plugin(NamedTuple):
    text: str


class Python(NamedTuple):
    values: Vectorized
    gradients: Vectorized | None = None


class Function(NamedTuple):
    name: str
    source: str | Plugin | Model | Python  # A string is an expression.


def from_argument(argument: str, value: object) -> Function:
    """From an expression, a callable or the model of a body."""
    if isinstance(value, str):
        return Function(value, value)
    if isinstance(value, Model):
        return Function("inside", value)
    if not callable(value):
        raise TypeError(f"`{argument}` must be a function or a string, not {type(value).__name__}")
    return Function(str(getattr(value, "__name__", type(value).__name__)), Python(value))


def _view(address: int, shape: tuple[int, ...]) -> Doubles:
    return np.ndarray(shape, np.float64, _Memory.from_address(address))


def _evaluate(name: str, function: Vectorized, x: Doubles, shape: tuple[int, ...]) -> NDArray[Any]:
    """The function gets a copy, which it may keep or change.

    One that was written for a single point, such as `x[0] ** 2`, returns n values. That would pass
    for an answer if there were n points, so there never are.
    """
    count, n = x.shape
    points = np.concatenate([x, x[:1]]) if count == n else x.copy()
    wanted = (len(points), *shape[1:])
    found = function(points)
    if type(found) is np.ndarray and found.dtype == np.float64 and found.shape == wanted:
        return found[:count]  # A potential is called so often that the checks below would show.
    found = _arguments.numeric(f"{name}(x)", found)
    if found.shape != wanted and found.shape != (*wanted, 1):
        raise UsageError(
            f"{name}(x) has the shape {found.shape}, and should have {wanted}: "
            f"x holds many points, one in each row, and had the shape {points.shape}"
        )
    if found.dtype.kind == "c":
        raise UsageError(f"{name}(x) is complex: return its real part, or its modulus")
    return found.reshape(wanted)[:count]


def _callback(call: Call, name: str, source: Python) -> Any:
    errors: Any = call.numpy_errors  # Other threads do not inherit them.

    def answer(_: int, n: int, count: int, x: int, values: int, gradients: int | None) -> bool:
        if call.failure is not None or call.abandoned:
            return False
        try:
            points = _view(x, (count, n))
            with np.errstate(**errors):
                _view(values, (count,))[:] = _evaluate(name, source.values, points, (count,))
                if gradients and source.gradients:
                    found = _evaluate("gradient", source.gradients, points, (count, n))
                    _view(gradients, (count, n))[:] = found
        except BaseException as error:  # ctypes would only print it.
            call.failure = error if call.failure is None else call.failure
            return False
        return True

    return call.keep(_structs.sw_batch_fn(answer))


def make(call: Call, function: Function, lmi: Handle, thread_safe: bool, saved: bool) -> Handle:
    """`lmi` is that of the body. A run that is `saved` has a checkpoint, which knows the name."""
    source, destroy = function.source, lib.sw_function_destroy
    if isinstance(source, str):
        expression = _arguments.string("f", source)
        made = call.make(lib.sw_function_from_matrix_expression, destroy, lmi, expression)
    elif isinstance(source, Plugin):
        made = call.make(
            lib.sw_function_from_plugin, destroy, _arguments.path("plugin", source.text)
        )
    elif isinstance(source, Model):
        name = _arguments.string("f", function.name)
        made = call.make(lib.sw_function_from_lmi, destroy, name, source.lmi(call))
    else:
        mark = f" {_identity.digest(source.values)}" if saved else ""
        name = _arguments.string("f", function.name + mark)
        callback = _callback(call, function.name, source)
        made = call.make(lib.sw_function_from_batch_callback, destroy, name, callback, None)
    if thread_safe:
        lib.sw_function_declare_thread_safe(made)
    return made
