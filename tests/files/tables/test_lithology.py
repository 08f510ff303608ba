"""Descriptions of the rock, from tables, LAS files and curves. The inputs are synthetic."""

import json
from pathlib import Path

import lasio
import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import DATA, INPUTS, ROOT, call, call_json, make_las, needs_real_data, write
from pytest import approx

import thermlog
from thermlog.base.catalog import ROCKS
from thermlog.base.errors import ConfigError, InputError

CASES = ROOT / "tests" / "data" / "rock_cases"
ELM, TIGHT = CASES / "elm.las", CASES / "clean_and_tight.las"
LEGEND = {"1": "sandstone", "2": "shale", "3": "limestone"}
SECTION = """~Lithology_Definition
LITHT.M : top {F}
LITHB.M : base {F}
LITHD. : description {S}
~Lithology_Data | Lithology_Definition
 1000, 1300, "Sandstone: white, hard,
trace of coal."
 1300, 1400, "Shale"
"""
HEAD = "~Version\nVERS. 3.0 :\nDLM. COMMA :\n~Well\nNULL. -999.25 :\nWELL. Elm-1 :\n"


def read(text, config=None, log=ELM):
    return thermlog.read_well(log, config, lithology=write(Path("rock.csv"), text))


def beds(well, kind="rocks"):
    """Each row's top, base and shares in whole percent."""
    return [
        (
            round(top, 2),
            round(base, 2),
            {k: round(100 * v[row]) for k, v in getattr(each, kind).items() if v[row]},
        )
        for each in well.descriptions
        for row, (top, base) in enumerate(zip(each.top, each.base, strict=True))
    ]


def main_rock(result, top, base):
    """The rock of four fifths of the samples, if there is one."""
    counts = result.to_dataframe()["ROCK"].loc[top : base - 0.01].value_counts(normalize=True)
    return ROCKS[int(counts.index[0]) - 1] if counts.iloc[0] >= 0.8 else None


def said(well, words):
    return sum(words in warning for warning in well.warnings)


@pytest.mark.parametrize("option", ["lithology", "tops"])
@pytest.mark.parametrize("name", ["as_above", "row_per_share", "abbreviated", "german", "negated"])
def test_words_are_read_as_a_geologist_means_them(name, option):
    result = thermlog.interpret(thermlog.read_well(ELM, **{option: CASES / f"{name}.csv"}))
    found = [main_rock(result, top, top + 100) for top in (1000, 1100, 1200, 1300)]
    assert found == ["limestone"] * 3 + ["shale"]


@pytest.mark.parametrize("option", ["lithology", "tops"])
def test_a_german_base_and_pebbles(option):
    result = thermlog.interpret(thermlog.read_well(ELM, **{option: CASES / "base_heading.csv"}))
    assert main_rock(result, 1000, 1050) == "anhydrite"
    assert ROCKS.index("anhydrite") + 1 not in set(result.to_dataframe()["ROCK"].loc[1060:1190])
    well = thermlog.read_well(CASES / "ash.las", **{option: CASES / "pebbles.csv"})
    assert main_rock(thermlog.interpret(well), 20, 160) == "sandstone"


def test_a_column_of_descriptions_is_read_or_named():
    table = CASES / "description_column.csv"
    result = thermlog.interpret(thermlog.read_well(ELM, lithology=table))
    assert main_rock(result, 1000, 1300) == "sandstone"
    assert said(thermlog.read_well(ELM, tops=table), "'description' may describe the rock") == 1


@pytest.mark.parametrize(
    "options",
    [
        ["--lithology", CASES / "mud_log.csv"],
        ["--tops", CASES / "mud_log.csv"],
        [
            "--set=curves.lithology=LITH",
            *(f"--set=lithology.codes.{k}={v}" for k, v in LEGEND.items()),
        ],
    ],
)
def test_a_mud_log_cuts_no_formation_short(options):
    call("run", TIGHT, "--tops", CASES / "tops.csv", *options, "--no-plots", "-o", "out")
    rows = json.loads(next(Path("out").glob("*_tc.json")).read_text())["intervals"]
    assert [(r["interval"], r["top"], r["base"]) for r in rows] == [
        ("Seal", 2000, 2100),
        ("Target", 2100, 2298),
    ]
    rock = lasio.read("out/clean_and_tight_tc.las").df()["ROCK"]
    assert (rock.loc[2106:2194] == 1).all()
    assert (rock.loc[2206:] == 3).all()


SAND, MIX = {"sandstone": 100}, {"sandstone": 30, "shale": 70}
TWO_BEDS = [(1000, 1100, SAND), (1100, 1200, MIX)]


