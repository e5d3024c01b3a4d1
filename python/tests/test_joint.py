"""Bills that build, peaks, the dispatch, and the scripts that read other tools' files."""

import pickle
import subprocess
import sys

import coopnet as cn
import pandas as pd
import pytest

STREET = {
    "links": "all",
    "peak_price": 2,
    "entities": [{"name": "a", "shortage_price": 1}, {"name": "b", "shortage_price": 1}],
    "investments": [{"name": "pv", "cost": 3.5, "most": 1, "adds": {"a.supply": 1}}],
}
LOADS = pd.DataFrame({"a": [3, 0], "b": [1, 2]}, index=pd.Index(["may", "june"], name="month"))


def test_a_bill_builds_and_has_a_peak_for_each_label():
    model = cn.Model.from_dict(STREET)
    for peak_by in ("month", ["may", "june"]):
        bill = cn.share(model, LOADS, build=True, peak_by=peak_by, dispatch=True)
        assert [(peak.label, peak.rate) for peak in bill.peaks] == [("may", 3), ("june", 1)]
        assert bill.build[0].amount == 1 and bill.total_cost.lower == 15.5 and cn.verify(model, bill)
    assert bill.statements()["money"].sum() == pytest.approx(15.5)
    assert pickle.loads(pickle.dumps(bill)).dispatch.groupby("month")["bought"].sum().to_dict() == {"may": 3, "june": 1}
    assert cn.design(model, LOADS, peak_by="month", dispatch=True).dispatch["made"].sum() == 2
    assert "Together they build 1 pv" in cn.report(model, LOADS, build=True, by="month", peak_by="month").html


def test_arrays_take_a_peak_price():
    model = cn.Model.from_arrays([1, 2], shortage_price=1, peak_price=5)
    assert cn.share(model).total_cost.lower == 18
    assert cn.shortfall(model, dispatch=True).dispatch["unserved"].tolist() == [1, 2]
    with pytest.raises(cn.InputError, match="dispatch=True"):
        _ = cn.shortfall(model).dispatch


def convert(root, script, *paths):
    done = subprocess.run([sys.executable, root / "examples" / script, *paths], capture_output=True, text=True)
    assert done.returncode == 0 and "Left out: impedances" in done.stderr, done.stderr


def test_a_matpower_case_becomes_a_model(root, tmp_path):
    (tmp_path / "case.m").write_text(
        "function mpc = case\nmpc.bus = [\n1 3 0; % slack [MW]\n2 1 -5;\n3 1 30\n4 4 9;\n];\n"
        "mpc.gen = [1 0 0 0 0 1 100 1 40; 3 0 0 0 0 1 100 0 99];\n"
        "mpc.branch = [1 2 0 0 0 20 0 0 0 0 1; 3 2 0 0 0 0 0 0 0 0 1; 1 3 0 0 0 50 0 0 0 0 0];\n"
    )
    with pytest.raises(cn.InputError, match="from_matpower"):
        cn.Model.read(tmp_path / "case.m")
    convert(root, "from_matpower.py", tmp_path / "case.m", tmp_path / "model.yaml")
    assert cn.check(cn.Model.read(tmp_path / "model.yaml")).margin.lower == 20 + 5 - 30


def test_a_pypsa_network_becomes_a_model_and_its_rows(root, tmp_path):
    tables = {
        "buses": "name\n1\n2",
        "snapshots": ",snapshot,objective\n0,2026-01-01 00:00,1\n1,2026-01-01 01:00,1",
        "lines": "name,bus0,bus1,s_nom\nline,2,1,5",
        "loads": "name,bus\ntown,2",
        "loads-p_set": ",town\n0,-1\n1,8",
        "generators": "name,bus,p_nom,marginal_cost\ngas,1,10,2",
        "generators-p_max_pu": ",gas\n0,0.1\n1,1",
        "storage_units": "name,bus,p_nom,max_hours\ncell,2,3,2",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    with pytest.raises(cn.InputError, match="from_pypsa"):
        cn.Model.read(tmp_path)
    convert(root, "from_pypsa.py", tmp_path, tmp_path / "model.yaml", tmp_path / "rows.csv")

    # The store takes the negative load and 1 of gas, the line brings 5, and 1 is bought.
    with pytest.warns(cn.InputWarning):
        bill = cn.share(
            cn.Model.read(tmp_path / "model.yaml"), rows=tmp_path / "rows.csv", row_weight="weight", shortage_price=100
        )
    assert bill.total_cost.lower == 6 * 2 + 100


def test_programs_and_certificates_for_other_tools(tmp_path):
    model = cn.Model.from_dict(STREET)
    program = cn.export_program(model, "cost", LOADS, build=True, peak_by="month")
    assert "peak_2_1" in program and "built_1" in program and program.endswith("End\n")
    outcome = cn.verify(model, cn.shortfall(model, LOADS, proof=True), LOADS, vipr=tmp_path / "proof.vipr")
    assert outcome.complete and "RTP range 6 6" in (tmp_path / "proof.vipr").read_text()
