"""The keywords that several calls share, declared for editors and type checkers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, TypedDict

from ._values import Number, Path


class Reading(TypedDict, total=False):
    """How a file is read."""

    decimal: Literal["point", "comma"] | None
    """The decimal mark of a table, where its numbers leave that open."""
    encoding: str | None
    """The encoding of a text file that is not UTF-8."""
    sheet: str | None
    """The sheet of a workbook."""


class RunFlags(Reading, total=False):
    """What every question takes."""

    undirected: bool
    """Every link works both ways."""
    relay: bool
    """Every entity passes on what it receives."""
    plain_links: bool
    """Leave out the links' terms and the relays."""
    all_pairs: bool
    """Count the entities and commodities with no demand too."""
    no_storage: bool
    """Leave the stores out."""
    built: Any
    """A result of `design`, or its file: ask of the model with that built."""
    demand: Any
    """Other demands: a Series, a mapping or a frame by label, or a bare array in model order."""
    supply_rates: Any
    """Other supplies, in the same forms."""
    load: Number | None
    """Multiplies every demand, in every row too."""
    time_limit: float | None
    """Seconds, after which the answer is what has been proved by then."""
    threads: int | None
    """The threads of this call. The default is one for each core."""
    label: str | Sequence[str] | None
    """Columns of a table that are labels, whatever they look like."""


class Flags(RunFlags, total=False):
    """The same, where `supply` has no other meaning."""

    supply: Any
    """Another name for `supply_rates`."""


class BargainFlags(Flags, total=False):
    """The keywords of `nash`, which describes them."""

    rule: Literal["nash", "utilitarian", "egalitarian", "kalai-smorodinsky"]
    eps1: Number
    eps2: Number
    shortage_price: Number | None
    transfers: bool
    exact: bool
    slopes: bool
    backlog: bool
    arrivals: Literal["poisson", "constant", "bernoulli"] | None
    batch: Number | None


class ImportFlags(Reading, total=False):
    """The flags of `coopnet import`."""

    format: str | None
    """The file's format, if its name does not tell."""
    undirected: bool
    """Every edge works both ways."""
    plain_links: bool
    """Leave out the edges' terms."""
    entities: Path | None
    """A table of the entities' demands and supplies."""
    header: bool | None
    """Whether an edge list opens with the names of its columns."""
    columns: Sequence[str] | None
    """The two columns of an edge list that hold the ends."""
    capacity_from: str | None
    """The edge attribute that is the capacity."""
    efficiency_from: str | None
    """The edge attribute that is the efficiency."""
    cost_from: str | None
    """The edge attribute that is the cost."""
    each_capacity: Number | None
    """The capacity of every link."""
    traffic: Path | None
    """A traffic matrix, as a list or a square."""
    traffic_from: str | None
    """The graph attribute of a node-link file that holds its traffic."""
