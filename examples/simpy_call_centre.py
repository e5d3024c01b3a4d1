"""A call centre in SimPy, whose calls are routed by a coopnet policy.

    python examples/simpy_call_centre.py 0.95

The argument is the load, as a share of the most that the centre can take. The program prints how
many calls wait halfway through and at the end: few below 1, and ever more above it.
"""

import random
import sys
from collections.abc import Generator

import coopnet as cn
import simpy

HOURS = 1500
Process = Generator[simpy.Event, None, None]

load = float(sys.argv[1])
centre = cn.example("call-centre")
fields = centre.to_dict()
agents = {entity["name"]: entity["supply"] for entity in fields["entities"] if "supply" in entity}
speeds = {(link["from"], link["to"]): link["efficiency"] for link in fields["links"]}

policy = cn.policy(centre, aim="load")
assert policy.max_scale is not None
most = float(policy.max_scale)
sampler = policy.sampler(steady=True)

random.seed(1)
environment = simpy.Environment()
teams = {team: simpy.Resource(environment, count) for team, count in agents.items()}


def call(kind: str) -> Process:
    # `server` gives shares of the calls. `consumer` gives shares of time, which would overload a team.
    team = sampler.server(kind)
    with teams[team].request() as turn:
        yield turn
        yield environment.timeout(random.expovariate(speeds[team, kind]))


def callers(kind: str, rate: float) -> Process:
    while True:
        yield environment.timeout(random.expovariate(rate))
        environment.process(call(kind))


for entity in fields["entities"]:
    if "demand" in entity:
        environment.process(callers(entity["name"], load * most * entity["demand"]))
for hour in (HOURS // 2, HOURS):
    environment.run(until=hour)
    print(sum(len(team.queue) for team in teams.values()), "calls wait at hour", hour)
