"""Unit spellings, conversion to the fixed unit of each quantity, and durations and dates."""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, datetime
from functools import lru_cache
from math import nan
from string import ascii_letters

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array

FOOT = 0.3048

_CLOCK = r"(?<![\d:])(\d\d?):(\d\d)(?::\d\d(?:\.\d+)?)?\s*([ap]m)?|^(\d\d)(\d\d)(?=\s)"
# The forms of a date, by the order of its parts. A name for the month fits either order.
_NAMED = ("%Y %m %d", "%d %b %Y", "%d %b %y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b")
_FORMS = {
    "day first": (*_NAMED, "%d %m %Y", "%d %m %y", "%d %m"),
    "month first": (*_NAMED, "%m %d %Y", "%m %d %y", "%m %d"),
}


class Unit(Struct, frozen=True):
    """A unit, and its conversion to the fixed unit: (value + offset) x factor.

    A `reciprocal` unit converts as factor / value. `spellings` are its other names, separated by
    spaces.
    """

    name: str
    factor: float
    spellings: str = ""
    reciprocal: bool = False  # velocity for slowness, conductivity for resistivity
    offset: float = 0

    def convert(self, values: Array) -> Array:
        """The values in the quantity's fixed unit."""
        if self.reciprocal:
            return np.asarray(self.factor / np.where(values == 0, -1e-9, values))
        return np.asarray((values + self.offset) * self.factor)


class GivenDepth(Struct, frozen=True):
    """A depth as a user gave it: a number, with or without the name of a unit."""

    value: float
    unit: str = ""

    @classmethod
    def parse(cls, text: str) -> "GivenDepth":
        """The depth in a text such as 2000 or 6500ft. Raises ValueError if it is none."""
        number = text.strip().rstrip(ascii_letters)
        unit = find_unit("depth", spelling := text.strip()[len(number) :])
        with suppress(ValueError):
            if np.isfinite(value := float(number)) and (unit or not spelling):
                return cls(value, unit.name if unit else "")
        raise ValueError(f"{text} is not a depth. Write it as 2000, 2000m or 6500ft.")

    def metres(self, usual: float = 1) -> float:
        """The depth in m. `usual` is the length in m of the unit that a bare number is in."""
        stated = find_unit("depth", self.unit)
        return self.value * (stated.factor if stated else usual)

    def in_unit(self, length: float) -> float:
        """The depth in a unit of this length in m, which a bare number is in already."""
        return self.metres() / length if self.unit else self.value

    def is_not_above(self, other: "GivenDepth") -> bool:
        """Whether it is as deep as the other or deeper, as far as that shows without a well."""
        return bool(self.unit) == bool(other.unit) and self.metres() >= other.metres()

    def __str__(self) -> str:
        return f"{self.value:g}{self.unit}"


def _every(tops: str, bottoms: str) -> str:
    """Every spelling "top/bottom" from two lists of words that are separated by spaces."""
    return " ".join(f"{top}/{bottom}" for top in tops.split() for bottom in bottoms.split())


_FEET, _METRES = "f ft feet foot", "m meter metre meters metres mtr м"
_MICROSECONDS, _SECONDS = "us usec usecs musec microsec microsecond microseconds мкс", "s sec с"
_MILLIMHO = "mmho mmhos mmo mmoh ms мсм mm"
# A degree Rankine is as large as a degree Fahrenheit.
_BTU = " ".join(
    f"btu{per}{degree}"
    for per in ("hft", "hrft", "fth", "fthr")
    for degree in ("f", "r", "degf", "degr")
)

