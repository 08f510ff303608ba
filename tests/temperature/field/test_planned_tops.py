"""A planned well's tops from its neighbours', against means worked by hand."""

import numpy as np
import pytest
from pytest import approx

from thermlog.records.field import Site
from thermlog.temperature.field.planned_tops import neighbours_tops

PLAIN = (("A", 0), ("B", 400), ("C", 800), ("D", 1200), ("E", 1600))
UPPER_BLOCK = (("A", 0), ("C", 600), ("D", 1000), ("E", 1400))  # B is faulted out


def test_a_thin_bed_that_a_shallow_well_lacks_keeps_its_place():
    deep = (("Marl", 0), ("Tuff", 1480), ("Chalk", 1500))
    columns = deep, deep, (("Marl", 0), ("Chalk", 600))
    sites = [Site("", log_base=2500, tops=each) for each in columns]
    found, _, _ = neighbours_tops(sites, np.zeros((3, 3)), Site("P"), np.zeros(3))
    assert [top.name for top in found] == ["Marl", "Tuff", "Chalk"]
    assert [top.top for top in found] == approx([0, 1200 * 1480 / 1500, 1200])


@pytest.mark.parametrize("marker", [(), (("Reverse fault", 2000),), (("Fault", 2000),)])
@pytest.mark.parametrize("km", [0, 3, 4.9, 5, 7, 10])
def test_young_rock_below_a_thrust_does_not_push_the_tops_down(marker, km):
    repeat = (("B", 2000), ("C", 2400), ("D", 2800))
    sites = [
        Site("plain", log_base=2000, tops=PLAIN),
        Site("thrust", log_base=3000, tops=(*UPPER_BLOCK, *marker, *repeat)),
    ]
    points, at = np.array([[0, 0, 0], [10, 0, 0.0]]), np.array([km, 0, 0.0])
    found, _, faulted = neighbours_tops(sites, points, Site("P"), at)
    share = (km + 1) ** 2 / ((km + 1) ** 2 + (11 - km) ** 2)  # the weight of the faulted well
    tops = {top.name: top.top for top in found}
    assert list(tops) == list("ABCDE" if km <= 5 else "ACDE")
    assert [tops[name] for name in "CDE"] == approx(np.array([800, 1200, 1600]) - 200 * share)
    assert found[-1].base == approx(2000)
    assert faulted == ["thrust"] * (km > 0)


def test_a_formation_that_goes_on_below_a_fault_is_no_repeat():
    cut = (*PLAIN, ("Fault", 1700), ("E", 1700))
    sites = [Site(name, log_base=2000, tops=cut) for name in "ab"]
    found, _, faulted = neighbours_tops(sites, np.zeros((2, 3)), Site("P"), np.zeros(3))
    assert [(top.name, top.top) for top in found] == list(PLAIN)
    assert (found[-1].base, faulted) == (2000, [])


def test_a_repeated_formation_counts_by_the_pass_that_is_in_order():
    plain = (("A", 0), ("B", 400), ("C", 800), ("Sand", 1200))
    thrust = (("A", 0), ("Sand", 200), ("Thrust", 300), ("B", 300), ("C", 700), ("Sand", 1100))
    sites = [Site(name, log_base=2000, tops=each) for name, each in (("p", plain), ("t", thrust))]
    found, _, _ = neighbours_tops(sites, np.zeros((2, 3)), Site("P"), np.zeros(3))
    assert (found[-1].name, found[-1].top) == ("Sand", 1150)


def test_a_target_in_a_neighbours_deeper_pass_gets_that_pass():
    repeat = ("Thrust", 2000), ("C", 2000), ("D", 2400), ("E", 2800)
    sites = [Site("a", log_base=2000, tops=PLAIN), Site("b", log_base=3000, tops=PLAIN + repeat)]
    found, errors, _ = neighbours_tops(sites, np.zeros((2, 3)), Site("P"), np.zeros(3), 2500)
    assert [(top.name, top.top) for top in found] == [*PLAIN, ("C", 2000), ("D", 2400)]
    assert found[-1].base == 2800 and errors[-1] == approx(0.03 * 2400)
