"""The parts of compare.py that time certificates, and exact answers beside other exact solvers."""

import re
import subprocess
import time
from pathlib import Path

from compare_planning import houses_model, proved, saved, staffing_model
from measure import WORK, agree, coopnet, economy, header, once, row

PEER_SECONDS = 60.0
SOPLEX_EXACT = ["--real:feastol=0", "--real:opttol=0", "--int:solvemode=2", "--int:syncmode=1", "--int:readmode=1"]


def timed(command: list[str | Path], seconds: float) -> tuple[float, str]:
    """A peer's whole process, and what it printed. That is empty if it did not finish."""
    start = time.perf_counter()
    try:
        text = subprocess.run(command, capture_output=True, text=True, timeout=seconds, check=True).stdout
    except subprocess.TimeoutExpired:
        text = ""
    return time.perf_counter() - start, text


def exported(model: Path, question: str) -> Path:
    program = WORK / "program.mps"
    once(("export", model, "--to", "mps", "--question", question, "-o", program), WORK / "export.txt")
    return program


def certificate(label: str, model: Path, result: Path) -> None:
    path = WORK / "certificate.vipr"
    plain = coopnet("verify", model, result, output="verified.txt")
    written = coopnet("verify", model, result, "--vipr", path, output="verified.txt")
    content = path.read_bytes()
    start = time.perf_counter()
    path.write_bytes(content)
    writing = time.perf_counter() - start
    ratio = (written.seconds - writing) / plain.seconds
    row(label, *plain.cells(), *written.cells(), f"{len(content) / 1e6:.0f}", f"{writing:.2g}", f"{ratio:.1f}")


def certificates(folder: str) -> None:
    """FOLDER has CityLearn's tables."""
    header("result", "verify s", "MB", "with --vipr s", "MB", "file MB", "writing s", "ratio, less the writing")
    model = economy("multi", "grid", 10_000)
    certificate("margin", model, once(("policy", model, "--json"), WORK / "policy.json").output)

    houses, tables, _ = houses_model(folder, 17, 8760, builds=False)
    model = saved("houses.json", houses)
    certificate("bill", model, once(("share", model, *tables, "--json"), WORK / "bill.json").output)


def exact(seconds: str = str(PEER_SECONDS)) -> None:
    """Needs glpsol, soplex and scip on the PATH. Both sides are timed as whole processes."""
    header("run", "s", "MB", "peer", "peer s", "ratio")
    for shape in ("grid", "random"):
        model = economy("multi", shape, 1000)
        ours = coopnet("check", model, "--exact", "--json")
        program, report = exported(model, "margin"), WORK / "solution.txt"
        peers: list[list[str | Path]] = [
            ["glpsol", "--freemps", program, "--xcheck", "-o", report],
            ["soplex", *SOPLEX_EXACT, program],
        ]
        for command in peers:
            theirs, text = timed(command, float(seconds))
            if text:
                text = report.read_text() if command[0] == "glpsol" else text
                value = re.findall(r"Objective(?: value)?\s*:(?:.*=)?\s*(\S+)", text)[-1]
                agree(shape, ours.start()["margin"]["value"], -float(value))
            ratio = f"{'' if text else 'over '}{theirs / ours.seconds:.1f}"
            row(f"`check --exact`, {shape} 1,000", *ours.cells(), command[0], f"{theirs:.3g}", ratio)

    for seed in range(1, 4):
        model = saved("staffing.json", staffing_model(seed))
        ours, answer = proved("design", model)
        script = f"set exact enable TRUE read {exported(model, 'design')} optimize quit"
        theirs, text = timed(["scip", "-c", script], float(seconds))
        if text:
            agree(seed, answer["objective"]["value"], float(re.findall(r"Exact Primal Bound\s*:\s*(\S+)", text)[-1]))
        ratio = f"{'' if text else 'over '}{theirs / ours.seconds:.1f}"
        row(f"`design`, staffing, seed {seed}", *ours.cells(), "scip", f"{theirs:.3g}", ratio)
