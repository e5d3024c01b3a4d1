"""The results of the questions."""

from __future__ import annotations

import html
import io
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np

from . import _native, records
from ._errors import InputError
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
    floats: tuple[float, ...] = ()
    headline: None = None
    saved_table: str | None = None
    saved_dispatch: str | None = None

    def json(self) -> str:
        return self.saved_json

    def text(self) -> str:
        return self.saved_text

    def table(self) -> str | None:
        return self.saved_table

    def dispatch(self) -> str | None:
        return self.saved_dispatch


class Result(Record):
    """An answer. Each field of the command's JSON is an attribute, and `print` gives the command's text.

    Exact numbers are `Fraction`s or `Bounds`, and entities have the labels that they went in with.
    """

    format: str
    """The kind of result, and the version of its JSON."""
    coopnet_version: str
    """The release that made it. Results from before 0.4.0 do not say."""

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
        answer = self._answer
        saved = Saved(
            answer.json(), answer.text(), answer.picture, tuple(answer.floats), None, answer.table(), answer.dispatch()
        )
        return type(self), (saved, self._model, self._flags, self._index)


def frame(listed: list[Record], index: str | None = None) -> Any:
    """Records as the rows of a DataFrame."""
    import pandas as pd

    rows = pd.DataFrame([record._row() for record in listed])
    return rows.set_index(index) if index in rows.columns else rows


