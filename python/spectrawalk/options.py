"""The keywords that several tasks share. Each is an option of the program, and None is its default.

docs/commands.md says what they mean, and docs/python.md what else they take in Python.
"""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict, Union

from numpy.typing import ArrayLike

from ._arguments import PathLike
from ._functions import Vectorized

Point = Union[ArrayLike, Mapping[Any, ArrayLike]]  # n values, or those of the CVXPY variables.
Duration = Union[float, str, datetime.timedelta]


class QueryOptions(TypedDict, total=False):
    """Of every task."""

    intersect: Any  # A body or a path, or a list of them.
    box: float | None
    project: Any  # As for Body.project().
    kernel: str | None
    group_size: int | None
    comm: Any  # An mpi4py communicator.
    quiet: bool | None


class RunOptions(QueryOptions, total=False):
    """Of every task that runs chains."""

    seed: int | None
    chains: int | None
    threads: int | None
    rounding: bool | None
    simd: str | None
    precision: str | None
    time_limit: Duration | None
    checkpoint: PathLike | None
    checkpoint_every: Duration | None
    resume: bool | None


class DensityOptions(RunOptions, total=False):
    """Of integrate()."""

    density: str | Sequence[str] | None
    temperature: float | None
    objective: ArrayLike | None
    mean: Point | None
    sigma: float | None
    power: float | None
    determinant_of: str | None
    likelihood: PathLike | ArrayLike | None
    potential: str | Vectorized | None
    gradient: Vectorized | None  # Of a potential that is a Python function.
    potential_plugin: str | None
    thread_safe: bool | None
    walk: str | None


class SamplerOptions(DensityOptions, total=False):
    """Of sample() and expect()."""

    boundary: bool | None
    walk_length: int | None
    burn_in: int | None
    start: Point | None
    step_length: float | None
    max_reflections: int | None
    integrator: str | None
    degree: int | None
