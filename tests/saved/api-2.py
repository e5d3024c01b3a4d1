"""A program that uses the whole Python API of 512606b. It must always run, unedited."""

import pickle
import tempfile
import warnings
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import coopnet as cn

warnings.simplefilter("ignore", cn.InputWarning)
here = Path(__file__).parent / "512606b"
scratch = tempfile.TemporaryDirectory()
folder = Path(scratch.name)
assert isinstance(cn.__version__, str) and "plants" in cn.examples()

# Models
fields = {"entities": [{"name": 1, "demand": 3, "supply": 2}, {"name": 2, "demand": 1.5, "supply": 3}], "links": "all"}
model = cn.Model.from_dict(fields)
graph = nx.Graph([(1, 2)])
nx.set_node_attributes(graph, {1: {"demand": 3, "supply": 2}, 2: {"demand": 1.5, "supply": 3}})
model.write_tables(folder / "tables")
(folder / "edges.txt").write_text("a b\n")
alike = [
    model,
    pickle.loads(pickle.dumps(model)),
    cn.Model.from_dict(model.to_dict()),
    cn.Model.from_networkx(graph, commodities=None, relay=False),
    cn.Model.from_frames(pd.DataFrame(fields["entities"]), "all", None, undirected=False, relay=False),
    cn.Model.read(folder / "tables", undirected=True, relay=False, plain_links=False, decimal="point", encoding="utf-8"),
    cn.Model.from_arrays(pd.Series([3, 1.5]), pd.Series([2, 3]), "all"),
    cn.Model.from_arrays(
        [3, 1.5], [2, 3], [[0, 1]], capacity=[np.inf], efficiency=1, cost=0, shortage_price=9, surplus_price=[1, 1],
        relay=[True, False], undirected=True, names=["a", "b"], commodities=["rice"],
    ),
]
assert all(cn.check(each).margin == cn.Bounds(Fraction(1, 4), Fraction(1, 4)) for each in alike)
assert len(cn.Model.import_graph(folder / "edges.txt", each_demand=1, each_supply=2, relay=True, undirected=True)) == 2
assert list(model.entities) == [1, 2] and list(model.commodities) == ["resource"] and "entities" in model.export("yaml")

# Margins and policies
answer = cn.check(model, exact=True, solver="auto", time_limit=60, threads=1, all_pairs=True, demand=[1, 1], supply=[2, 2])
assert isinstance(answer, cn.Check) and isinstance(answer, cn.Result) and isinstance(answer.bottleneck[0], cn.Record)
assert answer.verdict == answer["verdict"] == answer.to_dict()["verdict"] == "sustainable"
assert float(answer.margin) == answer.margin.value == 1 and len(answer.to_frame()) == 2 and answer.to_json()
assert pickle.loads(pickle.dumps(answer)).margin == answer.margin and "sustainable" in str(answer) + answer._repr_html_()
rows = pd.DataFrame({1: [1.0, 5.0], 2: [1.0, 1.0]}, index=["calm", "peak"])
assert [each.verdict for each in cn.check(model, demands=rows, tolerance=0.1)] == ["sustainable", "unsustainable"]
assert cn.margins(model, rows)["peak"] == cn.margins(model, rows.to_numpy(), None, exact=True)[1] == -0.5

solution = cn.policy(model, balanced=True)
assert isinstance(solution, cn.Solution) and solution.service_matrix().shape == (2, 2)
assert cn.policy(alike[-1]).flow_matrix("rice").shape == (2, 2)
sampler = solution.sampler(seed=1)
assert isinstance(sampler, cn.Sampler) and sampler.consumer(1) in (1, 2) and sampler.plan(1) is None
checked = cn.verify(model, solution)
assert isinstance(checked, cn.Verification) and checked and checked.verified and cn.verify(model, solution.to_dict())

# The other questions
bargain = cn.nash(cn.example("plants"), eps1=0, eps2="0", shortage_price=None, transfers=False)
assert isinstance(bargain, cn.Bargain) and bargain.status == "agreement" and bargain.plan_matrix().ndim == 2
assert isinstance(bargain.entities[0].gain, Fraction) and float(bargain.h_star) > 0
explanation = cn.explain(model, exact=True)
assert isinstance(explanation, cn.Explanation) and explanation.max_scale.lower == Fraction(10, 9) and explanation.tiers
assert isinstance(cn.region(model, 1, 2), cn.Region)
short = cn.shortfall(model, rows, None, row_weight=[1, 3], new_links=True, exact=True)
assert isinstance(short, cn.Shortfall) and short.together.unserved.lower == 3 and short.by_row["peak"] == 1
assert cn.shortfall(model, rows.assign(w=[1, 3], note="x"), row_weight="w", label="note").together.short_rows == 3

community = cn.Model.read(here / "community.yaml")
table = here / "community.rows.csv"
bill = cn.share(community, table, rule="nucleolus", row_weight="w", samples=None, shortage_price=1, exact=True)
assert isinstance(bill, cn.Bill) and bill.stable and bill.leavers is None and "pays" in bill.to_frame()
assert cn.verify(community, here / "community.share.prices.json", table, row_weight="w")

run = cn.simulate(
    model, "max-weight", slots=1000, period=1, v=10, arrivals="bernoulli", supply="constant", batch=4, seed=2,
    replications=2, warmup=10, shortage_price=None,
)
assert isinstance(run, cn.Simulation) and run.mean_backlog > 0 and len(run.to_frame()) == 2
assert cn.simulate(model, solution, arrivals=rows).final_backlog >= 0
page = cn.report(model, rows, None, row_weight=None, title="two", shortage_price=1, transfers=False)
assert isinstance(page, cn.Page) and "<html" in page.html

try:
    cn.Model.from_arrays([-1])
except cn.InputError as error:
    assert isinstance(error, ValueError) and error.cause and error.remedy and error.file is None and error.place
else:
    raise AssertionError("a negative demand was accepted")
scratch.cleanup()
