"""The class through which everything is done."""

from __future__ import annotations

import ctypes
import dataclasses
import math
import os
import tempfile
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike, NDArray

from . import _arguments, _families, _lmi, _model, _table
from ._arguments import PathLike
from ._call import Call, Handle, run
from ._library import Enumeration, lib
from ._model import Model
from ._task import Task
from .errors import Error, InputError, UsageError
from .options import DensityOptions, Point, QueryOptions, RunOptions, SamplerOptions
from .results.expectation import Expectation
from .results.measures import Fraction, Integral, Volume
from .results.optimum import Optimum
from .results.queries import Info, OracleAnswer
from .results.sample import Sample
from .tasks import expect, measure, optimize, plot, query, sample

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Body:
    """The x for which F(x) = A0 + x1 A1 + ... + xn An is positive semidefinite, or a projection of
    such a set. A body never changes, so threads may share it, and it can be pickled.

    A keyword of a task is the program's option with underscores, and None stands for its default.
    spectrawalk.options lists those that the tasks share, such as `seed`, `chains` and `threads`.
    """

    # Of a body from generate(). The volume is NaN where no formula is known.
    family: str | None = None
    seed: int | None = None
    exact_log_volume: float = math.nan

    def __init__(
        self,
        matrices: ArrayLike | Sequence[ArrayLike],
        *,
        objective: ArrayLike | None = None,
        comm: Any = None,
    ) -> None:
        """From A0, ..., An, as an array of shape (n + 1, m, m) that is real or complex, or as a
        list of such arrays for the blocks of a block-diagonal F. They are copied.

        `objective` is the c for optimize() to minimise. `comm` is the tasks' default.
        """
        blocks = _lmi.block_arrays(matrices)

        def build(call: Call) -> Handle:
            lmi = _lmi.from_arrays(call, blocks)
            if objective is not None:
                c = _arguments.vector("objective", objective, len(blocks[0]) - 1)
                _lmi.Objective(c).set_on(call, lmi)
            return lmi

        self._model = Model.holding(build, comm)

    @classmethod
    def _of(cls, model: Model) -> Body:
        body = cls.__new__(cls)
        body._model = model
        return body

    @classmethod
    def read(cls, path: PathLike, format: str = "auto", *, comm: Any = None) -> Body:
        """From a file in any format of docs/formats.md.

        With `comm`, the ranks read it together, now and again for each task. No rank then needs to
        hold all of it.
        """
        file_format = _arguments.choice("format", format, Enumeration.FORMAT.words)
        return cls._of(_model.read("path", path, file_format, comm))

    @classmethod
    def from_polytope(
        cls,
        A: ArrayLike,
        b: ArrayLike,
        A_eq: ArrayLike | None = None,
        b_eq: ArrayLike | None = None,
        *,
        comm: Any = None,
    ) -> Body:
        """The x with A x <= b and A_eq x = b_eq."""
        return cls._of(Model.holding(_lmi.polytope(A, b, A_eq, b_eq).build, comm))

    @classmethod
    def from_cvxpy(cls, constraints: Any, variables: Any, *, comm: Any = None) -> Body:
        """The values of CVXPY `variables` for which the model's other variables can satisfy
        `constraints`. Those are a list, or a Problem, whose objective then comes too.

        The coordinates are each variable's free entries, row by row: those on and above the
        diagonal for a symmetric or Hermitian one, and real parts before imaginary parts.
        """
        from ._cvxpy import translate

        entries, coordinates = translate(constraints, variables)
        model = Model.holding(entries.build, comm)
        return cls._of(dataclasses.replace(model, coordinates=coordinates))

    @classmethod
    def from_correlations(cls, table: Any, names: Sequence[str] | None = None) -> Body:
        """The correlation matrices that fit a square table. A cell is a number if it is known, NaN
        or None if it is free, and (low, high) if it is bounded. One triangle may be left free."""
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "table.csv")
            with open(path, "w", encoding="utf-8", newline="") as stream:
                _table.write(stream, table, names)
            try:
                return cls.read(path, "table")
            except Error as error:
                kind: type[Error] = type(error)
                message = str(error).replace(path, "`table`")
                raise (UsageError(message) if kind is InputError else kind(message)) from None

    @classmethod
    def generate(
        cls,
        family: str,
        *,
        dim: int | None = None,
        size: int | None = None,
        parts: tuple[int, int] | None = None,
        complex: bool | None = None,
        seed: int | None = None,
    ) -> Body:
        """A standard body, such as generate("elliptope", size=10), with its `exact_log_volume`."""
        made = _families.recipe(family, dim=dim, size=size, parts=parts, complex=complex, seed=seed)
        exact = ctypes.c_double()
        given = (made.family, made.dimension, made.size, made.seed or 0, ctypes.byref(exact))
        body = cls._of(Model.holding(lambda call: _lmi.make(call, lib.sw_lmi_generate, *given)))
        body.family, body.seed, body.exact_log_volume = made.name, made.seed, exact.value
        return body

    def __and__(self, other: Body) -> Body:
        """The intersection with a body in the same variables."""
        if not isinstance(other, Body):
            return NotImplemented
        return self._of(self._model.intersect(other._model))

    def box(self, radius: float) -> Body:
        """The part in which every |x_i| is at most `radius`."""
        return self._of(self._model.box("radius", radius))

    def project(self, variables: Any) -> Body:
        """The projection onto some variables, in this order. They are indices that count from 0,
        a slice, or CVXPY variables."""
        return self._of(self._model.project("variables", variables))

    @property
    def dimension(self) -> int:
        """n, which leaves out what was projected away."""
        return self._model.dimension

    @property
    def matrix_size(self) -> int:
        """m, summed over the blocks."""
        return run(lambda call: int(lib.sw_lmi_matrix_size(self._model.lmi(call))))

    @property
    def variables(self) -> tuple[str, ...]:
        """The name of each coordinate."""
        return self._model.coordinates.names

    def value(self, variable: Any, points: ArrayLike) -> NDArray[Any]:
        """A CVXPY variable at points of shape (..., n), as an array of shape (..., *its shape)."""
        return self._model.coordinates.variable(variable).value(self._points(points))

    def matrices(self, points: ArrayLike) -> NDArray[Any]:
        """F(x) at points of shape (..., n), without what was intersected with the body."""
        return self._model.matrices_at(self._points(points))

    def _points(self, points: ArrayLike) -> _arguments.Doubles:
        x = _arguments.doubles("points", points)
        if x.shape[-1:] != (self.dimension,):
            raise UsageError(f"`points` must have the shape (..., {self.dimension}), not {x.shape}")
        return x

    def to_array(self) -> NDArray[Any]:
        """A0, ..., An with every block, and then the matrices of any hidden variables."""
        terms = self._model.entries().terms(own=False)
        return terms.matrices(terms.coefficients)

    def write(
        self, path: PathLike, output_format: str = "auto", drop_objective: bool = False
    ) -> None:
        """Writes a file, by default in the format of its extension."""
        file_format = _arguments.choice("output_format", output_format, Enumeration.FORMAT.words)
        target = (_arguments.path("path", path), file_format)

        def work(call: Call) -> None:
            lmi = self._model.build(call) if drop_objective else self._model.lmi(call)
            if drop_objective:
                call.do(lib.sw_lmi_set_objective, lmi, None)
            call.do(lib.sw_lmi_write, lmi, *target)

        run(work, comm=self._model.comm, must_finish=True)

    def __repr__(self) -> str:
        return f"<spectrawalk.Body with n = {self.dimension}>"

    def info(self, **options: Unpack[QueryOptions]) -> Info:
        """Whether the body is empty, unbounded, flat or bounded, with a point inside."""
        return query.info(Task("info", self._model, QueryOptions, options))

    def oracle(
        self,
        point: Point | None = None,
        direction: Point | None = None,
        curve: ArrayLike | None = None,
        *,
        tolerance: float | None = None,
        simd: str | None = None,
        **options: Unpack[QueryOptions],
    ) -> OracleAnswer:
        """Whether a point is in the body, and where point + t direction + t^2 curve[0] + ... leaves
        it."""
        own = dict(point=point, direction=direction, curve=curve, tolerance=tolerance, simd=simd)
        return query.oracle(Task("oracle", self._model, QueryOptions, options, **own))

    def volume(
        self,
        *,
        error: float | None = None,
        confidence: float | None = None,
        relative: bool | None = None,
        estimator: str | None = None,
        walk: str | None = None,
        ratio_range: tuple[float, float] | None = None,
        **options: Unpack[RunOptions],
    ) -> Volume:
        """The volume, with an interval whose relative half-width is `error` (0.1) at `confidence`
        (0.95). With `relative`, a flat body is measured within its affine hull."""
        own: dict[str, Any] = dict(error=error, confidence=confidence, relative=relative)
        own.update(estimator=estimator, walk=walk, ratio_range=ratio_range)
        return measure.volume(Task("volume", self._model, RunOptions, options, **own))

    def fraction(
        self,
        inside: Body | PathLike | Sequence[Body | PathLike],
        *,
        error: float | None = None,
        confidence: float | None = None,
        method: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Fraction:
        """The share of the body's volume that is also in `inside`, however small."""
        own = dict(inside=inside, error=error, confidence=confidence, method=method)
        return measure.fraction(Task("fraction", self._model, RunOptions, options, **own))

    def integrate(
        self,
        *,
        error: float | None = None,
        confidence: float | None = None,
        relative: bool | None = None,
        **options: Unpack[DensityOptions],
    ) -> Integral:
        """The integral of a `density` over the body, which is its normalising constant."""
        own = dict(error=error, confidence=confidence, relative=relative)
        return measure.integrate(Task("integrate", self._model, DensityOptions, options, **own))

    def sample(
        self,
        count: int | None = None,
        *,
        ess: float | None = None,
        auto_thin: bool | None = None,
        output: PathLike | None = None,
        matrices: PathLike | None = None,
        **options: Unpack[SamplerOptions],
    ) -> Sample:
        """Points from a `density`, by default the uniform one.

        `count` (1000) is rounded up to whole draws of every chain. With `ess` instead, the run goes
        on until that is the effective sample size. `auto_thin` makes the points nearly independent,
        and is the default if no count, chains or walk options are given. `output` and `matrices`
        are files for the points and for F(x).
        """
        own = dict(count=count, ess=ess, auto_thin=auto_thin, output=output, matrices=matrices)
        return sample.sample(Task("sample", self._model, SamplerOptions, options, **own))

    def expect(
        self,
        *functions: Any,
        f: Any = None,
        inside: Body | PathLike | Sequence[Body | PathLike] | None = None,
        plugin: str | Sequence[str] | None = None,
        count: int | None = None,
        abs_error: float | None = None,
        confidence: float | None = None,
        quantiles: ArrayLike | None = None,
        **options: Unpack[SamplerOptions],
    ) -> Expectation:
        """The means of functions under a `density`, from `count` (10000) points, or from as many as
        `abs_error` needs.

        A Python function gets an array of shape (points, n), and returns a value for each row. A
        string is an expression in x1 to xn, and a body stands for its indicator. A list holds
        several, and a dictionary names them.
        """
        own = dict(f=f, inside=inside, plugin=plugin, count=count, abs_error=abs_error)
        own.update(confidence=confidence, quantiles=quantiles)
        return expect.expect(Task("expect", self._model, SamplerOptions, options, **own), functions)

    def optimize(
        self,
        objective: Any = None,
        *,
        maximize: bool | None = None,
        minimize: bool | None = None,
        error: float | None = None,
        abs_error: float | None = None,
        target: float | None = None,
        max_iterations: int | None = None,
        walk: str | None = None,
        walk_length: int | None = None,
        **options: Unpack[RunOptions],
    ) -> Optimum:
        """Minimises a linear objective until a proved bound is within the relative `error` (1e-4).
        `objective` is n coefficients or an affine CVXPY expression, and by default the body's."""
        own = dict(objective=objective, maximize=maximize, minimize=minimize, error=error)
        own.update(abs_error=abs_error, target=target, max_iterations=max_iterations)
        own.update(walk=walk, walk_length=walk_length)
        return optimize.optimize(Task("optimize", self._model, RunOptions, options, **own))

    def plot(
        self,
        variables: Any = None,
        *,
        point: Point | None = None,
        count: int | None = None,
        samples: Sample | ArrayLike | None = None,
        title: str | None = None,
        ax: Any = None,
        **options: Unpack[SamplerOptions],
    ) -> Any:
        """A matplotlib figure of the body in two variables, with `count` (1000) points or with
        `samples`. Any other variables are held at `point`, by default the centre. To draw a
        projection, call project() first."""
        own = dict(variables=variables, point=point, count=count, samples=samples, title=title)
        return plot.plot(Task("plot", self._model, SamplerOptions, options, **own, ax=ax))
