"""Run a coopnet policy in SimPy, and check that it delivers each demand plus the margin.

coopnet export models/plants.yaml --to json -o model.json
coopnet policy model.json -o policy.json
python examples/simpy_policy.py model.json policy.json
"""

import json
import random
import sys
from collections import defaultdict
from collections.abc import Generator
from fractions import Fraction
from pathlib import Path
from typing import Any

import simpy

SLOTS = 100_000
model, result = (json.loads(Path(path).read_text()) for path in sys.argv[1:3])
commodities = model.get("commodities", ["resource"])
delivered: dict[tuple[str, str], float] = defaultdict(float)
rng = random.Random(1)


def rates(value: Any) -> dict[str, float]:
    """Amounts by commodity. With one commodity the model holds a plain number."""
    named = value if isinstance(value, dict) else {commodities[0]: value}
    return {commodity: float(Fraction(amount)) for commodity, amount in named.items()}


def draw(entries: list[dict[str, Any]], field: str) -> Any:
    """One entry's field. The probability that is left over means idling."""
    weights = [entry["probability"] for entry in entries]
    return rng.choices([*(entry[field] for entry in entries), None], [*weights, max(0, 1 - sum(weights))])[0]


def producer(env: simpy.Environment, entity: dict[str, Any]) -> Generator[simpy.Event, None, None]:
    shares = [share for share in result["policy"]["plans"] if share["entity"] == entity["name"]]
    service = [entry for entry in result["policy"]["service"] if entry["from"] == entity["name"]]
    outputs = {plan["name"]: rates(plan["output"]) for plan in entity.get("plans", [])}
    supply = rates(entity.get("supply", {}))
    while True:
        output = outputs.get(draw(shares, "plan"), {})
        for commodity in commodities:
            consumer = draw([entry for entry in service if entry["commodity"] == commodity], "to")
            delivered[consumer, commodity] += supply.get(commodity, 0) + output.get(commodity, 0)
        yield env.timeout(1)


environment = simpy.Environment()
for member in model["entities"]:
    environment.process(producer(environment, member))
environment.run(until=SLOTS)

for member in model["entities"]:
    for good, demand in rates(member.get("demand", {})).items():
        rate, promised = delivered[member["name"], good] / SLOTS, demand + result["margin"]["value"]
        print(f"{member['name']} gets {rate:.2f} {good}; promised {promised:.2f}")
        if rate < 0.97 * promised:
            sys.exit("the policy did not keep its promise")
