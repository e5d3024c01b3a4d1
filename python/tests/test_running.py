"""Threads, signals, processes, and the programs that the docs show."""

import multiprocessing
import re
import subprocess
import sys

import coopnet as cn
import numpy as np
import pytest
from dask.distributed import Client, LocalCluster

# No test here measures time. Each waits for a state, and a fault shows as a hang, which this ends.
HANG_SECONDS = 300
PRELUDE = """
import os, pathlib, signal, threading, time
import coopnet as cn, numpy as np

def endless(**flags):
    cn.simulate(cn.example("plants"), slots=10**15, **flags)

def wait_until(is_busy):
    '''Until the threads of a solve are running, or all asleep, on many looks in a row.'''
    looks = 0
    while looks < 50:
        time.sleep(0.01)
        python = {str(thread.native_id) for thread in threading.enumerate()}
        try:
            tasks = [task for task in pathlib.Path("/proc/self/task").iterdir() if task.name not in python]
            states = [(task / "stat").read_text().rpartition(")")[2].split()[0] for task in tasks]
        except OSError:
            continue
        looks = looks + 1 if ("R" in states) == is_busy else 0

def interrupt_when_busy():
    threading.Thread(target=lambda: (wait_until(True), signal.raise_signal(signal.SIGINT))).start()

def finish():
    print("done", flush=True)
    os._exit(0)
"""


def assert_finishes(script):
    assert (
        subprocess.check_output([sys.executable, "-c", PRELUDE + script], text=True, timeout=HANG_SECONDS) == "done\n"
    )


def test_ctrl_c_ends_a_solve():
    assert_finishes("""
interrupt_when_busy()
try:
    endless()
except KeyboardInterrupt:
    finish()
""")


def test_after_ctrl_c_the_cores_fall_idle():
    assert_finishes("""
random, count = np.random.default_rng(1), 30000
links = random.integers(0, count, (4 * count, 2))
rates = [random.uniform(1, top, (count, 4)) for top in (2, 4)]
model = cn.Model.from_arrays(*rates, links[links[:, 0] != links[:, 1]], efficiency=0.9, capacity=1, relay=True)
interrupt_when_busy()
try:
    cn.check(model, exact=True)
except KeyboardInterrupt:
    wait_until(False)
    finish()
""")


def test_a_solve_releases_the_gil_and_no_call_waits_behind_it():
    assert_finishes("""
for _ in range(2):
    threading.Thread(target=endless, kwargs={"replications": 4 * os.cpu_count()}, daemon=True).start()
    wait_until(True)
assert cn.check(cn.example("plants")).complete
finish()
""")


def test_a_forked_process_can_solve():
    model = cn.example("plants")
    wanted = cn.check(model).margin
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(cn.check, (model,)).get(HANG_SECONDS).margin == wanted


def test_chunks_on_a_cluster_add_up_exactly():
    model = cn.example("microgrid")
    year = np.random.default_rng(1).uniform(0, 90, (120, 6)).round(2)
    whole = cn.shortfall(model, year, exact=True).together
    with LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None) as cluster, Client(cluster) as client:
        parts = client.gather(
            [client.submit(cn.shortfall, model, rows, exact=True) for rows in np.array_split(year, 7)]
        )
    assert sum(part.together.unserved.lower for part in parts) == whole.unserved.lower > 0
    assert sum(part.together.short_rows for part in parts) == whole.short_rows


def test_only_numpy_is_imported():
    script = "import sys, coopnet as cn; cn.margins(cn.example('energy'), [[1] * 5]); print(*sys.modules)"
    assert not {"pandas", "scipy", "networkx"} & set(
        subprocess.check_output([sys.executable, "-c", script], text=True).split()
    )


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/policies.md"])
def test_the_programs_of_the_docs_print_what_they_show(root, tmp_path, page):
    programs = re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.DOTALL)
    assert programs
    for program in programs:
        (tmp_path / "program.py").write_text(program)
        printed = subprocess.check_output([sys.executable, "program.py"], cwd=tmp_path, text=True)
        assert printed.splitlines() == re.findall(r"print\(.*\)  # (.*)", program)
