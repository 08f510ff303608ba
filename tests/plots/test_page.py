"""The report's page, in headless Chromium."""

import os
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, call, write

FIELD = ROOT / "sample_field"
BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
MARKUP = "<b>x</b></script><img src=x>"


@pytest.mark.skipif(
    not BROWSER and not os.environ.get("THERMLOG_NEEDS_BROWSER"), reason="Chromium is not installed"
)
def test_it_opens_with_no_network_keeps_names_as_text_and_zooms():
    from playwright.sync_api import sync_playwright

    shutil.copytree(FIELD, "logs")
    las = Path("logs/East-3.las")
    write(las, las.read_text().replace("SYNTHETIC EAST-3", MARKUP))
    tops = write(Path("tops.csv"), (FIELD / "tops.csv").read_text().replace("Chalk", MARKUP))
    call("run", "logs", "--tops", tops, "--wells", FIELD / "well_facts.csv", "--no-plots")
    readings = FIELD / "well_test.csv"
    call(
        "heatflow", "thermlog_out", "--field", "--temperature", readings, "--at=2000", "--no-plots"
    )
    planned = write(Path("planned.csv"), f"well,x,y,target depth\nP{MARKUP},3000,4500,2000\n")
    call("predict", "thermlog_out", "--wells", planned, "--no-plots")
    call("report", "thermlog_out", "--no-plots")
    address, faults, requests = Path("thermlog_out/report.html").absolute().as_uri(), [], []
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=BROWSER).new_page()
        page.on("console", lambda said: faults.append(said.text) if said.type == "error" else None)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        assert f"P{MARKUP}, planned" in page.locator(".answer td").all_inner_texts()
        assert not page.locator("pre").is_visible()  # the settings
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")  # which draws every figure
        chart = page.locator("#well-1 .chart")
        track = chart.locator(".nsewdrag").nth(2)
        track.scroll_into_view_if_needed()
        assert MARKUP in chart.locator(".annotation-text").all_text_contents()
        assert MARKUP in page.locator(".ytick text").all_text_contents()
        legend = page.locator("#temperatures + .chart .legendtext").all_text_contents()
        assert {MARKUP, f"P{MARKUP}, planned", "Measured"} <= set(legend)
        on_map = page.locator("#map + p + .chart")
        assert on_map.locator(".point").count() == 4
        assert f"P{MARKUP}"[:23] + "…" in on_map.locator(".textpoint").all_text_contents()
        assert not page.locator("img").count()

        before = chart.evaluate("chart => chart.layout.yaxis.range")
        box = track.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        chart.locator(".hovertext").first.wait_for()
        page.mouse.down()
        page.mouse.move(x, y + 80, steps=4)
        page.mouse.up()
        page.wait_for_timeout(200)
        base, top = chart.evaluate("chart => chart.layout.yaxis.range")
    assert before[1] < top < base < before[0] and base - top < (before[0] - before[1]) / 4
    assert faults == [] and requests == [address]
