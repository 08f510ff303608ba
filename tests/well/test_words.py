"""Descriptions of rock. The phrases are synthetic, and their main rocks are model-labelled."""

import tomllib
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermlog.base.catalog import ROCK_GROUPS, ROCKS
from thermlog.base.log_kinds import DATA
from thermlog.conductivity.rock.lithology import rocks_named
from thermlog.well.words import read_words, rock_of_heading

PHRASES = """\
Sh, dk gry, sbfiss, sl calc, occ grdg to Sltst, tr Ls strgs | shale
SST: clr-trnsl, vf-f, sbang, wk dol cmt, com arg mtx, no shows | sandstone
Dol. ls., buff, hd. | limestone
Ls, dol, crm, microxln | limestone
Dol, anhy, lt brn | dolomite
LIMESTONE: mudstone to wackestone, off white | limestone
Mudstone-wackestone, bioturbated | limestone
Dolomite, peloidal grainstone, vuggy | dolomite
Calcareous mudstone with thin limestone bands | shale
Thin coal seams in grey mudstone | shale
Coal seam, bright | coal
Firm slightly sandy slightly gravelly CLAY. Gravel is flint and chalk. | shale
Dense grey sandy GRAVEL of sandstone, limestone and granite | sandstone
Weak thinly laminated grey MUDSTONE with closely spaced beds of sandstone | shale
Slightly weathered pink GRANITE with quartz veins | granite
Salt and pepper sand, water bearing | sandstone
Coal-black fissile shale | shale
Silt- to sand-sized dolomite crystals in anhydrite | anhydrite
Chalky white anhydrite | anhydrite
Lost circulation, no returns |
Cement and casing shoe |
Drilling mud only |
Blue shale and lime shells | shale
Sandy lime | limestone
Red beds and gyp | gypsum
Sand & shale, broken | sandstone shale
Shale w/ sand strks | shale
Clay-rich sandstone | sandstone
Clay-free, well sorted sand | sandstone
Anhydrite-cemented fine sandstone | sandstone
Basalt cobbles and boulders | sandstone
Rhyolite tuff, welded | tuff
Tuffaceous claystone, bluish | shale
Serpentinite, sheared, with basalt xenoliths |
Ironstone, oolitic, shale partings |
Blorp with sand, silt and clay |
Blorp, hard, coal streaks |
Trace of coal |
Kimmeridge Clay Formation: sandstone, fine | sandstone
Bunter Sandstone: claystone, red | shale
Granite Wash: arkosic sand | sandstone
Mercia Mudstone Group - halite with mudstone partings | halite
Salt Creek Member, limestone | limestone
Sandstone interbedded with dark shale | sandstone shale
Alternating beds of marl and limestone | marl limestone
Sandstone, grey, fine, and shale, black | sandstone shale
Shale with interbedded siltstone and limestone | shale
Sst 60, Sh 40 | sandstone shale
CLST (85%): gry; LST (10%): wh; SST (5%): clr | shale
20% Lst 80% Mrl | marl limestone
Sandstone, 25% porosity, 5% clay | sandstone
Sandstone with 30% shale | sandstone shale
60-70% Dolomite, 30-40% Anhydrite | dolomite anhydrite
Sh 90% Sst 10% Coal tr | shale
Kalksandstein, gelblich, mürbe | sandstone
Tonmergelstein, dunkelgrau, mit Kalksteinbänken | marl
Mergelkalk, hellgrau | limestone
Fein- bis Mittelsand, schluffig, Tonlinsen | sandstone
Sandstein-Tonstein-Wechselfolge | sandstone shale
Wechsellagerung von Anhydrit mit Dolomit | anhydrite dolomite
Ton- und Schluffstein, rotbraun, kalkfrei, Gipsknollen | shale
Steinsalz, klar, anhydritisch verunreinigt | halite
stark toniger Feinsandstein ohne Kalk | sandstone
Muschelkalk: Dolomit, grau | dolomite
Kies, sandig, Gerölle aus Granit und Gneis | sandstone
Kalihaltiges Steinsalz | halite
Zand, matig fijn, zwak siltig, kleilaagjes | sandstone
Klei, sterk zandig, kalkloos, met schelpresten | shale
Afwisseling van zandsteen en kleisteen | sandstone shale
Krijtkalk met vuursteenknollen | limestone
Grès calcaire à ciment dolomitique | sandstone
Marnes grises à passées calcaires | marl
Calcaire marneux à silex | limestone
Alternance de calcaires et de marnes | limestone marl
Argile sableuse sans gypse | shale
Schistes noirs bitumineux | shale
Arenisca de grano fino con matriz arcillosa | sandstone
Lutitas grises con intercalaciones de caliza | shale
Calizas y dolomías | limestone dolomite
Arena limo arcillosa | sandstone
Gravas con cantos de cuarcita | sandstone
Toba riolítica | tuff
LmstWhHd occSand | limestone
Sltst.gy.mic.w.Sst.lam. | shale
Non-calcareous claystone | shale
Limestone, cherty, fossils and chert | limestone
Claystone, soft, non to slightly calcareous, traces of glauconite and limestone | shale
Predominantly limestone with subordinate marl | limestone
Minor shale, mainly limestone | limestone
Sandstone and minor shale | sandstone
Sandstone and shale in equal parts, some coal | sandstone shale
Shale, sandy in part, grading downward into sandstone | shale
Interbedded red mudstone, siltstone and fine sandstone | shale sandstone
Sandstone, red, fine; mudstone clasts common | sandstone
Sandstone with mud flakes | sandstone
Hard band of limestone | limestone
Layers of sand and clay | sandstone shale
Fine to medium grained quartz sandstone | sandstone
Grey, occasionally silty claystone | shale
Light grey to white, very fine grained, calcite cemented sandstone | sandstone
Very fine grained well cemented sandstone | sandstone
Grey, dolomite cemented sandstone | sandstone
Thin bedded limestone, shale partings | limestone
Thick beds of sandstone with thin shale | sandstone
Shale (70) Sandstone (30) | shale sandstone
SS 50/SH 50 | sandstone shale
Sst/Clst 70/30 | sandstone shale
Sst/Clst 90/10 | sandstone
100 Ls | limestone
Limestone 100 ft thick | limestone
Dol 60%, Anh 30%, Sh 10% | dolomite anhydrite
Ls 60%, Dol 40% | limestone dolomite
Ls/Dol | limestone dolomite
Dol: brn, suc. Anhy: wh | dolomite
ANHY wh sft | anhydrite
Wh-crm Dol, tr Anhy | dolomite
Brown, sucrosic dol | dolomite
Salt | halite
Salt, clear, with polyhalite streaks | halite
Potash salts and halite | potash_salt halite
Water sand | sandstone
Sand, salt water | sandstone
Shale, gas show, no sand | shale
No sample |
Soil and clay | shale
Top soil |
Glacial till, stony | shale
Sandy loam | shale
Clay and boulders | shale
Coarse gravel and cobbles, granite and basalt | sandstone
Decomposed granite | granite
Granite gneiss | granite
Biotite-hornblende granodiorite | granite
Quartz-mica schist | schist
Metasandstone | sandstone
Vesicular basalt, clay-filled fractures | basalt
Andesite lava flow | rhyolite
Volcanic ash | tuff
Nannofossil ooze with clay | limestone
Clayey diatom ooze |
Lime mudstone, argillaceous | limestone
Limy marl | marl
Marly limestone | limestone
Chalk with flints | limestone
Chalk marl | marl
Carbonaceous shale, coaly | shale
Oil shale | shale
Dolomitic mudstone | shale
Evaporites | halite anhydrite
Carbonate, tight | limestone dolomite marl
Shale, carbonate nodules | shale
Sandstone, carbonate cement | sandstone
Sandstone free of clay | sandstone
Limestone, no trace of shale or sand | limestone
Shale, cavings of sandstone | shale
Upper Jurassic limestone | limestone
Lower Coal Measures: mudstone and sandstone | shale sandstone
Sherwood Sandstone Group | sandstone
Tonstein, schwach sandig, z.T. mergelig | shale
Kalkmergelstein | marl
Dolomitstein, anhydritführend | dolomite
Sandstein mit Tonsteinzwischenlagen | sandstone
Braunkohle, xylitisch | coal
Geschiebelehm | shale
Glimmerschiefer | schist
Tonschiefer | shale
Mittelsand, feinsandig, Spuren von Kohle | sandstone
Wechselfolge aus Kalkstein und Mergelstein | limestone marl
Kleiig zand met grind | sandstone
Steenzout met anhydrietbanden | halite
Mergel, grijs | marl
Sables et graviers | sandstone
Argiles à lignite | shale
Calcaire dolomitique, rares niveaux d'argile | limestone
Dolomie calcaire | dolomite
Grès argileux | sandstone
Formation de Gault: argile noire | shale
Formación Vaca Muerta: margas bituminosas | marl
Caliza arcillosa con nódulos de pedernal | limestone
Arcilla con algo de arena | shale
Yesos y margas | gypsum marl
Conglomerado polimíctico, clastos de granito | sandstone
Alternancia de areniscas con lutitas | sandstone shale
Lmst.Wh.Hd.occ Sand | limestone
Clst.Dk-gry.tr Dol | shale
Kalk, dicht, Spuren von Sand | limestone
Ton, fest, etwas Sand | shale
Packstone, salt water at the base | limestone
Zorgite with trace of coal |
Blorp, hard, dol |
Blorp with pyrite, sand and clay |
10/90 Sst/Sh | shale
Quartz-rich granite | quartz_granite
SST: 10% wh, fri. SH: 90% gry | shale
Sst 10, Sh 90, 1200 m | shale
Kalisalz | potash_salt
Blorp, grey, coal |
Grey blorp; gypsum |
Limestome, white. Shale, grey |
Hard rock, salt |
Soapstone and coal |
20% coal |
20% tuff, 80% zorgite |
Gry, sft, stky, Clst | shale
Bioturbated, poorly sorted, pebbly sandstone | sandstone
Rotbraun, fest, Tonstein | shale
Sample 1204, coal | coal
Greenstone |
Bluestone |
Gipskeuper |
The formation consists of claystones with stringers of limestone | shale
Salt marsh clay | shale
Rhyolite breccia | rhyolite
Monzodiorite | basalt
Shale 95,5%, coal 4,5% | shale
Sst 60,40% Sh | sandstone shale
"""
ENTRIES = tomllib.loads((DATA / "rock_words.toml").read_text("utf-8"))["words"]
SPELLINGS = [word for entry in ENTRIES for word in entry["words"].split()]