@pytest.mark.parametrize(
    "text",
    [
        "top (m),base (m),Sandstone (%),Shale (%),Total\n1000,1100,100,,100\n1100,1200,30,70,100",
        "From,To,sand_frac,clay_frac\nm,m,,\n1000,1100,1,0\n1100,1200,0.3,0.7",
        "Von [m];Bis [m];Sandstein;Tonstein\n1100;1200;30,0;70,0\n1000;1100;100;Sp.",
        "Lower depth (m),Upper depth (m),% Sst,% Sh,ROP\n1000,1100,100%,-,9\n1100,1200,30%,70%,7",
        "top (m),thickness (m),Sst,Clst\n1000,100,100,tr\n1100,100,30,70",
        "top (m),base (m),lithology,%\n1000,1100,sand,100\n1100,1200,shale,70\n,,sand,30",
        "top (m),base (m),Lith1,Lith1 %,Lith2,Lith2 %\n1000,1100,Sst,100,,\n1100,1200,Sh,70,Sst,",
        "top (m),base (m),% Lith1,Lith1,% Lith2,Lith2\n1000,1100,,Sst,,\n1100,1200,70,Sh,30,Sst",
        "top (m),base (m),major,%,minor,%\n1000,1100,Sst,100,,\n1100,1200,Sh,70,Sst,30",
        "base (m),lithology\n1100,sand\n1200,70% shale 30% sand",
        "top (m),base (m),code,description\n1000,1100,SST,coal\n1100,1200,Q7,70% shale 30% sand",
        "well,top (m),base (m),Sst,Sh\nOak,0,9,0,100\nElm 1,1000,1100,100,0\n,1100,1200,30,70",
    ],
)
def test_the_forms_of_one_mud_log_agree(text):
    well = read(text)
    assert beds(well) == TWO_BEDS
    assert all(each.grade == "note" for each in well.notices)


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("top (m),lithology\n1000,sand\n1300,shale", [1000, 1300, 1300, 1400]),
        ("depth (m),lithology\n1000,sand\n1300,shale", [1000, 1300, 1300, 1400]),
        ("top (ft),base (ft),lithology\n4000,4100,sand", [1219.2, 1249.68]),
        ("sample depth (m),lithology\n1100,sand\n1300,shale", [1099.5, 1100.5, 1299.5, 1300.5]),
        ("depth (m),sand\n1000,100\n1010,100\n1200,100", [1000, 1010, 1010, 1020, 1199.5, 1200.5]),
        ("depth (m),quartz,Tot\n1100,100,100\n1110,100,100", [1099.5, 1100.5, 1109.5, 1110.5]),
    ],
)
def test_how_far_a_row_reaches(text, ends):
    assert [end for bed in beds(read(text)) for end in bed[:2]] == ends


def test_a_second_rock_never_stands_for_an_unknown_first():
    well = read(
        "top (m),base (m),major_lith_code,minor_lith_code,hole size\n"
        "1000,1100,SAND,CLYU,8\n1100,1150,XQ,COAL,8\n1200,1225,XQ,,8"
    )
    assert [bed[2] for bed in beds(well)] == [{"sandstone": 74, "shale": 26}, {}, {}]
    assert said(well, "'XQ' (75 m)") == said(well, "XQ") == said(well, "'hole size'") == 1


def test_an_empty_column_is_not_passed_over():
    assert said(read("top (m),base (m),lithology\n1000,1100,"), "names no rock") == 1


def test_minerals_by_weight_become_volumes():
    well = read(
        "depth (m),Quartz,Pyrite,Dolomite,Total clay,Illite,Kaolinite,% illite in I/S\n"
        "1100,50,50,n.d.,,<1,tr,80\n1200,30,,10,,,,80\n1300,60,,,40,30,10,80"
    )
    first, second, third = (bed[2] for bed in beds(well, "minerals"))
    assert first == {"quartz": 65, "pyrite": 35}  # 1 / 2.65 to 1 / 5.0
    assert second == {}
    assert third.keys() == {"quartz", "illite", "kaolinite"}
    assert third["quartz"] == approx(60, abs=1)
    assert said(well, "line 3: the known shares do not add up") == said(well, "in I/S") == 1


@pytest.mark.parametrize(
    "text",
    [
        "depth (m),Quartz (vol%),Illite (vol%),Quartz (wt%),Illite (wt%)\n1100,60,40,55,45",
        "depth (m),mineral,vol %\n1100,quartz,60\n1100,illite,40",
        "depth (m),Quartz (vol%),Total clay,Illite\n1100,60,40,100",
    ],
)
def test_minerals_by_volume(text):
    assert beds(read(text), "minerals")[0][2] == {"quartz": 60, "illite": 40}


