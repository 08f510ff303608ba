"""The report's page: one file, which needs no network."""

from collections import Counter
from collections.abc import Iterator
from math import isfinite

from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from thermlog.base.units import FOOT
from thermlog.plots.page import charts, tables
from thermlog.plots.page.well_chart import well_chart
from thermlog.records.report import Field
from thermlog.version import __version__

_MOST_OPEN = 6  # wells; with more, a well's chart is drawn only when the reader opens it
_MOST_PRINTED = 25  # wells; with more, only those that the reader has opened are printed in full


def page_bytes(field: Field) -> Iterator[bytes]:
    """The content of report.html, in pieces."""
    templates = Environment(
        loader=PackageLoader(__name__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    templates.filters["fixed"] = _fixed
    templates.filters["exact"] = _exact
    pieces = templates.get_template("report.html").generate(
        field=field,
        charts=charts,
        tables=tables,
        well_chart=well_chart,
        heated=[well for well in field.wells if well.heat],
        numbers={well.label: number for number, well in enumerate(field.wells, 1)},
        settings=Counter(line for well in field.wells for line in dict.fromkeys(well.settings)),
        versions=sorted({well.run.thermlog_version for well in field.wells}),
        models=sorted({model for well in field.wells for model in well.run.models}),
        looks={look.label: look.reasons for look in field.to_review},
        is_printed=len(field.wells) <= _MOST_PRINTED,
        foot=FOOT,
        is_open=len(field.wells) <= _MOST_OPEN,
        plotly=get_plotlyjs(),
        version=__version__,
    )
    return (piece.encode(errors="replace") for piece in pieces)


def _exact(value: object) -> str:
    """A number with the digits that it has in the CSV files, or nothing if it is missing."""
    return f"{value:.7g}" if isinstance(value, int | float) and isfinite(value) else ""


def _fixed(value: object, decimals: int = 2) -> str:
    """A number with so many decimals, or a dash if it is missing."""
    return f"{value:.{decimals}f}" if isinstance(value, int | float) and isfinite(value) else "–"
