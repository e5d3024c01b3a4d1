"""The questions of the command line. Flags are keyword arguments."""

from __future__ import annotations

import json
import os
import pathlib
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

import numpy as np

from . import _native, _values
from ._errors import InputError, warn
from ._model import Model
from ._policies import Bargain, Solution
from ._results import (
    Bill,
    Check,
    Explanation,
    Page,
    Region,
    Result,
    Saved,
    Shortfall,
    Simulation,
    Verification,
    with_index,
)
from ._tables import pair_name, scenarios
from ._values import Number

Found = TypeVar("Found", bound=Result)
if TYPE_CHECKING:
    _Solver = Literal["auto", "interior", "simplex"]

# Every question takes these: the first change the model, and the rest say how to run and to read tables.
VARYING = {"undirected", "relay", "plain_links", "all_pairs", "demand", "supply_rates"}
COMMON = VARYING | {"time_limit", "threads", "decimal", "encoding", "sheet", "label"}


def _flags(model: Model, flags: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(model, Model):
        raise InputError(f"it is a {type(model).__name__}", "give a coopnet.Model", "model")
    if "supply" in flags:
        flags["supply_rates"] = flags.pop("supply")
    if isinstance(flags.get("label"), str):
        flags["label"] = [flags["label"]]
    for unknown in flags.keys() - COMMON:
        raise TypeError(f"unexpected keyword argument {unknown!r}")
    return {**flags, **model._flags}


def _ask(
    kind: type[Found],
    question: str,
    model: Model,
    flags: dict[str, Any],
    tables: tuple[Any, Any, Any] = (None, None, None),
    **own: Any,
) -> Found:
    flags = _flags(model, flags)
    with scenarios(model, *tables) as rows:
        answer = _native.ask(question, model._native, _values.keywords({**flags, **own, **rows.keywords}), rows.arrays)
    warn(answer.notes, rows.folder)
    return kind(answer, model, {name: flags[name] for name in flags.keys() & VARYING}, rows.index)


def _saved(result: Any) -> str:
    if isinstance(result, Result):
        return result.to_json()
    if isinstance(result, Mapping):
        return json.dumps(result, default=_values.plain)
    if not isinstance(result, str | os.PathLike) or not os.path.isfile(result):
        raise InputError(
            "it is no result and no file", "give a result, its to_dict(), or the path of its JSON", "result"
        )
    return pathlib.Path(result).read_text(encoding="utf-8-sig", errors="replace")


@overload
def check(
    model: Model,
    *,
    demands: None = None,
    supplies: None = None,
    exact: bool = ...,
    tolerance: Number | None = ...,
    solver: _Solver = ...,
    **flags: Any,
) -> Check: ...
@overload
def check(
    model: Model,
    *,
    demands: Any = ...,
    supplies: Any = ...,
    exact: bool = ...,
    tolerance: Number | None = ...,
    solver: _Solver = ...,
    **flags: Any,
) -> list[Check] | Any: ...
def check(
    model: Model,
    *,
    demands: Any = None,
    supplies: Any = None,
    exact: bool = False,
    tolerance: Number | None = None,
    solver: _Solver = "auto",
    **flags: Any,
) -> Any:
    """Is the demand sustainable, and by what margin? With a table, a list with an answer for each row.

    Every question also takes `undirected`, `relay`, `plain_links`, `all_pairs`, `demand` and `supply`
    to change the model, and `time_limit` and `threads`. A table is an array with a column for each
    entity and commodity, a DataFrame whose columns are labels, or a path.
    """
    if demands is None and supplies is None:
        return _ask(Check, "check", model, flags, exact=exact, tolerance=tolerance, solver=solver)

    rows = _ask(
        Result, "check_rows", model, flags, (demands, supplies, None), exact=exact, tolerance=tolerance, solver=solver
    )
    lines = rows.to_json().splitlines()
    return [
        Check(Saved(line, f"row {at}: {json.loads(line)['verdict']}"), model, rows._flags)
        for at, line in enumerate(lines, 1)
    ]


def margins(
    model: Model,
    demands: Any = None,
    supplies: Any = None,
    *,
    exact: bool = False,
    tolerance: Number | None = None,
    **flags: Any,
) -> Any:
    """The margin of each row of a table, as floats: a Series for a DataFrame, and else an array.

    A row with no demand has an infinite margin, and one that the time limit left open has NaN.
    """
    flags = _flags(model, flags)
    with scenarios(model, demands, supplies, None) as rows:
        found = _native.margins(
            model._native,
            _values.keywords({**flags, "exact": exact, "tolerance": tolerance, **rows.keywords}),
            rows.arrays,
        )
    return with_index(np.frombuffer(found).copy(), rows.index, "margin")


def policy(
    model: Model,
    *,
    balanced: bool = False,
    exact: bool = False,
    tolerance: Number | None = None,
    solver: _Solver = "auto",
    **flags: Any,
) -> Solution:
    """The stationary policy that earns the margin. `balanced` spreads the slack beyond it evenly."""
    return _ask(Solution, "policy", model, flags, balanced=balanced, exact=exact, tolerance=tolerance, solver=solver)


def nash(
    model: Model,
    *,
    eps1: Number = 0,
    eps2: Number = 0,
    shortage_price: Number | None = None,
    transfers: bool = False,
    **flags: Any,
) -> Bargain:
    """What Nash bargaining gives each entity, with `eps1` to spare on each demand and a gain of at least `eps2`."""
    return _ask(Bargain, "nash", model, flags, eps1=eps1, eps2=eps2, shortage_price=shortage_price, transfers=transfers)


def explain(
    model: Model, *, exact: bool = False, tolerance: Number | None = None, solver: _Solver = "auto", **flags: Any
) -> Explanation:
    """Who is short, what cooperation bought, and what would help."""
    return _ask(Explanation, "explain", model, flags, exact=exact, tolerance=tolerance, solver=solver)


def region(
    model: Model, x: Hashable, y: Hashable, *, exact: bool = False, solver: _Solver = "auto", **flags: Any
) -> Region:
    """The sustainability region on two axes. Each is an entity, an (entity, commodity) pair or a commodity."""
    return _ask(
        Region, "region", model, flags, x=pair_name(model, x), y=pair_name(model, y), exact=exact, solver=solver
    )


def shortfall(
    model: Model,
    demands: Any = None,
    supplies: Any = None,
    *,
    row_weight: Any = None,
    new_links: bool = False,
    exact: bool = False,
    **flags: Any,
) -> Shortfall:
    """How often, and how much, demand goes unserved. `row_weight` is a column's name, or a weight for each row."""
    return _ask(Shortfall, "shortfall", model, flags, (demands, supplies, row_weight), new_links=new_links, exact=exact)


def share(
    model: Model,
    demands: Any = None,
    supplies: Any = None,
    *,
    rule: Literal["prices", "nash", "shapley", "nucleolus"] = "prices",
    row_weight: Any = None,
    samples: int | None = None,
    shortage_price: Number | None = None,
    exact: bool = False,
    **flags: Any,
) -> Bill:
    """Split the least total cost among the owners, and say whether any group would leave."""
    return _ask(
        Bill,
        "share",
        model,
        flags,
        (demands, supplies, row_weight),
        rule=rule,
        samples=samples,
        shortage_price=shortage_price,
        exact=exact,
    )


def simulate(
    model: Model,
    policy: str | Result | Mapping[str, Any] | None = None,
    *,
    slots: int | None = None,
    period: int = 1,
    v: float = 100,
    arrivals: Any = "poisson",
    supply: str = "constant",
    batch: float | None = None,
    seed: int = 1,
    replications: int = 4,
    warmup: int | None = None,
    shortage_price: Number | None = None,
    **flags: Any,
) -> Simulation:
    """Run a policy slot by slot: a rule's name, or a result of `policy` or `nash`.

    `arrivals` and `supply` are "poisson", "constant" or "bernoulli". `arrivals` may also be a table
    with a row for each slot.
    """
    is_kind = isinstance(arrivals, str) and not os.path.isfile(arrivals)
    is_name = policy is None or isinstance(policy, str) and not os.path.isfile(policy)
    chosen = {"policy": policy} if is_name else {"result": _saved(policy)}
    run = {
        "slots": slots,
        "period": period,
        "v": v,
        "supply": supply,
        "batch": batch,
        "seed": seed,
        "replications": replications,
        "warmup": warmup,
    }
    tables = (None if is_kind else arrivals, None, None)
    return _ask(
        Simulation,
        "simulate",
        model,
        flags,
        tables,
        arrivals=arrivals if is_kind else None,
        shortage_price=shortage_price,
        **chosen,
        **run,
    )


def verify(
    model: Model,
    result: Result | Mapping[str, Any] | _values.Path,
    demands: Any = None,
    supplies: Any = None,
    *,
    row_weight: Any = None,
    **flags: Any,
) -> Verification:
    """Recheck every claim of a result of `policy`, `nash` or `share`, with no solver. A bill's tables are optional."""
    return _ask(Verification, "verify", model, flags, (demands, supplies, row_weight), result=_saved(result))


def report(
    model: Model,
    demands: Any = None,
    supplies: Any = None,
    *,
    row_weight: Any = None,
    title: str = "model",
    shortage_price: Number | None = None,
    transfers: bool = False,
    **flags: Any,
) -> Page:
    """The whole answer as one HTML page."""
    page = _ask(
        Result,
        "report",
        model,
        flags,
        (demands, supplies, row_weight),
        title=title,
        shortage_price=shortage_price,
        transfers=transfers,
    )
    return Page(str(page))
