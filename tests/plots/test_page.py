"""The report's page in headless Chromium: at a desk, on a phone and on paper.

The wells are the synthetic sample field's, with names that hold markup and a formula.
"""

import csv
import os
import re
import shutil
from contextlib import chdir, contextmanager
from itertools import combinations
from pathlib import Path

import pytest
from helpers import ROOT, call, read_csv, write
from pytest import approx

FIELD = ROOT / "sample_field"
BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
MARKUP, FORMULA = "<b>x</b></script><img src=x>", "=1+2"
FALSE_READING = "West-1,1500,110,dst\n"  # some 50 K too hot
PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}

pytestmark = [
    pytest.mark.skipif(
        not BROWSER and not os.environ.get("THERMLOG_NEEDS_BROWSER"),
        reason="Chromium is not installed, so the report's page is not tested",
    ),
    pytest.mark.xdist_group("browser"),  # one worker, so one browser
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds the report of a field's fit in `field`, and of wells fitted one by one in `alone`."""
    with chdir(tmp_path_factory.mktemp("page")):
        Path("logs").mkdir()
        for name in ("West-1", "Mid-2", "East-3"):  # few enough that the page folds none away
            shutil.copy(FIELD / f"{name}.las", "logs")
        las = Path("logs/East-3.las")
        write(las, las.read_text().replace("SYNTHETIC EAST-3", MARKUP))
        names = (FIELD / "tops.csv").read_text().replace("Chalk", MARKUP).replace("Seal", FORMULA)
        tops, facts = write(Path("tops.csv"), names), FIELD / "well_facts.csv"
        call("run", "logs", "--tops", tops, "--wells", facts, "--no-plots", "-j1", "-o", "field")
        shutil.copytree("field", "alone")
        readings = write(Path("t.csv"), (FIELD / "readings.csv").read_text() + FALSE_READING)
        heat = ("--temperature", readings, "--at=2000", "--no-plots", "-j1")
        call("heatflow", "field", "--field", *heat, "-o", "field")
        call("heatflow", "alone", *heat, "-o", "alone")
        planned = write(Path("planned.csv"), f"well,x,y,target depth\nP{MARKUP},3300,4400,2000\n")
        call("predict", "field", "--wells", planned, "--no-plots")
        with Path("field/West-1_temp.las").open("a") as edited:  # so that it needs a look
            edited.write("\n")
        for name in ("field", "alone"):
            call("report", name, "--no-plots")
        return Path.cwd()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=BROWSER)


@contextmanager
def opened(browser, report, fragment="", **device):
    """The page, which must give no error and ask for no other file while it is open."""
    address, faults, requests = (report / "report.html").as_uri(), [], set()
    page = browser.new_page(**device)
    page.set_default_timeout(120_000)
    page.on("console", lambda said: faults.append(said.text) if said.type == "error" else None)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: requests.add(request.url.split("#")[0]))
    page.goto(address + fragment)
    yield page
    page.close()
    assert faults == [] and requests == {address}


@pytest.fixture(scope="module")
def desk(browser, folder):
    with opened(browser, folder / "field", viewport={"width": 1280, "height": 900}) as page:
        yield page


@pytest.fixture(scope="module")
def phone(browser, folder):
    with opened(browser, folder / "alone", "#passes", **PHONE) as page:
        yield page


def in_view(page, selector):
    """A chart, scrolled to and drawn."""
    chart = page.locator(f"{selector} .chart")
    chart.evaluate("chart => chart.scrollIntoView({block: 'center'})")
    chart.locator(".nsewdrag").first.wait_for()
    return chart


def well(page, name):
    return "#" + page.locator(".well", has=page.locator("summary b", has_text=name)).get_attribute(
        "id"
    )


def place(chart, depth):
    """Where on the screen a well's chart has this depth."""
    base, top = chart.evaluate("chart => chart.layout.yaxis.range")
    box = chart.locator(".nsewdrag").last.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] * (depth - top) / (base - top)


def downloaded(page, table):
    with page.expect_download() as download:
        table.get_by_text("Download CSV").click()
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def boxes(locator):
    return locator.evaluate_all("all => all.map(each => each.getBoundingClientRect().toJSON())")


def overlap(one, other):
    return all(
        one[low] < other[high] and other[low] < one[high]
        for low, high in (("left", "right"), ("top", "bottom"))
    )


