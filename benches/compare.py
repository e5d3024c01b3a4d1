"""Time coopnet's whole process, beside its peers where it has any. Prints Markdown tables.

    compare.py small     the peers at 100,000 entities (one commodity) and 1,000 (four)
    compare.py all [PEER]    the same, and at ten times the size; about 25 minutes
    compare.py seeds     the margin on 16 seeds (the grid, with one commodity) and 4 (four)
    compare.py networks [PEER]    capacities, losses and relays, beside OR-Tools and HiGHS
    compare.py rivals    each general solver once, on four commodities
    compare.py corners   --exact, partial bargains, a level chain, and two threads
    compare.py large     four commodities at 100,000 entities, with a time limit
    compare.py year FOLDER         shortfall over a year
    compare.py shares    each rule of share
    compare.py python    the installed package
    compare.py report MODEL [FLAG ...]    the report, beside explain
    compare.py features [MODEL]    verify, simulate, and explain on MODEL
    compare.py unkind [EDGES]      awkward input beside tidy input; EDGES is a graph with hubs
    compare.py reading   each format at two sizes
    compare.py release BINARY      this build beside another, in turns
    compare.py ceiling   10,000,000 entities, and the programs at 100,000
    compare.py cliffs    hubs, feeders, chains, pools and many goods, against their floors
    compare.py topologies    check on traffic and schedules, beside HiGHS
    compare.py certificates FOLDER    verify --vipr beside verify
    compare.py exact     exact answers beside GLPK, SoPlex and SCIP
    compare.py growth    every command on those shapes, at two sizes
    compare.py storage FOLDER [HOUSES ROWS PEER]    a bill with batteries
    compare.py joint FOLDER [HOUSES ROWS PEER]      the same with peaks, and the batteries for sale
    compare.py grid FOLDER stores|lines    a year of a grid with stores, or with capacity for sale
    compare.py energy MODEL TABLE          the design of PyPSA's "model-energy"
    compare.py staffing  whole agents, beside HiGHS's MIP solver
    compare.py control GRAPH TRAFFIC       backpressure, and a rule in Python
    compare.py queues    backlog by draws, by turns and under max-weight
    compare.py bargains  the other rules of nash beside HiGHS, and slopes

SEED and COOPNET in the environment set the seed and the binary.
"""

import statistics
import subprocess
import sys
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

from compare_bargains import bargains
from compare_cliffs import arguments, cliffs, growth, verify
from compare_control import control
from compare_planning import energy, grid, joint, staffing, storage
from compare_proofs import certificates, exact, exported
from compare_queues import queues
from compare_reading import reading
from compare_tables import python, report, shares, year
from measure import (
    BINARY,
    GRACE_SECONDS,
    WORK,
    Run,
    agree,
    beside,
    beside_header,
    coopnet,
    economy,
    header,
    once,
    peer,
    row,
)

TIME_LIMIT = 600.0
TURNS = 3
JOBS = [
    ("check", "single", 100_000, "hpf", ["grid", "random"], []),
    ("check", "single", 100_000, "ortools", ["grid", "random", "chain"], ["grid", "random"]),
    ("check", "multi", 1000, "highs", ["grid", "random"], ["grid", "random"]),
    ("nash", "multi", 1000, "cvxpy", ["grid", "random"], ["grid"]),
]


def fastest_highs(path: Path, reader: str = "highs") -> dict[str, Any]:
    """Races HiGHS's solvers, the likely winner first. Each of the others gets no more time than the best."""
    methods = ["hipo", "ipx", "simplex"] if "grid" in path.name else ["ipx", "hipo", "simplex"]
    best = {"seconds": TIME_LIMIT}
    for method in methods:
        try:
            found = peer(reader, path, method, str(best["seconds"]), timeout=best["seconds"] + GRACE_SECONDS)
        except subprocess.SubprocessError as fault:
            # HiPO's factor of a large random graph does not fit in memory. Any other crash would flatter the ratio.
            if not isinstance(fault, subprocess.TimeoutExpired) and (method != "hipo" or "random" not in path.name):
                raise
            print(f"{path.name}: {method} did not finish: {fault}", file=sys.stderr)
            continue
        if found["status"] == "not installed":
            sys.exit(f"HiGHS has no {method}: install the same version of highspy and highspy-extras")
        if found["status"] == "kOptimal" and found["seconds"] < best["seconds"]:
            best = found
            print(f"{path.name}: {method} takes {found['seconds']:.3g} s", file=sys.stderr)
    return best


