"""Times whole processes in turn. Usage: python benchmark.py [CASE]...

A CASE is one of field, texas, large, one, rock, rows, wells, files and fit. With none, all are run.
See docs/performance.md. It needs git, and the project's history for version 0.3.0.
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
ROOT, LAST_RELEASE = HERE.parents[1], "b410910"
DATA = Path(os.environ.get("THERMLOG_DATA", ROOT.parent / "shared" / "data"))
FORWARD = "--heat-flow=60 --surface-temperature=10 --no-plots"


def made(script, *sizes):
    """A folder of inputs, written by another process lest its memory count in the next's peak."""
    folder = "_".join(map(str, (script, *sizes)))
    if not Path(folder).exists():
        arguments = [sys.executable, HERE / f"{script}.py", folder, *map(str, sizes)]
        subprocess.run(arguments, check=True, env={**os.environ, "PYTHONPATH": str(ROOT)})
    return folder


def measure(call, source=ROOT, statuses=(0,)):
    """Seconds, CPU seconds, and the most MB that any one process held. Two cores are used."""
    command = [sys.executable, "-m", "thermlog", *call.split()]
    command += ["--quiet"] * (not call.startswith(("stress", "inspect", "compare")))
    command += ["--jobs=2"] * call.startswith(("run", "heatflow", "report"))
    if call.startswith("with_lasio.py"):
        command = [sys.executable, *(f"{HERE}/{call}".rsplit(" ", 2))]
    start, env = time.perf_counter(), {**os.environ, "PYTHONPATH": str(source)}
    with Path("printed.txt").open("w") as printed:
        process = subprocess.Popen(command, env=env, stdout=printed, stderr=printed)
        _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) in statuses, (
        f"{call}: {Path('printed.txt').read_text()}"
    )
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit


def compare(title, target, rounds, base, ours):
    """Prints the medians of the ratios, each of two runs made one after the other.

    Returns the median seconds of each side.
    """
    pairs = [(measure(*base), measure(*ours)) for _ in range(rounds)]
    ratio, cpu, memory = (
        statistics.median(new[at] / old[at] for old, new in pairs) for at in range(3)
    )
    before, after = (statistics.median(pair[at][0] for pair in pairs) for at in (0, 1))
    print(
        f"  {title}: {judged(ratio, target)} ({after:.2f} s against {before:.2f}; "
        f"CPU time {cpu:.2f}; memory {memory:.2f}, {pairs[-1][1][2]:.0f} MB)",
        flush=True,
    )
    return before, after


def judged(ratio, target):
    return f"{ratio:.2f}" + (f", target {target}{', MISSED' * (ratio > target)}" if target else "")


def over_release(title, target, rounds, call):
    """`call` names its output folder as {out}, since each version gets one of its own."""
    old = call.format(out="old"), Path("release").resolve()
    return compare(title, target, rounds, old, [call.format(out="new")])


def tenfold(title, rounds, call, few, many, target=12):
    """`call` names its folder of inputs as {0}."""
    compare(title, target, rounds, [call.format(few)], [call.format(many)])


def field():
    """256 small wells in two files each, over 0.3.0"""
    at = made("archive", 256)
    tables = f"--tops {at}/tops.csv --wells {at}/wells.csv"
    tests = f"--temperature {at}/tests.csv --surface-temperature=5"
    calls = {
        "run --merge": f"run {at}/logs --merge {tables} --no-plots -o {{out}}",
        "heatflow": f"heatflow {{out}} {tests} --no-plots -o {{out}}",
        "report": "report {out}",
    }
    seconds = [over_release(title, None, 3, call) for title, call in calls.items()]
    before, after = map(sum, zip(*seconds, strict=True))
    print(f"  all three: {judged(after / before, 1.05)}", flush=True)
    plain = calls["heatflow"].format(out="new")
    compare("heatflow --field, over our own heatflow", 2, 3, [plain], [plain + " --field"])


def texas():
    """162 small wells fitted as a field, over 0.3.0"""
    fields = {"synthetic": (made("archive", 162), "tops.csv", 5)}
    if (DATA / "texas_field").is_dir():
        fields["Texas"] = made("texas"), "tops.xlsx", 21
    for name, (at, tops, degc) in fields.items():
        run = f"run {at}/logs --merge --tops {at}/{tops} --set=screen.wrong_unit=infer --no-plots"
        for out, source in (("old", Path("release").resolve()), ("new", ROOT)):
            measure(f"{run} -o {out}_{name}", source, statuses=(0, 1))  # Texas has one bad file
        tables = f"--temperature {at}/tests.csv --wells {at}/wells.csv --surface-temperature={degc}"
        call = f"heatflow {{out}}_{name} --field {tables} --no-plots"
        over_release(f"heatflow --field, {name}", 0.8, 3, call)