def test_names_stay_text(desk):
    assert f"P{MARKUP}, planned" in desk.locator(".answer td").all_inner_texts()
    legend = in_view(desk, "#temperatures + figure").locator(".legendtext").all_text_contents()
    assert {MARKUP, f"P{MARKUP}, planned", "Measured", "Seems false"} <= set(legend)
    names = in_view(desk, "#well-1").locator(".annotation-text").all_text_contents()
    assert MARKUP[:25] + "…" in names
    desk.locator("#means summary").click()
    assert MARKUP in in_view(desk, "#means").locator(".ytick text").all_text_contents()
    assert not desk.locator("img").count()


def test_a_spreadsheet_gets_the_numbers_of_targets_csv_and_no_formula(desk, folder):
    desk.locator("a[href='#passes']").click()
    rows = downloaded(desk, desk.locator("#passes"))
    targets = {(r["well"], r["interval"]): r for r in read_csv(folder / "field/targets.csv")}
    assert sorted((row["Well"], row["Formation"]) for row in rows) == sorted(targets)
    assert {f"'{FORMULA}", MARKUP} <= {row["Formation"] for row in rows}
    logs = {(r["well"], r["interval"]): r for r in read_csv(folder / "field/intervals.csv")}
    same = {
        "TC used (W/(m K))": "tc_harmonic",
        "TC in situ (W/(m K))": "tc_insitu",
        "80 % band of TC used, P90 (W/(m K))": "tc_p90",
        "Temperature (°C)": "temp_mid",
        "Vertical depth, top (m)": "tvd_top_m",
    }
    for row in rows:
        key = row["Well"], row["Formation"]
        assert [float(row[name]) for name in same] == [
            float(targets[key][c]) for c in same.values()
        ]
        assert float(row["TC of the logs (W/(m K))"]) == float(logs[key]["tc_harmonic"])
        moved = re.search(r"moved (.*) % by the field's fit", row["Note"])
        if "filled in" not in row["Note"]:
            ratio = float(row["TC used (W/(m K))"]) / float(row["TC of the logs (W/(m K))"])
            # The note is rounded, and `heatflow` counts part of the sample beyond a salt's edge.
            assert 100 * (ratio - 1) == approx(float(moved[1]) if moved else 0, abs=2)
    assert any("by the field's fit" in row["Note"] for row in rows)


def test_the_hottest_well_of_a_formation_is_found_by_filter_and_sort(desk, folder):
    desk.locator("a[href='#passes']").click()
    table = desk.locator("#passes")
    table.locator("tbody tr").last.evaluate("row => row.scrollIntoView()")
    desk.evaluate("scrollBy(0, -200)")
    assert table.locator("thead").bounding_box()["y"] == approx(0, abs=1)
    table.get_by_label("Filter").fill("RESERVOIR")
    table.locator("th", has_text="°C").first.click(click_count=2)
    rows = [r for r in read_csv(folder / "field/targets.csv") if r["interval"] == "Reservoir"]
    by_heat = [row["well"] for row in sorted(rows, key=lambda row: -float(row["temp_mid"]))]
    assert table.locator("tbody tr:visible a").all_inner_texts() == by_heat
    assert [row["Well"] for row in downloaded(desk, table)] == by_heat
    table.get_by_label("Filter").fill("reservoir mid-2")
    assert table.locator("tbody tr:visible").count() == 1
    table.get_by_label("Filter").fill("")


def test_a_well_s_chart_gives_its_readings_and_values_at_any_zoom(desk):
    west = well(desk, "West-1")
    chart, readout = in_view(desk, west), desk.locator(f"{west} .readout")
    desk.mouse.move(*place(chart, 1500))
    assert "Seems false: 110.0 °C at 1500.0 m" in readout.inner_text()
    assert re.search(r"TC change by the field's fit: -?\d+\.\d %", readout.inner_text())
    desk.mouse.move(*place(chart, 900))
    desk.mouse.down()
    desk.mouse.move(*place(chart, 1100), steps=2)
    desk.mouse.up()
    desk.wait_for_function(
        "chart => chart.layout.yaxis.range[0] < 1200", arg=chart.element_handle()
    )
    chart.evaluate("chart => Plotly.relayout(chart, {'yaxis.range': [970.6, 970.4]}).then(() => 0)")
    desk.mouse.move(*place(chart, 970.5))
    said = readout.inner_text()
    assert "Depth: 970.5 m" in said and MARKUP in said
    assert re.search(r"TC of the logs: \d\.\d\d W/\(m K\) at 9[67]\d\.\d m", said)
    assert float(re.search(r"Modelled temperature: (\d+) °C", said)[1]) == approx(44.3, abs=3)


