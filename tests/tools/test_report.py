"""The report in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess

from support import ROOT, Case

FLAGS = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
FLAGS += " --disable-component-update --disable-sync --enable-logging=stderr --dump-dom"

# Lists the labels that overlap another, or stick out of their picture.
PROBE = """<script>
const faults = [];
for (const svg of document.querySelectorAll('svg')) {
  const frame = svg.getBoundingClientRect();
  const labels = [...svg.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
  labels.forEach(([name, a], at) => {
    if (a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom) faults.push(name);
    for (const [other, b] of labels.slice(0, at))
      if (a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom)
        faults.push([name, other]);
  });
}
console.log('probe');
document.title = JSON.stringify(faults);
</script>"""


class Report(Case):
    def browse(self, name):
        """The page as Chromium built it, and what it wrote to the console."""
        sandbox = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        command = [shutil.which("chromium"), *FLAGS.split(), *sandbox, f"--user-data-dir={self.folder / 'profile'}"]
        page = (self.folder / name).as_uri()
        done = subprocess.run([*command, "--window-size=1200,900", page], capture_output=True, text=True, timeout=120)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout, [line for line in done.stderr.splitlines() if "CONSOLE" in line]

    def assert_labels_are_clear(self, markup):
        (self.folder / "probe.html").write_text(re.sub("<meta http-equiv[^>]*>", "", markup) + PROBE)
        page, console = self.browse("probe.html")
        self.assertEqual(len(console), 1, "the console is not being seen")
        self.assertEqual(re.search("<title>(.*?)</title>", page)[1], "[]")

    def open(self, model):
        self.coopnet("report", model, "-o", "report.html")
        page, console = self.browse("report.html")
        self.assertEqual(console, [])
        self.assertNotRegex(page, r"<(script|img|iframe)|(src|href)=\"(?!data:)")
        for section in ("verdict", "network", "alone", "tiers", "remedies", "region"):
            self.assertIn(f'<section id="{section}">', page)
        self.assertIn(self.coopnet("check", model).splitlines()[0], page)
        self.assert_labels_are_clear((self.folder / "report.html").read_text())
        return page

    def test_small_models(self):
        page = self.open(ROOT / "models" / "bandwidth.yaml")
        self.assertEqual(re.findall(r">▲ (\w+)<", page), ["coast", "islands"])
        self.assertIn("Add 6 of supply", page)
        self.assertIn("H* = 3485000", self.open(ROOT / "models" / "plants.yaml"))

    def test_a_large_model(self):
        page = self.open(self.generate("single", "grid", 5000))
        self.assertIn(f"Left out: {5000 - page.count('<g class=')} entities", page)

    def test_markup_in_names(self):
        names = ["<script>alert(1)</script>", "</svg><img src=x onerror=alert(1)>", "a&amp;b \"c\" 'd'", "W" * 90]
        entities = [{"name": name, "demand": 1, "plans": [{"name": name, "output": 3, "cost": 2}]} for name in names]
        (self.folder / "odd.json").write_text(json.dumps({"entities": entities, "links": "all"}))
        page = self.open("odd.json")
        for name in names[:3]:
            self.assertIn(f"<td>{html.escape(name, quote=False)}</td>", page)
        self.coopnet("simulate", "odd.json", "--policy", "nash", "--plot", "run.svg")
        self.assert_labels_are_clear("<title></title>" + (self.folder / "run.svg").read_text())
