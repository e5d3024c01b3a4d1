"""Sample years of outages from each unit's outage rate, and estimate LOLE and EENS with an interval.

    python examples/outage_years.py

Each year is a run, so the battery carries nothing from one into the next, and years are independent samples.
"""

from collections.abc import Sequence
from typing import NamedTuple

import coopnet as cn
import numpy as np
from numpy.typing import NDArray

NORMAL_95 = 1.96


class Unit(NamedTuple):
    entity: int
    capacity: float
    outage_rate: float
    """The share of the time for which it is out."""
    repair_hours: float = 1


def sample_supplies(units: Sequence[Unit], shape: tuple[int, int, int], seed: int) -> NDArray[np.float64]:
    """By year, hour and entity. Each unit fails and is repaired as a Markov chain of two states."""
    rng, supplies = np.random.default_rng(seed), np.zeros(shape)
    for unit in units:
        repair = 1 / unit.repair_hours
        failure = repair * unit.outage_rate / (1 - unit.outage_rate)
        is_out = rng.random(shape[0]) < unit.outage_rate
        for hour in range(shape[1]):
            supplies[:, hour, unit.entity] += unit.capacity * ~is_out
            is_out ^= rng.random(shape[0]) < np.where(is_out, repair, failure)
    return supplies


def estimate(
    model: cn.Model, load: NDArray[np.float64], units: Sequence[Unit], years: int, seed: int = 1
) -> dict[str, tuple[float, float]]:
    """LOLE and EENS, each as a mean and half its 95% interval. `load` is by hour and entity."""
    supplies = sample_supplies(units, (years, len(load), load.shape[1]), seed).reshape(-1, load.shape[1])
    year = np.repeat(np.arange(years), len(load))
    found = cn.shortfall(model, np.tile(load, (years, 1)), supplies, restart_by=year, by=year)

    samples = {
        "LOLE": [float(part.together.short_rows) for part in found.by],
        "EENS": [part.together.unserved.value for part in found.by],
    }
    return {
        name: (float(np.mean(own)), NORMAL_95 * float(np.std(own, ddof=1)) / years**0.5)
        for name, own in samples.items()
    }


if __name__ == "__main__":
    battery = {"size": 40, "power": 20, "initial": 40}
    entities = [{"name": "coast"}, {"name": "city", "storage": battery}]
    grid = cn.Model.from_dict({"relay": True, "entities": entities, "links": [{"from": "coast", "to": "city"}]})
    daily = 1 + 0.3 * np.sin(np.arange(8760) * 2 * np.pi / 24)
    fleet = [Unit(0, 50, 0.02, 20)] * 3 + [Unit(1, 30, 0.05, 10)] * 2
    for index, (mean, half) in estimate(grid, np.outer(daily, [20, 90]).round(1), fleet, years=20).items():
        print(f"{index}: {mean:.1f} ± {half:.1f} a year")
