"""Guessing the encoding of a file, and warning where the guess may be wrong."""

from pathlib import Path

import pytest

from thermlog.base.notices import collecting
from thermlog.files.text import to_utf8


def notices_on(text, encoding):
    with collecting() as notices:
        to_utf8(text.encode(encoding), Path("tops.csv"))
    return notices


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("馆陶组", "gbk"),
        ("保北", "gbk"),  # every byte is a sign in Windows-1252
        ("西黒沢層", "cp932"),
        ("연일층군", "cp949"),
        ("桂竹林層", "cp950"),
        ("Kızıldere", "cp1254"),
        ("Biała", "cp1250"),
        ("Orzeł", "cp1250"),
        ("Πίνδος", "cp1253"),
    ],
)
def test_an_unsupported_code_page_gives_a_visible_warning(name, encoding):
    (told,) = notices_on(f"formation,top (m)\n{name},1500\n", encoding)
    assert told.grade == "caution" and "save the file as UTF-8" in told.remedy


def test_the_warning_quotes_the_first_words_as_they_were_read():
    (told,) = notices_on("name;T (°C)\nOber Röt;1\nRöt;2\nSüd;3\nÅre;4\nØst;5\n", "cp1252")
    assert told.text.endswith("read as Windows-1252, which gives 'Röt', 'Süd', 'Åre'.")


def test_unit_symbols_give_no_warning():
    assert not notices_on("T (°C),µs/ft,g/cm³,mW/m²,3.9 ± 0.1,8.5” hole\n", "cp1252")
