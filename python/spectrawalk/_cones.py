"""From linear, second-order and semidefinite cones to one LMI, with few hidden variables.

An affine function is a sparse matrix with a row for each of its values. Column 0 is the constant,
the visible variables follow, and the hidden ones come last. CVXPY brings SciPy with it.

A modelling tool writes |x| <= 1 as |x| <= t and t <= 1. A body without hidden variables is many
times faster to walk in, so such a t is replaced by its bound. That is exact where one row bounds t
from above and a larger t only helps everywhere else, and likewise from below. A hidden variable
that an equality defines is replaced too.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ._lmi import DIAGONAL, ENTRY, HERMITIAN, REAL, Entries, Objective
from .errors import UsageError

Affine = Any  # A scipy.sparse.csr_matrix.

# What each row of the system is. Any other number is that of the block whose entry it is.
OBJECTIVE, ZERO, NONNEGATIVE = -3, -2, -1

# A difference within this share of its terms is roundoff. It must not survive as a constraint.
ROUNDOFF = 4 * np.finfo(float).eps


class Cones:
    def __init__(self) -> None:
        self._parts: list[Affine] = []
        self._owners: list[int] = []
        self._sizes: list[int] = []  # Of the blocks.

    def add(self, owner: int, values: Affine) -> None:
        """Rows that are OBJECTIVE, ZERO or NONNEGATIVE."""
        self._parts.append(values)
        self._owners.append(owner)

    def add_semidefinite(self, size: int, entries: Affine) -> None:
        """By columns. As in CVXPY, only the matrix's Hermitian part is constrained."""
        if size == 1:
            self.add(NONNEGATIVE, entries.real)
            return
        rows, columns = np.triu_indices(size)
        upper = (entries[columns * size + rows] + entries[rows * size + columns].conj()) / 2
        self.add(len(self._sizes), upper)
        self._sizes.append(size)

    def add_second_order(self, bound: Affine, vector: Affine) -> None:
        """|(u, w)| <= t, for a number u, says that [[t + u, w'], [w, (t - u) I]] >= 0."""
        size, first = vector.shape[0], vector[:1]
        if size == 1:
            self.add(NONNEGATIVE, sparse.vstack([bound + first, bound - first]))
            return
        rows, columns = np.triu_indices(size)
        terms = sparse.vstack([bound + first, vector[1:], bound - first, 0 * bound], "csr")
        chosen = np.where(rows == 0, columns, np.where(rows == columns, size, size + 1))
        self.add(len(self._sizes), terms[chosen])
        self._sizes.append(size)

    def lmi(self, visible: int, maximize: bool) -> Entries:
        parts = [sparse.csr_matrix(part) for part in self._parts]
        owners = np.repeat(self._owners, [part.shape[0] for part in parts])
        return _System(sparse.vstack(parts, "csr"), owners, self._sizes, visible).lmi(maximize)


