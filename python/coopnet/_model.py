"""A model, and the ways to make one."""

from __future__ import annotations

import csv
import io
import json
import os
import re
import tempfile
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _graphs, _labels, _native, _values
from ._errors import InputError, as_frames, warn
from ._values import Number, Path

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._keywords import ImportFlags


class Model:
    """An economy: entities on a directed graph, with demands, supplies and production plans.

    Make one with `read`, `from_arrays`, `from_frames`, `from_networkx`, `from_dict` or
    `import_graph`. A model never changes, and can be pickled. An entity's *label* is whatever named
    it when the model was made, and results give that back.
    """

    def __init__(
        self, native: _native.Model, labels: Sequence[Hashable] | None = None, flags: Mapping[str, Any] | None = None
    ) -> None:
        self._native = native
        self._labels = labels
        self._flags = {name: value for name, value in (flags or {}).items() if value}

    @classmethod
    def read(
        cls,
        path: Path,
        *,
        undirected: bool = False,
        relay: bool = False,
        plain_links: bool = False,
        decimal: Literal["point", "comma"] | None = None,
        encoding: str | None = None,
    ) -> Model:
        """Read a YAML file, a JSON file, a workbook or a folder of tables. The keywords are the command's flags."""
        native, notes = _native.Model.read(
            path, _values.keywords({"plain_links": plain_links, "decimal": decimal, "encoding": encoding})
        )
        warn(notes)
        return cls(native, None, {"undirected": undirected, "relay": relay, "plain_links": plain_links})

    @classmethod
    def import_graph(
        cls,
        path: Path,
        *,
        each_demand: Number = 0,
        each_supply: Number = 0,
        relay: bool = False,
        **flags: Unpack[ImportFlags],
    ) -> Model:
        """Read a graph file or an edge list. Keywords are the flags of `coopnet import`, such as `capacity_from`."""
        native, notes = _native.Model.import_graph(
            path, _values.keywords({"each_demand": each_demand, "each_supply": each_supply, **flags})
        )
        warn(notes)
        return cls(native, None, {"relay": relay})

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Model:
        """Make a model from the structure of a YAML model. A name may be any hashable label."""
        entities = fields.get("entities") if isinstance(fields, Mapping) else None
        names: dict[Hashable, str] = {}
        if isinstance(entities, list | tuple) and all(
            isinstance(each, Mapping) and each.get("name") is not None for each in entities
        ):
            names = _values.names_of(each["name"] for each in entities)
            fields = {**fields, "entities": [{**each, "name": names[each["name"]]} for each in entities]}
            if isinstance(fields.get("links"), list | tuple | np.ndarray):
                fields["links"] = [_named_link(link, names) for link in fields["links"]]

        lines: list[tuple[str, str]] = []
        _values.document(fields, "model", lines)
        try:
            return cls(_native.Model.parse("\n".join(text for text, _ in lines)), list(names))
        except InputError as error:
            line = re.match(r"line (\d+)", error.place or "")
            raise InputError(error.cause, error.remedy, lines[int(line[1]) - 1][1] if line else error.place) from None

    @classmethod
    def from_networkx(cls, graph: Any, *, commodities: Sequence[str] | None = None, relay: bool | None = None) -> Model:
        """Make a model from a networkx graph, whose node and edge attributes have the model's field names.

        `pos` gives a node's position, and NaN is an absent value. A warning names any other attribute.
        An undirected edge is a link both ways. `commodities` and `relay` default to the graph's own
        attributes, and the commodities then to those that nodes name. The graph's `schedules`,
        `investments` and `peak_price` are the model's.
        """
        fields, notes = _graphs.fields_of(graph, commodities, relay)
        warn(notes)
        return cls.from_dict(fields)

    @classmethod
    def from_frames(
        cls,
        entities: Any,
        links: Any = None,
        plans: Any = None,
        *,
        schedules: Any = None,
        investments: Any = None,
        undirected: bool = False,
        relay: bool = False,
    ) -> Model:
        """Make a model from data frames laid out like the CSV tables of those names.

        Entities are labelled by their `name` column, or else by the frame's index. NaN is an empty
        cell. `links` may also be "all".
        """
        import pandas as pd

        if links is None or isinstance(links, str) and links == "all":
            links = pd.DataFrame([["*", "*"]] if links else [], columns=["from", "to"])
        optional = {"plans": plans, "schedules": schedules, "investments": investments}
        frames = {"entities": entities, "links": links} | {
            role: own for role, own in optional.items() if own is not None
        }
        for role, frame in frames.items():
            if not isinstance(frame, pd.DataFrame):
                raise InputError(f"it is a {type(frame).__name__}", "give a pandas DataFrame", role)
        names = _values.names_of(entities["name"] if "name" in entities.columns else entities.index)
        frames["entities"] = entities.assign(name=list(names))

        with tempfile.TemporaryDirectory() as folder, as_frames(folder):
            for role, frame in frames.items():
                labelled = {
                    column: [_name(label, names) for label in frame[column]]
                    for column in (("name",) if role == "entities" else ("from", "to", "entity"))
                    if column in frame.columns
                }
                frame.assign(**labelled).to_csv(os.path.join(folder, f"{role}.csv"), index=False, quoting=csv.QUOTE_ALL)
            native, notes = _native.Model.read(folder, _values.keywords({"decimal": "point"}))
            warn(notes, folder)
        return cls(native, list(names), {"undirected": undirected, "relay": relay})

    @classmethod
    def from_arrays(
        cls,
        demand: ArrayLike,
        supply: ArrayLike | None = None,
        links: ArrayLike | Literal["all"] | None = None,
        *,
        capacity: ArrayLike | None = None,
        efficiency: ArrayLike | None = None,
        cost: ArrayLike | None = None,
        shortage_price: ArrayLike | None = None,
        surplus_price: ArrayLike | None = None,
        plans: ArrayLike | None = None,
        plan_costs: ArrayLike | None = None,
        weight: ArrayLike | None = None,
        peak_price: ArrayLike | None = None,
        relay: ArrayLike = False,
        undirected: bool = False,
        names: Sequence[Hashable] | None = None,
        commodities: Sequence[str] | None = None,
    ) -> Model:
        """Make a model from arrays.

        `demand` has shape (n,) or (n, K), as do `supply` and the two prices. `links` has shape (m, 2)
        and holds positions, or is "all". The terms have shape (m,). One number stands for all, and
        infinity for no capacity or no price. `plans` holds outputs, of shape (n, P, K) or (n, P), and
        `plan_costs` has shape (n, P); a plan with no output is left out. `weight` has shape (n,), and
        `peak_price` (K,).

        Entities are labelled by `names`, by the index of a pandas `demand`, or by position. Any other
        argument that carries labels is matched by them.
        """
        axes, rates, goods = _arrays.demand_axes(demand, names, commodities)
        ends = _arrays.link_ends(links, len(rates))
        planners, columns = _arrays.plan_columns(plans, plan_costs, axes)
        columns["demand"] = _values.numbers("demand", rates)
        for name, given in {"supply": supply, "shortage_price": shortage_price, "surplus_price": surplus_price}.items():
            if given is not None:
                columns[name] = _values.numbers(name, _arrays.shaped(name, axes.match(name, given), rates.shape))
        for name, given in zip(_graphs.TERMS, (capacity, efficiency, cost), strict=True):
            if given is not None:
                columns[name] = _values.numbers(name, _arrays.link_term(name, given, links, ends, axes))
        if weight is not None:
            weights = _labels.Axes(axes.rows).match("weight", weight)
            columns["weight"] = _values.numbers("weight", _arrays.shaped("weight", weights, (len(rates),)))
        if peak_price is not None:
            prices = _labels.Axes(goods or ["resource"]).match("peak_price", peak_price)
            each = (rates.shape[1] if rates.ndim > 1 else 1,)
            columns["peak_price"] = _values.numbers("peak_price", _arrays.shaped("peak_price", prices, each))

        relays = b""
        if relay is not False:
            stated = _labels.truths("relay", _labels.Axes(axes.rows).match("relay", relay))
            relays = _arrays.shaped("relay", stated, (len(rates),)).tobytes()
        named = {} if isinstance(axes.rows[0], range) else _values.names_of(axes.rows[0])
        native = _native.Model.from_columns(
            len(rates),
            list(named.values()),
            goods,
            columns,
            planners,
            None if ends is None else ends.tobytes(),
            relays,
            bool(undirected),
        )
        return cls(native, list(named) or range(len(rates)))

    @cached_property
    def entities(self) -> Sequence[Any]:
        """The entities' labels, in model order."""
        return self._labels or self._native.names()

    @cached_property
    def commodities(self) -> Sequence[str]:
        """The commodities' names, in model order."""
        return self._native.commodities()

    @cached_property
    def _positions(self) -> dict[str, int]:
        """By name."""
        return {name: at for at, name in enumerate(self._native.names())}

    @cached_property
    def _names(self) -> dict[Hashable, str]:
        """By label."""
        return dict(zip(self.entities, self._positions, strict=True))

    @cached_property
    def _axes(self) -> _labels.Axes:
        return _labels.Axes([self.entities, list(self._positions)], [self.commodities])

    def _label(self, name: str) -> Any:
        return self.entities[self._positions[name]] if self._labels and name in self._positions else name

    def _commodity(self, name: str | None) -> int:
        if name is None and len(self.commodities) == 1:
            return 0
        if str(name) not in self.commodities:
            raise InputError(f"there is no commodity {name!r}", f"name one of {list(self.commodities)}", "commodity")
        return self.commodities.index(str(name))

    def export(self, to: Literal["yaml", "json", "lp", "mps", "dimacs", "dot"] = "yaml") -> str:
        """The text that `coopnet export` writes."""
        text, notes = self._native.export(to, _values.keywords(self._flags))
        warn(notes)
        return text

    def write_tables(self, folder: Path) -> None:
        """Write the model into a folder of CSV tables."""
        self._native.write_tables(folder, _values.keywords(self._flags))

    def to_dict(self) -> dict[str, Any]:
        """The model as `from_dict` takes it. A number that a float would round is text."""
        return dict(
            json.loads(self.export("json"), parse_float=lambda text: float(text) if repr(float(text)) == text else text)
        )

    def __len__(self) -> int:
        return self._native.entity_count()

    def __repr__(self) -> str:
        return f"<Model: {len(self)} entities, commodities {list(self.commodities)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._native.state(), self._labels, self._flags)


def _restore(text: str, labels: Sequence[Hashable] | None, flags: Mapping[str, Any]) -> Model:
    return Model(_native.Model.parse(text), labels, flags)


def _name(label: Any, names: Mapping[Hashable, str]) -> Any:
    """A label's name. Anything else is left for the library to refuse."""
    try:
        return names.get(label, str(label))
    except TypeError:
        return label


def _named_link(link: Any, names: Mapping[Hashable, str]) -> Any:
    if isinstance(link, Mapping):
        return {key: _name(value, names) if key in ("from", "to") else value for key, value in link.items()}
    return [_name(end, names) for end in link] if isinstance(link, list | tuple | np.ndarray) else link


def example(name: str) -> Model:
    """A built-in model. `examples` lists them."""
    return Model(_native.Model.parse(_native.example(name)))


def example_rows(name: str) -> Any:
    """The rows that go with a built-in model, as a pandas DataFrame of text and floats, for `rows=`."""
    import pandas as pd

    return pd.read_csv(io.StringIO(_native.example_rows(name)))


def examples() -> list[str]:
    """The names of the built-in models."""
    return _native.examples()
