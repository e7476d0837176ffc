import pytest

CATCH = "select species, sample_id, catch, filled, older, left_out from juvenile_catch"


def test_pushnet_catch_is_standardised_and_missing_species_are_zeros(shad, keyed):
    shad.load(
        "pushnet",
        """tow_id,date,river,species,revolutions,count
T1,1999-06-01,pamunkey,american_shad,10000,12
T2,1999-06-01,pamunkey,alewife,8000,3
T3,1999-06-01,pamunkey,alewife,8000,3
T3,1999-06-01,pamunkey,american_shad,8000,1O
T4,1999-06-01,pamunkey,american_shad,8000,did not fish
T5,1999-06-01,pamunkey,alewife,8000,3
T5,1999-06-01,pamunkey,american shda,8000,4
""",
    )
    tows = keyed(shad.rows(CATCH), "species", "sample_id")
    assert tows["american_shad", "T1"]["catch"] == pytest.approx(13.08365)  # 12 × 655 / (10,000 × 2.25 × 0.0267)
    assert (tows["american_shad", "T2"]["catch"], tows["american_shad", "T2"]["filled"]) == (0, True)
    assert tows["alewife", "T1"]["catch"] == 0
    for tow in ("T3", "T5"):
        assert (tows["american_shad", tow]["catch"], tows["american_shad", tow]["left_out"]) == (None, "in quarantine")
        assert tows["alewife", tow]["left_out"] is None
    assert not any(tow == "T4" for _, tow in tows)


@pytest.mark.slow
def test_seine_tallies_add_up_to_young_of_year_and_a_held_tally_is_not_a_smaller_catch(shad, keyed):
    shad.load(
        "seine",
        """haul_id,date,river
early,1999-07-15,james
late,1999-07-16,james
empty,1999-07-16,james
held,1999-07-16,james
unnamed,1999-07-16,james
""",
    )
    shad.load(
        "seine_catch",
        """haul_id,species,count,fork_length_mm
early,american_shad,1,65
early,american_shad,2,66
early,american_shad,4,
late,american_shad,2,70
late,american_shad,8,71
late,alewife,5,120
held,american_shad,3,50
held,american_shad,l2,50
held,alewife,6,50
unnamed,,7,50
""",
    )
    hauls = keyed(shad.rows(CATCH), "species", "sample_id")
    caught = {haul: (row["catch"], row["older"]) for (species, haul), row in hauls.items() if species != "alewife"}
    assert caught == {"early": (5, 2), "late": (2, 8), "empty": (0, 0), "held": (None, None), "unnamed": (None, None)}
    assert [hauls["alewife", haul]["catch"] for haul in ("late", "held", "unnamed")] == [5, 6, None]
    [index] = shad.estimate("jai", quantity="arithmetic", species="american_shad")
    assert (index["value"], index["n"]) == (pytest.approx(7 / 3), 3)
    assert "left out: 10 of 17 fish (longer than young-of-year" in index["note"]
    assert "left out: 2 of 5 seine records (with tallies in quarantine)" in index["note"]


@pytest.mark.slow
def test_zeros_are_not_invented_for_species_that_a_survey_never_counted(shad):
    shad.load("seine", "haul_id,date,river,count\nS1,1999-07-01,james,9\n", name="shad_only.csv")
    shad.load("seine", "haul_id,date,river\nA1,1999-07-01,james\n", name="all_species.csv")
    shad.load("seine", "haul_id,date,river\nK1,1999-07-01,kennebec\n", name="maine.csv")
    shad.load("seine_catch", "haul_id,species,count\nA1,alewife,2\nK1,blueback_herring,1\n", name="tallies.csv")
    assert {(row["sample_id"], row["species"]): row["catch"] for row in shad.rows(CATCH)} == {
        ("S1", "american_shad"): 9,
        ("A1", "american_shad"): 0,
        ("A1", "alewife"): 2,
        ("K1", "american_shad"): 0,
        ("K1", "blueback_herring"): 1,
    }


def test_measured_fish_are_part_of_a_hauls_count(shad):
    shad.load("seine", "haul_id,date,river,count\nS1,1999-07-01,james,40\n")
    shad.load("seine_catch", "haul_id,species,count,fork_length_mm\nS1,shad,9,50\nS1,shad,1,130\n")
    assert [row["catch"] for row in shad.rows(CATCH)] == [39]


@pytest.mark.slow
def test_year_whose_tallies_match_no_haul_is_not_a_year_of_zeros(shad, keyed):
    hauls = ["24_01,2024-07-01", "24_02,2024-07-01", "25_01,2025-07-01", "25_02,2025-07-01", "26_01,2026-07-01"]
    shad.load("seine", "\n".join(["haul_id,date", *hauls, "26_01,2026-07-02"]), set={"river": "james"})
    shad.load("seine_catch", "haul_id,species,count\n24_01,shad,4\n25_001,shad,90\n25_002,shad,70\n26_01,shad,5\n")
    index = keyed(shad.estimate("jai", quantity="arithmetic"), "year")
    assert (index[2024]["value"], index[2025]["value"], index[2026]["value"]) == (2, None, None)
    assert "2 seine catch records of unknown river and year (in quarantine)" in index[2024]["note"]
    assert "match no haul_id" in index[2025]["note"]
    assert index[2026]["note"].startswith("no hauls can be used; left out: 1 of 1 seine record (in quarantine)")
