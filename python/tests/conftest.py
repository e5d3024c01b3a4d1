"""The installed package is tested from outside the checkout, against the command that came with it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def command():
    def run(*words):
        done = subprocess.run([Path(sys.executable).with_name("coopnet"), *words, "--json"], capture_output=True)
        return None if done.returncode == 2 else json.loads(done.stdout)

    return run
