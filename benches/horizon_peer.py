"""Storage and investments of one commodity among relays, written out over time for HiGHS."""

import math
import multiprocessing
import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy.sparse as sp
from measure import GRACE_SECONDS

SOLVERS = ("hipo", "ipx", "simplex")
MOST_SECONDS = 150.0


@dataclass
class Program:
    """Least cost, subject to `matrix @ x <= bound` and `0 <= x <= most`."""

    cost: list[Any] = field(default_factory=list)
    most: list[Any] = field(default_factory=list)
    bound: list[Any] = field(default_factory=list)
    entries: list[Any] = field(default_factory=list)
    whole: list[int] = field(default_factory=list)

    def columns(self, count: int, cost: Any = 0.0, most: Any = math.inf) -> Any:
        first = sum(map(len, self.cost))
        self.cost.append(np.broadcast_to(cost, count))
        self.most.append(np.broadcast_to(most, count))
        return first + np.arange(count)

    def rows(self, bound: Any) -> Any:
        first = sum(map(len, self.bound))
        self.bound.append(bound)
        return first + np.arange(len(bound))

    def add(self, rows: Any, columns: Any, values: Any) -> None:
        self.entries.append(np.broadcast_arrays(rows, columns, np.asarray(values, float)))

    def solve(self, method: str, seconds: float) -> tuple[float, float]:
        """The optimum, and the seconds of the solve alone. Those are infinite if it did not finish."""
        import highspy

        lp = highspy.HighsLp()
        lp.col_cost_, lp.col_upper_, lp.row_upper_ = (
            np.concatenate(part) for part in (self.cost, self.most, self.bound)
        )
        lp.num_row_, lp.num_col_ = len(lp.row_upper_), len(lp.col_cost_)
        lp.col_lower_, lp.row_lower_ = np.zeros(lp.num_col_), np.full(lp.num_row_, -np.inf)
        rows, columns, values = (np.concatenate(part) for part in zip(*self.entries, strict=True))
        matrix = sp.csc_array((values, (rows, columns)), shape=(lp.num_row_, lp.num_col_))
        lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
        if self.whole:
            lp.integrality_ = [highspy.HighsVarType(int(column in self.whole)) for column in range(lp.num_col_)]

        solver = highspy.Highs()
        options = {"output_flag": False, "solver": method, "run_crossover": "off", "mip_rel_gap": 0.0}
        for option, value in {**options, "time_limit": seconds}.items():
            solver.setOptionValue(option, value)
        solver.passModel(lp)
        start = time.perf_counter()
        solver.run()
        is_solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return solver.getObjectiveValue(), time.perf_counter() - start if is_solved else math.inf

    def race(self, solvers: tuple[str, ...] = SOLVERS) -> tuple[float, float, str]:
        """The optimum, and the seconds and the name of the fastest solver. Each gets only the best time so far."""
        best = (math.nan, MOST_SECONDS, "none finished")
        for method in solvers:
            with multiprocessing.get_context("fork").Pool(1) as apart:
                try:
                    value, seconds = apart.apply_async(self.solve, (method, best[1])).get(best[1] + GRACE_SECONDS)
                except multiprocessing.TimeoutError:
                    continue
            best = (value, seconds, method) if seconds < best[1] else best
        return best


def over_time(
    model: dict[str, Any], nets: Any, prices: Any = None, hours: float = 1, yields: Any = None, periods: Any = None
) -> Program:
    """`nets` is supply less demand, by row and entity. A pool is one node, as its users would write it."""
    program, count, entities = Program(), len(nets), model["entities"]
    is_pool = model.get("links") == "all"
    balances = [program.rows(net) for net in ([nets.sum(axis=1)] if is_pool else nets.T)]
    node = {entity["name"]: balances[0 if is_pool else at] for at, entity in enumerate(entities)}

    added: dict[str, list[tuple[Any, Any]]] = {}
    for investment in model.get("investments", []):
        amount = program.columns(1, investment["cost"], investment.get("most", math.inf))
        program.whole += list(amount) * investment.get("whole", False)
        for address, each in investment["adds"].items():
            added.setdefault(address, []).append((amount, each * (yields or {}).get(investment["name"], 1)))

    def limited(address: str, base: float, cost: float = 0) -> Any:
        columns = program.columns(count, cost, math.inf if address in added else base)
        if address in added:
            rows = program.rows(np.full(count, base))
            program.add(rows, columns, 1)
            for amount, each in added[address]:
                program.add(rows, amount, -each)
        return columns

    for at, entity in enumerate(entities):
        name, balance = entity["name"], node[entity["name"]]
        for amount, each in added.get(f"{name}.supply", []):
            program.add(balance, amount, -each)
        if "shortage_price" in entity and not (is_pool and at):
            bought = program.columns(count, hours * (entity["shortage_price"] if prices is None else prices))
            program.add(balance, bought, -1)
            if periods is not None:
                under_peak = program.rows(np.zeros(count))
                program.add(under_peak, bought, 1)
                program.add(under_peak, program.columns(periods.max() + 1, model["peak_price"])[periods], -1)
        if "surplus_price" in entity and not (is_pool and at):
            program.add(balance, program.columns(count, -hours * entity["surplus_price"]), 1)
        if store := entity.get("storage"):
            level, charge, given = (limited(f"{name}.storage.{key}", store[key]) for key in ("size", "power", "power"))
            program.add(balance, charge, 1)
            program.add(balance, given, -1)
            moves = program.rows(np.zeros(count))
            program.add(moves, level, 1)
            program.add(moves, np.roll(level, 1), -1)
            program.add(moves, charge, -hours * store.get("charge_efficiency", 1))
            program.add(moves, given, hours / store.get("discharge_efficiency", 1))

    for link in [] if is_pool else model.get("links", []):
        ends = link["from"], link["to"]
        for sender, receiver in [ends, ends[::-1]][: 1 + model.get("undirected", False)]:
            sent = limited(f"{link.get('name')}.capacity", link.get("capacity", math.inf))
            program.add(node[sender], sent, 1)
            program.add(node[receiver], sent, -link.get("efficiency", 1))
    return program
