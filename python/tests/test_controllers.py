"""Rules written in Python, and policies in other simulators."""

import subprocess
import sys

import ciw
import coopnet as cn
import numpy as np
import pytest


def max_weight(state):
    """Each producer gives all that it has to the longest queue that it can reach."""
    queues = state.backlog[state.receiver, 0]
    order = np.lexsort((-queues, state.sender))
    chosen = order[np.searchsorted(state.sender, np.arange(len(state.backlog)))]
    flows = np.zeros(len(queues))
    flows[chosen] = state.supply[:, 0]
    return flows


def test_max_weight_in_python_is_the_built_in_rule():
    random = np.random.default_rng(3)
    links = [(one, other) for one in range(8) for other in range(8) if one != other and random.random() < 0.3]
    model = cn.Model.from_arrays(random.uniform(0.5, 1, 8), random.uniform(0.8, 1.2, 8), links)
    own, built_in = (cn.simulate(model, rule, slots=3000, seed=7) for rule in (max_weight, "max-weight"))
    assert own.mean_backlog == pytest.approx(built_in.mean_backlog, rel=1e-9)
    assert list(own.trace.backlog) == pytest.approx(list(built_in.trace.backlog))
    assert "<svg" in own._repr_html_()


def test_an_action_that_breaks_a_limit_names_it_and_the_slot():
    run = cn.Stepper(cn.example("radios"), slots=5)
    second = run.modes[0][1]
    flows = np.zeros(len(run.sender))
    flows[second] = 2
    run.step(cn.Action(flows, modes=[1]))
    with pytest.raises(cn.InputError, match="slot 1.*schedule `air`"):
        run.step(cn.Action(flows, modes=[0]))
    with pytest.raises(cn.InputError, match="slot 1.*capacity of 2"):
        run.step(cn.Action(2 * flows, modes=[1]))
    with pytest.raises(cn.InputError, match="shape"):
        run.step([1])
    assert run.slot == 1


def test_plans_come_from_arrays_and_reach_a_rule():
    model = cn.Model.from_arrays([1, 1], plans=[[2, 3], [4, 0]], plan_costs=[[1, 5], [2, 0]])
    assert [len(entity["plans"]) for entity in model.to_dict()["entities"]] == [2, 1]

    def cheapest(state):
        plans = state.plan_cost.argmin(axis=1)
        return cn.Action(state.plan_output[np.arange(2), plans], plans)

    assert [entity.mean_cost for entity in cn.simulate(model, cheapest, slots=100).entities] == [1, 2]


@pytest.mark.parametrize(("load", "is_steady"), [(0.95, True), (1.05, False)])
def test_the_simpy_call_centre(root, load, is_steady):
    printed = subprocess.check_output(
        [sys.executable, root / "examples" / "simpy_call_centre.py", str(load)], text=True
    )
    halfway, end = (int(line.split()[0]) for line in printed.splitlines())
    assert end < 500 if is_steady else end > 1.5 * halfway > 3000


@pytest.mark.parametrize(("load", "is_steady"), [(0.95, True), (1.05, False)])
def test_a_ciw_network(load, is_steady):
    rates, speeds = np.array([3, 2, 0, 0]), np.array([0, 0, 1, 4])
    model = cn.Model.from_arrays(rates, speeds, [(2, 0), (3, 0), (3, 1)])
    scale = float(cn.check(model, scale=True).max_scale)
    routing = cn.policy(model, demand=rates * scale).routing_matrix().toarray()
    assert list(routing.sum(axis=1)) == [1, 1, 0, 0]

    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(load * scale * rate) if rate else None for rate in rates],
        service_distributions=[ciw.dists.Exponential(each) if each else ciw.dists.Deterministic(0) for each in speeds],
        routing=routing.tolist(),
        number_of_servers=[1] * 4,
    )
    ciw.seed(1)
    run = ciw.Simulation(network)
    run.simulate_until_max_time(6000)
    waiting = sum(node.number_of_individuals for node in run.transitive_nodes)
    assert waiting < 300 if is_steady else waiting > 1000
