"""The parts of compare.py that time the shapes of shapes.py, which grids and random graphs do not cover."""

import json
import subprocess
import sys
from pathlib import Path

from measure import HERE, SEED, WORK, Run, coopnet, header, once, row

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
]
SIZES = {"hub": 500, "feeder": 300, "chain": 500, "pool": 300, "goods": 10, "street-lossy": 500}
COMMANDS = ["check", "policy --balanced", "nash", "nash --transfers", "explain", "shortfall", "share", "design"]
MOST_GROWTH = 30


def arguments(command: str, shape: str, size: int) -> list[str | Path]:
    stem = WORK / f"{shape}-{size}-{SEED}"
    if not stem.with_suffix(".json").exists():
        WORK.mkdir(parents=True, exist_ok=True)
        subprocess.run([sys.executable, HERE / "shapes.py", shape, str(size), stem, SEED], check=True)
    name, *flags = command.split()
    has_rows = shape.startswith("street") and name in ("check", "shortfall", "share", "design")
    rows: list[str | Path] = ["--demands", stem.with_suffix(".csv")] if has_rows else []
    return [name, stem.with_suffix(".json"), *rows, *flags, "--json"]


def verify(words: list[str | Path], run: Run) -> None:
    if words[0] == "check":
        once(("policy", *words[1:]), run.output)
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


def growth(seconds: str = "10") -> None:
    """Prints the runs that grow too fast at ten times the size, or that meet the time limit."""
    header("run", "s", "at ten times the size", "growth")
    for shape, size in SIZES.items():
        for command in COMMANDS:
            try:
                small, large = (
                    once((*arguments(command, shape, own), "--time-limit", seconds), WORK / "result.json").seconds
                    for own in (size, 10 * size)
                )
            except SystemExit as refusal:
                # Some questions have no answer on some shapes, as where an entity cannot stand alone.
                print(str(refusal).partition("error: ")[2].splitlines()[:1] or refusal, file=sys.stderr)
                continue
            if large > MOST_GROWTH * small or large > 0.9 * float(seconds):
                row(f"`{command}`, {shape} {size:,}", f"{small:.2g}", f"{large:.2g}", f"{large / small:.0f}")
