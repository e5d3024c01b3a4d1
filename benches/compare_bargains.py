"""The part of compare.py that times the other bargains, and slopes."""

from measure import WORK, agree, beside, beside_header, coopnet, economy, header, once, peer, row

SHAPES = ("grid", "random")


def bargains() -> None:
    beside_header()
    for command in ("check", "nash"):
        for shape in SHAPES:
            asked = (command, economy("multi", shape, 1000), "--json")
            beside(f"{command} --slopes, {shape} 1,000", "without", coopnet(*asked, "--slopes"), coopnet(*asked))

    header("nash --rule", "s", "MB", "fastest HiGHS", "s", "ratio")
    for rule in ("utilitarian", "egalitarian"):
        for shape in SHAPES:
            path = economy("multi", shape, 1000)
            races = {method: peer("deal", path, rule, method) for method in ("ipx", "hipo", "simplex")}
            finished = {method: own for method, own in races.items() if own["status"] == "kOptimal"}
            method = min(finished, key=lambda own: finished[own]["seconds"])
            ours, theirs = coopnet("nash", path, "--json", "--rule", rule), finished[method]
            agree(rule, ours.start()["objective"]["value"], theirs["value"])
            once(("verify", path, ours.output), WORK / "verified.txt")
            ratio = theirs["seconds"] / ours.seconds
            row(f"{rule}, {shape} 1,000", *ours.cells(), method, f"{theirs['seconds']:.3g}", f"{ratio:.1f}")

    for size in (100, 1000):
        ours = coopnet("nash", economy("multi", "grid", size), "--json", "--rule", "kalai-smorodinsky")
        row(f"kalai-smorodinsky, grid {size:,}", *ours.cells(), "", "", "")
