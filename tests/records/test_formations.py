"""Formation names are matched one way, wherever they are compared."""

import field_wells as field
import pytest
from helpers import call, interpret, make_las, noisy, read_csv, write

import thermlog
from thermlog.records.formations import formation_keys, matching_names


@pytest.mark.parametrize(
    "names",
    [
        ("Ommelanden Formation", "Ommelanden", "OMMELANDEN FM", "ommelanden_fm.", "Ommelanden Mbr"),
        ("Formatie van Breda", "Breda Formatie", "Breda Laagpakket", "Breda Gp"),
        ("11_Buda_MD", "Buda", "11_Buda_MD_ft", "Buda (MD)"),
        ("Del-Río", "12_Del_Rio_MD", "Del  Rio"),
        ("Blodøks Fm.", "BLODOKS"),
    ],
)
def test_spellings_of_one_formation_share_a_key(names):
    assert len(set(formation_keys([name] for name in names).values())) == 1


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Unit 1", "Unit 2"),
        ("1st White Speckled", "2nd White Speckled"),
        ("A1", "A2"),
        ("1_Sand", "2_Sand"),
        ("1_Sand", "Sand"),
        ("1_Frio_MD", "2_Frio_MD"),
        ("Upper Slochteren", "Slochteren"),
        ("Unit 1-1", "Unit 11"),
        ("B+", "B-"),
        ("A'", "A"),
        ("Formation", "Member"),
    ],
)
def test_different_formations_stay_apart(one, other):
    assert matching_names([one], [other]) == {}


def test_a_name_in_two_ranks_is_two_formations():
    both = ["Slochteren Formation", "Slochteren Member"]
    assert matching_names(["Slochteren", "SLOCHTEREN MB"], both) == {"SLOCHTEREN MB": 1}
    assert matching_names(both, ["Slochteren"]) == {}


def fixed_at(tmp_path, tops, *formations):
    """TC in each of two formations, where the intervals fix it at 7, 8 and so on."""
    blocks = (
        f'[[interval]]\nformation = "{name}"\nmodel = "fixed"\nfixed.tc = {tc}\n'
        for tc, name in enumerate(formations, 7)
    )
    config = thermlog.load_config(write(tmp_path / "c.toml", "".join(blocks)))
    table = write(tmp_path / "t.csv", "formation,top (m)\n{},1000\n{},1100\n".format(*tops))
    well = thermlog.read_well(make_las(tmp_path / "w.las", GR=noisy(60, 20)), config, tops=table)
    return [
        tc if tc >= 7 else None for tc in thermlog.interpret(well, config).curves["TC"][[0, -1]]
    ]


@pytest.mark.parametrize(
    ("tops", "formations", "expected"),
    [
        (("11_Buda_MD", "Texel Fm"), ("Buda", "Texel Formation"), [7, 8]),
        (("Texel Fm", "Texel Mb"), ("Texel",), [None, None]),
        (("Texel", "Texel Mb"), ("Texel",), [7, None]),
        (("Texel Mb", "Other"), ("Texel Formation", "Texel Member"), [8, None]),
        (("Texel Fm", "Other"), ("Texel", "Tex*"), [8, None]),
    ],
)
def test_an_interval_takes_its_formation_however_spelt(tmp_path, tops, formations, expected):
    assert fixed_at(tmp_path, tops, *formations) == expected


def test_a_later_table_replaces_a_formation_but_not_its_group(tmp_path):
    first = write(tmp_path / "a.csv", "formation,top (m)\nTexel,1000\nZechstein Group,1100\n")
    later = write(tmp_path / "b.csv", "formation,top (m)\nTEXEL FM,1010\nZechstein Fm,1120\n")
    well = thermlog.read_well(make_las(tmp_path / "w.las", GR=noisy(60, 20)), tops=[first, later])
    assert sorted(top.top for top in well.tops) == [1010, 1100, 1120]


def test_spelling_does_not_move_a_wells_own_tc():
    logs = {"GR": noisy(30, 10), "DT": noisy(250, 20)}
    plain, ranked = (
        interpret(tops=f"formation,top (m)\n{one},1000\n{other},1100\n", **logs).curves["TC"]
        for one, other in (("P", "Q"), ("Texel Formation", "Texel Member"))
    )
    assert plain == pytest.approx(ranked)


def test_the_fit_and_predict_pool_across_spellings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    field.wells()
    planned = field.table("planned.csv", "well,x,y,target depth (m)", "P,501000,6000000,1800")

    def predicted(*spellings):
        rows = [
            f"{well},{spelling.format(name)},{top}"
            for well, spelling in zip("ABCP", spellings, strict=True)
            for name, top in (("Boom", 0), ("Delft", field.CONTACT + 200 * (well == "P")))
        ]
        tops = field.table("tops.csv", "well,formation,top (m)", *rows)
        field.fit("--tops", tops, *field.positions(), *field.readings(), "--force")
        call("predict", field.OUT, "--wells", planned, "--tops", tops, "--no-plots", "--force")
        return field.summary("prognosis")["wells"][0]

    alike, mixed = predicted(*["{}"] * 4), predicted("{} Formation", "{}", "{} FM", "{}_Mbr")
    for each in mixed["targets"]:
        each["target"] = each["target"].removesuffix("_Mbr")
    assert mixed["targets"] == alike["targets"]


def test_the_report_pools_across_spellings(tmp_path):
    for name in "AB":
        make_las(tmp_path / f"{name}.las", header=f"WELL. {name} :", GR=noisy(60, 20))
    tops = write(
        tmp_path / "t.csv", "well,formation,top (m)\nA,Texel Fm,1000\nB,03_Texel_MD,1000\n"
    )
    out = tmp_path / "out"
    call("run", tmp_path / "*.las", "--tops", tops, "-o", out, "--no-plots", "--jobs", 1)
    call("report", out, "--target", "texel", "--no-plots")
    rows = read_csv(out / "formations.csv")
    assert [(row["formation"], row["wells"]) for row in rows] == [("Texel Fm", "2")]
