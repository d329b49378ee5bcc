"""Correlation tables: what an LMI knows of its table, and writing one for the library to read."""

import csv
import ctypes
import numbers
from collections.abc import Sequence
from typing import Any, NamedTuple, TextIO

import numpy as np

from . import _structs
from ._call import Call, Handle
from ._library import lib, text
from .errors import UsageError


class Table(NamedTuple):
    size: int
    names: tuple[str, ...] | None
    rows: list[int]  # Of each variable's cell, from 0.
    columns: list[int]

    @classmethod
    def of(cls, lmi: Handle) -> "Table | None":
        pointer = lib.sw_lmi_table(lmi)
        if not pointer:
            return None
        info, n = pointer.contents, lib.sw_lmi_dimension(lmi)
        names = tuple(map(text, info.names[: info.size])) if info.names else None
        return cls(info.size, names, info.row[:n], info.column[:n])

    def set_on(self, call: Call, lmi: Handle) -> None:
        indices = ctypes.c_int * len(self.rows)
        info = _structs.sw_table_info(self.size, None, indices(*self.rows), indices(*self.columns))
        if self.names:
            info.names = (ctypes.c_char_p * self.size)(*(name.encode() for name in self.names))
        call.do(lib.sw_lmi_set_table, lmi, ctypes.byref(info))

    @property
    def cells(self) -> tuple[tuple[int, int], ...]:
        """Counting from 1, as F(i, j) does."""
        return tuple((row + 1, column + 1) for row, column in zip(self.rows, self.columns))

    @property
    def variables(self) -> tuple[str, ...]:
        """The expression that gives each."""
        cells = zip(self.rows, self.columns)
        return tuple(f"F({self._word(row)}, {self._word(column)})" for row, column in cells)

    def _word(self, row: int) -> str:
        name = self.names[row] if self.names else ""
        if not name:
            return str(row + 1)
        if name.strip("0123456789") and not set(name) & set(",()[\"'"):
            return name
        return f"'{name}'" if '"' in name else f'"{name}"'


def _cell(value: Any) -> str:
    if value is None or value is np.ma.masked:
        return "NA"
    if isinstance(value, numbers.Real):
        return "NA" if np.isnan(float(value)) else repr(float(value))
    if isinstance(value, (tuple, list)) and len(value) == 2:
        return ":".join(map(_cell, value))
    return str(value)  # The library says what is wrong with it, and where.


def write(stream: TextIO, table: Any, names: Sequence[str] | None) -> None:
    """As CSV. A data frame's columns name it."""
    if hasattr(table, "columns") and hasattr(table, "to_numpy"):
        labels = list(table.columns)
        if list(table.index) not in (labels, list(range(len(labels)))):
            raise UsageError("`table` must name its rows as it does its columns")
        if names is None and all(isinstance(label, str) for label in labels):
            names = labels
        table = table.to_numpy()
    rows = [[_cell(value) for value in row] for row in table]
    if len(rows) < 2 or any(len(row) != len(rows) for row in rows):
        raise UsageError("`table` must be square, with at least two rows")
    if names is not None:
        if isinstance(names, str) or len(names) != len(rows):
            raise UsageError(f"`names` must be {len(rows)} strings")
        rows = [["", *names]] + [[name, *row] for name, row in zip(names, rows)]
    csv.writer(stream).writerows(rows)
