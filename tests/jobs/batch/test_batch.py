import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from helpers import CASES, CLEAN, SAMPLES, call, read_csv, write

from thermlog.base.errors import ThermlogError
from thermlog.jobs.batch.workers import side_by_side

OUT = Path("thermlog_out")


def copies(*names, source=CLEAN):
    for path in map(Path, names):
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, path)


def statuses(folder=OUT):
    return {row["output"]: row["status"] for row in read_csv(folder / "wells.csv")}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def wait_for(condition):
    deadline = time.monotonic() + 120  # only so that a fault cannot hang the tests
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def test_folders_patterns_namesakes_and_own_outputs():
    copies("logs/north/well.las", "logs/south/well.LAS", "more/other.las")
    for _ in range(2):
        call("run", "logs", "mo*/*.las", "-o", "logs/out", "--no-plots")
    assert statuses(Path("logs/out")) == dict.fromkeys(["north_well", "south_well", "other"], "ok")
    assert len(read_csv(Path("logs/out/intervals.csv"))) == 3


def test_a_bad_well_stops_no_other():
    result = call("run", CASES / "bad_empty.las", "gone.las", CLEAN, "--no-plots", "-q", status=1)
    assert statuses() == {"bad_empty": "failed", "gone": "failed", "clean": "ok"}
    assert "empty" in read_csv(OUT / "wells.csv")[0]["reason"]
    assert not result.stdout and result.stderr.count("\n") == 2


def test_tops_that_name_no_well_are_questioned_in_a_batch():
    copies("a.las", "b.las")
    tops = write(Path("tops.csv"), "formation,top (m)\nA,0")
    assert "names no well" in call("run", "*.las", "--tops", tops, "--no-plots").stderr


def test_results_depend_on_neither_jobs_nor_place():
    shutil.copytree(SAMPLES, "elsewhere")
    call("run", SAMPLES, "-o", "one", "--jobs", 1)
    call("run", "elsewhere", "-o", "three", "--jobs", 3)
    assert contents("one") == contents("three")


@pytest.mark.parametrize("kills", [1, 2])
def test_a_killed_worker_stops_no_other_well(kills):
    def kill():
        dead = set()
        for _ in range(kills):
            child = wait_for(
                lambda: [c for c in multiprocessing.active_children() if c.pid not in dead]
            )[0]
            dead.add(child.pid)
            os.kill(child.pid, signal.SIGKILL)

    copies("a.las", "b.las")
    wait_for(lambda: not multiprocessing.active_children())
    threading.Thread(target=kill, daemon=True).start()
    call("run", "a.las", "b.las", "--jobs", 1, "--no-plots", status=kills - 1)
    assert statuses() == {"a": "ok" if kills == 1 else "failed", "b": "ok"}


def test_an_interrupt_leaves_whole_files_and_resume_finishes():
    copies(*(f"logs/{number}.las" for number in range(12)))
    command = [sys.executable, "-m", "thermlog", "run", "logs", "--jobs", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert "ok" in process.stderr.readline()
        process.send_signal(signal.SIGTERM)
        message = process.stderr.read()
    assert process.returncode == 130 and "Interrupted" in message and "Traceback" not in message
    assert not list(OUT.glob(".*"))
    assert "up to date" in call("run", "logs", "--resume").stdout


def append(path, text):
    write(Path(path), Path(path).read_bytes() + text)


@pytest.mark.parametrize(
    ("change", "skipped"),
    [
        (lambda: None, True),
        (lambda: append("well.las", b"\n"), False),
        (lambda: append("tops.csv", b"\n"), False),
        (lambda: append("core.csv", b"\n"), False),
        (lambda: append("c.toml", b"biot.slope = 0.9"), False),
        (lambda: append(OUT / "well_tc.las", b"1"), False),
        (lambda: os.truncate(OUT / "well_tc.png", 5000), False),
        (lambda: (OUT / "well_intervals.csv").unlink(), False),
    ],
    ids=["nothing", "input", "tops", "core", "config", "las", "plot", "intervals"],
)
def test_resume(change, skipped):
    copies("well.las")
    write(Path("tops.csv"), "formation,top (m)\nA,0\n")
    write(Path("core.csv"), "depth (m),tc_dry\n1,2\n")
    write(Path("c.toml"), "# none yet\n")
    command = [
        "run",
        "well.las",
        "--tops",
        "tops.csv",
        "--core",
        "core.csv",
        "-c",
        "c.toml",
        "--resume",
    ]
    call(*command)
    change()
    assert ("skipped" in call(*command).stdout) == skipped
    assert statuses() == {"well": "ok"}


def test_resume_runs_again_under_another_version(monkeypatch):
    call("run", CLEAN, "--no-plots")
    monkeypatch.setattr("thermlog.jobs.workdir.freshness.__version__", "99")
    assert "skipped" not in call("run", CLEAN, "--no-plots", "--resume").stdout


@pytest.mark.parametrize(("path", "status"), [(CLEAN, 0), (CASES / "bad_lidar.las", 1)])
def test_a_process_of_its_own_gives_the_same_files_and_errors(path, status):
    command = [sys.executable, "-m", "thermlog", "run", path, "-o", "own"]
    ended = subprocess.run(command, capture_output=True, text=True)
    said = call("run", path, "-o", "here", status=status)
    assert (ended.returncode, ended.stderr) == (status, said.stderr)
    assert ended.stdout == said.stdout.replace("here", "own")
    assert contents("own") == contents("here")


def test_shared_work_fails_clearly_if_a_worker_is_lost():
    with pytest.raises(ThermlogError, match="--jobs"), side_by_side(2) as spread:
        list(spread(os._exit, [1]))
