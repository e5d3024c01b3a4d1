"""The questions of the command line. Flags are keyword arguments."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Hashable, Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _values
from ._asking import ask, run_keywords, saved, shared_keywords
from ._errors import InputError
from ._model import Model
from ._policies import Bargain, Design, Solution, Sweep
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
from ._stepping import Action, Stepper
from ._tables import Tables, pair_name, scenarios
from ._values import Number

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._keywords import BargainFlags, Flags, RunFlags

    _Aim = Literal["balanced", "margin", "load"]
    _Rule = Literal["nash", "utilitarian", "egalitarian", "kalai-smorodinsky"]
    _Law = Literal["poisson", "constant", "bernoulli"]
    _Solver = Literal["auto", "interior", "simplex"]


@overload
def check(
    model: Model,
    *,
    demands: None = None,
    supplies: None = None,
    rows: None = None,
    scale: bool = ...,
    slopes: bool = ...,
    exact: bool = ...,
    tolerance: Number | None = ...,
    solver: _Solver = ...,
    **flags: Unpack[Flags],
) -> Check: ...
@overload
def check(
    model: Model,
    *,
    demands: Any = ...,
    supplies: Any = ...,
    rows: Any = ...,
    scale: bool = ...,
    slopes: bool = ...,
    exact: bool = ...,
    tolerance: Number | None = ...,
    solver: _Solver = ...,
    **flags: Unpack[Flags],
) -> list[Check] | Any: ...
def check(
    model: Model,
    *,
    demands: Any = None,
    supplies: Any = None,
    rows: Any = None,
    scale: bool = False,
    slopes: bool = False,
    exact: bool = False,
    tolerance: Number | None = None,
    solver: _Solver = "auto",
    **flags: Unpack[Flags],
) -> Any:
    """Is the demand sustainable, and by what margin? With a table, a list with an answer for each row.

    `scale` adds `max_scale`, and `slopes` the derivatives of the margin.
    Every question also takes the keywords of `Flags`. A table is an array
    with a column for each entity and commodity, a frame whose columns are labels, or a path. `rows`
    is one or a list of frames or paths whose columns are addresses, such as `*.shortage_price`.
    """
    own: dict[str, Any] = {"scale": scale, "slopes": slopes, "exact": exact, "tolerance": tolerance, "solver": solver}
    if demands is None and supplies is None and rows is None:
        return ask(Check, "check", model, flags, **own)

    found = ask(Result, "check_rows", model, flags, Tables(demands, supplies, rows=rows), **own)
    return [
        Check(Saved(line, f"row {at}: {json.loads(line)['verdict']}"), model, found._flags)
        for at, line in enumerate(found.to_json().splitlines(), 1)
    ]


def margins(
    model: Model,
    demands: Any = None,
    supplies: Any = None,
    *,
    rows: Any = None,
    exact: bool = False,
    tolerance: Number | None = None,
    **flags: Unpack[Flags],
) -> Any:
    """The margin of each row of a table, as floats: a Series for a DataFrame, and else an array.

    A row with no demand has an infinite margin, and one that the time limit left open has NaN.
    """
    keywords = shared_keywords(model, flags) | {"exact": exact, "tolerance": tolerance}
    with scenarios(model, Tables(demands, supplies, rows=rows)) as table:
        found = _native.margins(model._native, _values.keywords(keywords | table.keywords), table.arrays)
    return with_index(np.frombuffer(found).copy(), table.index, "margin")


def _randomness(backlog: bool, arrivals: str | None, batch: Number | None, flags: Flags) -> dict[str, Any]:
    """The keywords of the bounds on backlog. A `supply` that is a word says how it varies, and leaves `flags`."""
    supply = flags.pop("supply") if isinstance(flags.get("supply"), str) else None
    return {"backlog": backlog, "arrivals": arrivals, "batch": batch, "supply": supply}


def policy(
    model: Model,
    *,
    aim: _Aim = "balanced",
    balanced: bool = False,
    backlog: bool = False,
    arrivals: _Law | None = None,
    batch: Number | None = None,
    exact: bool = False,
    tolerance: Number | None = None,
    solver: _Solver = "auto",
    **flags: Unpack[Flags],
) -> Solution:
    """The stationary policy that earns the margin.

    By default its slacks are as even as they can be; `balanced` is another name for that. With
    `aim="margin"` it is any such policy, found fastest. With `aim="load"` the busiest producer is
    least busy, and the result has `max_scale` in place of a margin.

    `backlog` adds proved bounds on the mean backlog, for the `arrivals`, `batch` and `supply` of `simulate`.
    """
    if balanced and aim != "balanced":
        raise InputError(f"it is {aim!r}, and `balanced` is set too", "leave out one of them", "aim")
    own = _randomness(backlog, arrivals, batch, flags)
    return ask(Solution, "policy", model, flags, aim=aim, exact=exact, tolerance=tolerance, solver=solver, **own)


@overload
def nash(
    model: Model, *, demands: None = None, supplies: None = None, rows: None = None, **keywords: Unpack[BargainFlags]
) -> Bargain: ...
@overload
def nash(
    model: Model, *, demands: Any = ..., supplies: Any = ..., rows: Any = ..., **keywords: Unpack[BargainFlags]
) -> Sweep | Any: ...
def nash(
    model: Model,
    *,
    demands: Any = None,
    supplies: Any = None,
    rows: Any = None,
    rule: _Rule = "nash",
    eps1: Number = 0,
    eps2: Number = 0,
    shortage_price: Number | None = None,
    transfers: bool = False,
    exact: bool = False,
    slopes: bool = False,
    backlog: bool = False,
    arrivals: _Law | None = None,
    batch: Number | None = None,
    **flags: Unpack[Flags],
) -> Any:
    """What bargaining gives each entity, with `eps1` to spare on each demand and a gain of at least `eps2`.

    `slopes` adds the derivatives of the log product, and `backlog` is as for `policy`. With a table, as
    for `check`, the answer is a `Sweep`: a list with a bargain for each row, and a frame of them all.
    """
    own = _randomness(backlog, arrivals, batch, flags)
    own |= {"eps1": eps1, "eps2": eps2, "shortage_price": shortage_price, "transfers": transfers}
    own |= {"bargain_rule": rule, "exact": exact, "slopes": slopes}
    if demands is None and supplies is None and rows is None:
        return ask(Bargain, "nash", model, flags, **own)

    found = ask(Result, "nash_rows", model, flags, Tables(demands, supplies, rows=rows), **own)
    lines = zip(found.to_json().splitlines(), str(found).splitlines(), strict=True)
    sweep = Sweep(Bargain(Saved(line, text), model, {**found._flags, **_rates(line)}) for line, text in lines)
    sweep._index = found._index
    return sweep


def _rates(line: str) -> dict[str, Any]:
    """The keywords that give a model the rates of one row of a sweep."""
    options = json.loads(line)["options"]
    return {"demand": options.get("demand"), "supply_rates": options.get("supply")}


def explain(
    model: Model,
    *,
    exact: bool = False,
    tolerance: Number | None = None,
    solver: _Solver = "auto",
    **flags: Unpack[Flags],
) -> Explanation:
    """Who is short, what cooperation bought, and what would help."""
    return ask(Explanation, "explain", model, flags, exact=exact, tolerance=tolerance, solver=solver)


def region(
    model: Model,
    x: Hashable,
    y: Hashable,
    *,
    gains: bool = False,
    eps1: Number = 0,
    eps2: Number = 0,
    shortage_price: Number | None = None,
    exact: bool = False,
    solver: _Solver = "auto",
    **flags: Unpack[Flags],
) -> Region:
    """The sustainability region on two axes. Each is an entity, an (entity, commodity) pair or a commodity.

    With `gains` it is what two entities can gain under the terms of `nash`, with each rule's deal.
    """
    if not gains and (eps1 or eps2 or shortage_price is not None):
        raise InputError("the terms of a bargain count only for gains", "add gains=True", "gains")
    own: dict[str, Any] = {"gains": gains, "eps1": eps1, "eps2": eps2, "shortage_price": shortage_price}
    axes = [model._names.get(axis, str(axis)) if gains else pair_name(model, axis) for axis in (x, y)]
    return ask(Region, "region", model, flags, x=axes[0], y=axes[1], exact=exact, solver=solver, **own)


def shortfall(
    model: Model,
    demands: Any = None,
    supplies: Any = None,
    *,
    rows: Any = None,
    row_weight: Any = None,
    row_hours: Any = None,
    restart_by: Any = None,
    by: Any = None,
    new_links: bool = False,
    exact: bool = False,
    dispatch: bool = False,
    proof: bool = False,
    **flags: Unpack[Flags],
) -> Shortfall:
    """How often, and how much, demand goes unserved.

    `row_weight` is a column's name, one number, or a weight for each row. `by` is the name of a
    column or of the index, or a label for each row. With stores, `row_hours` says in the first way
    how long each row lasts, and `restart_by` in the second where a new run begins.
    `dispatch` keeps the solution behind the answer, as a frame of that name. `proof` adds what `verify` needs.
    """
    return ask(
        Shortfall,
        "shortfall",
        model,
        flags,
        Tables(demands, supplies, row_weight, rows, by, row_hours, restart_by),
        new_links=new_links,
        exact=exact,
        proof=proof,
        dispatch=dispatch,
    )


def share(
    model: Model,
    demands: Any = None,
    supplies: Any = None,
    *,
    rule: Literal["prices", "nash", "shapley", "nucleolus"] = "prices",
    rows: Any = None,
    row_weight: Any = None,
    row_hours: Any = None,
    restart_by: Any = None,
    by: Any = None,
    samples: int | None = None,
    shortage_price: Number | None = None,
    exact: bool = False,
    build: bool = False,
    peak_by: Any = None,
    dispatch: bool = False,
    **flags: Unpack[Flags],
) -> Bill:
    """Split the least total cost among the owners, and say whether any group would leave.

    With `build` every group may invest. `peak_by` is like `by`, and gives each label a peak of its own.
    """
    return ask(
        Bill,
        "share",
        model,
        flags,
        Tables(demands, supplies, row_weight, rows, by, row_hours, restart_by, peak_by),
        rule=rule,
        samples=samples,
        shortage_price=shortage_price,
        exact=exact,
        build=build,
        dispatch=dispatch,
    )


def design(
    model: Model,
    demands: Any = None,
    supplies: Any = None,
    *,
    rows: Any = None,
    row_weight: Any = None,
    row_hours: Any = None,
    restart_by: Any = None,
    unserved: Number | None = None,
    budget: Number | None = None,
    margin: Number = 0,
    shortage_price: Number | None = None,
    exact: bool = False,
    peak_by: Any = None,
    dispatch: bool = False,
    **flags: Unpack[Flags],
) -> Design:
    """The cheapest of the model's investments that meet the demand, with `margin` to spare.

    `unserved` lets that much go unserved. With a `budget`, it is the design that leaves least unserved.
    """
    terms: dict[str, Any] = {"unserved": unserved, "budget": budget, "margin": margin, "shortage_price": shortage_price}
    return ask(
        Design,
        "design",
        model,
        flags,
        Tables(demands, supplies, row_weight, rows, None, row_hours, restart_by, peak_by),
        exact=exact,
        dispatch=dispatch,
        **terms,
    )


def simulate(
    model: Model,
    policy: str | Result | Mapping[str, Any] | Callable[[Stepper], Action | ArrayLike] | None = None,
    *,
    aim: _Aim = "balanced",
    steady: bool = False,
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
    **flags: Unpack[RunFlags],
) -> Simulation:
    """Run a policy slot by slot: a rule's name, a result that holds a policy, or a function.

    The function is given the `Stepper` in each slot, and returns an `Action`. `arrivals` and `supply`
    are "poisson", "constant" or "bernoulli". `arrivals` may also be a table with a row for each slot.
    `aim` says which policy "stationary" runs, as for `policy`. With `steady` a stationary policy takes turns.
    """
    run: dict[str, Any] = {"slots": slots, "period": period, "supply": supply, "batch": batch, "seed": seed}
    run |= {"replications": replications, "warmup": warmup, "shortage_price": shortage_price}
    if callable(policy):
        if aim != "balanced":
            raise InputError("only the stationary policy has an aim", "leave it out", "aim")
        if steady:
            raise InputError("only a stationary policy takes turns", "leave it out", "steady")
        stepper = Stepper(model, arrivals=arrivals, **run, **flags)
        while not stepper.finished:
            stepper.step(policy(stepper))
        return stepper.result()

    is_name = policy is None or isinstance(policy, str) and not os.path.isfile(policy)
    run |= {"policy": policy} if is_name else {"result": saved(policy)}
    process, tables = run_keywords(arrivals)
    return ask(Simulation, "simulate", model, flags, tables, v=v, aim=aim, steady=steady, **process, **run)


def verify(
    model: Model,
    result: Result | Mapping[str, Any] | _values.Path,
    demands: Any = None,
    supplies: Any = None,
    *,
    rows: Any = None,
    row_weight: Any = None,
    row_hours: Any = None,
    restart_by: Any = None,
    vipr: _values.Path | None = None,
    **flags: Unpack[Flags],
) -> Verification:
    """Recheck every claim of a result of `policy`, `nash`, `shortfall`, `share` or `design`, with no solver.

    Tables are optional. If it verifies, the file `vipr` gets its proof as a certificate for another checker.
    """
    return ask(
        Verification,
        "verify",
        model,
        flags,
        Tables(demands, supplies, row_weight, rows, None, row_hours, restart_by),
        result=saved(result),
        vipr=vipr,
    )


def report(
    model: Model,
    demands: Any = None,
    supplies: Any = None,
    *,
    rows: Any = None,
    row_weight: Any = None,
    row_hours: Any = None,
    restart_by: Any = None,
    title: str = "model",
    rule: _Rule = "nash",
    eps1: Number = 0,
    eps2: Number = 0,
    shortage_price: Number | None = None,
    transfers: bool = False,
    build: bool = False,
    budget: Number | None = None,
    by: Any = None,
    peak_by: Any = None,
    **flags: Unpack[Flags],
) -> Page:
    """The whole answer as one HTML page."""
    page = ask(
        Result,
        "report",
        model,
        flags,
        Tables(demands, supplies, row_weight, rows, by, row_hours, restart_by, peak_by),
        title=title,
        build=build,
        budget=budget,
        bargain_rule=rule,
        eps1=eps1,
        eps2=eps2,
        shortage_price=shortage_price,
        transfers=transfers,
    )
    return Page(str(page))


def export_program(
    model: Model,
    question: Literal["margin", "scale", "shortfall", "cost", "design"] = "margin",
    demands: Any = None,
    supplies: Any = None,
    *,
    to: Literal["lp", "mps"] = "lp",
    rows: Any = None,
    row_weight: Any = None,
    row_hours: Any = None,
    restart_by: Any = None,
    peak_by: Any = None,
    build: bool = False,
    unserved: Number | None = None,
    budget: Number | None = None,
    margin: Number = 0,
    shortage_price: Number | None = None,
    **flags: Unpack[Flags],
) -> str:
    """A question's linear program, for another solver. "cost" is the total of `share`, with its keywords."""
    terms: dict[str, Any] = {"unserved": unserved, "budget": budget, "margin": margin, "shortage_price": shortage_price}
    tables = Tables(demands, supplies, row_weight, rows, None, row_hours, restart_by, peak_by)
    return str(ask(Result, "program", model, flags, tables, to=to, build=build, program_of=question, **terms)) + "\n"
