"""Recognises DLIS, LIS, JSON Well Log Format and workbooks by their first bytes."""

import re

HEAD = 2**21  # bytes to look at: a JSON header may hold long tables before the curves
# The marker that a tape image (TIF) puts before each record.
_TAPE_MARK = rb"[\0\x01]\0{7}....(?:\x01\0{11}...\0)?"
# LIS starts with a short physical record that holds a reel, tape or file header.
_LIS = re.compile(rb"(?:%b)?\0[\x3e-\xff]..[\x80\x82\x84]\0" % _TAPE_MARK, re.DOTALL)
_JSON = re.compile(rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*"(?:header|curves|data)"\s*:')


def framed_format(raw: bytes, suffix: str) -> str:
    """One of "DLIS", "LIS" and "JSON", or an empty string for any other file.

    The file name's suffix is used only for binary data whose first bytes match no format.
    """
    if _JSON.match(raw):
        return "JSON" if re.search(rb'"curves"\s*:\s*\[', raw[:HEAD]) else ""
    head = raw[:1024]
    if b"\0" not in head:
        return "DLIS" if re.match(rb"[ \d]{4}V1\.\d\dRECORD", head) else ""
    if re.search(rb"V1\.\d\dRECORD|\x0bFILE-HEADER", head):
        return "DLIS"
    return "LIS" if _LIS.match(head) else {".dlis": "DLIS", ".lis": "LIS"}.get(suffix.lower(), "")


def is_workbook(raw: bytes) -> bool:
    """Whether the bytes start as a zip archive (xlsx, xlsb, ods) or an OLE file (xls) does."""
    return raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
