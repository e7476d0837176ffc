import math

import pytest

from shadbook.analysis.juveniles import flow_peaks, hatch_overlap

# The grounds are at 1 + 2 × the pier, and were not read on 6 April. The pond fits less well.
WATER = """site,river,date,discharge_cms,water_temp_c
gauge,,1999-02-01,900,
gauge,,1999-04-01,150,
gauge,,1999-04-02,50,
gauge,,1999-04-03,120,
gauge,,1999-04-06,30,
""" + "".join(
    f"{site},{river},1999-04-0{day},,{celsius}\n"
    for site, river, readings in [
        ("grounds", "pamunkey", [11, 13, 15, 17, 19]),
        ("pier", "york", [5, 6, 7, 8, 9, 10]),
        ("pond", "york", [5, 7, 6, 8, 9, 30]),
    ]
    for day, celsius in enumerate(readings, 1)
)


@pytest.fixture
def hatched(shad):
    """Four fish, hatched on 2, 6, 6 and 20 April."""
    shad.load("pushnet", "tow_id,date,river,revolutions,count\nT,1999-06-01,pamunkey,10000,4\n")
    fish = [f"{name},T,{age},{age}" for name, age in zip("abcd", (60, 56, 56, 42), strict=True)]
    shad.load("juvenile", "\n".join(["fish_id,tow_id,increments_1,increments_2", *fish]))
    return shad


def test_a_flood_is_one_peak_however_long_and_even_with_a_day_missing():
    assert flow_peaks([150, 90, 101, math.nan, 400, 100, 120]) == 3


def test_overlap_runs_from_none_to_whole():
    assert hatch_overlap([91, 96], [80, 85], [3, 3]) == 0
    assert hatch_overlap([91, 96], [92, 93, 100], [2, 4, 3]) == pytest.approx(100)


@pytest.mark.slow
def test_water_and_spawning_at_hatch(hatched, keyed):
    hatched.settings('[rivers.pamunkey]\nflow_site = "gauge"\n')
    hatched.load("environment", WATER)
    hatched.load("broodstock", "river,date,nets,hydrated_females\npamunkey,1999-03-28,2,12\npamunkey,1999-04-03,4,8\n")
    hatched.load("plankton", "tow_id,river,date,eggs\n1,pamunkey,1999-04-01,1\n2,pamunkey,1999-04-07,1\n")

    [filled] = hatched.rows("from river_conditions where river = 'pamunkey' and temperature_filled")
    assert (str(filled["date"]), filled["fill_site"]) == ("1999-04-06", "pier")
    assert filled["water_temp_c"] == pytest.approx(21)

    found = keyed(hatched.estimate("hatch_environment"), "quantity", "stratum")
    expected = {
        ("hatch_day", "first"): 92,
        ("hatch_day", "median"): 96,
        ("hatch_day", "last"): 110,
        ("flow_at_hatch", None): (50 + 30 + 30) / 3,
        ("temperature_at_hatch", None): (13 + 21 + 21) / 3,
        ("mean_flow", None): 87.5,
        ("mean_temperature", None): 16,
        ("flow_peaks", None): 2,
        ("percent_after_peaks", None): 75,
        ("overlap", "broodstock"): 25,
        ("percent_during", "broodstock"): 25,
        ("overlap", "plankton"): 75,
        ("percent_during", "plankton"): 75,
    }
    assert {key: row["value"] for key, row in found.items()} == pytest.approx(expected)
    assert found["temperature_at_hatch", None]["note"] == (
        "site grounds, filled from site pier for 2 fish; left out: 1 fish with no temperature"
    )


def test_site_that_fits_badly_fills_nothing(shad):
    shad.settings('[juveniles]\nfill_r2 = 0.9\n[rivers.pamunkey]\ntemperature_fill_site = "pond"\n')
    shad.load("environment", WATER)
    days = shad.rows("select temperature_filled from river_conditions where river = 'pamunkey'")
    assert days == [{"temperature_filled": False}] * 5


@pytest.mark.slow
def test_missing_water_and_spawning_records_give_reasons(hatched):
    rows = [row for row in hatched.estimate("hatch_environment") if row["quantity"] != "hatch_day"]
    assert len(rows) == 10
    assert all(row["value"] is None and row["note"] for row in rows)
