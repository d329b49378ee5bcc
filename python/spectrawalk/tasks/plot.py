"""Drawing a body in two variables, or a slice of a larger one. The slice is the body with its other
variables pinned by equalities, which the library can centre and sample like any flat body.
Given points that lie in no one slice are drawn on the body's projection."""

from typing import Any

import numpy as np

from .. import _arguments, _lmi, _plots, _text
from .._arguments import Doubles
from .._call import warn
from .._coordinates import Coordinates
from .._model import Model
from .._task import Task
from ..errors import EmptyError, FlatError, UnboundedError, UsageError
from ..options import QueryOptions, SamplerOptions
from . import query, sample

DEFAULT_COUNT = 1000
STEPS_BETWEEN_POINTS = 10  # So that the points do not show the chains' paths.
IN_SLICE = 1e-6  # How far a point may be off the slice, for the extent of the points within it.


def _query(model: Model) -> Task:
    return Task("plot", model, QueryOptions, {})


def _slice(model: Model, axes: list[int], through: Doubles | None) -> Model:
    n = model.dimension
    if n == 2:
        return model
    through = query.info(_query(model)).center if through is None else through
    if through is None:
        raise EmptyError("the body is empty")
    pins = np.delete(np.eye(n), axes, axis=0)
    equalities = _lmi.polytope(np.empty((0, n)), [], pins, np.delete(through, axes))
    return model.intersect(Model(equalities, Coordinates(n)))


def _center(model: Model, name: str) -> Doubles:
    found = query.info(_query(model))
    if found.center is None:
        raise EmptyError(f"the {name} is empty")
    if found.ray is not None:
        raise UnboundedError(
            f"the {name} is unbounded along {_text.point(found.ray)}; `box` cuts it"
        )
    if found.affine_dimension != 2:
        raise FlatError(f"the {name} has dimension {found.affine_dimension}, so it has no area")
    return found.center


def _samples(task: Task) -> Doubles:
    n, given = task.model.dimension, task.given["samples"]
    for name in ("count", "density", "likelihood"):
        task.refuse_both(name, "samples")
    points = _arguments.doubles("samples", getattr(given, "points", given))
    if points.shape[-1:] != (n,):
        raise UsageError(f"`samples` must have {n} values a point, not the shape {points.shape}")
    return points.reshape(-1, n)


def _draw(task: Task, section: Model) -> Doubles:
    n = section.dimension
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


def _warn_of_slice(task: Task) -> None:
    weighted = "likelihood" in task.given or task.given.get("density", "uniform") != "uniform"
    if weighted and task.model.dimension > 2 and "point" not in task.given:
        warn(
            "the points follow the density within the slice through the body's centre, which is "
            "not the law of these two variables. To see that, pass `samples`"
        )


def plot(task: Task) -> Any:
    model, coordinates = task.model, task.model.coordinates
    axes = coordinates.indices("variables", task.given.get("variables", slice(2)))
    if len(axes) != 2:
        raise UsageError("a figure of a body needs two `variables`")
    labels = [coordinates.names[axis] for axis in axes]
    through = task.get("point", coordinates.point, None)
    samples = _samples(task) if "samples" in task.given else None
    name, shown = "body" if model.dimension == 2 else "slice", axes
    if samples is not None and len(samples) > 0:
        through = samples[0] if through is None else through
        hidden = np.delete(samples - through, axes, axis=1)
        if np.abs(hidden).max(initial=0) > IN_SLICE * np.ptp(samples[:, axes], axis=0).min():
            model, name, shown = model.project("variables", axes), "projection", [0, 1]
    section = _slice(model, shown, through)
    outline = query.outline(_query(model), _center(section, name), shown)
    if samples is None:
        samples = _draw(task, section)
        _warn_of_slice(task)
    title = str(task.given.get("title", ""))
    return _plots.section(outline, samples[:, axes], labels, title, task.given.get("ax"))
