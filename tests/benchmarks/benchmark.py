"""Times whole processes in turn. Usage: python benchmark.py [release] [script] [scaling]

See docs/performance.md. It needs git, and the project's history for version 0.1.0.
"""

import compileall
import io
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT, FIRST_RELEASE = HERE.parents[1], "ebbd714"
FORWARD = ("--heat-flow=60", "--surface-temperature=10", "--no-plots")


def wells(count, rows, *parts):
    """Written by another process, or its memory would count towards the peak of the next."""
    folder = "_".join(map(str, ("wells", count, rows, *parts)))
    if not Path(folder).exists():
        arguments = map(str, (folder, count, rows, *parts))
        subprocess.run([sys.executable, HERE / "wells.py", *arguments], check=True)
    return folder


def thermlog(*arguments, source=ROOT):
    return [sys.executable, "-m", "thermlog", *arguments, "--quiet"], source


def measure(command, source):
    """Seconds, and the most memory that any one of its processes held, in MB."""
    shutil.rmtree("out", ignore_errors=True)
    Path("out").mkdir()
    start = time.perf_counter()
    process = subprocess.Popen(command, env={**os.environ, "PYTHONPATH": str(source)})
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return time.perf_counter() - start, usage.ru_maxrss / unit


def compare(title, rounds, base, ours):
    """Prints the median of the ratios, each of two runs made one after the other."""
    runs = [(*measure(*base), *measure(*ours)) for _ in range(rounds)]
    ratio = statistics.median(run[2] / run[0] for run in runs)
    base_time, base_memory, seconds, memory = map(statistics.median, zip(*runs, strict=True))
    print(
        f"  {title}: time {ratio:.2f} ({seconds:.2f} s against {base_time:.2f}), "
        f"memory {memory / base_memory:.2f} ({memory:.0f} MB)",
        flush=True,
    )


def cases():
    yield "One well with its plot", 21, wells(1, 30_000), ()
    yield "One well, no plot", 41, wells(1, 30_000), ("--no-plots",)
    yield "16 wells with plots", 5, wells(16, 30_000), ()


def release():
    print("Over version 0.1.0")
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", FIRST_RELEASE, "thermlog"])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall("first", filter="data")
    compileall.compile_dir("first", quiet=1)
    small = ("2,000 small wells, no plots", 5, wells(2000, 500), ("--no-plots",))
    for title, rounds, folder, options in (*cases(), small):
        call = ("run", folder, "-o", "out", "--jobs=2", *options)
        compare(title, rounds, thermlog(*call, source=Path("first").resolve()), thermlog(*call))


def script():
    print("Over a plain script")
    measure(*thermlog("run", wells(1, 30_000), "-o", "out"))
    added = Path("out/w0_tc.las").read_text().partition("curves added:")[2].split("\n")[0].split()
    for title, _, folder, options in cases():
        plain = [sys.executable, HERE / "baseline.py", "out", str(len(added))]
        plain += ["no-plot" if options else "plot", *Path(folder).iterdir()]
        compare(title, 3, (plain, ROOT), thermlog("run", folder, "-o", "out", "--jobs=2", *options))


def scaling():
    for title, sizes, options in (
        ("300,000 rows over 30,000", [(1, 30_000), (1, 300_000)], ()),
        ("2,000 wells over 200", [(200, 500), (2000, 500)], ()),
        ("40 files merged over 4", [(4, 1500, "parts"), (40, 1500, "parts")], ("--merge",)),
    ):
        print(title)
        folders = [wells(*size) for size in sizes]
        rounds = 1 if sizes[0][0] > 100 else 3
        calls = {
            "run": [("run", f, "-o", f"{f}_tc", "--no-plots", *options) for f in folders],
            "heatflow": [("heatflow", f"{f}_tc", "-o", f"{f}_tc", *FORWARD) for f in folders],
            "report": [("report", f"{f}_tc") for f in folders],
        }
        for name, (few, many) in calls.items():
            compare(name, rounds, thermlog(*few), thermlog(*many))


if __name__ == "__main__":
    compileall.compile_dir(ROOT / "thermlog", quiet=1)  # as pip does
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        measure(*thermlog("run", wells(1, 30_000), "-o", "out"))  # fills the cache of fonts
        for part in (release, script, scaling):
            if part.__name__ in sys.argv or not sys.argv[1:]:
                part()