def large():
    """16 wells of 30,000 rows with plots, over 0.3.0"""
    over_release("run", 1.05, 5, f"run {made('wells', 16, 30_000)} -o {{out}}")


def one():
    """One well of 30,000 rows with its plot, over 0.3.0"""
    at = made("wells", 1, 30_000)
    over_release("run", 1.05, 15, f"run {at} -o {{out}}")
    plain = f"with_lasio.py {at}/w0.las plain.las"
    compare("over a plain script with lasio", None, 5, [plain], [f"run {at} -o new"])


def rock():
    """What descriptions and `run --field` cost, over our own plain run"""
    at = made("archive", 256)
    plain = f"run {at}/logs --merge --tops {at}/tops.csv --no-plots -o new"
    compare("--field, 256 small wells", 2, 3, [plain], [plain + " --field"])
    plain = f"run {made('wells', 16, 30_000)} --tops deep_tops.csv --no-plots -o new"
    Path("deep_tops.csv").write_text("formation,top (m)\nUpper,500\nLower,2000\n")
    compare("--field, 16 large wells", 2, 3, [plain], [plain + " --field"])
    words = ["Sst, wh, f, occ Clst", "Clst, gry, tr Dol", "As above", "Limestone, cream, hard"]
    rows = (
        f'{500 + 0.15 * n:.2f},{500.15 + 0.15 * n:.2f},"{words[n % 4]}, sample {n % 2000}"'
        for n in range(20_000)
    )
    Path("words.csv").write_text("\n".join(["top (m),base (m),lithology", *rows]))
    plain = f"run {made('wells', 1, 30_000)} -o new"
    compare("20,000 rows of lithology, one well", 2, 5, [plain], [plain + " --lithology words.csv"])


def _chain(rounds, few, many, options=""):
    tenfold("run", rounds, f"run {{0}} -o {{0}}_tc --no-plots {options}", few, many)
    tenfold("heatflow", rounds, f"heatflow {{0}}_tc -o {{0}}_tc {FORWARD}", few, many)
    tenfold("report", rounds, "report {0}_tc", few, many)


def rows():
    """300,000 rows over 30,000"""
    sizes = made("wells", 1, 30_000), made("wells", 1, 300_000)
    _chain(1, *sizes)
    tenfold("stress", 1, "stress {0}_tc/w0_tc.las -o {0}_tc --no-plots", *sizes)
    tenfold("inspect", 1, "inspect {0}/w0.las", *sizes)
    tenfold("compare", 1, "compare {0}_tc/w0_tc.las {0}_tc/w0_tc.las", *sizes)


def wells():
    """1,000 small wells over 100"""
    _chain(1, made("wells", 100, 500), made("wells", 1000, 500))


def files():
    """40 files merged into one well, over 4"""
    _chain(1, made("wells", 4, 1500, "parts"), made("wells", 40, 1500, "parts"), "--merge")


def fit():
    """5,000 drilled and 500 planned wells, over 500 and 50"""
    sizes = made("drilled", 500), made("drilled", 5000)
    tables = "--temperature {0}/readings.csv --tops {0}/tops.csv --wells {0}/wells.csv"
    call = f"heatflow {{0}}/logs/*.las --field {tables} --surface-temperature=8 --no-plots"
    tenfold("heatflow --field", 1, call + " -o {0}_fit", *sizes, target=15)
    tenfold("predict", 1, "predict {0}_fit --wells {0}/planned.csv --at 2500", *sizes)


def main(*chosen):
    cases = {
        case.__name__: case for case in (field, texas, large, one, rock, rows, wells, files, fit)
    }
    if set(chosen) - set(cases):
        sys.exit(__doc__)
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", LAST_RELEASE, "thermlog"])
    with tarfile.open(fileobj=io.BytesIO(archive)) as packed:
        packed.extractall("release", filter="data")
    for source in ("release", ROOT / "thermlog"):
        compileall.compile_dir(source, quiet=1)  # as pip does
    measure(f"run {made('wells', 1, 30_000)} -o new")  # fills the cache of fonts
    for name in chosen or cases:
        for folder in ("old", "new"):
            shutil.rmtree(folder, ignore_errors=True)
        print(f"{name}: {cases[name].__doc__}", flush=True)
        cases[name]()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main(*sys.argv[1:])
