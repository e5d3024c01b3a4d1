"""The results of the questions."""

from __future__ import annotations

import html
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np

from . import _native
from ._model import Model
from ._records import Bounds, Record, fraction

# A notebook shows this many rows of a result's table.
MOST_ROWS = 20
REPR_LENGTH = 90


@dataclass(frozen=True)
class Saved:
    """What the native answer would give, for a result that has been pickled."""

    saved_json: str
    saved_text: str
    picture: str | None = None
    by_row: tuple[float, ...] = ()
    headline: None = None

    def json(self) -> str:
        return self.saved_json

    def text(self) -> str:
        return self.saved_text


class Result(Record):
    """An answer. Each field of the command's JSON is an attribute, and `print` gives the command's text.

    Exact numbers are `Fraction`s or `Bounds`, and entities have the labels that they went in with.
    """

    # The list that is its table, and the column that is the table's index.
    _table: ClassVar[tuple[str, str | None]] = ("entities", "name")

    def __init__(
        self, answer: _native.Answer | Saved, model: Model, flags: Mapping[str, Any], index: Any = None
    ) -> None:
        self._answer = answer
        self._model = model
        self._flags = flags
        self._index = index

    @cached_property
    def _fields(self) -> dict[str, Any]:  # type: ignore[override]
        return self.to_dict()

    def to_json(self) -> str:
        """The command's JSON, as text."""
        return self._answer.json()

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON. It has names, not labels."""
        return dict(json.loads(self.to_json()))

    def _records(self) -> list[Record]:
        return list(self[self._table[0]])

    def to_frame(self) -> Any:
        """The result's main table, as a pandas DataFrame of labels and floats."""
        return frame(self._records(), self._table[1])

    def __str__(self) -> str:
        return self._answer.text().rstrip()

    def __repr__(self) -> str:
        headline = str(self).partition("\n")[0]
        return f"<{type(self).__name__}: {headline[:REPR_LENGTH]}{'...' * (len(headline) > REPR_LENGTH)}>"

    def _repr_html_(self) -> str:
        headline = html.escape(str(self).partition("\n")[0])
        return f"<p><b>{headline}</b></p>{self._answer.picture or table(self._records())}"

    def __reduce__(self) -> tuple[Any, ...]:
        saved = Saved(self.to_json(), self._answer.text(), self._answer.picture, tuple(self._answer.by_row))
        return type(self), (saved, self._model, self._flags, self._index)


def frame(records: list[Record], index: str | None = None) -> Any:
    """Records as the rows of a DataFrame."""
    import pandas as pd

    rows = pd.DataFrame([record._row() for record in records])
    return rows.set_index(index) if index in rows.columns else rows


def table(records: list[Record]) -> str:
    """The first records as an HTML table."""

    def line(tag: str, cells: Any) -> str:
        texts = (f"{cell:.7g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"

    rows = [record._row() for record in records[:MOST_ROWS]]
    columns = list(dict.fromkeys(column for row in rows for column in row))
    body = "".join(line("td", (row.get(column, "") for column in columns)) for row in rows)
    rest = f"<p>and {len(records) - MOST_ROWS} more</p>" if len(records) > MOST_ROWS else ""
    return f"<table>{line('th', columns)}{body}</table>{rest}"


class Check(Result):
    """Whether the demand is sustainable. Its table is the `bottleneck`."""

    _table: ClassVar[tuple[str, str | None]] = ("bottleneck", None)

    @property
    def verdict(self) -> Literal["sustainable", "unsustainable", "boundary", "undecided"]:
        """The sign of the margin."""
        verdict: Any = self._answer.headline[0] if self._answer.headline else self["verdict"]
        return verdict  # type: ignore[no-any-return]

    @property
    def margin(self) -> Bounds | None:
        """How much every demand can rise. None if there is no demand."""
        if self._answer.headline is None:
            return self["margin"]  # type: ignore[no-any-return]
        bounds = self._answer.headline[1]
        return Bounds(*map(fraction, bounds)) if bounds else None


class Explanation(Check):
    """A check with `max_scale`, `tiers`, `shortfall` and `new_links`. Its table is the `entities`."""

    _table = ("entities", "name")


class Region(Result):
    """The vertices of the region `together` and `alone`, and the point `demand`. Its table is the first."""

    _table = ("together", None)


class Shortfall(Result):
    """Unserved demand, `together` and `alone`, each with `short_rows` and `unserved`. Its table is the `entities`."""

    @property
    def by_row(self) -> Any:
        """Each row's unserved demand: a Series if the rows came in a frame, and else an array."""
        return with_index(np.array(self._answer.by_row), self._index, "unserved")


def with_index(values: Any, index: Any, name: str) -> Any:
    """Values by row, under the index that the rows came with."""
    if index is None or len(index) != len(values):
        return values
    import pandas as pd

    return pd.Series(values, index=index, name=name)


class Bill(Result):
    """A split of `total_cost`, with `stable` and `leavers`. Its table is the players: `alone` and `pays`."""


class Simulation(Result):
    """What a run measured, such as `mean_backlog` and `growing`. Its table is the `queues`."""

    _table = ("queues", None)


class Verification(Result):
    """Whether a result is `verified`, and if not, the `claim` that fails and `why`. It is true or false itself."""

    def _records(self) -> list[Record]:
        return [Record(self._fields, self._model)]

    def __bool__(self) -> bool:
        return bool(self["verified"])


@dataclass(frozen=True, repr=False)
class Page:
    """A report. `html` is the whole page, which a notebook shows in a frame."""

    html: str

    def __repr__(self) -> str:
        return f"<Page: {len(self.html):,} characters of HTML>"

    def _repr_html_(self) -> str:
        return f'<iframe sandbox="allow-scripts" width="100%" height="700" srcdoc="{html.escape(self.html)}"></iframe>'
