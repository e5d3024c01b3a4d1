"""A policy's backlog, its turns, and what other simulators need of it."""

import copy
import itertools
from fractions import Fraction

import coopnet as cn
import numpy as np
import pytest


def test_the_bounds_on_backlog_take_the_words_of_simulate():
    model = cn.Model.from_arrays(demand=[0.8], supply=[1])
    found = cn.policy(model, backlog=True)
    assert (found.backlog.lower, found.backlog.upper) == (Fraction(12, 5), Fraction(14, 5))
    assert found.backlog.queues[0].wait == pytest.approx([3, 3.5]) and cn.verify(model, found)

    varied = cn.policy(model, backlog=True, arrivals="bernoulli", batch=4, supply="poisson")
    assert varied.backlog.upper == Fraction("0.8") + (Fraction("2.56") + 1) / Fraction("0.4")
    with pytest.raises(cn.InputError, match="backlog"):
        cn.policy(model, arrivals="constant")


def test_the_policy_of_a_design_runs_on_what_it_builds():
    design = cn.design(cn.example("staffing"), margin=1)
    routing = design.routing_matrix().toarray()
    assert set(routing.sum(axis=1).round(9)) == {0, 1}
    queue = design._model.entities[routing.sum(axis=1).argmax()]
    assert design.sampler(steady=True).server(queue) is not None
    assert not cn.simulate(cn.example("staffing"), design, steady=True).growing


def test_no_row_of_chances_adds_up_to_over_one_in_any_order():
    random = np.random.default_rng(1)
    for _ in range(200):
        supply = [0, *random.integers(1, 40, 4)]
        model = cn.Model.from_arrays([1, 0, 0, 0, 0], supply, [(one, 0) for one in range(1, 5)])
        row = cn.policy(model).routing_matrix().toarray()[0, 1:]
        assert row == pytest.approx(np.array(supply[1:]) / sum(supply), abs=1e-15)
        assert all(list(itertools.accumulate(order))[-1] <= 1 for order in itertools.permutations(row))


def test_a_steady_sampler_counts_each_turn_for_its_amount():
    sampler = cn.policy(cn.Model.from_arrays([1, 1], [3, 0], "all")).sampler(steady=True)
    got = [0, 0]
    for amount in [5, 1] * 500:
        got[sampler.consumer(0, amount=amount)] += amount
    assert abs(got[0] - got[1]) <= 5


def test_a_copy_of_a_stepper_goes_its_own_way():
    stepper = cn.Stepper(cn.Model.from_arrays([50], [100]), slots=2)
    stepper.step([0])
    twins = [stepper.copy(), copy.deepcopy(stepper)]
    stepper.step([100])
    for twin in twins:
        waiting = twin.backlog.sum()
        twin.step([0])
        assert twin.finished and twin.backlog.sum() == waiting + stepper.backlog.sum() > waiting
