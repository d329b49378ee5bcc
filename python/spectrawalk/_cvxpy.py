"""From a CVXPY model to an LMI in the user's own variables.

The data that CVXPY makes for a solver has the wrong form for a volume: its coordinates are scaled,
and a Hermitian matrix has become a real one of twice the size. So CVXPY only rewrites each
nonlinear constraint as cones of affine expressions. Every variable is then replaced by its part of
one real vector z, and the expressions' coefficients in z are read off a linear program.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy import constraints as cone
from cvxpy.reductions.complex2real.complex2real import Complex2Real
from cvxpy.reductions.dcp2cone.dcp2cone import Dcp2Cone
from scipy import sparse

from ._cones import NONNEGATIVE, OBJECTIVE, ZERO, Affine, Cones
from ._coordinates import NONE, Coordinates, Variable
from ._lmi import Entries, Objective
from .errors import UsageError

_LINEAR = (cone.Equality, cone.Zero, cone.Inequality, cone.NonPos, cone.NonNeg)
_OTHER_CONES = {
    "ExpCone": "the exponential cone",
    "PowCone": "a power cone",
    "RelEntrCone": "the relative entropy cone",
    "OpRelEntrCone": "the operator relative entropy cone",
    "FiniteSet": "a finite set",
}
LONGEST_QUOTE = 120  # Of a constraint in a message.


def _quoted(item: object) -> str:
    text = " ".join(str(item).split())
    return text if len(text) <= LONGEST_QUOTE else f"{text[:LONGEST_QUOTE]}..."


def _lay_out(variable: Any, first: int, key: int) -> tuple[Variable, list[str]]:
    """Gives a variable the coordinates from `first` on, and names them."""
    has = {name for name, value in variable.attributes.items() if value not in (None, False)}
    for kind in has & {"boolean", "integer"}:
        raise UsageError(f"the variable {variable.name()} is {kind}, so the model is not convex")
    entry = np.arange(variable.size).reshape(variable.shape)
    is_mirrored = variable.ndim >= 2 and bool(has & {"symmetric", "PSD", "NSD", "hermitian"})
    mirror = entry.swapaxes(-1, -2) if is_mirrored or "diag" in has else entry
    free = np.array(entry == mirror if "diag" in has else entry >= 0)
    if "sparsity" in has:
        free[...] = False
        free[tuple(variable.sparse_idx)] = True
    has_real = free & ("imag" not in has)
    has_imaginary = free & variable.is_complex() & ((entry != mirror) | (not is_mirrored))

    labels: list[str] = []
    indices = []
    for present, suffix in (has_real, ".real" * variable.is_complex()), (has_imaginary, ".imag"):
        owner = np.minimum(entry, mirror)
        owners = np.unique(np.asarray(owner)[present])
        indices.append(
            np.where(present, first + len(labels) + np.searchsorted(owners, owner), NONE)
        )
        for flat in owners:
            place = ",".join(map(str, np.unravel_index(flat, variable.shape)))
            labels.append(variable.name() + f"[{place}]" * bool(place) + suffix)
    sign = np.where(entry <= mirror, 1.0, -1.0)
    return Variable(variable.name(), key, indices[0], indices[1], sign), labels


def _expression(variable: Variable, z: Any) -> Any:
    """The variable in terms of the vector of coordinates."""

    def part(indices: Any, weights: Any) -> Any:
        flat, weights = indices.ravel("F"), np.broadcast_to(weights, indices.shape).ravel("F")
        rows = np.flatnonzero(flat != NONE)
        pick = sparse.csc_matrix((weights[rows], (rows, flat[rows])), (flat.size, z.size))
        return cp.reshape(cp.Constant(pick) @ z, indices.shape, order="F")

    real = part(variable.real, 1.0)
    return real + 1j * part(variable.imaginary, variable.sign) if variable.is_complex else real


def _with_values(item: Any) -> Any:
    """A constraint or expression with each parameter's value in its place."""
    values = {}
    for parameter in item.parameters():
        if parameter.value is None:
            raise UsageError(f"the parameter {parameter.name()} has no value")
        values[id(parameter)] = cp.Constant(parameter.value)
    return item.tree_copy(values) if values else item


