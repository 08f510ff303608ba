"""Encodes an output LAS as its input was encoded, so that a program reads both alike.

No one encoding suits all readers. ResInsight refuses a byte order mark, and without one lasio and
many Windows programs take UTF-8 for a code page.
"""

import codecs
import re
from contextlib import suppress

from thermlog.base.errors import FileError
from thermlog.base.notices import collecting
from thermlog.files.text import read_bytes, to_utf8
from thermlog.records.well import Well

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_CODE_PAGES = ("cp1252", "cp1251", "cp866")  # those that `to_utf8` tells by itself


def encoded_like_input(text: bytes, well: Well) -> bytes:
    """UTF-8 text with the byte order mark, or in the code page, of the well's LAS files.

    It stays plain UTF-8 if they had neither, or if thermlog would not read it back unchanged.
    """
    inputs = _las_inputs(well)
    if inputs and all(raw.startswith(_MARKS) for raw in inputs):
        return codecs.BOM_UTF8 + text
    # The input's code page is the one that spells its first letters outside ASCII as it did.
    letters = [found[0] for raw in inputs if (found := re.search(rb"[\x80-\xff]+", raw))]
    for code_page in _CODE_PAGES if letters else ():
        with suppress(UnicodeError, FileError), collecting():
            encoded = text.decode().encode(code_page)
            if all(each in encoded for each in letters) and to_utf8(encoded, well.path) == text:
                return encoded
    return text


def _las_inputs(well: Well) -> list[bytes]:
    """The content of each LAS file that the well came from; none if one is no longer there."""
    try:
        return [read_bytes(path) for path in set(well.inputs) if path.suffix.lower() == ".las"]
    except FileError:
        return []
