"""Results that hold a stationary policy, and draws from one."""

from __future__ import annotations

import secrets
from collections.abc import Hashable
from typing import Any, Literal

import numpy as np

from . import _native, _values, records
from ._errors import InputError
from ._model import Model
from ._records import Bounds, Record
from ._results import Check, Result, WithSchedule, WithSlopes, as_float

# Multiples of this add up exactly in floats, as far as 1.
CHANCE_STEP = 2.0**-53


def _within_one(chances: Any) -> Any:
    """Rounds each row of a sparse array down, in place, if its floats could add up to over 1. Ciw refuses that."""
    counts = np.diff(chances.indptr)
    for row in np.flatnonzero((counts > 2) & (chances @ np.ones(chances.shape[1]) > 1 - 1e-9)):
        own = chances.data[chances.indptr[row] : chances.indptr[row + 1]]
        own[:] = np.floor(own / CHANCE_STEP) * CHANCE_STEP
        own[own.argmax()] += min(0.0, float(np.subtract.reduce(own, initial=1.0)))
    return chances


class Sampler:
    """The choices of a stationary policy, by draws or by turns. The same seed gives the same draws."""

    def __init__(self, native: _native.Sampler, model: Model) -> None:
        self._native = native
        self._model = model

    def _position(self, entity: Hashable) -> int:
        if entity not in self._model._names:
            raise InputError(f"there is no entity {entity!r}", "use a label of model.entities", "entity")
        return self._model._positions[self._model._names[entity]]

    def plan(self, entity: Hashable) -> str | None:
        """The name of the plan that an entity runs for one period, or None to idle."""
        return self._native.plan(self._position(entity))

    def consumer(self, producer: Hashable, commodity: str | None = None, amount: float | None = None) -> Any:
        """The entity that gets all that a producer holds of a commodity in one slot, or None.

        These are shares of time, for a simulator with slots. For a request, ask `server`. A turn
        counts for the output under the producer's last `plan`, or for `amount` if you give it in every slot.
        """
        if amount is not None and not 0 <= amount < np.inf:
            raise InputError(f"it is {amount!r}", "give a number from 0 up", "amount")
        position = self._native.consumer(self._position(producer), self._model._commodity(commodity), amount)
        return None if position is None else self._model.entities[position]

    def server(self, entity: Hashable, commodity: str | None = None) -> Any:
        """The entity that serves one request at `entity`, or None if the policy gives that queue nothing."""
        position = self._native.server(self._position(entity), self._model._commodity(commodity))
        return None if position is None else self._model.entities[position]

    def mode(self, schedule: str) -> int | None:
        """The position, from 0, of the mode of a schedule that is on for one slot, or None."""
        return self._native.mode(schedule)


class WithPolicy(Result):
    """The matrices and the sampler of a result's `policy`."""

    def _policy(self) -> dict[str, Any]:
        if self._fields.get("policy") is None:
            raise InputError("the result holds no policy", "use one of a feasible model")
        return dict(self._fields["policy"])

    def _matrix(self, entries: list[dict[str, Any]], field: str, commodity: str | None) -> Any:
        from scipy.sparse import csr_array

        model = self._model
        wanted = model.commodities[model._commodity(commodity)]
        own = [entry for entry in entries if entry["commodity"] == wanted]
        ends = tuple([model._positions[entry[end]] for entry in own] for end in ("from", "to"))
        return csr_array(([entry[field] for entry in own], ends), shape=(len(model), len(model)), dtype=float)

    def service_matrix(self, commodity: str | None = None) -> Any:
        """A SciPy sparse array [from, to]: the share of what each entity holds that goes to each other."""
        return _within_one(self._matrix(self._policy()["service"], "probability", commodity))

    def routing_matrix(self, commodity: str | None = None) -> Any:
        """A SciPy sparse array [to, from]: the chance that a request at each entity is served by each other."""
        from scipy.sparse import csr_array

        chances, served, servers = self.sampler(0)._native.routing(self._model._commodity(commodity))
        return _within_one(csr_array((chances, (served, servers)), shape=(len(self._model),) * 2, dtype=float))

    def flow_matrix(self, commodity: str | None = None) -> Any:
        """On a model with link terms or relays, a SciPy sparse array [from, to] of the mean rates sent."""
        if "flows" not in self._policy():
            raise InputError("a plain model's policy has no flows", "use service_matrix")
        return self._matrix(self._policy()["flows"], "rate", commodity)

    def plan_matrix(self) -> Any:
        """A NumPy array [entity, plan]: the probability of each plan, by its position among the entity's own."""
        plans = [[plan["name"] for plan in entity.get("plans", [])] for entity in self._model.to_dict()["entities"]]
        matrix = np.zeros((len(plans), max(map(len, plans))))
        for share in self._policy()["plans"]:
            entity = self._model._positions[share["entity"]]
            matrix[entity, plans[entity].index(share["plan"])] = share["probability"]
        return matrix

    def sampler(self, seed: int | None = None, *, steady: bool = False) -> Sampler:
        """Draws from the policy, for another simulator. With no seed, each sampler draws differently.

        A `steady` one draws nothing: each choice goes to whoever is furthest behind its share.
        """
        self._policy()
        seed = secrets.randbits(_values.SEED_BITS) if seed is None else _values.seed(seed)
        native = _native.Sampler(self._model._native, _values.keywords(self._flags), self.to_json(), seed, steady)
        return Sampler(native, self._model)


