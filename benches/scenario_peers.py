"""The peers of `shortfall` and `share`, for peers.py."""

import time
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp


def warm_highs(cost: Any, matrix: Any, lower: Any, upper: Any) -> Any:
    """HiGHS with rows that have only upper bounds, which the caller sets for each solve."""
    import highspy

    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = cost, lower, upper
    lp.row_lower_, lp.row_upper_ = np.full(matrix.shape[0], -np.inf), np.zeros(matrix.shape[0])
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.passModel(lp)
    return solver


def solve_with(solver: Any, bounds: Any) -> tuple[float, float]:
    """The objective, and the seconds inside the solve, from the last basis."""
    solver.changeRowsBounds(len(bounds), np.arange(len(bounds), dtype=np.int32), np.full(len(bounds), -np.inf), bounds)
    start = time.perf_counter()
    solver.run()
    return solver.getObjectiveValue(), time.perf_counter() - start


def year(folder: str, peer: str) -> dict[str, Any]:
    """Two-way lines between relays. HiGHS gets 3% losses on each."""
    import pandas as pd

    names = pd.read_csv(Path(folder, "model", "entities.csv"), dtype=str)["name"]
    links = pd.read_csv(Path(folder, "model", "links.csv"), dtype={"from": str, "to": str})
    demands, supplies = (pd.read_csv(Path(folder, f"{role}.csv"))[names].to_numpy() for role in ("demands", "supplies"))
    ends = [pd.Index(names).get_indexer(links[end]) for end in ("from", "to")]
    tails, heads, limits = np.append(*ends), np.append(*ends[::-1]), np.tile(links["capacity"], 2)
    n, own, rows = len(names), np.arange(len(names)), []

    if peer == "highs":
        lines = sp.eye(n).tocsc()[:, tails] - 0.97 * sp.eye(n).tocsc()[:, heads]
        cost = np.append(np.zeros(len(tails)), np.ones(n))
        solver = warm_highs(
            cost, sp.hstack([lines, -sp.eye(n)]).tocsc(), 0 * cost, np.append(limits, np.full(n, np.inf))
        )
        rows = [solve_with(solver, spare) for spare in supplies - demands]
    else:
        from ortools.graph.python import max_flow

        for demand, supply in zip(demands, supplies, strict=True):
            net = max_flow.SimpleMaxFlow()
            cents = np.rint(100 * np.concatenate([limits, supply, demand])).astype(int)
            net.add_arcs_with_capacity(
                np.concatenate([tails, np.full(n, n), own]), np.concatenate([heads, own, np.full(n, n + 1)]), cents
            )
            start = time.perf_counter()
            net.solve(n, n + 1)
            seconds = time.perf_counter() - start
            rows.append(((cents[-n:].sum() - net.optimal_flow()) / 100, seconds))
    return dict(zip(("value", "seconds"), np.sum(rows, axis=0).tolist(), strict=True))


def coalitions(file: str, rule: str) -> dict[str, Any]:
    """Every coalition buys its net demand at 0.30 and sells its net surplus at 0.08."""
    import coopgame

    load, sun = (
        np.loadtxt(Path(file).with_suffix(f".{role}.csv"), delimiter=",", skiprows=1) for role in ("load", "sun")
    )
    count = load.shape[1]
    start = time.perf_counter()
    members = (np.arange(1 << count)[:, None] >> np.arange(count) & 1).astype(float)
    net = members @ (load - sun).T
    costs = 0.08 * net.sum(axis=1) + 0.22 * np.maximum(net, 0, out=net).sum(axis=1)
    game = coopgame.Game(costs[1:].tolist())
    pays = coopgame.shapley(game) if rule == "shapley" else coopgame.cost_nucleolus(game)
    return {"value": pays, "seconds": time.perf_counter() - start}
