"""Runs the binary in a scratch folder. COOPNET names the binary."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
BINARY = os.environ.get("COOPNET", ROOT / "target" / "release" / "coopnet")
MODELS = sorted((ROOT / "models").glob("*.yaml"))


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def coopnet(self, *arguments):
        done = subprocess.run([BINARY, *map(str, arguments)], cwd=self.folder, capture_output=True, text=True)
        self.assertIn(done.returncode, (0, 1, 3), done.stderr)
        return done.stdout

    def answer(self, *arguments):
        return json.loads(self.coopnet(*arguments, "--json"))

    def generate(self, kind, shape, size, *seed_and_variant):
        path = self.folder / f"{kind}-{shape}"
        generator = ROOT / "benches" / "generate.py"
        subprocess.run([sys.executable, generator, kind, shape, str(size), path, *seed_and_variant], check=True)
        return path
