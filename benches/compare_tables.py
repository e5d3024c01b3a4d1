"""The parts of compare.py that time `shortfall`, `share`, `report` and the Python package."""

import json
import shutil
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measure import WORK, agree, beside, beside_header, coopnet, economy, header, once, peer, row


def year(folder: str) -> None:
    """FOLDER has `model`, `demands.csv` and `supplies.csv`, for relays on two-way lines."""
    lossy, decade = (Path(shutil.copytree(folder, WORK / name, dirs_exist_ok=True)) for name in ("lossy", "decade"))
    first, *lines = (lossy / "model" / "links.csv").read_text().splitlines()
    (lossy / "model" / "links.csv").write_text("\n".join([f"{first},efficiency", *(f"{line},0.97" for line in lines)]))
    for table in decade.glob("*.csv"):
        first, *lines = table.read_text().splitlines()
        table.write_text("\n".join([first, *lines * 10]))

    runs = []
    header("shortfall", "s", "MB", "unserved", "peer", "peer s", "ratio")
    for label, path, name in [
        ("a year", Path(folder), "ortools"),
        ("with 3% losses", lossy, "highs"),
        ("ten years", decade, ""),
    ]:
        tables = ("--demands", path / "demands.csv", "--supplies", path / "supplies.csv")
        runs.append(coopnet("shortfall", path / "model", "--relay", "--undirected", *tables, "--json"))
        unserved = json.loads(runs[-1].output.read_text())["together"]["unserved"]["value"]
        theirs = peer("year", Path(folder), name) if name else {"value": unserved, "seconds": runs[0].seconds}
        agree(label, unserved, theirs["value"])
        ratio = theirs["seconds"] / runs[-1].seconds
        row(label, *runs[-1].cells(), unserved, name or "one year", f"{theirs['seconds']:.3g}", f"{ratio:.2f}")

    beside_header()
    tables = ("--demands", Path(folder, "demands.csv"), "--supplies", Path(folder, "supplies.csv"))
    bill = coopnet("share", Path(folder, "model"), "--relay", "--undirected", *tables, "--shortage-price", "100")
    beside("share, a year", "shortfall", bill, runs[0])
    for label, path, run in [("a year", Path(folder), runs[0]), ("with 3% losses", lossy, runs[1])]:
        margins = coopnet("check", path / "model", "--relay", "--undirected", *tables)
        beside(f"check, {label}", "shortfall", margins, run)


def shares() -> None:
    beside_header()
    checks = []
    for size in (1000, 10_000):
        path = economy("multi", "grid", size)
        bill = coopnet("share", path, "--json", output="bill.json")
        beside(f"share, multi grid {size:,}", "nash --transfers", bill, coopnet("nash", path, "--transfers", "--json"))
        checks.append(coopnet("verify", path, bill.output))
    beside("verify share, 10,000", "at 1,000", *checks[::-1])

    street = economy("street", "all", 12)
    tables = ("--demands", street.with_suffix(".load.csv"), "--supplies", street.with_suffix(".sun.csv"))
    header("12 houses, 8,760 rows", "s", "MB", "NumPy and coopgame-py s", "ratio")
    for rule in ("prices", "nash", "shapley", "nucleolus"):
        ours = coopnet("share", street, "--rule", rule, *tables, "--json")
        theirs = peer("coalitions", street, "nucleolus" if rule == "nucleolus" else "shapley")
        pays = [player["pays"] for player in json.loads(ours.output.read_text())["entities"]]
        agree(rule, sum(pays), sum(theirs["value"]))
        for own, other in zip(pays, theirs["value"], strict=True) if rule in ("shapley", "nucleolus") else []:
            agree(rule, own, other)
        row(rule, *ours.cells(), f"{theirs['seconds']:.3g}", f"{theirs['seconds'] / ours.seconds:.1f}")


