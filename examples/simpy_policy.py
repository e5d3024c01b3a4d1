"""Run a coopnet policy in SimPy, and check that it delivers each demand plus the margin.

python examples/simpy_policy.py models/plants.yaml
"""

import sys
from collections import defaultdict
from collections.abc import Generator
from fractions import Fraction
from typing import Any

import coopnet as cn
import simpy

SLOTS = 100_000
model = cn.Model.read(sys.argv[1])
solution = cn.policy(model)
sampler = solution.sampler(seed=1)
delivered: dict[tuple[str, str], float] = defaultdict(float)


def rates(value: Any) -> dict[str, float]:
    """Amounts by commodity. With one commodity the model holds a plain number."""
    named = value if isinstance(value, dict) else {model.commodities[0]: value}
    return {commodity: float(Fraction(amount)) for commodity, amount in named.items()}


def producer(env: simpy.Environment, entity: dict[str, Any]) -> Generator[simpy.Event, None, None]:
    outputs = {plan["name"]: rates(plan["output"]) for plan in entity.get("plans", [])}
    supply = rates(entity.get("supply", {}))
    while True:
        output = outputs.get(sampler.plan(entity["name"]), {})
        for commodity in model.commodities:
            consumer = sampler.consumer(entity["name"], commodity)
            delivered[consumer, commodity] += supply.get(commodity, 0) + output.get(commodity, 0)
        yield env.timeout(1)


entities = model.to_dict()["entities"]
environment = simpy.Environment()
for member in entities:
    environment.process(producer(environment, member))
environment.run(until=SLOTS)

for member in entities:
    for good, demand in rates(member.get("demand", {})).items():
        rate = delivered[member["name"], good] / SLOTS
        promised = demand + float(solution.margin or 0)
        print(f"{member['name']} gets {rate:.2f} {good}; promised {promised:.2f}")
        if rate < 0.97 * promised:
            sys.exit("the policy did not keep its promise")