def against(command: str, name: str, path: Path, *flags: str) -> tuple[Run, float]:
    """`name` is the peer's, with any arguments of its own."""
    tool, *settings = name.split()
    theirs = fastest_highs(path) if name == "highs" else peer(tool, path, *settings)
    ours = coopnet(command, path, "--json", *flags)
    answer = ours.start()["margin" if command == "check" else "log_product"]
    same = (
        answer["lower"] == theirs["exact"] if "exact" in theirs else abs(answer["value"] / theirs["value"] - 1) < 1e-6
    )
    if not same:
        sys.exit(f"{path}: coopnet has {answer}, and {name} has {theirs}")
    if command == "check":
        once(("policy", path, "--json", *flags), ours.output)
    once(("verify", path, ours.output), WORK / "verified.txt")
    return ours, theirs["seconds"]


def peers(large: bool, only: str = "") -> None:
    header("job", "economy", "s", "MB", "reading s", "growth", "peer", "peer s", "ratio")
    for command, kind, base, name, shapes, large_shapes in (job for job in JOBS if job[3].startswith(only)):
        for shape in shapes:
            before = None
            for size in [base, 10 * base][: 1 + (large and shape in large_shapes)]:
                ours, theirs = against(command, name, economy(kind, shape, size))
                growth = f"{ours.seconds / before:.0f}x" if before else ""
                cells = [*ours.cells(), f"{ours.reading:.2g}", growth, name, f"{theirs:.3g}"]
                row(command, f"{kind} {shape} {size:,}", *cells, f"{theirs / ours.seconds:.1f}")
                before = ours.seconds


def topologies() -> None:
    """HiGHS solves the exported program."""
    header("check", "s", "MB", "HiGHS s", "ratio", "floor")
    for shape, size in [("fattree", 8), ("backbone", 100), ("wireless", 3000), ("switch", 24)]:
        words = arguments("check", shape, size)
        theirs = fastest_highs(exported(Path(words[1]), "margin"), "mps")
        ours = coopnet(*words)
        agree(shape, ours.start()["margin"]["value"], theirs["value"])
        verify(words, ours)
        row(
            f"{shape} {size:,}", *ours.cells(), f"{theirs['seconds']:.3g}", f"{theirs['seconds'] / ours.seconds:.1f}", 3
        )


def seeds() -> None:
    header("job", "economy", "peer", "least ratio", "ratio at seed 1, 2, ...")
    for command, kind, size, name, shapes, _ in JOBS[1:3]:
        for shape in shapes[: 1 if kind == "single" else None]:
            ratios = []
            for seed in range(1, 17 if kind == "single" else 5):
                ours, theirs = against(command, name, economy(kind, shape, size, seed=str(seed)))
                ratios.append(theirs / ours.seconds)
            each = ", ".join(f"{ratio:.1f}" for ratio in ratios)
            row(command, f"{kind} {shape} {size:,}", name, f"{min(ratios):.1f}", each)


