"""Drawing a body in two variables, or a slice of a larger one. The slice is the body with its other
variables pinned by equalities, which the library can centre and sample like any flat body."""

from typing import Any

import numpy as np

from .. import _arguments, _lmi, _plots, _text
from .._arguments import Doubles
from .._coordinates import Coordinates
from .._model import Model
from .._task import Task
from ..errors import EmptyError, FlatError, UnboundedError, UsageError
from ..options import QueryOptions, SamplerOptions
from . import query, sample

DEFAULT_COUNT = 1000
STEPS_BETWEEN_POINTS = 10  # So that the points do not show the chains' paths.


def _query(model: Model) -> Task:
    return Task("plot", model, QueryOptions, {})


def _slice(task: Task, axes: list[int]) -> Model:
    model, n = task.model, task.model.dimension
    if n == 2:
        return model
    through = task.get("point", model.coordinates.point, None)
    through = query.info(_query(model)).center if through is None else through
    if through is None:
        raise EmptyError("the body is empty")
    pins = np.delete(np.eye(n), axes, axis=0)
    equalities = _lmi.polytope(np.empty((0, n)), [], pins, np.delete(through, axes))
    return model.intersect(Model(equalities, Coordinates(n)))


def _center(model: Model) -> Doubles:
    found, name = query.info(_query(model)), "body" if model.dimension == 2 else "slice"
    if found.center is None:
        raise EmptyError(f"the {name} is empty")
    if found.ray is not None:
        raise UnboundedError(
            f"the {name} is unbounded along {_text.point(found.ray)}; `box` cuts it"
        )
    if found.affine_dimension != 2:
        raise FlatError(f"the {name} has dimension {found.affine_dimension}, so it has no area")
    return found.center


def _points(task: Task, section: Model) -> Doubles:
    n = section.dimension
    if "samples" in task.given:
        given = task.given["samples"]
        points = _arguments.doubles("samples", getattr(given, "points", given))
        if points.shape[-1:] != (n,):
            raise UsageError(
                f"`samples` must have {n} values a point, not the shape {points.shape}"
            )
        return points.reshape(-1, n)
    count = _arguments.count("count", task.given.get("count", DEFAULT_COUNT), low=0)
    if count == 0:
        return np.empty((0, n))
    shared = {name: task.given.get(name) for name in SamplerOptions.__annotations__}
    shared.update(intersect=None, box=None, project=None)  # The section has them already.
    shared["walk_length"] = task.given.get("walk_length", STEPS_BETWEEN_POINTS)
    if "determinant" in str(task.given.get("density")) and len(section.steps) > len(
        task.model.steps
    ):
        shared["determinant_of"] = task.given.get("determinant_of", "file")
    drawn = sample.sample(Task("plot", section, SamplerOptions, shared, count=count))
    return drawn.points.reshape(-1, n)


def plot(task: Task) -> Any:
    task.refuse_both("count", "samples")
    coordinates = task.model.coordinates
    axes = coordinates.indices("variables", task.given.get("variables", slice(2)))
    if len(axes) != 2:
        raise UsageError("a figure of a body needs two `variables`")
    section = _slice(task, axes)
    outline = query.outline(_query(task.model), _center(section), axes)
    labels = [coordinates.names[axis] for axis in axes]
    title = str(task.given.get("title", ""))
    return _plots.section(
        outline, _points(task, section)[:, axes], labels, title, task.given.get("ax")
    )
