"""What a reader of the report must not lose or misread: on a phone, in print, and in its figures."""

import json
import re
import subprocess
import unittest
from decimal import Decimal

from browser import DESK, IS_FIREFOX, NEXT_FRAME, PHONE, Browser
from playwright.sync_api import expect
from support import BINARY, ROOT

MODELS = ROOT / "models"
# The width of A4 within the usual margins, in pixels.
PAPER = {"width": 718, "height": 1000}
UNFOLD = "() => document.querySelectorAll('details').forEach(part => part.open = true)"
CLIPPED = """() => [...document.querySelectorAll('td.number')]
  .filter(cell => cell.getBoundingClientRect().right > cell.closest('.table').getBoundingClientRect().right + 1)
  .map(cell => cell.textContent)"""


class Details(Browser):
    def model(self, **fields):
        (self.folder / "model.json").write_text(json.dumps(fields))
        return "model.json"

    def star(self, **settings):
        """A hub with five links, and names of 60 characters."""
        hub, *others = (f"{'Northern_distribution_substation_of_the_upper_valley_no':_<59}{at}" for at in range(6))
        entities = [{"name": hub, "supply": 900}, *({"name": name, "demand": 20} for name in others)]
        links = [{"from": hub, "to": name, "capacity": 438} for name in others]
        return self.open(self.model(entities=entities, links=links), **settings), hub

    def hours(self, labels, demands, **town):
        rows = "".join(f"{label},{demand}\n" for label, demand in zip(labels, demands, strict=True))
        (self.folder / "load.csv").write_text("time,town\n" + rows)
        return self.model(entities=[{"name": "town", "supply": 2, **town}]), "--demands", "load.csv"

    def test_long_names_cost_no_column_on_a_phone_or_on_paper(self):
        for viewport, media in ((PHONE, "screen"), (PAPER, "print")):
            if media == "print" and IS_FIREFOX:
                continue
            page, _ = self.star(viewport=viewport)
            if media == "print":
                page.emulate_media(media=media)
            page.evaluate(UNFOLD)
            self.assertEqual(page.locator("td.number").all_text_contents().count("438"), 5)
            self.assertEqual(page.evaluate(CLIPPED), [])
            self.assertNotIn("commodity", page.locator("th").all_text_contents())

    def test_a_phone_keeps_the_names_and_lists_every_link(self):
        page, hub = self.star(viewport=PHONE)
        page.evaluate(NEXT_FRAME)
        self.assertEqual(len(set(page.locator("#labels .name").all_text_contents())), 6)

        page.fill("#search", hub)
        expect(page.locator("#links button")).to_have_count(5)
        self.assertTrue(page.locator("#links").evaluate("list => list.scrollHeight <= list.clientHeight"))

    def test_every_member_finds_its_bill(self):
        entities = [{"name": f"house{at}", "demand": 1, "supply": at % 3, "shortage_price": 2} for at in range(250)]
        page = self.open(self.model(entities=entities, links="all"))
        expect(page.locator("#shares table").first).to_contain_text("house249")

    def test_a_run_that_solved_no_row_claims_nothing(self):
        arguments = [*self.hours(range(50), [9] * 50), "--time-limit", "1e-9", "-o", "report.html"]
        self.assertEqual(
            subprocess.run([BINARY, "report", *arguments], cwd=self.folder, capture_output=True).returncode, 4
        )
        expect(self.browse("report.html").locator("#verdict p").first).to_contain_text("before any row was solved")

    def test_a_schedule_is_named_and_its_links_are_drawn_full(self):
        for viewport in (DESK, PHONE):
            page = self.open(MODELS / "radios.yaml", viewport=viewport)
            expect(page.locator("#verdict")).to_contain_text("schedule air")
            expect(page.locator("#edges .full")).to_have_count(3)
            for name in ("first", "second", "third"):
                expect(page.locator("#labels")).to_contain_text(f"{name}1.2 of 1.2")

    def test_a_link_says_that_another_commodity_fills_it(self):
        entities = [
            {"name": "a", "supply": {"oil": 99}},
            {"name": "b", "demand": {"oil": 50, "gas": 1}, "supply": {"gas": 9}},
        ]
        links = [{"from": "a", "to": "b", "capacity": 40}]
        page = self.open(self.model(commodities=["gas", "oil"], entities=entities, links=links))
        page.select_option("#commodity", "gas")
        expect(page.locator("#labels")).to_contain_text("0 of 40others take 40")

    def test_the_figures_of_a_design_add_up(self):
        page = self.open(MODELS / "island.yaml", "--rows", MODELS / "island.csv", "--row-weight", "hours")
        found = re.search(
            r"for (\S+)\.\s+Running it costs (\S+), which makes (\S+)", page.locator("#verdict").inner_text()
        )
        spent, running, total = (Decimal(figure.replace(",", "")) for figure in found.groups())
        self.assertEqual(spent + running, total)

    def test_what_is_bought_is_not_called_unserved(self):
        page = self.open(MODELS / "community-battery.yaml", "--rows", MODELS / "community-battery.csv")
        expect(page.locator("#shortfall")).to_contain_text("is bought")
        self.assertNotIn("unserved", page.locator("#shortfall").text_content())

    def test_each_chart_has_its_own_caption(self):
        captions = self.open(MODELS / "energy.yaml").locator("figcaption").all_text_contents()
        self.assertEqual(sum("Cost alone" in caption for caption in captions), 2)
        self.assertEqual(len(set(captions)), len(captions))

    def test_an_axis_names_each_day_or_the_time_as_written(self):
        days = [f"2026-06-0{day}" for day in (1, 2, 3)]
        labels = [f"{day}T{hour:02}:00:00+02:00" for day in days for hour in range(24)]
        for rows, wanted in ((72, days), (24, ["00:00", "05:00", "10:00"])):
            page = self.open(*self.hours(labels[:rows], [3] * rows))
            ticks = page.locator("#shortfall .wide").first.locator("text").all_text_contents()
            self.assertEqual(ticks[:3], wanted)

    def test_a_level_stands_over_its_own_row(self):
        page = self.open(*self.hours(["a", "b", "c", "d"], [0, 9, 9, 9], storage={"size": 2, "power": 2, "initial": 0}))

        def outline(section):
            points = page.locator(f"#{section} .wide polygon").first.get_attribute("points")
            return [tuple(map(float, point.split(","))) for point in points.split()]

        # The store is full in the first row alone, and the shortage starts where that row ends.
        levels, shortages = outline("storage"), outline("shortfall")
        top, axis = min(y for _, y in levels), max(y for _, y in shortages)
        full = [x for x, y in levels if y == top]
        self.assertEqual([min(full), max(full)], [shortages[0][0], min(x for x, y in shortages if y < axis)])

    @unittest.skipIf(IS_FIREFOX, "a stock Firefox cannot be told to print")
    def test_print_keeps_a_heading_with_what_follows(self):
        page = self.open(MODELS / "energy.yaml")
        page.emulate_media(media="print")
        breaks = page.locator("h2, summary").evaluate_all("all => all.map(own => getComputedStyle(own).breakAfter)")
        self.assertEqual(set(breaks), {"avoid"})

    def test_scrolling_past_the_map_does_not_zoom_it(self):
        page = self.open(MODELS / "microgrid.yaml")
        page.locator("#graph").hover()
        page.evaluate(NEXT_FRAME)
        before = page.locator("#edges path").first.get_attribute("d")
        page.mouse.wheel(0, -100)
        page.evaluate(NEXT_FRAME)
        self.assertEqual(page.locator("#edges path").first.get_attribute("d"), before)
