"""The task expect."""

import ctypes
import os
from collections.abc import Mapping, Sequence
from typing import Any

from .. import _arguments, _density, _functions, _structs
from .._call import Call, Handle, copy_of
from .._functions import Function, Plugin
from .._library import defaults, lib
from .._model import Model, model_of
from .._task import Task, listed
from ..errors import UsageError
from ..results.expectation import Estimate, Expectation


def _from_arguments(arguments: Sequence[object]) -> list[Function]:
    """Each may be a list of functions, or a dictionary that names them."""

    def one(value: object) -> Function:
        return _functions.from_argument("f", getattr(value, "_model", value))

    functions = []
    for argument in arguments:
        if isinstance(argument, Mapping):
            functions += [one(value)._replace(name=str(name)) for name, value in argument.items()]
        else:
            functions += map(one, listed(argument))
    return functions


def _functions_of(task: Task, arguments: Sequence[object]) -> list[Function]:
    functions = _from_arguments([*arguments, task.given.get("f")])
    for other in listed(task.given.get("inside")):
        model = model_of("inside", other)
        functions.append(
            Function("inside" if hasattr(other, "_model") else os.fsdecode(other), model)
        )
    functions += [Function(str(text), Plugin(text)) for text in listed(task.given.get("plugin"))]
    if not functions:
        raise UsageError("expect() needs at least one function")
    for function in functions:
        if isinstance(function.source, Model):
            task.model.coordinates.shared_with(function.source.coordinates)
    return functions


def _estimate(name: str, found: Any) -> Estimate:
    return Estimate(
        name=name,
        interval=(found.low, found.high),
        **{key: getattr(found, key) for key in ("mean", "se", "ess", "rhat", "sd")},
        quantiles=copy_of(found.quantiles, found.quantile_count) if found.quantile_count else None,
        quantile_se=copy_of(found.quantile_se, found.quantile_count)
        if found.quantile_count
        else None,
    )


def expect(task: Task, arguments: Sequence[object]) -> Expectation:
    functions = _functions_of(task, arguments)
    task.refuse_both("count", "abs_error")
    options = task.fill(
        defaults(_structs.sw_expect_options),
        count=_arguments.count,
        abs_error=_arguments.positive,
        confidence=_arguments.real,
    )
    levels = _arguments.doubles("quantiles", task.given.get("quantiles", [])).reshape(-1)
    thread_safe = task.get("thread_safe", _arguments.flag, False)
    saved = bool(task.run_options.checkpoint)

    def work(call: Call, lmi: Handle) -> Expectation:
        made = [_functions.make(call, each, lmi, thread_safe, saved).pointer for each in functions]
        sampler = _density.sampler_options(task, call, lmi)
        if levels.size:
            options.quantiles, options.quantile_count = call.pointer(levels), levels.size
        pointers = (ctypes.c_void_p * len(made))(*made)
        given = (task.body(call, lmi), task.run_options, sampler, len(made), pointers, options)
        result = task.perform(call, lib.sw_expect, _structs.sw_expect_result, *given)
        found = zip(functions, result.estimates[: result.estimate_count])
        return Expectation(
            **task.run_keys(call, lmi, result),
            density=_density.name(task),
            count=result.count,
            confidence=options.confidence,
            quantile_levels=levels if levels.size else None,
            estimates=tuple(_estimate(function.name, each.contents) for function, each in found),
        )

    return task.execute(work)