def test_dolomite_and_clay_are_rocks_unless_minerals_stand_beside_them():
    assert beds(read("top (m),dolomite,clay\n1000,60,40"))[0][2] == {"dolomite": 60, "shale": 40}
    well = read("top (m),dolomite,limestone,pyrite\n1000,60,35,5")
    assert beds(well)[0][2] == {"dolomite": 60, "limestone": 35}
    assert said(well, "'pyrite' (up to 5%)") == 1
    assert beds(read("top (m),dolomite,calcite\n1000,60,40"))[0][2] == {}


def test_the_table_of_a_field_is_read_back_in_silence():
    table = write(
        Path("lithology.csv"),
        "formation,source,wells,sandstone (%),shale (%),limestone (%),potash_salt (%)\n"
        "Seal,field,12,4,96,0,0\nTarget,edited,3,0,0,100,0\n",
    )
    for log, tops in ((ELM, None), (TIGHT, CASES / "tops.csv")):
        well = thermlog.read_well(log, tops=tops, lithology=table)
        assert well.warnings == thermlog.read_well(log, tops=tops).warnings
    (found,) = well.descriptions
    assert dict(zip(found.formation, found.pooled, strict=True)) == {"Seal": True, "Target": False}
    assert main_rock(thermlog.interpret(well), 2100, 2300) == "limestone"


def test_wells_are_found_by_sheet_and_by_file_name():
    book = openpyxl.Workbook()
    for name, rock in (("Elm-2", "coal"), ("Elm-1", "sand")):
        sheet = book.create_sheet(name)
        sheet.append(["top (m)", "base (m)", "lithology"])
        sheet.append([1000, 1100, rock])
        write(Path(f"{name}_mud.csv"), f"top (m),base (m),lithology\n1000,1100,{rock}")
    book.save("rock.xlsx")
    frame = pd.DataFrame({"top (m)": [1000], "base (m)": [1100], "lithology": ["sand"]})
    for given in ("rock.xlsx", ["Elm-2_mud.csv", "Elm-1_mud.csv"], frame):
        assert beds(thermlog.read_well(ELM, lithology=given)) == TWO_BEDS[:1]


def test_a_lithology_section_is_read_wherever_it_is():
    alone = write(Path("cuttings.las"), HEAD + SECTION)
    expected = [(1000, 1300, {"sandstone": 98, "coal": 2}), (1300, 1400, {"shale": 100})]
    assert beds(thermlog.read_well(ELM, lithology=alone)) == expected
    inside = write(Path("both.las"), ELM.read_text() + SECTION)
    assert beds(thermlog.interpret(thermlog.read_well(inside)).well) == expected
    call("run", ELM, alone, "--merge", "--no-plots", "-o", "out")
    merged = lasio.read(next(Path("out").glob("*_tc.las"))).df()
    assert merged.index.tolist() == lasio.read(ELM).index.tolist()
    assert (merged["ROCK"].loc[:1290] == 1).all()
    with pytest.raises(InputError, match="Give it as lithology"):
        thermlog.interpret(thermlog.read_well(alone))
    other = thermlog.read_well(TIGHT, lithology=alone)
    assert not other.descriptions
    assert said(other, "has no rows for well")


def test_a_log_of_codes_or_of_cuttings():
    log, mud = (CASES / "decimal_codes" / name for name in ("logs.las", "mud.las"))
    config = write(Path("a.toml"), '[lithology.codes]\n310.25 = "sand"\n"710.15" = "shale"')
    found = beds(thermlog.read_well(log, config, lithology=mud))
    assert found[:2] == [(1000, 1020, SAND), (1020, 1040, {"shale": 100})]
    text = "~V\nVERS. 2.0 :\n~W\nWELL. Elm-1 :\n~C\nDEPT.M :\nSST.% :\nC2.% : Shale\n~A\n"
    cuttings = write(Path("cuttings.las"), text + "1000 100 0\n1010 30 70\n")
    found = beds(thermlog.read_well(ELM, lithology=cuttings))
    assert found == [(1000, 1010, SAND), (1010, 1020, MIX)]


def test_merged_codes_hold_downward_and_their_legend_is_recorded():
    legend = ["--set=lithology.codes.310.25=sand", "--set=lithology.codes.odd one=shale"]
    call("run", CASES / "decimal_codes", "--merge", *legend, "--no-plots", "-o", "out")
    codes = lasio.read(next(Path("out").glob("*_tc.las"))).df()["LITH"]
    assert set(codes) == {310.25, 710.15}
    assert codes.loc[[1019.5, 1020]].tolist() == [310.25, 710.15]
    call("heatflow", "out", "--heat-flow=60", "--surface-temperature=10", "--no-plots")


