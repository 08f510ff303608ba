"""An error names its file once, whatever the file is called."""

import pytest

from thermlog.base.errors import InputError
from thermlog.files.wells import read_log

HEADER = "~Version\nVERS. 2.0 :\n~Curve\nDEPT.M :\nGR.GAPI :\n"


@pytest.mark.parametrize(
    ("name", "text", "start"),
    [
        ("line", HEADER + "~A\n1 2\n2 3 4\n", "{path}, line 8: long row"),
        ("no", HEADER, "{path}: no ~A section"),
        ("a.las", HEADER + "~A\n1 2\nx 3\n", "{path}, line 8: 'x' is not a number, and the first"),
        ("a.csv", "depth (m);gr\n1;1,234\n2;5\n", "a.csv, line 2: the ',' of '1,234'"),
    ],
)
def test_the_file_and_line_come_first(name, text, start, tmp_path):
    (path := tmp_path / name).write_text(text)
    with pytest.raises(InputError) as caught:
        read_log(path)
    assert str(caught.value).startswith(start.format(path=path))