# The first unit of each quantity is its fixed unit, to which values are converted on reading.
UNITS = {
    "depth": (
        Unit("m", 1, _METRES + " mmd mrkb mkb mbrt mrt mbgl mbsf mah"),
        Unit("ft", FOOT, _FEET + " ftus usft ftmd ftkb '"),
        Unit("0.1in", 0.00254, ".1in 0.1inch .1inch in/10 1/10in"),
        Unit("cm", 0.01),
        Unit("km", 1000),
    ),
    "gamma": (Unit("gAPI", 1, "api apiunits apigr apiu grapi aapi uapi gapiunits"),),
    "potential": (Unit("mV", 1, "millivolt millivolts mvolt мв"), Unit("V", 1000)),
    "density": (
        Unit("g/cm3", 1, _every("g gm gr gram grams г", "cc c3 cm3 ccm cucm см3") + " gcc gcm3 sg"),
        Unit("kg/m3", 0.001, "k/m3 kgm3 kg/cum кг/м3"),
    ),
    "fraction": (
        Unit(
            "v/v",
            1,
            "dec decp decimal frac fraction cfcf cf/cf m3/m3 ft3/ft3 vol/vol vv де "
            "v/v/decimal frc fract",
        ),
        Unit("%", 0.01, "pu percent perc pct pc lpu spu dpu pu(ls) %ls %vol vol% porosityunits"),
        Unit("ppk", 0.001, "permil"),
    ),
    "slowness": (
        Unit("us/m", 1, _every(_MICROSECONDS, _METRES) + " uspm usm"),
        Unit("us/ft", 1 / FOOT, _every(_MICROSECONDS, _FEET) + " uspf usf usft"),
        Unit("m/s", 1e6, _every(_METRES, _SECONDS) + " mps", reciprocal=True),
        Unit("km/s", 1e3, _every("km км", _SECONDS) + " kms", reciprocal=True),
        Unit("ft/s", 1e6 / FOOT, _every(_FEET, _SECONDS) + " fps", reciprocal=True),
    ),
    "photoelectric": (
        Unit("b/e", 1, _every("b barn barns", "e el elec electron") + " barn barns"),
    ),
    "resistivity": (
        Unit("ohm.m", 1, "ohm/m ohms ohm ohmm2/m ohmmeter ohmmetre ωm омм"),
        Unit("mS/m", 1000, _every(_MILLIMHO, _METRES) + " mmho mmhos", reciprocal=True),
        Unit("S/m", 1, "mho/m mhos/m", reciprocal=True),
    ),
    "diameter": (
        Unit("m", 1, _METRES),
        Unit("in", 0.0254, 'inch inches ins "'),
        Unit("mm", 0.001, "мм"),
        Unit("cm", 0.01, "см"),
        Unit("um", 1e-6, "micron microns"),
    ),
    "ppm": (Unit("ppm", 1),),
    "conductivity": (
        Unit("W/m/K", 1, "w/mk w/mc w/m/c w/mdegc w/m/degc w/mdegk wm1k1 w/km wmk"),
        Unit(
            "mcal/cm/s/K", 0.4184, "mcal/cmsk mcal/cmsc mcal/cmsdegc mcal/cm/s/c mcal/cm/s/degc tcu"
        ),
        Unit("Btu/h/ft/F", 1.7307, _BTU),
    ),
    "heat_capacity": (
        Unit("MJ/m3/K", 1, "mjm3k mjm3c mjm3degc mjm3k1 jcm3k jcm3c"),
        Unit("kJ/m3/K", 1e-3, "kjm3k kjm3c kjm3degc kjm3k1"),
        Unit("J/m3/K", 1e-6, "jm3k jm3c jm3degc jm3k1"),
        Unit("Btu/ft3/F", 0.067066, "btuft3f btuft3r btuft3degf btuft3degr"),
    ),
    "heat_flow": (Unit("mW/m2", 1, "mwm2 mw/m/m"), Unit("W/m2", 1000, "wm2"), Unit("HFU", 41.84)),
    "heat_production": (Unit("uW/m3", 1, "uwm3"),),
    "temperature": (
        Unit("degC", 1, "c celsius degreesc dgc oc"),
        Unit("degF", 5 / 9, "f fahrenheit degreesf dgf of", offset=-32),
        Unit("K", 1, "degk kelvin", offset=-273.15),
    ),
    "pressure": (
        Unit("MPa", 1),
        Unit("GPa", 1e3),
        Unit("kPa", 1e-3),
        Unit("Pa", 1e-6),
        Unit("bar", 0.1, "bara bars"),
        Unit("atm", 0.101325),
        Unit("psi", 0.00689476, "psia"),
    ),
    "angle": (Unit("deg", 1, "degree degrees dega"), Unit("rad", 180 / np.pi)),
    "years": (Unit("yr", 1, "a y year years yrbp yearsbp bp"), Unit("ka", 1e3, "kyr kabp")),
    "permeability": (
        Unit("m2", 1),
        Unit("mD", 9.869233e-16, "millidarcy"),
        Unit("D", 9.869233e-13, "darcy"),
    ),
    "time": (Unit("s", 1, "sec"), Unit("ms", 1e-3, "msec"), Unit("us", 1e-6)),
    "flow": (
        Unit("m3/s", 1),
        Unit("cm3/s", 1e-6, "ml/s cc/s"),
        Unit("cm3/min", 1e-6 / 60, "ml/min cc/min"),
    ),
    "viscosity": (Unit("Pa.s", 1, "pa/s"), Unit("cP", 1e-3, "mpas mpa/s"), Unit("uPa.s", 1e-6)),
    "specific_surface": (Unit("m2/g", 1),),
}
# These are found only when asked for, since the last word of tc_h or vp_min is no unit.
_ALL_UNITS = UNITS | {
    "duration": (
        Unit("h", 1, "hr hrs hour hours h:mm hh:mm h:mm:ss hh:mm:ss"),
        Unit("min", 1 / 60, "mins minute minutes"),
        Unit("d", 24, "day days"),
    ),
    "temperature_step": tuple(replace(unit, offset=0) for unit in UNITS["temperature"]),
    "percentage": (Unit("%", 1, "pct percent"),),
}