class _System:
    """All the rows in one matrix. Those of a block are its upper triangle, row by row."""

    def __init__(self, values: Affine, owners: Any, sizes: list[int], visible: int) -> None:
        holds_anyway = (owners == NONNEGATIVE) & (values[:, 0].real.toarray().ravel() == np.inf)
        self._values, self._owners = values[~holds_anyway].tocsc(), owners[~holds_anyway]
        if not np.isfinite(self._values.data).all():
            raise UsageError("`constraints` holds a number that is not finite")
        self._values.eliminate_zeros()
        self._sizes, self._visible = sizes, visible
        self._rows = np.zeros(len(self._owners), int)  # Each row's place in its block.
        self._columns = self._rows.copy()
        order = np.argsort(self._owners, kind="stable")
        if sizes:
            places = np.hstack([np.triu_indices(size) for size in sizes])
            cells = order[self._owners[order] >= 0]
            self._rows[cells], self._columns[cells] = places

    def _hidden(self) -> list[int]:
        """The columns of those that are still in use."""
        used = np.flatnonzero(np.diff(self._values.indptr))
        return list(used[used > self._visible])

    def _is_semidefinite(self, cells: Any, values: Any) -> bool:
        """Whether a matrix with these entries, in any blocks, is."""
        for block in np.unique(self._owners[cells]):
            own = self._owners[cells] == block
            ends = np.concatenate([self._rows[cells[own]], self._columns[cells[own]]])
            support, places = np.unique(ends, return_inverse=True)
            matrix = np.zeros((len(support), len(support)), values.dtype)
            matrix[tuple(places.reshape(2, -1))] = values[own]
            eigenvalues = np.linalg.eigvalsh(matrix, "U")
            if eigenvalues[0] < -ROUNDOFF * eigenvalues[-1]:
                return False
        return True

    def _defining_row(self, column: int) -> int | None:
        """A row that may be taken to be 0, and solved for the variable."""
        stored = slice(*self._values.indptr[column : column + 2])
        rows, values = self._values.indices[stored], self._values.data[stored]
        owners = self._owners[rows]
        for row, value in zip(rows[owners == ZERO], values[owners == ZERO]):
            is_exact = np.frexp(abs(value))[0] == 0.5  # Dividing by a power of 2 is.
            if is_exact and self._values[row, self._visible + 1 :].nnz == 1:
                return int(row)
        if (owners < NONNEGATIVE).any():
            return None
        for sign in 1, -1:
            bounds = rows[(owners == NONNEGATIVE) & (sign * values.real < 0)]
            in_block = owners >= 0
            if len(bounds) == 1 and self._is_semidefinite(rows[in_block], sign * values[in_block]):
                return int(bounds[0])
        return None

    def _substitute(self, column: int, row: int) -> None:
        pivot_row = self._values[row].real
        pivot_row.data = pivot_row.data / pivot_row[0, column]
        change = self._values[:, column] @ pivot_row
        left = self._values - change
        self._values = sparse.csc_matrix(left.multiply(abs(left) > ROUNDOFF * abs(change)))
        self._values.eliminate_zeros()

    def _eliminate(self) -> None:
        """Every pass but the last removes a variable."""
        changed = True
        while changed:
            changed = False
            for column in self._hidden():
                row = self._defining_row(column)
                if row is not None:
                    self._substitute(column, row)
                    changed = True

    def _linear_rows(self, values: Affine) -> Affine:
        """An equality is two opposite rows. The row 1 >= 0 stands in if there is no constraint."""
        used = np.diff(values.indptr) > 0
        zero, others = (values[used & (self._owners == kind)].real for kind in (ZERO, NONNEGATIVE))
        if zero.shape[0] + others.shape[0] == 0 and not self._sizes:
            return sparse.eye(1, values.shape[1], format="coo")
        return sparse.vstack([others, zero, -zero], "coo")

    def lmi(self, maximize: bool) -> Entries:
        self._eliminate()
        hidden = self._hidden()
        values = self._values[:, [*range(self._visible + 1), *hidden]].tocsr()
        cells = np.flatnonzero(self._owners >= 0)
        terms, linear = values[cells].tocoo(), self._linear_rows(values)
        entries = np.zeros(terms.nnz + linear.nnz, ENTRY)
        in_blocks, in_rows = entries[: terms.nnz], entries[terms.nnz :]
        for field, source in (
            ("block", self._owners),
            ("row", self._rows),
            ("column", self._columns),
        ):
            in_blocks[field] = source[cells[terms.row]]
        in_blocks["real"], in_blocks["imaginary"] = terms.data.real, terms.data.imag
        in_rows["block"], in_rows["real"] = len(self._sizes), linear.data
        in_rows["row"] = in_rows["column"] = linear.row
        in_blocks["matrix"], in_rows["matrix"] = terms.col, linear.col

        is_complex = set(in_blocks["block"][in_blocks["imaginary"] != 0])
        kinds = [HERMITIAN if block in is_complex else REAL for block in range(len(self._sizes))]
        sizes = list(self._sizes)
        if linear.shape[0] > 0:
            kinds, sizes = kinds + [DIAGONAL], sizes + [linear.shape[0]]
        objective = None
        for row in values[self._owners == OBJECTIVE].real.toarray():
            objective = Objective(row[1:].copy(), row[0], maximize)
        return Entries(self._visible, len(hidden), kinds, sizes, entries, objective)
