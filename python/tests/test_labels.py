"""Whatever carries labels is matched by them, or refused."""

from fractions import Fraction

import coopnet as cn
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

MODEL = cn.Model.from_arrays([9, 4], [10, 2], [[0, 1], [1, 0]], capacity=1, names=["mill", "dairy"])
BACKWARDS = {"dairy": [2, 4], "mill": [8, 9]}


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table, dict])
def test_columns_are_matched(make):
    assert list(cn.shortfall(MODEL, make(BACKWARDS)).by_row) == [0, 1]


@pytest.mark.parametrize("make", [pd.Series, dict, lambda rates: pl.DataFrame([rates])])
def test_a_demand_is_matched(make):
    assert cn.check(MODEL, demand=make({"dairy": 2, "mill": 8})).margin.lower == 1


def test_a_series_with_no_labels_is_read_by_position():
    assert cn.check(MODEL, demand=pd.Series([8, 2])).margin.lower == 1


def test_strange_labels_are_refused():
    with pytest.raises(cn.InputError, match=r"\['diary'\] and lacks \['dairy'\]"):
        cn.check(MODEL, supply=pd.Series({"diary": 2, "mill": 8}))
    with pytest.raises(cn.InputError, match="LazyFrame"):
        cn.shortfall(MODEL, pl.LazyFrame(BACKWARDS))


def test_rows_are_matched():
    load = pd.DataFrame({"mill": [8, 3], "dairy": [5, 1]}, index=["peak", "calm"])
    assert cn.shortfall(MODEL, load, row_weight=pd.Series({"calm": 8000, "peak": 760})).together.unserved.lower == 1520
    assert cn.shortfall(MODEL, load, row_weight=0.25).together.unserved.lower == Fraction(1, 2)
    sun = pd.DataFrame({"dairy": [0, 5]}, index=["calm", "peak"])
    assert cn.shortfall(MODEL, load, sun).together.short_rows == 0


def test_every_argument_of_from_arrays_is_matched():
    need = pd.DataFrame({"heat": [8, 1], "power": [2, 3]}, index=["a", "b"])
    links = pd.DataFrame({"to": [1, 0], "from": [0, 1]}, index=["out", "back"])
    matched = cn.Model.from_arrays(
        need,
        need.iloc[::-1, ::-1] + 1,
        links,
        capacity=pd.Series({"back": 7, "out": 5}),
        cost={("b", "a"): 2, ("a", "b"): 1},
        relay=pd.Series({"b": "yes", "a": np.nan}),
    )
    by_position = cn.Model.from_arrays(
        [[8, 2], [1, 3]],
        [[9, 3], [2, 4]],
        [[0, 1], [1, 0]],
        capacity=[5, 7],
        cost=[1, 2],
        relay=[False, True],
        names=["a", "b"],
        commodities=["heat", "power"],
    )
    assert matched.to_dict() == by_position.to_dict()


def test_float32_keeps_its_decimal_beside_other_types():
    model = cn.Model.from_arrays([1, 1], [2, 16.2], names=["mill", "dairy"])
    load = pd.DataFrame({"mill": [1, 2], "dairy": [16.2, 3.0]}).astype({"dairy": "float32"})
    assert cn.shortfall(model, load).together.short_rows == 0


def test_networkx_says_what_it_leaves_out():
    graph = nx.DiGraph([("s", "t", {"Capacity": 6, "weight": 2, "cost": np.nan})])
    graph.nodes["s"].update(pos=(1, 2), demand=np.nan)
    with pytest.warns(cn.InputWarning, match="'Capacity', 'weight'"):
        assert cn.Model.from_networkx(graph).to_dict()["entities"][0] == {"name": "s", "x": 1, "y": 2}
    graph.nodes["s"]["demand"] = -5
    with pytest.raises(cn.InputError, match="positive `supply`"):
        cn.Model.from_networkx(graph)


def test_the_times_of_an_index_are_heeded():
    quarters = pd.DataFrame(BACKWARDS, index=pd.date_range("2026-01-01", periods=2, freq="15min"))
    with pytest.warns(cn.InputWarning, match="row_weight=0.25"):
        cn.shortfall(MODEL, quarters)
    day = cn.example_rows("community-battery")
    day = day.set_index(pd.to_datetime(day.pop("time")))
    with pytest.raises(cn.InputError, match="sort the rows"):
        cn.share(cn.example("community-battery"), day.iloc[::-1])