def test_the_map_names_its_wells_clear_of_each_other_and_opens_them(desk):
    chart = in_view(desk, "#map + p + figure")
    assert chart.locator(".xtitle").text_content() == "X, m"
    points, names = boxes(chart.locator(".point")), boxes(chart.locator(".annotation-text"))
    assert len(points) == len(names) == 4
    assert not any(overlap(name, point) for name in names for point in points)
    assert not any(overlap(*pair) for pair in combinations(names, 2))
    west = desk.locator(well(desk, "West-1"))
    west.evaluate("well => well.open = false")
    point = min(points, key=lambda point: point["x"])
    centre = point["x"] + point["width"] / 2, point["y"] + point["height"] / 2
    desk.mouse.move(*centre)
    said = chart.locator(".hovertext").text_content()
    assert "WEST-1" in said and "mW/m²" in said and "Needs a look: " in said
    desk.mouse.click(*centre)
    west.locator(".chart").wait_for()


def test_a_link_unfolds_its_well_each_time(desk):
    for _ in range(2):
        desk.locator("#well-2").evaluate("well => well.open = false")
        desk.locator("a[href='#well-2']").first.click()
        assert desk.locator("#well-2 .chart").is_visible()


def test_a_phone_has_the_temperatures_on_its_screen(phone):
    assert phone.locator("#passes table").is_visible()  # by the address that it was opened at
    for cells in (".answer td", "#passes td:nth-child(3)", "#well-1 .wide td:nth-child(2)"):
        assert 0 < max(box["right"] for box in boxes(phone.locator(cells))) <= 390
    chart = in_view(phone, "#well-1")
    assert "Temperature" in chart.locator(".infolayer").text_content()
    assert phone.evaluate("document.documentElement.scrollWidth") == 390


def test_a_finger_reads_a_chart_and_scrolls_past_it(phone):
    west = well(phone, "West-1")
    chart = in_view(phone, west)
    phone.touchscreen.tap(*place(chart, 970))
    said = phone.locator(f"{west} .readout").inner_text()
    assert "44.3 °C at 970.0 m" in said and "TC change by the readings" in said
    assert "Far from the model" in chart.locator(".legendtext").all_text_contents()
    before, (x, y) = phone.evaluate("scrollY"), place(chart, 970)
    finger = phone.context.new_cdp_session(phone)
    for kind, moved in (("Start", 0), ("Move", 40), ("Move", 120), ("End", None)):
        points = [] if moved is None else [{"x": x, "y": y + moved}]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    phone.wait_for_function("before => scrollY < before - 50", arg=before)


def test_paper_has_every_well_within_its_width_in_type_of_nine_points(desk):
    desk.evaluate("document.querySelectorAll('details').forEach(each => each.open = false)")
    assert len(re.findall(rb"/Type /Page\b", desk.pdf(prefer_css_page_size=True))) >= 6
    assert not desk.locator("details[open]").count()  # they fold again after printing
    size = desk.viewport_size
    desk.evaluate("dispatchEvent(new Event('beforeprint'))")
    desk.emulate_media(media="print")
    desk.set_viewport_size({"width": 703, "height": 1000})  # A4 less its margins
    drawn = desk.locator(".well .chart:visible .cartesianlayer").count()
    widest = max(box["right"] for box in boxes(desk.locator("table, .main-svg")))
    smallest = desk.evaluate(
        """Math.min(...[...document.querySelectorAll("p, li, td, small, summary, text")]
            .filter(each => each.checkVisibility() && each.textContent)
            .map(each => parseFloat(getComputedStyle(each).fontSize)))"""
    )
    has_tools = desk.get_by_text("Download CSV").first.is_visible()
    desk.emulate_media(media="screen")
    desk.set_viewport_size(size)
    desk.evaluate("dispatchEvent(new Event('afterprint'))")
    assert drawn == 3 and not has_tools
    assert widest <= 703 and smallest >= 12  # 12 px is 9 pt