class Solution(WithPolicy, Check):
    """A check with the `policy` that earns its margin. Its table is the policy's flows, or else its service."""

    policy: records.Policy
    """The policy."""
    utilisation: list[records.Utilisation]
    """Only with no relays: how busy each producer is when requests are routed by the policy."""
    backlog: records.Backlog
    """Only with `backlog`: proved bounds on the mean backlog."""

    def _records(self) -> list[Record]:
        return list(self["policy"]["flows" if "flows" in self._policy() else "service"])


class Bargain(WithPolicy, WithSlopes):
    """The `status` of a bargain, with `h_star` and its `policy`. Its table is the `entities`, with each `gain`."""

    status: Literal["agreement", "partial", "none", "infeasible", "undecided"]
    """Whether all, some or none can gain."""
    reason: str
    """Only with no agreement: why."""
    h_star: str | None
    """Only under Nash's rule: the product of the gains, in scientific notation."""
    log_product: records.LogProduct | None
    """Its logarithm."""
    rule: Literal["utilitarian", "egalitarian", "kalai-smorodinsky"]
    """Only under another rule than Nash's: its name."""
    objective: Bounds | None
    """Only under such a rule: what it makes greatest."""
    total_cost: float | None
    """The cost of the policy."""
    options: dict[str, Any]
    """The terms, and the keywords that changed the model."""
    entities: list[records.Party]
    """What each entity gets."""
    transfers: list[records.Transfer]
    """Only with `transfers`: who pays whom."""
    policy: records.Policy | None
    """The policy that is agreed."""
    utilisation: list[records.Utilisation]
    """Only with a policy and no relays: how busy each producer is when requests are routed by it."""
    backlog: records.Backlog
    """Only with `backlog` and a policy: proved bounds on the mean backlog."""
    stock_prices: list[records.Price]
    """Only on a network: the prices of stock."""
    proof: records.Evidence
    """What `verify` checks."""
    row: int
    """Only in a sweep: its row, from 1."""
    labels: dict[str, str]
    """Only in a sweep: that row's labels."""
    set: dict[str, str]
    """Only in a sweep: the numbers that the row sets, other than rates."""

    @property
    def h_star_value(self) -> float | None:
        """`h_star` as a number. It is infinite past the range of a float, where `log_product` still serves."""
        return as_float(self["h_star"])


class Sweep(list[Bargain]):
    """The bargain of each row of a table."""

    _index: Any = None

    def to_frame(self) -> Any:
        """A DataFrame of each row's `status`, `objective`, `h_star`, `total_cost` and gains, under the rows' index.

        Under Nash's rule the objective is the log product.
        """
        import pandas as pd

        def cells(bargain: Bargain) -> dict[str, Any]:
            fields = bargain._fields
            objective = (fields.get("objective") or fields.get("log_product") or {}).get("value")
            own = {"status": bargain.status, "objective": objective, "h_star": as_float(fields.get("h_star"))}
            gains = {f"gain.{entry['name']}": entry["gain"] for entry in fields["entities"]}
            return {**own, "total_cost": bargain.total_cost, **gains}

        labels = [bargain.labels if self._index is None else {} for bargain in self]
        return pd.DataFrame(
            [own | cells(bargain) for own, bargain in zip(labels, self, strict=True)], index=self._index
        )


class Design(WithPolicy, WithSchedule):
    """What to build. Its table is `build`."""

    status: Literal["optimal", "infeasible", "undecided"]
    """Whether the design is proved best, or none can meet the demand."""
    objective: records.Objective | None
    """What was made least, with its bounds."""
    investment_cost: float | None
    """What the design costs to build."""
    operating_cost: float | None
    """What it costs to run. None under a budget."""
    unserved: float | None
    """What it leaves unserved."""
    options: dict[str, Any]
    """The terms, and the keywords that changed the model."""
    rows: int
    """The rows that it covers."""
    build: list[records.Build]
    """The amount of each investment."""
    peaks: list[records.Peak]
    """Only with a peak price: the peak of each period."""
    policy: records.Policy
    """Only with no table: the cheapest way to run it."""
    cannot_serve: list[records.Unservable]
    """Only if it is infeasible: the demand that is in the way."""
    proof: Record
    """What `verify` checks."""

    _table = ("build", "name")

    def built_model(self) -> Model:
        """The model with this design built, for any other question and for `export`."""
        return Model(self._model._native, self._model._labels, {**self._flags, "built": self.to_json()})
