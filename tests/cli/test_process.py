"""The command as a process: its streams, Ctrl-C, and a lack of memory."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import CLEAN, read_csv, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and /dev/full")

THERMLOG = [sys.executable, "-m", "thermlog"]
BATCH = ["run", "a.las", "b.las", "--no-plots", "-j1"]
# Workers import the main script too, so what it changes holds in them.
SCRIPT = """import os, signal, numpy
from thermlog.cli import main
{}
if __name__ == "__main__":
    main()
"""
IN_WELL_A = """from thermlog.jobs.run import RunJob
def work(job, task, real=RunJob.work):
    if task.name == "a":
        {}
    return real(job, task)
RunJob.work = work"""
TOO_MUCH = "numpy.empty(2**58)"


@pytest.fixture(autouse=True)
def _two_wells(_in_a_scratch_folder):
    for name in "ab":
        shutil.copy(CLEAN, f"{name}.las")


def ended(command, **options):
    options = {"stdout": subprocess.PIPE, "start_new_session": True} | options
    done = subprocess.run(command, stderr=subprocess.PIPE, text=True, timeout=120, **options)
    assert "Traceback" not in done.stderr and "Exception" not in done.stderr, done.stderr
    return done


def changed(code):
    return [sys.executable, write(Path("script.py"), SCRIPT.format(code))]


def redirected(redirection):
    return ["sh", "-c", f'"$@" {redirection}', "sh", *THERMLOG]


def statuses():
    return [row["status"] for row in read_csv(Path("thermlog_out/wells.csv"))]


@pytest.mark.parametrize("redirection", [">&-", ">/dev/full"])
@pytest.mark.parametrize("arguments", [BATCH, ["init", "a.las"], ["--help"]], ids=lambda a: a[0])
def test_a_closed_or_full_stdout(redirection, arguments):
    done = ended([*redirected(redirection), *arguments])
    assert done.returncode == 1 and done.stderr.count("stdout is closed or full") == 1
    assert arguments != BATCH or statuses() == ["ok", "ok"]


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_pipe_whose_reader_has_left(unbuffered, monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    reader, writer = os.pipe()
    os.close(reader)
    done = ended([*THERMLOG, *BATCH], stdout=writer)
    os.close(writer)
    assert done.returncode == 1 and "stdout is closed or full" in done.stderr
    assert statuses() == ["ok", "ok"]


def test_a_quiet_run_needs_no_stdout():
    done = ended([*redirected(">&-"), *BATCH, "--quiet"])
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_a_closed_or_full_stderr_changes_no_result(redirection):
    done = ended([*redirected(redirection), *BATCH])
    assert (done.returncode, done.stdout) == (0, ended([*THERMLOG, *BATCH]).stdout)


def test_ctrl_c_while_a_worker_starts():
    """A terminal signals the whole group. The worker goes first here, so its parent cannot win."""
    press = """signal.signal(signal.SIGINT, signal.default_int_handler)
if __name__ != "__main__":
    os.kill(os.getpid(), signal.SIGINT)
    os.kill(os.getppid(), signal.SIGINT)
    signal.pause()"""
    done = ended([*changed(press), *BATCH])
    assert done.returncode == 130
    assert done.stderr.strip() == "Interrupted. The files already written are whole."


def test_no_memory_in_the_main_process():
    code = (
        f"import thermlog.files.wells\nthermlog.files.wells.read_log = lambda *_, **__: {TOO_MUCH}"
    )
    done = ended([*changed(code), "inspect", "a.las"])
    assert done.returncode == 1 and done.stderr.startswith("Error: ran out of memory.")


@pytest.mark.parametrize(
    ("event", "message"),
    [
        (TOO_MUCH, "a.las: ran out of memory."),
        ("os.kill(os.getpid(), signal.SIGKILL)", "killed, perhaps for lack of memory"),
    ],
    ids=["refused", "killed"],
)
def test_no_memory_in_a_worker_fails_that_well_alone(event, message):
    done = ended([*changed(IN_WELL_A.format(event)), *BATCH])
    assert done.returncode == 1 and message in done.stderr
    assert statuses() == ["failed", "ok"]


def test_a_profiler_gets_its_output():
    profiled = [sys.executable, "-m", "cProfile", "-m", "thermlog", "run", "a.las", "--no-plots"]
    printed = ended(profiled).stdout
    assert "Wrote" in printed and "function calls" in printed
