"""Solve an economy from generate.py with a peer; print its answer and its solve-only seconds as JSON.

peers.py ortools FOLDER [relay]   exact margin by Newton steps over OR-Tools max flows
peers.py hpf FOLDER               the same margin by Hochbaum's parametric pseudoflow
peers.py mps FILE SOLVER SECONDS  an exported program by HiGHS
peers.py highs PATH [SOLVER [SECONDS]]    margin LP by HiGHS: ipm, ipx, hipo or simplex
peers.py clarabel PATH            the same by Clarabel
peers.py pdlp PATH                the same by OR-Tools' PDLP
peers.py cvxpy FILE               Nash program by CVXPY and Clarabel
peers.py deal FILE RULE SOLVER    the utilitarian or egalitarian program by HiGHS
peers.py numpy FOLDER             Algorithm 1 for 20,000 slots, vectorised
peers.py year FOLDER ortools|highs    unserved demand over the tables of a year
peers.py coalitions FILE RULE     a NumPy table of a street's coalitions, then coopgame-py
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
from scenario_peers import coalitions, year

TIME_LIMIT = 600.0


def table(folder: str, name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(folder, name).read_text().splitlines()))


def ortools(folder: str, relay: str = "") -> dict[str, Any]:
    """Flow runs from the queues to the supplies. With `relay`, one node is both."""
    from ortools.graph.python import max_flow

    rows, links = table(folder, "entities.csv"), table(folder, "links.csv")
    index, n = {r["name"]: i for i, r in enumerate(rows)}, len(rows)
    a, b = (np.array([round(float(r[c]) * 100) for r in rows]) for c in ("demand", "supply"))
    producer, consumer = np.array([(index[r["from"]], index[r["to"]]) for r in links]).T
    own, source, sink = np.arange(n), 2 * n, 2 * n + 1
    if relay:
        limits, stock = np.array([round(float(r["capacity"]) * 100) for r in links]), own
    else:
        producer, consumer, stock = np.append(own, producer), np.append(own, consumer), n + own
    tails = np.concatenate([np.full(n, source), consumer, stock])
    heads = np.concatenate([own, stock[producer], np.full(n, sink)])

    margin, seconds = Fraction(int(b.sum() - a.sum()), n), 0.0
    while True:
        need = np.maximum(a * margin.denominator + margin.numerator, 0)
        wide = limits * margin.denominator if relay else np.full(len(producer), 2 * int(need.max()) + 1)
        net = max_flow.SimpleMaxFlow()
        net.add_arcs_with_capacity(tails, heads, np.concatenate([need, wide, b * margin.denominator]))
        start = time.perf_counter()
        net.solve(source, sink)
        seconds += time.perf_counter() - start
        if net.optimal_flow() == need.sum():
            return {"value": float(margin / 100), "exact": str(margin / 100), "seconds": seconds}

        cut = np.zeros(2 * n + 2, bool)
        cut[net.get_source_side_min_cut()] = True
        short = cut[:n] & (need > 0)
        inflow = limits[cut[consumer] & ~cut[producer]].sum() if relay else 0
        margin = Fraction(int(b[cut[stock]].sum() + inflow - a[short].sum()), int(short.sum()))


def hpf(folder: str) -> dict[str, Any]:
    """Calls the C library of the package `pseudoflow`, since its Python wrapper takes longer than the solve."""
    import ctypes
    from importlib.metadata import files

    rows = table(folder, "entities.csv")
    index, n = {r["name"]: i for i, r in enumerate(rows)}, len(rows)
    a, b = (np.array([round(float(r[c]) * 100) for r in rows]) for c in ("demand", "supply"))
    own, source, sink = np.arange(n), 2 * n, 2 * n + 1
    links = np.array([(index[r["from"]], index[r["to"]]) for r in table(folder, "links.csv")])
    producer, consumer = (np.append(own, side) for side in links.T)
    tails = np.concatenate([np.full(n, source), consumer, n + own])
    heads = np.concatenate([own, n + producer, np.full(n, sink)])
    fixed, slope = np.concatenate([a, np.full(len(producer), 1e9), b]), np.repeat([1.0, 0.0], [n, len(producer) + n])
    arcs = np.ascontiguousarray(np.column_stack([tails, heads, fixed, slope]), float)

    library = ctypes.CDLL(str(next(own for own in files("pseudoflow") or [] if own.match("libhpf*.so")).locate()))
    span = (ctypes.c_double * 2)(0, (b.sum() - a.sum()) / n)
    breaks = ctypes.POINTER(ctypes.c_double)()
    results = map(ctypes.byref, (ctypes.c_int(), ctypes.POINTER(ctypes.c_int)(), breaks))
    counters = (ctypes.c_int * 5)(), (ctypes.c_double * 3)()
    start = time.perf_counter()
    library.hpf_solve(
        sink + 1, len(arcs), source, sink, arcs.ctypes.data_as(ctypes.c_void_p), span, 0, *results, *counters
    )
    return {"value": breaks[0] / 100, "seconds": time.perf_counter() - start}


def relayed(path: str) -> tuple[Any, Any, Any, Any]:
    """A network in which all relay, in its tightest form: one row for each pair, and bounds for single capacities."""
    if Path(path).is_dir():
        entities: list[dict[str, Any]] = [{**r, "demand": {"": r["demand"]}} for r in table(path, "entities.csv")]
        links = table(path, "links.csv")
    else:
        model = json.loads(Path(path).read_text())
        entities, links = model["entities"], model["links"]
    goods = {good: k for k, good in enumerate(entities[0]["demand"])}
    first = {e["name"]: i * len(goods) for i, e in enumerate(entities)}
    bound = [float(e.get("supply", 0)) - float(e["demand"][good]) for e in entities for good in goods]
    queues = len(bound)
    cells: list[tuple[int, int, float]] = []
    upper: list[float] = []

    for link in links:
        for k in goods.values():
            cells += [
                (first[link["from"]] + k, len(upper), 1.0),
                (first[link["to"]] + k, len(upper), -float(link.get("efficiency", 1))),
            ]
            cells += [(len(bound), len(upper), 1.0)] * (len(goods) > 1)
            upper.append(float(link["capacity"]))
        bound += [float(link["capacity"])] * (len(goods) > 1)
    for e in (e for e in entities if "plans" in e):
        for plan in e["plans"]:
            cells += [
                (len(bound), len(upper), 1.0),
                *((first[e["name"]] + goods[g], len(upper), -rate) for g, rate in plan["output"].items()),
            ]
            upper.append(1.0)
        bound.append(1.0)
    row, col, value = zip(*cells, strict=True)
    return sp.csc_matrix((value, (row, col))), np.array(bound), np.arange(len(bound)) < queues, np.array(upper)


def margin_program(path: str) -> tuple[Any, Any, Any, Any, Any]:
    """Minimise cost . x, with matrix x <= bound and lower <= x <= upper. The last variable is the margin."""
    if Path(path).is_dir() or "relay" in json.loads(Path(path).read_text()):
        matrix, bound, is_queue, upper = relayed(path)
    else:
        matrix, bound, n, kinds, _, _ = program(path)
        is_queue, upper = np.arange(len(bound)) >= n + n * kinds, np.full(matrix.shape[1], np.inf)
    zeros = np.zeros(matrix.shape[1])
    matrix = sp.hstack([matrix, is_queue.astype(float)[:, None]]).tocsc()
    return np.append(zeros, -1), matrix, bound, np.append(zeros, -np.inf), np.append(upper, np.inf)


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


def highs(path: str, method: str = "ipm", seconds: str = str(TIME_LIMIT)) -> dict[str, Any]:
    return by_highs(margin_program(path), method, seconds)


def by_highs(stated: tuple[Any, Any, Any, Any, Any], method: str, seconds: str) -> dict[str, Any]:
    import highspy

    lp = highspy.HighsLp()
    lp.col_cost_, matrix, lp.row_upper_, lp.col_lower_, lp.col_upper_ = stated
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.row_lower_ = np.full(matrix.shape[0], -np.inf)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.passModel(lp)
    return run_highs(solver, method, seconds)


def mps(path: str, method: str, seconds: str) -> dict[str, Any]:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(path)
    return run_highs(solver, method, seconds)


def run_highs(solver: Any, method: str, seconds: str) -> dict[str, Any]:
    import highspy

    for option, value in {
        "solver": method,
        "run_crossover": "off",
        "time_limit": float(seconds),
    }.items():
        if solver.setOptionValue(option, value) != highspy.HighsStatus.kOk:
            return {"value": None, "seconds": float("inf"), "status": "not installed"}
    start = time.perf_counter()
    solver.run()
    return {
        "value": -solver.getObjectiveValue(),
        "seconds": time.perf_counter() - start,
        "status": solver.getModelStatus().name,
    }


def clarabel(path: str) -> dict[str, Any]:
    import clarabel

    cost, matrix, bound, _, _ = margin_program(path)
    count = len(cost)
    rows = sp.vstack([matrix, -sp.eye(count - 1, count)]).tocsc()
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit = False, TIME_LIMIT
    start = time.perf_counter()
    cones = [clarabel.NonnegativeConeT(rows.shape[0])]
    found = clarabel.DefaultSolver(
        sp.csc_matrix((count, count)), cost, rows, np.append(bound, np.zeros(count - 1)), cones, settings
    ).solve()
    return {"value": -found.obj_val, "seconds": time.perf_counter() - start, "status": str(found.status)}


def pdlp(path: str, seconds: str = "60") -> dict[str, Any]:
    from ortools.pdlp import solve_log_pb2, solvers_pb2
    from ortools.pdlp.python import pdlp

    lp = pdlp.QuadraticProgram()
    cost, lp.constraint_matrix, bound, lp.variable_lower_bounds, lp.variable_upper_bounds = margin_program(path)
    lp.objective_vector, lp.constraint_upper_bounds, lp.constraint_lower_bounds = (
        cost,
        bound,
        np.full(len(bound), -np.inf),
    )
    settings = solvers_pb2.PrimalDualHybridGradientParams(num_threads=2)
    settings.termination_criteria.time_sec_limit = float(seconds)
    settings.termination_criteria.simple_optimality_criteria.eps_optimal_relative = 1e-7
    start = time.perf_counter()
    found = pdlp.primal_dual_hybrid_gradient(lp, settings)
    status = solve_log_pb2.TerminationReason.Name(found.solve_log.termination_reason)
    return {"value": found.primal_solution[-1], "seconds": time.perf_counter() - start, "status": status}


def bargain_program(file: str) -> tuple[Any, Any, Any, Any]:
    """The rows and their bounds, each entity's cost alone, and the matrix of what each spends."""
    from scipy.optimize import linprog

    matrix, bound, n, kinds, cost, owner = program(file)
    plans, cut = len(cost), n + n * kinds
    alone = linprog(cost, A_ub=matrix[:cut, :plans], b_ub=np.concatenate([np.ones(n), bound[cut:]])).x
    spend = sp.csr_matrix((cost, (owner, np.arange(plans))), shape=(n, matrix.shape[1]))
    return matrix, bound, np.bincount(owner, cost * alone), spend


def deal(file: str, rule: str, method: str) -> dict[str, Any]:
    """Only the rule's objective, with no second solve for the sum of the gains."""
    matrix, bound, alone, spend = bargain_program(file)
    gains = sp.eye(len(alone)) if rule == "utilitarian" else np.ones((len(alone), 1))
    rows = sp.bmat([[matrix, None], [spend, gains]]).tocsc()
    cost = np.append(np.zeros(matrix.shape[1]), -np.ones(gains.shape[1]))
    return by_highs((cost, rows, np.append(bound, alone), np.zeros(len(cost)), np.full(len(cost), np.inf)), method, "5")


def cvxpy(file: str) -> dict[str, Any]:
    import cvxpy as cp

    matrix, bound, alone, spend = bargain_program(file)
    x = cp.Variable(matrix.shape[1], nonneg=True)
    gains = alone - spend @ x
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
    peers: list[Any] = [ortools, hpf, mps, highs, clarabel, pdlp, cvxpy, deal, numpy, year, coalitions]
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    print(json.dumps({peer.__name__: peer for peer in peers}[sys.argv[1]](*sys.argv[2:])))
