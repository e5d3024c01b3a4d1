"""Times, runs and processes, as frames bring them."""

import itertools
import multiprocessing
import pickle
import runpy
import warnings
from pathlib import Path

import coopnet as cn
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
STORED = cn.Model.from_dict({"entities": [{"name": "a", "storage": {"size": 1, "power": 10, "initial": 1}}]})
CHAIN = cn.policy(cn.Model.from_arrays([1] * 500, [2] * 500, [[at, at + 1] for at in range(499)], capacity=2))


def notes(*tables, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cn.shortfall(STORED, *tables, **keywords)
    return [str(each.message).split(": ", 1)[-1] for each in caught if "label columns" not in str(each.message)]


def forms(times, column):
    frame = pd.DataFrame({"time": times, column: 1.0})
    split = frame.assign(date=times.strftime("%d.%m.%Y"), time=times.strftime("%H:%M"))
    indexed = [
        frame.set_index("time"),
        frame.astype({"time": str}).set_index("time"),
        split.set_index(["date", "time"]),
    ]
    return [*indexed, frame, split, pl.from_pandas(frame), pa.Table.from_pandas(frame)]


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_every_frame_has_the_same_time_axis(zone):
    times = pd.date_range("2024-06-01", periods=8, freq="15min", tz=zone)
    expected = notes(forms(times.delete(4), "a")[0])
    assert "0.25 hours" in expected[0] and "gap before row 5" in expected[1]
    assert all(notes(frame) == expected for frame in forms(times.delete(4), "a"))

    for frame in forms(times[[0, 1, 1, 2]], "a"):
        with pytest.raises(cn.InputError, match="repeats"):
            notes(frame)
    for load, sun in itertools.product(forms(times[:-1], "a"), forms(times[1:], "a")):
        with pytest.raises(cn.InputError):
            notes(load, sun)


def test_runs_are_given_as_columns_levels_or_arrays():
    rows = pd.DataFrame({"scenario": ["outage", "normal"], "chance": [0.1, 0.9], "a": 10, "a.supply": [0, 10]})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for table in (rows, rows.set_index("scenario")):
            found = cn.shortfall(STORED, table, row_weight="chance", row_hours=1, restart_by="scenario", by="scenario")
            assert [part.together.unserved.value for part in found.by] == [0.9, 0]
    found = cn.shortfall(STORED, [[10], [10]], [[0], [0]], row_weight=[0.1, 0.9], row_hours=1, restart_by=[1, 2])
    assert found.together.unserved.value == 9
    assert "row_hours=" in notes([[10], [10]], row_weight=[0.1, 0.9])[0]


def test_labels_may_have_any_name_and_gaps():
    need = pd.DataFrame({"compute": [1, 2], "collect": [1, 1], "coords": 0, "get_columns": 0}, index=["a", "b"])
    assert cn.check(cn.Model.from_arrays(need, need * 2)).margin.lower == 1
    assert notes(pd.DataFrame({"a": [5, 5], "temperature": [1.0, None]})) == []


def use_everything(seed):
    again = pickle.loads(pickle.dumps(CHAIN))
    return CHAIN.sampler(seed).server(3), str(CHAIN), again.to_json(), CHAIN.routing_matrix().sum()


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_can_use_a_result():
    first = use_everything(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(use_everything, [1]).get(timeout=120) == first


def test_sampled_years_cover_the_enumerated_indices():
    script = runpy.run_path(str(EXAMPLES / "outage_years.py"))
    units, load = [script["Unit"](0, 2, 0.2, 2), script["Unit"](0, 1, 0.25)], np.array([[1.0], [3.0], [2.0]])
    model = cn.Model.from_dict({"entities": [{"name": "a", "storage": {"size": 1, "power": 1, "initial": 1}}]})

    def chance(unit, states):
        repair = 1 / unit.repair_hours
        change = [repair * unit.outage_rate / (1 - unit.outage_rate), repair]
        steps = [change[one] if one != other else 1 - change[one] for one, other in itertools.pairwise(states)]
        return (unit.outage_rate if states[0] else 1 - unit.outage_rate) * np.prod(steps)

    expected = {"LOLE": 0, "EENS": 0}
    for histories in itertools.product(itertools.product([0, 1], repeat=3), repeat=2):
        weight, level = np.prod([chance(*each) for each in zip(units, histories, strict=True)]), 1
        for hour, (demand,) in enumerate(load):
            net = sum(unit.capacity * (1 - out[hour]) for unit, out in zip(units, histories, strict=True)) - demand
            lack, level = max(-net - level, 0), np.clip(level + net, 0, 1)
            expected["LOLE"] += weight * (lack > 0)
            expected["EENS"] += weight * lack

    for name, (mean, half) in script["estimate"](model, load, units, years=2000).items():
        assert abs(mean - expected[name]) < 1.5 * half < 0.1
