"""Make economies and time whole processes, for compare.py."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
WORK = HERE.parent / "target" / "economies"
BINARY = os.environ.get("COOPNET", str(HERE.parent / "target" / "release" / "coopnet"))
# HiGHS can run far past its time limit. A peer is stopped this long after it, which covers its reading.
GRACE_SECONDS = 20.0
SEED = os.environ.get("SEED", "1")


@dataclass
class Run:
    seconds: float
    megabytes: float
    reading: float
    output: Path

    def start(self, ends_at: tuple[str, ...] = ("complete", "total_cost", "confidence_interval")) -> dict[str, Any]:
        """The result's leading fields. The rest may be hundreds of megabytes."""
        with self.output.open() as file:
            text = file.read(100_000)
        ends = (text.find(f',"{field}":') for field in ends_at)
        return dict(json.loads(text[: min(end for end in ends if end > 0)] + "}"))

    def cells(self) -> list[str]:
        return [f"{self.seconds:.3g}", f"{self.megabytes:.0f}"]


def economy(kind: str, shape: str, size: int, variant: str = "", seed: str = SEED) -> Path:
    name = f"{kind}-{Path(shape).stem}-{size}-{seed}{variant}"
    path = WORK / (name + (".json" if kind in ("multi", "street") else ""))
    if not path.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        subprocess.run([sys.executable, HERE / "generate.py", kind, shape, str(size), path, seed, variant], check=True)
    return path


def once(arguments: tuple[str | Path, ...], output: Path, binary: str = BINARY) -> Run:
    output.parent.mkdir(parents=True, exist_ok=True)
    with output.open("w") as out:
        start = time.perf_counter()
        child = subprocess.run([binary, "-v", *arguments], stdout=out, stderr=subprocess.PIPE, text=True, check=False)
        seconds = time.perf_counter() - start
    if child.returncode not in ((0,) if arguments[0] == "verify" else (0, 1, 3, 4)):
        sys.exit(f"{arguments} ended with {child.returncode}: {child.stderr}")
    figures = {line.split("  ")[-1].split(":")[0]: line.split()[0] for line in child.stderr.splitlines()}
    return Run(seconds, float(figures.get("peak memory", "nan")), float(figures["reading"]), output)


def coopnet(*arguments: str | Path, output: str = "result.json") -> Run:
    """The median of five runs, or the only run if it takes over three seconds."""
    runs = [once(arguments, WORK / output)]
    if runs[0].seconds < 3:
        runs += [once(arguments, WORK / output) for _ in range(4)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def peer(name: str, path: Path, *more: str, timeout: float | None = None) -> dict[str, Any]:
    """The median of three runs, or the only run if it takes over three seconds."""
    command: list[str | Path] = [sys.executable, HERE / "peers.py", name, path, *more]

    def answer() -> Any:
        lines = subprocess.check_output(command, timeout=timeout).splitlines()
        # Some builds of HiGHS print a banner whatever they are told.
        return json.loads(next(line for line in lines if line[:1] == b"{"))

    runs = [answer()]
    if runs[0]["seconds"] < 3:
        runs += [answer() for _ in range(2)]
    return dict(sorted(runs, key=lambda run: run["seconds"])[len(runs) // 2])


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def beside_header() -> None:
    header("run", "s", "MB", "beside", "s", "MB", "time ratio")


def beside(label: str, base_label: str, run: Run, base: Run) -> None:
    row(label, *run.cells(), base_label, *base.cells(), f"{run.seconds / base.seconds:.2g}")


def agree(label: object, ours: float, theirs: float) -> None:
    if abs(ours - theirs) > 1e-6 * max(abs(theirs), 1):
        sys.exit(f"{label}: coopnet has {ours}, and its peer has {theirs}")
