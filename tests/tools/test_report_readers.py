"""The report as its readers use it: by keyboard, on a phone, and in print."""

import json
import unittest

from browser import IS_FIREFOX, NEXT_FRAME, PHONE, Browser
from playwright.sync_api import expect
from support import ROOT

MODELS = ROOT / "models"
LEAST_TEXT = """() => Math.min(...[...document.querySelectorAll('.chart text')]
  .filter(text => text.getClientRects().length)
  .map(text => parseFloat(getComputedStyle(text).fontSize)
    * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b)))"""


def middle(page, mark):
    page.evaluate(NEXT_FRAME)
    box = mark.bounding_box()
    return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


class Readers(Browser):
    def model(self, **fields):
        (self.folder / "model.json").write_text(json.dumps(fields))
        return "model.json"

    def year(self, **settings):
        days = [f"2026-{month:02}-{day:02}" for month in range(1, 13) for day in range(1, 29)]
        rows = "".join(f"{day} 12:00,{9e6 if at % 50 == 0 else 1e6},0\n" for at, day in enumerate(days))
        (self.folder / "year.csv").write_text("time,town,dam\n" + rows)
        entities = [{"name": "town"}, {"name": "dam", "supply": 8e6}]
        model = self.model(entities=entities, links=[{"from": "dam", "to": "town", "capacity": 5e6}])
        return self.open(model, "--demands", "year.csv", **settings)

    def test_a_keyboard_reads_links_and_pans(self):
        page = self.open(self.generate("single", "grid", 2500))
        page.focus("#search")
        page.keyboard.type("e1973")
        found = page.locator("#nodes .found")
        for part in (found, page.locator("#details"), page.locator("#links button").first):
            expect(part).to_be_in_viewport()
        expect(page.locator("#labels").get_by_text("e1973", exact=True)).to_be_visible()
        expect(page.locator("#links button").first).to_contain_text("carries")

        for _ in range(4):
            page.keyboard.press("Tab")
        before = middle(page, found)
        page.keyboard.press("ArrowRight")
        self.assertLess(abs(middle(page, found) - before + 60), 1)
        while page.evaluate("document.activeElement.parentNode.tagName") != "LI":
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(page.locator("#details")).not_to_contain_text("e1973:")

        page.press("#whole", "Enter")
        expect(found).to_have_count(0)
        page.press("#search", "Enter")
        expect(found).to_have_count(1)

    @unittest.skipIf(IS_FIREFOX, "a pinch needs Chromium's DevTools protocol")
    def test_a_finger_finds_a_link_and_pinches(self):
        page = self.open(MODELS / "microgrid.yaml", viewport=PHONE, has_touch=True)
        page.locator("#graph").scroll_into_view_if_needed()
        page.evaluate(NEXT_FRAME)
        for cable in page.locator("#edges .binding title").all_text_contents():
            expect(page.locator("#labels")).to_contain_text(cable.split("carries ")[1])

        place = middle(page, page.locator("#edges .binding").first)
        page.touchscreen.tap(place.real + 6, place.imag + 6)
        expect(page.locator("#details")).to_contain_text("carries")

        nodes = page.locator("#nodes path")
        apart = abs(middle(page, nodes.first) - middle(page, nodes.last))
        centre, device = middle(page, page.locator("#graph")), page.context.new_cdp_session(page)
        for kind, reach in [("touchStart", 30), *(("touchMove", reach) for reach in range(35, 61, 5))]:
            fingers = [{"x": centre.real + side * reach, "y": centre.imag, "id": side + 1} for side in (-1, 1)]
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        page.wait_for_timeout(200)
        self.assertAlmostEqual(abs(middle(page, nodes.first) - middle(page, nodes.last)) / apart, 2, delta=0.2)

    def test_a_phone_shows_charts_and_tables_whole(self):
        page = self.year(viewport=PHONE)
        self.assertGreater(page.evaluate(LEAST_TEXT), 12)
        self.assert_labels_are_clear(page)
        page.click("#shortfall summary")
        for table in page.locator("#shortfall .table").all():
            self.assertEqual(table.evaluate("table => table.scrollWidth - table.clientWidth"), 0)

    def test_a_year_has_dates_separators_and_its_own_remedies(self):
        page = self.year()
        over_time, duration = page.locator("#shortfall .wide svg").all()[:2]
        expect(over_time).to_contain_text("2026-01-01")
        self.assertGreater(duration.locator("polygon").bounding_box()["width"], 300)
        expect(page.locator("#verdict")).to_contain_text("28,000,000 goes unserved")
        expect(page.locator("#verdict p").nth(1)).to_have_text("That falls most on town.")
        expect(page.locator("#remedies td").first).to_be_visible()
        self.assertEqual(page.locator("table").count(), page.locator("table > thead").count())

    def test_text_and_picture_tell_one_story(self):
        entities = [{"name": "a", "demand": 4}, {"name": "b", "demand": 4}, {"name": "c", "supply": 5}]
        page = self.open(self.model(entities=entities, links="all"))
        expect(page.locator("#verdict")).to_contain_text("a by 1.5 and b by 1.5")
        expect(page.locator("#remedies")).to_contain_text("1.5 at a and 1.5 at b")
        expect(page.locator("#nodes")).to_contain_text("a: needs 4; short by 1.5")
        expect(self.open(MODELS / "microgrid.yaml").locator("#margin")).to_contain_text(
            "Links that are full under every best policy"
        )

    def test_a_community_that_buys_sees_its_bill_first(self):
        page = self.open(MODELS / "community.yaml")
        expect(page.locator("#verdict p").first).to_contain_text("Sharing saves 5.61")
        expect(page.locator("body")).not_to_contain_text("unserved")
        expect(page.get_by_text("council stands for school and library")).to_be_in_viewport()
        expect(page.locator("#shares table").nth(1)).to_be_in_viewport()

    def test_stores_designs_and_schedules_are_shown(self):
        page = self.open(MODELS / "island.yaml", "--rows", MODELS / "island.csv", "--row-weight", "hours")
        expect(page.locator("#verdict p").first).to_contain_text("panels")
        expect(page.locator("#storage .wide")).to_contain_text("night")
        expect(page.locator("#design")).to_contain_text("turbine")
        self.assert_labels_are_clear(page)
        expect(self.open(MODELS / "radios.yaml").locator("#margin")).to_contain_text("best policy: air")

    def test_the_menu_and_the_picture_agree_after_back(self):
        entities = [{"name": "a", "demand": {"oil": 7, "gas": 1}}, {"name": "b", "supply": {"oil": 2, "gas": 9}}]
        page = self.open(self.model(commodities=["gas", "oil"], entities=entities, links=[["b", "a"]]))
        page.select_option("#commodity", "gas")
        page.goto("about:blank")
        page.evaluate("history.back()")
        page.wait_for_timeout(500)
        # Locators lose track of a page that Firefox restores from its cache.
        chosen, shown = page.evaluate("[document.querySelector('#commodity').value, window.labels.textContent]")
        self.assertIn({"gas": "has 9", "oil": "has 2"}[chosen], shown)

    def test_long_names_differ_and_every_gain_is_listed(self):
        names = [f"{'north ' * 8}{at}{' road' * 8}" for at in range(15)]
        entities = [
            {"name": name, "demand": 1, "plans": [{"output": 20, "cost": 20 + at}]} for at, name in enumerate(names)
        ]
        page = self.open(self.model(entities=entities, links="all"))
        self.assertEqual(len(set(page.locator("#bargaining td:first-child").all_text_contents())), 15)
        page.fill("#search", "north 13 road")
        expect(page.locator("#details")).to_contain_text(names[13])