def read(text):
    return read_words([text])[0]


@pytest.mark.parametrize("line", PHRASES.splitlines())
def test_the_main_rock_is_the_one_that_a_geologist_means(line):
    text, main = line.split("|")
    assert set(read(text).main) == set(main.split())


@pytest.mark.parametrize(
    ("text", "shares"),
    [
        ("SDST", {"sandstone": 1}),
        ("Gravel, loose, with pebbles of granite", {"sandstone": 1}),
        ("Conglomerate: clasts of lava (basalt), mud matrix", {"sandstone": 1}),
        ("Grainstone, clean, no shale", {"limestone": 1}),
        ("Sst, dol cmt, non-calc", {"sandstone": 1}),
        ("Sandstein, tonfrei", {"sandstone": 1}),
        ("Limestone, trace of coal", {"limestone": 0.98, "coal": 0.02}),
        ("Sandy shale", {"shale": 0.9, "sandstone": 0.1}),
        ("Shale, abundant sand stringers", {"shale": 0.75, "sandstone": 0.25}),
        ("Shale, grey.\nLimestone, white.", {"shale": 0.8, "limestone": 0.2}),
        ("Interbedded marl and chalk", {"marl": 0.5, "limestone": 0.5}),
        ("Evaporite", {"halite": 0.5, "anhydrite": 0.5}),
        ("30% Clst, 70% Sst, tr coal", {"sandstone": 0.7, "shale": 0.3}),
        ("SST (60%): wh, 20% por; SH (40%): gry", {"sandstone": 0.6, "shale": 0.4}),
        ("Sltst 30, Clst 30, Ls 40", {"shale": 0.6, "limestone": 0.4}),
        ("70% Sst, 30% zorgite", {"sandstone": 0.7}),
        ("95% zorgite, 5% coal", {}),
    ],
)
def test_shares_come_largest_first(text, shares):
    assert read(text).shares == pytest.approx(shares)
    assert list(read(text).shares) == list(shares)


