"""Reads the frames of a DLIS file. dlisio is native code, so this runs in `child_process`."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from dlisio import common, dlis

from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, warn
from thermlog.files.frames.passes import Frame, item, with_depth_first
from thermlog.records.well import Item

_FROM_ORIGIN = {
    "WELL": "well_name",
    "UWI": "well_id",
    "FLD": "field_name",
    "COMP": "company",
    "SRVC": "producer_name",
}


def read_frames(path: str) -> Iterator[Frame]:
    """Every frame of every logical file, with that file's origin and parameters as its header."""
    common.set_encodings(["latin-1"])  # tried after UTF-8
    with dlis.load(path, error_handler=common.ErrorHandler(major=_mended)) as files:
        for number, file in enumerate(files, 1):
            header = [
                item(name, "", getattr(origin, attribute))
                for origin in file.origins[:1]
                for name, attribute in _FROM_ORIGIN.items()
            ]
            header += [each for parameter in file.parameters for each in _scalar(parameter)]
            label = file.fileheader and file.fileheader.id
            for frame in file.frames:
                name = f"frame {frame.name} of logical file {number}"
                said = item("", value=f"{label or ''} {frame.description or ''}").value
                yield _frame(frame, f"{name} ({said})" if said else name, header)


def _mended(_: str) -> None:
    """Warns that dlisio worked round a breach of the standard."""
    warn(
        Kind.FILE_MENDED,
        "The file breaks the DLIS standard, and was read as it was most likely meant.",
        "Check the curves against a print of the log.",
    )


def _frame(frame: Any, name: str, header: list[Item]) -> Frame:
    _refuse_unknown_channels(frame, name)
    data = frame.curves(strict=False)
    items = [item(c.name, c.units, "", _long_name(c)) for c in frame.channels]
    columns = [data[field] for field in data.dtype.names[1:]]  # the first is the frame number
    # A copy, so that the samples of an array channel are not kept with it.
    columns = [
        column.reshape(len(column)).copy() if column.size == len(column) else np.empty((0, 0))
        for column in columns
    ]
    if not frame.index_type or not items:
        # By RP66 V1 the index is then the row's number, and the first channel is like any other.
        return with_depth_first(Frame(name, items, columns, header))
    range_unit = item("", _unit(frame, "INDEX-MIN")).unit
    if not items[0].unit:
        items[0] = item(items[0].mnemonic, range_unit or _unit(frame, "SPACING"))
    ends, comparable = (frame.index_min, frame.index_max), range_unit == items[0].unit
    stated = ends if comparable and all(isinstance(end, int | float) for end in ends) else ()
    return Frame(name, items, columns, header, str(frame.index_type), stated=stated)


def _refuse_unknown_channels(frame: Any, name: str) -> None:
    """Raises InputError where a channel of the frame is defined twice, or not at all."""
    for at, channel in enumerate(frame.channels):
        if channel is None:
            wanted = frame.attic["CHANNELS"].value[at]
            count = sum(
                (each.name, each.origin, each.copynumber)
                == (wanted.id, wanted.origin, wanted.copynumber)
                for each in frame.logicalfile.channels
            )
            cause = (
                f"{count} different channels have that name, origin and copy number. Export each "
                "frame to its own file"
                if count
                else "the file does not define it. Export the file again"
            )
            raise InputError(f"{name} lists the channel {wanted.id}, but {cause}.")


def _long_name(owner: Any) -> object:
    """The description of a channel or parameter, which DLIS holds as text or as an object."""
    return getattr(owner.long_name, "quantity", owner.long_name)


def _unit(owner: Any, attribute: str) -> str:
    """The unit of one attribute of a DLIS object, or an empty string."""
    attributes = owner.attic.keys()
    return str(owner.attic[attribute].units or "") if attribute in attributes else ""


def _scalar(parameter: Any) -> list[Item]:
    """A parameter as one header item, or no item where it has several values, as by zone."""
    try:
        values = {str(value) for value in np.ravel(parameter.values).tolist()}
    except ValueError:  # its stated shape does not fit its values
        return []
    if len(values) != 1:
        return []
    value = np.ravel(parameter.values)[0]
    if isinstance(value, float) and np.float32(value) == value:
        value = np.float32(value)  # 2.71, not 2.7100000381
    return [item(parameter.name, _unit(parameter, "VALUES"), value, _long_name(parameter))]
