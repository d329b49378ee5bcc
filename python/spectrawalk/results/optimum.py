"""The solution of a semidefinite program."""

import dataclasses
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _plots
from .._arguments import Doubles
from .._coordinates import Coordinates
from .._text import point, rounded, table
from ..errors import UsageError
from .base import NOT_IN_JSON, Run


@dataclasses.dataclass(frozen=True)
class Iteration:
    """The state of the search after one temperature."""

    temperature: float
    best: float
    mean: float
    bound: float


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Optimum(Run):
    """`point` is feasible, and no feasible point does better than `bound`, which is NaN unless it
    is `certified`. For a body from CVXPY, `optimum[X]` is the variable X at the point."""

    objective: float
    point: Doubles
    bound: float
    certified: bool
    maximize: bool
    stop: str
    stop_reason: str
    iterations: int
    history: tuple[Iteration, ...]
    _coordinates: Coordinates = dataclasses.field(metadata=NOT_IN_JSON)

    __iter__ = None  # Python would otherwise try self[0], self[1], ...

    def __getitem__(self, variable: Any) -> NDArray[Any]:
        return self._coordinates.variable(variable).value(self.point)

    def plot(self, title: str | None = None) -> Any:
        """A matplotlib figure of the best objective, its bound and the temperature."""
        if not self.history:
            raise UsageError("the search took no iteration, so there is no history to draw")
        temperature, best, _, bound = np.transpose([dataclasses.astuple(i) for i in self.history])
        usual = f"A {'maximum' if self.maximize else 'minimum'} of {self.objective:.7g}"
        return _plots.history(temperature, best, bound, usual if title is None else title)

    def __repr__(self) -> str:
        bound = f"{self.bound:.10g} (a gap of {abs(self.objective - self.bound):.2g})"
        fields = [
            ("objective", rounded(self.objective, math.nan)),
            ("proved bound", "none" if math.isnan(self.bound) else bound),
            ("point", "-" if self.point is None else point(self.point)),
            ("temperatures", str(self.iterations)),
            ("stop", self.stop_reason),
        ]
        return self._report("Maximum" if self.maximize else "Minimum", table("<<", fields))
