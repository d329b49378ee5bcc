"""A body as a recipe: a source, and the intersections and projections that follow it.

The library changes an LMI in place, and ties it to the ranks of its context. A recipe can build
it again for other ranks or after pickling, and never changes. In one process, what it has built
and prepared is kept for the next task.
"""

import ctypes
import dataclasses
import os
from collections.abc import Callable
from typing import Any, NamedTuple, Union

from numpy.typing import NDArray

from . import _arguments, _lmi, _structs
from ._arguments import Doubles
from ._call import Call, Handle, run
from ._coordinates import Coordinates
from ._library import lib
from ._table import Table
from .errors import UsageError


class Box(NamedTuple):
    radius: float


class Projection(NamedTuple):
    indices: list[int]


Step = Union["Model", Box, Projection, _lmi.Objective]  # A model is intersected with.


class Prepared(NamedTuple):
    body: Handle
    warnings: list[str]


def _coordinates_of(lmi: Handle) -> Coordinates:
    table = Table.of(lmi)
    return Coordinates(lib.sw_lmi_dimension(lmi), table.variables if table else ())


@dataclasses.dataclass(eq=False)
class Model:
    source: _lmi.Source
    coordinates: Coordinates
    warnings: tuple[str, ...] = ()  # Those of reading it.
    steps: tuple[Step, ...] = ()
    comm: Any = None  # For tasks that are given none.

    def __post_init__(self) -> None:
        is_plain = isinstance(self.source, _lmi.Held) and not self.steps
        self._lmi: Handle | None = self.source.lmi if is_plain else None  # type: ignore
        self._prepared: dict[bool, Prepared] = {}
        self._matrices: _lmi.Terms | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.source, self.coordinates, self.warnings, self.steps)

    @classmethod
    def holding(cls, build: Callable[[Call], Handle], comm: Any = None) -> "Model":
        """From an LMI that is built now, in this process."""

        def work(call: Call) -> Model:
            lmi = build(call)
            return cls(_lmi.Held(lmi), _coordinates_of(lmi), call.all_warnings(), comm=comm)

        return run(work)

    @classmethod
    def reading(cls, file: _lmi.File, comm: Any) -> "Model":
        """From a file that the ranks read together."""

        def work(call: Call) -> Model:
            call.do(lib.sw_context_fit_groups, *file)
            return cls(file, _coordinates_of(file.build(call)), comm=comm)

        return run(work, comm=comm)

    @property
    def dimension(self) -> int:
        return self.coordinates.dimension

    def then(self, step: Step, **changes: Any) -> "Model":
        return dataclasses.replace(self, steps=self.steps + (step,), **changes)

    def intersect(self, other: "Model") -> "Model":
        return self.then(
            other,
            coordinates=self.coordinates.shared_with(other.coordinates),
            warnings=self.warnings + other.warnings,
            comm=other.comm if self.comm is None else self.comm,
        )

    def box(self, name: str, radius: object) -> "Model":
        return self.then(Box(_arguments.positive(name, radius)))

    def project(self, name: str, variables: object) -> "Model":
        indices = self.coordinates.indices(name, variables)
        return self.then(Projection(indices), coordinates=self.coordinates.select(indices))

    def build(self, call: Call) -> Handle:
        """A new LMI, which the caller may change."""
        lmi = self.source.build(call)
        for step in self.steps:
            if isinstance(step, Model):
                call.do(lib.sw_lmi_intersect, lmi, step.lmi(call))
            elif isinstance(step, Box):
                call.do(lib.sw_lmi_box, lmi, step.radius)
            elif isinstance(step, Projection):
                _lmi.project(call, lmi, step.indices)
            else:
                step.set_on(call, lmi)
        return lmi

    def lmi(self, call: Call) -> Handle:
        """The LMI, which the caller must not change."""
        call.earlier_warnings += self.warnings
        if call.transient:
            return self.build(call)
        if self._lmi is None:
            self._lmi = self.build(call)
        return self._lmi

    def body(self, call: Call, lmi: Handle, options: _structs.sw_body_options) -> Handle:
        """The prepared body of `lmi`, which is this model's."""
        prepared = None if call.transient else self._prepared.get(options.rounding)
        if prepared:
            call.own_warnings += prepared.warnings
            return prepared.body
        before = call.new_warnings()
        body = call.make(lib.sw_body_create, lib.sw_body_destroy, lmi, ctypes.byref(options))
        if not call.transient:
            warnings = [warning for warning in call.new_warnings() if warning not in before]
            self._prepared[options.rounding] = Prepared(body, warnings)
        return body

    def entries(self) -> _lmi.Entries:
        return run(lambda call: _lmi.Entries.read_back(call, self.lmi(call)))

    def matrices_at(self, points: Doubles) -> NDArray[Any]:
        """F(x) for points of shape (..., n)."""
        if self._matrices is None:
            entries = self.entries()
            if entries.hidden:
                raise UsageError(
                    "a projection has no matrix F(x), since F has hidden variables too"
                )
            self._matrices = entries.terms()
        return self._matrices.at(points)


def read(name: str, path: object, file_format: int = 0, comm: Any = None) -> Model:
    file = _lmi.File(_arguments.path(name, path), file_format)
    if comm is None:
        return Model.holding(file.build)
    return Model.reading(file._replace(path=os.path.abspath(file.path)), comm)


def model_of(name: str, value: object) -> Model:
    """From an argument that is a body, or the path of one."""
    model = getattr(value, "_model", None)
    if isinstance(model, Model):
        return model
    if not isinstance(value, (str, bytes, os.PathLike)):
        raise TypeError(f"`{name}` must be a Body or a path, not {type(value).__name__}")
    return read(name, value)
