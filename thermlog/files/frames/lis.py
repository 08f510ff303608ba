"""Reads the frames of a LIS file. dlisio is native code, so this runs in `child_process`."""

from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np
from dlisio import common, lis

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, warn
from thermlog.files.frames.passes import ABSENT, Frame, in_unit, item
from thermlog.records.well import Item

_BYTE, _MASK = 66, 77  # representation codes of LIS 79
_UP = 1  # the direction flag of a log that was run upward


class _Layout:
    """A data format specification as dlisio should read it: with this spacing, and without masks.

    dlisio adds the spacing to the depth whatever their units, and cannot read a mask of bits.
    """

    def __init__(self, spec: Any, spacing: float) -> None:
        self._spec, self._spacing = spec, spacing
        self.specs = [_suppressed(c) if int(c.reprc) == _MASK else c for c in spec.specs]

    def directional_spacing(self) -> float:
        return self._spacing

    def __getattr__(self, name: str) -> Any:
        return getattr(self._spec, name)


def _suppressed(channel: Any) -> SimpleNamespace:
    size = -abs(channel.reserved_size)
    return SimpleNamespace(mnemonic=channel.mnemonic, reprc=_BYTE, reserved_size=size, samples=1)


def read_frames(path: str) -> Iterator[Frame]:
    """Every frame of every logical file, with that file's constants as its header."""
    common.set_encodings(["latin-1"])  # tried after UTF-8
    with lis.load(path) as files:
        for number, file in enumerate(files, 1):
            records = (*file.job_identification(), *file.wellsite_data())
            header = [each for record in records for each in _constants(record)]
            label = file.header() and item("", value=file.header().file_name).value
            name = f"logical file {number}" + (f" ({label})" if label else "")
            for spec in file.data_format_specs():
                yield from _frames(file, spec, name, header)
            if not file.trailer():
                warn(Kind.RANGE_DIFFERS, f"{name} has no end mark.", "Check that it is whole.")


def _frames(file: Any, spec: Any, name: str, header: list[Item]) -> Iterator[Frame]:
    """The channels of one data format specification, as a frame for each sampling rate."""
    index = item(spec.index_mnem, spec.index_units)
    layout = _Layout(spec, _spacing(file, spec, name) if spec.depth_mode == 1 else 0)
    channels = layout.specs if spec.depth_mode == 1 else layout.specs[1:]
    if masks := [item(c.mnemonic).mnemonic for c in spec.specs if int(c.reprc) == _MASK]:
        warn(Kind.DATA_LEFT_OUT, f"Left out: the bit masks {', '.join(masks)}.")
    absent = ABSENT if spec.absent_value is None else float(str(np.float32(spec.absent_value)))
    for rate in sorted(spec.sample_rates()):
        data = lis.curves(file, layout, sample_rate=rate, strict=False)
        # A negative size marks a channel whose output is suppressed.
        own = [c for c in channels if c.samples == rate and c.reserved_size > 0]
        depth, *columns = (data[field] for field in data.dtype.names)
        if len(own) != len(columns):
            raise ValueError("the channels do not match their specification")
        columns = [c.copy() if c.ndim == 1 else np.empty((0, 0)) for c in columns]
        items = [index, *(item(c.mnemonic, c.units) for c in own)]
        yield Frame(name, items, [_fast_depth(depth, rate), *columns], header, absent=absent)


def _spacing(file: Any, spec: Any, name: str) -> float:
    """The signed step from frame to frame in the unit of depth, where only records have a depth.

    LIS 79 gives the spacing a unit of its own, and a direction. Writers get both wrong, so the
    reading that best joins each record to the next is taken, and the standard's where they tie.
    """
    stated = float(spec.spacing or 0) * (-1 if spec.direction == _UP else 1)
    units = (item("", unit).unit for unit in (spec.spacing_units, spec.depth_units))
    # Rounded, or 59.999995 would be cut to 59 where depths are integers.
    standard = float(f"{in_unit(stated, *units):.6g}")

    def steps(spacing: float) -> Array:
        data = lis.curves(file, _Layout(spec, spacing), sample_rate=1, strict=False)
        return np.diff(np.asarray(data[data.dtype.names[0]], float))

    def breaks(spacing: float) -> int:
        found = steps(spacing)
        usual = np.median(found) if found.size else 0
        return int(np.count_nonzero(np.abs(found - usual) > abs(usual) / 2))

    if not stated and not steps(0).all():
        raise InputError(f"{name} states no spacing of its depths. Export it again.")
    if not breaks(standard):
        return standard
    best = min((standard, -standard, stated, -stated), key=breaks)
    if best != standard:
        warn(
            Kind.FILE_MENDED,
            f"The spacing or direction that {name} states does not fit its depths, so a step of "
            f"{best:g} {item('', spec.depth_units).unit} was taken.",
            "Check the depths against a print of the log.",
        )
    return best


def _fast_depth(depth: Array, rate: int) -> Array:
    """The depth of each sample of a channel that has `rate` samples a frame, in the file's unit.

    A frame's depth is that of its last sample. dlisio gives no depth for the earlier samples of the
    first frame, so those are extrapolated.
    """
    if rate == 1 or not len(depth):
        return depth.copy()
    ends = depth[rate - 1 :: rate].astype(str).astype(float)
    steps = np.diff(ends, prepend=2 * ends[0] - ends[1] if len(ends) > 1 else np.nan)
    return np.asarray(
        (ends[:, None] - steps[:, None] * np.arange(rate)[::-1] / rate).ravel()
    ).round(5)


def _constants(record: Any) -> Iterator[Item]:
    """The header items of an information record.

    A CONS table names each constant in MNEM and gives its value in VALU. A plain record lists them.
    """
    is_table, name = record.isstructured(), None
    if is_table and item(record.table_name()).mnemonic != "CONS":
        return
    for part in record.components():
        value = np.float32(part.component) if type(part.component) is float else part.component
        if not is_table:
            yield item(part.mnemonic, part.units, value)
        elif part.mnemonic == "MNEM":
            name = value
        elif part.mnemonic == "VALU":
            yield item(name, part.units, value)