def networks(only: str = "") -> None:
    """The machine's speed drifts, so the short races with HiGHS are run in turns, and the median is shown."""
    header("check --relay", "s", "MB", "peer", "peer s", "ratio", "range")
    for kind, size, variant, name in [
        ("network", 100_000, "", "ortools relay"),
        ("network", 1_000_000, "", "ortools relay"),
        ("network", 10_000, "lossy", "highs"),
        ("multi", 1000, "shared", "highs"),
    ]:
        for shape in ("grid", "random") if name.startswith(only) else ():
            path = economy(kind, shape, size, variant)
            turns = [against("check", name, path, "--relay") for _ in range(TURNS if name == "highs" else 1)]
            turns.sort(key=lambda turn: turn[1] / turn[0].seconds)
            ratios = [f"{seconds / ours.seconds:.1f}" for ours, seconds in turns]
            middle = len(turns) // 2
            ours, seconds = turns[middle]
            label = f"{kind} {shape} {size:,} {variant}".strip()
            row(label, *ours.cells(), name, f"{seconds:.3g}", ratios[middle], f"{ratios[0]} to {ratios[-1]}")


def rivals() -> None:
    header("multi, 1,000", "peer", "s", "margin", "status")
    for shape in ("grid", "random"):
        for name in ("highs ipx", "highs hipo", "highs simplex 20", "clarabel", "pdlp 20"):
            tool, *settings = name.split()
            found = peer(tool, economy("multi", shape, 1000), *settings)
            row(shape, name, f"{found['seconds']:.3g}", found["value"], found["status"])


def corners() -> None:
    beside_header()
    for shape in ("grid", "random"):
        path = economy("multi", shape, 1000)
        default, bargain = coopnet("check", path, "--json"), coopnet("nash", path, "--json")
        beside(f"check --exact, multi {shape} 1,000", "default", coopnet("check", path, "--json", "--exact"), default)
        pairs = coopnet("nash", economy("multi", shape, 1000, "pairs"), "--json")
        beside(f"nash, multi {shape} 1,000, with ten pairs ({pairs.start()['status']})", "without", pairs, bargain)

    level, grid = economy("single", "chain", 100_000, "level"), economy("single", "grid", 100_000)
    beside("check, level chain 100,000", "grid", coopnet("check", level, "--json"), coopnet("check", grid, "--json"))

    path = economy("multi", "grid", 10_000)
    one, two = (coopnet("check", path, "--json", "--threads", count, output=f"{count}.json") for count in "12")
    if one.output.read_bytes() != two.output.read_bytes():
        sys.exit("the answer depends on the threads")
    beside("check, multi grid 10,000, one thread", "two", one, two)


def large(seconds: str = "60") -> None:
    header(f"policy --time-limit {seconds}", "s", "MB", "lower", "upper", "width")
    for shape in ("grid", "random"):
        path = economy("multi", shape, 100_000)
        run = coopnet("policy", path, "--json", "--time-limit", seconds)
        once(("verify", path, run.output), WORK / "verified.txt")
        lower, upper = (float(Fraction(run.start()["margin"][end])) for end in ("lower", "upper"))
        row(f"multi {shape} 100,000", *run.cells(), f"{lower:.6f}", f"{upper:.6f}", f"{100 * (1 - lower / upper):.2g}%")


