"""Tables of scenarios: arrays and frames of pure rates cross in memory, and all else as files."""

from __future__ import annotations

import csv
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _labels, _values
from ._errors import InputError, as_frames
from ._labels import Frame
from ._model import Model

# The arguments that give something for each row: the name of a column, one value, or a value for each.
PER_ROW = ("row_weight", "by", "row_hours", "restart_by", "peak_by")
SPELT_TIME = re.compile(r"\d[:./-]\d")


class Tables(NamedTuple):
    """The arguments of a call that speak of rows."""

    demands: Any = None
    supplies: Any = None
    row_weight: Any = None
    rows: Any = None
    by: Any = None
    row_hours: Any = None
    restart_by: Any = None
    peak_by: Any = None

    def named(self) -> dict[str, Any]:
        """Each table, by the name of its argument."""
        is_list = isinstance(self.rows, list | tuple)
        more = {f"rows_{at}": table for at, table in enumerate(self.rows)} if is_list else {"rows": self.rows}
        tables = {"demands": self.demands, "supplies": self.supplies, **more}
        return {role: table for role, table in tables.items() if table is not None}


class Scenarios(NamedTuple):
    """What the native half needs of a call's tables, and the index that their rows came with."""

    keywords: dict[str, Any]
    arrays: Any = None
    index: Any = None
    folder: str = ""


def pair_name(model: Model, column: Any) -> str:
    """The command line's name for an entity's label, or for a tuple of that and what follows it."""
    if column in model._names:
        return model._names[column]
    if isinstance(column, tuple) and column:
        return ".".join(
            [model._names.get(column[0], str(column[0])), *(str(part) for part in column[1:] if part != "")]
        )
    return str(column)


def _pairs(model: Model) -> dict[str, int]:
    if len(model.commodities) == 1:
        return model._positions
    names = (f"{name}.{commodity}" for name in model._positions for commodity in model.commodities)
    return {name: pair for pair, name in enumerate(names)}


def _held(model: Model, role: str, table: Any) -> Frame | NDArray[Any]:
    """A table that is in memory: a frame, or a bare array with a column for each pair."""
    if isinstance(table, Mapping):
        columns = [_values.array(role, column) for column in table.values()]
        if any(map(hasattr, table.values(), ["iloc"] * len(table))) or len({each.shape for each in columns}) != 1:
            raise InputError("its columns are not bare lists of one length", "give a DataFrame", role)
        return Frame(list(table), [np.atleast_1d(column) for column in columns])
    if frame := _labels.frame_of(role, table):
        return frame
    if role.startswith("rows") or isinstance(table, list | tuple) and any(hasattr(row, "keys") for row in table):
        raise InputError(f"it is a {type(table).__name__}", "give a frame whose columns name what they set", role)

    cells = _values.array(role, table)
    count = len(model) * len(model.commodities)
    if cells.shape[1:] not in ((count,), (len(model), len(model.commodities))):
        raise InputError(f"its shape is {cells.shape}", f"give (rows, {count}), or (rows, entities, commodities)", role)
    return cells.reshape(len(cells), count)


def _align(held: dict[str, Frame | NDArray[Any]]) -> Any:
    """Put the rows of every frame in the order of the first that has an index, and return that index."""
    indexed = {role: table for role, table in held.items() if isinstance(table, Frame) and table.index is not None}
    first = next(iter(indexed), "")
    for role, frame in indexed.items():
        index = indexed[first].index
        if frame.index.equals(index):
            continue
        places = frame.index.get_indexer(index) if frame.index.is_unique and index.is_unique else np.array([-1])
        if len(index) != len(frame.index) or (places < 0).any():
            raise InputError(f"its index is not that of {first}", "give both the same rows", role)
        held[role] = Frame(frame.labels, [column[places] for column in frame.columns], index)
    return indexed[first].index if indexed else None


def _by_row(name: str, given: Any, count: int, index: Any) -> NDArray[Any]:
    values = _labels.Axes([range(count) if index is None else index]).match(name, given)
    if values.shape not in ((), (count,)):
        raise InputError(f"its shape is {values.shape}", f"give ({count},), or the name of a column", name)
    return np.broadcast_to(values, (count,))


def _block(model: Model, role: str, table: Frame | NDArray[Any]) -> tuple[list[int], Any] | None:
    """Each column's pair, and the cells by row. None if only the library's reader can tell its columns."""
    if not isinstance(table, Frame):
        return list(range(table.shape[1])), _values.numbers(role, table)
    known = _pairs(model)
    pairs = [known.get(pair_name(model, label), -1) for label in table.labels]
    is_plain = role in ("demands", "supplies") and min(pairs) >= 0 and len(set(pairs)) == len(pairs)
    return (pairs, _values.numbers(role, table.cells())) if is_plain else None


