"""Opens a report in headless Chromium, or in Firefox if REPORT_BROWSER is `firefox`."""

import os
import shutil

from playwright.sync_api import sync_playwright
from support import Case

IS_FIREFOX = os.environ.get("REPORT_BROWSER") == "firefox"

DESK = {"width": 1200, "height": 900}
PHONE = {"width": 390, "height": 700}

# The labels that overlap another, stick out of their picture, or are struck through by a link.
PROBE = """() => {
  const faults = [];
  for (const svg of document.querySelectorAll('svg')) {
    const frame = svg.getBoundingClientRect();
    // Firefox counts a label's halo in its client rectangle, but not in its box.
    const onScreen = text => {
      const {x, y, width, height} = text.getBBox();
      const corner = (x, y) => new DOMPoint(x, y).matrixTransform(text.getScreenCTM());
      const [from, to] = [corner(x, y), corner(x + width, y + height)];
      return new DOMRect(from.x, from.y, to.x - from.x, to.y - from.y);
    };
    const shown = [...svg.querySelectorAll('text')].filter(text => text.getClientRects().length);
    const labels = shown.map(text => [text.textContent, onScreen(text)]);
    const onLinks = [...svg.querySelectorAll('#edges path')].slice(0, 300).flatMap(path => {
      const [length, matrix] = [path.getTotalLength(), path.getScreenCTM()];
      return Array.from({length: 60}, (_, at) => path.getPointAtLength(length * at / 60).matrixTransform(matrix));
    });
    labels.forEach(([name, a], at) => {
      if (a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom)
        faults.push([name, 'outside']);
      if (onLinks.some(({x, y}) => a.left < x && x < a.right && a.top + 1 < y && y < a.bottom - 1))
        faults.push([name, 'struck']);
      for (const [other, b] of labels.slice(0, at))
        if (a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom)
          faults.push([name, other]);
    });
  }
  return faults;
}"""
NEXT_FRAME = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Browser(Case):
    @classmethod
    def setUpClass(cls):
        driver = cls.enterClassContext(sync_playwright())
        if IS_FIREFOX:
            browser = driver.firefox.launch(channel="moz-firefox", executable_path=shutil.which("firefox-esr"))
        else:
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        cls.browser = cls.enterClassContext(browser)

    def browse(self, name, **settings):
        """The test fails if the page writes to the console, throws, opens a dialog or asks for another file."""
        page = self.enterContext(self.browser.new_context(**{"viewport": DESK, **settings})).new_page()
        address, faults = (self.folder / name).as_uri(), []
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda fault: faults.append(fault))
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        self.addCleanup(self.assertEqual, faults, [])
        page.goto(address)
        return page

    def open(self, *arguments, **settings):
        self.coopnet("report", *arguments, "-o", "report.html")
        return self.browse("report.html", **settings)

    def assert_labels_are_clear(self, page):
        page.evaluate(NEXT_FRAME)
        self.assertEqual(page.evaluate(PROBE), [])