def test_a_curve_is_used_only_when_named():
    well = thermlog.read_well(TIGHT)
    result = thermlog.interpret(well, {"lithology.codes": LEGEND})
    assert not result.well.descriptions
    assert said(result, 'set curves.lithology = "LITH"') == 1
    result = thermlog.interpret(well, {"curves.lithology": "LITH", "lithology.codes.2": "shale"})
    assert said(result, "'1' (100 m), '3' (100 m)") == said(result, '"3" = "ROCK"') == 1
    with pytest.raises(InputError, match="names 'LTH', which it lacks"):
        thermlog.interpret(well, {"curves.lithology": "LTH"})


@pytest.mark.parametrize(
    ("codes", "ends"),
    [
        ([1, 1, np.nan, 1, 1, 1], [(0, 2), (3, 6)]),
        ([1, np.nan, np.nan, 1, np.nan, np.nan], [(0, 3), (3, 6)]),
    ],
)
def test_a_null_ends_a_code_unless_codes_only_mark_the_tops(codes, ends):
    frame = pd.DataFrame({"depth (m)": np.arange(6.0), "RHOB (g/cm3)": 2.3, "LITH": codes})
    well = thermlog.interpret(frame, {"curves.lithology": "LITH", "lithology.codes": LEGEND}).well
    assert [bed[:2] for bed in beds(well) if bed[2]] == ends


def test_a_legend_may_differ_by_well_and_serves_the_tops():
    config = {
        "lithology.codes": LEGEND,
        "interval": [{"well": "Elm-1", "lithology": {"codes": {"1": "chalk"}}}],
    }
    text = "top (m),base (m),lithology\n1000,1300,1.0\n1300,1400,2"
    assert [bed[2] for bed in beds(read(text, config))] == [{"limestone": 100}, {"shale": 100}]
    assert beds(read(text, config, TIGHT))[0][2] == SAND
    tops = thermlog.read_well(ELM, config, tops="rock.csv").tops
    assert [top.lithology for top in tops] == ["chalk", "shale"]


def test_bad_input_is_refused_with_its_cause():
    with pytest.raises(ConfigError, match="'zork' names no known rock"):
        thermlog.load_config(overrides={"lithology.codes.1": "zork"})
    with pytest.raises(ConfigError, match="holds for a whole well"):
        thermlog.load_config(overrides={"interval": [{"top": 1, "curves": {"lithology": "A"}}]})
    with pytest.raises(InputError, match="line 3: '11O0' in column 'top"):
        read("top (m),sand,shale\n1000,50,50\n11O0,30,70")
    with pytest.raises(InputError, match=r"columns\.lithology\.lithology"):
        read("top (m),what\n1000,sand")
    assert (
        beds(read("top (m),what\n1000,sand", {"columns.lithology.lithology": "what"}))[0][2] == SAND
    )


def test_the_commands_take_the_file_and_notice_a_change():
    table = write(Path("rock.csv"), "top (m),lithology\n1000,sandstone\n1300,shale")
    assert call_json("inspect", ELM, "--lithology", table)["rocks"]["sandstone"] > 0.7
    assert "found: sandstone 7" in call("init", ELM, "--lithology", table).stdout
    run = ("run", ELM, "--lithology", table, "--no-plots", "--resume")
    call(*run)
    assert "skipped" in call(*run).stdout
    write(table, "top (m),lithology\n1000,dolomite")
    assert "skipped" not in call(*run).stdout


@pytest.mark.parametrize(
    ("table", "name", "expected"),
    [
        (None, "Birch 2", [500]),
        (None, "Birch 3", [120, 380, 520, 1100]),
        ("well,Alder,Beech\nBirch 2,0,300\nBirch 3,20,400", "Birch 2", [0, 300]),
        ("well,Alder,Beech\nBirch 2,30,0\nBirch 3,20,400", "Birch 2", [30]),
        ("well,Alder,Beech,Cedar\nBirch 2,0,300,0\nBirch 3,0,400,500", "Birch 2", [0, 300]),
    ],
)
def test_zero_is_no_pick_where_the_values_show_it(table, name, expected):
    tops = write(Path("tops.csv"), table) if table else INPUTS / "tops_zero_is_no_pick.csv"
    log = make_las(Path(f"{name}.las"), GR=[50, 60])
    assert [top.top for top in thermlog.read_well(log, tops=tops).tops] == expected


@needs_real_data
@pytest.mark.parametrize(
    ("log", "table", "top", "base", "rock"),
    [
        ("6628-21945_well_logs.las", "6628-21945_lithology.csv", 180, 240, "limestone"),
        ("P-135_out.LAS", "P-135_cuttings.las", 200, 285, "sandstone"),
    ],
)
def test_real_descriptions_are_read_as_they_came(log, table, top, base, rock):
    well = thermlog.read_well(DATA / "described" / log, lithology=DATA / "described" / table)
    within = [shares for upper, lower, shares in beds(well) if lower > top and upper < base]
    assert {max(shares, key=shares.get) for shares in within} == {rock}
