"""Time coopnet's whole process, beside its peers where it has any. Prints Markdown tables.

    compare.py small     the peers at 100,000 entities (one commodity) and 1,000 (four)
    compare.py all       the same, and at ten times the size; about 20 minutes
    compare.py seeds     the ratios of `small` on 16 seeds (one commodity) and 4 (four)
    compare.py features [MODEL]    --exact, verify, partial, simulate, and explain on MODEL
    compare.py unkind [EDGES]      awkward input beside tidy input; EDGES is a graph with hubs
    compare.py reading   each format at two sizes
    compare.py ceiling   10,000,000 entities, and the programs at 100,000

SEED and COOPNET in the environment set the seed and the binary.
"""

import sys
from pathlib import Path

from measure import WORK, Run, coopnet, economy, header, once, peer, row

JOBS = [
    ("check", "single", 100_000, "ortools", ["grid", "random", "chain"], ["grid", "random"]),
    ("check", "multi", 1000, "highs", ["grid", "random"], ["grid", "random"]),
    ("nash", "multi", 1000, "cvxpy", ["grid", "random"], ["grid"]),
]


def against(command: str, name: str, path: Path) -> tuple[Run, float]:
    theirs, ours = peer(name, path), coopnet(command, path, "--json")
    answer = ours.start()["margin" if command == "check" else "log_product"]
    same = (
        answer["lower"] == theirs["exact"] if "exact" in theirs else abs(answer["value"] / theirs["value"] - 1) < 1e-6
    )
    if not same:
        sys.exit(f"{path}: coopnet has {answer}, and {name} has {theirs}")
    if command == "check":
        once(("policy", path, "--json"), ours.output)
    once(("verify", path, ours.output), WORK / "verified.txt")
    return ours, theirs["seconds"]


def peers(large: bool) -> None:
    header("job", "economy", "s", "MB", "reading s", "growth", "peer", "peer s", "ratio")
    for command, kind, base, name, shapes, large_shapes in JOBS:
        for shape in shapes:
            before = None
            for size in [base, 10 * base][: 1 + (large and shape in large_shapes)]:
                ours, theirs = against(command, name, economy(kind, shape, size))
                growth = f"{ours.seconds / before:.0f}x" if before else ""
                cells = [*ours.cells(), f"{ours.reading:.2g}", growth, name, f"{theirs:.3g}"]
                row(command, f"{kind} {shape} {size:,}", *cells, f"{theirs / ours.seconds:.1f}")
                before = ours.seconds


def seeds() -> None:
    header("job", "economy", "peer", "least ratio", "ratio at seed 1, 2, ...")
    for command, kind, size, name, shapes, _ in JOBS:
        for shape in shapes:
            ratios = []
            for seed in range(1, 17 if kind == "single" else 5):
                ours, theirs = against(command, name, economy(kind, shape, size, seed=str(seed)))
                ratios.append(theirs / ours.seconds)
            each = ", ".join(f"{ratio:.1f}" for ratio in ratios)
            row(command, f"{kind} {shape} {size:,}", name, f"{min(ratios):.1f}", each)


def beside(label: str, base_label: str, run: Run, base: Run) -> None:
    row(label, *run.cells(), base_label, *base.cells(), f"{run.seconds / base.seconds:.1f}")


def features(model: str = "") -> None:
    header("run", "s", "MB", "beside", "s", "MB", "time ratio")
    for shape, size in [("grid", 100), ("random", 100), ("grid", 1000), ("random", 1000)]:
        path = economy("multi", shape, size)
        exact, default = coopnet("check", path, "--json", "--exact"), coopnet("check", path, "--json")
        beside(f"check --exact, multi {shape} {size:,}", "without --exact", exact, default)
    for command, kind, size in [("policy", "single", 10_000), ("nash", "multi", 1000)]:
        paths = [economy(kind, "grid", size * factor) for factor in (10, 1)]
        runs = [coopnet("verify", path, once((command, path, "--json"), WORK / "saved.json").output) for path in paths]
        beside(f"verify {command}, {kind} grid {10 * size:,}", f"at {size:,}", *runs)
    cut = coopnet("nash", economy("multi", "random", 1000, "cut"), "--json")
    status, whole = cut.start()["status"], coopnet("nash", economy("multi", "random", 1000), "--json")
    beside(f"nash, multi random 1,000, 5% cut off ({status})", "unchanged", cut, whole)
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
    header("run", "s", "MB", "beside", "s", "MB", "time ratio")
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


def graph_file(suffix: str, size: int) -> Path:
    start, node, middle, edge, end = {
        "graphml": ("<graphml><graph>", "<node id='N'/>", "", "<edge source='N' target='M'/>", "</graph></graphml>"),
        "gml": ("graph [", "node [ id N ]", "", "edge [ source N target M ]", "]"),
        "json": ('{"nodes": [', '{"id": N},', '{"id": -1}], "edges": [', '{"source": N, "target": M},', "LAST]}"),
        "txt": ("", "", "", "N M", ""),
    }[suffix]
    path = WORK / f"graph.{suffix}"
    with path.open("w") as file:
        for text, count in [(start, 1), (node, size), (middle, 1), (edge, size)]:
            file.writelines(text.replace("N", str(i)).replace("M", str(i * 7 % size)) + "\n" for i in range(count))
        file.write(end.replace("LAST", '{"source": 0, "target": 0}'))
    return path


def read(form: str, size: int) -> Run:
    tables = economy("single", "grid", size)
    if form in ("yaml", "json"):
        return coopnet(
            "check", once(("export", tables, "--to", form), WORK / f"model.{form}").output, "--time-limit", "0"
        )
    return (
        coopnet("check", tables, "--time-limit", "0")
        if form == "csv"
        else coopnet("import", graph_file(form[7:], size))
    )


def reading() -> None:
    header("format", "reading s at 20,000", "MB", "reading s at 200,000", "MB", "time growth")
    for form in ["csv", "json", "yaml", "import graphml", "import gml", "import json", "import txt"]:
        small, large = read(form, 20_000), read(form, 200_000)
        cells = [cell for run in (small, large) for cell in (f"{run.reading:.2g}", run.cells()[1])]
        row(form, *cells, f"{large.reading / small.reading:.0f}x")


def ceiling() -> None:
    header("run", "s", "MB", "answer")
    for command, kind, size in [("check", "single", 10**7), ("nash", "multi", 10**5), ("check", "multi", 10**5)]:
        run = coopnet(command, economy(kind, "grid", size), "--json", "--time-limit", "600")
        answer = run.start()
        row(f"{command}, {kind} grid {size:,}", *run.cells(), answer.get("margin", answer.get("status")))


def main(part: str = "", *paths: str) -> None:
    if part in ("small", "all"):
        peers(part == "all")
    elif part in ("features", "unkind"):
        {"features": features, "unkind": unkind}[part](*paths)
    elif part in ("seeds", "reading", "ceiling"):
        {"seeds": seeds, "reading": reading, "ceiling": ceiling}[part]()
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(*sys.argv[1:])
