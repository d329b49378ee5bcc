"""The sources of an LMI. Each can build it afresh, in the context of any call."""

import ctypes
import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _structs
from ._arguments import Doubles
from ._call import Call, Handle, run
from ._library import lib
from ._table import Table
from .errors import UsageError

DIAGONAL, REAL, HERMITIAN = range(3)  # sw_block_kind
OWN = 0  # sw_block_role
ENTRY: Any = np.dtype(_structs.sw_entry)

# A matrix of floats or halves may be this many of their roundoff errors from symmetric.
ROUNDOFFS = 16


class Source(Protocol):
    def build(self, call: Call) -> Handle:
        """A new LMI, which the caller may change."""


def make(call: Call, function: Any, *arguments: object) -> Handle:
    return call.make(function, lib.sw_lmi_destroy, *arguments)


def project(call: Call, lmi: Handle, indices: Sequence[int]) -> None:
    call.do(lib.sw_lmi_project, lmi, len(indices), (ctypes.c_int * len(indices))(*indices))


class Objective(NamedTuple):
    coefficients: Doubles
    constant: float = 0.0
    maximize: bool = False

    def set_on(self, call: Call, lmi: Handle) -> None:
        pointer = call.pointer(self.coefficients)
        given = _structs.sw_objective(pointer, self.constant, self.maximize)
        call.do(lib.sw_lmi_set_objective, lmi, ctypes.byref(given))


def blocks_of(lmi: Handle) -> tuple[list[int], list[int]]:
    """The kinds and the sizes."""
    blocks = range(lib.sw_lmi_block_count(lmi))
    kinds = [lib.sw_lmi_block_kind(lmi, block) for block in blocks]
    return kinds, [lib.sw_lmi_block_size(lmi, block) for block in blocks]


class Terms(NamedTuple):
    """The entries of F on and above its diagonal that are not always 0."""

    size: int
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    coefficients: NDArray[Any]  # A row for each of A0, ..., An.

    def matrices(self, values: NDArray[Any]) -> NDArray[Any]:
        """From those entries' values, of shape (..., entries)."""
        matrices = np.zeros((*values.shape[:-1], self.size, self.size), values.dtype)
        matrices[..., self.columns, self.rows] = values.conj()
        matrices[..., self.rows, self.columns] = values
        return matrices

    def at(self, points: Doubles) -> NDArray[Any]:
        return self.matrices(self.coefficients[0] + np.tensordot(points, self.coefficients[1:], 1))


