"""What results have in common."""

import dataclasses
import math
from typing import Any

import numpy as np

from .._text import counted, duration

# Marks a field that JSON leaves out always, or where it is None or 0.
NOT_IN_JSON = {"json": "never"}
OPTIONAL = {"json": "unless absent"}


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        kept = {}
        for field in dataclasses.fields(value):
            if field.metadata != NOT_IN_JSON:
                item = _plain(getattr(value, field.name))
                if item or field.metadata != OPTIONAL:
                    kept[field.name] = item
        return kept
    if isinstance(value, (tuple, list, np.ndarray)):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value


@dataclasses.dataclass(frozen=True)
class Counters:
    points: int  # Completed steps.
    segments: int  # Queries of the boundary.
    reflections: int
    rejected_steps: int
    oracle_fallbacks: int  # Queries that the kernel could not answer.


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    version: str
    command: str
    dimension: int
    matrix_size: int
    hidden: int = dataclasses.field(metadata=OPTIONAL)  # The variables projected away.
    warnings: tuple[str, ...]
    # The name of each coordinate, for a body from a correlation table or from CVXPY.
    variables: tuple[str, ...] | None = dataclasses.field(metadata=OPTIONAL)
    # A correlation table's names, and the row and column of each coordinate, counting from 1.
    names: tuple[str, ...] | None = dataclasses.field(metadata=OPTIONAL)
    cells: tuple[tuple[int, int], ...] | None = dataclasses.field(metadata=OPTIONAL)

    def to_dict(self) -> dict[str, Any]:
        """The keys and values of the program's JSON, ready for json.dump()."""
        return dict(_plain(self))

    def _report(self, title: str, *parts: str) -> str:
        hidden = f" and {self.hidden} hidden" if self.hidden else ""
        heading = f"{title} (n = {self.dimension}{hidden}, m = {self.matrix_size})"
        return "\n\n".join([heading, *filter(None, parts)])

    def _label(self, index: int) -> str:
        return self.variables[index] if self.variables else f"x{index + 1}"


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run(Result):
    """The result of a task that ran chains. `seed` and `chains` repeat it, bit for bit."""

    seed: int
    chains: int
    ranks: int
    threads: int
    group_size: int
    walk: str
    kernel: str
    simd: str
    precision: str
    converged: bool
    seconds: float
    counters: Counters

    def _report(self, title: str, *parts: str) -> str:
        closing = (
            f"{counted(self.chains, 'chain')}, {self.walk} walk, "
            f"{counted(self.counters.segments, 'segment')} in {duration(self.seconds)}, "
            f"seed {self.seed}"
        )
        if not self.converged:
            closing += "\nThe run has not converged."
        return super()._report(title, *parts, closing if self.chains else "No chain had to run.")
