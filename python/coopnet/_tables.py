"""Tables of scenarios: arrays and frames of pure rates cross in memory, and all else as files."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from . import _values
from ._errors import InputError, as_frames
from ._model import Model


class Scenarios(NamedTuple):
    """What the native half needs of a call's tables, and the index that their rows came with."""

    keywords: dict[str, Any]
    arrays: Any = None
    index: Any = None
    folder: str = ""


def is_frame(table: Any) -> bool:
    """Whether it is a pandas DataFrame, without importing pandas."""
    return hasattr(table, "columns") and hasattr(table, "iloc")


def pair_name(model: Model, column: Any) -> str:
    """The command line's name for an entity's label, or for a tuple of that and a commodity."""
    if column in model._names:
        return model._names[column]
    if isinstance(column, tuple) and column and column[0] in model._names:
        return ".".join([model._names[column[0]], *map(str, column[1:])])
    return str(column)


def _pairs(model: Model) -> dict[str, int]:
    if len(model.commodities) == 1:
        return model._positions
    names = (f"{name}.{commodity}" for name in model._positions for commodity in model.commodities)
    return {name: pair for pair, name in enumerate(names)}


def _cells(model: Model, role: str, table: Any) -> tuple[list[int], Any] | None:
    """Each column's pair, and the cells by row. None if only the library's reader can tell its columns."""
    if isinstance(table, str | os.PathLike):
        return None
    if is_frame(table):
        known = _pairs(model)
        pairs = [known.get(pair_name(model, column), -1) for column in table.columns]
        is_plain = pairs and min(pairs) >= 0 and len(set(pairs)) == len(pairs)
        return (pairs, table.to_numpy()) if is_plain else None

    cells = _values.array(role, table)
    count = len(model) * len(model.commodities)
    if cells.shape[1:] not in ((count,), (len(model), len(model.commodities))):
        raise InputError(f"its shape is {cells.shape}", f"give (rows, {count}), or (rows, entities, commodities)", role)
    return list(range(count)), cells.reshape(len(cells), count)


def _write(model: Model, role: str, table: Any, path: str, weights: Any) -> None:
    import pandas as pd

    cells = None if is_frame(table) else _cells(model, role, table)
    frame = table if cells is None else pd.DataFrame(cells[1], columns=list(_pairs(model)))
    missing = frame.select_dtypes("number").isna().any(axis=1).to_numpy()
    if missing.any():
        raise InputError("it holds NaN", "give a finite number from 0 up", f"{role}[{missing.argmax()}]")

    frame = frame.set_axis([pair_name(model, column) for column in frame.columns], axis=1)
    (frame if weights is None else frame.assign(row_weight=_weights(weights, len(frame)))).to_csv(path, index=False)


def _weights(given: Any, rows: int) -> Any:
    weights = _values.array("row_weight", given)
    if weights.shape != (rows,):
        raise InputError(f"its shape is {weights.shape}", f"give ({rows},), or the name of a column", "row_weight")
    return weights


@contextmanager
def scenarios(model: Model, demands: Any, supplies: Any, row_weight: Any) -> Iterator[Scenarios]:
    """The tables of a call, for as long as it runs."""
    tables = {role: table for role, table in {"demands": demands, "supplies": supplies}.items() if table is not None}
    if not tables:
        if row_weight is not None:
            raise InputError("there are no rows to weigh", "give demands= or supplies=", "row_weight")
        yield Scenarios({})
        return

    indices = [table.index for table in tables.values() if is_frame(table)]
    if not all(index.equals(indices[0]) for index in indices):
        raise InputError("its index is not that of demands", "give both the same rows", "supplies")
    index = indices[0] if indices else None

    blocks = {role: cells for role, table in tables.items() if (cells := _cells(model, role, table))}
    if len(blocks) == len(tables) and not isinstance(row_weight, str):
        rows = {len(cells) for _, cells in blocks.values()}
        if len(rows) > 1:
            raise InputError("it has other rows than demands", "give both the same rows", "supplies")
        count = rows.pop()
        native = {role: (pairs, _values.numbers(role, cells)) for role, (pairs, cells) in blocks.items()}
        weights = None if row_weight is None else _values.numbers("row_weight", _weights(row_weight, count))
        yield Scenarios({}, (count, native.get("demands"), native.get("supplies"), weights), index)
        return

    with tempfile.TemporaryDirectory() as folder, as_frames(folder):
        given = None if isinstance(row_weight, str) else row_weight
        keywords = {"row_weight": row_weight if given is None else "row_weight"}
        for role, table in tables.items():
            is_file = isinstance(table, str | os.PathLike)
            keywords[role] = table if is_file else os.path.join(folder, f"{role}.csv")
            if not is_file:
                _write(model, role, table, keywords[role], given)
        yield Scenarios(keywords, None, index, folder)