def _coefficients(expressions: Sequence[Any], z: Any) -> list[Affine]:
    """Of affine expressions in z alone, whose entries go by columns."""
    parts = [
        [cp.real(each), cp.imag(each)] if each.is_complex() else [each] for each in expressions
    ]
    rows = [cp.reshape(part, (part.size,), order="F") >= 0 for own in parts for part in own]
    program = cp.Problem(cp.Minimize(0), [*rows, z[0] >= 0])
    data = program.get_problem_data(cp.SCIPY, canon_backend=cp.SCIPY_CANON_BACKEND)[0]
    stacked = sparse.csr_matrix(sparse.hstack([sparse.csr_matrix(data["h"][:, None]), -data["G"]]))
    found, first = [], 0
    for own in parts:
        size = own[0].size
        real, first = stacked[first : first + size], first + size * len(own)
        found.append(real if len(own) == 1 else real + 1j * stacked[first - size : first])
    return found


def _refuse(constraint: Any, needed: Any) -> UsageError:
    name = type(needed).__name__
    words = [words for start, words in _OTHER_CONES.items() if name.startswith(start)]
    return UsageError(
        f"the constraint {_quoted(constraint)} needs {words[0] if words else 'another cone'} "
        f"({name}); only linear, second-order and semidefinite constraints can be used"
    )


class _Translator:
    """Gathers variables, and constraints whose arguments are affine."""

    def __init__(self) -> None:
        self.labels: list[str] = []
        self.variables: dict[int, Variable] = {}  # By CVXPY's id.
        self._constraints: list[Any] = []

    def add_variable(self, variable: Any, key: int | None = None) -> None:
        laid, labels = _lay_out(variable, len(self.labels), variable.id if key is None else key)
        self.variables[variable.id] = laid
        self.labels += labels
        self._constraints += map(_with_values, variable.domain)

    def add_variables_of(self, item: Any) -> None:
        for variable in item.variables():
            if variable.id not in self.variables:
                self.add_variable(variable)

    def _made_real(self, constraint: Any) -> list[Any]:
        """CVXPY would split a complex variable into new ones that it does not name. So it gets a
        real vector in its place, which shares its coordinates."""
        replaced = {}
        for variable in (each for each in constraint.variables() if each.is_complex()):
            laid = self.variables[variable.id]
            indices = laid.indices()
            vector = cp.Variable(len(indices))
            no_part = np.full(len(indices), NONE)
            self.variables[vector.id] = Variable(
                "", vector.id, indices, no_part, np.ones(len(indices))
            )
            replaced[id(variable)] = _expression(_lay_out(variable, 0, 0)[0], vector)
        if not replaced and not any(each.is_complex() for each in constraint.constants()):
            return [constraint]
        problem = cp.Problem(cp.Minimize(0), [constraint.tree_copy(replaced)])
        return list(Complex2Real().apply(problem)[0].constraints)

    def add_constraint(self, given: Any) -> None:
        constraint = _with_values(given)
        if not isinstance(constraint, (*_LINEAR, cone.SOC, cone.PSD)):
            raise _refuse(given, constraint)
        if not constraint.is_dcp():
            raise UsageError(
                f"the constraint {_quoted(given)} is not convex by CVXPY's rules (DCP)"
            )
        self.add_variables_of(constraint)
        pieces = [constraint]
        if not all(argument.is_affine() for argument in constraint.args):
            problem = cp.Problem(cp.Minimize(0), self._made_real(constraint))
            pieces = Dcp2Cone().apply(problem)[0].constraints
        for piece in pieces:
            if not isinstance(piece, (*_LINEAR, cone.SOC, cone.PSD)):
                raise _refuse(given, piece)
            self.add_variables_of(piece)
            self._constraints.append(piece)

    def cones(self, objective: Any) -> Cones:
        """`objective` is an affine expression, or None."""
        z = cp.Variable(len(self.labels))
        made = {key: _expression(variable, z) for key, variable in self.variables.items()}
        arguments = [
            each.args if isinstance(each, cone.SOC) else [each.expr] for each in self._constraints
        ]
        expressions = [expression for own in arguments for expression in own]
        expressions += [] if objective is None else [objective]
        in_z = [e.tree_copy({id(v): made[v.id] for v in e.variables()}) for e in expressions]
        found = iter(_coefficients(in_z, z))

        cones = Cones()
        cones.add(NONNEGATIVE, sparse.csr_matrix((0, 1 + z.size)))
        for constraint, own in zip(self._constraints, arguments):
            _add(cones, constraint, *(next(found) for _ in own))
        for row in found:
            cones.add(OBJECTIVE, row)
        return cones


