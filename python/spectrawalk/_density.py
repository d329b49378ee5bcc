"""The keywords of the density and the walk, as an sw_sampler_options."""

import functools
import os
from typing import Any

import numpy as np

from . import _arguments, _functions, _structs
from ._arguments import count, flag, positive, real, whole
from ._call import Call, Handle
from ._functions import Function, Plugin, Python
from ._library import Enumeration, defaults, lib
from ._task import Task, listed, named
from .errors import UsageError

# The density that each parameter belongs to. One that would be ignored is refused.
_OWNERS = {
    "temperature": "boltzmann",
    "objective": "boltzmann",
    "mean": "gaussian",
    "sigma": "gaussian",
    "power": "determinant",
    "determinant_of": "determinant",
    "potential": "potential",
    "potential_plugin": "potential",
    "gradient": "potential",
}


def _kinds(task: Task) -> list[str]:
    """From "determinant", "determinant,boltzmann" or a list."""
    words = Enumeration.DENSITY_KIND.words
    given = task.given.get("density", "uniform")
    items = given.split(",") if isinstance(given, str) else listed(given)
    kinds = [words[_arguments.choice("density", item, words)] for item in items]
    if not kinds or len(set(kinds)) < len(kinds):
        raise UsageError("`density` must list at least one density, and none twice")
    for name, owner in _OWNERS.items():
        if name in task.given and owner not in kinds:
            raise UsageError(f'`{name}` needs density="{owner}"')
    return kinds


def _potential(task: Task) -> Function:
    task.refuse_both("potential", "potential_plugin")
    gradient = task.given.get("gradient")
    if gradient is not None and not (callable(gradient) and callable(task.given.get("potential"))):
        raise UsageError("`gradient` and `potential` must both be Python functions")
    if "potential_plugin" in task.given:
        return Function("potential", Plugin(task.given["potential_plugin"]))
    if "potential" not in task.given:
        raise UsageError('density="potential" needs `potential` or `potential_plugin`')
    function = _functions.from_argument("potential", task.given["potential"])
    if isinstance(function.source, Python):
        return function._replace(source=Python(function.source.values, gradient))
    return function


def _likelihood(call: Call, given: object, n: int) -> Handle:
    destroy = lib.sw_likelihood_destroy
    if isinstance(given, (str, bytes, os.PathLike)):
        return call.make(lib.sw_likelihood_read, destroy, _arguments.path("likelihood", given), n)
    rows = _arguments.doubles("likelihood", given)
    if rows.ndim != 2 or rows.shape[1] != n + 2:
        raise UsageError(
            f"`likelihood` must have rows (count, b, a1, ..., an), and so the shape "
            f"(rows, {n + 2}), not {rows.shape}"
        )
    parts = (
        call.pointer(np.array(part, order="C")) for part in (rows[:, 0], rows[:, 1], rows[:, 2:])
    )
    return call.make(lib.sw_likelihood_from_arrays, destroy, n, len(rows), *parts)


def sampler_options(task: Task, call: Call, lmi: Handle) -> _structs.sw_sampler_options:
    n = task.model.dimension

    def point(name: str, value: object) -> Any:
        return call.pointer(task.model.coordinates.point(name, value))

    options = task.fill(
        defaults(_structs.sw_sampler_options),
        temperature=positive,
        objective=lambda name, value: call.pointer(_arguments.vector(name, value, n)),
        mean=point,
        sigma=positive,
        power=real,
        determinant_of=named(Enumeration.DETERMINANT_OF),
        likelihood=lambda _, value: _likelihood(call, value, n).pointer,
        boundary=flag,
        walk=named(Enumeration.WALK),
        walk_length=count,
        burn_in=functools.partial(count, low=0),
        start=point,
        step_length=positive,
        max_reflections=count,
        integrator=named(Enumeration.INTEGRATOR),
        degree=whole,
    )
    options.whole_draws = True
    kinds = _kinds(task)
    options.factors = sum(1 << Enumeration.DENSITY_KIND.words.index(kind) for kind in kinds)
    if "potential" in kinds:
        thread_safe = task.get("thread_safe", flag, False)
        saved = bool(task.run_options.checkpoint)
        options.potential = _functions.make(call, _potential(task), lmi, thread_safe, saved).pointer
    return options


def name(task: Task) -> str:
    """As a result has it."""
    if task.get("boundary", flag, False):
        return "boundary"
    factors = [word for word in Enumeration.DENSITY_KIND.words[1:] if word in _kinds(task)]
    return ",".join(factors + ["likelihood"] * ("likelihood" in task.given)) or "uniform"
