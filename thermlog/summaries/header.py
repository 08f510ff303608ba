"""What was taken from a well's header."""

from math import nan

from thermlog.summaries.base import Summary


class HeaderReading(Summary, frozen=True):
    """A bottom-hole temperature, not corrected for circulation. An unstated time is NaN."""

    item: str  # its mnemonic
    temperature_degc: float
    depth_m: float  # along the hole
    depth_item: str  # the mnemonic of the depth; empty where it is the base of the log
    shut_in_h: float = nan
    circulation_h: float = nan


class HeaderFacts(Summary, frozen=True):
    """The facts that a header states beyond doubt. The others are NaN or empty."""

    latitude: float = nan
    longitude: float = nan
    x: float = nan
    y: float = nan
    zero_elevation_m: float = nan  # of the log's zero, above sea level
    datum_height_m: float = nan  # of the log's zero, above the ground or sea bed
    water_depth_m: float = nan
    tops: int = 0
    temperatures: tuple[HeaderReading, ...] = ()
    left_out: tuple[str, ...] = ()  # what the header states but was not believed, and why
