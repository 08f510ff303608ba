"""`inspect`: what thermlog makes of a well, with no output written."""

from thermlog.chain.interpret import NoConductivityError, run_chain
from thermlog.config import Config
from thermlog.files.tables.equations import equations_for
from thermlog.records.well import Well
from thermlog.summaries.base import columns
from thermlog.summaries.run import CurveEntry, Inspection, TopEntry


def inspect_well(well: Well, config: Config) -> Inspection:
    """The well's curves and tops, and how they are interpreted, even where no TC results."""
    try:
        summary = run_chain(well, config, equations_for).run_summary
    except NoConductivityError as error:
        assert error.summary
        summary = error.summary
    shared = {key: getattr(summary, key) for key in columns(Inspection) if hasattr(summary, key)}
    return Inspection(
        **shared,
        curves=[CurveEntry(curve.name, curve.item.unit) for curve in well.curves],
        tops=[TopEntry(top.name, top.top) for top in well.tops],
    )
