"""A real scheduler and workers on the loopback address."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import field_wells
import pytest
from helpers import CASES, CLEAN, INPUTS, call, read_csv, write

import thermlog

distributed = pytest.importorskip("distributed", reason="the extra `cluster` is not installed")

OUT = Path("thermlog_out")
# To each process its own working folder: one path, and two folders that are not shared.
OWN = Path("/proc/self/cwd")
needs_own_folder = pytest.mark.skipif(not OWN.is_dir(), reason="needs Linux's /proc")
NO_THERMLOG = """import sys
sys.modules.update({name: None for name in ["thermlog", *sys.modules] if "thermlog" in name})"""
OTHER_VERSION = "import thermlog.version; thermlog.version.__version__ = '9.9'"
PAUSE = """(worker := distributed.get_worker()).memory_manager.memory_pause_fraction = 1e-9
        while worker.status.name != "paused": time.sleep(0.02)"""
IN_WELL_B = """import os, time, distributed, thermlog, thermlog.jobs.batch.workers as workers
def attempt(task, real=thermlog.jobs.batch.task.attempt):
    if task.name == "b":
        {}
    return real(task)
workers.attempt = attempt"""
DIES_WHEN_ASKED = """import os, thermlog.jobs.batch.workers as workers
class Result:
    def __reduce__(self): os._exit(1)