@pytest.mark.parametrize("ditto", ["As above", "a/a", "A.A.", "ditto", "wie oben", "idem", '"'])
def test_as_above_repeats_the_last_row(ditto):
    texts = ["Limestone", f"{ditto}, trace of coal", " ", ditto, f"{ditto}, no coal"]
    _, coaly, blank, same, clean = read_words(texts)
    assert coaly == same == ({"limestone": 0.98, "coal": 0.02}, ("limestone",))
    assert blank == ({}, ())
    assert clean.shares == {"limestone": 1}


def test_as_above_depends_on_its_place():
    texts = ["a/a, tr coal", "Shale", "a/a, tr coal", "Sst a/a", "Zorgite", "a/a, tr coal"]
    mains = [row.main for row in read_words(texts)]
    assert mains == [(), ("shale",), ("shale",), ("sandstone",), (), ()]


def test_a_minor_part_that_is_repeated_does_not_grow():
    rows = read_words(["Shale", *["as above with sand"] * 30])
    assert rows[-1].shares == pytest.approx({"shale": 0.9, "sandstone": 0.1})


NAMES = """sand sands sandstones ss sst sandstein buntsandstein schilfsandstein zandsteen arkose
conglomerate shales sh clays claystone mudstones siltstone oilshale tonstein schiefer kupferschiefer
limestones ls lst chalk kalkstein calcaire dolomites dolostone dol dolomit hauptdolomit marls
marlstone mergel salts rocksalt halite salz steinsalz zout anhydrites anhydrit hauptanhydrit coal
lignite granites granitoid gneiss granodiorite quartz_granite quartzgranite
basalts gabbro diorite dolerite diabase clastics siliciclastic carbonates evaporite"""


