"""A program written against a release keeps working."""

import runpy


def test_the_program_of_512606b_still_runs(root):
    assert runpy.run_path(str(root / "tests/saved/api-2.py"))["bill"].stable


def test_the_program_of_888f231_still_runs(root):
    assert runpy.run_path(str(root / "tests/saved/api-3.py"))["bill"].stable
