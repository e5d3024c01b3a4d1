"""Solve an economy from generate.py with a peer; print its answer and its solve-only seconds as JSON.

peers.py ortools FOLDER   exact margin by Newton steps over OR-Tools max flows
peers.py highs   FILE     margin LP by the HiGHS interior-point solver
peers.py cvxpy   FILE     Nash program by CVXPY and Clarabel
peers.py numpy   FOLDER   Algorithm 1 for 20,000 slots, vectorised
"""

import csv
import json
import sys
import time
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp


def table(folder: str, name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(folder, name).read_text().splitlines()))


def ortools(folder: str) -> dict[str, Any]:
    from ortools.graph.python import max_flow

    rows = table(folder, "entities.csv")
    index, n = {r["name"]: i for i, r in enumerate(rows)}, len(rows)
    a, b = (np.array([round(float(r[c]) * 100) for r in rows]) for c in ("demand", "supply"))
    pairs = [(index[r["from"]], index[r["to"]]) for r in table(folder, "links.csv")]
    own = np.arange(n)
    producer, consumer = (np.concatenate([own, side]) for side in np.array(pairs).T)
    tails = np.concatenate([np.full(n, 2 * n), consumer, n + own])
    heads = np.concatenate([own, n + producer, np.full(n, 2 * n + 1)])

    def flow(margin: Fraction) -> tuple[Any, bool, float]:
        need = np.maximum(a * margin.denominator + margin.numerator, 0)
        net = max_flow.SimpleMaxFlow()
        wide = np.full(len(producer), 2 * int(need.max()) + 1)
        net.add_arcs_with_capacity(tails, heads, np.concatenate([need, wide, b * margin.denominator]))
        start = time.perf_counter()
        net.solve(2 * n, 2 * n + 1)
        return net, net.optimal_flow() == need.sum(), time.perf_counter() - start

    margin, seconds = Fraction(int(b.sum() - a.sum()), n), 0.0
    while True:
        net, met, spent = flow(margin)
        seconds += spent
        if met:
            return {
                "value": float(margin / 100),
                "exact": str(margin / 100),
                "seconds": seconds,
                "one_flow_seconds": flow(Fraction(0))[2],
            }
        short = np.zeros(2 * n + 2, bool)
        short[net.get_source_side_min_cut()] = True
        reach = np.unique(producer[short[consumer]])
        margin = Fraction(int(b[reach].sum() - a[short[:n]].sum()), int(short[:n].sum()))


def program(file: str) -> tuple[Any, Any, int, int, Any, Any]:
    """Rows: plan shares, production, demand. Columns: plan shares, then shipments."""
    model = json.loads(Path(file).read_text())
    entities, goods = model["entities"], {g: k for k, g in enumerate(model["commodities"])}
    index, n, kinds = {e["name"]: i for i, e in enumerate(entities)}, len(entities), len(goods)
    cells: list[tuple[int, int, float]] = []
    cost: list[float] = []
    owner: list[int] = []
    for j, e in enumerate(entities):
        for plan in e["plans"]:
            cells.append((j, len(cost), 1))
            cells += [(n + j * kinds + goods[g], len(cost), -rate) for g, rate in plan["output"].items()]
            cost.append(plan["cost"])
            owner.append(j)
    column = len(cost)
    for j, i in [(j, j) for j in range(n)] + [(index[x], index[y]) for x, y in model["links"]]:
        for k in range(kinds):
            cells += [(n + j * kinds + k, column, 1), (n + (n + i) * kinds + k, column, -1)]
            column += 1
    row, col, value = zip(*cells, strict=True)
    matrix = sp.csc_matrix((value, (row, col)), shape=(n + 2 * n * kinds, column), dtype=float)
    demand = [-e["demand"][g] for e in entities for g in goods]
    bound = np.concatenate([np.ones(n), np.zeros(n * kinds), demand])
    return matrix, bound, n, kinds, np.array(cost), np.array(owner)


def highs(file: str) -> dict[str, Any]:
    import highspy

    matrix, bound, n, kinds, _, _ = program(file)
    matrix = sp.hstack([matrix, np.repeat([0.0, 1.0], [n + n * kinds, n * kinds])[:, None]]).tocsc()
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = rows, columns = matrix.shape
    lp.col_cost_ = np.append(np.zeros(columns - 1), -1)
    lp.col_lower_, lp.col_upper_ = np.append(np.zeros(columns - 1), -np.inf), np.full(columns, np.inf)
    lp.row_lower_, lp.row_upper_ = np.full(rows, -np.inf), bound
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "solver": "ipm", "run_crossover": "off", "time_limit": 600.0}.items():
        solver.setOptionValue(option, value)
    solver.passModel(lp)
    start = time.perf_counter()
    solver.run()
    return {
        "value": -solver.getObjectiveValue(),
        "seconds": time.perf_counter() - start,
        "status": solver.getModelStatus().name,
    }


def cvxpy(file: str) -> dict[str, Any]:
    import cvxpy as cp
    from scipy.optimize import linprog

    matrix, bound, n, kinds, cost, owner = program(file)
    plans, cut = len(cost), n + n * kinds
    alone = linprog(cost, A_ub=matrix[:cut, :plans], b_ub=np.concatenate([np.ones(n), bound[cut:]])).x
    spend = sp.csr_matrix((cost, (owner, np.arange(plans))), shape=(n, matrix.shape[1]))
    x = cp.Variable(matrix.shape[1], nonneg=True)
    gains = np.bincount(owner, cost * alone) - spend @ x
    problem = cp.Problem(cp.Maximize(cp.sum(cp.log(gains))), [matrix @ x <= bound])
    start = time.perf_counter()
    try:
        problem.solve(solver="CLARABEL")
    except cp.SolverError:
        return {"value": None, "seconds": time.perf_counter() - start, "status": "failed"}
    return {"value": problem.value, "seconds": problem.solver_stats.solve_time, "status": problem.status}


def numpy(folder: str) -> dict[str, Any]:
    slots, block = 20_000, 500
    rows = table(folder, "entities.csv")
    index, n = {r["name"]: i for i, r in enumerate(rows)}, len(rows)
    demand, supply = (np.array([float(r[c]) for r in rows]) for c in ("demand", "supply"))
    lists = [[j] for j in range(n)]
    for link in table(folder, "links.csv"):
        lists[index[link["from"]]].append(index[link["to"]])
    width = max(map(len, lists))
    consumers = np.array([sorted(own) + [max(own)] * (width - len(own)) for own in lists])
    flat, offsets = consumers.ravel(), np.arange(n) * width
    rng, backlog, totals = np.random.default_rng(1), np.zeros(n), []
    start = time.perf_counter()
    for _ in range(slots // block):
        for arrivals in rng.poisson(demand, (block, n)):
            backlog -= np.bincount(flat[offsets + backlog[consumers].argmax(axis=1)], supply, n)
            np.maximum(backlog, 0, out=backlog)
            backlog += arrivals
            totals.append(backlog.sum())
    return {"value": float(np.mean(totals[slots // 10 :])), "seconds": time.perf_counter() - start}


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    print(json.dumps({"ortools": ortools, "highs": highs, "cvxpy": cvxpy, "numpy": numpy}[sys.argv[1]](sys.argv[2])))
