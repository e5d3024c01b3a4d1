"""Rows that set any number, storage and design."""

import pickle

import coopnet as cn
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore:.*label columns")


@pytest.fixture
def day():
    rows = cn.example_rows("community-battery")
    return rows.set_index(pd.to_datetime(rows.pop("time")))


def test_a_bill_with_storage_is_the_commands(root, command, day):
    model = cn.example("community-battery")
    bill = cn.share(model, rows=day)
    files = [root / "models" / f"community-battery.{ending}" for ending in ("yaml", "csv")]
    assert bill.to_dict() == command("share", files[0], "--rows", files[1])
    assert cn.verify(model, bill, rows=day)
    assert cn.share(model, rows=day, no_storage=True).total_cost.lower > bill.total_cost.upper


def test_the_schedule_is_a_frame_that_survives_a_pickle(day):
    schedule = pickle.loads(pickle.dumps(cn.share(cn.example("community-battery"), rows=day))).schedule
    assert schedule.index.equals(day.index)
    moved = 0.95 * schedule.charge - schedule.discharge / 0.95
    assert list(schedule.level.diff()[1:]) == pytest.approx(list(moved[1:]), abs=1e-9)
    assert schedule.level.max() > 0


def test_parts_add_up_exactly(day):
    rates, prices = day.iloc[:, :-1], day.iloc[:, -1:]
    bill = cn.share(cn.example("community-battery"), rates, rows=[prices], by=day.index.hour // 12, no_storage=True)
    assert [part.label for part in bill.by] == ["0", "1"]
    for at, player in enumerate(bill.entities):
        assert sum(part.entities[at].pays for part in bill.by) == player.pays


def test_a_design_is_built_and_verified():
    model = cn.example("staffing")
    design = cn.design(model, margin=1, exact=True)
    assert design.status == "optimal"
    assert design.objective.lower == design.objective.upper == design.investment_cost
    assert cn.verify(model, design)
    assert cn.check(model).verdict == "unsustainable"
    assert cn.check(model, built=design).margin == cn.check(design.built_model()).margin
    assert cn.check(model, built=design).margin.lower >= 1
    assert design.to_frame().amount.sum() == sum(line.amount for line in design.build) > 0
