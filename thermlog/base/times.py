"""Durations and dates as headers and tables write them."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from math import nan

HOURS = {"h|hrs?|hours?": 1, "min(s|utes?)?": 1 / 60, "d(ays?)?": 24}
_CLOCK = r"(?<![\d:])(\d\d?):(\d\d)(?::\d\d(?:\.\d+)?)?\s*([ap]m)?|^(\d\d)(\d\d)(?=\s)"
# The forms of a date, by the order of its parts. A name for the month fits either order.
_NAMED = ("%Y %m %d", "%d %b %Y", "%d %b %y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b")
_FORMS = {
    "day first": (*_NAMED, "%d %m %Y", "%d %m %y", "%d %m"),
    "month first": (*_NAMED, "%m %d %Y", "%m %d %y", "%m %d"),
}


def duration(text: str, unit: str = "") -> float:
    """Hours from hours and minutes, or from a number with a unit of time; otherwise NaN.

    >>> duration("06:30"), duration("90 min"), duration("2", "HRS"), duration("2")
    (6.5, 1.5, 2.0, nan)
    """
    text = text.strip().lower()
    if clock := re.fullmatch(r"(\d+) ?[:h] ?([0-5]\d)(?::([0-5]\d)| ?m(?:in)?)?", text):
        return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
    if found := re.fullmatch(r"(\d+(?:\.\d*)?)\s*([a-z]*)", text):
        for names, hours in HOURS.items():
            if re.fullmatch(names, found[2] or unit.lower()):
                return float(found[1]) * hours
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