@dataclasses.dataclass(frozen=True, eq=False)
class Entries:
    """An LMI as plain data. Its hidden variables come last, in the objective too."""

    dimension: int
    hidden: int
    kinds: list[int]
    sizes: list[int]
    entries: NDArray[np.void]  # Of ENTRY, with row <= column.
    objective: Objective | None = None
    roles: list[int] | None = None
    table: Table | None = None

    @classmethod
    def read_back(cls, call: Call, lmi: Handle) -> "Entries":
        count = ctypes.c_size_t()
        call.do(lib.sw_lmi_entries, lmi, 0, None, ctypes.byref(count))
        entries = np.empty(count.value, ENTRY)
        call.do(lib.sw_lmi_entries, lmi, count, entries.ctypes.data, ctypes.byref(count))
        dimension, hidden = lib.sw_lmi_dimension(lmi), lib.sw_lmi_hidden_count(lmi)
        own, objective = lib.sw_lmi_objective(lmi).contents, None
        if own.coefficients:
            coefficients = np.array(own.coefficients[: dimension + hidden])
            objective = Objective(coefficients, own.constant, own.maximize)
        kinds, sizes = blocks_of(lmi)
        roles = [lib.sw_lmi_block_role(lmi, block) for block in range(len(kinds))]
        return cls(dimension, hidden, kinds, sizes, entries, objective, roles, Table.of(lmi))

    @classmethod
    def joined(cls, parts: Sequence["Entries"]) -> "Entries":
        """The block-diagonal LMI of several in the same variables."""
        entries = np.concatenate([part.entries for part in parts]).astype(ENTRY, copy=False)
        firsts = np.cumsum([0] + [len(part.kinds) for part in parts[:-1]], dtype=np.intc)
        entries["block"] += np.repeat(firsts, [len(part.entries) for part in parts])
        kinds = [kind for part in parts for kind in part.kinds]
        sizes = [size for part in parts for size in part.sizes]
        return cls(parts[0].dimension, parts[0].hidden, kinds, sizes, entries)

    def build(self, call: Call) -> Handle:
        blocks = len(self.kinds)
        kinds, sizes = ((ctypes.c_int * blocks)(*each) for each in (self.kinds, self.sizes))
        entries = np.ascontiguousarray(self.entries, ENTRY)
        shape = (self.dimension + self.hidden, blocks, kinds, sizes)
        lmi = make(call, lib.sw_lmi_from_entries, *shape, len(entries), entries.ctypes.data)
        if self.objective:
            self.objective.set_on(call, lmi)
        if self.hidden:
            project(call, lmi, range(self.dimension))
        if self.roles:
            call.do(lib.sw_lmi_set_block_roles, lmi, (ctypes.c_int * blocks)(*self.roles))
        if self.table:
            self.table.set_on(call, lmi)
        return lmi

    def terms(self, own: bool = True) -> Terms:
        """`own` leaves out any blocks that were added."""
        blocks = self.roles.count(OWN) if own and self.roles else len(self.kinds)
        firsts = np.cumsum([0] + self.sizes[:blocks])
        entries = self.entries[self.entries["block"] < blocks]
        rows, columns = (firsts[entries["block"]] + entries[axis] for axis in ("row", "column"))
        values = entries["real"]
        if HERMITIAN in self.kinds[:blocks]:
            values = values + 1j * entries["imaginary"]
        size = int(firsts[-1])
        places, place_of = np.unique(rows * size + columns, return_inverse=True)
        coefficients = np.zeros((1 + self.dimension + self.hidden, len(places)), values.dtype)
        coefficients[entries["matrix"], place_of] = values
        return Terms(size, places // size, places % size, coefficients)


class Held:
    """An LMI that the library holds, and that nobody changes. It is pickled as its entries."""

    def __init__(self, lmi: Handle) -> None:
        self.lmi = lmi

    def entries(self) -> Entries:
        return run(lambda call: Entries.read_back(call, self.lmi))

    def build(self, call: Call) -> Handle:
        return self.entries().build(call)

    def __reduce__(self) -> tuple[Any, ...]:
        return Entries, tuple(vars(self.entries()).values())


class File(NamedTuple):
    """A file that is read again for every call, since one process need not be able to hold it."""

    path: bytes
    format: int

    def build(self, call: Call) -> Handle:
        return make(call, lib.sw_lmi_read, self.path, self.format)


def _symmetrized(matrices: NDArray[Any]) -> NDArray[Any]:
    """The library allows for the roundoff of doubles, and cannot know that these were coarser."""
    epsilon = float(np.finfo(matrices.dtype).eps) if matrices.dtype.kind in "fc" else 0
    if epsilon <= np.finfo(float).eps or not np.isfinite(matrices).all():
        return matrices
    wide = matrices.astype(np.result_type(matrices, float))
    mirrored = wide.conj().swapaxes(1, 2)
    scale = np.sqrt(np.maximum(np.abs(wide), np.abs(mirrored)).max(axis=2))  # Of each row.
    allowed = ROUNDOFFS * epsilon * scale[:, :, None] * scale[:, None, :]
    return np.where(np.abs(wide - mirrored) <= allowed, (wide + mirrored) / 2, wide)


def _block_array(given: object) -> NDArray[Any]:
    matrices = _arguments.numeric("matrices", given)
    shape = matrices.shape
    if len(shape) != 3 or shape[0] < 2 or not 0 < shape[1] == shape[2]:
        raise UsageError(
            f"`matrices` must have the shape (n + 1, m, m) with n >= 1 and m >= 1, not {shape}"
        )
    _arguments.whole("len(matrices)", shape[0])
    _arguments.whole("len(matrices[0])", shape[1])
    return _symmetrized(matrices)


def _depth(value: Any) -> int:
    """The dimensions of an array, or of nested lists by their first items."""
    depth = 0
    while isinstance(value, (list, tuple)) and value and depth <= 4:
        value, depth = value[0], depth + 1
    return depth + int(getattr(value, "ndim", 0))


def block_arrays(given: object) -> list[NDArray[Any]]:
    """The blocks in the argument of Body(), each of shape (n + 1, m, m)."""
    if isinstance(given, (str, bytes)) or hasattr(given, "__fspath__"):
        raise TypeError("`matrices` must be an array; Body.read() reads a file")
    is_list = isinstance(given, (list, tuple)) and _depth(given) == 4
    blocks = [_block_array(block) for block in (given if is_list else [given])]  # type: ignore
    if len({len(block) for block in blocks}) > 1:
        counts = ", ".join(str(len(block)) for block in blocks)
        raise UsageError(f"every block must have the same number of matrices, not {counts}")
    return blocks


def _from_array(call: Call, matrices: NDArray[Any]) -> Handle:
    with np.errstate(over="ignore"):  # The library refuses what is not finite.
        real = np.require(matrices.real, np.float64, ["C", "A"])
        is_complex = matrices.dtype.kind == "c"
        imaginary = np.require(matrices.imag, np.float64, ["C", "A"]) if is_complex else None
    pointers = (real.ctypes.data, None if imaginary is None else imaginary.ctypes.data)
    return make(call, lib.sw_lmi_from_arrays, len(real) - 1, real.shape[1], *pointers)


def from_arrays(call: Call, blocks: Sequence[NDArray[Any]]) -> Handle:
    if len(blocks) == 1:
        return _from_array(call, blocks[0])
    parts = []
    for index, block in enumerate(blocks):
        try:
            lmi = _from_array(call, block)
        except UsageError as error:
            raise UsageError(f"in matrices[{index}], {error}") from None
        parts.append(Entries.read_back(call, lmi))
        lmi.close()
    return Entries.joined(parts).build(call)


def _rows(names: tuple[str, str], matrix: object, bounds: object) -> Doubles:
    """Rows (b, -a), which mean b - a.x >= 0."""
    if matrix is None or bounds is None:
        raise UsageError(f"`{names[0]}` and `{names[1]}` must be given together")
    a = _arguments.doubles(names[0], matrix)
    if a.ndim != 2:
        raise UsageError(f"`{names[0]}` must have the shape (rows, n), not {a.shape}")
    return np.column_stack([_arguments.vector(names[1], bounds, len(a)), -a])


def polytope(a: object, b: object, a_eq: object, b_eq: object) -> Entries:
    """An equality is two opposite rows."""
    rows = _rows(("A", "b"), a, b)
    if a_eq is not None or b_eq is not None:
        equalities = _rows(("A_eq", "b_eq"), a_eq, b_eq)
        if equalities.shape[1] != rows.shape[1]:
            raise UsageError("`A` and `A_eq` must have the same number of columns")
        rows = np.vstack([rows, equalities, -equalities])
    row, matrix = np.nonzero(rows)
    entries = np.zeros(len(row), ENTRY)
    entries["matrix"], entries["real"] = matrix, rows[row, matrix]
    entries["row"] = entries["column"] = row
    size = _arguments.whole("len(A)", len(rows))
    return Entries(
        _arguments.whole("A.shape[1]", rows.shape[1] - 1), 0, [DIAGONAL], [size], entries
    )
