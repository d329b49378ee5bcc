"""What the n coordinates of a point mean: their names, and the shaped variables that they hold."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments
from ._arguments import Doubles
from .errors import UsageError

Indices = NDArray[np.intp]
NONE = -1  # The coordinate of a part that is always 0.


@dataclasses.dataclass(frozen=True, eq=False)
class Variable:
    """An array whose entry e is x[real[e]] + i sign[e] x[imaginary[e]]."""

    name: str
    key: int  # CVXPY's id.
    real: Indices
    imaginary: Indices
    sign: Doubles

    @property
    def is_complex(self) -> bool:
        return bool((self.imaginary != NONE).any())

    def value(self, points: Doubles) -> NDArray[Any]:
        def part(indices: Indices) -> Doubles:
            return np.where(indices == NONE, 0.0, points[..., indices])

        real = part(self.real)
        return real + 1j * self.sign * part(self.imaginary) if self.is_complex else real

    def moved(self, places: Indices) -> "Variable | None":
        """With coordinate i at places[i], or None if that is NONE for one that it needs."""
        parts = [np.where(old == NONE, NONE, places[old]) for old in (self.real, self.imaginary)]
        lost = (parts[0] == NONE) & (self.real != NONE)
        lost |= (parts[1] == NONE) & (self.imaginary != NONE)
        return None if lost.any() else dataclasses.replace(self, real=parts[0], imaginary=parts[1])

    def indices(self) -> Indices:
        used = np.unique([self.real, self.imaginary])
        return used[used != NONE]  # type: ignore[no-any-return]


@dataclasses.dataclass(frozen=True, eq=False)
class Coordinates:
    dimension: int
    labels: tuple[str, ...] = ()  # Empty for x1 to xn.
    variables: tuple[Variable, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return self.labels or tuple(f"x{i + 1}" for i in range(self.dimension))

    @property
    def is_covered(self) -> bool:
        """Whether every coordinate belongs to a variable."""
        return sum(len(variable.indices()) for variable in self.variables) == self.dimension

    def variable(self, wanted: Any) -> Variable:
        """By its name, or by the CVXPY variable itself."""
        for variable in self.variables:
            if variable.name == wanted if isinstance(wanted, str) else _is(variable, wanted):
                return variable
        known = ", ".join(variable.name for variable in self.variables) or "none"
        raise KeyError(f"{wanted} is not among the body's CVXPY variables, which are: {known}")

    def indices(self, name: str, wanted: Any) -> list[int]:
        """From a slice, or from indices, names and CVXPY variables."""
        if isinstance(wanted, slice):
            return list(range(self.dimension)[wanted])
        is_one = isinstance(wanted, str) or hasattr(wanted, "id") or not np.iterable(wanted)
        places = {label: place for place, label in enumerate(self.names)}
        found: list[int] = []
        for item in [wanted] if is_one else wanted:
            if isinstance(item, str) and item in places:
                found.append(places[item])
            elif isinstance(item, str) and not self.variables:
                raise UsageError(f"`{name}` has {item}, but the variables are {_some(self.names)}")
            elif isinstance(item, str) or hasattr(item, "id"):
                found += self.variable(item).indices().tolist()
            else:
                index = _arguments.whole(name, item, -self.dimension, self.dimension - 1)
                found.append(index % self.dimension)
        if not found or len(set(found)) < len(found):
            raise UsageError(f"`{name}` must list at least one variable, and none twice")
        return found

    def select(self, indices: Sequence[int]) -> "Coordinates":
        places = np.full(self.dimension, NONE)
        places[list(indices)] = range(len(indices))
        moved = (variable.moved(places) for variable in self.variables)
        labels = tuple(self.labels[index] for index in indices if self.labels)
        return Coordinates(len(indices), labels, tuple(filter(None, moved)))

    def shared_with(self, other: "Coordinates") -> "Coordinates":
        """Those of two bodies that are to be in the same space."""
        if other.dimension != self.dimension:
            raise UsageError(
                f"the two bodies have {self.dimension} and {other.dimension} variables, "
                "and must have the same"
            )
        theirs = {(each.key, each.name): each for each in other.variables}
        for own in self.variables:
            if not np.array_equal(own.indices(), theirs.get((own.key, own.name), own).indices()):
                raise UsageError(f"the two bodies have the variable {own.name} in different places")
        # A table's names, such as F(2, 1), would stand for entries of the first body's matrix.
        return other if other.variables and not self.labels else self

    def point(self, name: str, value: object) -> Doubles:
        """From n numbers, or from a dictionary of every variable's value."""
        if not isinstance(value, Mapping):
            return _arguments.vector(name, value, self.dimension)
        x = np.full(self.dimension + 1, np.nan)  # The last place, NONE, takes the zeros.
        for wanted, given in value.items():
            variable, entries = self.variable(wanted), _arguments.numeric(name, given)
            if entries.shape != variable.real.shape:
                raise UsageError(
                    f"in `{name}`, {variable.name} needs the shape {variable.real.shape}"
                )
            x[variable.real], x[variable.imaginary] = entries.real, variable.sign * entries.imag
            if not np.allclose(variable.value(x), entries, 0, 1e-12 * np.abs(entries).max()):
                raise UsageError(f"in `{name}`, {variable.name} has a value that it cannot take")
        if np.isnan(x[:-1]).any():
            raise UsageError(f"`{name}` must give a value to every variable")
        return _arguments.doubles(name, x[:-1])


def _some(names: Sequence[str]) -> str:
    return ", ".join(names if len(names) <= 3 else [*names[:2], "...", names[-1]])


def _is(variable: Variable, other: Any) -> bool:
    """The id of a variable from another session may be that of a new one, of another shape."""
    return getattr(other, "id", None) == variable.key and other.shape == variable.real.shape
