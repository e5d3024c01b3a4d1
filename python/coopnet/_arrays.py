"""Arrays, Series and frames to the columns of a model."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _labels, _values
from ._errors import InputError
from ._labels import Axes

END_NAMES = (("from", "to"), ("source", "target"), ("producer", "consumer"), ("src", "dst"), ("u", "v"))


def shaped(name: str, values: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    """The values in that shape. One stands for all."""
    if values.shape and (*values.shape, 1)[:2] != (*shape, 1)[:2] or values.ndim > 2:
        raise InputError(f"its shape is {values.shape}", f"give {shape}, or one value for all", name)
    return values.reshape(shape) if values.shape else np.broadcast_to(values, shape)


def _spellings(chosen: Sequence[Hashable] | None, own: Any, count: int) -> list[Sequence[Hashable]]:
    """The labels of an axis, the first spelling first. Names that share none with the demand's own rename them."""
    if chosen is None:
        return [range(count) if own is None else list(own)]
    renames = own is not None and not set(map(str, own)) & set(map(str, chosen))
    return [list(chosen), list(own)] if renames else [list(chosen)]


def demand_axes(
    demand: Any, names: Sequence[Hashable] | None, commodities: Sequence[str] | None
) -> tuple[Axes, NDArray[Any], list[str]]:
    """The labels that every other argument is matched by, the demand in their order, and the commodities' names."""
    frame, series = _labels.frame_of("demand", demand), _labels.series_of("demand", demand)
    rates = frame.cells() if frame else series[1] if series else _values.array("demand", demand)
    if rates.ndim not in (1, 2) or rates.size == 0:
        raise InputError(f"its shape is {rates.shape}", "give (n,) or (n, K)", "demand")

    width = rates.size // len(rates)
    columns = _spellings(commodities, frame.labels if frame else None, width)
    is_named = commodities is not None or frame or width > 1
    goods = [str(name) for name in columns[0]] if is_named else []
    if max(len(goods), 1) != width:
        raise InputError(f"there are {len(goods)} for {width} columns of demand", "name each column", "commodities")

    rows = _spellings(names, frame.index if frame else series[0] if series else None, len(rates))
    axes = Axes(rows, columns if goods else [[0]])
    return axes, axes.match("demand", demand) if frame or series else rates, goods


def link_ends(links: Any, count: int) -> NDArray[np.uint32] | None:
    """Positions as 32-bit integers, or None for the complete graph."""
    if isinstance(links, str) and links == "all":
        return None
    if frame := _labels.frame_of("links", links):
        places = _labels.order(
            "links", [str(label).lower() if isinstance(label, str) else label for label in frame.labels], *END_NAMES
        )
        links = np.stack(frame.columns, axis=1)[:, places]
    ends = _values.array("links", [] if links is None else links)
    if ends.size == 0:
        return np.empty((0, 2), np.uint32)
    if ends.ndim != 2 or ends.shape[1] != 2 or ends.dtype.kind not in "iu":
        raise InputError(
            f"it has shape {ends.shape} and holds {ends.dtype}",
            'give integer positions of shape (m, 2), or "all"',
            "links",
        )
    if ends.min() < 0 or ends.max() >= count:
        raise InputError(
            "a position is out of range",
            f"use 0 to {count - 1}",
            f"links[{np.argmax(((ends < 0) | (ends >= count)).any(axis=1))}]",
        )
    return ends.astype(np.uint32, copy=False)


def link_term(name: str, given: Any, links: Any, ends: NDArray[np.uint32] | None, entities: Axes) -> NDArray[Any]:
    """One value for each link. Labels are those of the frame of links, or pairs of ends."""
    count = 1 if ends is None else len(ends)
    spellings: list[Sequence[Hashable]] = [range(count)]
    if ends is not None and (hasattr(given, "iloc") or isinstance(given, Mapping)):
        spellings = [list(links.index)] if hasattr(links, "iloc") else []
        for labels in (*entities.rows, range(len(entities.rows[0]))):
            spellings.append([(labels[one], labels[other]) for one, other in ends.tolist()])
    return shaped(name, Axes(spellings).match(name, given), (count,))


def plan_columns(plans: Any, plan_costs: Any, axes: Axes) -> tuple[list[int], dict[str, Any]]:
    """Each plan's entity, and the plans' outputs and costs. A plan with no output at all is left out."""
    if plans is None:
        if plan_costs is not None:
            raise InputError("there are no plans", "give plans=", "plan_costs")
        return [], {}

    def by_entity(name: str, given: Any, labels: Sequence[Hashable] | None = None) -> NDArray[Any]:
        frame = _labels.frame_of(name, given)
        return Axes(axes.rows, [labels or frame.labels] if frame else [[0]]).match(name, given)

    count, width = len(axes.rows[0]), len(axes.columns[0])
    outputs = by_entity("plans", plans)
    outputs = outputs[..., None] if outputs.ndim == 2 and width == 1 else outputs
    if outputs.ndim != 3 or outputs.shape[::2] != (count, width):
        raise InputError(f"its shape is {outputs.shape}", f"give ({count}, plans, {width})", "plans")
    named = _labels.frame_of("plans", plans)
    costs = by_entity("plan_costs", 0 if plan_costs is None else plan_costs, named.labels if named else None)

    is_plan = (outputs != 0).any(axis=2)
    costs = shaped("plan_costs", costs, is_plan.shape)
    columns = {"plans": outputs[is_plan], "plan_costs": costs[is_plan]}
    return np.nonzero(is_plan)[0].tolist(), {name: _values.numbers(name, own) for name, own in columns.items()}
