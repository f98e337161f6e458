"""Takes values out of the objects of NumPy, SciPy and pandas, without importing any of them."""

import csv
import itertools
import numbers
from collections import ChainMap
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from . import _native
from ._keywords import Agent

Cell: TypeAlias = tuple[int, int, Any]


def is_frame(table: Any) -> bool:
    return hasattr(table, "iloc") and hasattr(table, "columns")


def is_labelled_matrix(frame: Any) -> bool:
    return len(frame.index) == len(frame.columns) and set(frame.index) == set(frame.columns)


def cells(matrix: Any) -> tuple[Iterable[Agent], Iterable[Cell]]:
    """A square matrix's labels, and its entries with their rows and columns."""
    if is_frame(matrix):
        if not is_labelled_matrix(matrix):
            raise ValueError("a matrix has the same labels on rows and columns; for other tables, use from_pandas")
        if not matrix.index.is_unique:
            raise ValueError("the matrix has a label twice; give each agent one row and one column")
        positions = {label: at for at, label in enumerate(matrix.index)}
        # Column by column, since a common type for all would round some of them.
        columns = [(positions[label], column.array) for label, column in matrix.items()]
        return positions, ((i, j, value) for j, column in columns for i, value in enumerate(column))
    shape = getattr(matrix, "shape", None)
    if shape is not None and (len(shape) != 2 or shape[0] != shape[1]):
        raise ValueError(f"the matrix must be square, and its shape is {tuple(shape)}")
    if hasattr(matrix, "tocoo"):
        listed = matrix.tocoo(copy=True)
        listed.sum_duplicates()
        entries = zip(listed.row.tolist(), listed.col.tolist(), _plain(listed.data), strict=True)
        return range(listed.shape[0]), entries
    rows = list(_plain(matrix))
    return range(len(rows)), _dense_cells(rows)


def _dense_cells(rows: list[Any]) -> Iterator[Cell]:
    for i, row in enumerate(rows):
        if isinstance(row, str | dict) or not hasattr(row, "__len__") or len(row) != len(rows):
            raise ValueError(f"the matrix must be square, and row {i} is not a list of {len(rows)} values")
        yield from zip(itertools.repeat(i), itertools.count(), row)


def _plain(array: Any) -> Any:
    """An array as lists. Floats that are not Python's kind become their own shortest spelling."""
    if not hasattr(array, "tolist"):
        return array
    is_odd_float = getattr(array.dtype, "kind", "") == "f" and array.dtype.itemsize != 8
    return (array.astype(str) if is_odd_float else array).tolist()


def is_matrix(frame: Any, format: str | None) -> bool:
    """Whether a frame is to be read as a matrix with the labels that it has. `format` is the user's."""
    if format not in (None, "matrix") or not is_labelled_matrix(frame):
        return False
    # A list of n ties with n cells each gets the same numbers for labels as a matrix does.
    if format is not None or not _has_numbered_columns(frame) or not 2 <= len(frame) <= 4:
        return True
    rows = frame.sort_index().to_numpy(dtype=object, na_value=None).tolist()
    ends = [cell for row in rows for cell in row[:2]]
    if not all(cell is None or isinstance(cell, numbers.Number) for cell in ends):
        return False
    if not all(cell is not None and cell >= 0 and cell % 1 == 0 for cell in ends):
        return True
    has_loop = any(row[0] == row[1] for row in rows)
    is_symmetric = rows == [list(column) for column in zip(*rows, strict=True)]
    if (has_loop or is_symmetric) and not any(row[at] for at, row in enumerate(rows)):
        return True
    raise ValueError('this frame has no titles, and could be a matrix or an edge list; pass format="matrix" or "edges"')


def _has_numbered_columns(frame: Any) -> bool:
    return list(frame.columns) == list(range(len(frame.columns)))


class Table:
    """A frame as the CSV file that it would be saved as, with the way back from a name to the frame's object."""

    def __init__(self, frame: Any, is_matrix: bool) -> None:
        # One empty cell turns a column of whole numbers into floats, which would be spelt like other names.
        self._frame = frame.apply(_whole_numbers_restored)
        self.has_titles = is_matrix or not _has_numbered_columns(frame)
        self._has_index = is_matrix or frame.index.name is not None or frame.index.dtype.kind not in "iu"

    def layout(self) -> dict[str, Any]:
        """The options with which to read it."""
        return {"separator": "comma", "decimal": "point", "encoding": "utf-8", "header": self.has_titles}

    def csv(self) -> bytes:
        # Without quotes, a name that starts with `#` or `%` would make its row a comment.
        text: str = self._frame.to_csv(index=self._has_index, header=self.has_titles, quoting=csv.QUOTE_ALL)
        return text.encode()

    def agents(self, names: list[str], loaded: _native.Loaded) -> list[Agent]:
        """The object that each name spells. `loaded` says how the table was read.

        Objects of several types may have one spelling, as a value 1 and a name "1" do. The type that spells most of the
        names is taken for theirs.
        """
        spellings: dict[type, dict[str, Agent]] = {}
        wanted = set(names)
        for cell in self._possible_names(len(names), loaded):
            if (name := str(cell)) in wanted:
                spellings.setdefault(type(cell), {}).setdefault(name, cell)
        # Beside names that are text, a column of numbers is likelier than the other way round.
        kinds = sorted(spellings, key=lambda kind: (-len(spellings[kind]), kind is not str))
        objects = ChainMap(*(spellings[kind] for kind in kinds))
        return [objects.get(name, name) for name in names]

    def _possible_names(self, agents: int, loaded: _native.Loaded) -> Iterator[Any]:
        frame, index = self._frame, self._frame.index
        levels = [index.get_level_values(at) for at in range(index.nlevels) if self._has_index]
        columns = [*levels, *(column for _, column in frame.items())]
        if loaded.is_matrix:
            columns = columns[:1] if len(columns) > agents else [frame.columns] if self.has_titles else []
        elif ends := loaded.end_columns:
            columns = [column for at, column in enumerate(columns) if at in ends]
        for column in columns:
            yield from column.tolist()


def _whole_numbers_restored(column: Any) -> Any:
    return column.convert_dtypes() if column.dtype.kind == "f" else column