def _add(cones: Cones, constraint: Any, values: Affine, vectors: Affine = None) -> None:
    if isinstance(constraint, cone.SOC):
        shape, count = constraint.args[1].shape, values.shape[0]
        entry = np.arange(vectors.shape[0]).reshape(shape, order="F")
        for index, own in enumerate(
            (entry if constraint.axis == 1 else entry.T).reshape(count, -1)
        ):
            parts = [vectors[own].real] + [vectors[own].imag] * constraint.args[1].is_complex()
            cones.add_second_order(values[index], sparse.vstack(parts, "csr"))
    elif isinstance(constraint, cone.PSD):
        size = max([1, *constraint.shape[-1:]])
        entry = np.arange(values.shape[0]).reshape(constraint.shape, order="F")
        for matrix in entry.reshape(-1, size, size):
            cones.add_semidefinite(size, values[matrix.ravel("F")])
    elif isinstance(constraint, (cone.Equality, cone.Zero)):
        cones.add(ZERO, sparse.vstack([values.real, values.imag]))
    else:
        cones.add(NONNEGATIVE, values if isinstance(constraint, cone.NonNeg) else -values)


def _affine_objective(given: Any) -> tuple[Any, bool]:
    """Its expression, and whether it is to be maximised."""
    is_wrapped = isinstance(given, (cp.Minimize, cp.Maximize))
    expression = _with_values(given.args[0] if is_wrapped else given)
    if not (expression.is_affine() and expression.size == 1 and expression.is_real()):
        raise UsageError(
            f"the objective {_quoted(given)} must be one real number, and affine; "
            "bound a convex one by a new variable"
        )
    return expression, isinstance(given, cp.Maximize)


def _items(given: Any) -> list[Any]:
    is_several = isinstance(given, Iterable) and not isinstance(given, (cp.Expression, str))
    return list(given) if is_several else [given]


def _add_visible(translator: _Translator, variables: Any) -> list[Any]:
    """An affine expression gets a new variable. Returns the constraints that define those."""
    definitions = []
    for given in _items(variables):
        if not isinstance(given, cp.Expression):
            raise TypeError(f"`variables` must be CVXPY's variables, not {type(given).__name__}")
        if isinstance(given, cp.Variable):
            if given.id in translator.variables:
                raise UsageError(f"`variables` lists {given.name()} twice")
            translator.add_variable(given)
        elif given.is_affine() and not given.is_constant():
            image = cp.Variable(given.shape, _quoted(given), complex=given.is_complex())
            translator.add_variable(image, given.id)
            definitions.append(image == given)
        else:
            raise UsageError(f"in `variables`, {_quoted(given)} is no variable, nor affine in some")
    names = [variable.name for variable in translator.variables.values()]
    if not translator.labels or len(set(names)) < len(names):
        raise UsageError("`variables` must list at least one variable, and no two of one name")
    return definitions


def translate(constraints: Any, variables: Any) -> tuple[Entries, Coordinates]:
    objective, maximize = None, False
    if isinstance(constraints, cp.Problem):
        objective, maximize = _affine_objective(constraints.objective)
        constraints = constraints.constraints
    constraints = _items(constraints)
    for constraint in constraints:
        if not isinstance(constraint, (cone.Constraint, bool)):
            raise TypeError(f"`constraints` must be CVXPY's, not {type(constraint).__name__}")

    translator = _Translator()
    definitions = _add_visible(translator, variables)
    labels, visible = tuple(translator.labels), tuple(translator.variables.values())
    for constraint in cp.Problem(cp.Minimize(0), constraints + definitions).constraints:
        translator.add_constraint(constraint)
    if objective is not None:
        translator.add_variables_of(objective)
    entries = translator.cones(objective).lmi(len(labels), maximize)
    return entries, Coordinates(len(labels), labels, visible)


def objective_of(given: Any, coordinates: Coordinates) -> Objective:
    """From an expression in a body's variables, or Minimize or Maximize of one."""
    expression, maximize = _affine_objective(given)
    z = cp.Variable(coordinates.dimension)
    try:
        made = {id(v): _expression(coordinates.variable(v), z) for v in expression.variables()}
    except KeyError as error:
        raise UsageError(f"in `objective`, {error.args[0]}") from None
    (row,) = _coefficients([expression.tree_copy(made)], z)[0].real.toarray()
    return Objective(row[1:].copy(), row[0], maximize)
