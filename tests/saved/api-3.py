"""A program that uses all the Python API that 888f231 added to that of 512606b. It must always run, unedited."""

import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd

import coopnet as cn

warnings.simplefilter("ignore", cn.InputWarning)
here = Path(__file__).parent / "888f231"
assert "time_limit" in cn.Flags.__optional_keys__ and issubclass(cn.records.Price, cn.Record)

# Rows by address, stores and parts
community, day = cn.example("community-battery"), cn.example_rows("community-battery")
assert isinstance(day, pd.DataFrame)
halves = ["early"] * 12 + ["late"] * 12
bill = cn.share(community, rows=day, by=halves, row_weight=1)
assert [part.label for part in bill.by] == ["early", "late"] and bill.storage_proof and len(bill.schedule) == 24
assert cn.verify(community, cn.share(community, rows=day), rows=day, row_weight=1)
assert cn.verify(community, bill) and cn.share(community, rows=[day], no_storage=True).stable
short = cn.shortfall(community, rows=day, by=halves)
assert short.without_storage.unserved.lower >= short.together.unserved.upper and "level" in short.schedule
assert len(cn.margins(community, rows=day)) == len(cn.check(community, rows=day)) == 24
assert "<html" in cn.report(community, rows=day).html

# Designs
island, hours = cn.example("island"), cn.example_rows("island")
design = cn.design(island, rows=hours, row_weight="hours", unserved=None, margin=0, shortage_price=None, exact=True)
assert isinstance(design, cn.Design) and design.status == "optimal" and design.objective.lower == design.objective.upper
assert isinstance(design.build[0].amount, Fraction) and design.investment_cost > 0 and design.unserved == 0
assert design.operating_cost >= 0 and design.rows == len(hours) and "amount" in design.to_frame()
assert cn.design(island, None, None, rows=hours, row_weight="hours", budget=10).unserved > 0
assert cn.shortfall(island, rows=hours, row_weight="hours", built=design).together.short_rows == 0
assert isinstance(design.built_model(), cn.Model) and len(design.schedule) == len(hours)
staffing = cn.Model.read(here / "staffing.yaml")
assert cn.design(staffing).service_matrix().ndim == 2 and cn.verify(staffing, here / "staffing.design.json")
assert cn.check(staffing, built=here / "staffing.design.json", scale=True).max_scale.lower > 1

# Requests, modes and rules of one's own
centre = cn.policy(cn.example("call-centre"), balanced=True)
kind = centre.policy.flows[0].to
assert centre.routing_matrix().ndim == 2 and centre.sampler(seed=1).server(kind) in cn.example("call-centre").entities
radios = cn.example("radios")
schedule = cn.policy(radios).policy.modes[0].schedule
assert cn.policy(radios).sampler(seed=1).mode(schedule) in (None, 0, 1, 2) and cn.explain(radios).full_schedules
assert len(cn.simulate(radios, "backpressure", slots=100).trace) > 0

queue = cn.Model.from_arrays(demand=[0.5], supply=[1])
assert cn.check(queue, supply_rates=[2]).margin.lower == Fraction(3, 2)
stepper = cn.Stepper(queue, slots=5, period=1, arrivals="poisson", supply="constant", batch=None, seed=1, replications=1)
for table in "sender receiver link capacity capacities efficiency cost relays plan_output plan_cost".split():
    assert isinstance(getattr(stepper, table), np.ndarray)
assert stepper.modes == [] and stepper.slot == 0 and stepper.starts_period
while not stepper.finished:
    stepper.step(cn.Action(np.minimum(stepper.supply, stepper.backlog), plans=None, modes=None))
assert stepper.result().mean_backlog >= 0 and stepper.result().too_short in (True, False)
assert cn.simulate(queue, lambda state: state.supply, slots=5, replications=1).queues[0].mean_wait >= 0