def report(model: str, *flags: str) -> None:
    beside_header()
    page = coopnet("report", model, *flags, output="report.html")
    beside(f"report, {page.output.stat().st_size / 1e6:.2f} MB", "explain", page, coopnet("explain", model, *flags))


def timed(call: Callable[[], Any], times: int = 5) -> tuple[Any, float]:
    """The answer, and the median seconds."""
    seconds = []
    for _ in range(times):
        start = time.perf_counter()
        answer = call()
        seconds.append(time.perf_counter() - start)
    return answer, statistics.median(seconds)


def arrays(size: int) -> tuple[Path, Any, Any, Any]:
    """A random economy's folder, demands, supplies and links."""
    import pandas as pd

    path = economy("single", "random", size)
    entities, links = pd.read_csv(path / "entities.csv"), pd.read_csv(path / "links.csv")
    ends = links.apply(pd.Index(entities["name"]).get_indexer).to_numpy()
    return path, entities["demand"].to_numpy(), entities["supply"].to_numpy(), ends


def margin_matrix(count: int, links: Any) -> tuple[Any, Any, Any]:
    """Cost, matrix and lower bounds. The rows are the supplies, then minus the demands."""
    import numpy as np
    import scipy.sparse as sp

    producer, consumer = np.vstack([links, np.tile(np.arange(count), (2, 1)).T]).T
    arcs = np.arange(len(producer))
    rows = np.concatenate([producer, count + consumer, count + np.arange(count)])
    columns = np.concatenate([arcs, arcs, np.full(count, len(arcs))])
    entries = np.repeat([1.0, -1.0, 1.0], [len(arcs), len(arcs), count])
    return np.append(0.0 * arcs, -1), sp.csc_matrix((entries, (rows, columns))), np.append(0.0 * arcs, -np.inf)


def python() -> None:
    """Both sides build their model inside the time, except that HiGHS is charged only for its solves."""
    import coopnet as cn
    import numpy as np
    from scenario_peers import solve_with, warm_highs
    from scipy.optimize import linprog

    def line(label: str, ours: tuple[Any, float], name: str, theirs: tuple[Any, float]) -> None:
        if not np.allclose(ours[0], theirs[0], atol=1e-6):
            sys.exit(f"{label}: the answers differ")
        row(label, f"{ours[1]:.3g}", name, f"{theirs[1]:.3g}", f"{theirs[1] / ours[1]:.1f}")

    def margin(*given: Any) -> float:
        return float(cn.check(cn.Model.from_arrays(*given)).margin or 0)

    header("from Python", "s", "peer", "peer s", "ratio")
    _, demand, supply, links = arrays(500)
    table = (demand * np.random.default_rng(1).uniform(0.7, 1.3, (1000, 500))).round(2)
    cost, matrix, lower = margin_matrix(500, links)
    solver = warm_highs(cost, matrix, lower, np.full(len(cost), np.inf))
    values, seconds = np.array([solve_with(solver, np.append(supply, -each)) for each in table]).T
    ours = timed(lambda: cn.margins(cn.Model.from_arrays(demand, supply, links), table))
    line("margins, 500 entities and 1,000 rows", ours, "warm highspy", (-values, seconds.sum()))

    def by_linprog() -> Any:
        cost, matrix, lower = margin_matrix(50, links)
        return -linprog(
            cost, matrix, np.append(supply, -demand), bounds=np.column_stack([lower, 0 * cost + np.inf])
        ).fun

    _, demand, supply, links = arrays(50)
    line("check, 50 entities", timed(lambda: margin(demand, supply, links), 201), "linprog", timed(by_linprog, 201))

    path, demand, supply, links = arrays(1_000_000)
    runs = [once(("check", path, "--json"), WORK / "result.json") for _ in range(3)]
    command = runs[0].start()["margin"]["value"], statistics.median(run.seconds for run in runs)
    line("check, 1,000,000 entities", timed(lambda: margin(demand, supply, links), 3), "the command", command)
