"""Puts the curves of several logs on one depth axis, and groups their pieces. Gaps stay gaps."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, nulls, percentile
from thermlog.base.units import Unit, find_unit
from thermlog.records.well import Curve, Well
from thermlog.well.codes import MOST_CODES, holds_codes, is_lithology

_SAME_DEPTH = 1e-3  # m; depths are rounded, or were once single precision
_GAP = 1.5  # a spacing of more steps than this is a gap; one missing row makes it 2
DEPTH_DECIMALS = 5  # of a converted depth: a hundredth of _SAME_DEPTH or finer, in m or ft

Pieces = list[tuple[int, int]]  # for each piece, the index of its part and of its curve there

# A well seldom has more runs than this. They stay separate, so that their splices are reported.
_SEPARATE_RUNS = 4
_MEDIAN_RATIO = 1.5  # the largest between similar pieces; a wrong unit (ft for m) exceeds it


class Part(Struct, frozen=True, eq=False):
    """One of the files, runs or frames to merge, with its distinct depths from shallow to deep."""

    well: Well
    rows: Array  # the well's row at each depth
    metres: Array
    step: float  # the median spacing, in m
    continuous: Array  # true where no gap separates a sample from the next

    @classmethod
    def of(cls, well: Well) -> "Part":
        """The part that a well makes. Where a depth repeats, its first row is used."""
        metres, first = np.unique(well.metres, return_index=True)
        steps = np.diff(metres)
        step = float(np.median(steps)) if steps.size else np.inf
        around = np.pad(steps, 1, mode="reflect" if steps.size > 2 else "constant")
        usual = np.maximum(step, np.minimum(around[:-2], around[2:]))  # the step may change
        return cls(well, well.order[first], metres, step, np.append(steps <= _GAP * usual, False))

    @property
    def tolerance(self) -> float:
        """The distance in m within which two depths count as the same."""
        return min(_SAME_DEPTH, self.step / 10)

    def isolated(self) -> Array:
        """Marks the depths where some curve has a reading with no neighbouring reading.

        Interpolation would lose such a reading.
        """
        found, paired = np.zeros(len(self.rows), bool), np.zeros(len(self.rows) + 1, bool)
        for curve in self.well.curves[1:]:
            valid = has_value(curve)[self.rows]
            paired[1:-1] = valid[:-1] & valid[1:] & self.continuous[:-1]
            found |= valid & ~(paired[:-1] | paired[1:])
        return found


def has_value(curve: Curve) -> Array:
    """Marks the rows where a curve, of numbers or of text, is not null."""
    if curve.not_numeric:
        return np.asarray(np.strings.strip(curve.text) != b"NaN")
    return np.asarray(~np.isnan(curve.values))


def as_text(values: Array) -> Array:
    """The numbers as right-aligned bytes, with the fewest digits that read back exactly."""
    text = values.astype("S")
    width = int(np.strings.str_len(text).max(initial=1))
    return np.asarray(np.strings.rjust(text, width).astype(f"S{width}")) if text.size else text


def common_depth(parts: Sequence[Part], unit: Unit) -> Curve:
    """The merged depth curve, in `unit`.

    It has all the first part's depths. Each later part adds its own where the axis so far has a gap
    or ends, and where the part has an isolated reading.
    """
    axis, values, texts = np.array([-np.inf, np.inf]), [], []
    for part in parts:
        at = np.searchsorted(axis, part.metres)
        above, below = part.metres - axis[at - 1], axis[at] - part.metres
        wanted = (above + below > _GAP * part.step) | part.isolated() | np.isinf(above + below)
        wanted |= at[0] == at[-1]  # the whole part lies between two depths
        new = wanted & (np.minimum(above, below) > part.tolerance)
        axis = np.insert(axis, at[new], part.metres[new])
        own, rows = part.well.curves[0], part.rows[new]
        same = part.well.depth_unit == unit
        converted = np.round(part.metres[new] / unit.factor, DEPTH_DECIMALS)
        values.append(own.values[rows] if same else converted)
        texts.append(own.text[rows] if same else as_text(converted))
    depth, first = np.unique(np.concatenate(values), return_index=True)
    text = np.strings.strip(np.concatenate(texts)[first])
    return _with_values(parts[0].well.curves[0], depth, text)


def on_axis(part: Part, axis: Array) -> tuple[list[Curve], slice, bool]:
    """Resamples a part onto `axis`, which is in m.

    Returns its curves, the rows of the axis that they span, and whether any row falls between two
    of the part's samples. There, readings are interpolated linearly, a code holds downward, and
    other discrete curves take the nearest value.
    """
    own = part.metres
    start, stop = np.searchsorted(axis, [own[0] - part.tolerance, own[-1] + part.tolerance])
    depth = axis[start:stop]
    upper = np.maximum(np.searchsorted(own, depth, "right") - 1, 0)
    lower = np.minimum(upper + 1, len(own) - 1)
    nearest = np.where(depth - own[upper] <= own[lower] - depth, upper, lower)
    exact = np.abs(depth - own[nearest]) <= part.tolerance
    between = np.flatnonzero(~exact & part.continuous[upper])
    weight = (depth - own[upper])[between] / (own[lower] - own[upper])[between]
    last = part.rows[np.where(exact, nearest, upper)]
    above, below, nearest = part.rows[upper[between]], part.rows[lower[between]], part.rows[nearest]

    def placed(curve: Curve) -> Curve:
        valid = has_value(curve)
        if not exact.all() and holds_codes(curve):
            # Rock types are often listed only where they change, so a long step is no gap.
            held = valid[last] & (exact | part.continuous[upper] | is_lithology(curve))
            text = np.where(held, np.strings.strip(curve.text[last]), b"NaN")
            return _with_values(curve, np.where(held, curve.values[last], np.nan), text)
        both = valid[above] & valid[below]
        known = exact & valid[nearest]
        known[between[both]] = True
        values, text = curve.values[nearest], np.strings.strip(curve.text[nearest])
        if both.any() and not _is_discrete(curve):
            one, other = curve.values[above[both]], curve.values[below[both]]
            mixed = _rounded(one + weight[both] * (other - one), curve.text[valid])
            spelled = np.strings.strip(as_text(mixed))
            text = text.astype(f"S{max(text.itemsize, spelled.itemsize)}")
            values[between[both]], text[between[both]] = mixed, spelled
        return _with_values(curve, np.where(known, values, np.nan), np.where(known, text, b"NaN"))

    return [placed(curve) for curve in part.well.curves[1:]], slice(start, stop), bool(between.size)


def assembled(pieces: Sequence[tuple[Curve, slice]], size: int) -> Curve:
    """One curve of `size` rows, from pieces that each fill their own rows. The rest is null."""
    first, span = pieces[0]
    width = max(3, *(curve.text.itemsize for curve, _ in pieces))
    if len(pieces) == 1 and span == slice(0, size) and first.text.itemsize == width:
        return first
    values, text = nulls(size), np.full(size, b"NaN".rjust(width))
    for curve, rows in pieces:
        values[rows], text[rows] = curve.values, np.strings.rjust(curve.text, width)
    values.flags.writeable = False
    return replace(first, values=values, text=text)


def _with_values(curve: Curve, values: Array, text: Array) -> Curve:
    """The curve with new values, which are made read-only, and their right-aligned text."""
    width = int(np.strings.str_len(text).max())
    values.flags.writeable = False
    return replace(curve, values=values, text=np.strings.rjust(text, width).astype(f"S{width}"))


def _is_discrete(curve: Curve) -> bool:
    """Whether a curve holds whole numbers or angles, which must not be interpolated.

    Halfway from 359 degrees to 1 degree is not 180.
    """
    values = curve.values[~np.isnan(curve.values)]
    if find_unit("angle", curve.item.unit):
        return True
    return bool((values == np.rint(values)).all()) and len(np.unique(values)) <= MOST_CODES


def _rounded(values: Array, source: Array) -> Array:
    """Interpolated values, rounded to two decimals more than the source's text has."""
    if b"e" in source.tobytes().lower():
        return values
    point = np.strings.find(source, b".")
    decimals = np.where(point < 0, 0, np.strings.str_len(source) - 1 - point).max()
    return np.asarray(np.round(values, min(int(decimals) + 2, 20)))


