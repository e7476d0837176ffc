import pytest

from shadbook.analysis.juveniles import block_index

TOWS = """tow_id,date,river,river_mile,revolutions,count
P1,1999-06-01,pamunkey,69,10000,0
P2,1999-06-01,pamunkey,64.5,10000,3
P3,1999-06-08,pamunkey,65,10000,3
P4,1999-06-08,pamunkey,60,10000,15
P5,1999-06-18,pamunkey,66,10000,1
P6,1999-06-18,pamunkey,,10000,7
M1,1999-06-02,mattaponi,59,10000,15
M2,1999-06-09,mattaponi,50,10000,0
P7,2000-06-01,pamunkey,69,10000,4
"""


def test_block_index_takes_cruises_in_any_order():
    assert block_index([3, 1, 7], [169, 152, 159]) == pytest.approx(
        7 * (1 + 7) / 2 + 10 * (7 + 3) / 2 + 7 * 1 / 2 + 10 * 3 / 2
    )


def test_blocks_count_down_from_the_top_mile(shad, unit_tows, keyed):
    unit_tows()
    shad.load("pushnet", TOWS + "J1,1999-06-01,james,72,10000,1\nJ2,1999-06-03,james,70,10000,2\n")
    blocks = keyed(shad.estimate("jai_blocks", year=1999), "river", "stratum")
    no_mile = "left out: 1 of 6 pushnet records (with no river mile)"
    upper, second = blocks["pamunkey", "miles_65_69"], blocks["pamunkey", "miles_60_64"]
    assert (upper["value"], upper["note"]) == (pytest.approx(7 * 1.5 + 10 * 2 + 0 + 10 * 0.5), f"block 1; {no_mile}")
    assert (second["value"], second["note"]) == (pytest.approx(7 * 3 + 7 * 15), f"block 2; {no_mile}")
    assert blocks["james", "miles_70_74"]["value"] == pytest.approx(6)
    assert blocks["mattaponi", "miles_55_59"]["value"] is None
    assert (blocks["mattaponi", None]["value"], blocks["mattaponi", None]["n"]) == (1, 2)
    assert blocks["pamunkey", None]["note"] == no_mile