def release(other: str) -> None:
    header("job", "s", "MB", "other s", "MB", "time ratio")
    jobs: list[tuple[str | Path, ...]] = [
        (command, economy(kind, shape, size)) for command, kind, size, _, shapes, _ in JOBS for shape in shapes
    ]
    single = economy("single", "grid", 100_000)
    jobs += [("policy", single), ("explain", single), ("simulate", economy("single", "grid", 1000), "--slots", "20000")]
    jobs += [("policy", economy("multi", shape, 1000)) for shape in ("grid", "random")]
    for job in jobs:
        turns = [[once((*job, "--json"), WORK / "result.json", binary) for binary in (BINARY, other)] for _ in range(7)]
        ratio = statistics.median(ours.seconds / theirs.seconds for ours, theirs in turns)
        ours, theirs = (sorted(runs, key=lambda run: run.seconds)[len(runs) // 2] for runs in zip(*turns, strict=True))
        row(f"{job[0]} {Path(job[1]).stem}", *ours.cells(), *theirs.cells(), f"{ratio:.2f}")


def features(model: str = "") -> None:
    beside_header()
    for command, kind, size in [("policy", "single", 10_000), ("nash", "multi", 1000)]:
        paths = [economy(kind, "grid", size * factor) for factor in (10, 1)]
        runs = [coopnet("verify", path, once((command, path, "--json"), WORK / "saved.json").output) for path in paths]
        beside(f"verify {command}, {kind} grid {10 * size:,}", f"at {size:,}", *runs)
    path = Path(model) if model else economy("single", "random", 3000)
    beside(f"explain, {path.name}", "check", coopnet("explain", path), coopnet("check", path))

    path = economy("single", "grid", 1000)
    simulate = (
        "simulate",
        path,
        "--json",
        "--policy",
        "algorithm1",
        "--replications",
        "1",
        "--threads",
        "1",
        "--slots",
    )
    theirs = peer("numpy", path)
    header("Algorithm 1, single grid 1,000", "slots", "slots a second", "MB", "mean backlog", "ratio")
    row("NumPy", "20,000", f"{20_000 / theirs['seconds']:,.0f}", "", f"{theirs['value']:.0f}", "")
    for slots in (20_000, 200_000):
        run = coopnet(*simulate, str(slots))
        speed, backlog = slots / run.seconds, run.start()["mean_backlog"]
        ratio = speed * theirs["seconds"] / 20_000
        row("coopnet, one thread", f"{slots:,}", f"{speed:,.0f}", run.cells()[1], f"{backlog:.0f}", f"{ratio:.1f}")


def renumbered(edges: str) -> tuple[str, int]:
    numbers: dict[str, int] = {}
    lines = [line.split()[:2] for line in Path(edges).read_text().splitlines() if not line.startswith("#")]
    pairs = [" ".join(str(numbers.setdefault(name, len(numbers))) for name in line) for line in lines]
    (WORK / "hubs.txt").write_text("\n".join(pairs))
    return str(WORK / "hubs.txt"), len(numbers)


def unkind(edges: str = "") -> None:
    beside_header()
    for command, kind, size in [("check", "single", 100_000), ("check", "multi", 1000), ("nash", "multi", 1000)]:
        cases = [(variant, ("grid", size, variant), ("grid", size, "")) for variant in ("shuffled", "equal", "digits")]
        if edges:
            hubs, nodes = renumbered(edges)
            cases.append(("hubs", (hubs, nodes, ""), ("grid", nodes, "")))
        if kind == "single":
            cases.append(("chain", ("chain", 10 * size, ""), ("grid", 10 * size, "")))
        else:
            cases.append(("20 by 20", ("grid", size // 5, "wide"), ("grid", size, "")))
        pool = size if kind == "single" else 10 * size
        cases.append(("links: all", ("all", pool, ""), ("all", pool // 10, "")))
        for label, odd, tidy in cases:
            runs = [coopnet(command, economy(kind, *case), "--json") for case in (odd, tidy)]
            beside(f"{command} {kind}, {label}, {odd[1]:,}", f"{tidy[0]} {tidy[1]:,}", *runs)


def ceiling() -> None:
    header("run", "s", "MB", "answer")
    for command, kind, size in [("check", "single", 10**7), ("nash", "multi", 10**5), ("check", "multi", 10**5)]:
        run = coopnet(command, economy(kind, "grid", size), "--json", "--time-limit", "600")
        answer = run.start()
        row(f"{command}, {kind} grid {size:,}", *run.cells(), answer.get("margin", answer.get("status")))


PARTS: list[Callable[..., None]] = [
    topologies,
    certificates,
    exact,
    seeds,
    networks,
    rivals,
    corners,
    large,
    year,
    shares,
    python,
    report,
    features,
    unkind,
    reading,
    release,
    ceiling,
    cliffs,
    growth,
    storage,
    joint,
    grid,
    energy,
    staffing,
    control,
    queues,
    bargains,
]


def main(part: str = "", *words: str) -> None:
    named = {each.__name__: each for each in PARTS}
    if part in ("small", "all"):
        peers(part == "all", *words)
    elif part in named:
        named[part](*words)
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(*sys.argv[1:])
