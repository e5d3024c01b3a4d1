"""The report in a headless browser."""

import json
import unittest

from browser import DESK, IS_FIREFOX, NEXT_FRAME, PHONE, PROBE, Browser
from playwright.sync_api import expect
from support import MODELS, ROOT


class Report(Browser):
    def test_the_probe_sees_an_overlap(self):
        (self.folder / "bad.html").write_text("<svg><text x=9 y=20>one</text><text x=12 y=22>two</text></svg>")
        self.assertEqual(self.browse("bad.html").evaluate(PROBE), [["two", "one"]])

    def test_every_example_opens_with_its_answer_on_a_desk_and_a_phone(self):
        for model in MODELS:
            for viewport in (DESK, PHONE):
                with self.subTest(model=model.name, **viewport):
                    page = self.open(model, viewport=viewport)
                    self.assertIn(page.locator("#verdict p").count(), range(1, 5))
                    self.assertNotRegex(page.locator("#verdict").inner_text(), r"\d\.\d{5}|worth")
                    self.assert_labels_are_clear(page)
                    self.assertLessEqual(page.evaluate("document.documentElement.scrollWidth"), viewport["width"])
                    expect(page.locator("#tables table:visible")).to_have_count(0)

    @unittest.skipIf(IS_FIREFOX, "a stock Firefox cannot be told to turn scripts off")
    def test_it_reads_without_its_script(self):
        page = self.open(ROOT / "models" / "bandwidth.yaml", java_script_enabled=False)
        expect(page.locator("#verdict")).to_contain_text("coast by 3 and islands by 3")
        expect(page.locator("#labels .name")).to_have_count(6)
        expect(page.locator("#nodes .tight")).to_have_count(2)
        expect(page.locator("#controls")).to_be_hidden()

    def test_pan_zoom_search_and_hover(self):
        page = self.open(self.generate("single", "grid", 400))
        nodes = page.locator("#nodes path")
        expect(nodes).to_have_count(400)

        def place(node):
            page.evaluate(NEXT_FRAME)
            box = nodes.nth(node).bounding_box()
            return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

        nodes.nth(210).hover()
        expect(page.locator("#details")).to_contain_text("e210: needs")
        apart = abs(place(0) - place(399))
        page.keyboard.down("Control")
        page.mouse.wheel(0, -100)
        page.keyboard.up("Control")
        page.click("#in")
        self.assertAlmostEqual(abs(place(0) - place(399)) / apart, 1.6**1.5, 1)

        page.fill("#search", "E57")
        expect(page.locator("#nodes .found title")).to_contain_text("e57:")
        self.assert_labels_are_clear(page)
        expect(page.locator("#labels").get_by_text("e57", exact=True)).to_be_visible()

        before = place(57)
        page.mouse.move(before.real, before.imag)
        page.mouse.down()
        page.mouse.move(before.real + 80, before.imag - 30)
        page.mouse.up()
        self.assertLess(abs(place(57) - before - complex(80, -30)), 2)

        page.click("#whole")
        self.assertAlmostEqual(abs(place(0) - place(399)), apart, 0)

    def test_one_commodity_at_a_time(self):
        entities = [{"name": "a", "demand": {"oil": 7, "gas": 1}}, {"name": "b", "supply": {"oil": 2, "gas": 9}}]
        model = {"commodities": ["gas", "oil"], "entities": entities, "links": [["b", "a"]]}
        (self.folder / "two.json").write_text(json.dumps(model))
        page = self.open("two.json")
        expect(page.locator("#labels")).to_contain_text("needs 7")
        page.select_option("#commodity", "gas")
        expect(page.locator("#labels")).to_contain_text("has 9")
        expect(page.locator("#labels")).not_to_contain_text("needs 7")

    def test_a_large_model_gives_an_overview_and_a_neighbourhood(self):
        page = self.open(self.generate("single", "grid", 5000))
        expect(page.locator("#map")).to_contain_text(f"Left out: {5000 - page.locator('#nodes path').count()} entities")
        self.assert_labels_are_clear(page)

    def test_scenarios_are_charted(self):
        rows = "".join(f"{hour},{hour % 7},1\n" for hour in range(50))
        (self.folder / "load.csv").write_text("hour,1,2\n" + rows)
        page = self.open(ROOT / "models" / "paper-figure2.yaml", "--demands", "load.csv", "--shortage-price", "2")
        expect(page.locator("#shortfall svg:visible")).to_have_count(2)
        expect(page.locator("#shares svg:visible")).to_have_count(1)
        self.assert_labels_are_clear(page)

    def test_markup_in_names_stays_text(self):
        names = ["</script><script>alert(1)</script>", "</svg><img src=x onerror=alert(1)>", "a&amp;b \"c\" 'd'"]
        names += ["<!--<script>", "W" * 90, "東京 القاهرة"]
        entities = [{"name": name, "demand": 1, "plans": [{"name": name, "output": 3, "cost": 2}]} for name in names]
        (self.folder / "odd.json").write_text(json.dumps({"entities": entities, "links": "all"}))
        page = self.open("odd.json")
        self.assert_labels_are_clear(page)
        expect(page.locator("img")).to_have_count(0)
        for name in names[:4]:
            self.assertIn(name, page.locator("td").all_text_contents())
            page.fill("#search", name)
            expect(page.locator("#details")).to_contain_text(f"{name}: needs 1")
            self.assert_labels_are_clear(page)

        self.coopnet("simulate", "odd.json", "--policy", "nash", "--plot", "run.svg")
        (self.folder / "run.html").write_text("<meta charset='utf-8'>" + (self.folder / "run.svg").read_text())
        self.assert_labels_are_clear(self.browse("run.html"))
