"""Turn a MATPOWER case into a transport model: a bus is an entity, and a branch a link that works both ways.

python examples/from_matpower.py case118.m model.yaml
"""

import re
import sys
from pathlib import Path
from typing import Any

import coopnet as cn

LEFT_OUT = "impedances, losses, voltages, reactive power, shunts, minimum outputs, generator costs and DC lines"
# Columns, from 0, as in MATPOWER's idx_bus, idx_gen and idx_brch.
BUS_TYPE, PD, ISOLATED = 1, 2, 4
GEN_STATUS, PMAX = 7, 8
RATE_A, BR_STATUS = 5, 10


def matrix(text: str, name: str) -> list[list[float]]:
    found = re.search(rf"mpc\.{name}\s*=\s*\[(.*?)\]", re.sub(r"%.*", "", text), re.DOTALL)
    if not found:
        sys.exit(f"the case has no mpc.{name}")
    rows = (row.replace(",", " ").split() for row in re.split(r"[;\n]", found[1]))
    return [[float(cell) for cell in row] for row in rows if row]


def convert(text: str) -> cn.Model:
    # A negative load is generation that is netted off at the bus.
    buses: dict[float, dict[str, Any]] = {
        bus[0]: {"name": f"{bus[0]:.0f}", "demand": max(bus[PD], 0), "supply": max(-bus[PD], 0)}
        for bus in matrix(text, "bus")
        if bus[BUS_TYPE] != ISOLATED
    }
    for unit in matrix(text, "gen"):
        if unit[GEN_STATUS] > 0 and unit[0] in buses:
            buses[unit[0]]["supply"] = round(buses[unit[0]]["supply"] + max(unit[PMAX], 0), 9)

    # A rating of 0 means no limit.
    links = [
        {"from": buses[branch[0]]["name"], "to": buses[branch[1]]["name"]}
        | ({"capacity": branch[RATE_A]} if branch[RATE_A] else {})
        for branch in matrix(text, "branch")
        if branch[BR_STATUS] > 0 and branch[0] != branch[1] and branch[0] in buses and branch[1] in buses
    ]
    return cn.Model.from_dict({"relay": True, "undirected": True, "entities": list(buses.values()), "links": links})


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    Path(sys.argv[2]).write_text(convert(Path(sys.argv[1]).read_text()).export("yaml"))
    print(f"Left out: {LEFT_OUT}.", file=sys.stderr)
