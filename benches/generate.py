"""Write a seeded benchmark economy.

    generate.py single|multi SHAPE ENTITIES PATH [SEED [VARIANT]]

`single` has one commodity and is a folder of CSV tables; `multi` has 4 commodities with 4 plans,
as JSON. SHAPE is grid, random, chain, all, or the path of an edge list whose nodes count from 0.
VARIANT is shuffled, equal, digits (15 of them), wide (20 commodities and plans) or cut (5% of the
entities lose their incoming links).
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
    drawn = rng.randint(low, high) / 100
    if variant == "digits":
        return float(f"{drawn + random.Random(drawn + low).random() / 100:.15g}")
    return (low + high) / 200 if variant == "equal" else drawn


def single(shape: str, count: int, folder: Path, rng: random.Random, variant: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rows = [f"e{i},{rate(500, 1400, rng, variant)},{rate(500, 1500, rng, variant)}\n" for i in range(count)]
    pairs = ["*,*\n"] if shape == "all" else [f"e{j},e{i}\n" for j, i in links(shape, count, rng)]
    if variant == "shuffled":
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
    named = "all" if shape == "all" else [[f"e{j}", f"e{i}"] for j, i in pairs if i not in cut]
    file.write_text(json.dumps({"commodities": goods, "entities": entities, "links": named}))


if __name__ == "__main__":
    if len(sys.argv) not in (5, 6, 7):
        sys.exit(__doc__)
    kind, graph, size, path, seed, change = [*sys.argv[1:], *["1", ""][len(sys.argv) - 5 :]]
    {"single": single, "multi": multi}[kind](graph, int(size), Path(path), random.Random(int(seed)), change)
