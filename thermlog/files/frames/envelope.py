"""Repacks the records of a DLIS or LIS file, where dlisio cannot read them as they are wrapped.

dlisio's time grows as the square of the number of visible records or tape records, and some writers
make one for each row. It also takes padding after the last record of a DLIS for damage.
"""

import re
import struct

from thermlog.base.notices import Kind, warn

_MANY_RECORDS = 2000
_LONGEST_RECORD = 2**16 - 2  # bytes; the length of a visible record is even, and has 16 bits
_USUAL_PADDING = 8192  # bytes, the customary size of a block
_LABEL = 80  # bytes of the storage unit label that starts a DLIS
_VERSION = b"\xff\x01"  # follows the length of each visible record
_EXPLICIT = 0x80  # the attribute of a segment that holds headers, not rows
_TAPE_MARK = struct.Struct("<III")  # its type, and the offsets of the marks before and after


def repacked(raw: bytes, form: str) -> bytes | None:
    """The same logical records in few wrappers, unpadded.

    None where the file needs no repacking, or is not wrapped as its standard says.
    """
    blocks = _tape_records(raw)
    if 0 < len(blocks) <= _MANY_RECORDS:
        return None
    if form == "LIS":
        return b"".join(map(_without_filler, blocks)) or None
    return _in_long_records(b"".join(blocks) or raw, always=bool(blocks))


def _tape_records(raw: bytes) -> list[bytes]:
    """The records of a tape image (TIF); none if the file is not a whole one."""
    records, previous, at = [], 0, 0
    while at + _TAPE_MARK.size <= len(raw):
        kind, before, after = _TAPE_MARK.unpack_from(raw, at)
        if kind > 1 or before != previous or not at + _TAPE_MARK.size <= after <= len(raw):
            break
        records.append(raw[at + _TAPE_MARK.size : after])
        previous, at = at, after
    return records if _is_padding(raw[at:]) else []


def _is_padding(tail: bytes) -> bool:
    return not tail.strip(b"\0 \x1a\xff\r\n")


def _without_filler(block: bytes) -> bytes:
    """A LIS tape record, less the bytes that fill it up after its physical record."""
    length = int.from_bytes(block[:2])
    return block[:length] if _is_padding(block[length:]) else block


def _in_long_records(raw: bytes, always: bool) -> bytes | None:
    """A DLIS whose visible records of rows are joined. Each logical file still starts a record."""
    at = start = _LABEL if re.match(rb".{4}V1\.\d\dRECORD", raw, re.DOTALL) else 0
    bodies, count = list[bytearray](), 0
    while raw[at + 2 : at + 4] == _VERSION:
        end = at + int.from_bytes(raw[at : at + 2])
        if not at + 8 <= end <= len(raw):
            return None
        if not bodies or raw[at + 6] & _EXPLICIT or len(bodies[-1]) + end - at > _LONGEST_RECORD:
            bodies.append(bytearray())
        bodies[-1] += raw[at + 4 : end]
        at, count = end, count + 1
    padding = len(raw) - at
    if not (count and _is_padding(raw[at:]) and (always or padding or count > _MANY_RECORDS)):
        return None
    if padding > _USUAL_PADDING:  # as a download that stopped leaves it
        warn(
            Kind.RANGE_DIFFERS,
            f"The last {padding:,} bytes of the file are blank.",
            "Check that the file is whole.",
        )
    return raw[:start] + b"".join((len(b) + 4).to_bytes(2) + _VERSION + b for b in bodies)
