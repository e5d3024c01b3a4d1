"""What a type checker and an editor see."""

import subprocess
import sys

import coopnet as cn
import pytest
from coopnet._records import declared

RIGHT = """
from fractions import Fraction
import coopnet as cn
model = cn.example("community")
bill = cn.share(model, rule="nash", time_limit=5)
pays: Fraction = bill.entities[0].pays
least: Fraction = bill.total_cost.lower
backlog: float = cn.simulate(model, lambda state: state.supply[state.sender], slots=5).mean_backlog
amounts: list[Fraction] = [line.amount for line in cn.design(model, budget=3).build]
"""
WRONG = [
    "cn.share(model).total_cots",
    "cn.simulate(model, slot=5)",
    "cn.share(model, rule='shapely')",
    "cn.shortfall(model).together.unserved.lowr",
    "cn.check(model).margin.lower",
    "name: str = cn.nash(model).entities[0].standalone_cost",
    "cn.Model.import_graph('a.gml', capacity='weight')",
]


def test_mypy_accepts_a_right_program_and_refuses_each_wrong_line(tmp_path):
    (tmp_path / "program.py").write_text(RIGHT + "\n".join(WRONG))
    done = subprocess.run([sys.executable, "-m", "mypy", "--strict", "program.py"], cwd=tmp_path, capture_output=True)
    faulty = {int(line.split(b":")[1]) for line in done.stdout.splitlines() if b": error:" in line}
    first = RIGHT.count("\n") + 1
    assert faulty == set(range(first, first + len(WRONG))), done.stdout


def undeclared(value):
    if isinstance(value, list):
        return set().union(*map(undeclared, value))
    if not isinstance(value, cn.Record) or type(value) is cn.Record:
        return set()
    own = {(type(value).__name__, field) for field in value._fields.keys() - declared(type(value)).keys() - {"exact"}}
    return own.union(*(undeclared(value[field]) for field in value._fields))


@pytest.mark.filterwarnings("ignore::coopnet.InputWarning")
@pytest.mark.parametrize("name", cn.examples())
def test_every_field_is_declared(name):
    model = cn.example(name)
    results = [cn.check(model, scale=True), cn.policy(model), cn.explain(model), cn.shortfall(model, new_links=True)]
    results += [cn.nash(model, shortage_price=50), cn.simulate(model, slots=50), cn.design(model)]
    results += [cn.verify(model, results[1])] + ([] if name == "radios" else [cn.share(model, shortage_price=50)])
    assert undeclared(results) == set()