@lru_cache(1024)
def _plain(spelling: str) -> str:
    """A spelling in lower case, without the spaces and punctuation that vary between files."""
    text = unicodedata.normalize("NFKC", spelling.replace("º", "")).lower()
    text = re.sub(r"(?<!\d)\.(?!\d)|[\s^*·°()\[\]\-−]", "", text)
    return text.replace("μ", "u").replace("_", "/")


_BY_SPELLING = {
    quantity: {
        spelling: unit
        for unit in units
        for spelling in [_plain(unit.name), *unit.spellings.split()]
    }
    for quantity, units in _ALL_UNITS.items()
}


def metres_per(depth_unit: str | None) -> float:
    """The length in m of the depth unit that a config or a summary names, "ft" or "m"."""
    return FOOT if depth_unit == "ft" else 1.0


def find_unit(quantity: str, spelling: str) -> Unit | None:
    """The unit of `quantity` that a spelling stands for; None if it is not one.

    >>> find_unit("slowness", "µSEC/FT").name
    'us/ft'
    """
    known, plain = _BY_SPELLING[quantity], _plain(spelling)
    return known.get(plain) or known.get(plain.replace("/", ""))


def is_same_unit(one: str, other: str) -> bool:
    """Whether two spellings mean one unit, whatever they measure.

    >>> is_same_unit("FEET", "F"), is_same_unit("G/C3", "g/cc"), is_same_unit("MM", "MMHO/M")
    (True, True, False)
    """
    pairs = [(find_unit(quantity, one), find_unit(quantity, other)) for quantity in UNITS]
    return one.upper() == other.upper() or any(a and a is b for a, b in pairs)


def unit_names(quantity: str) -> str:
    """The units of a quantity as one text, for a message."""
    return ", ".join(unit.name for unit in _ALL_UNITS[quantity])


def duration(text: str, unit: str = "") -> float:
    """Hours from hours and minutes, or from a number with a unit of time; otherwise NaN.

    >>> duration("06:30"), duration("90 min"), duration("2", "HRS"), duration("2")
    (6.5, 1.5, 2.0, nan)
    """
    text = text.strip().lower()
    clock = r"(?:(\d+) days?,? )?(\d+) ?[:h] ?([0-5]\d)(?::([0-5]\d)(?:\.\d+)?| ?m(?:in)?)?"
    if found := re.fullmatch(clock, text):
        day, hour, minute, second = (float(part or 0) for part in found.groups())
        return 24 * day + hour + minute / 60 + second / 3600
    found = re.fullmatch(r"(\d+(?:\.\d*)?)\s*([a-z]*)", text)
    if found and (stated := find_unit("duration", found[2] or unit)):
        return float(found[1]) * stated.factor
    return nan


def days(text: str) -> dict[str, float]:
    """The start of a date's day in seconds since 1970, for each order in which it can be read."""
    parts = " ".join(re.findall(r"\d+|[a-z]{3,}", re.sub(_CLOCK, " ", text.lower())))
    found: dict[str, float] = {}
    for order, forms in _FORMS.items():
        for form in forms:
            # A date with no year is put in a leap year, so that 29 February can be read.
            dated = (parts, form) if "%y" in form.lower() else (f"{parts} 2000", f"{form} %Y")
            with suppress(ValueError):
                found.setdefault(order, datetime.strptime(*dated).replace(tzinfo=UTC).timestamp())
    return found


def moments(text: str) -> dict[str, float]:
    """As `days`, for a date with a time of day. Empty unless the text has both."""
    if not (clock := re.search(_CLOCK, text.lower())):
        return {}
    hour, minute = int(clock[1] or clock[4]), int(clock[2] or clock[5])
    if clock[3]:
        hour = hour % 12 + 12 * (clock[3] == "pm")
    return {order: day + 3600 * hour + 60 * minute for order, day in days(text).items()}
