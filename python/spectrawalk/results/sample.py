"""Points from a body."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _plots
from .._arguments import Doubles
from .._model import Model
from .._text import counted, figure, rounded, table
from ..errors import UsageError
from .base import NOT_IN_JSON, Run

MOST_SHOWN = 8  # Coordinates in the report.
MOST_PLOTTED = 6


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sample(Run):
    """`points` has the shape (chains, draws, n). For a body from CVXPY, `sample[X]` is the values
    of the variable X, of shape (chains, draws) + X.shape."""

    density: str
    count: int
    walk_length: int
    min_ess: float  # The least bulk effective sample size.
    max_rhat: float  # The largest rank-normalised split R-hat.
    mean: Doubles
    mean_se: Doubles
    sd: Doubles
    points: Doubles = dataclasses.field(metadata=NOT_IN_JSON)
    _model: Model = dataclasses.field(metadata=NOT_IN_JSON)

    __iter__ = None  # Python would otherwise try self[0], self[1], ...

    def __getitem__(self, variable: Any) -> NDArray[Any]:
        return self._model.coordinates.variable(variable).value(self.points)

    def matrices(self) -> NDArray[Any]:
        """F(x) at each point, of shape (chains, draws, m, m). F is the body's own matrix, without
        what was intersected with it."""
        return self._model.matrices_at(self.points)

    def to_arviz(self) -> Any:
        """The points as ArviZ's posterior: `x`, or else each CVXPY variable under its name. A
        complex variable Z becomes `Z_real` and `Z_imag`."""
        import arviz

        posterior = {}
        for variable in self._model.coordinates.variables:
            values = variable.value(self.points)
            parts = (
                {"_real": values.real, "_imag": values.imag}
                if variable.is_complex
                else {"": values}
            )
            posterior.update({variable.name + suffix: part for suffix, part in parts.items()})
        labels: dict[str, Any] = {}
        if not self._model.coordinates.is_covered:
            posterior["x"] = self.points
            names = list(self.variables or range(self.dimension))
            labels = {"dims": {"x": ["coordinate"]}, "coords": {"coordinate": names}}
        if int(arviz.__version__.split(".")[0]) < 1:
            return arviz.from_dict(posterior=posterior, **labels)
        return arviz.from_dict({"posterior": posterior}, **labels)

    def plot(self, variables: Any = None, title: str | None = None) -> Any:
        """A matplotlib figure with the histogram and the chains' traces for up to six coordinates,
        by default the first three."""
        wanted = slice(3) if variables is None else variables
        indices = self._model.coordinates.indices("variables", wanted)
        if len(indices) > MOST_PLOTTED:
            raise UsageError(f"`variables` must be at most {MOST_PLOTTED} coordinates")
        if self.points.size == 0:
            raise UsageError("there are no points to draw")
        usual = f"{counted(self.count, 'point')} from the {self.density} density"
        labels = [self._label(index) for index in indices]
        return _plots.marginals(
            self.points[..., indices], labels, usual if title is None else title
        )

    def __repr__(self) -> str:
        fields = [
            ("points", f"{self.count:,}, from the {self.density} density"),
            ("least effective size", figure(self.min_ess, 3)),
            ("largest R-hat", figure(self.max_rhat, 4)),
        ]
        rows = [("", "mean", "std. error", "std. deviation")]
        for i, (mean, error, sd) in enumerate(np.transpose([self.mean, self.mean_se, self.sd])):
            if i < MOST_SHOWN:
                rows.append((self._label(i), rounded(mean, error), figure(error, 2), figure(sd, 3)))
        more = f"\n  and {self.dimension - MOST_SHOWN} more" * (self.dimension > MOST_SHOWN)
        means = table("<>>>", rows) + more if self.count else ""
        return self._report("Sample", table("<<", fields), means)