workers.attempt = lambda task: workers.Outcome(found=Result())"""


class Cluster:
    def __init__(self, home):
        self.home, self.workers = home, []
        self.scheduler = self._start("scheduler", "--port", "0")
        file = home / "address.json"
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def _start(self, role, *options):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *options]
        command += ["--host", "127.0.0.1", "--scheduler-file", "address.json"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return subprocess.Popen(command, cwd=self.home, stderr=subprocess.DEVNULL)

    def wait_for_workers(self):
        with distributed.Client(self.address, set_as_default=False) as client:
            wait_for(lambda: len(client.nthreads()) == sum(w.poll() is None for w in self.workers))

    def add_worker(self, preload="pass"):
        script = write(self.home / f"preload{len(self.workers)}.py", preload)
        options = ["--nthreads", "1", "--no-nanny", "--preload", script]
        self.workers.append(self._start("worker", *options))
        self.wait_for_workers()

    def run(self, *arguments, status=0):
        return call("run", *arguments, "--no-plots", "--scheduler", self.address, status=status)


def wait_for(condition):
    deadline = time.monotonic() + 120  # only so that a fault cannot hang the tests
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def stop(*processes):
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    stop(cluster.scheduler)


@pytest.fixture
def cluster(shared, monkeypatch):
    """With no worker yet, and the wells a, b and c in `logs`."""
    monkeypatch.setattr("thermlog.jobs.batch.cluster.PATIENCE", 2)
    Path("logs").mkdir()
    for name in "abc":
        shutil.copy(CLEAN, f"logs/{name}.las")
    shared.wait_for_workers()
    yield shared
    stop(*shared.workers)


@pytest.fixture
def after_first_well(monkeypatch):
    """Takes what is to happen then, while the batch waits."""
    from thermlog.jobs.batch import cluster

    def arrange(event, real=cluster.on_cluster):
        def on_cluster(tasks, address):
            outcomes = real(tasks, address)
            yield next(outcomes)
            monkeypatch.setattr(cluster, "on_cluster", real)
            event()
            yield from outcomes

        monkeypatch.setattr(cluster, "on_cluster", on_cluster)

    return arrange


def reasons():
    return {row["output"]: row["reason"] for row in read_csv(OUT / "wells.csv")}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_cluster_gives_the_same_files_however_long_a_well_takes(cluster):
    shutil.copy(CASES / "bad_lidar.las", "logs")
    write(Path("survey.csv"), "md (m),tvd (m)\n0,0\n5000,4000\n")
    cluster.add_worker(IN_WELL_B.format("time.sleep(2.5)"))
    arguments = ["logs", "gone.las", "--set", "datum.survey=survey.csv"]
    cluster.run(*arguments, "-o", "there", status=1)
    call("run", *arguments, "-o", "here", "--no-plots", "--jobs", 1, status=1)
    assert contents("there") == contents("here") and "b_tc.las" in contents("there")


def test_both_passes_of_a_field_run_on_a_cluster_and_carry_a_failure(cluster):
    field_wells.wells("abc")
    write(Path("logs/d.las"), "~V\nVERS. 2.0 :\n~A\nnothing\n")
    cluster.add_worker()
    field_wells.fit(*field_wells.readings("abc"), status=1)
    here = field_wells.OUT.rename("here")
    field_wells.fit(*field_wells.readings("abc"), "--scheduler", cluster.address, status=1)
    assert contents(field_wells.OUT) == contents(here)
    assert [row["status"] for row in read_csv(here / "heatflow.csv")] == ["ok"] * 3 + ["failed"]


def test_a_cluster_merges_files_as_this_machine_does(cluster):
    shutil.copytree(INPUTS / "split_files", "parts")
    cluster.add_worker()
    cluster.run("parts", "--merge", "-o", "there")
    call("run", "parts", "--merge", "-o", "here", "--no-plots")
    assert contents("there") == contents("here") and len(read_csv(Path("there/wells.csv"))) == 1


def test_a_cluster_with_no_worker_is_refused(cluster, monkeypatch):
    monkeypatch.setattr("thermlog.jobs.batch.cluster.PATIENCE", 0.8)
    assert "0.8 s with no worker" in cluster.run("logs", status=2).stderr


@pytest.mark.parametrize(
    ("preload", "fault"),
    [(NO_THERMLOG, "lacks thermlog"), (OTHER_VERSION, f"9.9, not {thermlog.__version__}")],
    ids=["none", "other"],
)
def test_a_worker_without_this_thermlog_is_refused(cluster, preload, fault):
    cluster.add_worker(preload)
    assert fault in cluster.run("logs", status=2).stderr
    assert not contents(OUT)


@needs_own_folder
def test_files_that_are_not_shared(cluster):
    cluster.add_worker()
    (cluster.home / "out").mkdir()
    message = cluster.run("logs", "-o", OWN / "out", status=2).stderr
    assert "does not see the output folder" in message and not contents(cluster.home / "out")

    write(Path("tops.csv"), "formation,top (m)\nA,1\n")
    write(cluster.home / "tops.csv", "formation,top (m)\nA,2\n")
    assert "the same" in cluster.run("logs", "--tops", OWN / "tops.csv", status=2).stderr

    shutil.copy(CLEAN, "z.las")
    shutil.copy(CASES / "depth_ft.las", cluster.home / "z.las")
    cluster.run("logs/a.las", OWN / "z.las", status=1)
    assert not reasons()["a"] and "does not see the same z.las" in reasons()["z"]


def test_with_no_fit_worker_left_it_gives_up_and_resume_finishes(cluster, after_first_well):
    cluster.add_worker(IN_WELL_B.format("os._exit(1)"))
    after_first_well(lambda: cluster.add_worker(OTHER_VERSION))
    cluster.run("logs", status=1)
    assert not reasons()["a"] and not (OUT / "c_tc.las").exists()
    assert all("gave up after 2 s" in reasons()[name] and "9.9" in reasons()[name] for name in "bc")
    assert "3 ok (1 up to date" in call("run", "logs", "--no-plots", "--resume", "-j", 1).stdout


def test_a_result_that_is_lost_with_its_worker_is_not_waited_for(cluster, monkeypatch):
    cluster.add_worker(DIES_WHEN_ASKED)
    cluster.add_worker()
    waits = []
    monkeypatch.setattr(distributed.Future, "result", lambda *_: waits.append(True))
    cluster.run("logs")
    assert reasons() == dict.fromkeys("abc", "") and cluster.workers[-2].poll() == 1 and not waits


def test_a_worker_that_joins_takes_over_from_a_paused_one(cluster, monkeypatch):
    cluster.add_worker(IN_WELL_B.format(PAUSE))
    # Once the well is seen to be stuck, as a new worker would otherwise take it at once.
    monkeypatch.setattr(
        "thermlog.jobs.batch.cluster.remove_drafts", lambda *_: cluster.add_worker()
    )
    cluster.run("logs")
    assert reasons() == dict.fromkeys("abc", "") and cluster.workers[-2].poll() is None


@pytest.mark.skipif(os.name != "posix", reason="stops a process by a signal")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGSTOP"])
def test_a_lost_scheduler_leaves_a_table(cluster, after_first_well, tmp_path_factory, how):
    own = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        own.add_worker()
        after_first_well(lambda: own.scheduler.send_signal(getattr(signal, how)))
        own.run("logs", status=1)
    finally:
        stop(own.scheduler, *own.workers)
    assert not reasons()["a"] and all("scheduler was lost" in reasons()[name] for name in "bc")
    assert not list(OUT.glob(".*"))
