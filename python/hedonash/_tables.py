"""Takes values out of the objects of NumPy, SciPy and pandas, without importing any of them."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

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


def as_csv(frame: Any) -> tuple[bytes, bool, dict[str, Agent]]:
    """A frame as CSV, whether that has titles, and the frame's objects by their spelling there."""
    if not is_frame(frame):
        raise TypeError(f"from_pandas takes a DataFrame, not {type(frame).__name__}")
    # One empty cell turns a column of whole numbers into floats, which would be spelt like other names.
    frame = frame.apply(_whole_numbers_restored)
    has_titles = type(frame.columns).__name__ != "RangeIndex"
    has_labels = frame.index.name is not None or frame.index.dtype.kind not in "iu"
    has_labels = has_labels or (has_titles and is_labelled_matrix(frame))
    columns = ([frame.index] if has_labels else []) + [column for _, column in frame.items()] + [frame.columns]
    objects: dict[str, Agent] = {}
    for cell in itertools.chain.from_iterable(column.tolist() for column in columns):
        objects.setdefault(str(cell), cell)
    return frame.to_csv(index=has_labels, header=has_titles).encode(), has_titles, objects


def _whole_numbers_restored(column: Any) -> Any:
    return column.convert_dtypes() if column.dtype.kind == "f" else column
