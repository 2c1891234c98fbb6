"""From Python's values to the texts and the files that the program reads. No number is rounded on the way."""

import numbers
import os
from collections.abc import Iterable, Mapping, Sized
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import WavesieveError

AnyPath = str | os.PathLike[str]


def spell(value: object, keyword: str) -> object:
    """The value for JSON, with each number as the text that Python prints for it."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str | bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, numbers.Real | Decimal):
        return str(value).removesuffix(".0")
    if isinstance(value, Mapping):
        return {str(name): spell(each, keyword) for name, each in value.items()}
    if isinstance(value, Iterable):
        return [spell(each, keyword) for each in value]
    remedy = 'give a real number, or a formula as text, such as "sqrt(k)"'
    raise TypeError(f"`{keyword}` cannot hold a value of type {type(value).__name__}; {remedy}")


def spell_mode(mode: Any) -> str:
    """A mode may be a tuple, a number, or one row of a table of modes."""
    names = mode.keys() if hasattr(mode, "keys") else getattr(getattr(mode, "dtype", None), "names", None) or ()
    parts = spell([mode[name] for name in "mnpb" if name in names] or mode, "mode")
    return ",".join(map(str, parts)) if isinstance(parts, list) else str(parts)


def _columns_of(table: Any) -> dict[str, Any] | None:
    """None if they have no names."""
    if isinstance(table, Mapping):
        return {str(name): column for name, column in table.items()}
    if isinstance(table, np.ndarray | np.void) and table.dtype.names:
        return {name: np.atleast_1d(table)[name] for name in table.dtype.names}
    if isinstance(table, list) and table and isinstance(table[0], np.void):
        return _columns_of(np.array(table))
    if isinstance(table, list) and table and all(isinstance(row, Mapping) for row in table):
        return {str(name): [row.get(name) for row in table] for name in {name: 0 for row in table for name in row}}
    names = list(getattr(table, "columns", ()))
    # pandas keeps some columns as the index, after `set_index` or `groupby`.
    levels = [level for level in getattr(getattr(table, "index", None), "names", ()) if level is not None]
    if levels and not names:
        return _columns_of(table.to_frame())
    if not any(isinstance(name, str) for name in names):
        return None
    if len(set(names)) < len(names):
        raise WavesieveError(f"the table names a column twice, among {names}; rename one")
    return {str(level): table.index.get_level_values(level) for level in levels} | {
        str(name): table[name] for name in names
    }


def _cells_of(values: Any, as_decimals: bool) -> NDArray[Any]:
    """An array that npy holds without a pickle. What numpy has no exact type for becomes text."""
    cells = np.asarray(values) if hasattr(values, "__array__") else np.array(values, dtype=object)
    if np.ma.is_masked(values):
        cells = np.where(np.ma.getmask(values), np.nan, cells.astype(object))
    if cells.dtype.kind in "OT":
        # The cells of a column may be whole modes.
        cells = np.array(cells.tolist(), dtype=object)
        return np.array([str(cell) for cell in cells.flat], dtype=str).reshape(cells.shape)
    return cells.astype(bytes) if as_decimals and cells.dtype.kind == "f" else cells


def file_of(table: Any, name: str, folder: Path) -> str:
    """The path of a table of modes or rows. Unless it is one already, it is written to the folder under its name."""
    if isinstance(table, str | os.PathLike):
        return os.path.expanduser(table)
    if isinstance(table, Iterable) and not isinstance(table, Mapping) and not hasattr(table, "__array__"):
        table = list(table)
    # A frequency counts as the decimal that Python prints, as all other numbers do. Rows have none.
    columns, as_decimals = _columns_of(table), name != "rows"
    if columns is None:
        if isinstance(table, list) and len({len(row) if isinstance(row, Sized) else 1 for row in table}) > 1:
            raise WavesieveError(f"the rows of `{name}` differ in length; give all the same columns")
        array = np.atleast_1d(_cells_of(table, as_decimals))
    else:
        cells = {title: _cells_of(column, as_decimals) for title, column in columns.items()}
        lengths = {title: len(column) for title, column in cells.items() if column.ndim > 0}
        if len(set(lengths.values())) > 1:
            raise WavesieveError(f"the columns of `{name}` differ in length: {lengths}; give each a cell for each row")
        fields = [(title, column.dtype, column.shape[1:]) for title, column in cells.items()]
        array = np.empty(max(lengths.values(), default=1), fields)
        for title, column in zip(array.dtype.names or (), cells.values(), strict=True):
            array[title] = column
    with (folder / name).open("wb") as file:
        np.lib.format.write_array(file, array, version=(3, 0), allow_pickle=False)
    return str(folder / name)
