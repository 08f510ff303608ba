import numpy as np
from helpers import interpret, noisy

from thermlog.base.notices import Kind, collecting, warn


def test_a_record_stands_beside_each_text():
    gr = np.where(np.arange(400) % 200 < 30, -5, noisy(70, 30))
    summary = interpret(GR=gr, RHOB=noisy(2.4, 0.02)).summary
    records = summary["warning_records"]
    assert summary["warnings"] == [f"{r['text']} {r['remedy']}".strip() for r in records]
    (record,) = (each for each in records if each["code"] == "readings_flagged")
    assert record["grade"] == "caution" and record["depths"][-1] == [1100, 1114.5]


def test_each_collector_holds_its_own_warnings_once():
    with collecting() as outer:
        with collecting() as inner:
            warn(Kind.TC_DRY, "inner")
        warn(Kind.TC_DRY, "outer")
        warn(Kind.TC_DRY, "outer")
    assert ([each.text for each in outer], [each.text for each in inner]) == (["outer"], ["inner"])