@pytest.mark.parametrize("name", NAMES.split())
def test_a_rock_in_a_formations_name_is_the_same_rock_here(name):
    assert set(read(name).main) == set(rock_of_heading(name)) == rocks_named(name) != set()


@pytest.mark.parametrize("rock", ROCKS)
def test_each_rock_is_known_by_its_own_name(rock):
    assert read(rock) == ({rock: 1}, (rock,))


@pytest.mark.parametrize(
    ("heading", "rocks"),
    [("Sst", ("sandstone",)), ("SAND_PCT", ("sandstone",)), ("Dolomía (%)", ("dolomite",))]
    + [(text, ()) for text in ("", "Top", "Sand top", "sandy", "Quartz", "Mud weight", "Peat")],
)
def test_a_heading_is_a_rock_only_if_it_says_nothing_else(heading, rocks):
    assert rock_of_heading(heading) == rocks


def test_the_vocabulary_has_each_word_once_and_only_our_rocks():
    assert [word for word, count in Counter(SPELLINGS).items() if count > 1] == []
    assert {entry["rock"] for entry in ENTRIES if "rock" in entry} <= {*ROCKS, *ROCK_GROUPS}


PIECES = st.sampled_from([*SPELLINGS, *["sand", "coal", ",", "a/a", "0%", "40%", "90", "x"] * 150])


@given(st.lists(st.lists(PIECES, max_size=9).map(" ".join) | st.text(), max_size=4))
def test_any_text_gives_shares_that_can_be_used(texts):
    for shares, main in read_words(texts):
        assert set(main) <= set(shares) <= set(ROCKS)
        assert bool(main) == bool(shares)
        assert all(share > 0 for share in shares.values())
        assert sum(shares.values()) <= 1 + 1e-9
