"""Every kind of result as a certificate for VIPR's checker, and every question's program for HiGHS."""

import csv
import json
import os
import random
import subprocess
from fractions import Fraction

import highspy
from support import BINARY, Case
from vipr import Certificate

SEEDS = range(int(os.environ.get("COOPNET_SEEDS", "40")))
RULES = ("nash", "utilitarian", "egalitarian", "kalai-smorodinsky")


def economy(seed, plans_ahead=False):
    """Plain, pooled, a network or scheduled, by turns. One that plans has prices, stores, peaks and investments."""
    rng, kind = random.Random(seed), seed % 4
    goods = ["a", "b"][: 1 if kind == 1 and seed % 3 else rng.randint(1, 2)]
    names = [f"e{at}" for at in range(rng.randint(1 if kind == 1 else 2, 4))]

    def rates(most, chance=0.7):
        return {good: rng.randint(1, 2 * most) / 2 for good in goods if rng.random() < chance}

    def entity(name):
        own = {"name": name, "demand": rates(2), "supply": rates(3, 0.5), "weight": rng.randint(1, 2)}
        if kind != 1 or len(goods) > 1:
            own["plans"] = [{"output": rates(5), "cost": rng.randint(0, 6)} for _ in range(rng.randint(0, 2))]
        if kind >= 2:
            own |= {"relay": rng.random() < 0.6, "surplus_price": rates(1, 0.3)}
        if kind == 1 and plans_ahead:
            own |= {"relay": seed % 5 > 0, "surplus_price": seed % 2 + seed % 7 // 6 * 9}
        if plans_ahead and seed % 3 < 2 and rng.random() < 0.7:
            extras = {"charge_efficiency": 0.9, "discharge_efficiency": "2/3", "retention": 0.95, "initial": 1}
            own["storage"] = {"size": rng.randint(1, 4), "power": 2} | {
                k: v for k, v in extras.items() if rng.random() < 0.4
            }
        return own

    def link(at):
        ends = dict(zip(("from", "to"), rng.sample(names, 2), strict=True))
        capacity = rng.randint(0, 3) if at < 3 else rng.choice([2, rates(2, 1)])
        terms = {"efficiency": rng.choice([1, 0.9]), "cost": rng.randint(0, 1), "capacity": capacity, "name": f"l{at}"}
        return ends | terms if kind >= 2 else ends

    model = {"commodities": goods, "entities": list(map(entity, names))}
    model["entities"][0]["demand"]["a"] = 1.5
    model["links"] = "all" if kind == 1 else [link(at) for at in range(5)]
    model["undirected"] = rng.random() < 0.3
    if kind == 2 and rng.random() < 0.4:
        model["links"].append({"from": "*", "to": "*", "efficiency": 0.5, "cost": 1})
    if kind == 3:
        model["schedules"] = [{"name": "air", "modes": [["l1"], ["l2"]]}]
    if plans_ahead:
        adds = [{"e0.supply.a": 1.5}, {f"{names[-1]}.supply.a": 1}] + [{"l0.capacity": 1}] * (kind >= 2)
        adds += [{"e0.storage.size.a": 2, "e0.storage.power.a": 1}] * ("storage" in model["entities"][0])
        model["investments"] = [
            {"name": f"u{at}", "cost": rng.randint(1, 9), "most": 3.5, "whole": rng.random() < 0.4, "adds": own}
            for at, own in enumerate(adds)
        ]
        model["peak_price"] = rng.choice([0, 3])
    return model


def program_of(text):
    return text[: text.index("RTP")]


class Certificates(Case):
    def ask(self, *arguments):
        return subprocess.run([BINARY, *map(str, arguments)], cwd=self.folder, capture_output=True, text=True)

    def save(self, model, seed=0, has_prices=False):
        """Writes the model and a table, and returns the flags of that table."""
        (self.folder / "m.json").write_text(json.dumps(model))
        rng = random.Random(seed)
        header = ["day", "w", "h", "e0.demand.a", "e0.supply.a"] + ["*.shortage_price"] * has_prices
        lowest = -2 if seed % 3 == 1 or seed % 7 == 2 else 2
        rows = [
            [
                f"d{at // 2}",
                rng.choice([0, 1, 1, 2.5]),
                rng.choice([0, 1, 1, 2]),
                rng.randint(0, 6),
                rng.randint(0, 30) / 10,
            ]
            + [rng.randint(lowest, 8)] * has_prices
            for at in range(rng.randint(1, 5))
        ]
        with (self.folder / "rows.csv").open("w") as file:
            csv.writer(file).writerows([header, *rows])
        runs = ["--row-hours", "h", "--restart-by", "day"] * (seed % 2)
        return ["--rows", "rows.csv", "--row-weight", "w", "--label", "day", *runs]

    def certified(self, command, *flags):
        """A result, and what VIPR's checker makes of its certificate."""
        done = self.ask(command, "m.json", *flags, "-o", "result.json")
        self.assertIn(done.returncode, (0, 1, 3), done.stderr)
        self.coopnet("verify", "m.json", "result.json", "--vipr", "proof.vipr")
        self.text = (self.folder / "proof.vipr").read_text()
        (self.folder / "proof.vipr").unlink()
        return json.loads((self.folder / "result.json").read_text()), Certificate(self.text)

    def assert_proves(self, proved, bounds):
        self.assertEqual((proved.lower, proved.upper), (Fraction(bounds["lower"]), Fraction(bounds["upper"])))

    def assert_highs_finds(self, value, question, *flags):
        for form in ("lp", "mps"):
            self.coopnet("export", "m.json", "--to", form, "--question", question, *flags, "-o", f"program.{form}")
            solver = highspy.Highs()
            solver.setOptionValue("output_flag", False)
            solver.setOptionValue("mip_rel_gap", 0)
            self.assertEqual(solver.readModel(str(self.folder / f"program.{form}")), highspy.HighsStatus.kOk)
            solver.run()
            if value is None:
                self.assertEqual(solver.getModelStatus(), highspy.HighsModelStatus.kInfeasible)
                continue
            sign = -1 if form == "mps" and question in ("margin", "scale") else 1
            self.assertAlmostEqual(sign * solver.getObjectiveValue(), value, delta=1e-5 * max(abs(value), 1))

    def test_margins_and_scales(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.save(economy(seed))
                for aim, field, question in (("load", "max_scale", "scale"), ("balanced", "margin", "margin")):
                    result, proved = self.certified("policy", "--aim", aim)
                    self.assert_proves(proved, result[field])
                    self.assert_highs_finds(result[field]["value"], question)
                first = self.text
                self.certified("policy", "--aim", "margin", "--solver", "interior", "--tolerance", "0.1")
                self.assertEqual(program_of(self.text), program_of(first))

    def test_bargains(self):
        seen = set()
        for seed, rule in ((seed, rule) for seed in SEEDS for rule in RULES):
            with self.subTest(seed=seed, rule=rule):
                model = economy(seed)
                self.save(model)
                terms = ["--eps1", seed % 5 // 4 / 8, "--eps2", seed % 7 // 5 / 4, "--shortage-price", 20]
                result, proved = self.certified(
                    "nash", "--rule", rule, *terms, *["--transfers"] * (rule == "nash" and seed % 3 == 0)
                )
                seen.add(result["status"])
                self.assertEqual(proved.infeasible, result["status"] == "infeasible")
                if not proved.infeasible and rule != "nash":
                    self.assert_proves(proved, result["objective"])
                elif not proved.infeasible:
                    entities = zip(model["entities"], result["entities"], strict=True)
                    weights = sum(own["weight"] for own, entry in entities if entry["gain"] > 0)
                    self.assertAlmostEqual(proved.upper, weights, delta=1e-3 * weights)
                    self.assertLessEqual(proved.upper - proved.lower, 1e-6 * max(weights, 1))
        self.assertLessEqual({"agreement", "partial", "infeasible"}, seen)

    def test_shortfalls(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                table = self.save(economy(seed, True), seed)
                result, proved = self.certified("shortfall", "--proof", "--by", "day", *table)
                self.assert_proves(proved, result["together"]["unserved"])
                self.assert_highs_finds(result["together"]["unserved"]["value"], "shortfall", *table)

    def test_bills(self):
        for seed, builds in ((seed, builds) for seed in SEEDS for builds in (False, True) if seed % 4 != 3):
            with self.subTest(seed=seed, builds=builds):
                model = economy(seed, True)
                flags = (
                    self.save(model, seed, True)
                    + ["--build"] * builds
                    + ["--peak-by", "day"] * bool(model["peak_price"])
                )
                result, proved = self.certified("share", "--rule", "nash", *flags)
                self.assert_proves(proved, result["total_cost"])
                self.assert_highs_finds(result["total_cost"]["value"], "cost", *flags)
                first = self.text
                self.certified("share", "--rule", "shapley", "--exact", *flags)
                self.assertEqual(program_of(self.text), program_of(first))

    def test_designs(self):
        seen = set()
        for seed, terms in (
            (seed, terms) for seed in SEEDS for terms in ([], ["--unserved", 2], ["--budget", 7], ["--margin", 1])
        ):
            with self.subTest(seed=seed, terms=terms):
                flags = self.save(economy(seed, True), seed, seed % 5 < 2) + terms
                result, proved = self.certified("design", *flags)
                seen.add((result["status"], " uns " in self.text))
                self.assertEqual(proved.infeasible, result["status"] == "infeasible")
                if not proved.infeasible:
                    self.assert_proves(proved, result["objective"])
                self.assert_highs_finds(None if proved.infeasible else result["objective"]["value"], "design", *flags)
        self.assertLessEqual({("optimal", True), ("optimal", False), ("infeasible", False)}, seen)

    def test_a_bound_is_rounded_to_the_step_of_whole_costs(self):
        units = [
            {"name": f"u{size}", "cost": 2.5 * size, "whole": True, "adds": {"a.supply": size}} for size in (6, 9, 15)
        ]
        self.save({"entities": [{"name": "a", "demand": 1000}], "investments": units})
        _, proved = self.certified("design")
        self.assertEqual((proved.lower, proved.upper, " rnd " in self.text), (2505, 2505, True))

    def test_each_altered_certificate_is_refused(self):
        for seed, command in enumerate(
            (["policy"], ["shortfall", "--proof"], ["share", "--shortage-price", 9], ["design", "--budget", 4])
        ):
            model = economy(4 * seed, seed > 0)
            model["entities"][0]["demand"]["a"] = 30
            self.save(model)
            _, proved = self.certified(*command)
            lines = self.text.splitlines()
            claim = next(at for at, line in enumerate(lines) if line.startswith("RTP"))
            gap = Fraction(1, 1000)
            forgeries = [
                (claim, f"RTP range {proved.upper + gap} inf"),
                (claim, f"RTP range -inf {proved.lower - gap}"),
                (claim, "RTP infeas"),
            ]

            # Every multiplier of the last combination is needed, since its terms must cancel exactly.
            last = max(at for at, line in enumerate(lines) if " lin " in line)
            words = lines[last].split()
            for at in range(words.index("lin") + 3, len(words) - 2, 2):
                forgeries.append((last, " ".join([*words[:at], str(Fraction(words[at]) + gap), *words[at + 1 :]])))
            for at, line in forgeries:
                with self.assertRaises(ValueError, msg=line):
                    Certificate("\n".join([*lines[:at], line, *lines[at + 1 :]]))

    def test_a_result_that_does_not_verify_gets_no_certificate(self):
        self.save(economy(0))
        result, _ = self.certified("policy")
        result["margin"]["upper"] = result["margin"]["lower"] = "1000"
        (self.folder / "result.json").write_text(json.dumps(result))
        self.assertEqual(self.ask("verify", "m.json", "result.json", "--vipr", "proof.vipr").returncode, 1)
        self.assertFalse((self.folder / "proof.vipr").exists())
