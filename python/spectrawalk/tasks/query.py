"""The two tasks that run no chains, info and oracle, and the outline that oracle queries trace."""

import ctypes
from typing import Any

import numpy as np

from .. import _arguments, _lmi, _structs
from .._arguments import Doubles
from .._call import Call, Handle, copy_of
from .._library import Enumeration, defaults, lib
from .._task import Task
from ..errors import NumericError, UsageError
from ..results.queries import Info, OracleAnswer

# How far the boundary may lie beyond the middle of an outline's side, as a share of the way from
# the centre. That is less than a pixel.
FLATNESS = 1e-4
MOST_CORNERS = 5000


def info(task: Task) -> Info:
    def work(call: Call, lmi: Handle) -> Info:
        found = lib.sw_body_get_info(task.body(call, lmi)).contents
        kinds, sizes = _lmi.blocks_of(lmi)
        words = Enumeration.BLOCK_KIND.words
        return Info(
            **task.keys(call, lmi),
            blocks=tuple(-m if kind == _lmi.DIAGONAL else m for kind, m in zip(kinds, sizes)),
            block_kinds=tuple(words[kind] for kind in kinds),
            status=Enumeration.BODY_STATUS.words[found.status],
            affine_dimension=found.affine_dimension if found.affine_dimension >= 0 else None,
            center=copy_of(found.center, found.dimension),
            ray=copy_of(found.ray, found.dimension),
            certified=found.certified,
            residual=found.residual,
        )

    return task.execute(work)


def _curve(task: Task) -> Doubles:
    """Its coefficients of t, t^2 and so on. Without a direction, the first is 0."""
    n = task.model.dimension
    direction = task.get("direction", task.model.coordinates.point, np.zeros(n))
    if "curve" not in task.given:
        return direction.reshape(1, n)[: int("direction" in task.given)]
    higher = np.atleast_2d(_arguments.doubles("curve", task.given["curve"]))
    if higher.ndim != 2 or higher.shape[1] != n:
        raise UsageError(f"`curve` must have rows of {n} values, not the shape {higher.shape}")
    return np.vstack([direction, higher])


def _asked(task: Task, call: Call, lmi: Handle, degree: int) -> tuple[Any, Handle]:
    """The library's call, and what it takes. It would prepare a projection for every query."""
    if lib.sw_lmi_hidden_count(lmi) > 0 and degree <= 1:
        return lib.sw_oracle_query_body, task.body(call, lmi)
    return lib.sw_oracle_query, lmi


def oracle(task: Task) -> OracleAnswer:
    n, curve = task.model.dimension, _curve(task)
    options = task.fill(defaults(_structs.sw_oracle_options), tolerance=_arguments.positive)
    options.kernel, options.simd = task.run_options.kernel, task.run_options.simd

    def work(call: Call, lmi: Handle) -> OracleAnswer:
        options.point = call.pointer(task.get("point", task.model.coordinates.point, np.zeros(n)))
        options.degree, options.curve = len(curve), call.pointer(curve) if len(curve) else None
        ask, whom = _asked(task, call, lmi, options.degree)
        result = task.perform(call, ask, _structs.sw_oracle_result, whom, options)
        return OracleAnswer(
            **task.keys(call, lmi),
            **{key: getattr(result, key) for key in ("min_eigenvalue", "t_minus", "t_plus")},
            **{key: copy_of(getattr(result, key), n) for key in ("hit", "normal", "reflected")},
            location=Enumeration.LOCATION.words[result.location],
            kernel=Enumeration.KERNEL.words[result.kernel],
        )

    return task.execute(work)


def outline(task: Task, center: Doubles, axes: list[int]) -> Doubles:
    """The corners of a polygon that follows the boundary, in the plane of two axes through an
    interior point. The body is convex, so a side whose middle is near the boundary is near it
    throughout. Any other side is split there."""
    options = defaults(_structs.sw_oracle_options)
    direction = np.zeros(task.model.dimension)

    def work(call: Call, lmi: Handle) -> Doubles:
        options.point, options.degree, options.curve = (
            call.pointer(center),
            1,
            call.pointer(direction),
        )
        ask, whom = _asked(task, call, lmi, options.degree)

        def reach(towards: Doubles) -> float:
            direction[axes] = towards
            made = call.make(ask, lib.sw_oracle_result_destroy, whom, ctypes.byref(options))
            factor: float = _structs.sw_oracle_result.from_address(made.pointer).t_plus
            if not 0 < factor < np.inf:
                raise NumericError("the boundary could not be traced")
            return factor

        ahead = [reach(axis) * axis for axis in np.array([[1.0, 0], [0, -1], [-1, 0], [0, 1]])]
        corners = [ahead[0]]
        while ahead:
            middle = (corners[-1] + ahead[-1]) / 2
            factor = reach(middle) if len(corners) + len(ahead) < MOST_CORNERS else 1.0
            if factor > 1 + FLATNESS:
                ahead.append(factor * middle)
            else:
                corners.append(ahead.pop())
        return np.asarray(center[axes] + corners)

    return task.execute(work)
