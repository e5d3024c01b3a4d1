"""Our files in other people's tools, and theirs in ours."""

import datetime
import json
import re
import shutil
import subprocess
import unittest
from fractions import Fraction

import highspy
import jsonschema
import networkx as nx
import pandas as pd
import scipy.io
import xlwt
import yaml
from support import BINARY, MODELS, ROOT, SHARED, Case


class Exports(Case):
    def assert_finds_our_margin(self, solve):
        """`solve` gives the optimum of a file. The MPS file minimises minus the margin."""
        for model in [*MODELS, self.generate("multi", "random", 60), self.generate("single", "chain", 200)]:
            margin = self.answer("check", model)["margin"]["value"]
            for form, sign in [("lp", 1), ("mps", -1)]:
                with self.subTest(model=model.name, form=form):
                    self.coopnet("export", model, "--to", form, "-o", f"program.{form}")
                    self.assertAlmostEqual(sign * solve(self.folder / f"program.{form}"), margin, 5)

    def test_highs_finds_our_margin(self):
        def solve(path):
            solver = highspy.Highs()
            solver.setOptionValue("output_flag", False)
            self.assertEqual(solver.readModel(str(path)), highspy.HighsStatus.kOk)
            solver.run()
            return solver.getObjectiveValue()

        self.assert_finds_our_margin(solve)

    @unittest.skipUnless(shutil.which("glpsol"), "needs GLPK")
    def test_glpk_finds_our_margin(self):
        def solve(path):
            form = "--lp" if path.suffix == ".lp" else "--freemps"
            subprocess.run(["glpsol", form, path, "-o", self.folder / "found"], check=True, capture_output=True)
            return float(re.search(r"OPTIMAL\nObjective: .* = (\S+)", (self.folder / "found").read_text())[1])

        self.assert_finds_our_margin(solve)

    @unittest.skipUnless(shutil.which("cbc"), "needs CBC")
    def test_cbc_finds_our_margin(self):
        def solve(path):
            printed = subprocess.check_output(["cbc", path, "solve"], text=True)
            return float(re.search(r"Optimal objective (\S+)", printed)[1])

        self.assert_finds_our_margin(solve)

    def test_pyyaml_reads_our_names_as_text(self):
        names = ["no", "Off", "y", "1:30", "0o7", "007", "1_000", ".inf", "2030-01-01", "~", "<<", "=", "1e3", "0x1F"]
        (self.folder / "odd.json").write_text(json.dumps({"entities": [{"name": name} for name in names]}))
        model = yaml.safe_load(self.coopnet("export", "odd.json", "--to", "yaml"))
        self.assertEqual([entity["name"] for entity in model["entities"]], names)

    def test_the_dimacs_flow_of_a_network_keeps_its_capacities(self):
        (self.folder / "line.yaml").write_text(
            "{relay: true, entities: [{name: a, supply: 9}, {name: b, demand: 1}, {name: c, demand: 5}],"
            " links: [[a, b], {from: b, to: c, capacity: 3}]}"
        )
        self.assertEqual(self.largest_flow("line.yaml"), 4)

    def largest_flow(self, model):
        lines = [line.split() for line in self.coopnet("export", model, "--to", "dimacs").splitlines()]
        ends = {line[2]: line[1] for line in lines if line[0] == "n"}
        graph = nx.DiGraph([(line[1], line[2], {"capacity": int(line[3])}) for line in lines if line[0] == "a"])
        return nx.maximum_flow_value(graph, ends["s"], ends["t"])

    def test_the_dimacs_flow_falls_short_by_the_shortfall(self):
        model = ROOT / "models" / "bandwidth.yaml"
        demand = sum(entity["demand"] for entity in yaml.safe_load(model.read_text())["entities"])
        shortfall = self.answer("explain", model)["shortfall"]["total"]["value"]
        self.assertEqual(self.largest_flow(model), demand - shortfall)

    def test_pandas_reads_the_policy_tables(self):
        policy = self.answer("nash", ROOT / "models" / "plants.yaml", "--tables", "policy")["policy"]
        for part, entries in policy.items():
            table = pd.read_csv(self.folder / "policy" / f"policy_{part}.csv")
            self.assertEqual(list(table.columns), list(entries[0]))
            for read, entry in zip(table["probability"], entries, strict=True):
                self.assertAlmostEqual(read, float(Fraction(entry["exact"])), 12)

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
            writers = {"graphml": nx.write_graphml, "gml": nx.write_gml, "gexf": nx.write_gexf, "json": write_json}
            for suffix, write in writers.items():
                with self.subTest(directed=directed, suffix=suffix):
                    write(graph, self.folder / f"graph.{suffix}")
                    self.assert_imports(f"graph.{suffix}", graph)

    def test_pajek_and_matrix_market_files_of_networkx_and_scipy(self):
        for directed in (False, True):
            graph = nx.relabel_nodes(nx.gnm_random_graph(30, 80, 1, directed), lambda node: str(node + 1))
            nx.write_pajek(graph, self.folder / "graph.net")
            scipy.io.mmwrite(self.folder / "graph.mtx", nx.to_scipy_sparse_array(graph))
            for name in ("graph.net", "graph.mtx"):
                with self.subTest(directed=directed, name=name):
                    self.assert_imports(name, graph)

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


class Workbooks(Case):
    SHEETS = {
        "Entities": [["name", "demand", "supply"], ["a", 3, 2.1], ["b", 1.5, 3]],
        "LINKS": [["from", "to", "capacity"], ["b", "a", 1.1]],
    }

    def write(self, name, sheets):
        if name.endswith(".xls"):
            book = xlwt.Workbook()
            for title, rows in sheets.items():
                sheet = book.add_sheet(title)
                for row, cells in enumerate(rows):
                    for column, cell in enumerate(cells):
                        style = "YYYY-MM-DD" if isinstance(cell, datetime.date) else "General"
                        sheet.write(row, column, cell, xlwt.easyxf(num_format_str=style))
            return book.save(self.folder / name)
        with pd.ExcelWriter(self.folder / name) as book:
            for title, (header, *rows) in sheets.items():
                pd.DataFrame(rows, columns=header).to_excel(book, sheet_name=title, index=False)

    def test_each_kind_holds_a_model_and_a_table_with_dates(self):
        for kind in ("xlsx", "xls", "ods"):
            with self.subTest(kind=kind):
                self.write(f"model.{kind}", self.SHEETS)
                self.assertEqual(self.answer("check", f"model.{kind}")["margin"]["lower"], "1/5")

                self.write(f"load.{kind}", {"notes": [["x"]], "load": [["day", "a"], [datetime.date(2030, 1, 2), 0.3]]})
                row = self.answer("check", f"model.{kind}", "--demands", f"load.{kind}", "--sheet", "load")
                self.assertEqual((row["labels"], row["margin"]["lower"]), ({"day": "2030-01-02"}, "3/2"))

    def test_a_cell_with_no_value_is_named(self):
        for cell in ("=B2*2", "#DIV/0!"):
            self.write("model.xlsx", {**self.SHEETS, "Entities": [["name", "demand"], ["a", 3], ["b", cell]]})
            done = subprocess.run([BINARY, "check", "model.xlsx"], cwd=self.folder, capture_output=True, text=True)
            self.assertEqual(done.returncode, 2)
            self.assertIn("B3", done.stderr)
