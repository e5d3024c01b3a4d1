"""Our files in other people's tools, and theirs in ours."""

import json
import subprocess
import sys
import unittest
from fractions import Fraction

import highspy
import jsonschema
import networkx as nx
import pandas as pd
import yaml
from support import MODELS, ROOT, SHARED, Case


class Exports(Case):
    def test_highs_finds_our_margin(self):
        for model in [*MODELS, self.generate("multi", "random", 60), self.generate("single", "chain", 200)]:
            for form in ("lp", "mps"):
                with self.subTest(model=model.name, form=form):
                    self.coopnet("export", model, "--to", form, "-o", f"program.{form}")
                    solver = highspy.Highs()
                    solver.setOptionValue("output_flag", False)
                    self.assertEqual(solver.readModel(str(self.folder / f"program.{form}")), highspy.HighsStatus.kOk)
                    solver.run()
                    self.assertAlmostEqual(
                        solver.getObjectiveValue(), self.answer("check", model)["margin"]["value"], 5
                    )

    def test_the_dimacs_flow_falls_short_by_the_shortfall(self):
        model = ROOT / "models" / "bandwidth.yaml"
        lines = [line.split() for line in self.coopnet("export", model, "--to", "dimacs").splitlines()]
        ends = {line[2]: line[1] for line in lines if line[0] == "n"}
        graph = nx.DiGraph([(line[1], line[2], {"capacity": int(line[3])}) for line in lines if line[0] == "a"])
        demand = sum(entity["demand"] for entity in yaml.safe_load(model.read_text())["entities"])
        shortfall = self.answer("explain", model)["shortfall"]["total"]["value"]
        self.assertEqual(nx.maximum_flow_value(graph, ends["s"], ends["t"]), demand - shortfall)

    def test_pandas_reads_the_policy_tables(self):
        policy = self.answer("nash", ROOT / "models" / "plants.yaml", "--tables", "policy")["policy"]
        for part, entries in policy.items():
            table = pd.read_csv(self.folder / "policy" / f"policy_{part}.csv")
            self.assertEqual(list(table.columns), list(entries[0]))
            for read, entry in zip(table["probability"], entries, strict=True):
                self.assertAlmostEqual(read, float(Fraction(entry["exact"])), 12)

    def test_simpy_delivers_the_rates(self):
        for name in ("plants", "paper-figure2"):
            self.coopnet("export", ROOT / "models" / f"{name}.yaml", "--to", "json", "-o", "model.json")
            self.coopnet("policy", "model.json", "-o", "policy.json")
            script = [sys.executable, ROOT / "examples" / "simpy_policy.py", "model.json", "policy.json"]
            self.assertIn("promised", subprocess.check_output(script, cwd=self.folder, text=True))

    def test_the_script_in_the_docs_rechecks_a_margin(self):
        script = (ROOT / "docs" / "proofs.md").read_text().split("```python\n")[1].split("```")[0]
        recheck = [sys.executable, "-c", script, "model.json", "policy.json"]
        for model in [*MODELS, self.generate("multi", "grid", 40)]:
            self.coopnet("export", model, "--to", "json", "-o", "model.json")
            result = self.answer("policy", model)
            for claim, code in [(result["margin"]["lower"], 0), ("1000", 1)]:
                result["margin"]["lower"] = claim
                (self.folder / "policy.json").write_text(json.dumps(result))
                self.assertEqual(subprocess.run(recheck, cwd=self.folder, capture_output=True).returncode, code, model)

    def test_the_schema_takes_our_models_and_refuses_a_slip(self):
        validator = jsonschema.Draft7Validator(json.loads(self.coopnet("schema")))
        for model in MODELS:
            validator.validate(yaml.safe_load(model.read_text()))
        validator.validate({"entities": [{"name": "a", "demand": "1/3", "supply": "2.5e-3"}]})
        for slip in ({"demnd": 1}, {"demand": -1}, {"weight": 0}, {"plans": [{"cost": "x"}]}):
            self.assertFalse(validator.is_valid({"entities": [{"name": "a", **slip}]}), slip)


class Imports(Case):
    def assert_imports(self, path, graph):
        self.coopnet("import", path, "-o", "model.json")
        model = json.loads((self.folder / "model.json").read_text())
        names = [entity["name"] for entity in model["entities"]]
        name = dict(zip(graph.nodes, names, strict=True))
        for node, data in graph.nodes(data=True):
            self.assertIn(name[node], (str(node), data.get("label"), data.get("name")))
        links = {(name[one], name[other]) for one, other in graph.to_directed().edges() if one != other}
        self.assertEqual(set(map(tuple, model["links"])), links)

    def test_graphs_that_networkx_writes(self):
        def write_json(graph, path):
            path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))

        for directed in (False, True):
            graph = nx.relabel_nodes(nx.gnm_random_graph(30, 80, 1, directed), lambda node: f'site "{node}" & é')
            for suffix, write in {"graphml": nx.write_graphml, "gml": nx.write_gml, "json": write_json}.items():
                with self.subTest(directed=directed, suffix=suffix):
                    write(graph, self.folder / f"graph.{suffix}")
                    self.assert_imports(f"graph.{suffix}", graph)

    @unittest.skipUnless(SHARED.exists(), "needs the public data sets")
    def test_public_topologies(self):
        readers = {
            "topology-zoo/*.graphml": nx.read_graphml,
            "topology-zoo/*.gml": lambda path: nx.read_gml(path, label="id"),
            "topohub/*.json": lambda path: nx.node_link_graph(json.loads(path.read_text()), edges="edges"),
            "snap/*graph.txt": lambda path: nx.read_edgelist(path, create_using=nx.DiGraph),
        }
        for pattern, read in readers.items():
            paths = list((SHARED / "data").glob(pattern))
            self.assertTrue(paths, pattern)
            for path in paths:
                with self.subTest(path=path.name):
                    self.assert_imports(path, read(path))

    @unittest.skipUnless(SHARED.exists(), "needs the public data sets")
    def test_a_year_of_demand(self):
        table = SHARED / "data" / "rts-gmlc" / "DAY_AHEAD_regional_Load.csv"
        lines = self.coopnet("check", SHARED / "cases" / "rts-areas.yaml", "--demands", table, "--json").splitlines()
        worst = min(map(json.loads, lines), key=lambda row: Fraction(row["margin"]["lower"]))
        self.assertEqual((len(lines), worst["margin"]["lower"]), (8784, "884164043/3000000"))
        self.assertEqual([worst["labels"][name] for name in ("Month", "Day", "Period")], ["8", "26", "15"])
