import errno
import shutil
from pathlib import Path

import pytest
from helpers import CLEAN, call, write

import thermlog
from thermlog.jobs.workdir.guard import Guard
from thermlog.jobs.workdir.write import write_files


@pytest.mark.parametrize(
    ("fault", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), thermlog.OutputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_leaves_earlier_outputs_whole_and_nothing_partial(fault, raised):
    def failing():
        yield b"half"
        raise fault

    one, two = write(Path("one"), "old"), write(Path("two"), "old")
    with pytest.raises(raised):
        write_files({one: [b"new"], two: failing()}, Guard(force=True))
    assert {path.name: path.read_text() for path in Path().iterdir()} == {
        "one": "old",
        "two": "old",
    }


def test_an_unwritable_folder_is_a_clear_error():
    assert (
        "cannot be written" in call("run", CLEAN, "-o", write(Path("file"), "x"), status=1).stderr
    )


def test_an_output_never_replaces_an_input():
    for name in ("a.las", "a_tc.las"):
        shutil.copy(CLEAN, name)
    assert "replace an input" in call("run", "a.las", "a_tc.las", "-o", ".", status=1).stderr
    with pytest.raises(thermlog.OutputError):
        thermlog.write_las(thermlog.interpret(thermlog.read_well("a.las")), "a.las")
    assert Path("a_tc.las").read_bytes() == Path("a.las").read_bytes() == CLEAN.read_bytes()
