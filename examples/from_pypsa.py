"""Turn a PyPSA network, as `export_to_csv_folder` writes it, into a model and a table of its snapshots.

    python examples/from_pypsa.py network/ model.yaml rows.csv
    coopnet share model.yaml --rows rows.csv --row-weight weight --shortage-price 1000

A bus is an entity. Each generator and storage unit is one too, linked to its bus; a generator's link bears its cost.
"""

import sys
from pathlib import Path
from typing import Any

import coopnet as cn
import pandas as pd

LEFT_OUT = (
    "impedances, ramps, commitment, minimum outputs, what may be extended, stores, inflow, links' further buses, "
    "global constraints, and every time series but p_set and p_max_pu"
)


def components(folder: Path, name: str, **defaults: Any) -> pd.DataFrame:
    """The active components of a kind. PyPSA writes no column that holds only its default."""
    path, buses = folder / f"{name}.csv", dict.fromkeys(("name", "bus", "bus0", "bus1"), str)
    table = pd.read_csv(path, dtype=buses).set_index("name") if path.exists() else pd.DataFrame()
    for column, default in {"active": True, **defaults}.items():
        table[column] = table[column].fillna(default) if column in table else default
    return table[table["active"].astype(bool)]


def series(folder: Path, name: str, field: str, table: pd.DataFrame, count: int) -> pd.DataFrame:
    """A field of each component in each snapshot."""
    path = folder / f"{name}-{field}.csv"
    varying = pd.read_csv(path, index_col=0).reset_index(drop=True) if path.exists() else pd.DataFrame()
    return pd.DataFrame({one: varying.get(one, table[field][one]) for one in table.index}, index=range(count))


def links_of(folder: Path) -> list[dict[str, Any]]:
    links = []
    for kind in ("lines", "transformers"):
        for line in components(folder, kind, s_nom=0, s_max_pu=1).itertuples():
            ends = (line.bus0, line.bus1), (line.bus1, line.bus0)
            links += [{"from": one, "to": other, "capacity": line.s_nom * line.s_max_pu} for one, other in ends]
    for link in components(
        folder, "links", p_nom=0, p_max_pu=1, p_min_pu=0, efficiency=1, marginal_cost=0
    ).itertuples():
        terms = {"capacity": link.p_nom * link.p_max_pu, "efficiency": link.efficiency, "cost": link.marginal_cost}
        links.append({"from": link.bus0, "to": link.bus1, **terms})
        if link.p_min_pu < 0:
            links.append({"from": link.bus1, "to": link.bus0, **terms, "capacity": -link.p_nom * link.p_min_pu})
    return links


def convert(folder: Path) -> tuple[cn.Model, pd.DataFrame]:
    snapshots = pd.read_csv(folder / "snapshots.csv")
    rows = pd.DataFrame({"time": snapshots.get("snapshot", snapshots.index), "weight": snapshots.get("objective", 1)})
    entities: list[dict[str, Any]] = [{"name": bus} for bus in components(folder, "buses").index]
    links = links_of(folder)

    # A negative load is supply.
    loads = components(folder, "loads", p_set=0, bus="")
    for bus, net in series(folder, "loads", "p_set", loads, len(rows)).T.groupby(loads["bus"]).sum().iterrows():
        rows[f"{bus}.demand"], rows[f"{bus}.supply"] = net.clip(lower=0), (-net).clip(lower=0)

    units = components(folder, "generators", p_nom=0, p_max_pu=1, marginal_cost=0)
    for name, share in series(folder, "generators", "p_max_pu", units, len(rows)).items():
        unit, own = units.loc[name], f"generator {name}"
        entities.append({"name": own, "owner": unit.bus})
        links.append({"from": own, "to": unit.bus, "cost": unit.marginal_cost})
        rows[f"{own}.supply"] = (unit.p_nom * share).clip(lower=0)

    losses = {"efficiency_store": 1, "efficiency_dispatch": 1, "standing_loss": 0}
    start = {"cyclic_state_of_charge": False, "state_of_charge_initial": 0}
    for unit in components(folder, "storage_units", p_nom=0, max_hours=1, **losses, **start).itertuples():
        store = {"size": unit.p_nom * unit.max_hours, "power": unit.p_nom, "retention": 1 - unit.standing_loss}
        store |= {"charge_efficiency": unit.efficiency_store, "discharge_efficiency": unit.efficiency_dispatch}
        store |= {} if unit.cyclic_state_of_charge else {"initial": unit.state_of_charge_initial}
        entities.append({"name": f"storage {unit.Index}", "owner": unit.bus, "storage": store})
        links += [{"from": f"storage {unit.Index}", "to": unit.bus}, {"from": unit.bus, "to": f"storage {unit.Index}"}]

    return cn.Model.from_dict({"relay": True, "entities": entities, "links": links}), rows.round(9)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    model, table = convert(Path(sys.argv[1]))
    Path(sys.argv[2]).write_text(model.export("yaml"))
    table.to_csv(sys.argv[3], index=False)
    print(f"Left out: {LEFT_OUT}.", file=sys.stderr)
