"""The part of compare.py that times backpressure, and a rule in Python. It needs the installed package."""

import time
from typing import Any

import numpy as np
from measure import header, row

SLOTS = 20_000


def numpy_backpressure(run: Any, demand: Any) -> float:
    """The mean backlog on relays whose links share their capacities, in a loop of its own."""
    sender, receiver, capacity = (column[run.link >= 0] for column in (run.sender, run.receiver, run.capacity))
    supply, routes, random = run.supply, np.arange(len(sender)), np.random.default_rng(1)
    fan_in, width = np.bincount(receiver)[receiver], demand.shape[1]
    waiting, total = np.zeros(demand.shape), 0.0
    for arrivals in random.poisson(demand, (SLOTS, *demand.shape)):
        weights = waiting[receiver] - waiting[sender]
        best = weights.argmax(axis=1)
        sent = np.minimum(capacity, waiting[receiver, best] / fan_in) * (weights[routes, best] > 0)
        owed, served = (np.bincount(end * width + best, sent, waiting.size) for end in (sender, receiver))
        waiting = np.maximum(waiting + (owed - served).reshape(demand.shape) - supply, 0) + arrivals
        total += waiting.sum()
    return total / SLOTS


def max_weight(state: Any, backlog: Any, supply: Any) -> Any:
    queues = backlog[state.receiver, 0]
    order = np.lexsort((-queues, state.sender))
    flows = np.zeros(len(queues))
    flows[order[np.searchsorted(state.sender, np.arange(len(backlog)))]] = supply[:, 0]
    return flows


def control(graph: str, traffic: str) -> None:
    """A topology and its traffic, at 0.9 of the most that it can carry."""
    import coopnet as cn

    model = cn.Model.import_graph(graph, traffic=traffic, each_capacity=1000)
    needs = [entity.get("demand", {}) for entity in model.to_dict()["entities"]]
    demand = np.array([[need.get(name, 0) for name in model.commodities] for need in needs], float)
    demand = (0.9 * float(cn.check(model, scale=True).max_scale or 0) * demand).round(3)

    header("rule", "microseconds a slot", "mean backlog", "ratio")
    start = time.perf_counter()
    backlog = numpy_backpressure(cn.Stepper(model), demand)
    theirs = (time.perf_counter() - start) / SLOTS
    row("backpressure in NumPy", f"{1e6 * theirs:.3g}", f"{backlog:.0f}", "")
    for arrivals in ("poisson", "constant"):
        start = time.perf_counter()
        run = cn.simulate(
            model, "backpressure", demand=demand, arrivals=arrivals, slots=10 * SLOTS, replications=1, threads=1
        )
        ours = (time.perf_counter() - start) / (10 * SLOTS)
        row(f"coopnet, {arrivals}", f"{1e6 * ours:.3g}", f"{run.mean_backlog:.0f}", f"{theirs / ours:.1f}")

    random = np.random.default_rng(1)
    links = [(one, (one + step) % 50) for one in range(50) for step in (1, 2, 7)]
    stepper = cn.Stepper(cn.Model.from_arrays(random.uniform(0.5, 1, 50), 1, links), slots=SLOTS)
    ruling, start = 0.0, time.perf_counter()
    while not stepper.finished:
        state = stepper.backlog, stepper.supply
        before = time.perf_counter()
        flows = max_weight(stepper, *state)
        ruling += time.perf_counter() - before
        stepper.step(flows)
    stepping = time.perf_counter() - start - ruling
    row("max-weight in NumPy, 50 entities", f"{1e6 * ruling / SLOTS:.3g}", "", "")
    row("what a step adds to it", f"{1e6 * stepping / SLOTS:.3g}", "", f"{ruling / stepping:.1f}")
