"""The package gives the command's answers, in Python's terms."""

import inspect
import pickle
from fractions import Fraction

import coopnet as cn
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

QUESTIONS = [
    ("check", {"exact": True}, "--exact"),
    ("policy", {"balanced": True}, "--balanced"),
    ("nash", {"shortage_price": 300, "transfers": True}, "--shortage-price 300 --transfers"),
    ("explain", {"undirected": True}, "--undirected"),
    ("shortfall", {"new_links": True}, "--new-links"),
    ("share", {"shortage_price": 0.1, "rule": "nucleolus"}, "--shortage-price 0.1 --rule nucleolus"),
    ("simulate", {"slots": 500, "seed": 7}, "--slots 500 --seed 7"),
]


@pytest.mark.parametrize("name", cn.examples())
@pytest.mark.parametrize(("question", "keywords", "flags"), QUESTIONS)
def test_to_dict_is_the_commands_json(root, command, name, question, keywords, flags):
    wanted = command(question, root / "models" / f"{name}.yaml", *flags.split())
    if wanted is None:
        with pytest.raises(cn.InputError):
            getattr(cn, question)(cn.example(name), **keywords)
        return

    found = getattr(cn, question)(pickle.loads(pickle.dumps(cn.example(name))), **keywords)
    again = pickle.loads(pickle.dumps(found))
    assert found.to_dict() == again.to_dict() == wanted
    assert found.to_frame().equals(again.to_frame()) and len(repr(found)) < 120
    assert found._repr_html_() == again._repr_html_()


def test_every_way_in_gives_one_model():
    graph = nx.DiGraph()
    graph.add_nodes_from([("a", {"demand": 0.1, "supply": 2}), ("b", {"demand": Fraction(7, 3), "colour": "red"})])
    graph.add_edge("a", "b", capacity=5, efficiency=np.float64(0.9))
    entities = pd.DataFrame({"demand": [0.1, Fraction(7, 3)], "supply": [2, np.nan]}, index=["a", "b"])
    links = pd.DataFrame({"from": ["a"], "to": ["b"], "capacity": [5], "efficiency": [0.9]})
    models = [
        cn.Model.from_networkx(graph),
        cn.Model.from_frames(entities, links),
        cn.Model.from_arrays(entities["demand"], [2, 0], [[0, 1]], capacity=5, efficiency=np.float32(0.9)),
    ]
    models.append(cn.Model.from_dict(models[0].to_dict()))
    assert all(model.to_dict() == models[0].to_dict() for model in models)
    assert cn.check(models[0]).margin.lower == 2 * Fraction(9, 10) - Fraction(7, 3)


def test_labels_come_back_as_they_went_in():
    graph = nx.path_graph([(0, 1), 1, "1"])
    nx.set_node_attributes(graph, {(0, 1): 9, 1: 1, "1": 1}, "demand")
    nx.set_node_attributes(graph, 2, "supply")
    model = pickle.loads(pickle.dumps(cn.Model.from_networkx(graph)))
    assert [queue.entity for queue in cn.check(model).bottleneck] == [(0, 1)]
    assert list(cn.explain(model).to_frame().index) == [(0, 1), 1, "1"]
    assert cn.policy(model).sampler(1).consumer(1) == (0, 1)

    hours = pd.date_range("2030-01-01", periods=2, freq="h")
    table = pd.DataFrame([[1, 1], [1, 9]], columns=pd.Index([1, (0, 1)], tupleize_cols=False), index=hours)
    assert cn.margins(model, demands=table).to_dict() == {hours[0]: 1.0, hours[1]: -5.0}
    assert cn.shortfall(model, table).by_row.to_dict() == {hours[0]: 0.0, hours[1]: 5.0}


def test_margins_agree_with_linprog_on_strided_arrays():
    rng = np.random.default_rng(1)
    supply = rng.integers(0, 9, 12)
    links = rng.integers(0, 12, (2, 30)).T
    demands = rng.uniform(1, 6, (24, 20)).T[::2, ::2]
    producer, consumer = np.vstack([links, np.tile(np.arange(12), (2, 1)).T]).T
    rows = np.block([[np.eye(12)[producer].T, np.zeros((12, 1))], [-np.eye(12)[consumer].T, np.ones((12, 1))]])
    bounds = [(0, None)] * len(producer) + [(None, None)]

    wanted = [-linprog(-np.eye(rows.shape[1])[-1], rows, [*supply, *-row], bounds=bounds).fun for row in demands]
    model = cn.Model.from_arrays(demands[0], supply, links)
    assert cn.margins(model, demands=demands) == pytest.approx(wanted)
    assert [row.margin.value for row in cn.check(model, demands=demands)] == pytest.approx(wanted)


def test_tables_may_be_arrays_frames_or_files(tmp_path):
    model = cn.example("paper-figure2")
    frame = pd.DataFrame({"1": [3, 6], "2": [1, 1], "hours": [2, 0.5], "day": ["mon", "tue"]})
    frame.to_csv(tmp_path / "load.csv", index=False)
    with pytest.warns(cn.InputWarning, match="day"):
        found = [cn.shortfall(model, table, row_weight="hours") for table in (frame, tmp_path / "load.csv")]
    found.append(cn.shortfall(model, [[3, 1], [6, 1]], row_weight=[2, 0.5]))
    assert {(each.together.short_rows, each.together.unserved.lower) for each in found} == {(Fraction(1, 2), 1)}


def test_a_policy_gives_its_matrices_and_seeded_draws():
    model = cn.example("plants")
    bargain = cn.nash(model)
    good = model.commodities[0]
    matrix = bargain.service_matrix(good).toarray()
    sampler = bargain.sampler(seed=3)
    for producer, shares, plans in zip(model.entities, matrix, bargain.plan_matrix(), strict=True):
        draws = [sampler.consumer(producer, good) for _ in range(20_000)]
        assert [draws.count(entity) / len(draws) for entity in model.entities] == pytest.approx(shares, abs=0.02)
        assert np.mean([sampler.plan(producer) is not None for _ in draws]) == pytest.approx(plans.sum(), abs=0.02)

    first, second = ([each.plan(model.entities[0]) for _ in range(50)] for each in map(bargain.sampler, (1, 1)))
    assert first == second and isinstance(bargain.entities[0].gain, Fraction)
    assert cn.policy(cn.example("microgrid")).flow_matrix()[2, 3] == 60


def test_verify_takes_a_result_or_its_dict():
    model = cn.example("microgrid")
    for result in (
        cn.policy(model, all_pairs=True),
        cn.nash(model),
        cn.share(model, np.ones((3, 6)), shortage_price=1),
    ):
        assert cn.verify(model, result) and cn.verify(model, result.to_dict())
    forged = cn.policy(model).to_dict() | {"verdict": "boundary"}
    assert not cn.verify(model, forged) and cn.verify(model, forged).claim == "verdict"


def test_pictures_show_in_a_notebook():
    model = cn.example("paper-figure2")
    assert "<svg" in cn.region(model, "1", "2")._repr_html_()
    assert cn.report(model, [[1, 1], [9, 1]]).html.startswith("<!DOCTYPE html>")


def test_every_public_name_has_a_docstring():
    for name in set(cn.__all__) - {"records"}:
        public = getattr(cn, name)
        members = [getattr(public, member) for member in vars(public) if member[0] != "_"]
        assert public.__doc__ and all(inspect.getdoc(member) for member in members), name
