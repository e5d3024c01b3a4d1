"""Threads, signals, processes, and the programs that the docs show."""

import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading

import coopnet as cn
import numpy as np
import pytest
from dask.distributed import Client, LocalCluster

ENDLESS = "import coopnet as cn; print(flush=True); cn.simulate(cn.example('plants'), slots=10**15)"


def test_ctrl_c_ends_a_solve():
    with subprocess.Popen([sys.executable, "-c", ENDLESS], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            child.wait(0.5)
        child.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in child.communicate(timeout=20)[1]


AFTER_CTRL_C = """
import signal, threading, time
import coopnet as cn, numpy as np
random, count = np.random.default_rng(1), 30000
links = random.integers(0, count, (4 * count, 2))
rates = [random.uniform(1, top, (count, 4)) for top in (2, 4)]
model = cn.Model.from_arrays(*rates, links[links[:, 0] != links[:, 1]], efficiency=0.9, capacity=1, relay=True)
threading.Timer(2, signal.raise_signal, [signal.SIGINT]).start()
try:
    cn.check(model, exact=True)
except KeyboardInterrupt:
    for _ in range(40):
        before = time.process_time()
        time.sleep(0.5)
        if time.process_time() - before < 0.05:
            print("idle")
            break
"""


def test_after_ctrl_c_the_cores_fall_idle():
    assert subprocess.check_output([sys.executable, "-c", AFTER_CTRL_C], text=True) == "idle\n"


def test_a_call_does_not_wait_behind_the_solves_of_other_threads():
    def endless():
        with pytest.raises(TimeoutError):
            cn.simulate(cn.example("plants"), slots=10**15, time_limit=4, replications=4 * os.cpu_count())

    workers = [threading.Thread(target=endless) for _ in range(2)]
    for worker in workers:
        worker.start()
        worker.join(0.2)
    assert cn.check(cn.example("plants"), time_limit=2).complete
    assert all(worker.is_alive() for worker in workers)
    for worker in workers:
        worker.join()


def test_a_solve_releases_the_gil():
    def solve():
        with pytest.raises(TimeoutError):
            cn.simulate(cn.example("plants"), slots=10**15, time_limit=1)

    worker = threading.Thread(target=solve)
    worker.start()
    turns = 0
    while worker.is_alive():
        worker.join(0.005)
        turns += 1
    assert turns > 20


def test_a_forked_process_can_solve():
    model = cn.example("plants")
    wanted = cn.check(model).margin
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(cn.check, (model,)).get(30).margin == wanted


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


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/policies.md", "docs/controllers.md"])
def test_the_programs_of_the_docs_print_what_they_show(root, tmp_path, page):
    programs = re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.DOTALL)
    assert programs
    for program in programs:
        (tmp_path / "program.py").write_text(program)
        printed = subprocess.check_output([sys.executable, "program.py"], cwd=tmp_path, text=True)
        assert printed.splitlines() == re.findall(r"print\(.*\)  # (.*)", program)
