"""The parts of compare.py that time storage and `design`, beside the fastest of HiGHS's solvers."""

import json
import random
from pathlib import Path
from typing import Any

import numpy as np
from horizon_peer import over_time
from measure import WORK, Run, agree, coopnet, header, once, row

HOURS_A_MONTH = 730


def saved(name: str, content: Any) -> Path:
    """A model or a frame, as a file."""
    WORK.mkdir(parents=True, exist_ok=True)
    if isinstance(content, dict):
        (WORK / name).write_text(json.dumps(content))
    else:
        content.to_csv(WORK / name, index=False)
    return WORK / name


def proved(command: str, model: Path, *flags: str | Path) -> tuple[Run, dict[str, Any]]:
    """A timed run and its answer, which `verify` has accepted."""
    run = coopnet(command, model, *flags, "--json")
    if command != "shortfall":
        once(("verify", model, run.output), WORK / "verified.txt")
    return run, json.loads(run.output.read_text())


def show(label: str, run: Run, ours: float, peer: tuple[float, float, str]) -> None:
    value, seconds, name = peer
    if not np.isnan(value):
        agree(label, ours, value)
    row(label, *run.cells(), name, f"{seconds:.3g}", f"{'over ' * int(np.isnan(value))}{seconds / run.seconds:.1f}")


def joint(folder: str, houses: str = "17", rows: str = "8760", peer: str = "yes") -> None:
    """The same with a peak price for each month, and the batteries for sale."""
    storage(folder, houses, rows, peer, builds=True)


