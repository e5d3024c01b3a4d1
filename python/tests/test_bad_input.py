"""No input causes a panic. It raises InputError, in Python's terms."""

import coopnet as cn
import networkx as nx
import numpy as np
import pandas as pd
import pytest

MODEL = cn.example("paper-figure2")
arrays = cn.Model.from_arrays
CASES = [
    (lambda: arrays([1, np.nan]), r"demand\[1\]: it is NaN"),
    (lambda: arrays([1, np.inf]), r"demand\[1\]"),
    (lambda: arrays([1, 2], [0, -1]), r"supply\[1\].*negative"),
    (lambda: arrays([1, 2], [1, 2, 3]), r"supply: its shape is \(3,\)"),
    (lambda: arrays([[1], [2, 3]]), "rectangular"),
    (lambda: arrays([]), "shape"),
    (lambda: arrays([1, "much"]), "not a number"),
    (lambda: arrays(np.array([1, {}], dtype=object)), "not a number"),
    (lambda: arrays([1j, 2]), "complex"),
    (lambda: arrays([1, 2], links=[[0, -1]]), r"links\[0\]"),
    (lambda: arrays([1, 2], links=[[0, 2**32 + 1]]), r"links\[0\]"),
    (lambda: arrays([1, 2], links=[[0.5, 1]]), "integer"),
    (lambda: arrays([1, 2], links=[[0, 1]], capacity=np.nan), r"capacity\[0\]"),
    (lambda: arrays([1, 2], links=[[0, 1]], efficiency=2, relay=True), "relay"),
    (lambda: arrays([1, 2], names=["a", "a"]), "repeated"),
    (
        lambda: cn.Model.from_dict({"entities": [{"name": "a", "demnd": 1}]}),
        r"\['entities'\]\[0\]\['demnd'\].*`demand`",
    ),
    (lambda: cn.Model.from_dict({"entities": [{"name": "a", "demand": float("nan")}]}), r"\['demand'\]"),
    (lambda: cn.Model.from_dict([1]), "a map"),
    (lambda: cn.Model.from_networkx(nx.Graph([(1, 2, {"capacity": -1})])), "negative"),
    (lambda: cn.Model.from_frames(pd.DataFrame({"demand": [1, [2]]})), "entities, row 1, column `demand`"),
    (
        lambda: cn.Model.from_frames(pd.DataFrame({"demand": [1]}), pd.DataFrame({"from": [0], "to": [5]})),
        "links, row 0",
    ),
    (lambda: cn.Model.read("no such file"), "no such file"),
    (lambda: cn.margins(MODEL, [[1, 2], [1, np.nan]]), r"demands\[1\]"),
    (lambda: cn.margins(MODEL, [[1, -2]]), r"demands\[0\]: it is negative"),
    (lambda: cn.margins(MODEL, [1, 2]), "shape"),
    (lambda: cn.shortfall(MODEL, [[1, 2]], [[1, 2], [3, 4]]), "same rows"),
    (lambda: cn.shortfall(MODEL, pd.DataFrame({"1": [np.nan], "day": ["mon"]})), "NaN"),
    (lambda: cn.check(MODEL, solver="quick"), "solver"),
    (lambda: cn.check(MODEL, exact="yes"), "exact"),
    (lambda: cn.check(MODEL, time_limit=-1), "time_limit"),
    (lambda: cn.check(MODEL, demand=[1]), "2 pairs"),
    (lambda: cn.nash(MODEL), r"shortage_price=\.\.\."),
    (lambda: cn.nash(MODEL, eps1=float("nan")), "eps1"),
    (lambda: cn.share(MODEL, samples=10), 'rule="shapley"'),
    (lambda: cn.simulate(MODEL, slots=-1), "slots"),
    (lambda: cn.verify(MODEL, {"format": "other"}), "format"),
    (lambda: cn.policy(cn.example("plants")).service_matrix(), "commodity"),
]


@pytest.mark.parametrize(("call", "message"), CASES, ids=[message for _, message in CASES])
def test_it_is_refused_in_pythons_terms(call, message):
    with pytest.raises(cn.InputError, match=message) as caught:
        call()
    assert isinstance(caught.value, ValueError) and "--" not in str(caught.value)