def group_pieces(parts: Sequence[Part]) -> list[Pieces]:
    """The pieces that make up each merged curve.

    The first few runs of a log each start a curve. A later piece joins one of them if it has the
    same ~Curve line and parameters, has a similar median, and overlaps none of its pieces in depth.
    """
    columns: list[Pieces] = []
    by_key: dict[object, list[tuple[Pieces, float]]] = {}
    for at, part in enumerate(parts):
        for place, curve in enumerate(part.well.curves[1:]):
            key = (curve.item, curve.made_by, curve.parameters or part.well.header["P"])
            known, level = by_key.setdefault(key, []), percentile(np.abs(curve.values), 50)
            room = (
                column
                for column, usual in known
                if level / _MEDIAN_RATIO <= usual <= level * _MEDIAN_RATIO
                or np.isnan([level, usual]).all()
                if not any(_overlap(part, parts[other]) for other, _ in column)
            )
            may_share = len(known) >= _SEPARATE_RUNS and not curve.not_numeric
            if not (may_share and (column := next(room, None))):
                columns.append(column := [])
                known += [(column, level)] * (not curve.not_numeric)
            column.append((at, place))
    return columns


def _overlap(one: Part, other: Part) -> bool:
    top, base = max(one.metres[0], other.metres[0]), min(one.metres[-1], other.metres[-1])
    return bool(top <= base + 2 * _SAME_DEPTH)