def houses_model(folder: str, houses: int, rows: int, builds: bool) -> tuple[dict[str, Any], list[str | Path], Any]:
    """The model, the flags of its tables, and for a peer each row's net supplies, price and month."""
    import pandas as pd

    names = [f"house{at + 1}" for at in range(houses)]
    load, sun, price = (pd.read_csv(Path(folder, f"{name}.csv"))[:rows] for name in ("load", "sun", "price"))
    load, sun = (
        pd.DataFrame({name: np.roll(table[names[at % 17]], 168 * (at // 17)) for at, name in enumerate(names)})
        for table in (load, sun)
    )
    rng = random.Random(1)
    losses = {"charge_efficiency": 0.95, "discharge_efficiency": 0.95}
    stores = [{"size": rng.randint(30, 140) / 10, "power": rng.randint(20, 60) / 10, **losses} for _ in names]
    tariff = {"shortage_price": 0.25, "surplus_price": 0.05}
    entities = [{"name": name, "storage": store, **tariff} for name, store in zip(names, stores, strict=True)]
    model: dict[str, Any] = {"relay": True, "links": "all", "entities": entities}
    months = np.arange(len(load)) // HOURS_A_MONTH if builds else None
    if builds:
        model |= {"peak_price": 8, "investments": []}
        for name, store in zip(names, stores, strict=True):
            adds = {f"{name}.storage.{key}": store[key] for key in ("size", "power")}
            cost = round(rng.uniform(30, 50) * store["size"] * len(load) / 8760, 2)
            model["investments"].append({"name": name + "-battery", "cost": cost, "most": 2, "adds": adds})
            store |= {"size": 0, "power": 0}

    tables: list[str | Path] = ["--demands", saved("load.csv", load), "--supplies", saved("sun.csv", sun)]
    tables += ["--rows", saved("price.csv", price.iloc[:, -1:].assign(**{"period": months} if builds else {}))]
    return model, tables, ((sun - load).to_numpy(), price.iloc[:, -1].to_numpy(), months)


def storage(folder: str, houses: str = "17", rows: str = "8760", peer: str = "yes", builds: bool = False) -> None:
    """FOLDER has CityLearn's `load.csv`, `sun.csv` and `price.csv`. Past 17, houses repeat a week later."""
    model, tables, (nets, prices, months) = houses_model(folder, int(houses), int(rows), builds)
    run, bill = proved("share", saved("houses.json", model), *tables, *["--build", "--peak-by", "period"] * builds)
    header("share, with stores", "s", "MB", "peer", "peer s", "ratio")
    label = f"{houses} houses, {rows} rows"
    if peer != "yes":
        return row(label, *run.cells(), "", "", "")

    value, seconds, name = over_time(model, nets, prices, periods=months).race()
    for at, entity in enumerate(model["entities"]):
        own = {**model, "entities": [entity], "investments": model.get("investments", [])[at : at + 1]}
        alone, more, _ = over_time(own, nets[:, [at]], prices, periods=months).race(("simplex", "ipx", "hipo"))
        agree(entity["name"], bill["entities"][at]["alone"], alone)
        seconds += more
    return show(label, run, bill["total_cost"]["value"], (value, seconds, name))


def grid(folder: str, question: str) -> None:
    """FOLDER is as for `year`. The question is `stores`, for five of them, or `lines`, for capacity on each."""
    import pandas as pd

    tables = [Path(folder, f"{role}.csv") for role in ("demands", "supplies")]
    names = pd.read_csv(Path(folder, "model", "entities.csv"), dtype=str)["name"]
    lines = pd.read_csv(Path(folder, "model", "links.csv"), dtype={"from": str, "to": str}).to_dict("records")
    demands, supplies = (pd.read_csv(table)[names].to_numpy() for table in tables)
    entities = [{"name": name, "shortage_price": 1 if question == "stores" else 100} for name in names]
    links = [{**line, "name": f"line{at}"} for at, line in enumerate(lines)]
    model = {"relay": True, "undirected": True, "entities": entities, "links": links}
    if question == "stores":
        for at in np.argsort(-demands.sum(axis=0))[:5]:
            entities[at]["storage"] = {"size": 600, "power": 150, "charge_efficiency": 0.9}
    else:
        model["investments"] = [
            {"name": f"more{at}", "cost": 500, "adds": {f"line{at}.capacity": 1}} for at in range(len(links))
        ]

    command = "shortfall" if question == "stores" else "design"
    run, answer = proved(command, saved("grid.json", model), "--demands", tables[0], "--supplies", tables[1])
    ours = answer["together"]["unserved"] if question == "stores" else answer["objective"]
    header(command, "s", "MB", "peer", "peer s", "ratio")
    show(
        f"a year, with {question}",
        run,
        ours["value"],
        over_time(model, supplies - demands).race(("simplex", "hipo", "ipx")),
    )


def energy(model: str, table: str) -> None:
    """PyPSA's "model-energy", as a model and a table in rows of three hours."""
    import pandas as pd
    import yaml

    fields, rows = yaml.safe_load(Path(model).read_text()), pd.read_csv(table)
    nets = np.column_stack([-rows.get(entity["name"], np.zeros(len(rows))) for entity in fields["entities"]])
    yields = {name.removesuffix(".yield"): rows[name].to_numpy() for name in rows if name.endswith(".yield")}
    run, answer = proved("design", Path(model), "--demands", table, "--row-weight", "3")
    header("design", "s", "MB", "peer", "peer s", "ratio")
    show("model-energy", run, answer["objective"]["value"], over_time(fields, nets, None, 3, yields).race())


def staffing_model(seed: int) -> dict[str, Any]:
    """30 kinds of whole agent, each with three of ten skills."""
    rng = random.Random(seed)
    calls = [{"name": f"calls{at}", "demand": rng.randint(20, 120)} for at in range(10)]
    agents = [{"name": f"agents{at}"} for at in range(30)]
    skills = [(agent["name"], call["name"]) for agent in agents for call in rng.sample(calls, 3)]
    links = [{"from": agent, "to": call, "efficiency": rng.randint(4, 14)} for agent, call in skills]
    hires = [
        {"name": f"hire{at}", "cost": rng.randint(20, 50), "whole": True, "adds": {f"agents{at}.supply": 1}}
        for at in range(30)
    ]
    return {"entities": [*agents, *calls], "links": links, "investments": hires}


def staffing(seconds: str = "30") -> None:
    header("design", "s", "MB", "peer", "peer s", "ratio")
    for seed in range(1, 4):
        model = staffing_model(seed)
        run, answer = proved("design", saved("staffing.json", model), "--time-limit", seconds)
        nets = -np.array([[entity.get("demand", 0) for entity in model["entities"]]])
        show(
            f"seed {seed}, {answer['status']}",
            run,
            answer["objective"]["value"],
            over_time(model, nets).race(("choose",)),
        )