def _spelt(column: NDArray[Any]) -> list[str]:
    texts: list[str] = column.astype("datetime64[s]" if column.dtype.kind == "M" else column.dtype).astype(str).tolist()
    return texts


def _time_levels(index: Any) -> list[list[str]]:
    """The levels of an index that hold times, as a file would spell them."""
    levels = []
    for level in map(index.get_level_values, range(index.nlevels)) if index is not None and len(index) else ():
        if getattr(level, "tz", None) is not None:
            local = level.tz_localize(None).to_numpy()
            minutes = ((local - level.tz_convert(None).to_numpy()) // np.timedelta64(1, "m")).tolist()
            offsets = {own: f"{'-' if own < 0 else '+'}{abs(own) // 60:02}:{abs(own) % 60:02}" for own in set(minutes)}
            levels.append([time + offsets[own] for time, own in zip(_spelt(local), minutes, strict=True)])
        elif level.dtype.kind == "M" or level.dtype.kind in "OU" and SPELT_TIME.search(str(level[0])):
            levels.append(_spelt(level.to_numpy()))
    return levels


def _write(model: Model, role: str, table: Frame | NDArray[Any], path: str, added: dict[str, NDArray[Any]]) -> None:
    """The times of an index go in unnamed columns, which the reader checks and does not take for labels."""
    frame = table if isinstance(table, Frame) else Frame(list(_pairs(model)), list(table.T))
    names = [pair_name(model, label) for label in frame.labels]
    for name, column in zip(names, frame.columns, strict=True):
        is_number = name in model._positions or name.partition(".")[0] in (*model._positions, "*")
        if column.dtype.kind == "f" and np.isnan(column).any() and is_number:
            raise InputError("it holds NaN", "give a finite number from 0 up", f"{role}[{np.isnan(column).argmax()}]")

    times = _time_levels(frame.index)
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow([*[""] * len(times), *names, *added])
        writer.writerows(zip(*times, *map(_spelt, [*frame.columns, *added.values()]), strict=True))


def _only_labels(model: Model, table: Frame | NDArray[Any], index: Any) -> Frame:
    """The rows of a table whose numbers cross in memory. A file needs a column of numbers, which they replace."""
    label = table.labels[0] if isinstance(table, Frame) else next(iter(_pairs(model)))
    return Frame([label], [np.zeros(len(table.columns[0] if isinstance(table, Frame) else table), int)], index)


@contextmanager
def scenarios(model: Model, given: Tables) -> Iterator[Scenarios]:
    """The tables of a call, for as long as it runs."""
    tables = given.named()
    per_row = {name: value for name in PER_ROW if (value := getattr(given, name)) is not None}
    if not tables:
        for name in per_row:
            raise InputError("there are no rows", "give demands=, supplies= or rows=", name)
        yield Scenarios({})
        return

    held = {role: _held(model, role, table) for role, table in tables.items() if not _values.is_path(table)}
    index = _align(held)
    counts = {role: len(table.columns[0] if isinstance(table, Frame) else table) for role, table in held.items()}
    count = next(iter(counts.values()), 0)
    for role in (role for role, own in counts.items() if own != count):
        raise InputError(f"it has other rows than {next(iter(counts))}", "give both the same rows", role)

    # A name is a column's, unless it is that of a level of the index. Anything else becomes a column.
    for name, value in per_row.items():
        if isinstance(value, str) and value in getattr(index, "names", ()):
            per_row[name] = np.asarray(index.get_level_values(value))
    keywords: dict[str, Any] = {}
    added = {}
    for name, value in per_row.items():
        if isinstance(value, str) or not held and np.ndim(value) == 0:
            keywords[name] = str(value)
        elif held:
            added[name] = _by_row(name, value, count, index)
        else:
            raise InputError("the rows are in a file", "give the name of one of its columns", name)

    blocks = {role: _block(model, role, table) for role, table in held.items()}
    arrays = None
    if len(held) == len(tables) and all(blocks.values()) and not keywords:
        weights = _values.numbers("row_weight", added["row_weight"]) if "row_weight" in added else None
        arrays = (count, blocks.get("demands"), blocks.get("supplies"), weights)
        if not added and not _time_levels(None if index is None else index[:1]):
            yield Scenarios({}, arrays, index)
            return
        role = next(iter(held))
        tables = held = {role: _only_labels(model, held[role], index)}

    with tempfile.TemporaryDirectory() as folder, as_frames(folder):
        paths: dict[str, Any] = {
            role: os.path.join(folder, f"{role}.csv") if role in held else tables[role] for role in tables
        }
        for at, (role, table) in enumerate(held.items()):
            _write(model, role, table, paths[role], added if at == 0 else {})
        files = {role: paths.pop(role, None) for role in ("demands", "supplies")}
        yield Scenarios(
            {**keywords, **{name: name for name in added}, **files, "rows": [*paths.values()]}, arrays, index, folder
        )
