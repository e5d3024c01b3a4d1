"""A networkx graph as the structure of a YAML model."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from numbers import Real
from typing import Any

from ._errors import InputError

NODE_FIELDS = (
    *("demand", "supply", "plans", "storage", "shortage_price", "surplus_price", "standalone_cost"),
    *("weight", "relay", "owner", "x", "y"),
)
TERMS = ("capacity", "efficiency", "cost")


def _present(data: Mapping[Hashable, Any]) -> dict[Hashable, Any]:
    """Attributes without those that a frame left as NaN."""
    return {key: value for key, value in data.items() if not (isinstance(value, Real) and math.isnan(value))}


def _entity(node: Hashable, data: dict[Hashable, Any]) -> dict[str, Any]:
    """Takes what it uses out of `data`."""
    if isinstance(data.get("demand"), Real) and data["demand"] < 0:
        raise InputError(
            "its demand is negative, as networkx writes a supply",
            "give that amount as a positive `supply`, and relay=True if goods may pass through nodes",
            f"node {node!r}",
        )
    position = data.get("pos")
    is_point = hasattr(position, "__len__") and not isinstance(position, str | Mapping) and len(data["pos"]) == 2
    if is_point and not data.keys() & {"x", "y"}:
        data["x"], data["y"] = data.pop("pos")
    return {"name": node, **{field: data.pop(field) for field in NODE_FIELDS if field in data}}


def _link(one: Hashable, other: Hashable, data: dict[Hashable, Any]) -> dict[str, Any]:
    """Takes what it uses out of `data`."""
    link = {"from": one, "to": other, **{term: data.pop(term) for term in TERMS if term in data}}
    if link.get("capacity") == math.inf:
        del link["capacity"]
    if isinstance(data.get("name"), str) and data["name"].strip() and data["name"].isprintable():
        link["name"] = data.pop("name")
    return link


def fields_of(graph: Any, commodities: Sequence[str] | None, relay: bool | None) -> tuple[dict[str, Any], list[str]]:
    """The model's structure, and notes on the attributes that it leaves out."""
    if not hasattr(graph, "is_directed"):
        raise InputError(f"it is a {type(graph).__name__}", "give a networkx graph", "graph")
    nodes = [(node, _present(data)) for node, data in graph.nodes(data=True)]
    edges = [(one, other, _present(data)) for one, other, data in graph.edges(data=True)]
    entities = [_entity(*node) for node in nodes]
    links = [_link(*edge) for edge in edges]

    notes = []
    for kind, items, known in (("node", nodes, NODE_FIELDS), ("edge", edges, TERMS)):
        if left := list(dict.fromkeys(key for item in items for key in item[-1])):
            notes.append(f"left out: the {kind} attributes {left}; those that count are {', '.join(known)}")

    amounts = (entity.get(field) for entity in entities for field in ("demand", "supply"))
    named = dict.fromkeys(name for amount in amounts if isinstance(amount, Mapping) for name in amount)
    fields = {
        "commodities": commodities or graph.graph.get("commodities") or list(named),
        "entities": entities,
        "links": links,
        "undirected": not graph.is_directed(),
        "relay": graph.graph.get("relay") if relay is None else relay,
    }
    return fields | {
        key: graph.graph[key] for key in ("schedules", "investments", "peak_price") if key in graph.graph
    }, notes
