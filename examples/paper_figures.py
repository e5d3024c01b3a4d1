"""Draw the numerical section that the paper lacks.

    python examples/paper_figures.py figures.svg

On the left is H/H* against V: the rule `nash` reaches the Nash point, and the paper's Algorithm 3 does not,
since it aims at the sum of the gains. On the right is backlog against load, for three policies.
"""

import sys

import coopnet as cn
from matplotlib.figure import Figure

WEIGHTS_OF_COST = (1, 3, 10, 30, 100, 300)
LOADS = (0.5, 0.7, 0.8, 0.9, 0.95)
POLICIES = {"draws": ("stationary", False), "turns": ("stationary", True), "max-weight": ("max-weight", False)}


def shares_of_h_star(model: cn.Model, rule: str, slots: int) -> list[float]:
    runs = (cn.simulate(model, rule, v=v, slots=slots) for v in WEIGHTS_OF_COST)
    return [(run.h_value or 0) / (run.h_star_value or 1) for run in runs]


def backlogs(model: cn.Model, rule: str, steady: bool, slots: int) -> list[float]:
    """A load of 1 is the most that any policy can serve."""
    most = float(cn.check(model, scale=True).max_scale or 0)
    return [cn.simulate(model, rule, steady=steady, load=load * most, slots=slots).mean_backlog for load in LOADS]


def draw(slots: int = 200_000) -> Figure:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    bargains, queues = figure.subplots(1, 2)

    for rule in ("nash", "algorithm3"):
        bargains.plot(WEIGHTS_OF_COST, shares_of_h_star(cn.example("barter"), rule, slots), "o-", label=rule)
    bargains.set(xscale="log", xlabel="V", ylabel="H / H*", ylim=(0, 1.05), title="barter")
    bargains.legend()

    for name, (rule, steady) in POLICIES.items():
        queues.plot(LOADS, backlogs(cn.example("paper-figure2"), rule, steady, slots), "o-", label=name)
    queues.set(yscale="log", xlabel="load", ylabel="mean backlog", title="paper-figure2")
    queues.legend()
    return figure


if __name__ == "__main__":
    draw().savefig(sys.argv[1] if len(sys.argv) > 1 else "figures.svg")
