"""The other bargains, sweeps and slopes."""

import runpy

import coopnet as cn
import numpy as np
import pandas as pd
import pytest


def test_each_rule_is_the_command_s(root, command):
    for rule in ("utilitarian", "egalitarian", "kalai-smorodinsky"):
        found = cn.nash(cn.example("energy"), rule=rule, exact=True)
        assert found.to_dict() == command("nash", root / "models/energy.yaml", "--rule", rule, "--exact")
        assert found.objective.lower == found.objective.upper and cn.verify(cn.example("energy"), found)
    with pytest.raises(cn.InputError, match="transfers"):
        cn.nash(cn.example("energy"), rule="egalitarian", transfers=True)


def test_a_sweep_is_a_frame_under_the_rows_index():
    model = cn.Model.from_arrays(demand=[3, 1], supply=[2, 3], links="all", shortage_price=2, weight=[1, 3])
    sweep = cn.nash(model, demands=pd.DataFrame({0: [3, 4, 9], 1: 1}, index=["a", "b", "c"]), transfers=True)
    frame = sweep.to_frame()
    assert frame["status"].to_dict() == {"a": "agreement", "b": "agreement", "c": "infeasible"}
    assert frame.loc["b", ["gain.0", "gain.1"]].tolist() == [1, 3]
    assert sweep[1].h_star_value / 2 == pytest.approx(13.5) and cn.verify(model, sweep[1])


def test_slopes_are_shaped_like_the_rates():
    demand, supply = np.array([[3.0, 1], [1, 1]]), np.array([[2.0, 5], [3, 0]])
    model = cn.Model.from_arrays(demand, supply, "all")
    found = cn.check(model, slopes=True)
    assert found.demand_slopes.tolist() == [[-0.5, 0], [-0.5, 0]] == (-found.supply_slopes).tolist()
    assert len(found.slopes_frame()) == 7 and "0.0" not in str(found).split("Bottleneck")[1].splitlines()[0]
    assert cn.check(model, load=0.5).margin.lower == cn.check(model, demand=demand / 2).margin.lower == 1.5


def test_the_region_of_gains_holds_each_deal():
    region = cn.region(cn.example("energy"), "hospital", "data-centre", gains=True)
    nash = next(deal for deal in region.deals if deal.rule == "nash")
    assert len(region.deals) == 4 and nash.x == pytest.approx(cn.nash(cn.example("energy")).entities[0].gain)


def test_the_figures_show_what_their_script_says(root):
    bargains, queues = runpy.run_path(str(root / "examples/paper_figures.py"))["draw"](slots=40_000).axes
    nash, algorithm3 = (line.get_ydata() for line in bargains.lines)
    assert nash[-1] > 0.95 > algorithm3[-1]
    assert all((np.diff(line.get_ydata()) > 0).all() for line in queues.lines)
