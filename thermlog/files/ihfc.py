"""A well's fitted intervals as rows of the IHFC's Global Heat Flow Database.

The columns and their vocabularies are those of Fuchs et al. (2023), Tectonophysics 863, 229976, as
the IHFC's portal and its checking tool give them.
"""

from collections.abc import Iterator
from typing import Any

from thermlog.records.summaries.profiles import HeatSummary, IntervalEnd, WellSetting, Window

_OF_SITE = """q q_uncertainty name lat_NS long_EW elevation environment p_comment corr_HP_flag
    total_depth_MD total_depth_TVD explo_method explo_purpose"""
_OF_INTERVAL = """qc qc_uncertainty q_method q_top q_bottom probe_penetration publication_reference
    data_reference relevant_child c_comment corr_IS_flag corr_T_flag corr_S_flag corr_E_flag
    corr_TOPO_flag corr_PAL_flag corr_SUR_flag corr_CONV_flag corr_HR_flag expedition probe_type
    probe_length probe_tilt water_temperature geo_lithology geo_stratigraphy T_grad_mean
    T_grad_uncertainty T_grad_mean_cor T_grad_uncertainty_cor T_method_top T_method_bottom
    T_shutin_top T_shutin_bottom T_corr_top T_corr_bottom T_number q_date tc_mean tc_uncertainty
    tc_source tc_location tc_method tc_saturation tc_pT_conditions tc_pT_function tc_number
    tc_strategy Ref_IGSN"""
COLUMNS = (*_OF_SITE.split(), *_OF_INTERVAL.split())

# A log is missing here: the database asks whether its hole had settled, which no file tells.
_METHODS = {"surface": "[SUR]", "dst": "[DST]", "bht": "[BHT]", "corrected": "[cBHT]"}
_CORRECTIONS = {
    "horner": "[Horner plot]",
    "kehle": "[AAPG correction]",
    "harrison": "[Other published correction (specify in comments)]",
}
_LAWS = {
    "sekiguchi": "[T - Sekiguchi (1984)]",
    "vosteen": "[T - Vosteen & Schellschmidt (2003)]",
    "zoth_haenel": "[T - Zoth & Haenel (1988)]",
    "somerton": "[T - Somerton (1992)]",
    "fuchs_foerster": "[p - Fuchs & Förster (2014)]",
}
_SOURCES = {"logs": "[Well-log interpretation]", "logs and core": "[Core-log integration]"}


def ihfc_rows(summary: HeatSummary) -> Iterator[dict[str, Any]]:
    """A row for the whole fit and one for each window. There are none if nothing was fitted."""
    whole, origin = summary.interval, summary.origin
    if not whole or not origin:
        return
    serious = dict.fromkeys(
        each.text for each in summary.warning_records if each.grade == "serious"
    )
    is_produced = any(each.name == "heat_production" for each in whole.corrections)
    site = {
        "q": summary.surface_heat_flow_mw_m2,
        "q_uncertainty": summary.uncertainty_mw_m2,
        "name": summary.well,
        "lat_NS": origin.latitude,
        "long_EW": origin.longitude,
        "elevation": origin.ground_elevation_m,
        "p_comment": " ".join([f"Fitted by thermlog {summary.thermlog_version}.", *serious]),
        "corr_HP_flag": "[Yes]" if is_produced else "[No]",
        "explo_method": "[Drilling]",
    }
    depths = [end.burial_m for end in whole.ends]
    windows = [w for w in summary.windows or () if [end.burial_m for end in w.ends] != depths]
    for each in (whole, *windows):
        # The site's heat flow is that of the whole fit, and the windows only check it.
        relevant = {"relevant_child": "[Yes]" if each is whole else "[No]"}
        yield site | relevant | _of_interval(each) | _of_tc(each, origin)


def _of_interval(window: Window) -> dict[str, Any]:
    names = [each.name for each in window.corrections]
    method = next((_CORRECTIONS[name] for name in names if name in _CORRECTIONS), "")
    said = [
        f"{each.name}: {each.before_mw_m2:.1f} to {each.after_mw_m2:.1f} mW/m2"
        for each in window.corrections
    ]
    if window.tc_bridged_share >= 0.005:
        said.append(f"TC is filled in for {window.tc_bridged_share:.0%} of the resistance")
    row = {
        "qc": window.heat_flow_mw_m2,
        "qc_uncertainty": window.uncertainty_mw_m2,
        "q_method": "[Bullard method]",
        "c_comment": "; ".join(said),
        "corr_T_flag": "[Corrected (specify in comments)]" if method else "",
        "corr_PAL_flag": "[Present and corrected]" if "palaeoclimate" in names else "",
        "T_grad_mean": window.gradient_k_km,
        "T_grad_uncertainty": window.gradient_error_k_km,
        "T_number": window.points,
    }
    if method or "palaeoclimate" in names:
        row["T_grad_mean_cor"] = window.corrected_gradient_k_km
        row["T_grad_uncertainty_cor"] = window.corrected_gradient_error_k_km
    for side, end in zip(("top", "bottom"), window.ends, strict=True):
        row |= _of_end(side, end, method)
    return row


def _of_end(side: str, end: IntervalEnd, correction: str) -> dict[str, Any]:
    as_given = "[not corrected]" if end.kind == "bht" else ""
    return {
        f"q_{side}": end.burial_m,
        f"T_method_{side}": _METHODS.get("corrected" if end.added_k else end.kind),
        f"T_shutin_{side}": end.shut_in_h,
        f"T_corr_{side}": correction if end.added_k else as_given,
    }


def _of_tc(window: Window, origin: WellSetting) -> dict[str, Any]:
    laws = [_LAWS[law] for law in origin.tc_laws]
    effects = "".join(each for each in "pT" if any(law[1] == each for law in laws))
    row = {"tc_mean": window.tc_insitu, "tc_uncertainty": window.tc_error}
    words = {}
    if laws:  # with none, a TC that was given may be in situ already
        words["corr_IS_flag"] = f"[Considered - {effects}]"
        words["tc_pT_conditions"] = f"[Corrected in-situ ({effects})]"
        words["tc_pT_function"] = ";".join(laws)
    if origin.tc_source and window.tc_bridged_share < 0.5:
        words["tc_source"] = _SOURCES[origin.tc_source]
        words["tc_location"] = "[Actual heat-flow location]"
        words["tc_strategy"] = "[Well log interpretation]"
    return {**row, **words}
