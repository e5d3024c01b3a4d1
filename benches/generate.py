"""Write a seeded benchmark economy.

    generate.py KIND SHAPE ENTITIES PATH [SEED [VARIANT]]

| KIND | holds |
| single | one commodity, as a folder of CSV tables |
| multi | 4 commodities with 4 plans, as JSON |
| network | one commodity, few producers and capacities, as tables to be read with --relay |
| street | pooled houses, as JSON, with a year of load and sun in tables beside it |

SHAPE is grid, random, chain, all, or the path of an edge list whose nodes count from 0. VARIANT is
shuffled, equal, digits (15 of them), or for single, level (1,000,000 plus a digit, shuffled). For
multi it may be wide (20 commodities and plans), cut (5% of the entities lose their incoming links),
pairs (ten more pairs that supply only each other) or shared (links with capacities, and relays).
For network it may be lossy.
"""

import json
import math
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def links(shape: str, count: int, rng: random.Random) -> Iterator[tuple[int, int]]:
    """Pairs (producer, consumer). A grid has small separators; a random graph has none."""
    if shape not in ("grid", "random", "chain"):
        lines = [] if shape == "all" else Path(shape).read_text().splitlines()
        yield from ((int(line.split()[0]), int(line.split()[1])) for line in lines)
        return
    width = math.isqrt(count - 1) + 1
    for i in range(count):
        if shape == "grid":
            near = {i - width, i + width, *[i - 1] * (i % width > 0), *[i + 1] * (i % width < width - 1)}
        elif shape == "chain":
            near = {i - 1, i + 1}
        else:
            near = {(i + 1) % count, *(rng.randrange(count) for _ in range(4))} - {i}
        yield from ((j, i) for j in sorted(near) if 0 <= j < count)


def rate(low: int, high: int, rng: random.Random, variant: str) -> float:
    """A number between two given in hundredths."""
    if variant == "level":
        return 1_000_000 + rng.randint(0, 9)
    drawn = rng.randint(low, high) / 100
    if variant == "digits":
        return float(f"{drawn + random.Random(drawn + low).random() / 100:.15g}")
    return (low + high) / 200 if variant == "equal" else drawn


def single(shape: str, count: int, folder: Path, rng: random.Random, variant: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rows = [f"e{i},{rate(500, 1400, rng, variant)},{rate(500, 1500, rng, variant)}\n" for i in range(count)]
    pairs = ["*,*\n"] if shape == "all" else [f"e{j},e{i}\n" for j, i in links(shape, count, rng)]
    if variant in ("shuffled", "level"):
        rng.shuffle(rows)
        rng.shuffle(pairs)
    (folder / "entities.csv").write_text("name,demand,supply\n" + "".join(rows))
    (folder / "links.csv").write_text("from,to\n" + "".join(pairs))


def entity(name: str, goods: list[str], rng: random.Random, variant: str) -> dict[str, Any]:
    """An entity that can just about stand alone, with one main output per plan."""
    plans = []
    for good in goods:
        output = {good: rate(200 * len(goods), 500 * len(goods), rng, variant)}
        if rng.random() < 0.5:
            side = rate(100, 500, rng, variant)
            output[rng.choice([other for other in goods if other != good])] = side
        plans.append({"name": f"make-{good}", "output": output, "cost": rate(100, 2000, rng, variant)})
    return {"name": name, "demand": {good: rate(20, 200, rng, variant) for good in goods}, "plans": plans}


def multi(shape: str, count: int, file: Path, rng: random.Random, variant: str) -> None:
    goods = [f"k{k}" for k in range(20 if variant == "wide" else 4)]
    entities = [entity(f"e{j}", goods, rng, variant) for j in range(count)]
    pairs = list(links(shape, count, rng))
    cut = set(rng.sample(range(count), count // 20)) if variant == "cut" else set()
    if variant == "shuffled":
        rng.shuffle(entities)
    named: list[Any] = [[f"e{j}", f"e{i}"] for j, i in pairs if i not in cut]
    if variant == "shared":
        named = [{"from": j, "to": i, "capacity": rate(50, 300, rng, "")} for j, i in named]
    for pair in range(10 * (variant == "pairs")):
        twin = entity("", goods, rng, "")
        twin["plans"] = [{"output": twin["demand"], "cost": 5}]
        entities += [{**twin, "name": f"{side}{pair}"} for side in "ab"]
        named += [[f"a{pair}", f"b{pair}"], [f"b{pair}", f"a{pair}"]]

    relays = {"relay": True} if variant == "shared" else {}
    file.write_text(
        json.dumps({"commodities": goods, "entities": entities, "links": "all" if shape == "all" else named, **relays})
    )


def network(shape: str, count: int, folder: Path, rng: random.Random, variant: str) -> None:
    """One entity in ten produces, so most demand is met over several hops."""
    folder.mkdir(parents=True, exist_ok=True)
    rows = (
        f"e{i},{rate(500, 1400, rng, '')},{rate(8000, 16000, rng, '') * (rng.random() < 0.1)}\n" for i in range(count)
    )
    (folder / "entities.csv").write_text("name,demand,supply\n" + "".join(rows))

    header, loss = (",efficiency", ",0.97") if variant == "lossy" else ("", "")
    lines = (f"e{j},e{i},{rate(2000, 8000, rng, '')}{loss}\n" for j, i in links(shape, count, rng))
    (folder / "links.csv").write_text(f"from,to,capacity{header}\n" + "".join(lines))


def street(_shape: str, count: int, file: Path, rng: random.Random, _variant: str) -> None:
    """Two houses in three have panels."""
    names = [f"h{i}" for i in range(count)]
    houses = [{"name": name, "shortage_price": 0.3, "surplus_price": 0.08} for name in names]
    file.write_text(json.dumps({"entities": houses, "links": "all"}))

    panels = [rng.uniform(3, 9) * (i % 3 > 0) for i in range(count)]
    daylight = [max(0, math.sin(math.pi * (hour % 24 - 6) / 12)) * rng.random() for hour in range(8760)]
    tables = {
        "load": [[rng.uniform(0.1, 2.5) for _ in names] for _ in daylight],
        "sun": [[light * size for size in panels] for light in daylight],
    }
    for role, table in tables.items():
        rows = [names, *([f"{cell:.2f}" for cell in row] for row in table)]
        file.with_suffix(f".{role}.csv").write_text("".join(",".join(row) + "\n" for row in rows))


if __name__ == "__main__":
    if len(sys.argv) not in (5, 6, 7):
        sys.exit(__doc__)
    kind, graph, size, path, seed, change = [*sys.argv[1:], *["1", ""][len(sys.argv) - 5 :]]
    write = {"single": single, "multi": multi, "network": network, "street": street}[kind]
    write(graph, int(size), Path(path), random.Random(int(seed)), change)
