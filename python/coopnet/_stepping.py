"""A simulation that its caller advances, one slot at a time."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _values
from ._asking import VARYING, run_keywords, shared_keywords
from ._errors import InputError, warn
from ._model import Model
from ._results import Simulation
from ._tables import scenarios

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._keywords import RunFlags
    from ._values import Number


class Action(NamedTuple):
    """What a rule does in one slot. A rule that only sends may return its `flows` alone."""

    flows: ArrayLike
    """What is sent: [route, commodity], or [route] with one commodity."""
    plans: ArrayLike | None = None
    """For each entity, the position of the plan that it runs, or -1. It counts when a period starts."""
    modes: ArrayLike | None = None
    """For each schedule, the position of the mode that is on, or -1."""


def _positions(name: str, given: ArrayLike | None) -> list[int] | None:
    if given is None:
        return None
    positions = _values.array(name, given)
    if positions.size and positions.dtype.kind not in "iu" or positions.ndim != 1:
        raise InputError("it is no list of whole numbers", "give a position or -1 for each", name)
    return list(positions.tolist())


class Stepper:
    """A run of `simulate` that waits for an action in each slot. It takes the same keywords.

    It is also the state that a rule is given. Entities, commodities and routes are numbered by
    position. A *route* is one direction of a link, or an entity's way to its own queue. An entity
    that does not relay may send its output and no more. A relay may send more, and then owes the rest.
    """

    sender: NDArray[np.intp]
    """[route]: its sender. Routes are in the order of senders, and then of receivers."""
    receiver: NDArray[np.intp]
    """[route]: its receiver."""
    link: NDArray[np.intp]
    """[route]: the position of its link in the model, or -1 where an entity serves itself."""
    capacity: NDArray[np.float64]
    """[route]: the most that all commodities together may take."""
    capacities: NDArray[np.float64]
    """[route, commodity]: the most that each may take."""
    efficiency: NDArray[np.float64]
    """[route, commodity]: what arrives of a unit sent."""
    cost: NDArray[np.float64]
    """[route, commodity]: what a unit sent costs."""
    relays: NDArray[np.bool_]
    """[entity]: whether it relays."""
    plan_output: NDArray[np.float64]
    """[entity, plan, commodity]: what a plan puts out in each slot. It is 0 past an entity's last plan."""
    plan_cost: NDArray[np.float64]
    """[entity, plan]: what a plan costs a period. It is infinite past an entity's last plan."""
    modes: list[list[NDArray[np.intp]]]
    """[schedule][mode]: the routes that the mode turns on."""

    def __init__(
        self,
        model: Model,
        *,
        slots: int | None = None,
        period: int = 1,
        arrivals: Any = "poisson",
        supply: str = "constant",
        batch: float | None = None,
        seed: int = 1,
        replications: int = 1,
        warmup: int | None = None,
        shortage_price: Number | None = None,
        **flags: Unpack[RunFlags],
    ) -> None:
        shared = shared_keywords(model, flags)
        run, tables = run_keywords(arrivals)
        run |= {"slots": slots, "period": period, "supply": supply, "batch": batch, "seed": seed}
        run |= {"replications": replications, "warmup": warmup, "shortage_price": shortage_price}
        with scenarios(model, tables) as rows:
            self._native = _native.Stepper(model._native, _values.keywords(shared | run | rows.keywords), rows.arrays)
        warn(self._native.notes, rows.folder)
        self._model = model
        self._flags = {name: shared[name] for name in shared.keys() & VARYING}
        self._shape = (len(model), len(model.commodities))
        self._describe()

    def _describe(self) -> None:
        count, width = self._shape
        routes = np.frombuffer(self._native.routes()).reshape(-1, 4 + 3 * width)
        self.sender, self.receiver, self.link = (routes[:, column].astype(np.intp) for column in range(3))
        self.capacity = routes[:, 3].copy()
        self.capacities, self.efficiency, self.cost = (part.copy() for part in np.hsplit(routes[:, 4:], 3))
        self.relays = np.array(self._native.relays())
        self.modes = [[np.flatnonzero(np.isin(self.link, mode)) for mode in own] for own in self._native.modes()]

        plans = self._native.plans()
        most = max(map(len, plans))
        self.plan_output, self.plan_cost = np.zeros((count, most, width)), np.full((count, most), np.inf)
        for entity, own in enumerate(plans):
            for plan, (cost, output) in enumerate(own):
                self.plan_cost[entity, plan], self.plan_output[entity, plan] = cost, output

    @property
    def backlog(self) -> NDArray[np.float64]:
        """[entity, commodity]: what waits there. At a relay that includes what it owes."""
        return np.ndarray(self._shape, np.float64, self._native.backlog())

    @property
    def supply(self) -> NDArray[np.float64]:
        """[entity, commodity]: this slot's free output. The output of the plans comes on top."""
        return np.ndarray(self._shape, np.float64, self._native.supply())

    @property
    def step_cost(self) -> NDArray[np.float64]:
        """[entity]: what the last step cost. A plan is paid for in the step that starts its period."""
        return np.frombuffer(self._native.step_costs())

    @property
    def slot(self) -> int:
        """The slot that comes next, from 0. Each replication starts again with empty queues."""
        return self._native.slot()

    @property
    def starts_period(self) -> bool:
        """Whether plans are chosen in this slot."""
        return self._native.starts_period()

    @property
    def finished(self) -> bool:
        """Whether every slot of every replication has been run."""
        return self._native.is_finished()

    def step(self, action: Action | ArrayLike) -> None:
        """Run one slot. An action that breaks a limit raises `InputError`, and changes nothing."""
        flows, plans, modes = action if isinstance(action, Action) else (action, None, None)
        sent = _values.array("flows", flows)
        wanted = self.capacities.shape
        if sent.dtype.kind not in "fiub" or sent.shape != wanted and (*sent.shape, 1) != wanted:
            cause = f"the flows have shape {sent.shape} and hold {sent.dtype}"
            raise InputError(cause, f"give numbers of shape {wanted}, by route and commodity", f"slot {self.slot}")
        self._native.step(
            sent.astype(np.float64, copy=False).tobytes(), _positions("plans", plans), _positions("modes", modes)
        )

    def reset(self, seed: int | None = None) -> None:
        """Start again with empty queues. With no seed it takes the next, so each episode has its own arrivals."""
        self._native.reset(None if seed is None else _values.seed(seed))

    def copy(self) -> Stepper:
        """A stepper that goes on from this slot, with the same arrivals to come. `copy.copy` gives the same."""
        return copy.copy(self)

    def __copy__(self) -> Stepper:
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__, _native=self._native.copy())
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Stepper:
        return self.copy()

    def result(self) -> Simulation:
        """What `simulate` would give, once the run has `finished`."""
        return Simulation(self._native.result(), self._model, self._flags)