def table(listed: list[Record]) -> str:
    """The first records as an HTML table."""

    def line(tag: str, cells: Any) -> str:
        texts = (f"{cell:.7g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"

    rows = [record._row() for record in listed[:MOST_ROWS]]
    columns = list(dict.fromkeys(column for row in rows for column in row))
    body = "".join(line("td", (row.get(column, "") for column in columns)) for row in rows)
    rest = f"<p>and {len(listed) - MOST_ROWS} more</p>" if len(listed) > MOST_ROWS else ""
    return f"<table>{line('th', columns)}{body}</table>{rest}"


class WithSlopes(Result):
    """A result that can say how it moves with each number of the model."""

    slopes: list[records.Slope]
    """Only with `slopes`: the derivative in each number that has an address, is not 0 and plays a part."""

    def _dense(self, half: int) -> Any:
        if not len(self._answer.floats):
            raise InputError("the result holds no array of slopes", "ask of one model, with slopes=True")
        both = np.array(self._answer.floats).reshape(2, len(self._model), -1)
        return both[half, :, 0] if both.shape[2] == 1 else both[half]

    @property
    def demand_slopes(self) -> Any:
        """With `slopes`: the derivative in each demand, as an array of its shape."""
        return self._dense(0)

    @property
    def supply_slopes(self) -> Any:
        """The same in each supply, also where that is 0."""
        return self._dense(1)

    def slopes_frame(self) -> Any:
        """With `slopes`: a DataFrame of each `value` and `slope`, by address."""
        if "slopes" not in self._fields:
            raise InputError("the result holds no slopes", "ask with slopes=True")
        return frame(self["slopes"], "address")


def as_float(product: str | None) -> float | None:
    """A product in scientific notation. Past the range of a float it is infinite."""
    return None if product is None else float(product)


class Check(WithSlopes):
    """Whether the demand is sustainable. Its table is the `bottleneck`."""

    verdict: Literal["sustainable", "unsustainable", "boundary", "undecided"]
    """The sign of the margin."""
    margin: Bounds | None
    """How much every demand can rise. None if there is no demand, or a policy aims at the load."""
    complete: bool
    """Whether the search ran to its end."""
    bottleneck: list[records.Price]
    """The queues that hold the margin back, with the prices that prove it."""
    stock_prices: list[records.Price]
    """Only on a network: the prices of stock."""
    pairs_left_out: int
    """The entities and commodities that do not count, since they have no demand."""
    max_scale: Bounds | None
    """Only with `scale` or `aim="load"`, and in an explanation: the most that all demand can be multiplied by."""
    options: dict[str, Any]
    """The keywords that changed the model, where there are any."""

    _table: ClassVar[tuple[str, str | None]] = ("bottleneck", None)

    if not TYPE_CHECKING:
        # These two come from the native answer, so that a loop over small models parses no JSON.
        def __getattr__(self, field):
            if field not in ("verdict", "margin") or self._answer.headline is None:
                return super().__getattr__(field)
            verdict, bounds = self._answer.headline
            if field == "verdict":
                return verdict
            return Bounds(*map(fraction, bounds)) if bounds else None


class Explanation(Check):
    """A check with `max_scale`, `tiers`, `shortfall` and `new_links`. Its table is the `entities`."""

    entities: list[records.Standing]
    """Each entity, alone and together."""
    tiers: list[records.Tier]
    """The queues by their slack, tightest first."""
    pools: list[records.Pool]
    """Only with one commodity, no schedules and all the tiers: the queues that share their producers."""
    unused_links: list[records.NumberedLink]
    """With the pools: the links to a queue that no balanced policy uses."""
    joining_links: list[records.Ends]
    """With the pools: new links that together join two of the tightest."""
    shortfall: records.LeastChange | None
    """The least demand to shed."""
    extra_supply: records.LeastChange | None
    """The least supply to add."""
    supply_prices: list[records.Price]
    """The most that a unit of supply adds to the margin at each place."""
    supply_trial: records.SupplyTrial | None
    """The margin with one more unit at the dearest."""
    new_links: list[records.NewLink]
    """The best single new links."""
    new_links_exhaustive: bool
    """Whether no link that was not tried can do better."""
    full_links: list[records.PricedLink]
    """Only on a network: the links that are full under every best policy."""
    upgrades: list[records.Upgrade]
    """Only on a network: the margin with enough capacity on one of them."""
    full_schedules: list[records.PricedSchedule]
    """Only with schedules: those with no time to spare under any best policy."""

    _table = ("entities", "name")


class Region(Result):
    """The vertices of the region `together` and `alone`, and the point `demand`. Its table is the first."""

    x: str
    """The first axis."""
    y: str
    """The second."""
    together: list[records.Vertex]
    """The region with the links."""
    alone: list[records.Vertex]
    """The region with none."""
    demand: records.Vertex
    """Only for demands: the model's own."""
    deals: list[records.Deal]
    """Only with `gains`: the point of each rule."""
    complete: bool
    """Whether every vertex was found. If not, the polygons lie inside the regions."""

    _table = ("together", None)


class WithSchedule(Result):
    """A result over rows, between which stores may carry goods."""

    @property
    def schedule(self) -> Any:
        """A DataFrame of what each store does in each row, under the index that the rows came with."""
        text = self._answer.table()
        if text is None:
            raise InputError("the result holds no schedule", "ask of a model that has `storage`")
        return self._by_entity(text)

    @property
    def dispatch(self) -> Any:
        """With `dispatch`: a DataFrame of what each entity makes, trades, stores and lacks in each row."""
        text = self._answer.dispatch()
        if text is None:
            raise InputError("the result holds no dispatch", "ask with dispatch=True")
        return self._by_entity(text)

    def _by_entity(self, text: str) -> Any:
        import pandas as pd

        turns = pd.read_csv(io.StringIO(text), dtype={"entity": str, "commodity": str}, keep_default_na=False)
        # A table puts an apostrophe before a name that a spreadsheet would take for a formula.
        names = (name if name in self._model._positions else name[1:] for name in turns["entity"])
        turns["entity"] = [self._model._label(name) for name in names]
        return turns if self._index is None else turns.set_axis(self._index[turns["row"].to_numpy() - 1])


class Shortfall(WithSchedule):
    """Unserved demand, `together` and `alone`, each with `short_rows` and `unserved`. Its table is the `entities`."""

    rows: int
    """The rows that were solved."""
    weight: float
    """The sum of their weights."""
    demand: float
    """Their weighted demand."""
    complete: bool
    """Whether that is all of them."""
    options: dict[str, Any]
    """The keywords that changed the model."""
    together: records.Indices
    """With the links."""
    alone: records.Indices
    """With none."""
    without_storage: records.Indices
    """Only with stores: with the links, and no store."""
    starting_empty: Bounds
    """Only where a store's `initial` charge is needed: what would be unserved if all started empty."""
    entities: list[records.EntityShortfall]
    """Each entity's part."""
    worst_rows: list[records.WorstRow]
    """The rows with most unserved."""
    full_links: list[records.FullLink]
    """The links that are most often in the way."""
    by: list[records.ShortfallPart]
    """Only with `by`: the rows of each label."""
    new_links: list[records.Remedy]
    """Only with `new_links`: the best single new links."""
    new_links_exhaustive: bool
    """Whether no link that was not tried can do better."""
    upgrades: list[records.Remedy]
    """Only with `new_links` and capacities: the best links to give enough capacity."""
    upgrades_exhaustive: bool
    """Whether no other link can do better."""
    proof: Record
    """Only with `proof`: what `verify` checks."""

    @property
    def by_row(self) -> Any:
        """Each row's unserved demand: a Series if the rows came in a frame, and else an array."""
        return with_index(np.array(self._answer.floats), self._index, "unserved")


def with_index(values: Any, index: Any, name: str) -> Any:
    """Values by row, under the index that the rows came with."""
    if index is None or len(index) != len(values):
        return values
    import pandas as pd

    return pd.Series(values, index=index, name=name)


class Bill(WithSchedule):
    """A split of `total_cost`, with `stable` and `leavers`. Its table is the players: `alone` and `pays`."""

    rule: Literal["prices", "nash", "shapley", "nucleolus"]
    """The rule of the split."""
    rows: int
    """The rows that it covers."""
    total_cost: Bounds
    """The least cost together."""
    options: dict[str, Any]
    """The keywords that changed the model."""
    entities: list[records.Player]
    """What each player pays."""
    stable: bool | None
    """Whether no group would save by leaving. None if there are too many to tell."""
    leavers: records.Leavers | None
    """A group that would."""
    transfers: list[records.Transfer]
    """Who pays whom, after each has paid its own costs."""
    prices: list[records.LocalPrice]
    """The local prices."""
    samples: int
    """Only with `samples`: the random orders behind the shares."""
    by: list[records.BillPart]
    """Only with `by`: the bill for each label."""
    proof: list[Record]
    """What `verify` checks."""
    storage_proof: Record
    """Only where stores, peaks or investments tie the rows together: the rest of that."""
    build: list[records.Build]
    """Only with `build`: the amount of each investment."""
    peaks: list[records.Peak]
    """Only with a peak price: the peak of each period."""

    def statements(self) -> Any:
        """A DataFrame of the lines of every player's statement."""
        import pandas as pd

        return pd.concat(
            {player.name: frame([*player.statement]) for player in self.entities}, names=["name", None]
        ).droplevel(1)


class Simulation(Result):
    """What a run measured, such as `mean_backlog` and `growing`. Its table is the `queues`."""

    mean_backlog: float
    """All demand not yet served, as a mean over the slots after the warm-up."""
    confidence_interval: list[float] | None
    """A 95% interval for it."""
    final_backlog: float
    """The backlog after the last slot."""
    growing: bool
    """Whether it has a clear trend upward."""
    growth: float
    """That trend, a slot."""
    too_short: bool
    """Whether the demand is sustainable and yet the queues were still filling."""
    verdict: Literal["sustainable", "unsustainable", "boundary", "undecided"]
    """The static verdict at the mean rates."""
    margin: Bounds | None
    """The static margin."""
    backlog_bounds: list[records.BacklogBound]
    """The bounds of the paper."""
    backlog: records.Backlog
    """Only for a stationary policy by draws, on a plain model: proved bounds on the mean backlog."""
    h: str | None
    """The product of the gains, in scientific notation."""
    h_interval: list[str] | None
    """A 95% interval for it."""
    h_star: str | None
    """The same product under the Nash bargain."""
    utilitarian_gain: Bounds
    """Only under Algorithm 3: the most that all can gain together, which is what it aims at."""
    options: dict[str, Any]
    """The settings of the run."""
    entities: list[records.MeanGain]
    """Each entity's cost and gain."""
    queues: list[records.QueueMeans]
    """Each queue's backlog and wait."""

    _table = ("queues", None)

    @property
    def h_value(self) -> float | None:
        """`h` as a number."""
        return as_float(self["h"])

    @property
    def h_star_value(self) -> float | None:
        """`h_star` as a number."""
        return as_float(self["h_star"])

    @property
    def trace(self) -> Any:
        """A DataFrame by slot of the total backlog and the gains so far, at up to 1,000 moments."""
        import pandas as pd

        return pd.read_csv(io.StringIO(self._answer.table() or "slot,backlog"), index_col="slot")


class Verification(Result):
    """Whether a result is `verified`, and if not, the `claim` that fails and `why`. It is true or false itself."""

    verified: bool
    """Whether every claim that was checked follows."""
    complete: bool
    """Whether it verifies with no caveat."""
    claim: str | None
    """The first claim that does not follow."""
    why: str | None
    """What is wrong with it."""
    options: dict[str, Any] | None
    """The options that the result recorded."""
    caveats: list[str]
    """What was not checked."""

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
