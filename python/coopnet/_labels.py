"""Whatever carries labels is matched by them here, or refused. Only a bare array is read by position.

Frames are told by what they can do, so that no library of frames is imported.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _values
from ._errors import InputError

MOST_NAMED = 5
TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "nan": False, "none": False}


class Frame(NamedTuple):
    """A table of any library. `index` is None if its rows carry no labels."""

    labels: list[Hashable]
    columns: list[NDArray[Any]]
    index: Any = None

    def cells(self) -> NDArray[Any]:
        """As one array. Each column is widened first, so that a narrow float keeps its own decimal."""
        columns = [_values.widened(column) for column in self.columns]
        if any(column.dtype != np.float64 for column in columns):
            columns = [column.astype(object) for column in columns]
        return np.stack(columns, axis=1)


def _unwrapped(value: Any) -> Any:
    """An xarray as pandas has it."""
    return value.to_pandas() if hasattr(type(value), "coords") and getattr(value, "ndim", 0) in (1, 2) else value


def _of_polars(column: Any) -> NDArray[Any]:
    """NumPy has no zones, so a time with one crosses as text."""
    is_zoned = getattr(column.dtype, "time_zone", None) is not None
    return np.asarray((column.dt.to_string("%Y-%m-%dT%H:%M:%S%:z") if is_zoned else column).to_numpy())


def _of_arrow(column: Any) -> NDArray[Any]:
    is_zoned = getattr(column.type, "tz", None) is not None
    return np.array(column.to_pylist(), object) if is_zoned else np.asarray(column)


def frame_of(name: str, value: Any) -> Frame | None:
    """None unless the value has named columns."""
    value = _unwrapped(value)
    # pandas gives every label as an attribute, so only the type can tell what a value does.
    kind = type(value)
    if hasattr(kind, "collect") or hasattr(kind, "compute") and hasattr(kind, "columns") or hasattr(kind, "coords"):
        raise InputError(f"it is a {type(value).__name__}", "give a table that is held in memory", name)
    if hasattr(kind, "iloc") and hasattr(kind, "columns"):
        frame = Frame(list(value.columns), [column.to_numpy() for _, column in value.items()], value.index)
    elif hasattr(kind, "get_columns"):
        frame = Frame(list(value.columns), [_of_polars(column) for column in value.get_columns()])
    elif hasattr(kind, "column_names"):
        frame = Frame(list(value.column_names), [_of_arrow(column) for column in value.columns])
    elif isinstance(value, np.ndarray) and value.dtype.names:
        frame = Frame(list(value.dtype.names), [value[field] for field in value.dtype.names])
    elif hasattr(value, "columns") and not hasattr(kind, "iloc"):
        raise InputError(f"it is a {type(value).__name__}", "give a pandas, polars or Arrow table", name)
    else:
        return None

    if not frame.columns:
        raise InputError("it has no columns", "give a column for each number that varies", name)
    return frame


def series_of(name: str, value: Any) -> tuple[Any, NDArray[Any]] | None:
    """The labels and the values of a Series or a mapping, and None for anything else."""
    value = _unwrapped(value)
    if isinstance(value, Mapping):
        return list(value), _values.array(name, list(value.values()))
    return (value.index, value.to_numpy()) if hasattr(value, "iloc") and not hasattr(type(value), "columns") else None


def is_count(labels: Any) -> bool:
    """Whether the labels are 0, 1, 2 and so on, as pandas numbers what it is given no labels for."""
    return all(isinstance(label, int | np.integer) and label == at for at, label in enumerate(labels))


def _text(label: Hashable) -> str:
    return ".".join(map(str, label)) if isinstance(label, tuple) else str(label)


def order(name: str, given: Any, *wanted: Sequence[Hashable]) -> list[int] | slice:
    """Where each wanted label stands among those given. Each of `wanted` is a spelling of the same things."""
    given = list(given)
    if any(given == list(labels) for labels in wanted):
        return slice(None)
    for spell in (lambda label: label, _text):
        places = {spell(label): at for at, label in enumerate(given)}
        for labels in wanted:
            if len(places) == len(given) == len(labels) and places.keys() == set(map(spell, labels)):
                return [places[spell(label)] for label in labels]
    if is_count(given):
        return slice(None)

    known, own = set(map(_text, wanted[0])), set(map(_text, given))
    strange = [label for label in given if _text(label) not in known][:MOST_NAMED]
    missing = [label for label in wanted[0] if _text(label) not in own][:MOST_NAMED]
    faults = [f"{kind} {labels}" for kind, labels in (("has the labels", strange), ("lacks", missing)) if labels]
    cause = f"it {' and '.join(faults)}" if faults else "a label is repeated"
    raise InputError(cause, "give each label once, or a bare array to be read by position", name)


class Axes(NamedTuple):
    """The labels along a value's rows and columns, each in one or more spellings."""

    rows: Sequence[Sequence[Hashable]]
    columns: Sequence[Sequence[Hashable]] = ((0,),)

    def match(self, name: str, value: Any) -> NDArray[Any]:
        """The value as a bare array in the order of these labels. The caller checks its shape."""
        if frame := frame_of(name, value):
            return self._match_frame(name, frame)
        if not (series := series_of(name, value)):
            return _values.array(name, value)

        labels, values = series
        width = len(self.columns[0])
        if width == 1 or len(values) != len(self.rows[0]) * width:
            return values[order(name, labels, *self.rows)]
        pairs = [[(row, column) for row in rows for column in self.columns[0]] for rows in self.rows]
        return values[order(name, labels, *pairs)].reshape(-1, width)

    def _match_frame(self, name: str, frame: Frame) -> NDArray[Any]:
        cells = frame.cells()
        if len(self.columns[0]) == 1 < len(frame.labels) and len(cells) == 1:
            # One row of a table of scenarios.
            return cells[0, order(name, frame.labels, *self.rows)]
        if len(self.columns[0]) > 1:
            cells = cells[:, order(name, frame.labels, *self.columns)]
        return cells if frame.index is None else cells[order(name, frame.index, *self.rows)]


def truths(name: str, values: NDArray[Any]) -> NDArray[np.bool_]:
    """Booleans, numbers or words as truth values. What is missing is not true."""
    if values.dtype.kind in "biuf":
        return np.asarray(np.nan_to_num(values) != 0)
    words = [str(value).strip().lower().removesuffix(".0").replace("<na>", "none") for value in values.ravel()]
    for word in set(words) - TRUTHS.keys():
        raise InputError(f"{word!r} is neither true nor false", "give True or False", name)
    return np.array([TRUTHS[word] for word in words], bool).reshape(values.shape)
