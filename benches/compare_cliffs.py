"""The parts of compare.py that time the shapes of shapes.py and topologies.py."""

import json
import subprocess
import sys
from pathlib import Path

from compare_planning import saved
from measure import HERE, SEED, WORK, Run, coopnet, header, once, row
from topologies import SHAPES

# Each run's shape and size, and the most yardsticks that it may take.
FLOORS = [
    ("nash", "hub", 30_000, 10),
    ("nash", "feeder", 3000, 3),
    ("check", "feeder", 3000, 3),
    ("shortfall", "chain", 30_000, 5),
    ("nash", "pool", 10_000, 5),
    ("check", "goods", 200, 5),
    ("shortfall --new-links", "chain", 100, 1),
    ("share --rule shapley", "street-floats", 8760, 1),
    ("share --rule nucleolus", "street-floats", 8760, 1),
    ("share --rule shapley", "street-lossy", 8760, 5),
    ("share", "fattree", 8, 2),
    ("nash", "fattree", 8, 3),
    ("share", "backbone", 100, 3),
    ("shortfall", "backbone", 50, 0.7),
    ("design", "wireless", 3000, 1.5),
    ("design", "switch", 24, 1.5),
    ("nash", "boundary", 1000, 10),
    ("simulate --slots 1000", "boundary", 300, 0.5),
    ("report", "scalefree", 100, 2),
    ("share", "wide", 3000, 4),
    ("shortfall", "stores", 1000, 6),
    ("design", "modules", 1, 0.3),
    ("design", "modules", 100, 0.3),
]
SIZES = {"hub": 500, "feeder": 300, "chain": 500, "pool": 300, "goods": 10, "street-lossy": 500}
# These grow with the square or the cube of their size, so a smaller step makes ten times the model.
STEPS = {"backbone": (16, 50), "fattree": (4, 6), "switch": (7, 15)}
SIZES |= {"scalefree": 100, "wide": 100, "boundary": 100, "wireless": 300, "stores": 30}
COMMANDS = ["check", "policy --balanced", "nash", "nash --transfers", "explain", "shortfall", "share", "design"]
MOST_GROWTH = 30


def modules(times: int) -> dict[str, object]:
    """Four sizes of module at one price a unit, none of which divides the demand."""
    units = [{"name": f"unit{n}", "cost": 500 * n, "whole": True, "adds": {"site.supply": n}} for n in (5, 10, 15, 20)]
    return {"entities": [{"name": "site", "demand": 1000 * times + 2}], "investments": units}


def arguments(command: str, shape: str, size: int) -> list[str | Path]:
    stem = WORK / f"{shape}-{size}-{SEED}"
    if shape == "modules":
        return [command, saved(f"modules-{size}.json", modules(size)), "--json"]
    if not stem.with_suffix(".json").exists():
        WORK.mkdir(parents=True, exist_ok=True)
        script = "topologies.py" if shape in SHAPES else "shapes.py"
        subprocess.run([sys.executable, HERE / script, shape, str(size), stem, SEED], check=True)
    name, *flags = command.split()
    has_rows = shape.startswith(("street", "stores")) and name in ("check", "shortfall", "share", "design")
    rows: list[str | Path] = ["--demands", stem.with_suffix(".csv")] if has_rows else []
    return [
        name,
        stem.with_suffix(".json"),
        *rows,
        *flags,
        *(["-o", WORK / "report.html"] if name == "report" else ["--json"]),
    ]


def verify(words: list[str | Path], run: Run) -> None:
    if words[0] in ("simulate", "report"):
        return
    if words[0] == "check":
        once(("policy", *words[1:], "--aim", "margin"), run.output)
    if words[0] != "shortfall":
        once(("verify", words[1], run.output), WORK / "verified.txt")
    elif not json.loads(run.output.read_text())["complete"]:
        sys.exit(f"{words} was cut short")


def cliffs() -> None:
    yardstick = coopnet(*arguments("check", "chain", 30_000)).seconds
    header("run", "s", "MB", f"yardsticks of {yardstick:.2g} s", "floor")
    for command, shape, size, floor in FLOORS:
        words = arguments(command, shape, size)
        run = coopnet(*words)
        verify(words, run)
        row(f"`{command}`, {shape} {size:,}", *run.cells(), f"{run.seconds / yardstick:.2f}", floor)


def growth(seconds: str = "10", *only: str) -> None:
    """Prints the runs that grow too fast at ten times the size, or that meet the time limit."""
    header("run", "s", "at ten times the size", "growth")
    sizes = {shape: (size, 10 * size) for shape, size in SIZES.items()} | STEPS
    for shape in only or sizes:
        size, larger = sizes[shape]
        for command in COMMANDS:
            try:
                small, large = (
                    once((*arguments(command, shape, own), "--time-limit", seconds), WORK / "result.json").seconds
                    for own in (size, larger)
                )
            except SystemExit as refusal:
                # Some questions have no answer on some shapes, as where an entity cannot stand alone.
                print(str(refusal).partition("error: ")[2].splitlines()[:1] or refusal, file=sys.stderr)
                continue
            if large > MOST_GROWTH * small or large > 0.9 * float(seconds):
                row(f"`{command}`, {shape} {size:,}", f"{small:.2g}", f"{large:.2g}", f"{large / small:.0f}")
