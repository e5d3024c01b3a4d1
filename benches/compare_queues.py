"""The part of compare.py that measures backlog, by draws and by turns. It needs the installed package and Ciw."""

import statistics
from typing import Any

import numpy as np
from measure import beside, beside_header, coopnet, economy, header, row

ECONOMIES = 12
ENTITIES = 12
SLOTS = 1_000_000
CALLS = 200_000


def random_economy(seed: int, load: float) -> Any:
    import coopnet as cn

    random = np.random.default_rng(seed)
    others = (random.choice(np.delete(np.arange(ENTITIES), one), 2, replace=False) for one in range(ENTITIES))
    links = [(one, other) for one, own in enumerate(others) for other in own]
    demand, supply = random.uniform(0.5, 4, (2, ENTITIES)).round(1)
    most = float(cn.check(cn.Model.from_arrays(demand, supply, links), scale=True).max_scale or 0)
    return cn.Model.from_arrays((load * most * demand).round(4), supply, links)


def mean_wait(steady: bool, load: float, seed: int) -> float:
    """The call centre in Ciw, in hours. Node 1 takes no time, and hands each call to a team."""
    import ciw
    import coopnet as cn

    centre = cn.example("call-centre")
    fields, policy = centre.to_dict(), cn.policy(centre, aim="load")
    agents = {entity["name"]: entity["supply"] for entity in fields["entities"] if "supply" in entity}
    rates = {entity["name"]: entity["demand"] for entity in fields["entities"] if "demand" in entity}
    speeds = {(link["from"], link["to"]): link["efficiency"] for link in fields["links"]}
    sampler, teams = policy.sampler(seed, steady=steady), list(agents)

    def route(call: Any, _: Any) -> list[int]:
        return [2 + teams.index(sampler.server(call.customer_class))]

    def talks(kind: str) -> list[Any]:
        return [ciw.dists.Exponential(speeds.get((team, kind), 1)) for team in teams]

    scale = load * float(policy.max_scale or 0)
    network = ciw.create_network(
        arrival_distributions={
            kind: [ciw.dists.Exponential(scale * rate)] + [None] * len(teams) for kind, rate in rates.items()
        },
        service_distributions={kind: [ciw.dists.Deterministic(0), *talks(kind)] for kind in rates},
        number_of_servers=[float("inf"), *agents.values()],
        routing={kind: ciw.routing.ProcessBased(route) for kind in rates},
    )
    ciw.seed(seed)
    run = ciw.Simulation(network)
    run.simulate_until_max_customers(CALLS)
    return float(statistics.mean(call.waiting_time for call in run.get_all_records() if call.node > 1))


def queues() -> None:
    import coopnet as cn

    header("load", "by draws", "by turns", "max-weight", "turns / draws", "turns / max-weight")
    for load in (0.7, 0.9, 0.98):
        models = [random_economy(seed, load) for seed in range(ECONOMIES)]
        draws, turns, greedy = (
            statistics.geometric_mean(
                cn.simulate(model, rule, steady=steady, slots=SLOTS).mean_backlog for model in models
            )
            for rule, steady in (("stationary", False), ("stationary", True), ("max-weight", False))
        )
        row(load, f"{draws:.1f}", f"{turns:.1f}", f"{greedy:.1f}", f"{turns / draws:.2f}", f"{turns / greedy:.2f}")

    header("Ciw's call centre at load 0.9", "mean wait, minutes")
    for steady in (False, True):
        wait = statistics.mean(mean_wait(steady, 0.9, seed) for seed in range(3))
        row("by turns" if steady else "by draws", f"{60 * wait:.1f}")

    beside_header()
    for shape in ("grid", "random"):
        asked = ("policy", economy("single", shape, 100_000), "--json")
        beside(f"policy --backlog, {shape} 100,000", "without", coopnet(*asked, "--backlog"), coopnet(*asked))
